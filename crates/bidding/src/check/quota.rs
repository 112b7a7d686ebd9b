//! Checks of price-quota markets: each point is on its curve, all lie on one stack, and that stack clears
//! as promised.

use offerstack_exchange::{Form, Stack};
use offerstack_markets::{Market, OfferForm};
use offerstack_milp::Error;
use offerstack_plants::Audit;
use offerstack_series::QuotaCurve;

use crate::{Decisions, Problem, Submission, Trade};

const TOLERANCE: f64 = Audit::TOLERANCE;

/// What one scenario sells in one period.
#[derive(Clone, Copy)]
struct Point {
    mw: f64,
    price: f64,
    /// Whether the market would take no more at this price.
    is_sated: bool,
}

/// `None` unless the curve pays that price for that quantity.
fn locate(curve: &QuotaCurve, mw: f64, price: f64) -> Option<Point> {
    let price = curve.steps().iter().map(|step| step.1).find(|known| (known - price).abs() <= TOLERANCE)?;
    let taken = |admits: &dyn Fn(f64) -> bool| {
        curve.steps().iter().filter(|step| admits(step.1)).map(|step| step.0).fold(f64::NEG_INFINITY, f64::max)
    };
    let (least, most) = (taken(&|other| other > price), taken(&|other| other >= price));
    (least - TOLERANCE..=most + TOLERANCE).contains(&mw).then_some(Point {
        mw,
        price,
        is_sated: mw >= most - TOLERANCE,
    })
}

/// `quota`: the quantity earns the price of its step. Purchases need a negative `min_mw`.
pub(super) fn check_trade(market: &Market, curves: &[QuotaCurve], trade: &Trade, audit: &mut Audit) {
    for (t, curve) in curves.iter().enumerate() {
        let (mw, price) = (trade.mw[t], trade.price[t]);
        audit.require("quota", t, locate(curve, mw, price).is_some(), || format!("{mw} MW does not earn {price}"));
        if market.min_mw.is_none() {
            audit.at_least("quota", t, mw, 0.0);
        }
    }
}

/// What a quantity would earn if each MW were paid the price that it meets.
pub(super) fn area_under(curve: &QuotaCurve, mw: f64) -> f64 {
    let starts = [0.0].into_iter().chain(curve.steps().iter().map(|step| step.0.min(mw)));
    starts.zip(curve.steps()).map(|(start, &(end, price))| price * (end.min(mw) - start)).sum()
}

/// `monotone`: the points of scenarios that answer one offer lie on a stack of the market's form.
pub(super) fn check_offer(
    problem: &Problem,
    index: usize,
    alike: &[usize],
    decisions: &[Decisions],
    audit: &mut Audit,
) {
    let market = &problem.portfolio.markets[index];
    for t in 0..problem.horizon.periods() {
        let point = |&scenario: &usize| {
            let trade = &decisions[scenario].trades[index];
            locate(&market.curves(problem.scenarios.get(scenario))?[t], trade.mw[t], trade.price[t])
        };
        let points: Vec<Point> = alike.iter().filter_map(point).collect();
        for &less in &points {
            for &more in points.iter().filter(|more| more.mw > less.mw + TOLERANCE) {
                audit.require("monotone", t, can_rise(market, less, more), || {
                    format!("no stack sells {} MW at {} and {} MW at {}", less.mw, less.price, more.mw, more.price)
                });
            }
        }
    }
}

fn can_rise(market: &Market, less: Point, more: Point) -> bool {
    let is_curve = matches!(market.offer, OfferForm::Curve { levels: None, .. });
    let (rules, price) = (&market.rules, less.price);
    let stops_at_edge = less.is_sated && price > rules.floor && rules.price_at_or_below(price) == price;
    super::information::can_step_between(market, price, more.price)
        || (is_curve && !market.prices_on_ticks && price == more.price)
        || (is_curve && stops_at_edge && price <= more.price)
}

impl Problem {
    /// Runs the auction of each scenario with the submitted stacks, and requires the promised quantities
    /// and prices to come out.
    pub(crate) fn check_clearing(&self, submission: &Submission) -> Result<(), Error> {
        let mut audit = Audit::new(self.horizon.periods());
        for (index, offer) in self.portfolio.offered_markets().into_iter().zip(&submission.bid.offers) {
            let market = &self.portfolio.markets[index];
            audit.about(&market.name);
            for (scenario, outcome) in self.scenarios.iter().zip(&submission.replay.outcomes) {
                let (Some(curves), Form::Stacks(stacks), Ok(outcome)) = (market.curves(scenario), &offer.form, outcome)
                else {
                    continue;
                };
                let promised = &outcome.decisions.trades[index];
                for (t, (stack, curve)) in stacks.iter().zip(curves).enumerate() {
                    let (mw, price) = auction(stack, curve);
                    audit.equal("cleared_mw", t, mw, promised.mw[t]);
                    audit.equal("cleared_price", t, price, promised.price[t]);
                }
            }
        }
        match audit.violations().first() {
            Some(violation) => Err(Error::Solver(format!("the checker refused the offers: {violation}"))),
            None => Ok(()),
        }
    }
}

/// Our quantity and the price when the curve's steps are read as competitors' offers for a demand of
/// the curve's whole length, and all offers are taken in merit order.
fn auction(stack: &Stack, curve: &QuotaCurve) -> (f64, f64) {
    const NOISE: f64 = 1e-6;
    let blocks = |totals: Vec<(f64, f64)>, is_ours: bool| {
        totals
            .into_iter()
            .scan(0.0, move |before, (price, total)| Some((price, total - std::mem::replace(before, total), is_ours)))
    };
    let mut ours = blocks(stack.steps().to_vec(), true);
    let mut sold = ours.next().map_or(0.0, |floor| floor.1).min(curve.max_mw());
    let mut theirs: Vec<_> = blocks(curve.steps().iter().map(|&(mw, price)| (price, mw)).collect(), false).collect();
    // The dearest competitor stands ready for whatever we buy.
    theirs[0].1 = f64::INFINITY;
    let mut offers: Vec<(f64, f64, bool)> = ours.chain(theirs).collect();
    offers.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.2.cmp(&a.2)));

    let (mut wanted, mut dearest) = (curve.max_mw() - sold, None);
    let mut offers = offers.into_iter().peekable();
    while let Some((price, mw, is_ours)) = offers.next_if(|_| wanted > NOISE) {
        let taken = mw.min(wanted);
        sold += if is_ours { taken } else { 0.0 };
        (wanted, dearest) = (wanted - taken, Some(price));
        if mw > taken + NOISE {
            return (sold, price);
        }
    }
    // Demand ends exactly between two offers: the next competitor sets the price, unless we undercut her.
    let refused: Vec<(f64, f64, bool)> = offers.collect();
    let competitor = refused.iter().find(|offer| !offer.2).map_or(f64::INFINITY, |offer| offer.0);
    let is_undercut = refused.iter().any(|offer| offer.0 < competitor);
    (sold, dearest.filter(|_| is_undercut).unwrap_or(competitor))
}
