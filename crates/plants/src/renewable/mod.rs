//! Wind and sun: any output up to what the weather gives.

mod check;
mod data;
mod exact;
mod read;
mod rows;
mod terms;

use std::sync::Arc;

use offerstack_input::Table;
use offerstack_milp::{Error, Model};
use offerstack_recursion::Piecewise;

use crate::plant::{shared, substitute_in};
use crate::site::Site;
use crate::{Audit, Delivery, Formulation, Payoff, Plant, Reserve, Response, Schedule, Substitute, notice};
use data::Renewable;

pub(crate) fn plants(site: &mut Site<'_>) -> Vec<Arc<dyn Plant>> {
    shared(site.case.tables("renewable").into_iter().map(|table| read::renewable(site, table)))
}

impl Plant for Renewable {
    fn name(&self) -> &str {
        &self.name
    }

    fn greatest_output(&self) -> f64 {
        self.max_mw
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

    fn profit_by_period(&self, delivery: Delivery<'_>) -> Option<Vec<Piecewise>> {
        exact::profit_by_period(self, delivery)
    }

    fn marginal_costs(&self, delivery: Delivery<'_>, period: usize, _: f64) -> Vec<(f64, f64)> {
        let mw = delivery.scenario.values(&self.available_mw)[period].min(self.max_mw);
        terms::break_even_price(self, delivery, period).map(|price| (price, mw)).into_iter().collect()
    }

    fn ties_periods(&self, _: Delivery<'_>) -> bool {
        false
    }

    fn after(&self, _: Delivery<'_>, _: &Schedule, _: usize) -> Arc<dyn Plant> {
        Arc::new(self.clone())
    }

    fn state(&self, _: &[Reserve]) -> String {
        String::new()
    }

    fn in_state(&self, _: Table<'_>, _: &[Reserve]) -> Arc<dyn Plant> {
        Arc::new(self.clone())
    }

    fn with_series(&self, substitute: Substitute<'_>) -> Arc<dyn Plant> {
        let mut plant = self.clone();
        substitute_in(
            [&mut plant.available_mw, &mut plant.marginal_cost, &mut plant.premium, &mut plant.price],
            substitute,
        );
        Arc::new(plant)
    }

    fn notices(&self, delivery: Delivery<'_>, _: f64) -> Vec<String> {
        let available = delivery.scenario.values(&self.available_mw);
        let size = notice::in_kilowatts(&self.name, "max_mw", self.max_mw, 10_000.0);
        size.into_iter()
            .chain(notice::available_in_kilowatts(&self.name, "available_mw", &available, self.max_mw))
            .collect()
    }
}
