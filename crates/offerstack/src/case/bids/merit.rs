//! From a day's bids to the price at which they clear, and to what they leave for us.

use offerstack_formats::{BidDay, MarketBid};
use offerstack_input::Fault;
use offerstack_series::QuotaCurve;

/// Sums of volumes nearer than this are equal.
const NOISE_MW: f64 = 1e-6;

/// One period's bids by rising price. A purchase that drops out at a price has the effect of a sale
/// that comes in, so both sides make one list against a fixed demand.
#[derive(Clone, Debug)]
pub(crate) struct MeritOrder {
    /// Each price, with the volume at or below it.
    totals: Vec<(f64, f64)>,
    purchases_mw: f64,
}

impl MeritOrder {
    /// The merit order of each period; one for all if the bids name no period.
    pub(crate) fn by_period<'a>(bids: impl Iterator<Item = &'a MarketBid>, periods: Option<usize>) -> Vec<Self> {
        let mut sorted: Vec<&MarketBid> = bids.collect();
        sorted.sort_by(|a, b| a.price.total_cmp(&b.price));
        let mut orders = vec![Self { totals: Vec::new(), purchases_mw: 0.0 }; periods.unwrap_or(1)];
        for bid in sorted {
            let within = bid.period.map_or(0..orders.len(), |t| t..t + 1);
            orders.get_mut(within).unwrap_or_default().iter_mut().for_each(|order| order.add(bid));
        }
        orders
    }

    fn add(&mut self, bid: &MarketBid) {
        let total = self.totals.last().map_or(0.0, |last| last.1) + bid.mw;
        self.totals.pop_if(|last| last.0 == bid.price);
        self.totals.push((bid.price, total));
        self.purchases_mw += if bid.sells { 0.0 } else { bid.mw };
    }

    /// The place of the price at which the bids meet a further demand at any price.
    fn marginal(&self, demand_mw: f64) -> Result<usize, Fault> {
        let wanted = self.purchases_mw + demand_mw;
        let place = self.totals.partition_point(|total| total.1 < wanted - NOISE_MW);
        match self.totals.last() {
            _ if wanted <= NOISE_MW => Err(Fault::new("nobody buys", "add purchases to the bids, or a demand")),
            Some(_) if place < self.totals.len() => Ok(place),
            all => {
                let short = wanted - all.map_or(0.0, |all| all.1);
                Err(Fault::new(
                    format!("the others' offers fall {short:.1} MW short of demand"),
                    "add an offer at the price cap",
                ))
            }
        }
    }

    /// The clearing price, if there is one.
    pub(crate) fn price(&self, demand_mw: f64) -> Option<f64> {
        self.marginal(demand_mw).ok().map(|place| self.totals[place].0)
    }

    /// The price as our sales, up to `most_mw`, displace the dearest bids; or why there is none.
    pub(crate) fn curve(&self, demand_mw: f64, most_mw: f64) -> Result<QuotaCurve, Fault> {
        let mut steps: Vec<(f64, f64)> = Vec::new();
        for place in (0..=self.marginal(demand_mw)?).rev() {
            let cheaper = place.checked_sub(1).map_or(0.0, |below| self.totals[below].1);
            let edge = (((self.purchases_mw + demand_mw - cheaper) * 1e6).round() / 1e6).min(most_mw);
            if edge > steps.last().map_or(0.0, |last| last.0) {
                steps.push((edge, self.totals[place].0));
            }
        }
        QuotaCurve::new(steps).map_err(|error| Fault::new(error.to_string(), "check the bids"))
    }
}

/// The price of each period's dearest matched sale, where the file says what was matched.
pub(crate) fn matched_prices(day: &BidDay) -> Vec<Option<f64>> {
    let mut prices = vec![None; day.periods().unwrap_or(1)];
    for bid in day.matched.iter().filter(|bid| bid.sells) {
        if let Some(price) = prices.get_mut(bid.period.unwrap_or(0)) {
            *price = Some(bid.price.max(price.unwrap_or(f64::NEG_INFINITY)));
        }
    }
    prices
}

/// The bids that stand once those whose conditions fail are withdrawn.
pub(crate) fn standing(day: &BidDay) -> Vec<&MarketBid> {
    let (prices, stands) = (matched_prices(day), conditions_met(day));
    // A bid in the money that the auction did not match was withdrawn for its conditions.
    let is_in_the_money = |bid: &MarketBid| {
        let price = prices.get(bid.period.unwrap_or(0)).copied().flatten();
        price.is_some_and(|price| if bid.sells { bid.price < price } else { bid.price > price })
    };
    let offered = day.offered.iter().filter(|bid| !is_in_the_money(bid) && bid.condition.is_none_or(|at| stands[at]));
    offered.chain(day.matched.iter().filter(|bid| is_in_the_money(bid))).collect()
}

/// Withdraws the order that fares worst and clears again, until every order that is left earns its
/// fixed income and has its exclusive group to itself.
fn conditions_met(day: &BidDay) -> Vec<bool> {
    let mut stands = vec![true; day.conditions.len()];
    if stands.is_empty() {
        return stands;
    }
    let mut sorted: Vec<&MarketBid> = day.offered.iter().collect();
    sorted.sort_by(|a, b| a.price.total_cmp(&b.price));
    loop {
        sorted.retain(|bid| bid.condition.is_none_or(|at| stands[at]));
        let orders = MeritOrder::by_period(sorted.iter().copied(), day.periods());
        let prices: Vec<Option<f64>> = orders.iter().map(|order| order.price(0.0)).collect();
        let mut surplus: Vec<f64> = day.conditions.iter().map(|condition| -condition.fixed_income).collect();
        let hours = if prices.len() > 25 { 0.25 } else { 1.0 };
        for (bid, at) in sorted.iter().filter_map(|bid| Some((bid, bid.condition?))) {
            let margin = prices[bid.period.unwrap_or(0)].map_or(0.0, |price| price - bid.price);
            surplus[at] += hours * bid.mw * if day.conditions[at].is_block { margin } else { margin.max(0.0) };
        }
        let left: Vec<usize> = (0..stands.len()).filter(|&at| stands[at]).collect();
        let group = |at: usize| day.conditions[at].exclusive_group;
        let has_rival =
            |at: usize| left.iter().any(|&other| other != at && group(at).is_some() && group(other) == group(at));
        let failing = left.iter().copied().filter(|&at| surplus[at] < 0.0 || has_rival(at));
        // Rivals go first: together they would depress the prices by which the others are judged.
        match failing.min_by(|&a, &b| has_rival(b).cmp(&has_rival(a)).then(surplus[a].total_cmp(&surplus[b]))) {
            Some(worst) => stands[worst] = false,
            None => return stands,
        }
    }
}

/// Says which period of which day has no curve.
pub(crate) fn no_curve(day: &str, t: usize, why: &Fault) -> Fault {
    Fault::new(format!("in period {} of {day}, {}", t + 1, why.cause), &why.remedy)
}
