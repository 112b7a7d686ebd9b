//! A good schedule for a head-dependent river in a fraction of a second, without proof that it is the best.
//!
//! Branching is slow on such a river, because its relaxation runs every turbine at the best head whatever
//! the reservoir holds. That relaxation still knows what water is worth, so it guides a beam search that
//! goes forward turbine by turbine and period by period on the true curves.

mod guide;
mod limits;
mod search;

use offerstack_recursion::Piecewise;

use super::bypass::bypass;
use super::rows::arrival;
use super::{HM3_PER_M3S_HOUR, River, Route, Turbine};
use crate::curve::rows::bends_m3s;
use crate::{Delivery, Operation, Schedule};
use guide::Guide;

/// A reservoir with its one spillway and any turbine.
struct Site<'a> {
    reservoir: usize,
    spillway: &'a Route,
    turbine: Option<&'a Turbine>,
    /// What arrives in each period whatever is decided, in hm3.
    inflow_hm3: Vec<f64>,
}

/// What a site does in one period.
#[derive(Clone, Copy, Debug, Default)]
struct Choice {
    /// The curve in use; `None` when off.
    curve: Option<usize>,
    flow_m3s: f64,
    mw: f64,
    spill_m3s: f64,
    content_hm3: f64,
}

/// Whether the search covers every feature of the river, and the river has a use for it.
pub(super) fn applies(river: &River) -> bool {
    let draws_alone =
        |turbine: &Turbine| river.turbines.iter().filter(|other| other.route.from == turbine.route.from).count() == 1;
    river.turbines.iter().any(|turbine| turbine.curves.len() > 1)
        && river.pumps.is_empty()
        && river.spillways.len() == river.reservoirs.len()
        && river.spillways.iter().all(|spillway| spillway.max_m3s.is_infinite())
        && river.turbines.iter().all(|turbine| draws_alone(turbine) && !turbine.has_ramps())
}

/// `payments` are for the river's power in each period.
pub(super) fn schedule(river: &River, delivery: Delivery<'_>, payments: &[Piecewise]) -> Option<Schedule> {
    let sites = sites_downhill(river, delivery)?;
    let guide = Guide::new(river, delivery, payments)?;
    let choices = search::best_choices(river, &sites, delivery, payments, &guide)?;
    let mut schedule = Operation::new(vec![0.0; payments.len()], delivery.reserves.len());
    for (index, site) in sites.iter().enumerate() {
        let own: Vec<Choice> = choices.iter().skip(index).step_by(sites.len()).copied().collect();
        schedule.power.iter_mut().zip(&own).for_each(|(total, choice)| *total += choice.mw);
        schedule = site.add_details(river, &own, schedule);
    }
    Some(schedule)
}

/// The sites in an order in which water only moves on.
fn sites_downhill<'a>(river: &'a River, delivery: Delivery<'_>) -> Option<Vec<Site<'a>>> {
    let routes = || river.spillways.iter().map(|one| &one.route).chain(river.turbines.iter().map(|one| &one.route));
    let mut sites: Vec<Site<'a>> = Vec::new();
    while sites.len() < river.reservoirs.len() {
        let is_placed = |r: usize| sites.iter().any(|site| site.reservoir == r);
        let is_next = |&r: &usize| !is_placed(r) && routes().all(|route| route.to != Some(r) || is_placed(route.from));
        let r = (0..river.reservoirs.len()).find(is_next)?;
        let inflow = |(t, natural): (usize, &f64)| {
            let inbound = routes().filter(|route| route.to == Some(r));
            let in_transit: f64 = inbound.map(|route| arrival::<f64>(route, delivery.horizon, t, |_, _| 0.0)).sum();
            (natural + in_transit) * HM3_PER_M3S_HOUR * delivery.horizon.period_hours()
        };
        sites.push(Site {
            reservoir: r,
            spillway: &river.spillways.iter().find(|spillway| spillway.route.from == r)?.route,
            turbine: river.turbines.iter().find(|turbine| turbine.route.from == r),
            inflow_hm3: delivery
                .scenario
                .values(&river.reservoirs[r].inflow_m3s)
                .iter()
                .enumerate()
                .map(inflow)
                .collect(),
        });
    }
    Some(sites)
}

impl Site<'_> {
    /// The details that the rows give, so that the schedule settles every binary of a model.
    fn add_details(&self, river: &River, choices: &[Choice], schedule: Schedule) -> Schedule {
        let name = &river.reservoirs[self.reservoir].name;
        let path = |value: &dyn Fn(&Choice) -> f64| choices.iter().map(value).collect::<Vec<f64>>();
        let mut schedule = schedule.with(name, "content_hm3", path(&|choice| choice.content_hm3)).with(
            name,
            "spill_m3s",
            path(&|choice| choice.spill_m3s),
        );
        let Some(turbine) = self.turbine else { return schedule };
        schedule = schedule
            .with(&turbine.name, "flow_m3s", path(&|choice| choice.flow_m3s))
            .with(&turbine.name, "mw", path(&|choice| choice.mw))
            .with(&turbine.name, "on", path(&|choice| choice.curve.is_some().into()));
        let exact = bypass(river, turbine).is_none();
        let bends: Vec<Vec<f64>> = turbine.curves.iter().map(|curve| bends_m3s(curve, exact)).collect();
        for k in 0..turbine.curves.len() {
            schedule =
                schedule.with(&turbine.part("curve", k), "in_use", path(&|choice| (choice.curve == Some(k)).into()));
        }
        for k in 0..bends.iter().map(Vec::len).max().unwrap_or(0) {
            let bend = |choice: &Choice| bends[choice.curve?].get(k).copied();
            let passed = path(&|choice| bend(choice).is_some_and(|m3s| choice.flow_m3s >= m3s).into());
            schedule = schedule.with(&turbine.part("bend", k), "passed", passed);
        }
        schedule
    }
}
