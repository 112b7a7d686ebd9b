//! What a unit's fuel costs, and how much of it a schedule burns.

use super::data::{Block, Thermal};
use crate::{Delivery, Schedule};

/// What a MWh of fuel costs in each period, with its carbon; 0 without a fuel.
pub(super) fn prices(unit: &Thermal, delivery: Delivery<'_>) -> Vec<f64> {
    let Some(fuel) = unit.fuel.as_ref().map(|burner| &burner.fuel) else {
        return vec![0.0; delivery.horizon.periods()];
    };
    let [price, carbon] = [&fuel.price, &fuel.carbon_price].map(|series| delivery.scenario.values(series));
    price.iter().zip(carbon.iter()).map(|(price, carbon)| price + fuel.co2_t_per_mwh * carbon).collect()
}

impl Block {
    /// Per MWh, with the fuel.
    pub(super) fn cost_at(self, fuel_price: f64) -> f64 {
        self.cost + self.heat_rate * fuel_price
    }

    /// Whether it is cheaper than the block before at some price of fuel from 0 up.
    pub(super) fn may_undercut(self, earlier: Self) -> bool {
        self.cost < earlier.cost || self.heat_rate < earlier.heat_rate
    }
}

/// Adds `fuel_mwh` and `co2_t` to a schedule in periods of `hours`. Units that are counted have one heat rate.
pub(super) fn add_details(unit: &Thermal, hours: f64, schedule: &mut Schedule) {
    let (Some(burner), Some(on)) = (&unit.fuel, schedule.detail(&unit.name, "on")) else { return };
    let counted_starts = schedule.detail(&unit.name, "starts");
    let burnt = |(t, &mw): (usize, &f64)| {
        let was_on = t.checked_sub(1).map_or(f64::from(unit.initial.on), |before| on[before]);
        let starts = counted_starts.map_or((on[t] - was_on).max(0.0), |starts| starts[t]).round();
        let running = on[t].round();
        let sharing = running.max(1.0);
        let bottoms = [0.0].into_iter().chain(unit.marginal_cost.iter().map(|block| block.up_to_mw));
        let blocks = bottoms.zip(&unit.marginal_cost);
        let each: f64 =
            blocks.map(|(from, block)| block.heat_rate * ((mw / sharing).clamp(from, block.up_to_mw) - from)).sum();
        hours * (running * burner.no_load_fuel_mw + sharing * each) + starts * burner.startup_fuel_mwh
    };
    let fuel_mwh: Vec<f64> = schedule.power.iter().enumerate().map(burnt).collect();
    schedule.add(&unit.name, "fuel_mwh", fuel_mwh.iter().copied());
    schedule.add(&unit.name, "co2_t", fuel_mwh.iter().map(|mwh| burner.fuel.co2_t_per_mwh * mwh));
}
