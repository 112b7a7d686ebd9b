//! The contents that a reservoir can reach from its start and still meet its end target.

use crate::Delivery;
use crate::curve::{Curve, greatest};
use crate::physics::HM3_PER_M3S_HOUR;
use crate::river::data::{River, Route};
use crate::river::transit::arrival;
use crate::rows::Span;

/// Room for rounding.
const SLACK_HM3: f64 = 1e-9;

/// The lowest and highest content of reservoir `r` at the end of each period.
pub(super) fn reachable_contents(river: &River, r: usize, limits: &[Span], delivery: Delivery<'_>) -> Vec<Span> {
    let reservoir = &river.reservoirs[r];
    let gains = gains_hm3(river, r, delivery);
    let within = |one: Span, other: Span| [one[0].max(other[0]), one[1].min(other[1])];

    let mut reach = Vec::new();
    let mut content = [reservoir.initial_hm3; 2];
    for ([least, most], &limits) in gains.iter().zip(limits) {
        content = within([content[0] + least, content[1] + most], limits);
        reach.push(content);
    }
    content =
        reservoir.final_hm3.map_or([reservoir.hard_target_hm3().unwrap_or(0.0), f64::INFINITY], |target| [target; 2]);
    for (span, [least, most]) in reach.iter_mut().zip(&gains).rev() {
        *span = within(*span, content);
        content = [span[0] - most, span[1] - least];
    }
    // An infeasible case is best explained by the user's own limits.
    if reach.iter().all(|span| span[0] <= span[1] + SLACK_HM3) { reach } else { limits.to_vec() }
}

/// The least and the most that the content can rise in each period.
fn gains_hm3(river: &River, r: usize, delivery: Delivery<'_>) -> Vec<Span> {
    let reservoir = &river.reservoirs[r];
    let spillways = river.spillways.iter().map(|spillway| (&spillway.route, spillway.max_m3s));
    let turbines = river.turbines.iter().map(|turbine| (&turbine.route, greatest(&turbine.curves, Curve::max_m3s)));
    let pumps = river.pumps.iter().map(|pump| (&pump.route, pump.size_m3s));
    let capacities: Vec<(&Route, f64)> = spillways.chain(turbines).chain(pumps).collect();
    let most_out: f64 = capacities.iter().filter(|(route, _)| route.from == r).map(|(_, most)| most).sum();
    let least_out = reservoir.min_release_m3s.as_ref().map(|series| delivery.scenario.values(series));

    let hm3_per_m3s = HM3_PER_M3S_HOUR * delivery.horizon.period_hours();
    let gain = |(t, inflow): (usize, &f64)| {
        let (mut least, mut most) = (inflow - most_out, inflow - least_out.as_ref().map_or(0.0, |least| least[t]));
        for (route, capacity) in capacities.iter().filter(|(route, _)| route.to == Some(r)) {
            least += arrival(route, delivery.horizon, t, |_, _| 0.0);
            most += arrival(route, delivery.horizon, t, |share, _| share * capacity);
        }
        [hm3_per_m3s * least, hm3_per_m3s * most]
    };
    delivery.scenario.values(&reservoir.inflow_m3s).iter().enumerate().map(gain).collect()
}
