//! The confidence-bound bidding rule of Conejo, Nogales and Arroyo (2002).

use offerstack_equivalent::{mean, variance};
use offerstack_exchange::Stack;
use offerstack_markets::{Market, Product};
use offerstack_series::Scenarios;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::bid::{offer_of, tradable};
use crate::{Bid, Problem};

pub(crate) fn at_confidence_bounds(problem: &Problem, fixed: &Bid, paths: &Scenarios, confidence: f64) -> Bid {
    let deviations = Normal::standard().inverse_cdf(0.5 + confidence.clamp(0.0, 1.0 - 1e-12) / 2.0);
    let offers = problem.portfolio.offered_markets().into_iter().zip(&fixed.offers).map(|(index, offer)| {
        let market = &problem.portfolio.markets[index];
        if market.product != Product::Energy {
            return offer.clone();
        }
        let scheduled = market.clear(offer, paths.get(0));
        let prices: Vec<_> = paths.iter().map(|path| path.values(market.price())).collect();
        let ranges = tradable(problem, index);
        offer_of(problem, index, |t| {
            let in_period: Vec<f64> = prices.iter().map(|path| path[t]).collect();
            two_blocks(market, lognormal_bounds(paths.probabilities(), &in_period, deviations), ranges[t], scheduled[t])
        })
    });
    Bid::new(offers.collect(), fixed.committed.clone())
}

/// `exp(μ ± deviations σ)`. Where prices reach zero or below, the lognormal starts one standard
/// deviation under the lowest of them.
fn lognormal_bounds(probabilities: &[f64], prices: &[f64], deviations: f64) -> (f64, f64) {
    let (centre, spread) = (mean(probabilities, prices), variance(probabilities, prices));
    if spread <= 0.0 {
        return (centre, centre);
    }
    let lowest = prices.iter().copied().fold(f64::INFINITY, f64::min);
    let origin = if lowest > 0.0 { 0.0 } else { lowest - spread.sqrt() };
    let sigma = (spread / (centre - origin).powi(2)).ln_1p().sqrt();
    let median = (centre - origin) * (-sigma * sigma / 2.0).exp();
    (origin + median * (-deviations * sigma).exp(), origin + median * (deviations * sigma).exp())
}

/// The upper block starts a tick above its bound, which then still clears the schedule.
fn two_blocks(market: &Market, (low, high): (f64, f64), (least, most): (f64, f64), scheduled: f64) -> Stack {
    market.stack_of([
        (market.rules.floor, least.min(scheduled)),
        (low, scheduled),
        (high + market.rules.price_tick, most),
    ])
}
