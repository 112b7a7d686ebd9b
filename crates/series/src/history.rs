//! Past values of one series in consecutive periods.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use crate::error::{Error, check_period_minutes};
use crate::horizon::Horizon;

/// Consecutive periods of one series. A missing period holds NaN.
#[derive(Clone, Debug)]
pub struct History {
    start: Timestamp,
    period_minutes: u32,
    values: Vec<f64>,
    /// Each period's start and the last one's end, where the periods follow a clock that changes.
    bounds: Option<Arc<[Timestamp]>>,
}

impl History {
    /// A history whose first period begins at `start`.
    ///
    /// # Errors
    /// If the length does not divide an hour, a value is infinite, or the periods leave the calendar.
    pub fn new(start: Timestamp, period_minutes: u32, values: Vec<f64>) -> Result<Self, Error> {
        check_period_minutes(period_minutes)?;
        check_finite(&values)?;
        let length = SignedDuration::from_mins(values.len() as i64 * i64::from(period_minutes));
        start
            .checked_add(length)
            .map_err(|_| Error::Calendar(format!("a history from {start} leaves the calendar")))?;
        Ok(Self { start, period_minutes, values, bounds: None })
    }

    /// A history of periods such as days or four-hour products, which a clock change shortens or lengthens.
    /// `bounds` holds the start of each and the end of the last, and `period_minutes` is their usual length.
    ///
    /// # Errors
    /// If the length does not divide a day, a value is infinite, or the bounds fall or do not fit the values.
    pub fn between(bounds: Vec<Timestamp>, period_minutes: u32, values: Vec<f64>) -> Result<Self, Error> {
        if !(24 * 60_u32).is_multiple_of(period_minutes) {
            return Err(Error::Calendar(format!("a period of {period_minutes} minutes does not divide a day")));
        }
        if bounds.len() != values.len() + 1 || !bounds.is_sorted() {
            return Err(Error::Values("a history needs rising bounds, one more than it has values".into()));
        }
        check_finite(&values)?;
        Ok(Self { start: bounds[0], period_minutes, values, bounds: Some(bounds.into()) })
    }

    /// The same periods with each value changed.
    ///
    /// # Errors
    /// If a value becomes infinite.
    pub fn map(&self, change: impl FnMut(f64) -> f64) -> Result<Self, Error> {
        let values: Vec<f64> = self.values.iter().copied().map(change).collect();
        check_finite(&values)?;
        Ok(Self { values, bounds: self.bounds.clone(), ..*self })
    }

    /// One value per period, NaN where it is missing.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The length of a period in minutes. One of over an hour is shorter or longer when the clocks change in it.
    pub fn period_minutes(&self) -> u32 {
        self.period_minutes
    }

    /// When the first period starts.
    pub fn start(&self) -> Timestamp {
        self.start
    }

    /// When the last period ends.
    pub fn end(&self) -> Timestamp {
        self.start_of(self.values.len())
    }

    /// When a period starts; past the last period, when the history ends.
    pub fn start_of(&self, period: usize) -> Timestamp {
        let period = period.min(self.values.len());
        match &self.bounds {
            Some(bounds) => bounds[period],
            None => self.start + SignedDuration::from_secs(period as i64 * self.period_seconds()),
        }
    }

    /// The value of the period that holds `instant`, unless it is missing or outside the history.
    pub fn at(&self, instant: Timestamp) -> Option<f64> {
        let period = usize::try_from(self.period_holding(instant)).ok()?;
        self.values.get(period).copied().filter(|value| !value.is_nan())
    }

    /// The periods that have ended by `instant`: all that a forecast made for `instant` may see.
    pub fn before(&self, instant: Timestamp) -> Self {
        let ended = self.period_holding(instant).clamp(0, self.values.len() as i64) as usize;
        Self { values: self.values[..ended].to_vec(), bounds: self.bounds.clone(), ..*self }
    }

    /// The value at the start of each period of a dated horizon, if none is missing.
    pub fn over(&self, horizon: &Horizon) -> Option<Vec<f64>> {
        (0..horizon.periods()).map(|period| self.at(horizon.start(period)?)).collect()
    }

    fn period_seconds(&self) -> i64 {
        i64::from(self.period_minutes) * 60
    }

    fn period_holding(&self, instant: Timestamp) -> i64 {
        match &self.bounds {
            Some(bounds) => bounds.partition_point(|&bound| bound <= instant) as i64 - 1,
            None => (instant.as_second() - self.start.as_second()).div_euclid(self.period_seconds()),
        }
    }
}

fn check_finite(values: &[f64]) -> Result<(), Error> {
    if values.iter().any(|value| value.is_infinite()) {
        return Err(Error::Values("a history holds an infinite value".into()));
    }
    Ok(())
}
