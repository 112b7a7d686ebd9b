//! A river's data, named as in the case.

use offerstack_series::Series;

use crate::curve::Curve;

#[derive(Clone, Debug, Default)]
pub(super) struct River {
    pub(super) name: String,
    pub(super) reservoirs: Vec<Reservoir>,
    /// Each reservoir's own spillway, which bears its name, and any others.
    pub(super) spillways: Vec<Spillway>,
    pub(super) turbines: Vec<Turbine>,
    pub(super) pumps: Vec<Pump>,
}

#[derive(Clone, Debug)]
pub(super) struct Reservoir {
    pub(super) name: String,
    pub(super) min_hm3: Series,
    pub(super) max_hm3: Series,
    pub(super) initial_hm3: f64,
    pub(super) final_hm3: Option<f64>,
    pub(super) final_min_hm3: Option<f64>,
    /// Per hm3 by which `final_min_hm3` is missed; without it, that must be met.
    pub(super) final_shortfall_cost: Option<f64>,
    pub(super) inflow_m3s: Series,
    /// The least that its turbines and spillways must release together.
    pub(super) min_release_m3s: Option<Series>,
    pub(super) max_release_m3s: Option<Series>,
    /// At least one layer, with falling values. The last also holds above its top.
    pub(super) water_value: Vec<Layer>,
    /// Whether water on its way here has the water value too.
    pub(super) value_in_transit: bool,
}

/// What a hm3 is worth between the layer below and this one's top.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layer {
    pub(super) up_to_hm3: f64,
    pub(super) value: f64,
}

/// The way that water takes from one reservoir to another.
#[derive(Clone, Debug)]
pub(super) struct Route {
    /// Reservoirs are numbered within their river.
    pub(super) from: usize,
    /// `None` leads out of the system.
    pub(super) to: Option<usize>,
    pub(super) delay: Delay,
    /// The flows of the periods before the horizon, oldest first. The first also stands for all before it.
    pub(super) in_transit_m3s: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Delay {
    /// Rounded up to whole periods, like every duration in hours.
    Hours(f64),
    /// Taken as it is, so that a period's water may arrive over two.
    Minutes(f64),
}

#[derive(Clone, Debug)]
pub(super) struct Spillway {
    pub(super) name: String,
    pub(super) route: Route,
    pub(super) min_m3s: Series,
    pub(super) max_m3s: f64,
    /// Per hm3.
    pub(super) cost: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Turbine {
    pub(super) name: String,
    pub(super) route: Route,
    pub(super) curves: Vec<Curve>,
    pub(super) available_mw: Option<Series>,
    pub(super) starts: Starts,
    pub(super) initial_m3s: f64,
    pub(super) ramp_up_m3s_per_h: Option<f64>,
    pub(super) ramp_down_m3s_per_h: Option<f64>,
    /// The most that it may hold of each reserve product.
    pub(super) reserve_mw: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Pump {
    pub(super) name: String,
    pub(super) route: Route,
    pub(super) min_m3s: f64,
    pub(super) max_m3s: Series,
    /// The largest value of `max_m3s`, which no scenario may exceed.
    pub(super) size_m3s: f64,
    pub(super) mw_per_m3s: f64,
    pub(super) starts: Starts,
    /// The name of the turbine that is the same machine.
    pub(super) reverses: Option<String>,
}

/// What going from off to on costs a machine.
#[derive(Clone, Copy, Debug)]
pub(super) struct Starts {
    pub(super) cost: f64,
    pub(super) initially_on: bool,
}

impl River {
    /// The routes of its spillways and turbines.
    pub(super) fn downhill(&self) -> impl Iterator<Item = &Route> {
        self.spillways.iter().map(|one| &one.route).chain(self.turbines.iter().map(|one| &one.route))
    }
}

impl Turbine {
    pub(super) fn has_ramps(&self) -> bool {
        self.ramp_up_m3s_per_h.or(self.ramp_down_m3s_per_h).is_some()
    }

    pub(super) fn holds_reserve(&self) -> bool {
        self.reserve_mw.iter().any(|&limit| limit > 0.0)
    }

    /// The name in a schedule of one of its curves or bends, counted from 0.
    pub(super) fn part(&self, kind: &str, k: usize) -> String {
        format!("{} {kind} {}", self.name, k + 1)
    }
}
