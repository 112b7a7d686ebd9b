//! Units that are committed and dispatched: coal, gas, oil, nuclear, and hydro with a daily energy limit.

mod check;
mod exact;
mod pool;
mod read;
mod rows;

use std::sync::Arc;

use offerstack_milp::{Error, Model};
use offerstack_series::Series;

use crate::{Audit, Delivery, Formulation, Payoff, Plant, Response, Schedule};

pub(crate) use read::read;

/// A unit's data, named as in the case. A limit that the case does not set is infinite.
#[derive(Clone, Debug)]
pub(crate) struct Thermal {
    pub(crate) name: String,
    pub(crate) min_mw: f64,
    pub(crate) max_mw: f64,
    pub(crate) available_mw: Option<Series>,
    /// Rising `[from, to]` ranges within `min_mw..max_mw`.
    pub(crate) prohibited_zones_mw: Vec<[f64; 2]>,
    pub(crate) daily_min_mwh: f64,
    pub(crate) daily_max_mwh: f64,
    /// From 0 MW; the last block ends at `max_mw`.
    pub(crate) marginal_cost: Vec<Block>,
    /// 0 where `cost_segments` has turned it into blocks.
    pub(crate) quadratic_cost: f64,
    pub(crate) no_load_cost: f64,
    /// By rising hours; the first tier is from 0 hours.
    pub(crate) startup_cost: Vec<Tier>,
    pub(crate) cooling: Option<Cooling>,
    pub(crate) shutdown_cost: f64,
    pub(crate) ramp_up_mw_per_h: f64,
    pub(crate) ramp_down_mw_per_h: f64,
    pub(crate) startup_limit_mw: f64,
    pub(crate) shutdown_limit_mw: f64,
    pub(crate) min_up_h: f64,
    pub(crate) min_down_h: f64,
    pub(crate) phases: Phases,
    pub(crate) linear_output: bool,
    pub(crate) initial: Initial,
    pub(crate) commitment: Commitment,
    /// By reserve product.
    pub(crate) reserve_mw: Vec<f64>,
    /// What was held of each product before the first period.
    pub(crate) initial_reserve_mw: Vec<f64>,
    pub(crate) ramp_limits_reserve: bool,
    pub(crate) ramp_limits_total: bool,
    pub(crate) agc: Agc,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub(crate) up_to_mw: f64,
    pub(crate) cost: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tier {
    pub(crate) after_hours_off: f64,
    pub(crate) cost: f64,
}

/// A start after `h` hours off costs `cost * (1 - exp(-h / time_constant_h))` on top of its tier.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cooling {
    pub(crate) cost: f64,
    pub(crate) time_constant_h: f64,
}

/// The fixed paths from standstill to `min_mw` and back; the default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Phases {
    pub(crate) synchronisation_h: f64,
    pub(crate) soak_h: f64,
    /// Without it, output climbs evenly towards `min_mw`.
    pub(crate) soak_mw: Option<f64>,
    pub(crate) desynchronisation_h: f64,
}

/// The state before the first period. On and below `min_mw`, the unit is in one of its [`Phases`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Initial {
    pub(crate) on: bool,
    /// How long the unit has been on, or off; infinite for a long time.
    pub(crate) hours: f64,
    pub(crate) mw: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Commitment {
    Recourse,
    BeforeOffers,
    MustRun,
}

/// What changes while the unit holds regulation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Agc {
    pub(crate) holds_output: bool,
    /// The range that the regulation band must stay within.
    pub(crate) min_mw: f64,
    pub(crate) max_mw: f64,
}

impl Thermal {
    /// The name under which a schedule gives the details of a part: a block, a zone or a reserve.
    fn part(&self, what: &str, which: impl std::fmt::Display) -> String {
        format!("{} {what} {which}", self.name)
    }

    fn carried_through(&self, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Self {
        // With linear output the state is a period's end, not its mean.
        let last = |unit: &str, means: &[f64]| {
            let mw = schedule.detail(unit, "end_mw").unwrap_or(means)[periods - 1];
            // Rounding the solver's noise away keeps a unit that is at a limit exactly there.
            (mw * 1e6).round().max(0.0) / 1e6
        };
        let mut initial = self.initial;
        for &on in schedule.detail(&self.name, "on").unwrap_or_default().iter().take(periods) {
            let on = on > 0.5;
            initial.hours = delivery.horizon.period_hours() + if on == initial.on { initial.hours } else { 0.0 };
            initial.on = on;
        }
        let mw = last(&self.name, &schedule.power);
        let in_phase = self.phases != Phases::default() && mw < self.min_mw - Audit::TOLERANCE;
        initial.mw = if initial.on { mw.clamp(if in_phase { 0.0 } else { self.min_mw }, self.max_mw) } else { 0.0 };
        let held = delivery.reserves.iter().zip(&schedule.reserve);
        let held = held.map(|(product, means)| last(&self.part("reserve", product.market()), means));
        Self { initial, initial_reserve_mw: held.collect(), ..self.clone() }
    }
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

    /// The minimum output is one block, at the mean cost of running there; no later block is cheaper.
    fn marginal_costs(&self, delivery: Delivery<'_>, period: usize, _: f64) -> Vec<(f64, f64)> {
        let available =
            self.available_mw.as_ref().map_or(self.max_mw, |mw| delivery.scenario.values(mw)[period].min(self.max_mw));
        if available < self.min_mw {
            return Vec::new();
        }
        let starts = [0.0].into_iter().chain(self.marginal_cost.iter().map(|block| block.up_to_mw));
        let between = |from: f64, to: f64| {
            let pieces = starts
                .clone()
                .zip(&self.marginal_cost)
                .map(move |(start, block)| (start.max(from), block.up_to_mw.min(to), block.cost));
            pieces
                .filter(|piece| piece.1 > piece.0)
                .map(|(from, to, cost)| (cost + self.quadratic_cost * (from + to), to - from))
        };
        let at_minimum =
            between(0.0, self.min_mw).map(|(cost, mw)| cost * mw).sum::<f64>() / self.min_mw.max(f64::MIN_POSITIVE);
        let must_run = self.commitment == Commitment::MustRun || self.min_mw == 0.0;
        let mut blocks = vec![(if must_run { f64::NEG_INFINITY } else { at_minimum }, self.min_mw)];
        for (cost, mw) in between(self.min_mw, available) {
            blocks.push((cost.max(blocks[blocks.len() - 1].0), mw));
        }
        blocks
    }

    fn after(&self, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant> {
        Arc::new(self.carried_through(delivery, schedule, periods))
    }
}
