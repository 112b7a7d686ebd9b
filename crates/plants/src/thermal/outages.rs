//! What outages and deratings force on a unit.
//!
//! A ramp or a shut-down limit gives way only where the unit would miss it even by falling as fast as it may from
//! its initial output, and then just to that fastest fall.

use super::data::{Commitment, Initial, Thermal};
use super::paths::Paths;
use crate::Delivery;

/// An initial output may exceed a limit by this much, as a schedule may.
pub(super) const ROUNDING_MW: f64 = 1e-6;

pub(super) struct Outages {
    /// The most that a unit can give in each period; 0 where it cannot run.
    pub(super) capacity: Vec<f64>,
    /// The greatest fall into each period: of output, and of output with its upward reserve.
    pub(super) fall_mw: Vec<[f64; 2]>,
    /// The periods in which an outage stops a unit that had no time to stop in order, each with the most that the
    /// unit may give in the period before.
    pub(super) trips: Vec<(usize, f64)>,
    /// How many units must be on in each period.
    pub(super) must_run: Vec<usize>,
}

impl Thermal {
    /// The most in the last dispatchable period before an orderly stop.
    pub(super) fn last_mw(&self) -> f64 {
        if self.phases.desynchronisation_h > 0.0 { self.min_mw } else { self.shutdown_limit_mw }
    }

    /// The prohibited zone that an output lies in, or else that output as a zone of no width.
    fn zone_around(&self, mw: f64) -> [f64; 2] {
        let is_around = |[from, to]: &[f64; 2]| from + ROUNDING_MW < mw && mw < to - ROUNDING_MW;
        self.prohibited_zones_mw.iter().copied().find(is_around).unwrap_or([mw; 2])
    }
}

impl Outages {
    pub(super) fn new(unit: &Thermal, initials: &[Initial], paths: &Paths, delivery: Delivery<'_>) -> Self {
        let usable = |mw: f64| if mw < unit.min_mw { 0.0 } else { mw.clamp(0.0, unit.max_mw) };
        let capacity: Vec<f64> =
            delivery.values_or(unit.available_mw.as_ref(), unit.max_mw).into_iter().map(usable).collect();
        let ramp = unit.ramp_down_mw_per_h * delivery.horizon.period_hours();
        let mut outages = Self {
            fall_mw: vec![[ramp; 2]; capacity.len()],
            trips: Vec::new(),
            must_run: vec![0; capacity.len()],
            capacity,
        };
        if let Some(mw) = initials.iter().filter(|initial| initial.on).map(|initial| initial.mw).reduce(f64::max) {
            outages.descend(unit, paths, delivery, mw);
        }
        if unit.commitment == Commitment::MustRun {
            initials.iter().for_each(|&initial| outages.come_back(unit, initial, paths, delivery));
        }
        outages
    }

    /// The first period in which the unit cannot run, or the horizon's end.
    pub(super) fn first(&self) -> usize {
        self.capacity.iter().position(|&mw| mw == 0.0).unwrap_or(self.capacity.len())
    }

    /// The most in the period before, if the unit trips in period `t`.
    pub(super) fn trip_at(&self, t: usize) -> Option<f64> {
        self.trips.iter().find(|trip| trip.0 == t).map(|trip| trip.1)
    }

    /// Whether the unit trips in a period after `from`, up to `to`.
    pub(super) fn trips_between(&self, from: isize, to: usize) -> bool {
        self.trips.iter().any(|&(t, _)| from < t as isize && t <= to)
    }

    /// The energy that a day owes. One with less available than that owes its available share.
    pub(super) fn owed_mwh(&self, unit: &Thermal, day: std::ops::Range<usize>, hours: f64, usual_mwh: f64) -> f64 {
        let (periods, available_mw) = (day.len() as f64, self.capacity[day].iter().sum::<f64>());
        if hours * available_mw < usual_mwh { usual_mwh * available_mw / (periods * unit.max_mw) } else { usual_mwh }
    }

    /// Follows the fastest fall from the initial output to the first outage.
    fn descend(&mut self, unit: &Thermal, paths: &Paths, delivery: Delivery<'_>, initial_mw: f64) {
        let upward = delivery.reserves.iter().zip(&unit.initial_reserve_mw).filter(|(product, _)| product.is_up());
        let reserve_mw: f64 = upward.filter(|_| unit.ramp_limits_total).map(|(_, mw)| mw).sum();
        let mut output = initial_mw.max(unit.min_mw);
        // Before each period, the least that counts against the shut-down limit.
        let (outage, mut totals) = (self.first(), vec![output + reserve_mw]);
        for t in 0..outage {
            let (ramp, highest) = (self.fall_mw[t][0], unit.zone_around(self.capacity[t])[0]);
            let next = unit.zone_around((output - ramp).max(unit.min_mw))[1].min(highest);
            let total = (totals[t] - ramp).max(next).min(self.capacity[t]);
            self.fall_mw[t] = [ramp.max(output - next), ramp.max(totals[t] - total)];
            output = next;
            totals.push(total);
        }
        let dispatchable_after = paths.started.map_or(0, |then| (paths.ascent.len() as isize + 1 + then) as usize);
        let leaves = outage.checked_sub(paths.descent.len()).filter(|&t| t >= dispatchable_after);
        let is_orderly = match paths.stops {
            Some(stop) => stop <= outage,
            None => leaves.is_some_and(|t| totals[t] <= unit.last_mw() + ROUNDING_MW),
        };
        if outage < self.capacity.len() && !is_orderly {
            self.trips.push((outage, totals[outage].max(unit.last_mw())));
        }
    }

    /// Adds a must-run unit, which is on unless it is out of service or within its minimum down time.
    fn come_back(&mut self, unit: &Thermal, initial: Initial, paths: &Paths, delivery: Delivery<'_>) {
        let horizon = delivery.horizon;
        let mut rested = if initial.on { 0 } else { horizon.periods_covering(unit.min_down_h - initial.hours) };
        let (mut on, mut start) = (initial.on, None);
        for t in 0..self.capacity.len() {
            let is_out = self.capacity[t] == 0.0;
            if on && (is_out || (start.is_none() && paths.stops == Some(t))) {
                (on, rested) = (false, t + horizon.periods_covering(unit.min_down_h).max(1));
                if start.is_some_and(|start| t - start <= paths.periods()) {
                    self.trips.push((t, unit.last_mw()));
                }
            } else if !on && !is_out && t >= rested {
                (on, start) = (true, Some(t));
            }
            self.must_run[t] += usize::from(on);
        }
    }
}

/// The starts that a share of a day may have: rounded up, since a few hours may need one.
pub(super) fn most_starts(daily: usize, share: f64) -> usize {
    (daily as f64 * share - 1e-9).ceil() as usize
}
