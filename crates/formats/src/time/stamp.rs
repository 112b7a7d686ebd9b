//! Dates, times and period numbers as they were written.

use std::fmt;

use jiff::civil::{Date, date};

pub(crate) const DAY_MINUTES: i32 = 1440;

/// A date as written. It may not exist, and its day and month may be the other way round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Day {
    pub(crate) year: i16,
    pub(crate) month: i8,
    pub(crate) day: i8,
    pub(crate) spelling: Spelling,
}

impl Day {
    /// A day that could be one from 1900 to 2199, in either order of day and month.
    pub(crate) fn new(year: i32, month: i32, day: i32, spelling: Spelling) -> Option<Self> {
        let is_plausible = (1900..2200).contains(&year) && (1..=31).contains(&month) && (1..=31).contains(&day);
        is_plausible.then_some(Self { year: year as i16, month: month as i8, day: day as i8, spelling })
    }

    /// The start of the day in minutes since 1970, if there is such a day.
    pub(crate) fn midnight(self) -> Option<i64> {
        Some(Date::new(self.year, self.month, self.day).ok()?.duration_since(date(1970, 1, 1)).as_mins())
    }

    /// The day as it is if the month was written first.
    pub(crate) fn swapped(self) -> Self {
        if self.spelling == Spelling::Certain { self } else { Self { month: self.day, day: self.month, ..self } }
    }

    /// The start of each day that this can be.
    pub(crate) fn midnights(self) -> impl Iterator<Item = i64> + Clone {
        [self, self.swapped()].into_iter().filter_map(Self::midnight)
    }
}

/// Writes the day so that it reads back with the same doubt about its order.
impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day, spelling } = self;
        match spelling {
            Spelling::Certain => write!(f, "{year}-{month:02}-{day:02}"),
            Spelling::Dotted => write!(f, "{day:02}.{month:02}.{year}"),
            Spelling::Open => write!(f, "{day:02}/{month:02}/{year}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Spelling {
    /// The year comes first or the month is a word.
    Certain,
    /// 01.02.2025, held as if the day came first.
    Dotted,
    /// 01/02/2025 or 01-02-2025, held as if the day came first.
    Open,
}

/// One of the two passes through the hour that is repeated when the clocks go back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pass {
    First,
    Second,
}

/// A date, a time of day or a period's number, or a date with either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Stamp {
    pub(crate) day: Option<Day>,
    /// Minutes since midnight, up to 24:00.
    pub(crate) minute: Option<i32>,
    /// Minutes ahead of UTC.
    pub(crate) offset: Option<i32>,
    pub(crate) pass: Option<Pass>,
    /// The minutes to the end of a range.
    pub(crate) length: Option<i32>,
    /// The period's number within the day, in place of a time of day.
    pub(crate) number: Option<i32>,
    /// The part of the hour that `number` counts, from 1.
    pub(crate) part: Option<i32>,
}

impl Stamp {
    /// The minutes until `end`, if they are a period's length. Wall clocks say nonsense around a clock change.
    pub(crate) fn minutes_until(self, end: Self) -> Option<i32> {
        // An end of 00:59 is the last minute of the hour.
        let rounded = |minutes: i32| if minutes % 5 == 4 && minutes > 4 { minutes + 1 } else { minutes };
        let shift = end.offset.zip(self.offset).map_or(0, |(end, start)| end - start);
        let on_clock = end.minute.unwrap_or(0) - self.minute?;
        let passed = rounded((on_clock - shift).rem_euclid(DAY_MINUTES));
        let is_next_day = |(start, end): (Day, Day)| {
            start.midnights().any(|start| end.midnights().any(|end| end - start == i64::from(DAY_MINUTES)))
        };
        let days = match self.day.zip(end.day) {
            Some((start, end)) if start == end && on_clock > -60 => 0,
            Some((start, end)) if start == end => 1,
            Some(days) if is_next_day(days) => 1,
            Some(_) => return None,
            None => i32::from(on_clock < 0 || on_clock == 0 && self.minute == Some(0)),
        };
        match rounded(on_clock + days * DAY_MINUTES) {
            // A day of 23 or 25 hours, given in UTC.
            1380 | 1500 if self.day.is_some() && end.day.is_some() && self.day != end.day => Some(DAY_MINUTES),
            _ if passed > 0 && 60 % passed == 0 => Some(passed),
            minutes => is_period_length(minutes.into()).then_some(minutes),
        }
    }

    /// Whether it says more than the day.
    pub(crate) fn is_within_day(self) -> bool {
        self.minute > Some(0) || self.length.is_some_and(|length| length < DAY_MINUTES) || self.number.is_some()
    }
}

/// Whether a day can be cut into periods of this many minutes.
pub(crate) fn is_period_length(minutes: i64) -> bool {
    minutes > 0 && i64::from(DAY_MINUTES) % minutes == 0
}
