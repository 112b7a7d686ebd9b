//! A river's limits in each period, once they have given way to a measured content or an outage.

use super::data::{Pump, Reservoir, River, Turbine};
use super::transit::arrival;
use crate::Delivery;
use crate::curve::{Curve, greatest};
use crate::physics::HM3_PER_M3S_HOUR;
use crate::rows::Span;

/// The limits on one reservoir's content at the end of each period.
pub(super) struct Contents {
    /// `min_hm3` and `max_hm3` as the case states them, from which reserve counts.
    pub(super) stated: Vec<Span>,
    pub(super) allowed: Vec<Span>,
}

impl Contents {
    /// A reservoir that starts outside its limits keeps to the quickest way back that it can be sure of.
    pub(super) fn new(river: &River, r: usize, delivery: Delivery<'_>) -> Self {
        let reservoir = &river.reservoirs[r];
        let [min, max] = [&reservoir.min_hm3, &reservoir.max_hm3].map(|series| delivery.scenario.values(series));
        let stated: Vec<Span> = min.iter().zip(max.iter()).map(|(&least, &most)| [least, most]).collect();
        let (mut allowed, mut content) = (stated.clone(), reservoir.initial_hm3);
        let is_above = content > max[0];
        if is_above || content < min[0] {
            let moved_m3s = if is_above { draining_m3s(river, r, delivery) } else { holding_m3s(river, r, delivery) };
            for (t, inflow) in delivery.scenario.values(&reservoir.inflow_m3s).iter().enumerate() {
                let inbound = river.downhill().filter(|route| route.to == Some(r));
                let in_transit: f64 = inbound.map(|route| arrival::<f64>(route, delivery.horizon, t, |_, _| 0.0)).sum();
                content += HM3_PER_M3S_HOUR * delivery.horizon.period_hours() * (inflow + in_transit + moved_m3s[t]);
                let is_back = if is_above { content <= max[t] } else { content >= min[t] };
                if is_back {
                    break;
                }
                allowed[t][usize::from(is_above)] = content.max(0.0);
            }
        }
        Self { stated, allowed }
    }

    pub(super) fn lowest(&self) -> f64 {
        self.allowed.iter().map(|span| span[0]).fold(f64::INFINITY, f64::min)
    }
}

/// What comes from upstream less what leaves, if every gate and turbine is open and no reservoir above holds back.
fn draining_m3s(river: &River, r: usize, delivery: Delivery<'_>) -> Vec<f64> {
    let spill: f64 = river.spillways.iter().filter(|way| way.route.from == r).map(|way| way.max_m3s).sum();
    let mut released = vec![spill; delivery.horizon.periods()];
    for turbine in river.turbines.iter().filter(|turbine| turbine.route.from == r) {
        let step = turbine.ramp_up_m3s_per_h.map_or(f64::INFINITY, |rate| rate * delivery.horizon.period_hours());
        let mut flow = turbine.initial_m3s;
        for (released, most) in released.iter_mut().zip(turbine.sure_m3s(delivery)) {
            flow = most.min(flow + step);
            *released += flow;
        }
    }
    let most = delivery.values_or(river.reservoirs[r].max_release_m3s.as_ref(), f64::INFINITY);
    let mut net: Vec<f64> = released.iter().zip(most).map(|(released, most)| -released.min(most)).collect();
    for above in upstream(river, r) {
        let (inflow, owed) =
            (delivery.scenario.values(&above.inflow_m3s), delivery.values_or(above.min_release_m3s.as_ref(), 0.0));
        net.iter_mut().enumerate().for_each(|(t, net)| *net += inflow[t].max(owed[t]));
    }
    net
}

/// Minus what must leave.
fn holding_m3s(river: &River, r: usize, delivery: Delivery<'_>) -> Vec<f64> {
    let spills: Vec<_> = river
        .spillways
        .iter()
        .filter(|way| way.route.from == r)
        .map(|way| delivery.scenario.values(&way.min_m3s))
        .collect();
    let owed = delivery.values_or(river.reservoirs[r].min_release_m3s.as_ref(), 0.0);
    let mut running_down = vec![0.0; owed.len()];
    for turbine in river.turbines.iter().filter(|turbine| turbine.route.from == r) {
        running_down.iter_mut().zip(turbine.fastest_fall_m3s(delivery)).for_each(|(total, flow)| *total += flow);
    }
    (0..owed.len()).map(|t| -owed[t].max(running_down[t] + spills.iter().map(|spill| spill[t]).sum::<f64>())).collect()
}

/// The reservoirs whose water can run down to `r`.
fn upstream(river: &River, r: usize) -> impl Iterator<Item = &Reservoir> {
    let (mut found, mut open) = (vec![false; river.reservoirs.len()], vec![r]);
    while let Some(below) = open.pop() {
        let inbound = river.downhill().filter(|route| route.to == Some(below));
        open.extend(inbound.map(|route| route.from).filter(|&from| !std::mem::replace(&mut found[from], true)));
    }
    river.reservoirs.iter().zip(found).filter_map(|(reservoir, is_above)| is_above.then_some(reservoir))
}

impl Turbine {
    /// The flow that `available_mw` allows in each period, whichever curve is in use.
    fn sure_m3s(&self, delivery: Delivery<'_>) -> Vec<f64> {
        let allowed = |mw: f64| self.curves.iter().map(|curve| curve.flow_within(mw)).fold(f64::INFINITY, f64::min);
        delivery.values_or(self.available_mw.as_ref(), f64::INFINITY).into_iter().map(allowed).collect()
    }

    /// The lowest flow that it can have come down to in each period.
    fn fastest_fall_m3s(&self, delivery: Delivery<'_>) -> Vec<f64> {
        self.fall(delivery).into_iter().map(|(flow, _)| flow).collect()
    }

    /// The greatest fall into each period: the ramp's, or more where a derating leaves no time for that.
    pub(super) fn ramp_down_m3s(&self, delivery: Delivery<'_>) -> Vec<f64> {
        self.fall(delivery).into_iter().map(|(_, step)| step).collect()
    }

    fn fall(&self, delivery: Delivery<'_>) -> Vec<(f64, f64)> {
        let step = self.ramp_down_m3s_per_h.map_or(f64::INFINITY, |rate| rate * delivery.horizon.period_hours());
        let (min_m3s, max_mw) = (greatest(&self.curves, Curve::min_m3s), greatest(&self.curves, Curve::max_mw));
        let available = delivery.values_or(self.available_mw.as_ref(), f64::INFINITY);
        let fall = available.into_iter().zip(self.sure_m3s(delivery)).scan(self.initial_m3s, |flow, (mw, sure)| {
            let (before, most) = (*flow, if mw < max_mw { sure } else { f64::INFINITY });
            *flow = if before <= step.max(min_m3s) { 0.0 } else { (before - step).max(min_m3s).min(most) };
            Some((*flow, step.max(before - most)))
        });
        fall.collect()
    }
}

impl Pump {
    /// The most that it lifts in each period.
    pub(super) fn most_m3s(&self, delivery: Delivery<'_>) -> Vec<f64> {
        delivery.scenario.values(&self.max_m3s).iter().map(|m3s| m3s.clamp(0.0, self.size_m3s)).collect()
    }
}

impl Reservoir {
    /// What a content is worth.
    pub(super) fn worth(&self, hm3: f64) -> f64 {
        let lower_layers = self
            .water_value
            .array_windows()
            .map(|[layer, above]| (layer.value - above.value) * hm3.min(layer.up_to_hm3));
        self.water_value[self.water_value.len() - 1].value * hm3 + lower_layers.sum::<f64>()
    }

    /// The least content at the end that must be met.
    pub(super) fn hard_target_hm3(&self) -> Option<f64> {
        self.final_hm3.or(self.final_min_hm3.filter(|_| self.final_shortfall_cost.is_none()))
    }
}
