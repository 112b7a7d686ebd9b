//! The rows of a river's water: contents, spills and balances.

use offerstack_milp::{Expr, Model, Var};
use offerstack_series::Horizon;

use crate::Delivery;
use crate::physics::HM3_PER_M3S_HOUR;
use crate::river::data::{Reservoir, Route, Spillway};
use crate::river::transit::{arrival, under_way};
use crate::rows::{Span, before};

/// A route and its flow in each period.
pub(super) type Flow<'a> = (&'a Route, &'a [Var]);

pub(super) fn content(reservoir: &Reservoir, allowed: &[Span], model: &mut Model) -> Vec<Var> {
    let content: Vec<Var> = allowed
        .iter()
        .enumerate()
        .map(|(t, &[least, most])| model.continuous(("content_hm3", t), least, most))
        .collect();
    let last = allowed.len() - 1;
    if let Some(target) = reservoir.final_hm3 {
        model.add(("final_hm3", last), content[last].equals(target));
    }
    if let Some(least) = reservoir.final_min_hm3.filter(|_| reservoir.final_shortfall_cost.is_none()) {
        model.add(("final_min_hm3", last), content[last].geq(least));
    }
    content
}

pub(super) fn spill(spillway: &Spillway, delivery: Delivery<'_>, model: &mut Model) -> Vec<Var> {
    let periods = delivery.horizon.periods() as f64;
    let spill = |(t, &least): (usize, &f64)| {
        let spill = model.continuous(("spill_m3s", t), 0.0, spillway.max_m3s);
        if least != 0.0 {
            model.add(("min_spill_m3s", t), spill.geq(least));
        }
        // Water that must go is spilled as late as it can be.
        model.avoid((2.0 - t as f64 / periods) * (spill - least));
        spill
    };
    delivery.scenario.values(&spillway.min_m3s).iter().enumerate().map(spill).collect()
}

fn leaving(r: usize, flows: &[Flow<'_>], t: usize) -> Expr {
    flows.iter().filter(|(route, _)| route.from == r).map(|(_, flow)| flow[t]).sum()
}

fn arriving(r: usize, flows: &[Flow<'_>], horizon: &Horizon, t: usize) -> Expr {
    let inbound = flows.iter().filter(|(route, _)| route.to == Some(r));
    inbound.map(|(route, flow)| arrival(route, horizon, t, |share, sent| share * flow[sent])).sum()
}

pub(super) fn water_balance(
    (r, reservoir): (usize, &Reservoir),
    content: &[Var],
    flows: &[Flow<'_>],
    delivery: Delivery<'_>,
    model: &mut Model,
) {
    let hm3_per_m3s = HM3_PER_M3S_HOUR * delivery.horizon.period_hours();
    for (t, &inflow) in delivery.scenario.values(&reservoir.inflow_m3s).iter().enumerate() {
        let previous = before(content, t, reservoir.initial_hm3);
        let net_m3s = inflow + arriving(r, flows, delivery.horizon, t) - leaving(r, flows, t);
        model.add(("water_balance", t), content[t].equals(previous + hm3_per_m3s * net_m3s));
    }
}

/// Returns what is released beyond the minimum, if there is one.
pub(super) fn min_release(
    (r, reservoir): (usize, &Reservoir),
    downhill: &[Flow<'_>],
    delivery: Delivery<'_>,
    model: &mut Model,
) -> Vec<Expr> {
    let Some(series) = &reservoir.min_release_m3s else { return Vec::new() };
    let spare = |(t, &least): (usize, &f64)| {
        model.add(("min_release_m3s", t), leaving(r, downhill, t).geq(least));
        leaving(r, downhill, t) - least
    };
    delivery.scenario.values(series).iter().enumerate().map(spare).collect()
}

/// Returns how much more could be released, if there is a maximum.
pub(super) fn max_release(
    (r, reservoir): (usize, &Reservoir),
    downhill: &[Flow<'_>],
    delivery: Delivery<'_>,
    model: &mut Model,
) -> Vec<Expr> {
    let Some(series) = &reservoir.max_release_m3s else { return Vec::new() };
    let room = |(t, &most): (usize, &f64)| {
        model.add(("max_release_m3s", t), leaving(r, downhill, t).leq(most));
        most - leaving(r, downhill, t)
    };
    delivery.scenario.values(series).iter().enumerate().map(room).collect()
}

/// The worth of the final content less that of the initial one, and less the cost of missing a soft target.
pub(super) fn end_value(
    (r, reservoir): (usize, &Reservoir),
    content: &[Var],
    flows: &[Flow<'_>],
    horizon: &Horizon,
    model: &mut Model,
) -> Expr {
    let (last, layers) = (content.len() - 1, &reservoir.water_value);
    let (mut initial, mut gained) = (reservoir.initial_hm3, content[last] - reservoir.initial_hm3);
    if reservoir.value_in_transit {
        let (inbound, hm3_per_m3s) =
            (|| flows.iter().filter(|(route, _)| route.to == Some(r)), HM3_PER_M3S_HOUR * horizon.period_hours());
        let sent: Expr = inbound().flat_map(|(_, flow)| *flow).sum();
        let arrived: Expr = (0..content.len()).map(|t| arriving(r, flows, horizon, t)).sum();
        gained += hm3_per_m3s * (sent - arrived);
        initial += hm3_per_m3s * inbound().map(|(route, _)| under_way(route, horizon)).sum::<f64>();
    }
    // All water has the top layer's value, and that below a layer's top the step up to that layer's value too.
    let mut value = layers[layers.len() - 1].value * &gained;
    for (k, [layer, above]) in layers.array_windows().enumerate() {
        let below_top = model.continuous(("layer_hm3", last, k), 0.0, layer.up_to_hm3);
        model.add(("water_value", last, k), below_top.leq(initial + &gained));
        value += (layer.value - above.value) * (below_top - initial.min(layer.up_to_hm3));
    }
    if let (Some(least), Some(cost)) = (reservoir.final_min_hm3, reservoir.final_shortfall_cost) {
        let shortfall = model.continuous(("final_shortfall_hm3", last), 0.0, least);
        model.add(("final_min_hm3", last), (content[last] + shortfall).geq(least));
        value -= cost * shortfall;
    }
    value
}
