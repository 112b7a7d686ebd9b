//! Checks a thermal unit's schedule by replaying it period by period.

mod phase;
mod reserve;

use super::{Commitment, Thermal};
use crate::{Audit, Delivery, Schedule};
use phase::Phase;

/// The unit in one period; with linear output, at its end.
struct Step {
    phase: Phase,
    mw: f64,
    /// By product.
    reserve: Vec<f64>,
}

/// A period of the replay, and the one before it.
#[derive(Clone, Copy)]
struct Moment<'a> {
    unit: &'a Thermal,
    delivery: Delivery<'a>,
    t: usize,
    was: &'a Step,
    now: &'a Step,
    available_mw: f64,
}

pub(super) fn check(unit: &Thermal, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
    let on = audit.switch(schedule, &unit.name, "on");
    let steps = steps(unit, delivery, schedule, &on, audit);
    let available = unit.available_mw.as_ref().map(|series| delivery.scenario.values(series));
    let mut hours_unchanged = unit.initial.hours;
    for (t, [was, now]) in steps.array_windows().enumerate() {
        let available_mw = available.as_ref().map_or(unit.max_mw, |values| values[t]);
        let moment = Moment { unit, delivery, t, was, now, available_mw };
        moment.range(audit);
        moment.movement(audit);
        moment.reserves(audit);
        if (was.phase != Phase::Off) != on[t] {
            moment.switch(hours_unchanged, audit);
            hours_unchanged = 0.0;
        }
        hours_unchanged += delivery.horizon.period_hours();
        let no_load = if on[t] { unit.no_load_cost } else { 0.0 };
        audit.charge(t, delivery.horizon.period_hours() * (no_load + hourly_cost(unit, schedule.power[t])));
    }
    if unit.daily_min_mwh > 0.0 || unit.daily_max_mwh.is_finite() {
        for day in delivery.horizon.periods_by_day() {
            let mwh = schedule.power[day.clone()].iter().sum::<f64>() * delivery.horizon.period_hours();
            audit.at_least("daily_min_mwh", day.end - 1, mwh, unit.daily_min_mwh);
            audit.at_most("daily_max_mwh", day.end - 1, mwh, unit.daily_max_mwh);
        }
    }
}

/// The initial state, then every period.
fn steps(unit: &Thermal, delivery: Delivery<'_>, schedule: &Schedule, on: &[bool], audit: &mut Audit) -> Vec<Step> {
    let mut levels = |name: &str, initial: f64, means: &[f64]| {
        let mut levels = vec![initial];
        levels.extend(if unit.linear_output { audit.detail(schedule, name, "end_mw") } else { means.to_vec() });
        for (t, &mean) in means.iter().enumerate().filter(|_| unit.linear_output) {
            audit.equal("linear_output", t, mean, levels[t].midpoint(levels[t + 1]));
        }
        levels
    };
    let mw = levels(&unit.name, unit.initial.mw, &schedule.power);
    let products = delivery.reserves.iter().zip(&unit.initial_reserve_mw).zip(&schedule.reserve);
    let reserve: Vec<Vec<f64>> = products
        .map(|((product, &initial), means)| levels(&unit.part("reserve", product.market()), initial, means))
        .collect();
    let phases = phase::of_each_step(unit, delivery.horizon, on).into_iter().enumerate();
    phases
        .map(|(at, phase)| Step { phase, mw: mw[at], reserve: reserve.iter().map(|held| held[at]).collect() })
        .collect()
}

fn hourly_cost(unit: &Thermal, mw: f64) -> f64 {
    let (mut cost, mut from) = (unit.quadratic_cost * mw * mw, 0.0);
    for block in &unit.marginal_cost {
        cost += block.cost * (mw.min(block.up_to_mw) - from).max(0.0);
        from = block.up_to_mw;
    }
    cost
}

impl Moment<'_> {
    fn is_out(self) -> bool {
        self.available_mw < self.unit.min_mw || self.available_mw <= 0.0
    }

    fn range(self, audit: &mut Audit) {
        let Self { unit, t, now, .. } = self;
        let on = now.phase != Phase::Off;
        audit.require("available_mw", t, !(on && self.is_out()), || "it is on while out of service".into());
        audit.require("must_run", t, on || self.is_out() || unit.commitment != Commitment::MustRun, || {
            "it is off".into()
        });
        match now.phase {
            Phase::Off => audit.equal("max_mw", t, now.mw, 0.0),
            Phase::Synchronising => audit.equal("synchronisation_h", t, now.mw, 0.0),
            Phase::Soaking { mw } => audit.equal("soak_mw", t, now.mw, mw),
            Phase::Desynchronising { mw, .. } => audit.equal("desynchronisation_h", t, now.mw, mw),
            Phase::Dispatchable => {
                let (top, bottom) = (now.mw + self.upward(now), now.mw - self.downward());
                audit.at_least("min_mw", t, bottom, unit.min_mw);
                audit.at_most("max_mw", t, top, unit.max_mw);
                if self.available_mw < unit.max_mw {
                    audit.at_most("available_mw", t, top, self.available_mw);
                }
                for [from, to] in &unit.prohibited_zones_mw {
                    let outside = now.mw <= from + Audit::TOLERANCE || now.mw >= to - Audit::TOLERANCE;
                    audit.require("prohibited_zones_mw", t, outside, || format!("{} is within {from} to {to}", now.mw));
                }
            }
        }
    }

    /// Ramps, and the limits on entering and leaving the dispatchable phase.
    fn movement(self, audit: &mut Audit) {
        let Self { unit, t, was, now, .. } = self;
        let step = self.delivery.horizon.period_hours();
        let (up, down) = (unit.ramp_up_mw_per_h * step, unit.ramp_down_mw_per_h * step);
        if let Some(rule) = phase::skipped_between(unit, self.delivery.horizon, was.phase, now.phase) {
            audit.require(rule, t, false, || "the phase does not take its course".into());
        }
        match (was.phase == Phase::Dispatchable, now.phase == Phase::Dispatchable) {
            (true, true) => {
                let rise = now.mw - was.mw.max(unit.min_mw);
                audit.at_most("ramp_up_mw_per_h", t, rise, up);
                audit.at_most("ramp_down_mw_per_h", t, -rise, down);
                if unit.ramp_limits_reserve {
                    audit.at_most("reserve_ramp_up", t, rise + self.synchronised_upward(now), up);
                    audit.at_most("reserve_ramp_down", t, self.downward() - rise, down);
                }
                if unit.ramp_limits_total {
                    let rise = rise + self.upward(now) - self.upward(was);
                    audit.at_most("total_ramp_up", t, rise, up);
                    audit.at_most("total_ramp_down", t, -rise, down);
                }
            }
            (false, true) => {
                let top = now.mw + self.ramp_limited(now);
                audit.at_most("startup_limit_mw", t, top, unit.startup_limit_mw);
                if was.phase != Phase::Off {
                    audit.at_most("ramp_up_mw_per_h", t, top, unit.min_mw.max(was.phase.fixed_mw() + up));
                }
            }
            (true, false) => {
                // Reserve sold before the horizon is history, unless the total is what ramps.
                let counts = t > 0 || unit.ramp_limits_total;
                let top = |reserve: f64| was.mw + if counts { reserve } else { 0.0 };
                if unit.phases.desynchronisation_h > 0.0 {
                    audit.at_most("desynchronisation_h", t, top(self.upward(was)), unit.min_mw);
                }
                audit.at_most("shutdown_limit_mw", t, top(self.ramp_limited(was)), unit.shutdown_limit_mw);
            }
            (false, false) => {}
        }
    }

    /// A start or a stop, after `hours` in the other state.
    fn switch(self, hours: f64, audit: &mut Audit) {
        let Self { unit, t, .. } = self;
        if self.now.phase == Phase::Off {
            audit.at_least("min_up_h", t, hours, unit.min_up_h);
            audit.charge(t, unit.shutdown_cost);
            return;
        }
        audit.at_least("min_down_h", t, hours, unit.min_down_h);
        let tier = unit.startup_cost.iter().rfind(|tier| tier.after_hours_off <= hours + 1e-9);
        audit.charge(t, tier.map_or(0.0, |tier| tier.cost));
        if let Some(cooling) = unit.cooling {
            audit.charge(t, cooling.cost * (1.0 - (-hours / cooling.time_constant_h).exp()));
        }
    }
}
