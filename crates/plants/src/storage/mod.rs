//! Batteries and other stores of energy.

mod check;
mod exact;
mod rows;

use std::sync::Arc;

use offerstack_input::Table;
use offerstack_milp::{Error, Model};

use crate::{Audit, Delivery, Formulation, Payoff, Plant, Reserve, Response, Schedule, Site};

#[derive(Clone, Debug)]
struct Storage {
    name: String,
    charge_mw: f64,
    discharge_mw: f64,
    capacity_mwh: f64,
    charge_efficiency: f64,
    discharge_efficiency: f64,
    initial_mwh: f64,
    final_min_mwh: f64,
    discharge_cost: f64,
    /// By reserve product.
    reserve_mw: Vec<f64>,
}

pub(crate) fn read(site: &mut Site<'_>) -> Vec<Arc<dyn Plant>> {
    let tables = site.case.tables("storage");
    tables.into_iter().map(|table| Arc::new(Storage::read(site, table)) as Arc<dyn Plant>).collect()
}

impl Storage {
    fn read(site: &mut Site<'_>, table: Table<'_>) -> Self {
        let efficiency =
            |key| table.number_where(key, "a share above 0, up to 1", |share| share > 0.0 && share <= 1.0).required();
        let initial_mwh = table.non_negative("initial_mwh").required();
        let storage = Self {
            name: site.name(table),
            charge_mw: table.non_negative("charge_mw").required(),
            discharge_mw: table.non_negative("discharge_mw").required(),
            capacity_mwh: table.non_negative("capacity_mwh").required(),
            charge_efficiency: efficiency("charge_efficiency"),
            discharge_efficiency: efficiency("discharge_efficiency"),
            initial_mwh,
            final_min_mwh: table.non_negative("final_min_mwh").or(initial_mwh),
            discharge_cost: table.non_negative("discharge_cost").or(0.0),
            reserve_mw: Reserve::read_limits(table, site.reserves),
        };
        table.ordered(("initial_mwh", initial_mwh), ("capacity_mwh", storage.capacity_mwh));
        if table.has("final_min_mwh") {
            table.ordered(("final_min_mwh", storage.final_min_mwh), ("capacity_mwh", storage.capacity_mwh));
        }
        storage
    }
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

    fn formulate(&self, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
        rows::formulate(self, delivery, model)
    }

    fn check(&self, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
        check::check(self, delivery, schedule, audit);
    }

    fn self_schedule(&self, delivery: Delivery<'_>, payoff: &Payoff) -> Option<Result<Response, Error>> {
        exact::self_schedule(self, delivery, payoff)
    }

    fn marginal_costs(&self, _: Delivery<'_>, _: usize, typical_price: f64) -> Vec<(f64, f64)> {
        let sells_above = typical_price / self.discharge_efficiency + self.discharge_cost;
        vec![(typical_price * self.charge_efficiency, self.charge_mw), (sells_above, self.discharge_mw)]
    }

    fn after(&self, _: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant> {
        let stored = schedule.detail(&self.name, "stored_mwh").map_or(self.initial_mwh, |stored| stored[periods - 1]);
        Arc::new(Self { initial_mwh: stored.clamp(0.0, self.capacity_mwh), ..self.clone() })
    }
}
