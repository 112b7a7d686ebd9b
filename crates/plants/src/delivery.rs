//! The day that a plant is run on.

use std::ops::Range;

use offerstack_series::{Horizon, Scenario, Series};

use crate::Reserve;

/// The day that a plant is run on: its periods, one outcome of the random series, and the reserve
/// products on sale.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Delivery<'a> {
    /// The periods.
    pub horizon: &'a Horizon,
    /// The values of the random series.
    pub scenario: Scenario<'a>,
    /// The reserve products, in the order of [`Operation::reserve`](crate::Operation::reserve).
    pub reserves: &'a [Reserve],
    /// The first period that only looks ahead.
    look_ahead: usize,
    /// Behind a shared connection, the most that the plant can count on drawing and on feeding in, by period.
    pub(crate) grid_mw: Option<&'a [[f64; 2]]>,
}

impl<'a> Delivery<'a> {
    /// One scenario of a horizon.
    pub fn new(horizon: &'a Horizon, scenario: Scenario<'a>, reserves: &'a [Reserve]) -> Self {
        Self { horizon, scenario, reserves, look_ahead: horizon.periods(), grid_mw: None }
    }

    /// The delivery whose periods from this one on only look ahead, and so get their share of any daily limit.
    #[must_use]
    pub fn looking_ahead_from(self, period: usize) -> Self {
        Self { look_ahead: period, ..self }
    }

    /// The periods of each day, and the share of a daily limit that holds for them.
    pub(crate) fn days(self) -> Vec<(Range<usize>, f64)> {
        let share = |periods: &Range<usize>| (periods.len() as f64 * self.horizon.period_hours() / 24.0).min(1.0);
        let parts = self.horizon.periods_by_day().into_iter().flat_map(|day| {
            let edge = self.look_ahead.clamp(day.start, day.end);
            [(day.start..edge, 1.0), (edge..day.end, share(&(edge..day.end)))]
        });
        parts.filter(|(periods, _)| !periods.is_empty()).collect()
    }

    /// A series' value in each period, or `otherwise` if there is no series.
    pub(crate) fn values_or(self, series: Option<&Series>, otherwise: f64) -> Vec<f64> {
        series.map_or_else(|| vec![otherwise; self.horizon.periods()], |series| self.scenario.values(series).into())
    }
}
