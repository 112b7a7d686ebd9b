//! Checks a store's schedule by replaying its net power.

use super::data::Storage;
use crate::{Audit, CostKind, Delivery, Reserve, Schedule};

/// One period of a replay.
struct Moment {
    t: usize,
    /// The limits on power.
    charge_mw: f64,
    discharge_mw: f64,
    /// The limits on content that the case states.
    min_mwh: f64,
    max_mwh: f64,
}

pub(super) fn check(plant: &Storage, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
    let hours = delivery.horizon.period_hours();
    let reported = audit.detail(schedule, &plant.name, "stored_mwh");
    let available = delivery.values_or(plant.available_mw.as_ref(), f64::INFINITY);
    let [min, max] = [&plant.min_mwh, &plant.max_mwh].map(|series| delivery.scenario.values(series));
    let left_over = (1.0 - plant.self_discharge_per_h).powf(hours);
    // Beside the schedule's content run those of a store that always discharges and of one that always charges.
    let [mut level, mut emptiest, mut fullest] = [plant.initial_mwh; 3];
    for (t, &power) in schedule.power.iter().enumerate() {
        let [charge_mw, discharge_mw] = [plant.charge_mw.min(available[t]), plant.discharge_mw.min(available[t])];
        let max_mwh = max[t].min(plant.capacity_mwh);
        let moment = Moment { t, charge_mw, discharge_mw, min_mwh: min[t].min(max_mwh), max_mwh };
        audit.at_most("discharge_mw", t, power, discharge_mw);
        audit.at_most("charge_mw", t, -power, charge_mw);
        let running_at = |mw: f64, content: f64| {
            left_over * content
                - hours * if mw > 0.0 { mw / plant.discharge_efficiency } else { mw * plant.charge_efficiency }
        };
        let start = running_at(0.0, level);
        level = running_at(power, level);
        let per_mwh = if power > 0.0 { plant.discharge_cost } else { plant.charge_cost };
        audit.charge_for(CostKind::Running, t, hours * power.abs() * per_mwh);
        audit.equal("energy_balance", t, reported[t], level);

        let [draws, feeds] = delivery.grid_mw.map_or([f64::INFINITY; 2], |grid| grid[t]);
        (emptiest, fullest) =
            (running_at(discharge_mw.min(feeds), emptiest), running_at(-charge_mw.min(draws), fullest));
        let (floor, ceiling) = (moment.min_mwh.min(fullest), max_mwh.max(emptiest));
        audit.at_least(if floor > 0.0 { "min_mwh" } else { "stored_mwh" }, t, level, floor);
        audit.at_most(if max_mwh < plant.capacity_mwh { "max_mwh" } else { "capacity_mwh" }, t, level, ceiling);
        (emptiest, fullest) = (emptiest.max(floor), fullest.min(ceiling));
        check_reserve(plant, delivery, schedule, &moment, [start, level], audit);
    }
    check_cycles(plant, delivery, schedule, audit);

    let last = reported.len() - 1;
    let target = plant.final_min_mwh.min(max[last]).min(plant.capacity_mwh);
    match plant.final_shortfall_cost {
        Some(cost) => audit.charge_for(CostKind::EndTarget, last, cost * (target - level).max(0.0)),
        None if available.iter().all(|&mw| mw >= plant.charge_mw) => {
            audit.at_least("final_min_mwh", last, level, target)
        }
        None => audit.at_least("final_min_mwh", last, level, target.min(fullest)),
    }
    audit.value_at_end(plant.final_value * (level - plant.initial_mwh));
}

fn check_cycles(plant: &Storage, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
    let Some(cycles) = plant.daily_max_cycles else { return };
    for (day, share) in delivery.days() {
        let delivered_mw: f64 = schedule.power[day.clone()].iter().filter(|&&mw| mw > 0.0).sum();
        let mwh = delivered_mw * delivery.horizon.period_hours();
        audit.at_most("daily_max_cycles", day.end - 1, mwh, cycles * plant.capacity_mwh * share);
    }
}

/// Calls all reserve of one direction, when the store is at its emptiest or fullest in the period.
fn check_reserve(
    plant: &Storage,
    delivery: Delivery<'_>,
    schedule: &Schedule,
    &Moment { t, charge_mw, discharge_mw, min_mwh, max_mwh }: &Moment,
    [start, end]: [f64; 2],
    audit: &mut Audit,
) {
    let held = || delivery.reserves.iter().zip(&schedule.reserve).map(|(product, held)| (product, held[t]));
    for ((_, mw), &limit) in held().zip(&plant.reserve_mw) {
        audit.at_least("reserve_mw", t, mw, 0.0);
        audit.at_most("reserve_mw", t, mw, limit);
    }
    let called = |way: fn(&Reserve) -> bool| {
        let products = held().filter(|(product, _)| way(product));
        products.fold((0.0, 0.0), |(mw, mwh), (product, held)| (mw + held, mwh + held * product.duration_h))
    };
    let ((up_mw, up_mwh), (down_mw, down_mwh)) = (called(Reserve::is_up), called(Reserve::is_down));
    if up_mw > 0.0 {
        audit.at_most("reserve_up_mw", t, schedule.power[t] + up_mw, discharge_mw);
        audit.at_most("reserve_up_mwh", t, up_mwh / plant.discharge_efficiency, (start.min(end) - min_mwh).max(0.0));
    }
    if down_mw > 0.0 {
        audit.at_most("reserve_down_mw", t, down_mw - schedule.power[t], charge_mw);
        audit.at_most("reserve_down_mwh", t, down_mwh * plant.charge_efficiency, (max_mwh - start.max(end)).max(0.0));
    }
}
