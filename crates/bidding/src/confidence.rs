//! The confidence-bound bidding rule of Conejo, Nogales and Arroyo (2002).

use offerstack_equivalent::{mean, variance};
use offerstack_exchange::Stack;
use offerstack_markets::{Market, Product};
use offerstack_series::Scenarios;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::{Bid, Problem};

impl Problem {
    /// Turns a fixed schedule's bid into at most two blocks a period: the schedule at the lower bound of
    /// the price, the rest of the capacity at the upper bound.
    ///
    /// The bounds are those of a lognormal with the mean and variance of the price in `paths`, and hold
    /// it with probability `confidence`, which must lie between 0 and 1.
    pub fn at_confidence_bounds(&self, fixed: &Bid, paths: &Scenarios, confidence: f64) -> Bid {
        let deviations = Normal::standard().inverse_cdf(0.5 + confidence.clamp(0.0, 1.0 - 1e-12) / 2.0);
        let offers = self.portfolio.offered_markets().into_iter().zip(&fixed.offers).map(|(index, offer)| {
            let market = &self.portfolio.markets[index];
            if market.product != Product::Energy {
                return offer.clone();
            }
            let scheduled = market.clear(offer, paths.get(0));
            let prices: Vec<_> = paths.iter().map(|path| path.values(market.price())).collect();
            let ranges = self.tradable(index);
            self.offer_of(index, |t| {
                let in_period: Vec<f64> = prices.iter().map(|path| path[t]).collect();
                two_blocks(
                    market,
                    lognormal_bounds(paths.probabilities(), &in_period, deviations),
                    ranges[t],
                    scheduled[t],
                )
            })
        });
        Bid::new(offers.collect(), fixed.committed.clone())
    }

    /// The least and the most that the energy market at this index can accept in each period.
    pub fn tradable(&self, index: usize) -> Vec<(f64, f64)> {
        let (portfolio, scenario) = (&self.portfolio, self.scenarios.get(0));
        let market = &portfolio.markets[index];
        let book = &portfolio.books()[market.plant.unwrap_or(0)];
        let (least, most) = portfolio.position_range(book);
        let cleared: Vec<&Vec<f64>> =
            portfolio.energy_markets(book).filter_map(|other| portfolio.markets[other].accepted.as_ref()).collect();
        let [floor, cap] = [&market.min_mw, &market.max_mw].map(|limit| limit.as_ref().map(|mw| scenario.values(mw)));
        let in_period = |(t, contracted): (usize, f64)| {
            let sold = contracted + cleared.iter().map(|accepted| accepted[t]).sum::<f64>();
            (
                floor.as_ref().map_or(least - sold, |mw| mw[t].max(least - sold)),
                cap.as_ref().map_or(most - sold, |mw| mw[t].min(most - sold)),
            )
        };
        self.contracted(book, 0).into_iter().enumerate().map(in_period).collect()
    }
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

fn two_blocks(market: &Market, (low, high): (f64, f64), (least, most): (f64, f64), scheduled: f64) -> Stack {
    let rules = &market.rules;
    let tick = rules.volume_tick_mw;
    // Inward, so that rounding never offers more than the plants' size.
    let least = rules.nearest_volume((least / tick - 1e-9).ceil() * tick).min(scheduled);
    let most = rules.nearest_volume((most / tick + 1e-9).floor() * tick).max(scheduled);
    let low = rules.price_at_or_below(low.clamp(rules.floor, rules.cap));
    // The upper block starts a tick above its bound, which then still clears the schedule.
    let high = rules.price_at_or_below((high + rules.price_tick).clamp(rules.floor, rules.cap));
    let mut steps = vec![(rules.floor, least)];
    for (price, mw) in [(low, scheduled), (high, most)] {
        let last = steps.len() - 1;
        if mw > steps[last].1 {
            if price > steps[last].0 { steps.push((price, mw)) } else { steps[last].1 = mw }
        }
    }
    Stack::new(steps)
}
