//! A river's place in a merit order: each machine at the value of the water that it moves.

use super::data::{Reservoir, River, Route, Starts, Turbine};
use super::transit::delay_periods;
use crate::Delivery;
use crate::curve::{Curve, greatest};
use crate::physics::HM3_PER_M3S_HOUR;

pub(super) fn marginal_costs(
    river: &River,
    delivery: Delivery<'_>,
    period: usize,
    typical_price: f64,
) -> Vec<(f64, f64)> {
    let loss = |route: &Route| value_lost(river, route, delivery, period).map(|value| value * HM3_PER_M3S_HOUR);
    let pumps = river.pumps.iter().map(|pump| {
        (
            loss(&pump.route).map_or(typical_price, |lost| -lost / pump.mw_per_m3s),
            delivery.scenario.values(&pump.max_m3s)[period] * pump.mw_per_m3s,
        )
    });
    let turbines = river.turbines.iter().flat_map(|turbine| {
        let lost = loss(&turbine.route);
        let mut left = turbine.available_mw.as_ref().map_or(f64::INFINITY, |mw| delivery.scenario.values(mw)[period]);
        segments(river, turbine).into_iter().map(move |(m3s, mw)| {
            let available = mw.min(left);
            left -= available;
            (lost.map_or(typical_price, |lost| lost * m3s / mw), available)
        })
    });
    pumps.chain(turbines).collect()
}

/// What a hm³ loses on a route; `None` where a target or nothing at all says what the water is worth.
fn value_lost(river: &River, route: &Route, delivery: Delivery<'_>, period: usize) -> Option<f64> {
    let arrives = period as f64 + delay_periods(route, delivery.horizon) < delivery.horizon.periods() as f64;
    let (from, to) = (&river.reservoirs[route.from], route.to.map(|to| &river.reservoirs[to]));
    let gained = to.filter(|to| arrives || to.value_in_transit).map_or(0.0, value_of);
    let is_valued = |lake: &Reservoir| value_of(lake) != 0.0 && lake.final_hm3.is_none();
    (is_valued(from) || (to.is_some_and(is_valued) && !has_target(from))).then_some(value_of(from) - gained)
}

/// That of the layer which the lake starts in.
fn value_of(lake: &Reservoir) -> f64 {
    let layers = &lake.water_value;
    layers.iter().find(|layer| lake.initial_hm3 <= layer.up_to_hm3).or(layers.last()).map_or(0.0, |layer| layer.value)
}

fn has_target(lake: &Reservoir) -> bool {
    lake.final_hm3.or(lake.final_min_hm3).is_some()
}

/// The `(m3s, mw)` of each segment of the concave envelope, from standstill, of the curve at the initial content.
fn segments(river: &River, turbine: &Turbine) -> Vec<(f64, f64)> {
    let content = river.reservoirs[turbine.route.from].initial_hm3;
    let curve = turbine.curves.iter().rfind(|curve| curve.from <= content).unwrap_or(&turbine.curves[0]);
    let (mut segments, mut reached) = (Vec::new(), [0.0, 0.0]);
    loop {
        let onward = curve.points.iter().map(|point| (point[0] - reached[0], point[1] - reached[1]));
        let steepest =
            onward.filter(|&(m3s, mw)| m3s > 1e-9 && mw > 1e-9).max_by(|a, b| (a.1 / a.0).total_cmp(&(b.1 / b.0)));
        let Some((m3s, mw)) = steepest else { return segments };
        segments.push((m3s, mw));
        reached = [reached[0] + m3s, reached[1] + mw];
    }
}

/// False if no machine has a ramp or a start cost, and no lake can reach a limit or has a target.
pub(super) fn ties_periods(river: &River, delivery: Delivery<'_>) -> bool {
    let to_hm3 = delivery.horizon.periods() as f64 * delivery.horizon.period_hours() * HM3_PER_M3S_HOUR;
    let turbines = river.turbines.iter().map(|turbine| (&turbine.route, greatest(&turbine.curves, Curve::max_m3s)));
    let flows: Vec<(&Route, f64)> =
        turbines.chain(river.pumps.iter().map(|pump| (&pump.route, pump.size_m3s))).collect();
    let is_tight = |(index, lake): (usize, &Reservoir)| {
        let most = |on_route: &dyn Fn(&Route) -> bool| {
            flows.iter().filter(|flow| on_route(flow.0)).map(|flow| flow.1).sum::<f64>()
        };
        let inflow = delivery.scenario.values(&lake.inflow_m3s).iter().copied().fold(0.0, f64::max);
        let lowest = lake.initial_hm3 - to_hm3 * most(&|route| route.from == index);
        let highest = lake.initial_hm3 + to_hm3 * (inflow + most(&|route| route.to == Some(index)));
        has_target(lake)
            || lake.min_release_m3s.is_some()
            || lake.max_release_m3s.is_some()
            || delivery.scenario.values(&lake.min_hm3).iter().any(|&least| lowest < least)
            || lake.water_value.iter().any(|layer| (lowest..highest).contains(&layer.up_to_hm3))
            || delivery.scenario.values(&lake.max_hm3).iter().any(|&most| highest > most)
    };
    let costs = |starts: Starts| starts.cost > 0.0;
    river.turbines.iter().any(|turbine| turbine.has_ramps() || costs(turbine.starts))
        || river.pumps.iter().any(|pump| costs(pump.starts))
        || river.reservoirs.iter().enumerate().any(is_tight)
}
