//! When a unit may be on and off.

use offerstack_milp::{Expr, Model, Var};

use super::status::Status;
use super::unit::Unit;
use crate::rows::before;
use crate::thermal::data::Commitment;
use crate::thermal::outages::{ROUNDING_MW, most_starts};

impl Unit<'_> {
    /// The minimum up and down times of Rajan and Takriti, which describe their convex hull.
    pub(super) fn commitment(&self, model: &mut Model) {
        let Status { on, start, stop, paths, outages } = &self.status;
        let count = self.initials.len() as f64;
        let initially_on = self.initials.iter().filter(|initial| initial.on).count() as f64;
        let recent = |switches: &[Var], t: usize, periods: usize| -> Expr {
            switches[(t + 1).saturating_sub(periods)..=t].iter().sum()
        };
        // A must-run unit cannot put off a start to keep clear of an outage.
        let mut owing_since = 0;
        for t in self.periods() {
            if self.data.commitment == Commitment::MustRun && self.capacity(t) == 0.0 {
                owing_since = t;
            }
            let started = recent(start, t, self.min_up().min(t + 1 - owing_since));
            model.add(("start_stop", t), (on[t] - before(on, t, initially_on)).equals(start[t] - stop[t]));
            model.add(("min_up_h", t), (started + self.kept(true, t)).leq(on[t]));
            model.add(("min_down_h", t), (recent(stop, t, self.min_down()) + self.kept(false, t)).leq(count - on[t]));
            if t < paths.descent.len() && t <= outages.first() {
                let stops = paths.stops == Some(t) || outages.trip_at(t).is_some();
                model.add(("desynchronisation_h", t), stop[t].equals(f64::from(stops)));
            }
            if self.capacity(t) == 0.0 {
                model.add(("available_mw", t), on[t].leq(0.0));
            } else if outages.must_run[t] > 0 {
                model.add(("must_run", t), on[t].geq(outages.must_run[t] as f64));
            }
        }
        if let Some(daily) = self.data.daily_max_starts {
            for (day, share) in self.delivery.days() {
                let starts: Expr = start[day.clone()].iter().sum();
                model.add(("daily_max_starts", day.end - 1), starts.leq(most_starts(daily, share) as f64));
            }
        }
    }

    /// In periods, with room for the phases and one dispatchable period between them.
    fn min_up(&self) -> usize {
        self.delivery.horizon.periods_covering(self.data.min_up_h).max(self.status.paths.periods() + 1)
    }

    pub(super) fn min_down(&self) -> usize {
        self.delivery.horizon.periods_covering(self.data.min_down_h).max(1)
    }

    /// Whether a unit's first dispatchable period is never also its last.
    pub(super) fn stays_ready(&self) -> bool {
        let may_be_cut_short = self.data.commitment == Commitment::MustRun && self.data.available_mw.is_some();
        self.min_up() > self.status.paths.periods() + 1 && !may_be_cut_short
    }

    /// The number of units that their initial state still keeps on, or off.
    fn kept(&self, on: bool, t: usize) -> f64 {
        if on && t >= self.status.outages.first() {
            return 0.0;
        }
        let hours = if on { self.data.min_up_h } else { self.data.min_down_h };
        let starting =
            self.status.paths.started.is_some_and(|then| t as isize - then <= self.status.paths.periods() as isize);
        let kept = self.initials.iter().filter(|initial| {
            initial.on == on && (starting || t < self.delivery.horizon.periods_covering(hours - initial.hours))
        });
        kept.count() as f64
    }

    /// The number of units that can stop being dispatchable in the first period.
    pub(super) fn free_to_leave(&self, limit_mw: f64) -> f64 {
        let Status { paths, outages, .. } = &self.status;
        let until_stop = paths.descent.len() as f64 * self.hours();
        let is_forced = outages.first() <= paths.descent.len() && outages.first() < self.dispatch.len();
        let free = self.initials.iter().filter(|initial| {
            let owed = self.delivery.horizon.periods_covering(self.data.min_up_h - initial.hours - until_stop);
            initial.on && (owed == 0 || is_forced) && initial.mw <= limit_mw + ROUNDING_MW
        });
        free.count() as f64
    }
}
