//! Rivers: reservoirs joined by turbines, pumps and spillways. Each connected river is one plant.

mod beam;
mod bypass;
mod carry;
mod check;
mod machines;
mod network;
mod reach;
mod read;
mod reserve;
mod rows;

use std::sync::Arc;

use offerstack_milp::{Expr, Model, Solution};
use offerstack_series::{Horizon, Series};

use crate::curve::{Curve, greatest};
use crate::{Audit, Delivery, Formulation, Operation, Payoff, Plant, Schedule};

pub(crate) use read::read;

/// The hm3 that 1 m3/s moves in an hour.
pub(crate) const HM3_PER_M3S_HOUR: f64 = 0.0036;

#[derive(Clone, Debug, Default)]
struct River {
    name: String,
    reservoirs: Vec<Reservoir>,
    /// Each reservoir's own spillway, which bears its name, and any others.
    spillways: Vec<Spillway>,
    turbines: Vec<Turbine>,
    pumps: Vec<Pump>,
}

#[derive(Clone, Debug)]
struct Reservoir {
    name: String,
    min_hm3: f64,
    max_hm3: f64,
    initial_hm3: f64,
    final_hm3: Option<f64>,
    final_min_hm3: Option<f64>,
    inflow_m3s: Series,
    /// The least that its turbines and spillways must release together.
    min_release_m3s: Option<Series>,
    water_value: f64,
    /// Whether water on its way here has the water value too.
    value_in_transit: bool,
}

/// The way that water takes from one reservoir to another.
#[derive(Clone, Debug)]
struct Route {
    from: usize,
    /// `None` leads out of the system.
    to: Option<usize>,
    delay: Delay,
    /// The flows of the periods before the horizon, oldest first. The first also stands for all before it.
    in_transit_m3s: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Delay {
    /// Rounded up to whole periods, like every duration in hours.
    Hours(f64),
    /// Taken as it is, so that a period's water may arrive over two.
    Minutes(f64),
}

#[derive(Clone, Debug)]
struct Spillway {
    name: String,
    route: Route,
    min_m3s: Series,
    max_m3s: f64,
}

#[derive(Clone, Debug)]
struct Turbine {
    name: String,
    route: Route,
    curves: Vec<Curve>,
    starts: Starts,
    initial_m3s: f64,
    ramp_up_m3s_per_h: Option<f64>,
    ramp_down_m3s_per_h: Option<f64>,
    /// The most that it may hold of each reserve product.
    reserve_mw: Vec<f64>,
}

#[derive(Clone, Debug)]
struct Pump {
    name: String,
    route: Route,
    min_m3s: f64,
    max_m3s: f64,
    mw_per_m3s: f64,
    starts: Starts,
    /// The name of the turbine that is the same machine.
    reverses: Option<String>,
}

/// What going from off to on costs a machine.
#[derive(Clone, Copy, Debug)]
struct Starts {
    cost: f64,
    initially_on: bool,
}

impl Delay {
    fn periods(self, horizon: &Horizon) -> f64 {
        match self {
            Self::Hours(hours) => horizon.periods_covering(hours) as f64,
            Self::Minutes(minutes) => minutes / f64::from(horizon.period_minutes()),
        }
    }
}

impl Route {
    /// The flow `ago` periods before the horizon, from 1.
    fn flow_before(&self, ago: usize) -> f64 {
        self.in_transit_m3s.get(self.in_transit_m3s.len().saturating_sub(ago)).copied().unwrap_or(0.0)
    }
}

impl Turbine {
    fn has_ramps(&self) -> bool {
        self.ramp_up_m3s_per_h.or(self.ramp_down_m3s_per_h).is_some()
    }

    fn holds_reserve(&self) -> bool {
        self.reserve_mw.iter().any(|&limit| limit > 0.0)
    }

    /// The name in a schedule of one of its curves or bends, counted from 0.
    fn part(&self, kind: &str, k: usize) -> String {
        format!("{} {kind} {}", self.name, k + 1)
    }
}

impl Plant for River {
    fn name(&self) -> &str {
        &self.name
    }

    fn greatest_output(&self) -> f64 {
        self.turbines.iter().map(|turbine| greatest(&turbine.curves, Curve::max_mw)).sum()
    }

    fn greatest_consumption(&self) -> f64 {
        self.pumps.iter().map(|pump| pump.max_m3s * pump.mw_per_m3s).sum()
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

    fn after(&self, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant> {
        Arc::new(carry::after(self, delivery.horizon, schedule, periods))
    }
}
