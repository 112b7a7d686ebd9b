//! The rows of a river's turbines and pumps.

use offerstack_milp::{Expr, Model, Var};

use super::{Pump, River, Starts, Turbine};
use crate::curve::rows::{Span, bands, follow, pick_band};
use crate::curve::{Curve, greatest};
use crate::{Delivery, Formulation};

/// The reservoir that a turbine draws from.
pub(super) struct Source<'a> {
    pub(super) content: &'a [Var],
    pub(super) reach: Vec<Span>,
}

/// A turbine's or a pump's variables, by period.
#[derive(Default)]
pub(super) struct Machine {
    pub(super) flow: Vec<Var>,
    /// `None` for a machine that needs no binary to be off.
    pub(super) on: Option<Vec<Var>>,
    mw: Vec<Expr>,
    /// For each period, a binary for each curve; none where there is no choice.
    in_use: Vec<Vec<Var>>,
    past_bend: Vec<Vec<Var>>,
    cost: Expr,
}

impl Machine {
    /// Adds the machine's power, cost and details to those of its river.
    pub(super) fn add_to(self, mut river: Formulation, name: &str) -> Formulation {
        river.cost += self.cost;
        river.operation.power.iter_mut().zip(&self.mw).for_each(|(total, mw)| *total += mw);
        river.operation = river.operation.with(name, "flow_m3s", self.flow).with(name, "mw", self.mw);
        if let Some(on) = self.on {
            river.operation = river.operation.with(name, "on", on);
        }
        for (part, quantity, binaries) in [("curve", "in_use", self.in_use), ("bend", "passed", self.past_bend)] {
            for k in 0..binaries.first().map_or(0, Vec::len) {
                let unit = format!("{name} {part} {}", k + 1);
                river.operation = river.operation.with(&unit, quantity, binaries.iter().map(|period| period[k]));
            }
        }
        river
    }
}

pub(super) fn turbine(
    river: &River,
    turbine: &Turbine,
    source: &Source<'_>,
    delivery: Delivery<'_>,
    model: &mut Model,
) -> Machine {
    let curves = &turbine.curves;
    let periods = delivery.horizon.periods();
    let head_matters = curves.len() > 1 || curves[0].from > river.reservoirs[turbine.route.from].min_hm3;
    let reversible = river.pumps.iter().any(|pump| pump.reverses.as_ref() == Some(&turbine.name));
    let switched = head_matters || reversible || curves[0].min_m3s() > 0.0 || turbine.starts.cost > 0.0;
    let bands: Vec<Span> = bands(curves).collect();

    let mut machine = Machine { on: switched.then(|| switches(periods, model)), ..Machine::default() };
    for t in 0..periods {
        let on = machine.on.as_ref().map_or(Expr::from(1.0), |on| on[t].into());
        let in_use: Vec<Expr> = if head_matters {
            let picked = pick_band(model, t, &source.content[t].into(), source.reach[t], &bands);
            model.add(("one_curve", t), on.equals(picked.iter().sum::<Expr>()));
            machine.in_use.push(picked.clone());
            picked.into_iter().map(Expr::from).collect()
        } else {
            vec![on]
        };
        let running = follow(model, t, curves.iter().zip(in_use), true);
        let flow = model.continuous(("flow_m3s", t), 0.0, greatest(curves, Curve::max_m3s));
        model.add(("curve", t), flow.equals(running.m3s.iter().sum::<Expr>()));
        machine.flow.push(flow);
        machine.mw.push(running.mw);
        machine.past_bend.push(running.past_bend);
    }
    ramps(turbine, &machine, delivery.horizon.period_hours(), model);
    machine.cost = startup_costs(turbine.starts, machine.on.as_deref(), model);
    machine
}

/// A start or a stop may jump over the minimum discharge, or a slow plant could do neither.
fn ramps(turbine: &Turbine, machine: &Machine, hours: f64, model: &mut Model) {
    let min_m3s = greatest(&turbine.curves, Curve::min_m3s);
    let mut flow_before = Expr::from(turbine.initial_m3s);
    let mut on_before = Expr::from(f64::from(turbine.starts.initially_on || machine.on.is_none()));
    for (t, &flow) in machine.flow.iter().enumerate() {
        let on = machine.on.as_ref().map_or(Expr::from(1.0), |on| on[t].into());
        if let Some(step) = turbine.ramp_up_m3s_per_h.map(|rate| rate * hours) {
            let allowed = step * &on + (min_m3s - step).max(0.0) * (1.0 - &on_before);
            model.add(("ramp_up_m3s_per_h", t), (flow - &flow_before).leq(allowed));
        }
        if let Some(step) = turbine.ramp_down_m3s_per_h.map(|rate| rate * hours) {
            let allowed = step * &on_before + (min_m3s - step).max(0.0) * (1.0 - &on);
            model.add(("ramp_down_m3s_per_h", t), (&flow_before - flow).leq(allowed));
        }
        (flow_before, on_before) = (flow.into(), on);
    }
}

/// `generating` is the `on` of the turbine that is the same machine.
pub(super) fn pump(pump: &Pump, generating: Option<&[Var]>, periods: usize, model: &mut Model) -> Machine {
    let flow: Vec<Var> = (0..periods).map(|t| model.continuous(("flow_m3s", t), 0.0, pump.max_m3s)).collect();
    let on = (pump.min_m3s > 0.0 || pump.starts.cost > 0.0).then(|| switches(periods, model));
    for t in 0..periods {
        if let Some(on) = &on {
            model.add(("min_m3s", t), flow[t].geq(pump.min_m3s * on[t]));
            model.add(("max_m3s", t), flow[t].leq(pump.max_m3s * on[t]));
        }
        if let Some(generating) = generating {
            let pumping = on.as_ref().map_or(flow[t].into(), |on| pump.max_m3s * on[t]);
            model.add(("reverses", t), pumping.leq(pump.max_m3s * (1.0 - generating[t])));
        }
    }
    let mw = flow.iter().map(|&flow| -pump.mw_per_m3s * flow).collect();
    let cost = startup_costs(pump.starts, on.as_deref(), model);
    Machine { flow, on, mw, cost, ..Machine::default() }
}

fn switches(periods: usize, model: &mut Model) -> Vec<Var> {
    (0..periods).map(|t| model.binary(("on", t))).collect()
}

/// The rows from above keep the cost exact in a solution that is not optimal, or whose scenario has no weight.
fn startup_costs(starts: Starts, on: Option<&[Var]>, model: &mut Model) -> Expr {
    let Some(on) = on.filter(|_| starts.cost > 0.0) else { return Expr::default() };
    let cost = |t: usize| {
        let before = if t == 0 { Expr::from(f64::from(starts.initially_on)) } else { on[t - 1].into() };
        let start = model.continuous(("start", t), 0.0, 1.0);
        model.add(("startup", t), start.geq(on[t] - &before));
        model.add(("start_is_on", t), start.leq(on[t]));
        model.add(("start_was_off", t), start.leq(1.0 - before));
        starts.cost * start
    };
    (0..on.len()).map(cost).sum()
}
