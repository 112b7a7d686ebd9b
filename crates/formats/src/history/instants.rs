//! From times as they were written to instants. All times here are in minutes since 1970.

use std::collections::{HashMap, HashSet};

use jiff::Timestamp;

use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use offerstack_input::Fault;

use super::lengths::lengths;
use super::numbered;
use super::part::{Entry, Part};
use super::reading::Notices;
use super::source::{HistorySource, Stamps};
use super::stamp::{DAY_MINUTES, Day, Pass};

/// A value for a period.
#[derive(Clone, Copy, Debug)]
pub(super) struct Observation {
    pub(super) start: i64,
    pub(super) length: i64,
    /// The minutes by which the start is past the hour on the file's clock.
    pub(super) past_the_hour: i64,
    pub(super) value: f64,
    pub(super) part: usize,
    pub(super) line: usize,
}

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
enum Occurs {
    Once(i64),
    Never { before: i64 },
    Twice([i64; 2]),
}

fn occurs(zone: &TimeZone, wall: i64) -> Occurs {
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

pub(super) fn day_start(zone: &TimeZone, midnight: i64) -> i64 {
    match occurs(zone, midnight) {
        Occurs::Once(offset) | Occurs::Never { before: offset } | Occurs::Twice([offset, _]) => midnight - offset,
    }
}

/// The start of an entry's day on the wall clock.
pub(super) fn midnight_of(part: &Part, entry: &Entry) -> Result<i64, Fault> {
    entry.time.stamp.day.and_then(Day::midnight).ok_or_else(|| {
        let (year, month, day) = entry.time.stamp.day.map_or((0, 0, 0), |day| (day.year, day.month, day.day));
        let remedy = "correct the date, or `date_order` if that is set";
        part.fault(entry.line, format!("there is no day {day} in month {month} of {year}"), remedy)
    })
}

/// The values of one table, each with its period.
pub(super) fn observations(
    part: &Part,
    part_index: usize,
    source: &HistorySource,
    notices: &mut Notices,
) -> Result<Vec<Observation>, Fault> {
    let locals = if part.entries.first().is_some_and(|entry| entry.time.number.is_some()) {
        numbered::locate(part, source.row_minutes, notices)?
    } else {
        locate_stamps(part, source, notices)?
    };
    let observe = |local: &Local, offset: i64| {
        let Entry { value, line, .. } = part.entries[local.index];
        let lead = if offset == 0 { part.clock.zone.to_offset(instant(local.wall)).seconds() / 60 } else { 0 };
        let past_the_hour = (local.wall + i64::from(lead)).rem_euclid(60);
        Observation { start: local.wall - offset, length: local.length, past_the_hour, value, part: part_index, line }
    };
    let place = |local: &Local| part.origin.place(part.entries[local.index].line);
    let mut observations = Vec::with_capacity(locals.len());
    let (mut repeated, mut ignores_clock_changes) = (Vec::new(), false);
    for local in &locals {
        match (
            local.offset.map_or_else(|| occurs(&part.clock.zone, local.wall), Occurs::Once),
            part.entries[local.index],
        ) {
            (Occurs::Once(offset), _) => observations.push(observe(local, offset)),
            (Occurs::Never { .. }, entry) if entry.value.is_nan() => {}
            (Occurs::Never { .. }, _) => {
                ignores_clock_changes = true;
                let what = "left out a value for the hour that the clocks skip; set `timezone` if the file keeps UTC or standard time";
                notices.tally(what, || place(local));
            }
            (Occurs::Twice(offsets), entry) => match entry.time.stamp.pass {
                Some(pass) => observations.push(observe(local, offsets[usize::from(pass == Pass::Second)])),
                None => repeated.push((*local, offsets)),
            },
        }
    }
    let order = row_order(&locals);
    if order == RowOrder::Falling {
        repeated.reverse();
    }
    repeated.sort_by_key(|(local, _)| local.wall);
    for rows in repeated.chunk_by(|a, b| a.0.wall == b.0.wall) {
        let (first, offsets) = &rows[0];
        let value = |local: &Local| part.entries[local.index].value.to_bits();
        let others: Vec<&Local> = rows.iter().map(|row| &row.0).filter(|other| value(other) != value(first)).collect();
        observations.push(observe(first, offsets[0]));
        observations.extend(others.iter().map(|other| observe(other, offsets[1])));
        if rows.len() == 1 && ignores_clock_changes {
            notices.tally("used one value for both passes of the hour that the clocks repeat", || place(first));
        }
        if others.is_empty() && (rows.len() > 1 || ignores_clock_changes) {
            observations.push(observe(first, offsets[1]));
        } else if !others.is_empty() && order == RowOrder::Mixed {
            notices
                .tally("the rows are not sorted, so the two passes of a repeated hour may be swapped", || place(first));
        }
    }
    Ok(observations)
}

#[derive(PartialEq)]
enum RowOrder {
    Rising,
    Falling,
    Mixed,
}

/// How the periods follow each other within a day, whatever the order of the days.
fn row_order(locals: &[Local]) -> RowOrder {
    let steps = locals.windows(2).map(|pair| (pair[1].wall - pair[0].wall, pair[0].length));
    let count = |sign: i64| steps.clone().filter(|(step, length)| *step == sign * length).count();
    match (count(1), count(-1)) {
        (rising, _) if 2 * rising >= locals.len() => RowOrder::Rising,
        (_, falling) if 2 * falling >= locals.len() => RowOrder::Falling,
        _ => RowOrder::Mixed,
    }
}

fn locate_stamps(part: &Part, source: &HistorySource, notices: &mut Notices) -> Result<Vec<Local>, Fault> {
    let late_midnights = midnight_closes_each_day(&part.entries);
    let mut locals = Vec::with_capacity(part.entries.len());
    for (index, entry) in part.entries.iter().enumerate() {
        let stamp = entry.time.stamp;
        let minute = stamp.minute.filter(|&minute| minute > 0 || !late_midnights).unwrap_or(DAY_MINUTES);
        let length = stamp.length.map(i64::from).or(source.row_minutes.map(i64::from)).unwrap_or(0);
        let wall = midnight_of(part, entry)? + i64::from(minute);
        locals.push(Local { index, wall, offset: stamp.offset.map(i64::from), length });
    }
    let has_ranges = part.entries.iter().any(|entry| entry.time.stamp.length.is_some());
    let has_minute = |minute: i32| part.entries.iter().any(|entry| entry.time.stamp.minute == Some(minute));
    let mut spaced = locals.clone();
    fill_lengths(part, &mut spaced, false)?;
    let by_publisher = spaced.first().is_some_and(|first| first.length <= part.publisher.ends_periods_up_to.into());
    let shows_ends = part.names_period_ends() || late_midnights || has_minute(DAY_MINUTES) && !has_minute(0);
    if !source.stamps.map_or(!has_ranges && (shows_ends || by_publisher), |stamps| stamps == Stamps::End) {
        if source.stamps.is_none() && !has_ranges && part.clock.zone != TimeZone::UTC && runs_to_midnight(&spaced) {
            notices.tell("read the times as starts, but they run to midnight as ends would; `stamps` settles it");
        }
        return Ok(spaced);
    }
    notices.tell("read each time as the end of its period");
    fill_lengths(part, &mut locals, true)?;
    move_to_starts(part, &mut locals);
    Ok(locals)
}

/// Whether 00:00 is written under the date of the day that it ends.
fn midnight_closes_each_day(entries: &[Entry]) -> bool {
    let mut midnights = (0..entries.len()).filter(|&index| entries[index].time.stamp.minute == Some(0)).peekable();
    let closes = |index: usize| {
        let (before, own) = (index.checked_sub(2).map(|start| &entries[start..index]), entries[index].time.stamp);
        let late = |entry: &Entry| entry.time.stamp.minute.filter(|_| entry.time.stamp.day == own.day);
        own.length.is_none() && matches!(before, Some([a, b]) if late(a) >= Some(1320) && late(b) > late(a))
    };
    midnights.peek().is_some() && midnights.all(closes)
}

fn runs_to_midnight(locals: &[Local]) -> bool {
    let (first, last) = (locals.iter().min_by_key(|local| local.wall), locals.iter().max_by_key(|local| local.wall));
    first.zip(last).is_some_and(|(first, last)| {
        first.offset.is_none() && first.wall % 1440 == first.length && last.wall % 1440 == 0
    })
}

/// Gives the entries that state no length one from their spacing. Ends are starts with time running backwards.
fn fill_lengths(part: &Part, locals: &mut [Local], are_ends: bool) -> Result<(), Fault> {
    if locals.iter().all(|local| local.length > 0) {
        return Ok(());
    }
    let all_have_offsets = locals.iter().all(|local| local.offset.is_some());
    let sign = if are_ends { -1 } else { 1 };
    let key = |local: &Local| sign * (local.wall - local.offset.filter(|_| all_have_offsets).unwrap_or(0));
    let mut starts: Vec<i64> = locals.iter().map(key).collect();
    starts.sort_unstable();
    starts.dedup();
    let lengths = lengths(&starts).map_err(|step| {
        let cause = format!("the closest times are {step} minutes apart, which does not divide an hour");
        part.origin.blame(Fault::new(cause, "export hourly or shorter periods, or set `row_minutes` (`--row-minutes`)"))
    })?;
    for local in locals.iter_mut().filter(|local| local.length == 0) {
        local.length = lengths[starts.partition_point(|&start| start < key(local))];
    }
    Ok(())
}

/// Around a clock change, an end is either a label one period after the start on the clock, or the
/// true time of the end. Only true times repeat the first time of the repeated hour, or lack the first skipped one.
fn move_to_starts(part: &Part, locals: &mut [Local]) {
    let zone = &part.clock.zone;
    let mut counts: HashMap<i64, HashSet<u64>> = HashMap::new();
    for local in locals.iter().filter(|local| local.offset.is_none()) {
        counts.entry(local.wall).or_default().insert(part.entries[local.index].value.to_bits());
    }
    let is_true_time = |(&wall, values): (&i64, &HashSet<u64>)| match (occurs(zone, wall - 1), occurs(zone, wall)) {
        (Occurs::Once(_), Occurs::Twice(_)) => values.len() > 1 && !is_flagged(part),
        (Occurs::Never { .. }, Occurs::Once(_)) => !counts.contains_key(&(wall - 60)),
        _ => false,
    };
    let are_true_times = counts.iter().any(is_true_time);
    let mut passed = HashSet::new();
    for local in locals {
        if are_true_times && local.offset.is_none() {
            local.offset = match occurs(zone, local.wall) {
                Occurs::Once(offset) | Occurs::Never { before: offset } => Some(offset),
                Occurs::Twice(offsets) => Some(offsets[usize::from(!passed.insert(local.wall))]),
            };
        }
        local.wall -= local.length;
    }
}

fn is_flagged(part: &Part) -> bool {
    part.entries.iter().any(|entry| entry.time.stamp.pass.is_some())
}
