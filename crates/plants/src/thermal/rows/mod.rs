//! The rows of a thermal unit, or of several identical ones that are counted.

mod commitment;
mod cost;
mod dispatch;
mod reserve;
mod startup;
mod status;
mod unit;

use offerstack_milp::{Expr, Model, Solution};

use super::data::{Initial, Thermal};
use super::fuel;
use crate::{Delivery, Formulation, Operation, Schedule};
use unit::Unit;

/// The last detail of an operation with a fuel, which tells [`schedule`] the length of a period.
const PERIOD_H: &str = "period_h";

pub(super) fn formulate(
    data: &Thermal,
    initials: &[Initial],
    delivery: Delivery<'_>,
    model: &mut Model,
) -> Formulation {
    let unit = Unit::new(data, initials, delivery, model);
    let mut operation = Operation::new(unit.over_periods(unit.output(), data.initial.mw), delivery.reserves.len());
    operation.add(&data.name, "on", &unit.status.on);
    if initials.len() > 1 {
        operation.add(&data.name, "starts", &unit.status.start);
        operation.add(&data.name, "stops", &unit.status.stop);
    }
    unit.commitment(model);
    let held = unit.reserves(model, &mut operation);
    unit.limits(model, &held);
    unit.ramps(model, &held);
    unit.zones(model, &mut operation);
    unit.daily_energy(model, &operation.power);
    let cost = unit.running_cost(model, &mut operation) + unit.switching_cost(model);
    if data.linear_output {
        operation.add(&data.name, "end_mw", unit.output());
    }
    for (k, levels) in held.by_product.into_iter().enumerate() {
        if data.linear_output {
            operation.add(&data.part("reserve", delivery.reserves[k].market()), "end_mw", &levels);
        }
        operation.reserve[k] = unit.over_periods(levels, data.initial_reserve_mw[k]);
    }
    if data.fuel.is_some() {
        operation.add(&data.name, PERIOD_H, vec![unit.hours(); delivery.horizon.periods()]);
    }
    Formulation { operation, cost }
}

/// The schedule of a solution. Its fuel follows from its power, as blocks that cost the same may fill in any order.
pub(super) fn schedule(data: &Thermal, operation: &Operation<Expr>, solution: &Solution) -> Schedule {
    let mut schedule = operation.map(|expr| solution.value(expr));
    if let Some(hours) = schedule.details.pop_if(|detail| detail.quantity == PERIOD_H) {
        fuel::add_details(data, hours.values[0], &mut schedule);
    }
    schedule
}
