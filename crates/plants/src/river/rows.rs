//! The rows of a river's water: contents, spills and balances.

use std::iter::Sum;

use offerstack_milp::{Expr, Model, Var};
use offerstack_series::Horizon;

use super::machines::{self, Machine};
use super::reserve::{self, Call};
use super::{HM3_PER_M3S_HOUR, Reservoir, River, Route, Spillway};
use crate::{Delivery, Formulation, Operation};

/// A route and its flow in each period.
type Flow<'a> = (&'a Route, &'a [Var]);

/// A river's variables, in the order of its parts.
struct Parts {
    contents: Vec<Vec<Var>>,
    spills: Vec<Vec<Var>>,
    turbines: Vec<Machine>,
    pumps: Vec<Machine>,
}

pub(super) fn formulate(river: &River, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
    let parts = Parts::new(river, delivery, model);
    let mut whole = parts.formulation(river, delivery);

    let spills = river.spillways.iter().zip(&parts.spills).map(|(spillway, spill)| (&spillway.route, &spill[..]));
    let turbines = river.turbines.iter().zip(&parts.turbines).map(|(turbine, ran)| (&turbine.route, &ran.flow[..]));
    let pumps = river.pumps.iter().zip(&parts.pumps).map(|(pump, ran)| (&pump.route, &ran.flow[..]));
    let downhill: Vec<Flow<'_>> = spills.chain(turbines).collect();
    let flows: Vec<Flow<'_>> = downhill.iter().copied().chain(pumps).collect();
    for (r, (reservoir, content)) in river.reservoirs.iter().zip(&parts.contents).enumerate() {
        let spare_release = model.within(&reservoir.name, |model| {
            water_balance((r, reservoir), content, &flows, delivery, model);
            min_release((r, reservoir), &downhill, delivery, model)
        });
        whole.operation = parts.hold_reserve(river, r, &spare_release, delivery, whole.operation, model);
        whole.cost -= reservoir.water_value * water_gained((r, reservoir), content, &flows, delivery.horizon);
    }
    whole
}

impl Parts {
    fn new(river: &River, delivery: Delivery<'_>, model: &mut Model) -> Self {
        let periods = delivery.horizon.periods();
        let mut parts = Self { contents: vec![], spills: vec![], turbines: vec![], pumps: vec![] };
        for reservoir in &river.reservoirs {
            parts.contents.push(model.within(&reservoir.name, |model| content(reservoir, periods, model)));
        }
        for spillway in &river.spillways {
            parts.spills.push(model.within(&spillway.name, |model| spill(spillway, delivery, model)));
        }
        for turbine in &river.turbines {
            let content = &parts.contents[turbine.route.from];
            let build = |model: &mut Model| machines::turbine(river, turbine, content, delivery, model);
            parts.turbines.push(model.within(&turbine.name, build));
        }
        for pump in &river.pumps {
            let reversed = river.turbines.iter().position(|turbine| pump.reverses.as_ref() == Some(&turbine.name));
            let generating = reversed.map(|k| &parts.turbines[k]);
            parts.pumps.push(model.within(&pump.name, |model| machines::pump(pump, generating, periods, model)));
        }
        parts
    }

    /// The power, the start-up costs and the details of all parts.
    fn formulation(&self, river: &River, delivery: Delivery<'_>) -> Formulation {
        let mut operation = Operation::new(vec![0.0; delivery.horizon.periods()], delivery.reserves.len());
        for (reservoir, content) in river.reservoirs.iter().zip(&self.contents) {
            operation = operation.with(&reservoir.name, "content_hm3", content);
        }
        for (spillway, spill) in river.spillways.iter().zip(&self.spills) {
            operation = operation.with(&spillway.name, "spill_m3s", spill);
        }
        let mut whole = Formulation { operation, cost: Expr::default() };
        for (turbine, machine) in river.turbines.iter().zip(&self.turbines) {
            whole = machine.add_to(whole, &turbine.name);
            whole.operation = machine.add_choices(whole.operation, turbine);
        }
        river.pumps.iter().zip(&self.pumps).fold(whole, |whole, (pump, machine)| machine.add_to(whole, &pump.name))
    }

    /// Adds the reserve of the turbines that draw from reservoir `r`.
    fn hold_reserve(
        &self,
        river: &River,
        r: usize,
        spare_release_m3s: &[Expr],
        delivery: Delivery<'_>,
        mut operation: Operation<Expr>,
        model: &mut Model,
    ) -> Operation<Expr> {
        let (reservoir, content) = (&river.reservoirs[r], &self.contents[r]);
        let mut calls = Vec::new();
        let turbines = river.turbines.iter().zip(&self.turbines);
        for (turbine, machine) in turbines.filter(|(turbine, _)| turbine.route.from == r && turbine.holds_reserve()) {
            let pump = river.pumps.iter().position(|pump| pump.reverses.as_ref() == Some(&turbine.name));
            let states: Vec<_> =
                (0..content.len()).map(|t| machine.state(turbine, pump.map(|k| &self.pumps[k]), t)).collect();
            calls.resize(content.len(), Call::default());
            operation = model
                .within(&turbine.name, |model| reserve::hold(turbine, &states, &mut calls, delivery, operation, model));
        }
        model.within(&reservoir.name, |model| {
            reserve::back_with_water(reservoir, content, &calls, model);
            if river.spillways.iter().all(|spillway| spillway.route.from != r || spillway.max_m3s.is_finite()) {
                reserve::back_with_room(reservoir, content, &calls, spare_release_m3s, model);
            }
        });
        operation
    }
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

/// Returns what is released beyond the minimum, if there is one.
fn min_release(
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

/// The hm3 that earn the water value.
fn water_gained((r, reservoir): (usize, &Reservoir), content: &[Var], flows: &[Flow<'_>], horizon: &Horizon) -> Expr {
    let mut gained = content[content.len() - 1] - reservoir.initial_hm3;
    if reservoir.value_in_transit {
        let sent: Expr = flows.iter().filter(|(route, _)| route.to == Some(r)).flat_map(|(_, flow)| *flow).sum();
        let arrived: Expr = (0..content.len()).map(|t| arriving(r, flows, horizon, t)).sum();
        gained += HM3_PER_M3S_HOUR * horizon.period_hours() * (sent - arrived);
    }
    gained
}
