//! What every family of a unit's rows works from.

use offerstack_milp::{Expr, Model, Var};

use super::status::Status;
use crate::Delivery;
use crate::rows::{before, continuous};
use crate::thermal::data::{Initial, Thermal};
use crate::thermal::fuel;
use crate::thermal::outages::Outages;
use crate::thermal::paths::Paths;

pub(super) struct Unit<'a> {
    pub(super) data: &'a Thermal,
    /// One for each unit that is counted.
    pub(super) initials: &'a [Initial],
    pub(super) delivery: Delivery<'a>,
    pub(super) fuel_prices: Vec<f64>,
    pub(super) status: Status,
    /// Output while dispatchable, and 0 in every other phase.
    pub(super) dispatch: Vec<Var>,
}

impl<'a> Unit<'a> {
    pub(super) fn new(data: &'a Thermal, initials: &'a [Initial], delivery: Delivery<'a>, model: &mut Model) -> Self {
        let periods = delivery.horizon.periods();
        let most = initials.len() as f64 * data.max_mw;
        let dispatch = continuous(model, "output_mw", periods, [0.0, most]);
        let paths = Paths::new(data, delivery.horizon);
        let outages = Outages::new(data, initials, &paths, delivery);
        let status = Status::new(paths, outages, initials.len(), model);
        Self { data, initials, delivery, fuel_prices: fuel::prices(data, delivery), status, dispatch }
    }

    /// The most that a unit can give in period `t`; 0 if it cannot run.
    pub(super) fn capacity(&self, t: usize) -> f64 {
        self.status.outages.capacity[t]
    }

    pub(super) fn periods(&self) -> std::ops::Range<usize> {
        0..self.dispatch.len()
    }

    pub(super) fn hours(&self) -> f64 {
        self.delivery.horizon.period_hours()
    }

    /// A binary in each period for one block or zone.
    pub(super) fn part_binaries(&self, model: &mut Model, family: &'static str, part: usize) -> Vec<Var> {
        self.periods().map(|t| model.binary((family, t, part))).collect()
    }

    /// Output in every phase.
    pub(super) fn output(&self) -> Vec<Expr> {
        self.periods().map(|t| self.dispatch[t] + self.status.along_paths(t, |mw| mw)).collect()
    }

    /// Each period's mean of a level that is constant within it, or with linear output is reached at its end.
    pub(super) fn over_periods(&self, levels: Vec<Expr>, initial: f64) -> Vec<Expr> {
        if !self.data.linear_output {
            return levels;
        }
        self.periods().map(|t| 0.5 * (before(&levels, t, initial) + &levels[t])).collect()
    }
}
