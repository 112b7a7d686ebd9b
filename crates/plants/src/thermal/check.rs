//! Checks a thermal unit's schedule by replaying it period by period.

use super::{Commitment, Initial, Thermal};
use crate::reserve::Kind;
use crate::{Audit, Delivery, Schedule};

pub(super) fn check(unit: &Thermal, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
    let step = delivery.horizon.period_hours();
    let mut was = unit.initial;
    for (t, (on, &mw)) in audit.switch(schedule, &unit.name, "on").into_iter().zip(&schedule.power).enumerate() {
        audit.require("must_run", t, on || unit.commitment != Commitment::MustRun, || "it is off".into());
        match (was.on, on) {
            (false, true) => {
                audit.at_least("min_down_h", t, was.hours, unit.min_down_h);
                audit.at_most("startup_limit_mw", t, mw, unit.startup_limit_mw);
                let tier = unit.startup_cost.iter().rfind(|tier| tier.after_hours_off <= was.hours + 1e-9);
                audit.charge(t, tier.map_or(0.0, |tier| tier.cost));
            }
            (true, false) => {
                audit.at_least("min_up_h", t, was.hours, unit.min_up_h);
                audit.at_most("shutdown_limit_mw", t, was.mw, unit.shutdown_limit_mw);
                audit.charge(t, unit.shutdown_cost);
            }
            (true, true) => {
                audit.at_most("ramp_up_mw_per_h", t, mw - was.mw, unit.ramp_up_mw_per_h * step);
                audit.at_most("ramp_down_mw_per_h", t, was.mw - mw, unit.ramp_down_mw_per_h * step);
            }
            (false, false) => {}
        }
        let (mut low, mut high) = (mw, mw);
        for ((product, held), &limit) in delivery.reserves.iter().zip(&schedule.reserve).zip(&unit.reserve_mw) {
            audit.at_least("reserve_mw", t, held[t], 0.0);
            audit.at_most("reserve_mw", t, held[t], limit);
            low -= if product.is_down() { held[t] } else { 0.0 };
            high += if product.is_up() { held[t] } else { 0.0 };
            if unit.agc.holds_output && product.kind == Kind::Regulation && held[t] > Audit::TOLERANCE {
                audit.equal("holds_output", t, mw, was.mw);
            }
        }
        audit.at_least("min_mw", t, low, if on { unit.min_mw } else { 0.0 });
        audit.at_most("max_mw", t, high, if on { unit.max_mw } else { 0.0 });
        if on {
            let mut from = 0.0;
            for block in &unit.marginal_cost {
                audit.charge(t, step * block.cost * (mw.min(block.up_to_mw) - from).max(0.0));
                from = block.up_to_mw;
            }
            audit.charge(t, step * unit.no_load_cost);
        }
        was = Initial { on, mw, hours: step + if on == was.on { was.hours } else { 0.0 } };
    }
}
