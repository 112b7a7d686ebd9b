//! Checks a store's schedule by replaying its net power.

use super::Storage;
use crate::{Audit, Delivery, Schedule};

pub(super) fn check(plant: &Storage, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
    let reported = audit.detail(schedule, &plant.name, "stored_mwh");
    let mut level = plant.initial_mwh;
    for (t, &power) in schedule.power.iter().enumerate() {
        audit.at_most("discharge_mw", t, power, plant.discharge_mw);
        audit.at_most("charge_mw", t, -power, plant.charge_mw);
        let at_grid_mwh = power * delivery.horizon.period_hours();
        if power > 0.0 {
            level -= at_grid_mwh / plant.discharge_efficiency;
            audit.charge(t, at_grid_mwh * plant.discharge_cost);
        } else {
            level -= at_grid_mwh * plant.charge_efficiency;
        }
        audit.equal("energy_balance", t, reported[t], level);
        audit.at_least("stored_mwh", t, level, 0.0);
        audit.at_most("capacity_mwh", t, level, plant.capacity_mwh);
    }
    audit.at_least("final_min_mwh", reported.len() - 1, level, plant.final_min_mwh);
    audit.no_reserve(schedule);
}
