//! A store's best schedule by dynamic programming.

use offerstack_milp::Error;
use offerstack_recursion::{Piecewise, Store};

use super::data::Storage;
use super::limits::Limits;
use crate::{Delivery, Payoff, Response, Schedule};

pub(super) fn self_schedule(
    plant: &Storage,
    delivery: Delivery<'_>,
    payoff: &Payoff,
) -> Option<Result<Response, Error>> {
    if plant.reserve_mw.iter().any(|&limit| limit > 0.0) {
        return None;
    }
    let store = in_periods(plant, delivery)?;
    let Some(mut plan) = store.schedule(&payoff.power) else { return Some(Err(Error::Infeasible)) };
    if let Some(cycles) = plant.daily_max_cycles {
        let mw_periods = cycles * plant.capacity_mwh / delivery.horizon.period_hours();
        let quotas: Vec<_> = delivery.days().into_iter().map(|(day, share)| (day, share * mw_periods)).collect();
        plan = store.within_quotas(&payoff.power, &quotas, plan)?;
    }
    let schedule = Schedule::new(plan.power.iter().copied(), delivery.reserves.len())
        .with(&plant.name, "stored_mwh", plan.stored_mwh)
        .with(&plant.name, "charging", plan.power.iter().map(|&mw| mw < 0.0));
    Some(Response::exact(schedule, plan.profit + payoff.without_reserve(None)))
}

/// The store without its reserve and its limit on cycles. `None` if a series is missing, which the rows then report.
fn in_periods(plant: &Storage, delivery: Delivery<'_>) -> Option<Store> {
    // Every field is named, so that a new one must be handled here or declined.
    let &Storage {
        name: _,
        charge_mw,
        discharge_mw,
        capacity_mwh,
        charge_efficiency,
        discharge_efficiency,
        initial_mwh,
        min_mwh: _,
        max_mwh: _,
        available_mw: _,
        daily_max_cycles: _,
        self_discharge_per_h: _,
        final_min_mwh: _,
        final_value,
        final_shortfall_cost,
        charge_cost,
        discharge_cost,
        reserve_mw: _,
    } = plant;
    let Limits { retention, stated_mwh, by_period, final_min_mwh } = Limits::new(plant, delivery);
    if stated_mwh.iter().zip(&by_period).any(|([_, most], period)| (most + period.charge_mw).is_nan()) {
        return None;
    }
    let hours = delivery.horizon.period_hours();
    let mut store = Store::new(charge_mw, discharge_mw, capacity_mwh);
    store.gain_per_mw = hours * charge_efficiency;
    store.loss_per_mw = hours / discharge_efficiency;
    store.charge_cost = hours * charge_cost;
    store.discharge_cost = hours * discharge_cost;
    (store.initial_mwh, store.retention, store.by_period) = (initial_mwh, retention, by_period);
    let target = match final_shortfall_cost {
        Some(cost) => Piecewise::kinked(final_min_mwh, cost, 0.0),
        None => Piecewise::zero_on(final_min_mwh, f64::INFINITY),
    };
    store.end_value = target.tilted(-final_value * initial_mwh, final_value);
    Some(store)
}
