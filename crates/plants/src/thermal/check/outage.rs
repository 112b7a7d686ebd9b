//! Works out which of a unit's limits an outage or a derating excuses, and by how much.

use super::phase::{self, Phase};
use crate::thermal::data::{Commitment, Thermal};
use crate::{Audit, Delivery};

/// What holds in one period, beside the unit's own data.
#[derive(Clone, Copy)]
pub(super) struct Leeway {
    pub(super) available_mw: f64,
    pub(super) is_out: bool,
    /// The fall into this period that a derating leaves no way around: of output, and of that with its upward reserve.
    pub(super) forced_fall_mw: f64,
    pub(super) forced_total_fall_mw: f64,
    /// If the unit trips now, the least that it can have come down to.
    pub(super) trips_from_mw: Option<f64>,
    /// Whether a stop now may cut the minimum up time short.
    pub(super) ends_run: bool,
    /// Whether a desynchronisation from before the horizon ends now.
    pub(super) ends_descent: bool,
}

pub(super) fn leeway(unit: &Thermal, delivery: Delivery<'_>, on: &[bool]) -> Vec<Leeway> {
    let must_run = unit.commitment == Commitment::MustRun;
    let usual = |available_mw: f64| {
        let is_out = available_mw < unit.min_mw || available_mw <= 0.0;
        let (trips_from_mw, ends_run) = (None, is_out && must_run);
        Leeway {
            available_mw,
            is_out,
            forced_fall_mw: 0.0,
            forced_total_fall_mw: 0.0,
            trips_from_mw,
            ends_run,
            ends_descent: false,
        }
    };
    let mut all: Vec<Leeway> =
        delivery.values_or(unit.available_mw.as_ref(), unit.max_mw).into_iter().map(usual).collect();
    let [synchronising, soaking, steps_down] =
        [unit.phases.synchronisation_h, unit.phases.soak_h, unit.phases.desynchronisation_h]
            .map(|hours| delivery.horizon.periods_covering(hours));
    let first_run = if unit.initial.on { on.iter().take_while(|&&on| on).count() } else { 0 };
    for t in (first_run + 1..on.len()).filter(|&t| must_run && on[t - 1]) {
        let run = || on[..t].iter().rev().take_while(|&&on| on).count();
        if all[t].is_out && run() < synchronising + soaking + steps_down.max(1) {
            all[t].trips_from_mw = Some(unit.min_mw);
        }
    }
    if unit.initial.on && (must_run || unit.available_mw.is_some()) {
        hurry_down(unit, delivery, first_run, &mut all);
    }
    all
}

/// Runs the unit down as fast as it may until its first outage. The schedule's own first run lasts `first_run` periods.
fn hurry_down(unit: &Thermal, delivery: Delivery<'_>, first_run: usize, all: &mut [Leeway]) {
    let ramp = unit.ramp_down_mw_per_h * delivery.horizon.period_hours();
    let steps_down = delivery.horizon.periods_covering(unit.phases.desynchronisation_h).max(1);
    let last_mw = if unit.phases.desynchronisation_h > 0.0 { unit.min_mw } else { unit.shutdown_limit_mw };
    let phases = phase::of_each_step(unit, delivery.horizon, &vec![true; all.len()], &[]);
    let mut output = unit.initial.mw.max(unit.min_mw);
    let mut total = output;
    for (product, held) in delivery.reserves.iter().zip(&unit.initial_reserve_mw) {
        total += if unit.ramp_limits_total && product.is_up() { *held } else { 0.0 };
    }
    let descent_ends =
        if let Phase::Desynchronising { periods_to_stop, .. } = phases[0] { Some(periods_to_stop - 1) } else { None };
    let mut earliest_stop = descent_ends;
    for (t, leeway) in all.iter_mut().enumerate() {
        if phases[t] == Phase::Dispatchable && total <= last_mw + 0.1 * Audit::TOLERANCE {
            earliest_stop.get_or_insert(t + steps_down - 1);
        }
        leeway.ends_descent = descent_ends == Some(t);
        if leeway.is_out {
            leeway.ends_run |= first_run == t;
            leeway.trips_from_mw = earliest_stop.is_none_or(|stop| stop > t).then_some(total).or(leeway.trips_from_mw);
            return;
        }
        let (mut lowest, mut highest) = ((output - ramp).max(unit.min_mw), leeway.available_mw);
        for &[from, to] in &unit.prohibited_zones_mw {
            let is_inside = |mw: f64| (mw - from).min(to - mw) > 0.1 * Audit::TOLERANCE;
            (lowest, highest) =
                (if is_inside(lowest) { to } else { lowest }, if is_inside(highest) { from } else { highest });
        }
        (leeway.forced_fall_mw, leeway.forced_total_fall_mw) = (output - highest, total - leeway.available_mw);
        output = lowest.min(highest);
        total = leeway.available_mw.min(output.max(total - ramp));
    }
}
