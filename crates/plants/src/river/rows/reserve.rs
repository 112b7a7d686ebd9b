//! The rows of reserve held by turbines, and of the water that backs it.

use offerstack_milp::{Expr, Model, Var};

use crate::curve::Curve;
use crate::physics::HM3_PER_M3S_HOUR;
use crate::river::data::Turbine;
use crate::river::limits::Contents;
use crate::rows::{Span, before, claim_at_most};
use crate::{Delivery, Operation};

/// What a turbine is doing in one period, as far as reserve cares.
pub(super) struct State {
    pub(super) on: Expr,
    /// Off, and not pumping either.
    pub(super) idle: Expr,
    pub(super) mw: Expr,
    pub(super) headroom_mw: Expr,
    pub(super) footroom_mw: Expr,
}

/// The most that calling all of a reservoir's reserve in one period would change.
#[derive(Clone, Default)]
pub(super) struct Call {
    drawn_hm3: Expr,
    drawn_m3s: Expr,
    withheld_hm3: Expr,
    withheld_m3s: Expr,
}

/// Adds a turbine's reserve to the river's, and its claims on water to `calls`.
pub(super) fn hold(
    turbine: &Turbine,
    states: &[State],
    calls: &mut [Call],
    delivery: Delivery<'_>,
    river: &mut Operation<Expr>,
    model: &mut Model,
) {
    let (running_m3s_per_mw, starting_m3s_per_mw) = thirst(&turbine.curves);
    let sure_mw = turbine.curves.iter().map(Curve::max_mw).fold(f64::INFINITY, f64::min);
    let available = delivery.values_or(turbine.available_mw.as_ref(), f64::INFINITY);
    let offered: Vec<usize> = (0..delivery.reserves.len()).filter(|&k| turbine.reserve_mw[k] > 0.0).collect();
    let mut held = vec![Vec::new(); offered.len()];
    for (t, (state, call)) in states.iter().zip(calls).enumerate() {
        let [mut up, mut down, mut standby] = <[Expr; 3]>::default();
        for (&k, held) in offered.iter().zip(&mut held) {
            let (product, limit) = (&delivery.reserves[k], turbine.reserve_mw[k]);
            let mut part = |family, allowed: bool, state: &Expr| {
                let mw = model.continuous((family, t, k), 0.0, if allowed { limit } else { 0.0 });
                model.add(("reserve_mw", t, k), mw.leq(limit * state));
                mw
            };
            let online = part("online_reserve_mw", product.is_held_online(), &state.on);
            let offline = part("offline_reserve_mw", product.is_held_offline(), &state.idle);
            let hm3_per_m3s = HM3_PER_M3S_HOUR * product.duration_h;
            if product.is_up() {
                up += online;
                standby += offline;
                let drawn_m3s = running_m3s_per_mw * online + starting_m3s_per_mw * offline;
                call.drawn_hm3 += hm3_per_m3s * &drawn_m3s;
                call.drawn_m3s += drawn_m3s;
            }
            if product.is_down() {
                down += online;
                call.withheld_m3s += running_m3s_per_mw * online;
                call.withheld_hm3 += hm3_per_m3s * running_m3s_per_mw * online;
            }
            river.reserve[k][t] += online + offline;
            held.push(online + offline);
        }
        if available[t].is_finite() {
            model.add(("reserve_available_mw", t), (&state.mw + &up).leq(available[t]));
        }
        let can_start = turbine.curves.iter().all(|curve| curve.min_mw() <= available[t]);
        let standby_mw = if can_start { sure_mw.min(available[t]) } else { 0.0 };
        model.add(("reserve_up_mw", t), up.leq(&state.headroom_mw));
        model.add(("reserve_down_mw", t), down.leq(&state.footroom_mw));
        model.add(("reserve_offline_mw", t), standby.leq(standby_mw * &state.idle));
    }
    for (k, held) in offered.into_iter().zip(held) {
        river.add(&format!("{} {}", turbine.name, delivery.reserves[k].market()), "reserve_mw", held);
    }
}

/// The most m3/s that one more MW can take: from a running turbine, and from one that stands still.
fn thirst(curves: &[Curve]) -> (f64, f64) {
    let segments = curves.iter().flat_map(|curve| curve.points.windows(2));
    let running = segments.map(|pair| (pair[1][0] - pair[0][0]) / (pair[1][1] - pair[0][1])).fold(0.0, f64::max);
    let points = curves.iter().flat_map(|curve| &curve.points).filter(|point| point[0] > 0.0);
    (running, points.map(|point| point[0] / point[1]).fold(0.0, f64::max))
}

/// A reservoir's content, as far as reserve cares.
pub(super) struct Lake<'a> {
    pub(super) initial_hm3: f64,
    pub(super) content: &'a [Var],
    pub(super) limits: &'a Contents,
}

impl Lake<'_> {
    /// The content at the start and at the end of a period, each with the range that it lies in.
    fn ends(&self, t: usize) -> [(Expr, Span); 2] {
        let reach_before = t.checked_sub(1).map_or([self.initial_hm3; 2], |before| self.limits.allowed[before]);
        [(before(self.content, t, self.initial_hm3), reach_before), (self.content[t].into(), self.limits.allowed[t])]
    }
}

/// The water for upward reserve must be there at both ends of the period, and the river below must take it.
pub(super) fn back_with_water(lake: &Lake<'_>, calls: &[Call], room_to_release_m3s: &[Expr], model: &mut Model) {
    for (t, (call, &[least, _])) in calls.iter().zip(&lake.limits.stated).enumerate() {
        for (end, (hm3, [low, high])) in lake.ends(t).into_iter().enumerate() {
            claim_at_most(model, ("reserve_up_hm3", t, end), &call.drawn_hm3, hm3 - least, [low - least, high - least]);
        }
    }
    for (t, (call, room)) in calls.iter().zip(room_to_release_m3s).enumerate() {
        model.add(("reserve_up_m3s", t), room.clone().geq(&call.drawn_m3s));
    }
}

/// Where spill is limited, what downward reserve holds back must fit in, and not be owed to the river below.
pub(super) fn back_with_room(lake: &Lake<'_>, calls: &[Call], spare_release_m3s: &[Expr], model: &mut Model) {
    for (t, (call, &[_, most])) in calls.iter().zip(&lake.limits.stated).enumerate() {
        for (end, (hm3, [low, high])) in lake.ends(t).into_iter().enumerate() {
            claim_at_most(
                model,
                ("reserve_down_hm3", t, end),
                &call.withheld_hm3,
                most - hm3,
                [most - high, most - low],
            );
        }
    }
    for (t, (call, spare)) in calls.iter().zip(spare_release_m3s).enumerate() {
        model.add(("reserve_down_m3s", t), spare.clone().geq(&call.withheld_m3s));
    }
}
