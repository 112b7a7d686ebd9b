//! Works out a unit's phases from when it is on.

use offerstack_series::Horizon;

use crate::thermal::data::Thermal;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Phase {
    Off,
    Synchronising,
    Soaking { mw: f64 },
    Dispatchable,
    Desynchronising { mw: f64, periods_to_stop: usize },
}

impl Phase {
    /// The output of a phase that leaves no choice.
    pub(super) fn fixed_mw(self) -> f64 {
        match self {
            Self::Soaking { mw } | Self::Desynchronising { mw, .. } => mw,
            _ => 0.0,
        }
    }
}

/// The phase before the first period, then that of every period. No desynchronisation leads to the `trips`.
pub(super) fn of_each_step(unit: &Thermal, horizon: &Horizon, on: &[bool], trips: &[usize]) -> Vec<Phase> {
    let synchronising = horizon.periods_covering(unit.phases.synchronisation_h);
    let soaking = horizon.periods_covering(unit.phases.soak_h);
    let steps_down = horizon.periods_covering(unit.phases.desynchronisation_h);
    // `periods_on` counts the present period.
    let phase = |periods_on: usize, periods_to_stop: Option<usize>| match periods_to_stop {
        _ if periods_on == 0 => Phase::Off,
        _ if periods_on <= synchronising => Phase::Synchronising,
        _ if periods_on <= synchronising + soaking => {
            let climbed = (periods_on - synchronising) as f64 / (soaking + 1) as f64;
            Phase::Soaking { mw: unit.phases.soak_mw.unwrap_or(climbed * unit.min_mw) }
        }
        Some(left) if left < steps_down => {
            Phase::Desynchronising { mw: left as f64 / steps_down as f64 * unit.min_mw, periods_to_stop: left }
        }
        _ => Phase::Dispatchable,
    };
    let initial = unit.initial;
    let mut periods_on = if initial.on { horizon.periods_covering(initial.hours).max(1) } else { 0 };
    let steps_left = (initial.mw < unit.min_mw && steps_down > 1)
        .then(|| ((initial.mw * steps_down as f64 / unit.min_mw).round() as usize).clamp(1, steps_down - 1));
    let mut phases = vec![phase(periods_on, steps_left)];
    for t in 0..on.len() {
        periods_on = if on[t] { periods_on.saturating_add(1) } else { 0 };
        let periods_to_stop = match phases[t] {
            Phase::Desynchronising { periods_to_stop, .. } => Some(periods_to_stop.saturating_sub(1)),
            _ => on[t..].iter().take(steps_down).position(|&on| !on).filter(|left| !trips.contains(&(t + left))),
        };
        phases.push(phase(periods_on, periods_to_stop));
    }
    phases
}

/// The rule that is broken if one phase follows the other.
pub(super) fn skipped_between(unit: &Thermal, horizon: &Horizon, was: Phase, now: Phase) -> Option<&'static str> {
    let to_stop = match now {
        Phase::Off => 0,
        Phase::Desynchronising { periods_to_stop: 0, .. } => return Some("desynchronisation_h"),
        Phase::Desynchronising { periods_to_stop, .. } => periods_to_stop,
        _ => return None,
    };
    let was_to_stop = match was {
        Phase::Off => 1,
        Phase::Synchronising => return Some("synchronisation_h"),
        Phase::Soaking { .. } => return Some("soak_h"),
        Phase::Dispatchable => horizon.periods_covering(unit.phases.desynchronisation_h).max(1),
        Phase::Desynchronising { periods_to_stop, .. } => periods_to_stop,
    };
    (to_stop + 1 != was_to_stop).then_some("desynchronisation_h")
}
