//! Checks a river's schedule by following its water.

mod reserve;

use super::{HM3_PER_M3S_HOUR, Pump, Reservoir, River, Route, Starts, Turbine};
use crate::curve::check::through;
use crate::{Audit, Delivery, Schedule};

/// One reservoir's water, in m3/s by period.
#[derive(Clone)]
struct Ledger {
    /// Arrivals less departures.
    net: Vec<f64>,
    /// What leaves by its own weight.
    released: Vec<f64>,
    /// What sets out for it less what arrives, summed over the periods.
    under_way: f64,
}

struct Checker<'a> {
    delivery: Delivery<'a>,
    schedule: &'a Schedule,
    audit: &'a mut Audit,
    ledgers: Vec<Ledger>,
    power: Vec<f64>,
}

pub(super) fn check(river: &River, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
    let zeros = vec![0.0; delivery.horizon.periods()];
    let ledgers = vec![Ledger { net: zeros.clone(), released: zeros.clone(), under_way: 0.0 }; river.reservoirs.len()];
    let mut checker = Checker { delivery, schedule, audit, ledgers, power: zeros };
    for spillway in &river.spillways {
        checker.audit.about(&spillway.name);
        let spill = checker.audit.detail(schedule, &spillway.name, "spill_m3s");
        for (t, &least) in delivery.scenario.values(&spillway.min_m3s).iter().enumerate() {
            checker.audit.at_least("min_spill_m3s", t, spill[t], least);
            checker.audit.at_most("max_spill_m3s", t, spill[t], spillway.max_m3s);
        }
        checker.release(&spillway.route, &spill);
    }
    for turbine in &river.turbines {
        checker.turbine(turbine, &river.reservoirs[turbine.route.from]);
    }
    river.pumps.iter().for_each(|pump| checker.pump(pump));
    river.reservoirs.iter().enumerate().for_each(|(r, reservoir)| checker.reservoir(r, reservoir));

    checker.audit.about(&river.name);
    for (t, (&reported, &total)) in schedule.power.iter().zip(&checker.power).enumerate() {
        checker.audit.equal("power", t, reported, total);
    }
    checker.reserve(river);
}

impl Checker<'_> {
    fn turbine(&mut self, turbine: &Turbine, source: &Reservoir) {
        let (flow, mw, on) = self.machine(&turbine.name, turbine.starts);
        let content = self.audit.detail(self.schedule, &source.name, "content_hm3");
        let min_m3s = turbine.curves.iter().map(|curve| curve.points[0][0]).fold(0.0, f64::max);
        let hours = self.delivery.horizon.period_hours();
        let (mut flow_before, mut on_before) = (turbine.initial_m3s, turbine.starts.initially_on);
        for t in 0..flow.len() {
            let on_curve = !on[t] || through(&turbine.curves, content[t], [flow[t], mw[t]]).next().is_some();
            self.audit.require("curve", t, on_curve, || {
                format!("{} MW from {} m3/s is not on the curve for {} hm3", mw[t], flow[t], content[t])
            });
            let jump = if on[t] == on_before { 0.0 } else { min_m3s };
            let step = |rate: Option<f64>| rate.map_or(f64::INFINITY, |rate| jump.max(rate * hours));
            self.audit.at_most("ramp_up_m3s_per_h", t, flow[t] - flow_before, step(turbine.ramp_up_m3s_per_h));
            self.audit.at_most("ramp_down_m3s_per_h", t, flow_before - flow[t], step(turbine.ramp_down_m3s_per_h));
            (flow_before, on_before) = (flow[t], on[t]);
        }
        self.release(&turbine.route, &flow);
    }

    fn pump(&mut self, pump: &Pump) {
        let (flow, mw, on) = self.machine(&pump.name, pump.starts);
        let generating = pump.reverses.as_ref().map(|turbine| self.is_on(turbine));
        for t in (0..flow.len()).filter(|&t| on[t]) {
            self.audit.at_least("min_m3s", t, flow[t], pump.min_m3s);
            self.audit.at_most("max_m3s", t, flow[t], pump.max_m3s);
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
                self.audit.charge(t, starts.cost);
            }
        }
        (flow, mw, on)
    }

    /// A machine without an `on` of its own is on when water or power passes through it.
    fn is_on(&mut self, name: &str) -> Vec<bool> {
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
        let delay = route.delay.periods(self.delivery.horizon);
        let sent_in =
            |period: f64| if period < 0.0 { route.flow_before(-period as usize) } else { flow[period as usize] };
        for (t, &sent) in flow.iter().enumerate() {
            self.ledgers[route.from].net[t] -= sent;
            let Some(to) = route.to else { continue };
            let left = t as f64 - delay;
            let edge = left.ceil();
            let arrived = (edge - left) * sent_in(edge - 1.0) + (left + 1.0 - edge) * sent_in(edge);
            self.ledgers[to].net[t] += arrived;
            self.ledgers[to].under_way += sent - arrived;
        }
    }

    fn reservoir(&mut self, r: usize, reservoir: &Reservoir) {
        let (audit, ledger) = (&mut *self.audit, &self.ledgers[r]);
        audit.about(&reservoir.name);
        let reported = audit.detail(self.schedule, &reservoir.name, "content_hm3");
        let to_hm3 = |m3s: f64| m3s * self.delivery.horizon.period_hours() * HM3_PER_M3S_HOUR;
        let mut content = reservoir.initial_hm3;
        for (t, inflow) in self.delivery.scenario.values(&reservoir.inflow_m3s).iter().enumerate() {
            content += to_hm3(inflow + ledger.net[t]);
            audit.equal("water_balance", t, reported[t], content);
            audit.at_least("min_hm3", t, content, reservoir.min_hm3);
            audit.at_most("max_hm3", t, content, reservoir.max_hm3);
        }
        if let Some(series) = &reservoir.min_release_m3s {
            for (t, &least) in self.delivery.scenario.values(series).iter().enumerate() {
                audit.at_least("min_release_m3s", t, ledger.released[t], least);
            }
        }
        let last = reported.len() - 1;
        if let Some(target) = reservoir.final_hm3 {
            audit.equal("final_hm3", last, content, target);
        }
        if let Some(least) = reservoir.final_min_hm3 {
            audit.at_least("final_min_hm3", last, content, least);
        }
        let under_way = if reservoir.value_in_transit { to_hm3(ledger.under_way) } else { 0.0 };
        audit.value_at_end(reservoir.water_value * (content + under_way - reservoir.initial_hm3));
    }
}
