//! The horizon cut into an exchange's delivery days.

use jiff::{Timestamp, civil::Date, tz::TimeZone};
use offerstack_series::Horizon;

use crate::Rules;

/// The periods of the horizon that one auction clears.
pub(super) struct Day {
    pub(super) date: Date,
    pub(super) zone: TimeZone,
    /// When the exchange's day starts, which may be before its first period here.
    pub(super) midnight: Timestamp,
    /// Never empty.
    pub(super) periods: Vec<Period>,
}

/// One delivery period.
#[derive(Clone, Copy)]
pub(super) struct Period {
    /// Its position in the horizon.
    pub(super) index: usize,
    pub(super) start: Timestamp,
    pub(super) end: Timestamp,
}

impl Day {
    /// None for a horizon without dates.
    pub(super) fn all(horizon: &Horizon, rules: &Rules) -> Vec<Self> {
        let Some(zone) = rules.timezone.as_ref().or(horizon.timezone()) else { return Vec::new() };
        let period = |index| Some(Period { index, start: horizon.start(index)?, end: horizon.start(index + 1)? });
        let periods: Vec<Period> = (0..horizon.periods()).filter_map(period).collect();
        let date = |period: &Period| zone.to_datetime(period.start).date();
        let day = |periods: &[Period]| Self {
            date: date(&periods[0]),
            zone: zone.clone(),
            midnight: midnight(date(&periods[0]), zone).unwrap_or(periods[0].start),
            periods: periods.to_vec(),
        };
        periods.chunk_by(|a, b| date(a) == date(b)).map(day).collect()
    }

    /// From the start of the first period to the end of the last.
    pub(super) fn span(&self) -> (Timestamp, Timestamp) {
        (self.periods[0].start, self.periods[self.periods.len() - 1].end)
    }

    /// A period's number within the exchange's day, from 1.
    pub(super) fn number_of(&self, period: &Period) -> i64 {
        1 + (period.start.as_second() - self.midnight.as_second()) / (period.end.as_second() - period.start.as_second())
    }

    /// The day on which the auction is held.
    pub(super) fn eve(&self) -> Date {
        self.date.yesterday().unwrap_or(self.date)
    }
}

pub(super) fn midnight(date: Date, zone: &TimeZone) -> Option<Timestamp> {
    zone.to_timestamp(date.at(0, 0, 0, 0)).ok()
}

/// A time on the local clock with its offset, which tells the two hours of an autumn clock change apart.
pub(crate) fn local_time(moment: Timestamp, zone: &TimeZone) -> String {
    moment.display_with_offset(zone.to_offset(moment)).to_string()
}
