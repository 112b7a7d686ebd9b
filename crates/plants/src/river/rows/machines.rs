//! The rows of a river's turbines and pumps.

use offerstack_milp::{Expr, Model, Var};

use super::reach::reachable_contents;
use super::reserve::State;
use crate::curve::rows::{bands, follow, pick_band};
use crate::curve::{Curve, greatest};
use crate::river::bypass::bypass;
use crate::river::data::{Pump, River, Starts, Turbine};
use crate::river::limits::Contents;
use crate::rows::{Span, before, binaries};
use crate::{Delivery, Formulation, Operation};

/// On a tie, water is rather kept than run through a machine, and rather run through one than spilled, which counts 1.
const WORSE_THAN_KEEPING: f64 = 0.25;

/// A turbine's or a pump's variables, by period.
#[derive(Default)]
pub(super) struct Machine {
    pub(super) flow: Vec<Var>,
    /// `None` for a machine that needs no binary to be off.
    on: Option<Vec<Var>>,
    mw: Vec<Expr>,
    /// For each period, a binary for each curve; none where there is no choice.
    in_use: Vec<Vec<Var>>,
    past_bend: Vec<Vec<Var>>,
    cost: Expr,
}

impl Machine {
    /// Adds the machine's power, cost and details to those of its river.
    pub(super) fn add_to(&self, river: &mut Formulation, name: &str) {
        river.cost += &self.cost;
        river.operation.power.iter_mut().zip(&self.mw).for_each(|(total, mw)| *total += mw);
        river.operation.add(name, "flow_m3s", &self.flow);
        river.operation.add(name, "mw", &self.mw);
        if let Some(on) = &self.on {
            river.operation.add(name, "on", on);
        }
    }

    /// Adds a turbine's choices of curve and segment as details, so that a schedule makes a whole start for a solve.
    pub(super) fn add_choices(&self, river: &mut Operation<Expr>, turbine: &Turbine) {
        for (kind, quantity, choices) in [("curve", "in_use", &self.in_use), ("bend", "passed", &self.past_bend)] {
            for k in 0..choices.first().map_or(0, Vec::len) {
                river.add(&turbine.part(kind, k), quantity, choices.iter().map(|period| period[k]));
            }
        }
    }

    /// A turbine's state in period `t`, given the pump that is the same machine.
    pub(super) fn state(&self, turbine: &Turbine, pump: Option<&Machine>, t: usize) -> State {
        let on_curve = |mw: fn(&Curve) -> f64| -> Expr {
            turbine.curves.iter().zip(self.curve_switches(t)).map(|(curve, switch)| mw(curve) * switch).sum()
        };
        State {
            on: self.is_on(t),
            idle: 1.0 - self.is_on(t) - pump.map_or(Expr::default(), |pump| pump.is_on(t)),
            mw: self.mw[t].clone(),
            headroom_mw: on_curve(Curve::max_mw) - &self.mw[t],
            footroom_mw: &self.mw[t] - on_curve(Curve::min_mw),
        }
    }

    fn is_on(&self, t: usize) -> Expr {
        self.on.as_ref().map_or(1.0.into(), |on| on[t].into())
    }

    fn curve_switches(&self, t: usize) -> Vec<Expr> {
        self.in_use.get(t).map_or_else(|| vec![self.is_on(t)], |picked| picked.iter().map(Expr::from).collect())
    }
}

pub(super) fn turbine(
    river: &River,
    turbine: &Turbine,
    content: &[Var],
    limits: &Contents,
    delivery: Delivery<'_>,
    model: &mut Model,
) -> Machine {
    let curves = &turbine.curves;
    let head_matters = curves.len() > 1 || curves[0].from > limits.lowest();
    let reversible = river.pumps.iter().any(|pump| pump.reverses.as_ref() == Some(&turbine.name));
    let mut offered = delivery.reserves.iter().zip(&turbine.reserve_mw);
    let stands_by = offered.any(|(product, &limit)| limit > 0.0 && product.is_held_offline());
    let switched = head_matters || reversible || stands_by || curves[0].min_m3s() > 0.0 || turbine.starts.cost > 0.0;

    let mut machine = Machine { on: switched.then(|| binaries(model, "on", content.len())), ..Machine::default() };
    if head_matters {
        let bands: Vec<Span> = bands(curves).collect();
        for (t, reach) in
            reachable_contents(river, turbine.route.from, &limits.allowed, delivery).into_iter().enumerate()
        {
            let picked = pick_band(model, t, &content[t].into(), reach, &bands);
            model.add(("one_curve", t), machine.is_on(t).equals(picked.iter().sum::<Expr>()));
            machine.in_use.push(picked);
        }
    }
    let exact = bypass(river, turbine).is_none();
    for t in 0..content.len() {
        let running = follow(model, t, curves.iter().zip(machine.curve_switches(t)), exact);
        let flow = model.continuous(("flow_m3s", t), 0.0, greatest(curves, Curve::max_m3s));
        model.add(("curve", t), flow.equals(running.m3s.iter().sum::<Expr>()));
        machine.flow.push(flow);
        machine.mw.push(running.mw);
        machine.past_bend.push(running.past_bend);
    }
    derate(turbine, &machine, delivery, model);
    ramps(turbine, &machine, delivery, model);
    model.avoid(WORSE_THAN_KEEPING * machine.flow.iter().sum::<Expr>());
    machine.cost = startup_costs(turbine.starts, machine.on.as_deref(), model);
    machine
}

/// Below its curve's first point, the row on power alone stops a turbine.
fn derate(turbine: &Turbine, machine: &Machine, delivery: Delivery<'_>, model: &mut Model) {
    let Some(series) = &turbine.available_mw else { return };
    for (t, &mw) in delivery.scenario.values(series).iter().enumerate() {
        if mw <= 0.0 {
            let running = machine.on.as_ref().map_or(machine.flow[t], |on| on[t]);
            model.add(("available_mw", t), running.leq(0.0));
        } else {
            model.add(("available_mw", t), machine.mw[t].clone().leq(mw * machine.is_on(t)));
        }
    }
}

/// A start or a stop may jump over the minimum discharge, or a slow plant could do neither.
fn ramps(turbine: &Turbine, machine: &Machine, delivery: Delivery<'_>, model: &mut Model) {
    let hours = delivery.horizon.period_hours();
    let steps_down = turbine.ramp_down_m3s_per_h.map(|_| turbine.ramp_down_m3s(delivery));
    let min_m3s = greatest(&turbine.curves, Curve::min_m3s);
    let mut flow_before = Expr::from(turbine.initial_m3s);
    let mut on_before = Expr::from(f64::from(turbine.starts.initially_on || machine.on.is_none()));
    for (t, &flow) in machine.flow.iter().enumerate() {
        let on = machine.is_on(t);
        if let Some(step) = turbine.ramp_up_m3s_per_h.map(|rate| rate * hours) {
            let allowed = step * &on + (min_m3s - step).max(0.0) * (1.0 - &on_before);
            model.add(("ramp_up_m3s_per_h", t), (flow - &flow_before).leq(allowed));
        }
        if let Some(step) = steps_down.as_ref().map(|steps| steps[t]) {
            let allowed = step * &on_before + (min_m3s - step).max(0.0) * (1.0 - &on);
            model.add(("ramp_down_m3s_per_h", t), (&flow_before - flow).leq(allowed));
        }
        (flow_before, on_before) = (flow.into(), on);
    }
}

/// `generating` is the turbine that is the same machine.
pub(super) fn pump(pump: &Pump, generating: Option<&Machine>, delivery: Delivery<'_>, model: &mut Model) -> Machine {
    let (periods, most) = (delivery.horizon.periods(), pump.most_m3s(delivery));
    let flow: Vec<Var> = (0..periods).map(|t| model.continuous(("flow_m3s", t), 0.0, most[t])).collect();
    model.avoid(WORSE_THAN_KEEPING * flow.iter().sum::<Expr>());
    let on =
        (pump.min_m3s > 0.0 || pump.starts.cost > 0.0 || generating.is_some()).then(|| binaries(model, "on", periods));
    for (t, &on) in on.iter().flatten().enumerate() {
        model.add(("min_m3s", t), flow[t].geq(pump.min_m3s * on));
        model.add(("max_m3s", t), flow[t].leq(most[t] * on));
        if most[t] == 0.0 {
            model.add(("max_m3s", t, 1), on.leq(0.0));
        }
        if let Some(generating) = generating {
            model.add(("reverses", t), (on + generating.is_on(t)).leq(1.0));
        }
    }
    let mw = flow.iter().map(|&flow| -pump.mw_per_m3s * flow).collect();
    let cost = startup_costs(pump.starts, on.as_deref(), model);
    Machine { flow, on, mw, cost, ..Machine::default() }
}

/// The rows from above keep the cost exact in a solution that is not optimal, or whose scenario has no weight.
fn startup_costs(starts: Starts, on: Option<&[Var]>, model: &mut Model) -> Expr {
    let Some(on) = on else { return Expr::default() };
    if starts.cost == 0.0 {
        // Without variables for its starts, a machine is held to the fewest periods on.
        model.avoid_switching(on.iter().sum::<Expr>());
        return Expr::default();
    }
    let cost = |t: usize| {
        let was_on = before(on, t, f64::from(starts.initially_on));
        let start = model.continuous(("start", t), 0.0, 1.0);
        model.add(("startup", t), start.geq(on[t] - &was_on));
        model.add(("start_is_on", t), start.leq(on[t]));
        model.add(("start_was_off", t), start.leq(1.0 - was_on));
        starts.cost * start
    };
    (0..on.len()).map(cost).sum()
}
