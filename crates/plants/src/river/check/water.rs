//! Follows a river's water through its spillways, machines and reservoirs.

use super::leeway;
use crate::curve::check::through;
use crate::physics::HM3_PER_M3S_HOUR;
use crate::river::data::{Delay, Pump, Reservoir, River, Route, Spillway, Starts, Turbine};
use crate::{Audit, CostKind, Delivery, Schedule};

/// One reservoir's water, in m3/s by period.
#[derive(Clone)]
pub(super) struct Ledger {
    /// Arrivals less departures.
    net: Vec<f64>,
    /// What leaves by its own weight.
    pub(super) released: Vec<f64>,
    /// What sets out for it less what arrives, summed over the periods.
    under_way: f64,
    /// What arrives from before the horizon, and the sum of all that was on its way at the start.
    sent_before: Vec<f64>,
    under_way_at_start: f64,
}

pub(super) struct Checker<'a> {
    pub(super) delivery: Delivery<'a>,
    pub(super) schedule: &'a Schedule,
    pub(super) audit: &'a mut Audit,
    pub(super) ledgers: Vec<Ledger>,
    /// The sum over the machines so far.
    pub(super) power: Vec<f64>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(river: &River, delivery: Delivery<'a>, schedule: &'a Schedule, audit: &'a mut Audit) -> Self {
        let zeros = vec![0.0; delivery.horizon.periods()];
        let empty = Ledger {
            net: zeros.clone(),
            released: zeros.clone(),
            under_way: 0.0,
            sent_before: zeros.clone(),
            under_way_at_start: 0.0,
        };
        Self { delivery, schedule, audit, ledgers: vec![empty; river.reservoirs.len()], power: zeros }
    }

    pub(super) fn spillway(&mut self, spillway: &Spillway) {
        self.audit.about(&spillway.name);
        let spill = self.audit.detail(self.schedule, &spillway.name, "spill_m3s");
        for (t, &least) in self.delivery.scenario.values(&spillway.min_m3s).iter().enumerate() {
            self.audit.at_least("min_spill_m3s", t, spill[t], least);
            self.audit.at_most("max_spill_m3s", t, spill[t], spillway.max_m3s);
            let hm3 = spill[t] * self.delivery.horizon.period_hours() * HM3_PER_M3S_HOUR;
            self.audit.charge_for(CostKind::Spill, t, spillway.cost * hm3);
        }
        self.release(&spillway.route, &spill);
    }

    pub(super) fn turbine(&mut self, turbine: &Turbine, source: &Reservoir) {
        let (flow, mw, on) = self.machine(&turbine.name, turbine.starts);
        let content = self.audit.detail(self.schedule, &source.name, "content_hm3");
        let min_m3s = turbine.curves.iter().map(|curve| curve.points[0][0]).fold(0.0, f64::max);
        let hours = self.delivery.horizon.period_hours();
        let available = self.delivery.values_or(turbine.available_mw.as_ref(), f64::INFINITY);
        let (lowest, derated_to) =
            (leeway::turned_down(turbine, self.delivery), leeway::derated_to(turbine, self.delivery));
        let (mut flow_before, mut on_before) = (turbine.initial_m3s, turbine.starts.initially_on);
        for t in 0..flow.len() {
            let on_curve = !on[t] || through(&turbine.curves, content[t], [flow[t], mw[t]]).next().is_some();
            self.audit.require("curve", t, on_curve, || {
                format!("{} MW from {} m3/s is not on the curve for {} hm3", mw[t], flow[t], content[t])
            });
            self.audit.at_most("available_mw", t, mw[t], available[t]);
            self.audit
                .require("available_mw", t, !on[t] || available[t] > 0.0, || "it is on while out of service".into());
            let jump = if on[t] == on_before { 0.0 } else { min_m3s };
            let step = |rate: Option<f64>| rate.map_or(f64::INFINITY, |rate| jump.max(rate * hours));
            self.audit.at_most("ramp_up_m3s_per_h", t, flow[t] - flow_before, step(turbine.ramp_up_m3s_per_h));
            let fall = step(turbine.ramp_down_m3s_per_h).max(lowest[t] - derated_to[t]);
            self.audit.at_most("ramp_down_m3s_per_h", t, flow_before - flow[t], fall);
            (flow_before, on_before) = (flow[t], on[t]);
        }
        self.release(&turbine.route, &flow);
    }

    pub(super) fn pump(&mut self, pump: &Pump) {
        let (flow, mw, on) = self.machine(&pump.name, pump.starts);
        let generating = pump.reverses.as_ref().map(|turbine| self.is_on(turbine));
        let most = self.delivery.scenario.values(&pump.max_m3s);
        for t in (0..flow.len()).filter(|&t| on[t]) {
            self.audit.require("max_m3s", t, most[t] > 0.0, || "it is on while out of service".into());
            self.audit.at_least("min_m3s", t, flow[t], pump.min_m3s);
            self.audit.at_most("max_m3s", t, flow[t], most[t].min(pump.size_m3s));
            self.audit.equal("mw_per_m3s", t, -mw[t], flow[t] * pump.mw_per_m3s);
            let alone = generating.as_ref().is_none_or(|generating| !generating[t]);
            self.audit.require("reverses", t, alone, || "it pumps while its turbine is on".into());
        }
        self.carry(&pump.route, &flow);
    }

    /// Books a machine's power and starts, and returns its flow, its power and whether it is on.
    fn machine(&mut self, name: &str, starts: Starts) -> (Vec<f64>, Vec<f64>, Vec<bool>) {
        self.audit.about(name);
        let flow = self.audit.detail(self.schedule, name, "flow_m3s");
        let mw = self.audit.detail(self.schedule, name, "mw");
        let on = self.is_on(name);
        for t in 0..flow.len() {
            self.power[t] += mw[t];
            if !on[t] {
                self.audit.equal("on", t, flow[t], 0.0);
                self.audit.equal("on", t, mw[t], 0.0);
            } else if !t.checked_sub(1).map_or(starts.initially_on, |before| on[before]) {
                self.audit.charge_for(CostKind::Starts, t, starts.cost);
            }
        }
        (flow, mw, on)
    }

    /// A machine without an `on` of its own is on when water or power passes through it.
    pub(super) fn is_on(&mut self, name: &str) -> Vec<bool> {
        if self.schedule.detail(name, "on").is_some() {
            return self.audit.switch(self.schedule, name, "on");
        }
        let [flow, mw] = ["flow_m3s", "mw"].map(|quantity| self.audit.detail(self.schedule, name, quantity));
        flow.iter().zip(mw).map(|(flow, mw)| flow.max(mw.abs()) > Audit::TOLERANCE).collect()
    }

    fn release(&mut self, route: &Route, flow: &[f64]) {
        self.ledgers[route.from].released.iter_mut().zip(flow).for_each(|(released, flow)| *released += flow);
        self.carry(route, flow);
    }

    /// What arrives during a period left during an equally long stretch, one delay earlier.
    fn carry(&mut self, route: &Route, flow: &[f64]) {
        let delay = match route.delay {
            Delay::Hours(hours) => self.delivery.horizon.periods_covering(hours) as f64,
            Delay::Minutes(minutes) => minutes / 60.0 / self.delivery.horizon.period_hours(),
        };
        let past = if route.in_transit_m3s.is_empty() { &[0.0][..] } else { &route.in_transit_m3s };
        let timeline = [past, flow].concat();
        let sent_in = |period: f64| timeline[(past.len() as f64 + period).max(0.0) as usize];
        for (t, &sent) in flow.iter().enumerate() {
            self.ledgers[route.from].net[t] -= sent;
            let Some(to) = route.to else { continue };
            let left = t as f64 - delay;
            let edge = left.ceil();
            let arrived = (edge - left) * sent_in(edge - 1.0) + (left + 1.0 - edge) * sent_in(edge);
            self.ledgers[to].net[t] += arrived;
            self.ledgers[to].under_way += sent - arrived;
            let from_before = |period: f64| if period < 0.0 { sent_in(period) } else { 0.0 };
            self.ledgers[to].sent_before[t] +=
                (edge - left) * from_before(edge - 1.0) + (left + 1.0 - edge) * from_before(edge);
        }
        if let Some(to) = route.to {
            let listed = past.iter().rev().enumerate().map(|(ago, flow)| flow * (delay - ago as f64).clamp(0.0, 1.0));
            self.ledgers[to].under_way_at_start += listed.sum::<f64>() + past[0] * (delay - past.len() as f64).max(0.0);
        }
    }

    /// Call this once every route has been followed.
    pub(super) fn reservoir(&mut self, river: &River, r: usize) {
        let (audit, ledger, reservoir) = (&mut *self.audit, &self.ledgers[r], &river.reservoirs[r]);
        let [min, max] = leeway::limits_hm3(river, r, &ledger.sent_before, self.delivery);
        audit.about(&reservoir.name);
        let reported = audit.detail(self.schedule, &reservoir.name, "content_hm3");
        let to_hm3 = |m3s: f64| m3s * self.delivery.horizon.period_hours() * HM3_PER_M3S_HOUR;
        let mut content = reservoir.initial_hm3;
        for (t, inflow) in self.delivery.scenario.values(&reservoir.inflow_m3s).iter().enumerate() {
            content += to_hm3(inflow + ledger.net[t]);
            audit.equal("water_balance", t, reported[t], content);
            audit.at_least("min_hm3", t, content, min[t]);
            audit.at_most("max_hm3", t, content, max[t]);
        }
        if let Some(series) = &reservoir.min_release_m3s {
            for (t, &least) in self.delivery.scenario.values(series).iter().enumerate() {
                audit.at_least("min_release_m3s", t, ledger.released[t], least);
            }
        }
        if let Some(series) = &reservoir.max_release_m3s {
            for (t, &most) in self.delivery.scenario.values(series).iter().enumerate() {
                audit.at_most("max_release_m3s", t, ledger.released[t], most);
            }
        }
        let last = reported.len() - 1;
        if let Some(target) = reservoir.final_hm3 {
            audit.equal("final_hm3", last, content, target);
        }
        match (reservoir.final_min_hm3, reservoir.final_shortfall_cost) {
            (Some(least), Some(cost)) => audit.charge_for(CostKind::EndTarget, last, cost * (least - content).max(0.0)),
            (Some(least), None) => audit.at_least("final_min_hm3", last, content, least),
            (None, _) => {}
        }
        let counted = |m3s: f64| if reservoir.value_in_transit { to_hm3(m3s) } else { 0.0 };
        let at_start = counted(ledger.under_way_at_start);
        audit.value_at_end(worth_between(
            reservoir,
            reservoir.initial_hm3 + at_start,
            content + at_start + counted(ledger.under_way),
        ));
    }
}

/// The worth of the water between two contents; negative if the second is the lower.
fn worth_between(reservoir: &Reservoir, first_hm3: f64, second_hm3: f64) -> f64 {
    let (mut worth, mut bottom) = (0.0, f64::NEG_INFINITY);
    for (k, layer) in reservoir.water_value.iter().enumerate() {
        let top = if k + 1 == reservoir.water_value.len() { f64::INFINITY } else { layer.up_to_hm3 };
        worth += layer.value * (second_hm3.clamp(bottom, top) - first_hm3.clamp(bottom, top));
        bottom = top;
    }
    worth
}
