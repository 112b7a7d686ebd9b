//! Works out how far a river's limits give way to a measured content or an outage.

use crate::Delivery;
use crate::curve::check::{flow_allowed, power_range};
use crate::physics::HM3_PER_M3S_HOUR;
use crate::river::data::{River, Turbine};

/// The flow of a turbine that is turned down as fast as it may be: before the first period, then in each.
pub(super) fn turned_down(turbine: &Turbine, delivery: Delivery<'_>) -> Vec<f64> {
    let ramp = turbine.ramp_down_m3s_per_h.unwrap_or(f64::INFINITY) * delivery.horizon.period_hours();
    let min_m3s = turbine.curves.iter().map(|curve| curve.points[0][0]).fold(0.0, f64::max);
    let mut flows = vec![turbine.initial_m3s];
    for (t, derated_to) in derated_to(turbine, delivery).into_iter().enumerate() {
        let can_stop = flows[t] <= ramp || flows[t] <= min_m3s;
        flows.push(if can_stop { 0.0 } else { derated_to.min(min_m3s.max(flows[t] - ramp)) });
    }
    flows
}

/// The flow that a derating holds a turbine to in each period; infinite where there is none.
pub(super) fn derated_to(turbine: &Turbine, delivery: Delivery<'_>) -> Vec<f64> {
    let is_derated = |mw: f64| turbine.curves.iter().any(|curve| power_range(curve).1 > mw);
    let available = delivery.values_or(turbine.available_mw.as_ref(), f64::INFINITY);
    available
        .into_iter()
        .map(|mw| if is_derated(mw) { flow_allowed(&turbine.curves, mw) } else { f64::INFINITY })
        .collect()
}

/// The least and the most that a reservoir may hold in each period. `sent_before_m3s` arrives from before the horizon.
pub(super) fn limits_hm3(river: &River, r: usize, sent_before_m3s: &[f64], delivery: Delivery<'_>) -> [Vec<f64>; 2] {
    let reservoir = &river.reservoirs[r];
    let [inflow, mut min, mut max] = [&reservoir.inflow_m3s, &reservoir.min_hm3, &reservoir.max_hm3]
        .map(|series| delivery.scenario.values(series).into_owned());
    let hm3_per_m3s = HM3_PER_M3S_HOUR * delivery.horizon.period_hours();
    let contents = |net_release: Vec<f64>| {
        (0..inflow.len()).scan((reservoir.initial_hm3, net_release), |(content, net_release), t| {
            *content += hm3_per_m3s * (inflow[t] + sent_before_m3s[t] - net_release[t]);
            Some(*content)
        })
    };
    if reservoir.initial_hm3 > max[0] {
        let still_above =
            max.iter_mut().zip(contents(fastest_release(river, r, delivery))).take_while(|(most, hm3)| hm3 > most);
        still_above.for_each(|(most, hm3)| *most = hm3);
    } else if reservoir.initial_hm3 < min[0] {
        let still_below =
            min.iter_mut().zip(contents(slowest_release(river, r, delivery))).take_while(|(least, hm3)| hm3 < least);
        still_below.for_each(|(least, hm3)| *least = hm3.max(0.0));
    }
    [min, max]
}

/// All that a reservoir can be sure to release, less all that those above it take in or owe.
fn fastest_release(river: &River, r: usize, delivery: Delivery<'_>) -> Vec<f64> {
    let mut flows = vec![0.0; delivery.horizon.periods()];
    for spillway in river.spillways.iter().filter(|spillway| spillway.route.from == r) {
        flows.iter_mut().for_each(|flow| *flow += spillway.max_m3s);
    }
    for turbine in river.turbines.iter().filter(|turbine| turbine.route.from == r) {
        let ramp = turbine.ramp_up_m3s_per_h.unwrap_or(f64::INFINITY) * delivery.horizon.period_hours();
        let available = delivery.values_or(turbine.available_mw.as_ref(), f64::INFINITY);
        flows.iter_mut().zip(available).fold(turbine.initial_m3s, |before, (total, mw)| {
            let own = flow_allowed(&turbine.curves, mw).min(before + ramp);
            *total += own;
            own
        });
    }
    if let Some(most) = &river.reservoirs[r].max_release_m3s {
        flows.iter_mut().zip(delivery.scenario.values(most).iter()).for_each(|(flow, &most)| *flow = flow.min(most));
    }
    let mut reaches: Vec<bool> = (0..river.reservoirs.len()).map(|other| other == r).collect();
    for _ in &river.reservoirs {
        river.downhill().for_each(|route| reaches[route.from] |= route.to.is_some_and(|to| reaches[to]));
    }
    for (_, above) in river.reservoirs.iter().enumerate().filter(|&(other, _)| other != r && reaches[other]) {
        let owed = delivery.values_or(above.min_release_m3s.as_ref(), 0.0);
        let passed = owed.into_iter().zip(delivery.scenario.values(&above.inflow_m3s).into_owned());
        flows.iter_mut().zip(passed).for_each(|(flow, (owed, inflow))| *flow -= owed.max(inflow));
    }
    flows
}

fn slowest_release(river: &River, r: usize, delivery: Delivery<'_>) -> Vec<f64> {
    let spills = river
        .spillways
        .iter()
        .filter(|way| way.route.from == r)
        .map(|way| delivery.scenario.values(&way.min_m3s).into_owned());
    let turbines =
        river.turbines.iter().filter(|one| one.route.from == r).map(|one| turned_down(one, delivery).split_off(1));
    let outlets: Vec<Vec<f64>> = spills.chain(turbines).collect();
    let owed = delivery.values_or(river.reservoirs[r].min_release_m3s.as_ref(), 0.0).into_iter().enumerate();
    owed.map(|(t, owed)| owed.max(outlets.iter().map(|flows| flows[t]).sum())).collect()
}
