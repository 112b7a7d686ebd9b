//! A store's limits in each period, once those on content have given way to what it cannot help.

use offerstack_recursion::StorePeriod;

use super::data::Storage;
use crate::Delivery;
use crate::rows::Span;

pub(super) struct Limits {
    /// The share of the content before a period that the period starts from.
    pub(super) retention: f64,
    /// `min_mwh` and `max_mwh` as the case states them, from which reserve counts.
    pub(super) stated_mwh: Vec<Span>,
    pub(super) by_period: Vec<StorePeriod>,
    pub(super) final_min_mwh: f64,
}

impl Limits {
    pub(super) fn new(plant: &Storage, delivery: Delivery<'_>) -> Self {
        let hours = delivery.horizon.period_hours();
        let retention = (1.0 - plant.self_discharge_per_h).powf(hours);
        let [min, max] = [&plant.min_mwh, &plant.max_mwh].map(|series| delivery.scenario.values(series));
        let available = delivery.values_or(plant.available_mw.as_ref(), f64::INFINITY);
        let (mut stated_mwh, mut by_period) = (Vec::with_capacity(min.len()), Vec::with_capacity(min.len()));
        // The lowest and the highest content that it can be sure to reach.
        let (mut lowest, mut highest) = (plant.initial_mwh, plant.initial_mwh);
        for t in 0..min.len() {
            let [charge, discharge] = [plant.charge_mw, plant.discharge_mw].map(|mw| available[t].clamp(0.0, mw));
            let [drawn, fed] = delivery.grid_mw.map_or([charge, discharge], |grid| grid[t]);
            lowest = retention * lowest - hours * discharge.min(fed) / plant.discharge_efficiency;
            highest = retention * highest + hours * charge.min(drawn) * plant.charge_efficiency;
            let most = max[t].clamp(0.0, plant.capacity_mwh);
            let least = min[t].min(most);
            let allowed = [least.min(highest), most.max(lowest)];
            (lowest, highest) = (lowest.max(allowed[0]), highest.min(allowed[1]));
            stated_mwh.push([least, most]);
            by_period.push(StorePeriod::new([charge, discharge], allowed));
        }
        let target = plant.final_min_mwh.min(stated_mwh[min.len() - 1][1]);
        let is_derated = available.iter().any(|&mw| mw < plant.charge_mw);
        let gives_way = is_derated && plant.final_shortfall_cost.is_none();
        Self { retention, stated_mwh, by_period, final_min_mwh: if gives_way { target.min(highest) } else { target } }
    }
}
