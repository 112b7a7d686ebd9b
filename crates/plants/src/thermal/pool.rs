//! Identical units scheduled by their number, which leaves the solver no swaps to try.
//!
//! Counting is exact where any plan of numbers can be shared out among the units at the same cost
//! (Knueven, Ostrowski and Watson, "Exploiting identical generators in unit commitment", 2018).

use std::sync::Arc;

use offerstack_milp::Model;

use super::{Commitment, Initial, Phases, Thermal, check, rows};
use crate::{Audit, Delivery, Formulation, Plant, Schedule};

#[derive(Clone, Debug)]
pub(super) struct Pool {
    /// The data that the units share, under the name of them all.
    pub(super) unit: Thermal,
    pub(super) initials: Vec<Initial>,
}

/// Whether units like this one can be counted, in periods of `period_hours`.
pub(super) fn is_exact(unit: &Thermal, period_hours: f64) -> bool {
    let range = unit.max_mw - unit.min_mw;
    let has_both_edges = unit.startup_limit_mw.max(unit.shutdown_limit_mw) < unit.max_mw;
    unit.ramp_up_mw_per_h.min(unit.ramp_down_mw_per_h) * period_hours >= range
        && (unit.min_up_h > period_hours * (1.0 + 1e-6) || !has_both_edges)
        && unit.marginal_cost.is_sorted_by(|low, high| low.cost <= high.cost)
        && unit.quadratic_cost == 0.0
        && unit.startup_cost.len() == 1
        && unit.cooling.is_none()
        && unit.phases == Phases::default()
        && unit.prohibited_zones_mw.is_empty()
        && (unit.daily_min_mwh, unit.daily_max_mwh) == (0.0, f64::INFINITY)
        && unit.reserve_mw.iter().all(|&mw| mw == 0.0)
        && !unit.linear_output
}

impl Pool {
    /// Each unit with its own part of a schedule. What cannot be shared fairly is left for the
    /// units' checker to find.
    fn share(&self, delivery: Delivery<'_>, schedule: &Schedule) -> Vec<(Thermal, Schedule)> {
        let on = self.take_turns(delivery, schedule);
        let mut power = vec![Vec::new(); on.len()];
        for (t, &total) in schedule.power.iter().enumerate() {
            let caps: Vec<f64> = on.iter().zip(&self.initials).map(|(on, was)| self.cap(on, was.on, t)).collect();
            power.iter_mut().zip(level_out(total, &caps)).for_each(|(power, mw)| power.push(mw));
        }
        let units = self.initials.iter().zip(on).zip(power).map(|((&initial, on), power)| {
            let own = Schedule::new(power, delivery.reserves.len()).with(&self.unit.name, "on", on);
            (Thermal { initial, ..self.unit.clone() }, own)
        });
        units.collect()
    }

    /// Who is on when: those that have been on, or off, the longest are the first to switch.
    fn take_turns(&self, delivery: Delivery<'_>, schedule: &Schedule) -> Vec<Vec<bool>> {
        let mut states = self.initials.clone();
        let mut on = vec![Vec::new(); states.len()];
        let count = |quantity, t: usize| {
            let values = schedule.detail(&self.unit.name, quantity).unwrap_or_default();
            values.get(t).map_or(0, |count| count.round() as usize)
        };
        for t in 0..schedule.power.len() {
            let too_high = |unit: usize| t == 0 && states[unit].mw > self.unit.shutdown_limit_mw + Audit::TOLERANCE;
            let mut queue: Vec<usize> = (0..states.len()).collect();
            queue.sort_by(|&a, &b| too_high(a).cmp(&too_high(b)).then(states[b].hours.total_cmp(&states[a].hours)));
            let (running, standing): (Vec<usize>, Vec<usize>) = queue.iter().partition(|&&unit| states[unit].on);
            let stopping = running.iter().take(count("stops", t));
            for &unit in stopping.chain(standing.iter().take(count("starts", t))) {
                states[unit] = Initial { on: !states[unit].on, hours: 0.0, mw: 0.0 };
            }
            for (state, on) in states.iter_mut().zip(&mut on) {
                state.hours += delivery.horizon.period_hours();
                on.push(state.on);
            }
        }
        on
    }

    fn cap(&self, on: &[bool], initially_on: bool, t: usize) -> f64 {
        let starts = !if t == 0 { initially_on } else { on[t - 1] };
        let stops = on.get(t + 1) == Some(&false);
        let limits = [(!on[t], 0.0), (starts, self.unit.startup_limit_mw), (stops, self.unit.shutdown_limit_mw)];
        limits.iter().filter(|(applies, _)| *applies).fold(self.unit.max_mw, |cap, (_, limit)| cap.min(*limit))
    }
}

/// Shares that are as equal as their caps allow: the cheapest way with one convex cost.
fn level_out(mut total: f64, caps: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..caps.len()).collect();
    order.sort_by(|&a, &b| caps[a].total_cmp(&caps[b]));
    let mut shares = vec![0.0; caps.len()];
    for (served, &unit) in order.iter().enumerate() {
        let left = caps.len() - served;
        shares[unit] = if left == 1 { total } else { caps[unit].min(total / left as f64) };
        total -= shares[unit];
    }
    shares
}

impl Plant for Pool {
    fn name(&self) -> &str {
        &self.unit.name
    }

    fn greatest_output(&self) -> f64 {
        self.initials.len() as f64 * self.unit.max_mw
    }

    fn decided_before_offers(&self) -> &[&'static str] {
        if self.unit.commitment == Commitment::BeforeOffers { &["on", "starts"] } else { &[] }
    }

    fn formulate(&self, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
        rows::formulate(&self.unit, &self.initials, delivery, model)
    }

    fn check(&self, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
        let mut unexplained = audit.detail(schedule, &self.unit.name, "on");
        for (unit, own) in self.share(delivery, schedule) {
            check::check(&unit, delivery, &own, audit);
            let on = own.detail(&unit.name, "on").unwrap_or_default();
            unexplained.iter_mut().zip(on).for_each(|(count, on)| *count -= on);
        }
        for (t, &count) in unexplained.iter().enumerate() {
            audit.equal("start_stop", t, count, 0.0);
        }
        audit.no_reserve(schedule);
    }

    fn marginal_costs(&self, delivery: Delivery<'_>, period: usize, typical_price: f64) -> Vec<(f64, f64)> {
        self.unit.marginal_costs(delivery, period, typical_price).repeat(self.initials.len())
    }

    fn after(&self, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant> {
        let shares = self.share(delivery, schedule);
        let initials = shares.iter().map(|(unit, own)| unit.carried_through(delivery, own, periods).initial);
        Arc::new(Self { unit: self.unit.clone(), initials: initials.collect() })
    }
}
