//! Units that are committed and dispatched: coal, gas, oil and nuclear.

mod check;
mod exact;
mod read;
mod rows;

use std::sync::Arc;

use offerstack_milp::{Error, Model};

use crate::{Audit, Delivery, Formulation, Payoff, Plant, Response, Schedule};

pub(crate) use read::read;

/// A unit's data, named as in the case. A limit that the case does not set is infinite.
#[derive(Clone, Debug)]
pub(crate) struct Thermal {
    pub(crate) name: String,
    pub(crate) min_mw: f64,
    pub(crate) max_mw: f64,
    /// From 0 MW; the last block ends at `max_mw`.
    pub(crate) marginal_cost: Vec<Block>,
    pub(crate) no_load_cost: f64,
    /// By rising hours; the first tier is from 0 hours.
    pub(crate) startup_cost: Vec<Tier>,
    pub(crate) shutdown_cost: f64,
    pub(crate) ramp_up_mw_per_h: f64,
    pub(crate) ramp_down_mw_per_h: f64,
    pub(crate) startup_limit_mw: f64,
    pub(crate) shutdown_limit_mw: f64,
    pub(crate) min_up_h: f64,
    pub(crate) min_down_h: f64,
    pub(crate) initial: Initial,
    pub(crate) commitment: Commitment,
    /// By reserve product.
    pub(crate) reserve_mw: Vec<f64>,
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

/// The state before the first period.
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
        rows::formulate(self, delivery, model)
    }

    fn check(&self, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
        check::check(self, delivery, schedule, audit);
    }

    fn self_schedule(&self, delivery: Delivery<'_>, payoff: &Payoff) -> Option<Result<Response, Error>> {
        exact::self_schedule(self, delivery, payoff)
    }

    fn after(&self, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant> {
        let mut initial = self.initial;
        for (&on, &mw) in
            schedule.detail(&self.name, "on").unwrap_or_default().iter().zip(&schedule.power).take(periods)
        {
            let on = on > 0.5;
            let hours = delivery.horizon.period_hours() + if on == initial.on { initial.hours } else { 0.0 };
            initial = Initial { on, hours, mw: if on { mw.clamp(self.min_mw, self.max_mw) } else { 0.0 } };
        }
        Arc::new(Self { initial, ..self.clone() })
    }
}
