//! A river as the search sees it: dams in downhill order, each with one choice to make in a period.

use crate::Delivery;
use crate::physics::HM3_PER_M3S_HOUR;
use crate::river::data::{River, Route, Turbine};
use crate::river::limits::Contents;
use crate::river::transit::arrival;
use crate::rows::Span;

/// A reservoir with its one spillway and any turbine.
pub(super) struct Dam<'a> {
    pub(super) reservoir: usize,
    pub(super) spillway: &'a Route,
    pub(super) turbine: Option<&'a Turbine>,
    /// What arrives in each period whatever is decided, in hm3.
    pub(super) inflow_hm3: Vec<f64>,
    pub(super) allowed_hm3: Vec<Span>,
    /// The least that it may hold at the end.
    pub(super) final_least_hm3: f64,
    /// Per hm3 spilled.
    pub(super) spill_cost: f64,
}

/// What a dam does in one period.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Choice {
    /// The curve in use; `None` when off.
    pub(super) curve: Option<usize>,
    pub(super) flow_m3s: f64,
    pub(super) mw: f64,
    pub(super) spill_m3s: f64,
    pub(super) content_hm3: f64,
}

/// The dams in an order in which water only moves on.
pub(super) fn downhill<'a>(river: &'a River, delivery: Delivery<'_>) -> Option<Vec<Dam<'a>>> {
    let routes = || river.downhill();
    let mut dams: Vec<Dam<'a>> = Vec::new();
    while dams.len() < river.reservoirs.len() {
        let is_placed = |r: usize| dams.iter().any(|dam| dam.reservoir == r);
        let is_next = |&r: &usize| !is_placed(r) && routes().all(|route| route.to != Some(r) || is_placed(route.from));
        let r = (0..river.reservoirs.len()).find(is_next)?;
        let natural_m3s = delivery.scenario.values(&river.reservoirs[r].inflow_m3s);
        let inflow = |(t, natural): (usize, &f64)| {
            let inbound = routes().filter(|route| route.to == Some(r));
            let in_transit: f64 = inbound.map(|route| arrival::<f64>(route, delivery.horizon, t, |_, _| 0.0)).sum();
            (natural + in_transit) * HM3_PER_M3S_HOUR * delivery.horizon.period_hours()
        };
        let (spillway, allowed_hm3) =
            (river.spillways.iter().find(|way| way.route.from == r)?, Contents::new(river, r, delivery).allowed);
        dams.push(Dam {
            reservoir: r,
            spillway: &spillway.route,
            spill_cost: spillway.cost,
            final_least_hm3: river.reservoirs[r].hard_target_hm3().unwrap_or(0.0).max(allowed_hm3.last()?[0]),
            allowed_hm3,
            turbine: river.turbines.iter().find(|turbine| turbine.route.from == r),
            inflow_hm3: natural_m3s.iter().enumerate().map(inflow).collect(),
        });
    }
    Some(dams)
}
