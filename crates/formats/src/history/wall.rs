//! Wall clocks, which skip and repeat times. All times here are in minutes since 1970.

use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use crate::time::stamp::DAY_MINUTES;

/// From one midnight on the clock to the next.
pub(super) const WALL_DAY: i64 = DAY_MINUTES as i64;

/// An entry's start on the wall clock.
#[derive(Clone, Copy, Debug)]
pub(super) struct Local {
    pub(super) index: usize,
    pub(super) wall: i64,
    /// The wall clock's lead on UTC, where the zone need not be asked.
    pub(super) offset: Option<i64>,
    pub(super) length: i64,
}

/// How often a time occurs on a zone's clocks, with the offsets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Occurs {
    Once(i64),
    Never { before: i64 },
    Twice([i64; 2]),
}

pub(super) fn occurs(zone: &TimeZone, wall: i64) -> Occurs {
    let minutes = |offset: Offset| i64::from(offset.seconds() / 60);
    match zone.to_ambiguous_timestamp(Offset::UTC.to_datetime(instant(wall))).offset() {
        AmbiguousOffset::Unambiguous { offset } => Occurs::Once(minutes(offset)),
        AmbiguousOffset::Gap { before, .. } => Occurs::Never { before: minutes(before) },
        AmbiguousOffset::Fold { before, after } => Occurs::Twice([minutes(before), minutes(after)]),
    }
}

/// Years are read only from 1900 to 2199, well within a timestamp's range.
pub(super) fn instant(minute: i64) -> Timestamp {
    Timestamp::from_second(minute * 60).unwrap_or_default()
}

/// The first instant at which the clocks show a time or have skipped it.
pub(super) fn first_instant(zone: &TimeZone, wall: i64) -> i64 {
    match occurs(zone, wall) {
        Occurs::Once(offset) | Occurs::Twice([offset, _]) => wall - offset,
        Occurs::Never { before } => {
            let change = zone.preceding(instant(wall - before + 1)).next();
            change.map_or(wall - before, |change| change.timestamp().as_second().div_euclid(60))
        }
    }
}

/// The minutes by which a zone's clocks lead UTC at an instant.
pub(super) fn lead(zone: &TimeZone, minute: i64) -> i64 {
    i64::from(zone.to_offset(instant(minute)).seconds() / 60)
}

/// Whether periods of this length cannot fill the hour of a clock change, so that one of them is shorter or longer.
pub(super) fn follows_the_clock(length: i64) -> bool {
    60 % length != 0
}
