//! Offers at marginal cost: the textbook's, which leave out start-ups, ramps and minimum times.

use offerstack_exchange::Stack;
use offerstack_markets::Product;

use crate::bid::{book_of, offer_of, tradable};
use crate::{Bid, Problem};

pub(crate) fn at_marginal_cost(problem: &Problem, fixed: &Bid) -> Bid {
    let mean = problem.under(problem.scenarios.mean());
    let offer = |index: usize| {
        let market = &problem.portfolio.markets[index];
        if market.product != Product::Energy {
            return offer_of(problem, index, |_| Stack::new(vec![(market.rules.floor, 0.0)]));
        }
        let prices = mean.scenarios.get(0).values(market.price());
        let typical_price = prices.iter().sum::<f64>() / prices.len() as f64;
        let plants = || {
            problem
                .portfolio
                .plants
                .iter()
                .enumerate()
                .filter(|(plant, _)| market.plant.is_none_or(|own| own == *plant))
        };
        let consumption: f64 = plants().map(|(_, plant)| plant.greatest_consumption()).sum();
        let (ranges, sold) = (tradable(&mean, index), mean.sold_before(&book_of(&mean, index), 0));
        offer_of(problem, index, |t| {
            let mut blocks: Vec<(f64, f64)> =
                plants().flat_map(|(_, plant)| plant.marginal_costs(mean.delivery(0), t, typical_price)).collect();
            blocks.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut total = -consumption - sold[t];
            let steps = [(f64::NEG_INFINITY, 0.0)].into_iter().chain(blocks).map(|(cost, mw)| {
                total += mw;
                (cost, total.max(ranges[t].0).min(ranges[t].1))
            });
            market.stack_of(steps)
        })
    };
    Bid::new(problem.portfolio.offered_markets().into_iter().map(offer).collect(), fixed.committed.clone())
}
