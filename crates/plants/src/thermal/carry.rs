//! Carries a unit's state to the start of the next horizon, and into a state file.

use super::data::{Initial, Phases, Pool, Thermal};
use super::share::share;
use crate::{Audit, Delivery, Reserve, Schedule, state};

/// Outputs are rounded to watts, so that the solver's noise does not move a unit off a limit.
const WATTS_PER_MW: f64 = 1e6;

pub(super) fn unit_after(unit: &Thermal, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Thermal {
    // With linear output the state is a period's end, not its mean.
    let last = |name: &str, means: &[f64]| {
        let mw = schedule.detail(name, "end_mw").unwrap_or(means)[periods - 1];
        (mw * WATTS_PER_MW).round().max(0.0) / WATTS_PER_MW
    };
    let mut initial = unit.initial;
    for &on in schedule.detail(&unit.name, "on").unwrap_or_default().iter().take(periods) {
        let on = on > 0.5;
        initial.hours = delivery.horizon.period_hours() + if on == initial.on { initial.hours } else { 0.0 };
        initial.on = on;
    }
    let mw = last(&unit.name, &schedule.power);
    let in_phase = unit.phases != Phases::default() && mw < unit.min_mw - Audit::TOLERANCE;
    initial.mw = if initial.on { mw.clamp(if in_phase { 0.0 } else { unit.min_mw }, unit.max_mw) } else { 0.0 };
    if let Some(&[from, to]) = unit.prohibited_zones_mw.iter().find(|&&[from, to]| from < initial.mw && initial.mw < to)
    {
        initial.mw = if initial.mw < from.midpoint(to) { from } else { to };
    }
    let held = delivery.reserves.iter().zip(&schedule.reserve);
    let held = held.map(|(product, means)| last(&unit.part("reserve", product.market()), means));
    Thermal {
        initial,
        initial_reserve_mw: held.map(|mw| if mw > Audit::TOLERANCE { mw } else { 0.0 }).collect(),
        ..unit.clone()
    }
}

pub(super) fn pool_after(pool: &Pool, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Pool {
    let shares = share(pool, delivery, schedule);
    let initials = shares.iter().map(|(unit, own)| unit_after(unit, delivery, own, periods).initial);
    Pool { unit: pool.unit.clone(), initials: initials.collect() }
}

pub(super) fn unit_state(unit: &Thermal, reserves: &[Reserve]) -> String {
    let matters = unit.linear_output || unit.ramp_limits_total;
    let held = reserves.iter().zip(&unit.initial_reserve_mw).filter(|&(_, &mw)| matters && mw > 0.0);
    let held: String = held
        .map(|(product, &mw)| format!(", reserve_mw.{} = {}", state::key(product.market()), state::number(mw)))
        .collect();
    state::table(&unit.name, &[("initial", format!("{{ {}{held} }}", keys(unit.initial)))])
}

pub(super) fn pool_state(pool: &Pool) -> String {
    let lines: String = pool.initials.iter().map(|&initial| format!("  {{ {} }},\n", keys(initial))).collect();
    state::table(&pool.unit.name, &[("initial", format!("[\n{lines}]"))])
}

/// Hours and outputs keep all their digits, since one of them may lie just on a limit.
fn keys(Initial { on, hours, mw }: Initial) -> String {
    let hours = if hours.is_finite() { format!(", hours = {hours}") } else { String::new() };
    format!("on = {on}{hours}, mw = {mw}")
}
