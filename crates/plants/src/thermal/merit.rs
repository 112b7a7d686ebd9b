//! A unit's place in a merit order.

use super::data::{Commitment, Phases, Thermal};
use super::fuel;
use crate::Delivery;

/// The minimum output is one block, at the mean cost of running there; no later block is cheaper.
pub(super) fn marginal_costs(unit: &Thermal, delivery: Delivery<'_>, period: usize) -> Vec<(f64, f64)> {
    let derated = unit.available_mw.as_ref().map(|series| delivery.scenario.values(series)[period]);
    let available = derated.map_or(unit.max_mw, |mw| mw.min(unit.max_mw));
    if available < unit.min_mw {
        return Vec::new();
    }
    let fuel_price = fuel::prices(unit, delivery)[period];
    let at_minimum = if unit.commitment == Commitment::MustRun || unit.min_mw == 0.0 {
        f64::NEG_INFINITY
    } else {
        blocks_between(unit, fuel_price, 0.0, unit.min_mw).map(|(cost, mw)| cost * mw).sum::<f64>() / unit.min_mw
    };
    let mut blocks = vec![(at_minimum, unit.min_mw)];
    for (cost, mw) in blocks_between(unit, fuel_price, unit.min_mw, available) {
        blocks.push((cost.max(blocks[blocks.len() - 1].0), mw));
    }
    blocks
}

/// Whether the unit has a ramp, a minimum time, a cost of switching, a daily limit or a commitment before the offers.
pub(super) fn ties_periods(unit: &Thermal) -> bool {
    let switches_freely = unit.startup_cost.iter().all(|tier| tier.cost == 0.0)
        && unit.fuel.as_ref().is_none_or(|burner| burner.startup_fuel_mwh == 0.0)
        && unit.daily_max_starts.is_none()
        && unit.cooling.is_none()
        && unit.shutdown_cost == 0.0
        && unit.min_up_h.max(unit.min_down_h) == 0.0
        && unit.phases == Phases::default()
        && unit.startup_limit_mw.min(unit.shutdown_limit_mw) >= unit.max_mw
        && unit.commitment != Commitment::BeforeOffers;
    let moves_freely = unit.ramp_up_mw_per_h.min(unit.ramp_down_mw_per_h).is_infinite() && !unit.linear_output;
    !(switches_freely && moves_freely && unit.daily_min_mwh == 0.0 && unit.daily_max_mwh.is_infinite())
}

/// The mean cost and the MW of each block's part between two outputs.
fn blocks_between(unit: &Thermal, fuel_price: f64, low_mw: f64, high_mw: f64) -> impl Iterator<Item = (f64, f64)> {
    let starts = [0.0_f64].into_iter().chain(unit.marginal_cost.iter().map(|block| block.up_to_mw));
    starts.zip(&unit.marginal_cost).filter_map(move |(start, block)| {
        let (from, to) = (start.max(low_mw), block.up_to_mw.min(high_mw));
        (to > from).then_some((block.cost_at(fuel_price) + unit.quadratic_cost * (from + to), to - from))
    })
}
