//! Turbines whose concave stretches need no binaries.
//!
//! Without them, a solution may pass more water than its power takes. Where the spillway would carry the surplus
//! to the same place in the same time, that is a real schedule in disguise, which [`spill_surplus`] unmasks.

use super::data::{River, Turbine};
use crate::Schedule;
use crate::curve::Curve;

/// The name of a spillway that can take any water off a turbine without any rule noticing.
pub(super) fn bypass<'a>(river: &'a River, turbine: &Turbine) -> Option<&'a str> {
    if turbine.has_ramps() || !turbine.curves.iter().all(Curve::always_rises) {
        return None;
    }
    let ours = &turbine.route;
    let alongside = river.spillways.iter().find(|spillway| {
        let theirs = &spillway.route;
        let same_way = (theirs.from, theirs.to) == (ours.from, ours.to);
        let is_free = spillway.max_m3s.is_infinite() && spillway.cost == 0.0;
        same_way && (ours.to.is_none() || theirs.delay == ours.delay) && is_free
    });
    alongside.map(|spillway| spillway.name.as_str())
}

/// Moves the water that a turbine does not need for its power to its bypass.
pub(super) fn spill_surplus(river: &River, schedule: &mut Schedule) {
    for turbine in &river.turbines {
        let Some(spillway) = bypass(river, turbine) else { continue };
        let surplus: Vec<f64> =
            (0..schedule.power.len()).map(|t| surplus_m3s(turbine, schedule, t).unwrap_or(0.0)).collect();
        for detail in &mut schedule.details {
            let sign = match detail.quantity {
                "flow_m3s" if detail.unit == turbine.name => -1.0,
                "spill_m3s" if detail.unit == spillway => 1.0,
                _ => continue,
            };
            detail.values.iter_mut().zip(&surplus).for_each(|(flow, surplus)| *flow += sign * surplus);
        }
    }
}

fn surplus_m3s(turbine: &Turbine, schedule: &Schedule, t: usize) -> Option<f64> {
    const ROUNDING_M3S: f64 = 1e-7;
    let in_use = |k: &usize| schedule.detail(&turbine.part("curve", *k), "in_use").is_none_or(|used| used[t] > 0.5);
    let curve = &turbine.curves[(0..turbine.curves.len()).find(in_use)?];
    let mw = schedule.detail(&turbine.name, "mw")?[t].clamp(curve.min_mw(), curve.max_mw());
    let surplus = schedule.detail(&turbine.name, "flow_m3s")?[t] - curve.least_flow_for(mw)?;
    (surplus > ROUNDING_M3S).then_some(surplus)
}
