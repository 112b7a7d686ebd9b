//! On and off, and the phases between them.

use offerstack_milp::{Expr, Model, Var};

use crate::thermal::outages::Outages;
use crate::thermal::paths::Paths;

/// How many units are on, start and stop in each period. The phases follow from that, and a trip cuts them short.
pub(super) struct Status {
    pub(super) on: Vec<Var>,
    pub(super) start: Vec<Var>,
    pub(super) stop: Vec<Var>,
    pub(super) paths: Paths,
    pub(super) outages: Outages,
}

impl Status {
    pub(super) fn new(paths: Paths, outages: Outages, count: usize, model: &mut Model) -> Self {
        let mut each = |family, is_integer| -> Vec<Var> {
            let create = if is_integer { Model::integer } else { Model::continuous };
            (0..outages.capacity.len()).map(|t| create(model, (family, t), 0.0, count as f64)).collect()
        };
        // For a single unit, `on` leaves starts and stops no choice.
        let (on, start, stop) = (each("on", true), each("start", count > 1), each("stop", count > 1));
        Self { on, start, stop, paths, outages }
    }

    /// The starts `periods` before `t` whose start-up has gone on since.
    fn start_before(&self, t: usize, periods: usize) -> Expr {
        let then = t as isize - periods as isize;
        match usize::try_from(then) {
            _ if self.outages.trips_between(then, t) => Expr::default(),
            Ok(then) => self.start[then].into(),
            Err(_) => f64::from(self.paths.started == Some(then)).into(),
        }
    }

    /// The orderly stops in period `at` that units are heading for in period `t`.
    fn stop_ahead(&self, t: usize, at: usize) -> Expr {
        match self.stop.get(at).filter(|_| !self.outages.trips_between(t as isize, at)) {
            Some(stop) => stop.into(),
            None => f64::from(self.paths.stops == Some(at) && !self.outages.trips_between(-1, t)).into(),
        }
    }

    /// `value` of the fixed output of a unit that is starting up or desynchronising, and else 0.
    pub(super) fn along_paths(&self, t: usize, value: impl Fn(f64) -> f64) -> Expr {
        let up = self.paths.ascent.iter().enumerate().map(|(k, &mw)| value(mw) * self.start_before(t, k));
        let down = self.paths.descent.iter().enumerate().map(|(k, &mw)| value(mw) * self.stop_ahead(t, t + k + 1));
        up.chain(down).sum()
    }

    /// The units that are dispatchable: on, and past their start-up and short of their desynchronisation.
    pub(super) fn ready(&self, t: usize) -> Expr {
        self.on[t] - self.along_paths(t, |_| 1.0)
    }

    /// The units that become dispatchable in this period.
    pub(super) fn enter(&self, t: usize) -> Expr {
        self.start_before(t, self.paths.ascent.len())
    }

    /// The units that were dispatchable until this period. The end of the horizon makes none leave.
    pub(super) fn leave(&self, t: usize) -> Expr {
        match (self.outages.trip_at(t), t.checked_sub(1)) {
            (None, _) => self.stop_ahead(t, t + self.paths.descent.len()),
            (Some(_), Some(before)) => self.ready(before),
            (Some(_), None) => f64::from(!self.paths.is_under_way()) * self.stop[0],
        }
    }
}
