//! Turns `count` identical units into one pool, or into separate units.
//!
//! Counting is exact where any plan of numbers can be shared out among the units at the same cost
//! (Knueven, Ostrowski and Watson, "Exploiting identical generators in unit commitment", 2018).

use offerstack_input::Table;

use crate::site::Site;
use crate::thermal::data::{Phases, Pool, Thermal};

/// A minimum time up that exceeds a period by a smaller share is taken as one period.
const ROUNDING: f64 = 1e-6;

pub(super) fn pools_of(site: &mut Site<'_>, table: Table<'_>, unit: Thermal, count: usize) -> Vec<Pool> {
    if count == 1 || can_be_counted(&unit, period_hours(site.case)) {
        return vec![Pool { initials: vec![unit.initial; count], unit }];
    }
    let alone = |number: usize| {
        let name = site.derived_name(table, format!("{}_{number}", unit.name));
        Pool { unit: Thermal { name, ..unit.clone() }, initials: vec![unit.initial] }
    };
    (1..=count).map(alone).collect()
}

/// Whether a ramp can bind, and so whether units can be counted, depends on the length of a period.
fn period_hours(case: Table<'_>) -> f64 {
    const KEY: &str = "period_minutes";
    // The horizon's own reader reports a bad value.
    let horizon = case.table("horizon").filter(|horizon| horizon.is_sound(&[KEY]));
    horizon.and_then(|horizon| horizon.number(KEY).optional()).map_or(1.0, |minutes| minutes / 60.0)
}

fn can_be_counted(unit: &Thermal, period_hours: f64) -> bool {
    let range = unit.max_mw - unit.min_mw;
    let has_both_edges = unit.startup_limit_mw.max(unit.shutdown_limit_mw) < unit.max_mw;
    unit.ramp_up_mw_per_h.min(unit.ramp_down_mw_per_h) * period_hours >= range
        && (unit.min_up_h > period_hours * (1.0 + ROUNDING) || !has_both_edges)
        && unit.marginal_cost.is_sorted_by(|low, high| low.cost <= high.cost)
        && unit.marginal_cost.iter().all(|block| block.heat_rate == unit.marginal_cost[0].heat_rate)
        && unit.daily_max_starts.is_none()
        && unit.quadratic_cost == 0.0
        && unit.startup_cost.len() == 1
        && unit.cooling.is_none()
        && unit.phases == Phases::default()
        && unit.prohibited_zones_mw.is_empty()
        && (unit.daily_min_mwh, unit.daily_max_mwh) == (0.0, f64::INFINITY)
        && unit.reserve_mw.iter().chain(&unit.initial_reserve_mw).all(|&mw| mw == 0.0)
        && !unit.linear_output
}
