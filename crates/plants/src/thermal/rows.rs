//! The rows of a thermal unit.

use offerstack_milp::{Expr, Model, Var};

use super::{Commitment, Thermal};
use crate::reserve::Kind;
use crate::{Delivery, Formulation, Operation};

struct Unit<'a> {
    data: &'a Thermal,
    delivery: Delivery<'a>,
    on: Vec<Var>,
    start: Vec<Var>,
    stop: Vec<Var>,
    output: Vec<Var>,
}

pub(super) fn formulate(data: &Thermal, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
    let periods = delivery.horizon.periods();
    let mut each = |family, upper| (0..periods).map(|t| model.continuous((family, t), 0.0, upper)).collect();
    let (start, stop, output) = (each("start", 1.0), each("stop", 1.0), each("output_mw", data.max_mw));
    let on = (0..periods).map(|t| model.binary(("on", t))).collect();
    let unit = Unit { data, delivery, on, start, stop, output };
    let mut operation = Operation::new(&unit.output, delivery.reserves.len()).with(&data.name, "on", &unit.on);
    unit.commitment(model);
    let regulating = unit.reserves(model, &mut operation);
    unit.ramps(model, &regulating);
    if data.agc.holds_output {
        operation = operation.with(&data.name, "regulating", regulating);
    }
    let cost =
        unit.running_cost(model) + unit.startup_cost(model) + data.shutdown_cost * unit.stop.iter().sum::<Expr>();
    Formulation { operation, cost }
}

fn recent(values: &[Var], t: usize, periods: usize) -> Expr {
    values[(t + 1).saturating_sub(periods)..=t].iter().sum()
}

impl Unit<'_> {
    fn commitment(&self, model: &mut Model) {
        let Self { data, on, start, stop, .. } = self;
        let periods = |hours| self.delivery.horizon.periods_covering(hours);
        let was_on = f64::from(data.initial.on);
        let (rule, hours) = if data.initial.on { ("min_up_h", data.min_up_h) } else { ("min_down_h", data.min_down_h) };
        for t in 0..on.len() {
            let before = if t == 0 { Expr::from(was_on) } else { on[t - 1].into() };
            model.add(("start_stop", t), (on[t] - before).equals(start[t] - stop[t]));
            model.add(("min_up_h", t), recent(start, t, periods(data.min_up_h).max(1)).leq(on[t]));
            model.add(("min_down_h", t), recent(stop, t, periods(data.min_down_h).max(1)).leq(1.0 - on[t]));
            if t < periods(hours - data.initial.hours) {
                model.add((rule, t, 0), on[t].equals(was_on));
            }
            if data.commitment == Commitment::MustRun {
                model.add(("must_run", t), on[t].equals(1.0));
            }
        }
    }

    fn reserves(&self, model: &mut Model, operation: &mut Operation<Expr>) -> Vec<Expr> {
        let Self { data, on, start, output, .. } = self;
        let mut regulating = vec![Expr::default(); on.len()];
        for t in 0..on.len() {
            if data.agc.holds_output {
                regulating[t] = model.binary(("regulating", t)).into();
                model.add(("holds_output", t), regulating[t].clone().leq(on[t] - start[t]));
            }
            let (mut up, mut down) = (Expr::default(), Expr::default());
            for (k, (product, &limit)) in self.delivery.reserves.iter().zip(&data.reserve_mw).enumerate() {
                if limit > 0.0 && product.is_held_online() {
                    let held = model.continuous(("reserve_mw", t, k), 0.0, limit);
                    let steady = data.agc.holds_output && product.kind == Kind::Regulation;
                    let able = if steady { regulating[t].clone() } else { on[t].into() };
                    model.add(("reserve_mw", t, k), held.leq(limit * able));
                    up += f64::from(product.is_up()) * held;
                    down += f64::from(product.is_down()) * held;
                    operation.reserve[k][t] = held.into();
                }
            }
            model.add(("min_mw", t), (output[t] - down).geq(data.min_mw * on[t]));
            model.add(("max_mw", t), (output[t] + up).leq(data.max_mw * on[t]));
        }
        regulating
    }

    fn ramps(&self, model: &mut Model, regulating: &[Expr]) {
        let Self { data, on, start, stop, output, .. } = self;
        let hours = self.delivery.horizon.period_hours();
        let range = data.max_mw - data.min_mw;
        let (up, down) = ((hours * data.ramp_up_mw_per_h).min(range), (hours * data.ramp_down_mw_per_h).min(range));
        for t in 0..on.len() {
            let before = if t == 0 { Expr::from(data.initial.mw) } else { output[t - 1].into() };
            let moving = on[t] - start[t] - &regulating[t];
            let rise = up * &moving + data.startup_limit_mw * start[t] - data.min_mw * stop[t];
            let fall = down * &moving + data.shutdown_limit_mw * stop[t] - data.min_mw * start[t];
            model.add(("ramp_up_mw_per_h", t), (output[t] - &before).leq(rise));
            model.add(("ramp_down_mw_per_h", t), (before - output[t]).leq(fall));
        }
    }

    fn running_cost(&self, model: &mut Model) -> Expr {
        let Self { data, on, start, stop, output, .. } = self;
        let mut cost = Expr::default();
        let runs_twice = self.delivery.horizon.periods_covering(data.min_up_h) > 1;
        for t in 0..on.len() {
            let (mut from, mut total) = (0.0_f64, data.min_mw * on[t]);
            let mut filled: Vec<(Var, f64, f64)> = Vec::new();
            let mut gate = on[t];
            cost += data.no_load_cost * on[t];
            for (k, block) in data.marginal_cost.iter().enumerate() {
                cost += block.cost * (block.up_to_mw.min(data.min_mw) - from).max(0.0) * on[t];
                let width = block.up_to_mw - from.max(data.min_mw);
                from = block.up_to_mw;
                if width <= 0.0 {
                    continue;
                }
                if filled.last().is_some_and(|last| last.2 > block.cost) {
                    gate = model.binary(("block_reached", t, k));
                    for (mw, width, _) in filled.drain(..) {
                        model.add(("block_order", t, k), mw.geq(width * gate));
                    }
                }
                let mw = model.continuous(("block_mw", t, k), 0.0, width);
                let beyond = |limit: f64| (block.up_to_mw - limit).clamp(0.0, width);
                let mut room = width * on[t] - beyond(data.startup_limit_mw) * start[t];
                if runs_twice && t + 1 < on.len() {
                    room -= beyond(data.shutdown_limit_mw) * stop[t + 1];
                }
                model.add(("marginal_cost", t, k), mw.leq(room));
                if gate != on[t] {
                    model.add(("block_reached", t, k), mw.leq(width * gate));
                }
                filled.push((mw, width, block.cost));
                total += mw;
                cost += block.cost * mw;
            }
            model.add(("output_mw", t), output[t].equals(total));
        }
        self.delivery.horizon.period_hours() * cost
    }

    fn startup_cost(&self, model: &mut Model) -> Expr {
        let Self { data, start, stop, .. } = self;
        let horizon = self.delivery.horizon;
        if let [only] = data.startup_cost[..] {
            return only.cost * start.iter().sum::<Expr>();
        }
        let price = |hours: f64| {
            data.startup_cost.iter().rfind(|tier| tier.after_hours_off <= hours + 1e-9).map_or(0.0, |tier| tier.cost)
        };
        let mut cost = Expr::default();
        let mut restarts = vec![Expr::default(); start.len()];
        let mut first = Expr::default();
        for t in 0..start.len() {
            let mut all = Expr::default();
            for (since, restarts) in restarts.iter_mut().enumerate().take(t) {
                let pair = model.continuous(("restart", t, since), 0.0, 1.0);
                cost += price((t - since) as f64 * horizon.period_hours()) * pair;
                *restarts += pair;
                all += pair;
            }
            let cold = model.continuous(("first_start", t), 0.0, 1.0);
            cost += price(data.initial.hours + t as f64 * horizon.period_hours()) * cold;
            first += cold;
            model.add(("startup_cost", t), start[t].equals(all + cold));
        }
        model.add("first_start", first.leq(f64::from(!data.initial.on)));
        for (t, restarts) in restarts.into_iter().enumerate() {
            model.add(("restart", t), restarts.leq(stop[t]));
        }
        cost
    }
}
