//! Checks a river's reserve by calling all of it, one direction at a time.

use super::water::Checker;
use crate::Audit;
use crate::curve::check::{power_range, through};
use crate::physics::HM3_PER_M3S_HOUR;
use crate::river::data::{River, Turbine};

/// What a full call asks of one reservoir in one period.
#[derive(Clone, Copy, Default)]
struct Claim {
    extra_hm3: f64,
    extra_m3s: f64,
    kept_hm3: f64,
    kept_m3s: f64,
}

impl Checker<'_> {
    pub(super) fn reserve(&mut self, river: &River) {
        let periods = self.power.len();
        let mut claims = vec![vec![Claim::default(); periods]; river.reservoirs.len()];
        let mut totals = vec![vec![0.0; periods]; self.delivery.reserves.len()];
        for turbine in river.turbines.iter().filter(|turbine| turbine.reserve_mw.iter().any(|&mw| mw > 0.0)) {
            let held = self.held_by(turbine);
            totals.iter_mut().flatten().zip(held.iter().flatten()).for_each(|(total, mw)| *total += mw);
            self.call(river, turbine, &held, &mut claims[turbine.route.from]);
        }
        self.audit.about(&river.name);
        for (reported, totals) in self.schedule.reserve.iter().zip(&totals) {
            (0..periods).for_each(|t| self.audit.equal("reserve_mw", t, reported[t], totals[t]));
        }
        claims.iter().enumerate().for_each(|(r, claims)| self.meet(river, r, claims));
    }

    /// A turbine's reserve by product and period.
    fn held_by(&mut self, turbine: &Turbine) -> Vec<Vec<f64>> {
        self.audit.about(&turbine.name);
        let mut held = vec![vec![0.0; self.power.len()]; turbine.reserve_mw.len()];
        for (k, &limit) in turbine.reserve_mw.iter().enumerate().filter(|&(_, &limit)| limit > 0.0) {
            let unit = format!("{} {}", turbine.name, self.delivery.reserves[k].market());
            held[k] = self.audit.detail(self.schedule, &unit, "reserve_mw");
            for (t, &mw) in held[k].iter().enumerate() {
                self.audit.at_least("reserve_mw", t, mw, 0.0);
                self.audit.at_most("reserve_mw", t, mw, limit);
            }
        }
        held
    }

    fn call(&mut self, river: &River, turbine: &Turbine, held: &[Vec<f64>], claims: &mut [Claim]) {
        let [flow, mw] = ["flow_m3s", "mw"].map(|quantity| self.audit.detail(self.schedule, &turbine.name, quantity));
        let content = self.audit.detail(self.schedule, &river.reservoirs[turbine.route.from].name, "content_hm3");
        // A turbine without an `on` can idle at no flow and no cost, so it counts as running.
        let always_on = self.schedule.detail(&turbine.name, "on").is_none();
        let on = self.is_on(&turbine.name);
        let own_pump = river.pumps.iter().find(|pump| pump.reverses.as_ref() == Some(&turbine.name));
        let pumping = own_pump.map(|pump| self.is_on(&pump.name));
        let available = self.delivery.values_or(turbine.available_mw.as_ref(), f64::INFINITY);

        for (t, claim) in claims.iter_mut().enumerate() {
            let running = always_on || on[t];
            let m3s_per_mw = most_m3s_per_mw(turbine, running);
            let (mut up, mut down) = (0.0, 0.0);
            for (product, held) in self.delivery.reserves.iter().zip(held) {
                let idle = !running && pumping.as_ref().is_none_or(|pumping| !pumping[t]);
                let able = (running && product.is_held_online()) || (idle && product.is_held_offline());
                self.audit.require("reserve_mw", t, able || held[t] <= Audit::TOLERANCE, || {
                    format!("the machine is in no state to hold {}", product.market())
                });
                let hm3 = held[t] * m3s_per_mw * product.duration_h * HM3_PER_M3S_HOUR;
                if product.is_up() {
                    (up, claim.extra_hm3) = (up + held[t], claim.extra_hm3 + hm3);
                }
                if product.is_down() {
                    (down, claim.kept_hm3) = (down + held[t], claim.kept_hm3 + hm3);
                }
            }
            claim.kept_m3s += down * m3s_per_mw;
            claim.extra_m3s += up * m3s_per_mw;
            if running {
                let ranges = through(&turbine.curves, content[t], [flow[t], mw[t]]).map(power_range);
                let excess = |(least, most): &(f64, f64)| (mw[t] + up - most).max(least + down - mw[t]);
                let (least, most) = ranges.min_by(|a, b| excess(a).total_cmp(&excess(b))).unwrap_or_default();
                self.audit.at_most("reserve_up_mw", t, mw[t] + up, most.min(available[t]));
                self.audit.at_least("reserve_down_mw", t, mw[t] - down, least);
            } else {
                for (least, most) in turbine.curves.iter().map(power_range) {
                    let most = if available[t] < least { 0.0 } else { most.min(available[t]) };
                    self.audit.at_most("reserve_offline_mw", t, up, most);
                }
            }
        }
    }

    fn meet(&mut self, river: &River, r: usize, claims: &[Claim]) {
        let reservoir = &river.reservoirs[r];
        self.audit.about(&reservoir.name);
        let content = self.audit.detail(self.schedule, &reservoir.name, "content_hm3");
        let can_spill_all = river.spillways.iter().any(|way| way.route.from == r && way.max_m3s == f64::INFINITY);
        let owed = reservoir.min_release_m3s.as_ref().map(|series| self.delivery.scenario.values(series));
        let [min, max] = [&reservoir.min_hm3, &reservoir.max_hm3].map(|series| self.delivery.scenario.values(series));
        let allowed = self.delivery.values_or(reservoir.max_release_m3s.as_ref(), f64::INFINITY);
        let mut before = reservoir.initial_hm3;
        for (t, (claim, after)) in claims.iter().zip(content).enumerate() {
            if claim.extra_hm3 > 0.0 {
                self.audit.at_most("reserve_up_hm3", t, claim.extra_hm3, (before.min(after) - min[t]).max(0.0));
            }
            if claim.extra_m3s > 0.0 {
                self.audit.at_most("reserve_up_m3s", t, self.ledgers[r].released[t] + claim.extra_m3s, allowed[t]);
            }
            if claim.kept_m3s > 0.0 && !can_spill_all {
                self.audit.at_most("reserve_down_hm3", t, claim.kept_hm3, (max[t] - before.max(after)).max(0.0));
                if let Some(owed) = &owed {
                    self.audit.at_least("reserve_down_m3s", t, self.ledgers[r].released[t] - claim.kept_m3s, owed[t]);
                }
            }
            before = after;
        }
    }
}

/// The flattest line to a point of any curve: from its neighbour if the turbine runs, and else from rest.
fn most_m3s_per_mw(turbine: &Turbine, running: bool) -> f64 {
    let mut most: f64 = 0.0;
    for curve in &turbine.curves {
        for (i, &[m3s, mw]) in curve.points.iter().enumerate().skip(usize::from(running)) {
            let [from_m3s, from_mw] = if running { curve.points[i - 1] } else { [0.0; 2] };
            if m3s > from_m3s {
                most = most.max((m3s - from_m3s) / (mw - from_mw));
            }
        }
    }
    most
}
