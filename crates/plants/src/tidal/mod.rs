//! Tidal barrages: one basin worked against the sea, or two basins worked against each other.

mod check;
mod energy;
mod hull;
mod reach;
mod read;
mod rows;
mod tide;
mod water;

use std::sync::Arc;

use offerstack_milp::{Expr, Model, Solution};

use crate::curve::{Curve, greatest};
use crate::{Audit, Delivery, Formulation, Operation, Plant, Schedule};

pub(crate) use read::read;

/// The power of 1 m3/s of sea water, at 1,025 kg/m3, over a head of 1 m.
const MW_PER_M3S_AND_M: f64 = 1025.0 * 9.81e-6;

/// A basin and its machines. "Outside" is the low basin if there is one, and else the sea.
#[derive(Clone, Debug)]
struct Tidal {
    name: String,
    sea: tide::Sea,
    basin: Basin,
    low_basin: Option<Basin>,
    /// The curves, by head, of water that leaves the basin; none if it cannot generate that way.
    ebb: Vec<Curve>,
    /// The same for water that enters it.
    flood: Vec<Curve>,
    pump: Option<Pump>,
}

#[derive(Clone, Debug)]
struct Basin {
    name: String,
    /// `[level_m, hm3]`, rising in both; two at least.
    points: Vec<[f64; 2]>,
    initial_hm3: f64,
    final_hm3: Option<f64>,
    sluice_m3s: f64,
}

/// The turbines run backwards. They pump against each direction in which they can generate.
#[derive(Clone, Debug)]
struct Pump {
    max_m3s: f64,
    efficiency: f64,
    /// A lift costs as much as the first of these that reaches it.
    heads_m: Vec<f64>,
}

impl Basin {
    /// The content at a level. Beyond the basin's own range the nearest area holds.
    fn content_at(&self, level_m: f64) -> f64 {
        self.convert(level_m, 0, 1)
    }

    fn level_at(&self, hm3: f64) -> f64 {
        self.convert(hm3, 1, 0)
    }

    fn convert(&self, value: f64, from: usize, to: usize) -> f64 {
        let next = self.points.partition_point(|point| point[from] < value).clamp(1, self.points.len() - 1);
        let (low, high) = (self.points[next - 1], self.points[next]);
        low[to] + (value - low[from]) * (high[to] - low[to]) / (high[from] - low[from])
    }

    /// The least and the most that it holds.
    fn limits_hm3(&self) -> [f64; 2] {
        [self.points[0][1], self.points[self.points.len() - 1][1]]
    }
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
}
