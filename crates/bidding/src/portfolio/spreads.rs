//! Imbalance prices that are published after delivery, and what can be expected of them before.

use std::cell::Cell;

use offerstack_markets::{Imbalance, Product};
use offerstack_series::{Scenario, Scenarios, Series};

use super::Portfolio;

impl Portfolio {
    /// Whether some imbalance price is random and unknown to the dispatch.
    pub fn hides_imbalance_prices(&self) -> bool {
        !self.hidden_prices().is_empty()
    }

    /// Each such price's mean excess over the first energy market's price in `paths`, by period.
    pub fn expected_spreads(&self, paths: &Scenarios) -> Vec<(String, Vec<f64>)> {
        let Some(mean) = self.hides_imbalance_prices().then(|| paths.mean()) else { return Vec::new() };
        let prices = self.first_energy_prices(mean.get(0));
        let spread = |name: &String| {
            Some((name.clone(), mean.get(0).path(name)?.iter().zip(&prices).map(|(own, price)| own - price).collect()))
        };
        self.hidden_prices().into_iter().filter_map(spread).collect()
    }

    pub(crate) fn first_energy_prices(&self, scenario: Scenario<'_>) -> Vec<f64> {
        let first = self.markets.iter().find(|market| market.product == Product::Energy);
        first.map(|market| scenario.values(market.price()).into_owned()).unwrap_or_default()
    }

    /// A price that a market shows is known once that has cleared, and one that a plant or a contract goes by is known to it.
    fn hidden_prices(&self) -> Vec<&String> {
        let Some(Imbalance::Prices { shortfall, surplus }) = &self.imbalance else { return Vec::new() };
        let is_used = |price: &Series| {
            let found = Cell::new(self.contracts.iter().any(|contract| contract.mw == *price));
            let watch = |series: &Series| {
                found.set(found.get() || series == price);
                None
            };
            self.plants.iter().for_each(|plant| drop(plant.with_series(&watch)));
            found.get()
        };
        let is_hidden = |series: &&Series| {
            !self.balancing.known_to_dispatch
                && self.markets.iter().all(|market| !market.reveals().contains(series))
                && !is_used(series)
        };
        let mut names: Vec<&String> = [shortfall, surplus]
            .into_iter()
            .filter(is_hidden)
            .filter_map(|series| if let Series::Random(name) = series { Some(name) } else { None })
            .collect();
        names.dedup();
        names
    }
}
