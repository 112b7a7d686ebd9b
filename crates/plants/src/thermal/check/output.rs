//! Checks a unit's output and its changes of state.

use super::moment::Moment;
use super::phase::{self, Phase};
use crate::thermal::data::Commitment;
use crate::{Audit, CostKind};

/// Hours are sums of periods, so they may just miss a tier that they have reached.
const ROUNDING_H: f64 = 1e-9;

impl Moment<'_> {
    pub(super) fn range(self, audit: &mut Audit) {
        let Self { unit, t, now, .. } = self;
        let on = now.phase != Phase::Off;
        audit.require("available_mw", t, !(on && self.leeway.is_out), || "it is on while out of service".into());
        match now.phase {
            Phase::Off => audit.equal("max_mw", t, now.mw, 0.0),
            Phase::Synchronising => audit.equal("synchronisation_h", t, now.mw, 0.0),
            Phase::Soaking { mw } => audit.equal("soak_mw", t, now.mw, mw),
            Phase::Desynchronising { mw, .. } => audit.equal("desynchronisation_h", t, now.mw, mw),
            Phase::Dispatchable => {
                let (top, bottom) = (now.mw + self.upward(now), now.mw - self.downward());
                audit.at_least("min_mw", t, bottom, unit.min_mw);
                audit.at_most("max_mw", t, top, unit.max_mw);
                if self.leeway.available_mw < unit.max_mw {
                    audit.at_most("available_mw", t, top, self.leeway.available_mw);
                }
                for [from, to] in &unit.prohibited_zones_mw {
                    let outside = now.mw <= from + Audit::TOLERANCE || now.mw >= to - Audit::TOLERANCE;
                    audit.require("prohibited_zones_mw", t, outside, || format!("{} is within {from} to {to}", now.mw));
                }
            }
        }
    }

    /// A must-run unit is off only for an outage, and then no longer than its minimum down time asks.
    pub(super) fn must_run(self, hours_unchanged: f64, audit: &mut Audit) {
        let Self { unit, t, was, now, leeway, .. } = self;
        let is_resting = was.phase == Phase::Off && hours_unchanged < unit.min_down_h - ROUNDING_H;
        let is_excused = leeway.is_out || leeway.ends_descent || is_resting;
        let holds = unit.commitment != Commitment::MustRun || now.phase != Phase::Off || is_excused;
        audit.require("must_run", t, holds, || "it is off".into());
    }

    /// Ramps, and the limits on entering and leaving the dispatchable phase.
    pub(super) fn movement(self, audit: &mut Audit) {
        let Self { unit, t, was, now, leeway, .. } = self;
        let step = self.delivery.horizon.period_hours();
        let up = unit.ramp_up_mw_per_h * step;
        let [down, total_down] = [leeway.forced_fall_mw, leeway.forced_total_fall_mw]
            .map(|forced| forced.max(unit.ramp_down_mw_per_h * step));
        let skipped = phase::skipped_between(unit, self.delivery.horizon, was.phase, now.phase);
        if let Some(rule) = skipped.filter(|_| leeway.trips_from_mw.is_none()) {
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
                    audit.at_most("total_ramp_down", t, -rise, total_down);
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
                let forced_mw = leeway.trips_from_mw.unwrap_or(0.0);
                if unit.phases.desynchronisation_h > 0.0 {
                    audit.at_most("desynchronisation_h", t, top(self.upward(was)), unit.min_mw.max(forced_mw));
                }
                audit.at_most(
                    "shutdown_limit_mw",
                    t,
                    top(self.ramp_limited(was)),
                    unit.shutdown_limit_mw.max(forced_mw),
                );
            }
            (false, false) => {}
        }
    }

    /// A start or a stop, after `hours` in the other state.
    pub(super) fn switch(self, hours: f64, audit: &mut Audit) {
        let Self { unit, t, .. } = self;
        if self.now.phase == Phase::Off {
            if !self.leeway.ends_run {
                audit.at_least("min_up_h", t, hours, unit.min_up_h);
            }
            audit.charge_for(CostKind::Starts, t, unit.shutdown_cost);
            return;
        }
        audit.at_least("min_down_h", t, hours, unit.min_down_h);
        let tier = unit.startup_cost.iter().rfind(|tier| tier.after_hours_off <= hours + ROUNDING_H);
        audit.charge_for(CostKind::Starts, t, tier.map_or(0.0, |tier| tier.cost));
        if let Some(cooling) = unit.cooling {
            audit.charge_for(CostKind::Starts, t, cooling.cost * (1.0 - (-hours / cooling.time_constant_h).exp()));
        }
    }
}
