//! Checks a renewable plant's schedule.

use super::data::Renewable;
use crate::{Audit, CostKind, Delivery, Schedule};

pub(super) fn check(plant: &Renewable, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
    let [available, cost, premium, price] = [&plant.available_mw, &plant.marginal_cost, &plant.premium, &plant.price]
        .map(|series| delivery.scenario.values(series));
    let curtailed = schedule.detail(&plant.name, "curtailed_mw").unwrap_or_default();
    for (t, &output) in schedule.power.iter().enumerate() {
        audit.at_least("output_mw", t, output, 0.0);
        audit.at_most("max_mw", t, output, plant.max_mw);
        audit.at_most("available_mw", t, output, available[t]);
        let possible = available[t].min(plant.max_mw);
        if !plant.curtailable {
            audit.at_least("curtailable", t, output, possible);
        }
        if let Some(&curtailed) = curtailed.get(t) {
            audit.equal("curtailed_mw", t, curtailed, possible - output);
        }
        let mwh = output * delivery.horizon.period_hours();
        audit.charge_for(CostKind::Running, t, mwh * cost[t]);
        if plant.support_min_price.is_none_or(|least| price[t] >= least) {
            let difference = plant.strike_price.map_or(0.0, |strike| strike - price[t]);
            audit.charge_for(CostKind::Support, t, -mwh * (premium[t] + difference));
        }
    }
    audit.no_reserve(schedule);
}
