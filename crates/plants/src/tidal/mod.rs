//! Tidal barrages: one basin worked against the sea, or two basins worked against each other.

mod check;
mod data;
mod read;
mod rows;
mod tide;

use std::sync::Arc;

use offerstack_input::Table;
use offerstack_milp::{Expr, Model, Solution};

use crate::curve::{Curve, greatest};
use crate::physics::MW_PER_M3S_AND_M;
use crate::plant::{shared, substitute_in};
use crate::site::Site;
use crate::{Audit, Delivery, Formulation, Operation, Plant, Reserve, Schedule, Substitute, notice, state};
use data::{Pump, Tidal};

pub(crate) fn plants(site: &mut Site<'_>) -> Vec<Arc<dyn Plant>> {
    shared(site.case.tables("tidal").into_iter().filter_map(|table| read::tidal(site, table)))
}

impl Plant for Tidal {
    fn name(&self) -> &str {
        &self.name
    }

    fn greatest_output(&self) -> f64 {
        greatest(&self.ebb, Curve::max_mw).max(greatest(&self.flood, Curve::max_mw))
    }

    fn greatest_consumption(&self) -> f64 {
        let at_head = |pump: &Pump, head_m: f64| pump.max_m3s * head_m * MW_PER_M3S_AND_M / pump.efficiency;
        self.pump.iter().flat_map(|pump| pump.heads_m.last().map(|&head_m| at_head(pump, head_m))).sum()
    }

    fn formulate(&self, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
        rows::formulate(self, delivery, model)
    }

    fn schedule(&self, operation: &Operation<Expr>, solution: &Solution) -> Schedule {
        let basins = [&self.basin].into_iter().chain(&self.low_basin);
        basins.fold(operation.map(|expr| solution.value(expr)), |schedule, basin| {
            let contents = schedule.detail(&basin.name, "content_hm3").unwrap_or_default();
            let levels: Vec<f64> = contents.iter().map(|&hm3| basin.level_at(hm3)).collect();
            schedule.with(&basin.name, "level_m", levels)
        })
    }

    fn check(&self, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
        check::check(self, delivery, schedule, audit);
    }

    fn after(&self, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant> {
        let mut next = Self { sea: self.sea.after(delivery.horizon, periods), ..self.clone() };
        for basin in [&mut next.basin].into_iter().chain(&mut next.low_basin) {
            let [least, most] = basin.limits_hm3();
            let contents = schedule.detail(&basin.name, "content_hm3");
            basin.initial_hm3 = contents.map_or(basin.initial_hm3, |contents| contents[periods - 1].clamp(least, most));
        }
        Arc::new(next)
    }

    fn state(&self, _: &[Reserve]) -> String {
        let start = self.sea.clone().start_mut().map(|start| state::table(&self.name, &[("start", start.to_string())]));
        let basins = [&self.basin].into_iter().chain(&self.low_basin).map(|basin| {
            let level_m = (basin.level_at(basin.initial_hm3) * 1e9).round() / 1e9;
            state::table(&basin.name, &[("initial_m", level_m.to_string())])
        });
        start.into_iter().chain(basins).collect()
    }

    fn in_state(&self, states: Table<'_>, _: &[Reserve]) -> Arc<dyn Plant> {
        let mut plant = self.clone();
        if let Some(start) = plant.sea.start_mut()
            && let Some(own) = state::find(states, &self.name)
        {
            *start =
                own.parsed("start", "an instant such as 2025-06-12T00:00:00Z", |text| text.parse().ok()).required();
        }
        for basin in [&mut plant.basin].into_iter().chain(&mut plant.low_basin) {
            if let Some(own) = state::find(states, &basin.name)
                && let Some(initial_m) = own.number("initial_m").needed()
            {
                read::start(own, basin, initial_m);
            }
        }
        Arc::new(plant)
    }

    fn with_series(&self, substitute: Substitute<'_>) -> Arc<dyn Plant> {
        let mut plant = self.clone();
        substitute_in(plant.sea.series_mut(), substitute);
        Arc::new(plant)
    }

    fn notices(&self, _: Delivery<'_>, _: f64) -> Vec<String> {
        let outside = [&self.basin].into_iter().chain(&self.low_basin).filter_map(|basin| {
            let (level_m, [lowest, highest]) = (basin.level_at(basin.initial_hm3), basin.stated_m);
            (level_m < lowest - Audit::TOLERANCE || level_m > highest + Audit::TOLERANCE).then(|| {
                format!("`{}` starts at {level_m:.3} m, outside its levels of {lowest} to {highest}; its shape is extended to there", basin.name)
            })
        });
        notice::in_kilowatts(&self.name, "a greatest output", self.greatest_output(), 20_000.0)
            .into_iter()
            .chain(outside)
            .collect()
    }
}
