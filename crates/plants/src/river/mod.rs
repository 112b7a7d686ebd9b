//! Rivers: reservoirs joined by turbines, pumps and spillways. Each connected river is one plant.

mod beam;
mod bypass;
mod carry;
mod check;
mod data;
mod limits;
mod merit;
mod notices;
mod read;
mod rows;
mod transit;

use std::sync::Arc;

use offerstack_input::Table;
use offerstack_milp::{Expr, Model, Solution};
use offerstack_series::{Scenarios, Series};

use crate::curve::{Curve, greatest};
use crate::plant::{shared, substitute_in};
use crate::site::{Site, stated};
use crate::{Audit, Delivery, Formulation, Operation, Payoff, Plant, Reserve, Schedule, Substitute};
use data::River;

pub(crate) fn plants(site: &mut Site<'_>) -> Vec<Arc<dyn Plant>> {
    shared(read::rivers(site))
}

impl Plant for River {
    fn name(&self) -> &str {
        &self.name
    }

    fn greatest_output(&self) -> f64 {
        self.turbines.iter().map(|turbine| greatest(&turbine.curves, Curve::max_mw)).sum()
    }

    fn greatest_consumption(&self) -> f64 {
        self.pumps.iter().map(|pump| pump.size_m3s * pump.mw_per_m3s).sum()
    }

    fn parts(&self) -> Vec<(&str, Option<(f64, f64)>)> {
        let reservoirs = self.reservoirs.iter().map(|reservoir| (reservoir.name.as_str(), None));
        let turbines =
            self.turbines.iter().map(|one| (one.name.as_str(), Some((0.0, greatest(&one.curves, Curve::max_mw)))));
        let pumps = self.pumps.iter().map(|pump| (pump.name.as_str(), Some((-pump.size_m3s * pump.mw_per_m3s, 0.0))));
        reservoirs.chain(turbines).chain(pumps).collect()
    }

    fn formulate(&self, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
        rows::formulate(self, delivery, model)
    }

    fn schedule(&self, operation: &Operation<Expr>, solution: &Solution) -> Schedule {
        let mut schedule = operation.map(|expr| solution.value(expr));
        bypass::spill_surplus(self, &mut schedule);
        schedule
    }

    fn check(&self, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
        check::check(self, delivery, schedule, audit);
    }

    fn has_quick_schedule(&self) -> bool {
        beam::applies(self)
    }

    fn quick_schedule(&self, delivery: Delivery<'_>, payoff: &Payoff) -> Option<Schedule> {
        beam::applies(self).then(|| beam::schedule(self, delivery, &payoff.power))?
    }

    fn marginal_costs(&self, delivery: Delivery<'_>, period: usize, typical_price: f64) -> Vec<(f64, f64)> {
        merit::marginal_costs(self, delivery, period, typical_price)
    }

    fn ties_periods(&self, delivery: Delivery<'_>) -> bool {
        merit::ties_periods(self, delivery)
    }

    fn after(&self, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant> {
        Arc::new(carry::after(self, delivery.horizon, schedule, periods))
    }

    fn state(&self, _: &[Reserve]) -> String {
        carry::state(self)
    }

    fn in_state(&self, states: Table<'_>, _: &[Reserve]) -> Arc<dyn Plant> {
        Arc::new(carry::in_state(self, states))
    }

    fn with_series(&self, substitute: Substitute<'_>) -> Arc<dyn Plant> {
        let mut river = self.clone();
        for one in &mut river.reservoirs {
            let releases = [&mut one.min_release_m3s, &mut one.max_release_m3s].into_iter().flatten();
            substitute_in(releases.chain([&mut one.min_hm3, &mut one.max_hm3, &mut one.inflow_m3s]), substitute);
        }
        substitute_in(river.spillways.iter_mut().map(|spillway| &mut spillway.min_m3s), substitute);
        substitute_in(river.turbines.iter_mut().flat_map(|turbine| &mut turbine.available_mw), substitute);
        for pump in &mut river.pumps {
            substitute_in([&mut pump.max_m3s], substitute);
            pump.size_m3s = stated(&pump.max_m3s).iter().copied().fold(pump.size_m3s, f64::max);
        }
        Arc::new(river)
    }

    fn sized_for(&self, scenarios: &Scenarios) -> Option<Arc<dyn Plant>> {
        self.pumps.iter().find(|pump| matches!(pump.max_m3s, Series::Random(_)))?;
        let mut river = self.clone();
        for pump in &mut river.pumps {
            let values = scenarios.iter().flat_map(|scenario| scenario.values(&pump.max_m3s).into_owned());
            pump.size_m3s = values.fold(pump.size_m3s, f64::max);
        }
        Some(Arc::new(river))
    }

    fn notices(&self, delivery: Delivery<'_>, _: f64) -> Vec<String> {
        notices::notices(self, delivery)
    }
}
