//! The cost of starting and stopping.

use offerstack_milp::{Expr, Model, Var};

use super::unit::Unit;
use crate::rows::{before, continuous};
use crate::thermal::data::Cooling;

/// Hours are sums of periods, so they may just miss a tier that they have reached.
const ROUNDING_H: f64 = 1e-9;

impl Unit<'_> {
    pub(super) fn switching_cost(&self, model: &mut Model) -> Expr {
        let Self { data, status, .. } = self;
        let startup = match data.startup_cost[..] {
            [only] => only.cost * status.start.iter().sum::<Expr>(),
            _ => self.tiered(model),
        };
        let reheating = data.cooling.map(|cooling| self.reheating(model, cooling)).unwrap_or_default();
        let fuel_mwh = data.fuel.as_ref().map_or(0.0, |burner| burner.startup_fuel_mwh);
        let fuel: Expr =
            self.fuel_prices.iter().zip(&status.start).map(|(price, &start)| fuel_mwh * price * start).sum();
        if data.startup_cost.iter().all(|tier| tier.cost == 0.0) && data.cooling.is_none() && fuel_mwh == 0.0 {
            model.avoid_switching(status.start.iter().sum::<Expr>());
        }
        startup + reheating + fuel + data.shutdown_cost * status.stop.iter().sum::<Expr>()
    }

    /// Every start uses up one earlier stop, or the initial standstill. The first start can use only
    /// the first of them, and so on, so each pays its own tier whether the costs rise or fall.
    fn tiered(&self, model: &mut Model) -> Expr {
        let Self { data, status, .. } = self;
        let periods = self.dispatch.len();
        let mut cost = Expr::default();
        let (mut starts, mut stops) = (vec![Expr::default(); periods], vec![Expr::default(); periods]);
        let periods_off = |hours| self.delivery.horizon.periods_covering(hours).max(self.min_down()).min(periods);
        for (k, tier) in data.startup_cost.iter().enumerate() {
            let from = periods_off(tier.after_hours_off);
            let to = data.startup_cost.get(k + 1).map_or(periods, |next| periods_off(next.after_hours_off));
            for (t, (stop, start)) in self.restarts(model, k, from..to).into_iter().enumerate() {
                stops[t] += stop;
                starts[t + from] += start;
                cost += tier.cost * start;
            }
        }
        if !data.initial.on {
            let first = continuous(model, "first_start", periods, [0.0, 1.0]);
            model.add("first_start", first.iter().sum::<Expr>().leq(1.0));
            for t in self.periods() {
                let hours_off = data.initial.hours + t as f64 * self.hours() + ROUNDING_H;
                let reached = data.startup_cost.iter().take_while(|tier| tier.after_hours_off <= hours_off);
                starts[t] += first[t];
                cost += reached.last().map_or(0.0, |tier| tier.cost) * first[t];
            }
        }
        for (t, (starts, stops)) in starts.into_iter().zip(stops).enumerate() {
            model.add(("startup_cost", t), status.start[t].equals(starts));
            model.add(("restart", t), stops.leq(status.stop[t]));
        }
        cost
    }

    /// One tier as a queue, which a stop joins after `off.start` periods and must have left by a
    /// start before `off.end`. Gives the stops that are bound for it, from period 0, each with the
    /// starts that leave it `off.start` periods later.
    fn restarts(&self, model: &mut Model, tier: usize, off: std::ops::Range<usize>) -> Vec<(Var, Var)> {
        let mut pairs: Vec<(Var, Var)> = Vec::new();
        let mut waited = Expr::default();
        for t in self.periods().skip(off.start).filter(|_| !off.is_empty()) {
            let stop = model.continuous(("tier_stop", t - off.start, tier), 0.0, 1.0);
            let start = model.continuous(("tier_start", t, tier), 0.0, 1.0);
            let waiting = model.continuous(("tier_waiting", t, tier), 0.0, 1.0);
            model.add(("tier_queue", t, tier), waiting.equals(waited + stop - start));
            pairs.push((stop, start));
            if pairs.len() >= off.len() {
                let may_wait: Expr = pairs.iter().rev().take(off.len() - 1).map(|(stop, _)| stop).sum();
                model.add(("after_hours_off", t, tier), waiting.leq(may_wait));
            }
            waited = waiting.into();
        }
        pairs
    }

    /// The boiler's warmth decays while it is off, and a start pays to bring it back to 1
    /// (Silbernagl, Huber and Brandenberg, 2016).
    fn reheating(&self, model: &mut Model, cooling: Cooling) -> Expr {
        let Self { data, status, .. } = self;
        let left_after = |hours: f64| (-hours / cooling.time_constant_h).exp();
        let initial = if data.initial.on { 1.0 } else { left_after(data.initial.hours) };
        let kept = left_after(self.hours());
        let mut cooled: Vec<Expr> = Vec::new();
        let mut cost = Expr::default();
        for t in self.periods() {
            let warmth = model.continuous(("warmth", t), 0.0, 1.0);
            let heating = model.continuous(("heating", t), 0.0, 1.0);
            model.add(("cooling", t), warmth.equals(before(&cooled, t, initial) + heating));
            model.add(("warm_when_on", t), warmth.geq(status.on[t]));
            model.add(("heat_at_start", t), heating.leq(status.start[t]));
            cooled.push(kept * warmth + (1.0 - kept) * status.on[t]);
            cost += cooling.cost * heating;
        }
        cost
    }
}
