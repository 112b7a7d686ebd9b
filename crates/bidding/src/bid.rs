//! A bid, and the room that a problem leaves for its offers.

use offerstack_exchange::{Form, Offer, Stack};
use offerstack_markets::Product;
use offerstack_plants::Schedule;

use crate::Problem;
use crate::portfolio::Book;

/// Everything that is fixed at gate closure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bid {
    /// One offer for each of [`Portfolio::offered_markets`](crate::Portfolio::offered_markets).
    pub offers: Vec<Offer>,
    /// Each plant's decisions before the offers, within a schedule that has them.
    pub committed: Vec<Schedule>,
}

impl Bid {
    /// These offers with these commitments.
    pub fn new(offers: Vec<Offer>, committed: Vec<Schedule>) -> Self {
        Self { offers, committed }
    }
}

/// The offer in the market at this index, with the stack that `in_period` gives for each period.
pub(crate) fn offer_of(problem: &Problem, market: usize, in_period: impl Fn(usize) -> Stack) -> Offer {
    let market = &problem.portfolio.markets[market];
    let unit = problem.portfolio.unit_of(market).map(String::from);
    Offer::new(market.name.clone(), unit, Form::Stacks((0..problem.horizon.periods()).map(in_period).collect()))
}

/// The least and the most, on its ticks, that the market at this index can accept in each period, in any scenario.
pub(crate) fn tradable(problem: &Problem, index: usize) -> Vec<(f64, f64)> {
    let (market, scenario) = (&problem.portfolio.markets[index], problem.scenarios.get(0));
    let book = book_of(problem, index);
    let [floor, cap] = [&market.min_mw, &market.max_mw].map(|limit| limit.as_ref().map(|mw| scenario.values(mw)));
    let tick = market.rules.volume_tick_mw;
    let sold: Vec<Vec<f64>> =
        (0..problem.scenarios.count()).map(|scenario| problem.sold_before(&book, scenario)).collect();
    let in_period = |t: usize| {
        let (least, most) = match market.product {
            Product::Energy => problem.portfolio.position_range(&book, t),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        };
        let low = sold.iter().map(|sold| least - sold[t]).fold(f64::INFINITY, f64::min);
        let high = sold.iter().map(|sold| most - sold[t]).fold(f64::NEG_INFINITY, f64::max);
        let low = floor.as_ref().map_or(low, |mw| mw[t].max(low));
        let high = cap.as_ref().map_or(high, |mw| mw[t].min(high));
        // Inward, so that rounding never offers more than the plants' size.
        ((low / tick - 1e-9).ceil() * tick, (high / tick + 1e-9).floor() * tick)
    };
    (0..problem.horizon.periods()).map(in_period).collect()
}

/// The plants and markets behind the market at this index.
pub(crate) fn book_of(problem: &Problem, market: usize) -> Book {
    problem.portfolio.books().swap_remove(problem.portfolio.markets[market].plant.unwrap_or(0))
}
