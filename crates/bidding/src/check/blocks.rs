//! Checks that an exclusive group of blocks could give each scenario its quantities.

use offerstack_markets::OfferForm;
use offerstack_plants::Audit;

use crate::{Decisions, Problem};

pub(super) fn check(problem: &Problem, decisions: &[Decisions], audit: &mut Audit) {
    for (index, market) in problem.portfolio.markets.iter().enumerate().filter(|(_, market)| market.accepted.is_none())
    {
        let OfferForm::ExclusiveBlocks { max_blocks, .. } = market.offer else { continue };
        audit.about(&market.name);
        let nothing = vec![0.0; problem.horizon.periods()];
        let mut profiles: Vec<&[f64]> = vec![&nothing];
        let mut taken = Vec::new();
        for trade in decisions.iter().map(|decided| &decided.trades[index]) {
            let is_it =
                |profile: &&[f64]| profile.iter().zip(&trade.mw).all(|(a, b)| (a - b).abs() <= Audit::TOLERANCE);
            let position = profiles.iter().position(is_it).unwrap_or(profiles.len());
            if position == profiles.len() {
                profiles.push(&trade.mw);
            }
            taken.push((position, &trade.price[..]));
        }
        audit.at_most("max_blocks", 0, profiles.len() as f64 - 1.0, max_blocks as f64);
        if profiles.len() <= max_blocks + 1 {
            let found = || "no limit prices make each scenario's block its most profitable".into();
            audit.require("greatest_surplus", 0, limits_exist(&profiles, &taken), found);
        }
    }
}

/// A scenario that takes profile `k` over `j` needs `limit[k] - limit[j] <= revenue[k] - revenue[j]`. Such
/// differences can all hold unless some cycle of them sums to less than zero (Floyd and Warshall).
fn limits_exist(profiles: &[&[f64]], taken: &[(usize, &[f64])]) -> bool {
    let count = profiles.len();
    let mut most = vec![vec![f64::INFINITY; count]; count];
    for &(own, prices) in taken {
        let revenue = |profile: &[f64]| profile.iter().zip(prices).map(|(mw, price)| mw * price).sum::<f64>();
        let slack = 1e-3 + 2.0 * Audit::TOLERANCE * prices.iter().map(|price| price.abs()).sum::<f64>();
        for (other, profile) in profiles.iter().enumerate() {
            most[own][other] = most[own][other].min(revenue(profiles[own]) - revenue(profile) + slack);
        }
    }
    for via in 0..count {
        for from in 0..count {
            for to in 0..count {
                most[from][to] = most[from][to].min(most[from][via] + most[via][to]);
            }
        }
    }
    (0..count).all(|profile| most[profile][profile] >= 0.0)
}
