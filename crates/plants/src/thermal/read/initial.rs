//! Reads a unit's state before the first period.

use offerstack_input::Table;

use crate::thermal::data::{Initial, Pool, Thermal};
use crate::{Audit, Reserve, state};

pub(super) fn read(state: Table<'_>) -> Initial {
    let on = state.flag("on").required();
    let mw = state.non_negative("mw");
    Initial {
        on,
        hours: state.non_negative("hours").or(f64::INFINITY),
        mw: if on { mw.required() } else { mw.or(0.0) },
    }
}

/// The unit in the state that a state file gives.
pub(in crate::thermal) fn unit_in_state(unit: &Thermal, states: Table<'_>, reserves: &[Reserve]) -> Thermal {
    let Some(own) = state::find(states, &unit.name) else { return unit.clone() };
    if !own.has("initial") {
        own.fault("initial", "`initial` is missing", "add initial = { on = ..., hours = ..., mw = ... }");
    }
    own.table("initial").map_or_else(|| unit.clone(), |state| started_from(unit, state, reserves))
}

/// A pool whose units each have a state in a state file.
pub(in crate::thermal) fn pool_in_state(pool: &Pool, states: Table<'_>, reserves: &[Reserve]) -> Pool {
    let Some(own) = state::find(states, &pool.unit.name) else { return pool.clone() };
    let initials: Vec<Initial> =
        own.tables("initial").into_iter().map(|state| started_from(&pool.unit, state, reserves).initial).collect();
    if initials.len() != pool.initials.len() && own.is_sound(&["initial"]) {
        let cause = format!("`initial` has {} states for {} units", initials.len(), pool.initials.len());
        own.fault("initial", cause, "list one for each unit");
    }
    Pool { unit: pool.unit.clone(), initials }
}

fn started_from(unit: &Thermal, state: Table<'_>, reserves: &[Reserve]) -> Thermal {
    let unit =
        Thermal { initial: read(state), initial_reserve_mw: Reserve::read_limits(state, reserves), ..unit.clone() };
    // Periods round a start-up's hours up, so a unit may be carried over in it for longer than they say.
    let may_be_starting = unit.phases.synchronisation_h + unit.phases.soak_h > 0.0 && unit.initial.on;
    if state.is_sound(&["on", "hours", "mw"]) && !(may_be_starting && unit.initial.mw < unit.min_mw) {
        check(state, &unit, reserves);
    }
    unit
}

/// Notes a fault if the unit cannot have been in its initial state.
pub(super) fn check(state: Table<'_>, unit: &Thermal, reserves: &[Reserve]) {
    if let Some(cause) = impossible_output(unit) {
        state.fault("mw", cause, "correct `initial`");
    } else if let Some(cause) = impossible_reserve(unit, reserves) {
        state.fault("reserve_mw", cause, "correct `initial`");
    }
}

fn is_starting_up(&Thermal { phases, initial, .. }: &Thermal) -> bool {
    let startup_h = phases.synchronisation_h + phases.soak_h;
    initial.on && startup_h > 0.0 && initial.hours <= startup_h
}

fn impossible_output(unit: &Thermal) -> Option<String> {
    let Thermal { min_mw, max_mw, phases, initial: Initial { on, mw, .. }, .. } = *unit;
    let (what, low, high) = match on {
        false => ("off", 0.0, 0.0),
        true if is_starting_up(unit) => ("still starting up", 0.0, min_mw),
        true => ("on", if phases.desynchronisation_h > 0.0 { 0.0 } else { min_mw }, max_mw),
    };
    if !(low..=high).contains(&mw) {
        let allowed = if low == high { format!("{low}") } else { format!("{low} to {high}") };
        return Some(format!("a unit that is {what} gives {allowed} MW, not {mw}"));
    }
    let [from, to] = unit.prohibited_zones_mw.iter().find(|&&[from, to]| from < mw && mw < to)?;
    Some(format!("the initial {mw} MW lie in the prohibited zone from {from} to {to}"))
}

fn impossible_reserve(unit: &Thermal, reserves: &[Reserve]) -> Option<String> {
    const ROUNDING_MW: f64 = 2.0 * Audit::TOLERANCE;
    let Thermal { min_mw, max_mw, initial: Initial { on, mw, .. }, .. } = *unit;
    let held = || reserves.iter().zip(&unit.initial_reserve_mw).filter(|&(_, &held)| held > 0.0);
    let (what, can_hold): (_, fn(&Reserve) -> bool) = match on {
        false => ("off", Reserve::is_held_offline),
        true if is_starting_up(unit) || mw < min_mw => ("starting up or desynchronising", |_| false),
        true => ("on", Reserve::is_held_online),
    };
    if let Some((product, _)) = held().find(|(product, _)| !can_hold(product)) {
        return Some(format!("a unit that is {what} cannot hold `{}`", product.market()));
    }
    let total = |way: fn(&Reserve) -> bool| held().filter(|(product, _)| way(product)).map(|(_, mw)| mw).sum::<f64>();
    if mw + total(Reserve::is_up) > max_mw + ROUNDING_MW {
        return Some(format!("output and upward reserve exceed max_mw {max_mw}"));
    }
    let is_too_low = total(Reserve::is_down) > (mw - min_mw).max(0.0) + ROUNDING_MW;
    is_too_low.then(|| format!("output less downward reserve is below min_mw {min_mw}"))
}
