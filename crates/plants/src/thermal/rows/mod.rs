//! The rows of a thermal unit, or of several identical ones that are counted.

mod commitment;
mod cost;
mod dispatch;
mod reserve;
mod startup;

use offerstack_milp::{Expr, Model, Var};

use super::{Initial, Thermal};
use crate::{Delivery, Detail, Formulation, Operation};
use commitment::Status;
use reserve::Held;

/// What every family of rows works from.
struct Unit<'a> {
    data: &'a Thermal,
    /// One for each unit that is counted.
    initials: &'a [Initial],
    delivery: Delivery<'a>,
    /// The most that a unit can give in each period; 0 where it cannot run.
    capacity: Vec<f64>,
    status: Status,
    /// Output while dispatchable, and 0 in every other phase.
    dispatch: Vec<Var>,
}

pub(super) fn formulate(
    data: &Thermal,
    initials: &[Initial],
    delivery: Delivery<'_>,
    model: &mut Model,
) -> Formulation {
    let unit = Unit::new(data, initials, delivery, model);
    let mut operation = Operation::new(unit.over_periods(unit.output(), data.initial.mw), delivery.reserves.len());
    let details = &mut operation.details;
    details.push(detail(&data.name, "on", &unit.status.on));
    if initials.len() > 1 {
        details.push(detail(&data.name, "starts", &unit.status.start));
        details.push(detail(&data.name, "stops", &unit.status.stop));
    }
    unit.commitment(model);
    let held = unit.reserves(model, details);
    unit.limits(model, &held);
    unit.ramps(model, &held);
    unit.zones(model, details);
    unit.daily_energy(model, &operation.power);
    let cost = unit.running_cost(model, &operation.power, details) + unit.switching_cost(model);
    if data.linear_output {
        details.push(detail(&data.name, "end_mw", unit.output()));
    }
    for (k, levels) in held.by_product.into_iter().enumerate() {
        if data.linear_output {
            details.push(detail(&data.part("reserve", delivery.reserves[k].market()), "end_mw", &levels));
        }
        operation.reserve[k] = unit.over_periods(levels, data.initial_reserve_mw[k]);
    }
    Formulation { operation, cost }
}

fn detail(unit: &str, quantity: &'static str, values: impl IntoIterator<Item = impl Into<Expr>>) -> Detail<Expr> {
    Detail { unit: unit.into(), quantity, values: values.into_iter().map(Into::into).collect() }
}

impl<'a> Unit<'a> {
    fn new(data: &'a Thermal, initials: &'a [Initial], delivery: Delivery<'a>, model: &mut Model) -> Self {
        let periods = delivery.horizon.periods();
        let usable = |&mw: &f64| if mw < data.min_mw { 0.0 } else { mw.clamp(0.0, data.max_mw) };
        let capacity = match &data.available_mw {
            Some(series) => delivery.scenario.values(series).iter().map(usable).collect(),
            None => vec![data.max_mw; periods],
        };
        let most = initials.len() as f64 * data.max_mw;
        let dispatch = (0..periods).map(|t| model.continuous(("output_mw", t), 0.0, most)).collect();
        let status = Status::new(data, initials.len(), delivery.horizon, model);
        Self { data, initials, delivery, capacity, status, dispatch }
    }

    fn periods(&self) -> std::ops::Range<usize> {
        0..self.dispatch.len()
    }

    fn hours(&self) -> f64 {
        self.delivery.horizon.period_hours()
    }

    fn binaries(&self, model: &mut Model, family: &'static str, part: usize) -> Vec<Var> {
        self.periods().map(|t| model.binary((family, t, part))).collect()
    }

    /// Output in every phase.
    fn output(&self) -> Vec<Expr> {
        self.periods().map(|t| self.dispatch[t] + self.status.along_paths(t, |mw| mw)).collect()
    }

    /// Each period's mean of a level that is constant within it, or with linear output is reached at its end.
    fn over_periods(&self, levels: Vec<Expr>, initial: f64) -> Vec<Expr> {
        if !self.data.linear_output {
            return levels;
        }
        self.periods().map(|t| 0.5 * (before(&levels, t, initial) + &levels[t])).collect()
    }
}

/// The value in the period before `t`.
fn before<T: Clone + Into<Expr>>(values: &[T], t: usize, initial: f64) -> Expr {
    if t == 0 { initial.into() } else { values[t - 1].clone().into() }
}
