//! A market's variables and rows: what one node sells, and how sibling nodes are tied.

use offerstack_equivalent::{limit_levels, link_monotone};
use offerstack_milp::{Expr, Model, Var};
use offerstack_series::{Scenario, Series};

use crate::blocks::choose_one;
use crate::imbalance::one_side_only;
use crate::quota::{self, Step};
use crate::{Market, OfferForm, Pricing};

/// What one node of the tree sells in one market.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sale {
    /// The accepted quantity in each period.
    pub mw: Vec<Var>,
    /// The clearing price in each period.
    pub price: Vec<Expr>,
    /// The revenue over the horizon.
    pub revenue: Expr,
    /// The steps of each period's price-quota curve, if there is one.
    pub(crate) steps: Vec<Vec<Step>>,
}

impl Market {
    /// Adds one node's sale. The plants can trade no more than `span_mw` either way.
    pub fn formulate(&self, model: &mut Model, scenario: Scenario<'_>, period_hours: f64, span_mw: f64) -> Sale {
        let prices = scenario.values(self.price());
        let ranges = self.ranges(scenario);
        let mw: Vec<Var> = ranges
            .iter()
            .enumerate()
            .map(|(t, range)| model.continuous(("accepted_mw", t), range.0, range.1))
            .collect();
        let curves = self.curves(scenario).unwrap_or_default();
        let on_curve = |(t, curve)| Step::formulate(model, t, mw[t], curve, quota::reachable(ranges[t], span_mw));
        let steps: Vec<_> = curves.iter().enumerate().map(on_curve).collect();

        let periods = 0..prices.len();
        let (price, per_hour): (Vec<Expr>, Vec<Expr>) = match &self.pricing {
            Pricing::Taker { buy_price: None, .. } => periods.map(|t| (prices[t].into(), prices[t] * mw[t])).unzip(),
            Pricing::Taker { buy_price: Some(buy_price), .. } => {
                let buy_prices = scenario.values(buy_price);
                periods
                    .map(|t| (prices[t].into(), two_sided_revenue(model, t, mw[t], prices[t], buy_prices[t], span_mw)))
                    .unzip()
            }
            Pricing::Slope { slope, segments, .. } => {
                let (slopes, limits) = (scenario.values(slope), self.limits(scenario));
                let sloped = |t: usize| {
                    let revenue_at = |q: f64| (prices[t] - slopes[t] * q) * q;
                    (prices[t] - slopes[t] * mw[t], chord_revenue(model, t, mw[t], limits[t], *segments, revenue_at))
                };
                periods.map(sloped).unzip()
            }
            Pricing::Quota { .. } => {
                periods.map(|t| quota::revenue(&curves[t], &steps[t], self.overlooks_own_effect())).unzip()
            }
        };
        Sale { mw, price, steps, revenue: self.weight * period_hours * per_hour.into_iter().sum::<Expr>() }
    }

    /// `min_mw` and `max_mw` in each period.
    fn limits(&self, scenario: Scenario<'_>) -> Vec<(f64, f64)> {
        let values = |limit: &Option<Series>, none: f64| {
            scenario.values(limit.as_ref().unwrap_or(&Series::Constant(none))).into_owned()
        };
        values(&self.min_mw, f64::NEG_INFINITY).into_iter().zip(values(&self.max_mw, f64::INFINITY)).collect()
    }

    /// The least and the most that is accepted in each period: the limits, until the market has cleared.
    pub(crate) fn ranges(&self, scenario: Scenario<'_>) -> Vec<(f64, f64)> {
        self.accepted.as_ref().map_or_else(|| self.limits(scenario), |mw| mw.iter().map(|&mw| (mw, mw)).collect())
    }

    /// Ties the sales of nodes that answer the same submitted offer, none larger than `span_mw`.
    pub fn link(&self, model: &mut Model, siblings: &[(Scenario<'_>, &Sale)], span_mw: f64) {
        if let (OfferForm::ExclusiveBlocks { max_blocks, without_ties }, None) = (&self.offer, &self.accepted) {
            let priced: Vec<_> =
                siblings.iter().map(|(scenario, sale)| (scenario.values(self.price()).into_owned(), *sale)).collect();
            choose_one(model, &priced, *max_blocks, span_mw, without_ties.then_some(&self.rules));
        }
        if self.has_unordered_points() {
            return self.link_steps(model, &siblings.iter().map(|(_, sale)| *sale).collect::<Vec<_>>());
        }
        for (t, ranked) in self.ranked(siblings).iter().enumerate() {
            link_monotone(model, t, ranked);
        }
    }

    /// Holds linked sales, which lie within `span_mw` of each other, to the exchange's number of steps.
    pub fn limit_steps(&self, model: &mut Model, siblings: &[(Scenario<'_>, &Sale)], span_mw: f64) {
        let Some(steps) = self.rules.max_steps() else { return };
        for (t, ranked) in self.ranked(siblings).iter().enumerate() {
            if self.has_unordered_points() {
                quota::limit_values(model, t, &ranked.iter().map(|(_, mw)| *mw).collect::<Vec<_>>(), steps, span_mw);
            } else {
                limit_levels(model, t, ranked, steps, span_mw);
            }
        }
    }

    /// The place of a price on the offer: equal ranks get equal quantities, higher ones no less.
    /// `None` if quantities are not tied period by period.
    pub fn rank(&self, price: f64) -> Option<f64> {
        match &self.offer {
            OfferForm::Free | OfferForm::ExclusiveBlocks { .. } => None,
            OfferForm::Quantity => Some(0.0),
            OfferForm::Curve { levels: Some(levels) } => Some(levels.partition_point(|&level| level <= price) as f64),
            OfferForm::Curve { levels: None } if self.prices_on_ticks => Some(self.on_ticks(price)),
            OfferForm::Curve { levels: None } => Some(price),
        }
    }

    /// The highest price at or below this one that an offer can name.
    pub(crate) fn on_ticks(&self, price: f64) -> f64 {
        self.rules.price_at_or_below(price.clamp(self.rules.floor, self.rules.cap))
    }

    /// For each period, the rank and quantity of each sibling; nothing once the market has cleared.
    fn ranked(&self, siblings: &[(Scenario<'_>, &Sale)]) -> Vec<Vec<(f64, Var)>> {
        let prices: Vec<_> = siblings.iter().map(|(scenario, _)| scenario.values(self.price())).collect();
        let periods = if self.accepted.is_some() { 0 } else { prices.first().map_or(0, |path| path.len()) };
        let in_period = |t: usize| {
            prices
                .iter()
                .zip(siblings)
                .filter_map(|(path, (_, sale))| Some((self.rank(path[t])?, sale.mw[t])))
                .collect()
        };
        (0..periods).map(in_period).collect()
    }
}

/// `net_sale`: `accepted = sold - bought`, each at its own price.
fn two_sided_revenue(
    model: &mut Model,
    t: usize,
    accepted: Var,
    sell_price: f64,
    buy_price: f64,
    span_mw: f64,
) -> Expr {
    let sold = model.continuous(("sold_mw", t), 0.0, f64::INFINITY);
    let bought = model.continuous(("bought_mw", t), 0.0, f64::INFINITY);
    model.add(("net_sale", t), accepted.equals(sold - bought));
    if sell_price > buy_price {
        one_side_only(model, t, (sold, span_mw), (bought, span_mw));
    }
    sell_price * sold - buy_price * bought
}

/// `chords`: `accepted = min_mw + Σ piece[k]`. The revenue is concave, so the pieces fill in order.
fn chord_revenue(
    model: &mut Model,
    t: usize,
    accepted: Var,
    (min_mw, max_mw): (f64, f64),
    segments: usize,
    revenue_at: impl Fn(f64) -> f64,
) -> Expr {
    let width = (max_mw - min_mw) / segments as f64;
    let (mut total, mut revenue) = (Expr::from(min_mw), Expr::from(revenue_at(min_mw)));
    for k in (0..segments).filter(|_| width > 0.0) {
        let piece = model.continuous(("piece_mw", t, k), 0.0, width);
        let from = min_mw + k as f64 * width;
        total += piece;
        revenue += (revenue_at(from + width) - revenue_at(from)) / width * piece;
    }
    model.add(("chords", t), accepted.equals(total));
    revenue
}
