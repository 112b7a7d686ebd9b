//! Units that are committed and dispatched: coal, gas, oil, nuclear, and hydro with a daily energy limit.

mod carry;
mod check;
mod data;
mod exact;
mod fuel;
mod merit;
mod notices;
mod outages;
mod paths;
mod read;
mod rows;
mod share;

use std::sync::Arc;

use offerstack_input::Table;
use offerstack_milp::{Error, Expr, Model, Solution};

use crate::plant::substitute_in;
use crate::site::Site;
use crate::{Audit, Delivery, Formulation, Operation, Payoff, Plant, Reserve, Response, Schedule, Substitute};
use data::{Commitment, Pool, Thermal};

pub(crate) fn plants(site: &mut Site<'_>) -> Vec<Arc<dyn Plant>> {
    let plant =
        |pool: Pool| -> Arc<dyn Plant> { if pool.initials.len() == 1 { Arc::new(pool.unit) } else { Arc::new(pool) } };
    read::pools(site).into_iter().map(plant).collect()
}

fn with_series(mut unit: Thermal, substitute: Substitute<'_>) -> Thermal {
    let prices = unit.fuel.iter_mut().flat_map(|burner| [&mut burner.fuel.price, &mut burner.fuel.carbon_price]);
    substitute_in(prices.chain(&mut unit.available_mw), substitute);
    unit
}

impl Plant for Thermal {
    fn name(&self) -> &str {
        &self.name
    }

    fn greatest_output(&self) -> f64 {
        self.max_mw
    }

    fn decided_before_offers(&self) -> &[&'static str] {
        if self.commitment == Commitment::BeforeOffers { &["on"] } else { &[] }
    }

    fn formulate(&self, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
        rows::formulate(self, &[self.initial], delivery, model)
    }

    fn check(&self, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
        check::check(self, delivery, schedule, audit);
    }

    fn self_schedule(&self, delivery: Delivery<'_>, payoff: &Payoff) -> Option<Result<Response, Error>> {
        exact::self_schedule(self, delivery, payoff)
    }

    fn marginal_costs(&self, delivery: Delivery<'_>, period: usize, _: f64) -> Vec<(f64, f64)> {
        merit::marginal_costs(self, delivery, period)
    }

    fn ties_periods(&self, _: Delivery<'_>) -> bool {
        merit::ties_periods(self)
    }

    fn after(&self, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant> {
        Arc::new(carry::unit_after(self, delivery, schedule, periods))
    }

    fn schedule(&self, operation: &Operation<Expr>, solution: &Solution) -> Schedule {
        rows::schedule(self, operation, solution)
    }

    fn state(&self, reserves: &[Reserve]) -> String {
        carry::unit_state(self, reserves)
    }

    fn in_state(&self, states: Table<'_>, reserves: &[Reserve]) -> Arc<dyn Plant> {
        Arc::new(read::unit_in_state(self, states, reserves))
    }

    fn with_series(&self, substitute: Substitute<'_>) -> Arc<dyn Plant> {
        Arc::new(with_series(self.clone(), substitute))
    }

    fn notices(&self, delivery: Delivery<'_>, typical_price: f64) -> Vec<String> {
        notices::notices(self, &[self.initial], delivery, typical_price)
    }
}

impl Plant for Pool {
    fn name(&self) -> &str {
        &self.unit.name
    }

    fn greatest_output(&self) -> f64 {
        self.initials.len() as f64 * self.unit.max_mw
    }

    fn decided_before_offers(&self) -> &[&'static str] {
        if self.unit.commitment == Commitment::BeforeOffers { &["on", "starts"] } else { &[] }
    }

    fn formulate(&self, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
        rows::formulate(&self.unit, &self.initials, delivery, model)
    }

    fn check(&self, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
        check::check_pool(self, delivery, schedule, audit);
    }

    fn marginal_costs(&self, delivery: Delivery<'_>, period: usize, _: f64) -> Vec<(f64, f64)> {
        merit::marginal_costs(&self.unit, delivery, period).repeat(self.initials.len())
    }

    fn ties_periods(&self, _: Delivery<'_>) -> bool {
        merit::ties_periods(&self.unit)
    }

    fn after(&self, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant> {
        Arc::new(carry::pool_after(self, delivery, schedule, periods))
    }

    fn schedule(&self, operation: &Operation<Expr>, solution: &Solution) -> Schedule {
        rows::schedule(&self.unit, operation, solution)
    }

    fn state(&self, _: &[Reserve]) -> String {
        carry::pool_state(self)
    }

    fn in_state(&self, states: Table<'_>, reserves: &[Reserve]) -> Arc<dyn Plant> {
        Arc::new(read::pool_in_state(self, states, reserves))
    }

    fn with_series(&self, substitute: Substitute<'_>) -> Arc<dyn Plant> {
        Arc::new(Self { unit: with_series(self.unit.clone(), substitute), initials: self.initials.clone() })
    }

    fn notices(&self, delivery: Delivery<'_>, typical_price: f64) -> Vec<String> {
        notices::notices(&self.unit, &self.initials, delivery, typical_price)
    }
}
