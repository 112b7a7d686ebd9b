//! Limits on output: its range, its ramps, prohibited zones and daily energy.

use offerstack_milp::{Expr, Model, Var};

use super::reserve::Held;
use super::unit::Unit;
use crate::Operation;
use crate::rows::before;
use crate::thermal::outages::ROUNDING_MW;

impl Unit<'_> {
    /// The most in the first dispatchable period: a ramp above the soak, but never below `min_mw`.
    fn first_mw(&self) -> f64 {
        let data = self.data;
        let reach =
            self.status.paths.ascent.last().map_or(f64::INFINITY, |mw| mw + self.hours() * data.ramp_up_mw_per_h);
        data.startup_limit_mw.min(reach.max(data.min_mw))
    }

    /// The most in the last dispatchable period, if that is the one before `t`.
    fn last_mw(&self, t: usize) -> f64 {
        self.status.outages.trip_at(t).unwrap_or(self.data.last_mw())
    }

    fn desynchronises(&self) -> bool {
        self.data.phases.desynchronisation_h > 0.0
    }

    /// The part of `from..to` MW that dispatchable units can use, less what is out of reach of
    /// those that enter and of those about to leave: one sum if no unit can do both, else two.
    pub(super) fn room(&self, t: usize, from: f64, to: f64) -> Vec<Expr> {
        let width = (to.min(self.capacity(t)) - from).max(0.0);
        let beyond = |limit: f64| (from + width - limit).clamp(0.0, width);
        let (first, last) = (beyond(self.first_mw()), beyond(self.last_mw(t + 1)));
        let less = |entering: f64, leaving: f64| {
            width * self.status.ready(t) - entering * self.status.enter(t) - leaving * self.status.leave(t + 1)
        };
        if self.stays_ready() || first == 0.0 || last == 0.0 {
            vec![less(first, last)]
        } else {
            vec![less(first, (last - first).max(0.0)), less((first - last).max(0.0), last)]
        }
    }

    pub(super) fn limits(&self, model: &mut Model, held: &Held) {
        let Self { data, status, .. } = self;
        let nothing = vec![Expr::default(); self.dispatch.len()];
        let at_start = match (data.ramp_limits_total, data.ramp_limits_reserve) {
            (true, _) => &held.up,
            (false, true) => &held.synchronised_up,
            (false, false) => &nothing,
        };
        let at_stop = if self.desynchronises() { &held.up } else { at_start };
        for (t, &output) in self.dispatch.iter().enumerate() {
            let capacity = self.capacity(t);
            model.add(("min_mw", t), (output - &held.down[t]).geq(data.min_mw * status.ready(t)));
            model.add(("max_mw", t), (output + &held.up[t]).leq(capacity * status.ready(t)));
            let edges = [
                ("startup_limit_mw", self.first_mw(), status.enter(t), &at_start[t]),
                ("shutdown_limit_mw", self.last_mw(t + 1), status.leave(t + 1), &at_stop[t]),
            ];
            for (rule, limit, switching, reserve) in edges.into_iter().filter(|edge| edge.1 < capacity) {
                let allowed = capacity * status.ready(t) - (capacity - limit) * switching;
                model.add((rule, t), (output + reserve).leq(allowed));
            }
        }
        if self.last_mw(0) < data.max_mw {
            model.add("initial", status.leave(0).leq(self.free_to_leave(self.last_mw(0))));
        }
    }

    /// The ramps of output, and where asked for, of output with its reserve.
    pub(super) fn ramps(&self, model: &mut Model, held: &Held) {
        let Self { data, status, dispatch, .. } = self;
        let dispatchable = self.initials.iter().filter(|initial| initial.on && !status.paths.is_under_way());
        let initial_mw: f64 = dispatchable.clone().map(|initial| initial.mw.max(data.min_mw)).sum();
        let upward = self.delivery.reserves.iter().zip(&data.initial_reserve_mw).filter(|(product, _)| product.is_up());
        let initial_up = upward.map(|(_, mw)| mw).sum::<f64>() * dispatchable.count() as f64;
        for t in self.periods() {
            let change = dispatch[t] - before(dispatch, t, initial_mw);
            let [own_fall, total_fall] = status.outages.fall_mw[t];
            let steady = held.regulating.get(t).copied().filter(|_| data.agc.holds_output);
            self.ramp(
                model,
                t,
                ("ramp_up_mw_per_h", change.clone()),
                ("ramp_down_mw_per_h", -&change, own_fall),
                steady,
            );
            if data.ramp_limits_reserve {
                let (rise, fall) = (&change + &held.synchronised_up[t], &held.down[t] - &change);
                self.ramp(model, t, ("reserve_ramp_up", rise), ("reserve_ramp_down", fall, own_fall), None);
            }
            if data.ramp_limits_total {
                let change = change + &held.up[t] - before(&held.up, t, initial_up);
                self.ramp(model, t, ("total_ramp_up", change.clone()), ("total_ramp_down", -change, total_fall), None);
                if t == 0 && initial_up > 0.0 && initial_mw + initial_up > self.last_mw(0) + ROUNDING_MW {
                    model.add("initial_reserve", status.leave(0).leq(0.0));
                }
            }
        }
    }

    /// The two-period ramp rows of Damcı-Kurt, Küçükyavuz, Rajan and Atamtürk, each left out if it cannot bind.
    /// The unit may not move at all while `steady` is 1.
    fn ramp(
        &self,
        model: &mut Model,
        t: usize,
        (up_rule, rise): (&'static str, Expr),
        (down_rule, fall, fall_mw): (&'static str, Expr, f64),
        steady: Option<Var>,
    ) {
        let Self { data, status, .. } = self;
        let range = data.max_mw - data.min_mw;
        let [up, down] = [self.hours() * data.ramp_up_mw_per_h, fall_mw].map(|mw| mw.min(range));
        let (enter, leave) = (status.enter(t), status.leave(t));
        let moving = status.ready(t) - &enter - steady.map(Expr::from).unwrap_or_default();
        if up < range || steady.is_some() {
            model.add((up_rule, t), rise.leq(up * &moving + self.first_mw() * &enter - data.min_mw * &leave));
        }
        if down < range || steady.is_some() {
            model.add((down_rule, t), fall.leq(down * moving + self.last_mw(t) * &leave - data.min_mw * &enter));
        }
    }

    /// Each zone that a unit is above lifts both ends of its range to those of the next permitted one.
    pub(super) fn zones(&self, model: &mut Model, operation: &mut Operation<Expr>) {
        let data = self.data;
        let zones = &data.prohibited_zones_mw;
        let Some(&[first_top, _]) = zones.first() else { return };
        let above: Vec<_> = (0..zones.len()).map(|k| self.part_binaries(model, "above_zone", k)).collect();
        for t in self.periods() {
            let mut outer = self.status.ready(t);
            let (mut low, mut high) = (data.min_mw * &outer, first_top * &outer);
            let mut bottom = data.min_mw;
            for (k, &[from, to]) in zones.iter().enumerate() {
                model.add(("zone_order", t, k), above[k][t].leq(outer));
                low += (to - bottom) * above[k][t];
                high += (zones.get(k + 1).map_or(data.max_mw, |next| next[0]) - from) * above[k][t];
                (outer, bottom) = (above[k][t].into(), to);
            }
            model.add(("prohibited_zones_mw", t, 0), self.dispatch[t].geq(low));
            model.add(("prohibited_zones_mw", t, 1), self.dispatch[t].leq(high));
        }
        for (k, above) in above.iter().enumerate() {
            operation.add(&data.part("zone", k + 1), "above", above);
        }
    }

    pub(super) fn daily_energy(&self, model: &mut Model, power: &[Expr]) {
        let (least, most) = (self.data.daily_min_mwh, self.data.daily_max_mwh);
        if least == 0.0 && most.is_infinite() {
            return;
        }
        for (day, share) in self.delivery.days() {
            let energy = self.hours() * power[day.clone()].iter().sum::<Expr>();
            if most.is_finite() {
                model.add(("daily_max_mwh", day.end - 1), energy.clone().leq(share * most));
            }
            let owed = self.status.outages.owed_mwh(self.data, day.clone(), self.hours(), share * least);
            model.add(("daily_min_mwh", day.end - 1), energy.geq(owed));
        }
    }
}
