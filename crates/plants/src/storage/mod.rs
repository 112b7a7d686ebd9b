//! Batteries and other stores of energy.

mod check;
mod data;
mod exact;
mod limits;
mod notices;
mod read;
mod rows;

use std::sync::Arc;

use offerstack_input::Table;
use offerstack_milp::{Error, Model};

use crate::plant::{shared, substitute_in};
use crate::site::Site;
use crate::{Audit, Delivery, Formulation, Payoff, Plant, Reserve, Response, Schedule, Substitute, state};
use data::Storage;

pub(crate) fn plants(site: &mut Site<'_>) -> Vec<Arc<dyn Plant>> {
    shared(site.case.tables("storage").into_iter().map(|table| read::storage(site, table)))
}

impl Plant for Storage {
    fn name(&self) -> &str {
        &self.name
    }

    fn greatest_output(&self) -> f64 {
        self.discharge_mw
    }

    fn greatest_consumption(&self) -> f64 {
        self.charge_mw
    }

    fn capacity_mwh(&self) -> Option<f64> {
        Some(self.capacity_mwh)
    }

    fn formulate(&self, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
        rows::formulate(self, delivery, model)
    }

    fn check(&self, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
        check::check(self, delivery, schedule, audit);
    }

    fn self_schedule(&self, delivery: Delivery<'_>, payoff: &Payoff) -> Option<Result<Response, Error>> {
        exact::self_schedule(self, delivery, payoff)
    }

    fn marginal_costs(&self, delivery: Delivery<'_>, period: usize, typical_price: f64) -> Vec<(f64, f64)> {
        let available = delivery.values_or(self.available_mw.as_ref(), f64::INFINITY)[period];
        let [charge_mw, discharge_mw] = [self.charge_mw, self.discharge_mw].map(|mw| mw.min(available));
        let buys_below = typical_price * self.charge_efficiency - self.charge_cost;
        let sells_above = typical_price / self.discharge_efficiency + self.discharge_cost;
        let derated = (charge_mw < self.charge_mw).then_some((f64::NEG_INFINITY, self.charge_mw - charge_mw));
        derated.into_iter().chain([(buys_below, charge_mw), (sells_above, discharge_mw)]).collect()
    }

    fn after(&self, _: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant> {
        let stored = schedule.detail(&self.name, "stored_mwh").map_or(self.initial_mwh, |stored| stored[periods - 1]);
        Arc::new(Self { initial_mwh: stored.clamp(0.0, self.capacity_mwh.max(self.initial_mwh)), ..self.clone() })
    }

    fn state(&self, _: &[Reserve]) -> String {
        state::table(&self.name, &[("initial_mwh", state::number(self.initial_mwh))])
    }

    fn in_state(&self, states: Table<'_>, _: &[Reserve]) -> Arc<dyn Plant> {
        let initial_mwh = state::find(states, &self.name).map_or(0.0, |own| own.non_negative("initial_mwh").required());
        Arc::new(Self { initial_mwh, ..self.clone() })
    }

    fn with_series(&self, substitute: Substitute<'_>) -> Arc<dyn Plant> {
        let mut plant = self.clone();
        substitute_in([&mut plant.min_mwh, &mut plant.max_mwh].into_iter().chain(&mut plant.available_mw), substitute);
        Arc::new(plant)
    }

    fn notices(&self, delivery: Delivery<'_>, _: f64) -> Vec<String> {
        notices::notices(self, delivery)
    }
}
