//! The rows of a river's water: contents, spills and balances.

use std::iter::Sum;

use offerstack_milp::{Expr, Model, Var};
use offerstack_series::Horizon;

use super::machines::{self, Source};
use super::reach::reachable_contents;
use super::{HM3_PER_M3S_HOUR, Reservoir, River, Route, Spillway};
use crate::{Delivery, Formulation, Operation};

/// A route and its flow in each period.
type Flow<'a> = (&'a Route, Vec<Var>);

pub(super) fn formulate(river: &River, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
    let periods = delivery.horizon.periods();
    let operation = Operation::new(vec![0.0; periods], delivery.reserves.len());
    let mut whole = Formulation { operation, cost: Expr::default() };

    let mut contents: Vec<Vec<Var>> = Vec::new();
    for reservoir in &river.reservoirs {
        let content = model.within(&reservoir.name, |model| content(reservoir, periods, model));
        whole.operation = whole.operation.with(&reservoir.name, "content_hm3", &content);
        contents.push(content);
    }
    let mut flows: Vec<Flow<'_>> = Vec::new();
    for spillway in &river.spillways {
        let spill = model.within(&spillway.name, |model| spill(spillway, delivery, model));
        whole.operation = whole.operation.with(&spillway.name, "spill_m3s", &spill);
        flows.push((&spillway.route, spill));
    }
    let mut turbines_on = Vec::new();
    for turbine in &river.turbines {
        let from = turbine.route.from;
        let source = Source { content: &contents[from], reach: reachable_contents(river, from, delivery) };
        let machine = model.within(&turbine.name, |model| machines::turbine(river, turbine, &source, delivery, model));
        flows.push((&turbine.route, machine.flow.clone()));
        turbines_on.push(machine.on.clone());
        whole = machine.add_to(whole, &turbine.name);
    }
    let downhill = flows.len();
    for pump in &river.pumps {
        let reversed = river.turbines.iter().position(|turbine| Some(&turbine.name) == pump.reverses.as_ref());
        let generating = reversed.and_then(|k| turbines_on[k].as_deref());
        let machine = model.within(&pump.name, |model| machines::pump(pump, generating, periods, model));
        flows.push((&pump.route, machine.flow.clone()));
        whole = machine.add_to(whole, &pump.name);
    }
    for (r, reservoir) in river.reservoirs.iter().enumerate() {
        model.within(&reservoir.name, |model| {
            water_balance((r, reservoir), &contents[r], &flows, delivery, model);
            min_release((r, reservoir), &flows[..downhill], delivery, model);
        });
        whole.cost -= reservoir.water_value * water_gained((r, reservoir), &contents[r], &flows, delivery.horizon);
    }
    whole
}

fn content(reservoir: &Reservoir, periods: usize, model: &mut Model) -> Vec<Var> {
    let content: Vec<Var> =
        (0..periods).map(|t| model.continuous(("content_hm3", t), reservoir.min_hm3, reservoir.max_hm3)).collect();
    let last = periods - 1;
    if let Some(target) = reservoir.final_hm3 {
        model.add(("final_hm3", last), content[last].equals(target));
    }
    if let Some(least) = reservoir.final_min_hm3 {
        model.add(("final_min_hm3", last), content[last].geq(least));
    }
    content
}

fn spill(spillway: &Spillway, delivery: Delivery<'_>, model: &mut Model) -> Vec<Var> {
    let spill = |(t, &least): (usize, &f64)| {
        let spill = model.continuous(("spill_m3s", t), 0.0, spillway.max_m3s);
        if least != 0.0 {
            model.add(("min_spill_m3s", t), spill.geq(least));
        }
        spill
    };
    delivery.scenario.values(&spillway.min_m3s).iter().enumerate().map(spill).collect()
}

/// The mean flow at the end of a route in period `t`. `share_of(share, s)` is that share of the flow of period `s`.
pub(super) fn arrival<T: From<f64> + Sum>(
    route: &Route,
    horizon: &Horizon,
    t: usize,
    share_of: impl Fn(f64, usize) -> T,
) -> T {
    let delay = route.delay.periods(horizon);
    let lags = [(delay as usize, 1.0 - delay.fract()), (delay as usize + 1, delay.fract())];
    let part = |(lag, share): (usize, f64)| match t.checked_sub(lag) {
        Some(sent) => share_of(share, sent),
        None => T::from(share * route.flow_before(lag - t)),
    };
    lags.into_iter().filter(|&(_, share)| share > 0.0).map(part).sum()
}

fn leaving(r: usize, flows: &[Flow<'_>], t: usize) -> Expr {
    flows.iter().filter(|(route, _)| route.from == r).map(|(_, flow)| flow[t]).sum()
}

fn arriving(r: usize, flows: &[Flow<'_>], horizon: &Horizon, t: usize) -> Expr {
    let inbound = flows.iter().filter(|(route, _)| route.to == Some(r));
    inbound.map(|(route, flow)| arrival(route, horizon, t, |share, sent| share * flow[sent])).sum()
}

fn water_balance(
    (r, reservoir): (usize, &Reservoir),
    content: &[Var],
    flows: &[Flow<'_>],
    delivery: Delivery<'_>,
    model: &mut Model,
) {
    let hm3_per_m3s = HM3_PER_M3S_HOUR * delivery.horizon.period_hours();
    for (t, &inflow) in delivery.scenario.values(&reservoir.inflow_m3s).iter().enumerate() {
        let before = if t == 0 { Expr::from(reservoir.initial_hm3) } else { content[t - 1].into() };
        let net_m3s = inflow + arriving(r, flows, delivery.horizon, t) - leaving(r, flows, t);
        model.add(("water_balance", t), content[t].equals(before + hm3_per_m3s * net_m3s));
    }
}

fn min_release((r, reservoir): (usize, &Reservoir), downhill: &[Flow<'_>], delivery: Delivery<'_>, model: &mut Model) {
    let Some(series) = &reservoir.min_release_m3s else { return };
    for (t, &least) in delivery.scenario.values(series).iter().enumerate() {
        model.add(("min_release_m3s", t), leaving(r, downhill, t).geq(least));
    }
}

/// The hm3 that earn the water value.
fn water_gained((r, reservoir): (usize, &Reservoir), content: &[Var], flows: &[Flow<'_>], horizon: &Horizon) -> Expr {
    let mut gained = content[content.len() - 1] - reservoir.initial_hm3;
    if reservoir.value_in_transit {
        let sent: Expr = flows.iter().filter(|(route, _)| route.to == Some(r)).flat_map(|(_, flow)| flow).sum();
        let arrived: Expr = (0..content.len()).map(|t| arriving(r, flows, horizon, t)).sum();
        gained += HM3_PER_M3S_HOUR * horizon.period_hours() * (sent - arrived);
    }
    gained
}
