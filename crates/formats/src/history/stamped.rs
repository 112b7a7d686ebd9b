//! Periods that are given by a time of day, which may be their start or their end.

use std::collections::{HashMap, HashSet};

use jiff::tz::TimeZone;
use offerstack_input::Fault;

use super::lengths::lengths;
use super::names::is_end_name;
use super::part::{Entry, Part};
use super::source::{HistorySource, Stamps};
use super::wall::{Local, Occurs, WALL_DAY, occurs};
use crate::notices::Notices;
use crate::time::stamp::{DAY_MINUTES, is_period_length};

/// The local start of each entry, in the order of the file.
pub(super) fn locate(part: &Part, source: &HistorySource, notices: &mut Notices) -> Result<Vec<Local>, Fault> {
    let late_midnights = midnight_closes_each_day(&part.entries);
    let is_daily = part.entries.iter().all(|entry| entry.time.minute.is_none());
    let mut locals = Vec::with_capacity(part.entries.len());
    let mut midnight = 0;
    for (index, entry) in part.entries.iter().enumerate() {
        let stamp = entry.time;
        if index == 0 || stamp.day != part.entries[index - 1].time.day {
            midnight = part.midnight_of(entry)?;
        }
        if stamp.number.is_some() {
            return Err(part.fault(
                entry,
                "this period is numbered, and the others have times",
                "write all in one way",
            ));
        }
        let minute = stamp.minute.map_or(0, |minute| if minute == 0 && late_midnights { DAY_MINUTES } else { minute });
        let length = stamp.length.map(i64::from).or(source.row_minutes.map(i64::from)).unwrap_or(0);
        let wall = midnight + i64::from(minute);
        locals.push(Local { index, wall, offset: stamp.minute.and(stamp.offset).map(i64::from), length });
    }
    if is_daily {
        return whole_days(part, locals);
    }
    if part.has_clock_column && !late_midnights {
        cross_midnight(&mut locals, notices);
    }
    forget_stretched_lengths(&mut locals);
    include_last_hours(&mut locals);
    if matches!(locals[..], [Local { length: 0, .. }]) {
        notices.tell("took a lone time for an hour; `row_minutes` overrides this");
    }
    let has_ranges = part.entries.iter().any(|entry| entry.time.length.is_some());
    let has_minute = |minute: i32| part.entries.iter().any(|entry| entry.time.minute == Some(minute));
    let mut spaced = locals.clone();
    fill_lengths(part, &mut spaced, Stamps::Start)?;
    if let Some(long) = spaced.iter().find(|local| local.length > 60 && locals[local.index].length == 0 && !has_ranges)
    {
        notices.tell(format!(
            "took each value for {} minutes, as far as the times are apart; `row_minutes` overrides this",
            long.length
        ));
    }
    let by_publisher = spaced.first().is_some_and(|first| first.length <= part.publisher.ends_periods_up_to.into());
    let shows_ends = is_end_name(&part.time_name) || late_midnights || has_minute(DAY_MINUTES) && !has_minute(0);
    let inferred = if !has_ranges && (shows_ends || by_publisher) { Stamps::End } else { Stamps::Start };
    if source.stamps.unwrap_or(inferred) == Stamps::Start {
        if source.stamps.is_none() && !has_ranges && part.clock.zone != TimeZone::UTC && runs_to_midnight(&spaced) {
            notices.tell("read the times as starts, but they run to midnight as ends would; `stamps` settles it");
        }
        return Ok(spaced);
    }
    notices.tell("read each time as the end of its period");
    fill_lengths(part, &mut locals, Stamps::End)?;
    move_to_starts(part, &mut locals);
    Ok(locals)
}

fn whole_days(part: &Part, mut locals: Vec<Local>) -> Result<Vec<Local>, Fault> {
    if locals.iter().any(|local| local.length == 0) {
        lengths(&sorted(locals.iter().map(|local| local.wall))).map_err(|step| no_length(part, step))?;
    }
    locals.iter_mut().for_each(|local| local.length = WALL_DAY);
    Ok(locals)
}

/// A trading day may start at 06:00, or at 23:00 on the evening before, with all its rows under one date.
fn cross_midnight(locals: &mut [Local], notices: &mut Notices) {
    for day in locals.chunk_by_mut(|a, b| a.wall.div_euclid(WALL_DAY) == b.wall.div_euclid(WALL_DAY)) {
        let step = |at: usize| day[at].wall - day[at - 1].wall;
        let mut falls = (1..day.len()).filter(|&at| step(at) < -60);
        let (Some(fall), None) = (falls.next(), falls.next()) else { continue };
        // The step over midnight must be like another, and the last row must stop short of the first.
        let is_regular = (1..day.len()).any(|at| step(at) == step(fall) + WALL_DAY);
        if is_regular && day.len() > 3 && day[day.len() - 1].wall < day[0].wall {
            let starts_the_evening_before = day[0].wall.rem_euclid(WALL_DAY) >= 22 * 60;
            let (rows, shift) =
                if starts_the_evening_before { (0..fall, -WALL_DAY) } else { (fall..day.len(), WALL_DAY) };
            day[rows].iter_mut().for_each(|local| local.wall += shift);
            notices.tell(if starts_the_evening_before {
                "each date's rows run past midnight: took the first ones for the evening before"
            } else {
                "each date's rows run past midnight: took the last ones for the next day"
            });
        }
    }
}

/// Over a clock change, a range such as `01:00 - 03:00` is an hour off the length that the other rows have.
fn forget_stretched_lengths(locals: &mut [Local]) {
    if locals.iter().all(|local| local.length <= 60) {
        return;
    }
    let mut counts: HashMap<i64, usize> = HashMap::new();
    locals.iter().for_each(|local| *counts.entry(local.length).or_default() += 1);
    let stated: Vec<i64> = locals.iter().map(|local| local.length).collect();
    let is_alone =
        |at: usize| [at.wrapping_sub(1), at + 1].iter().all(|&beside| stated.get(beside) != Some(&stated[at]));
    for local in locals.iter_mut().filter(|local| local.length > 60 || local.length == 60 && is_alone(local.index)) {
        let is_usual =
            |length: &i64| *length > 0 && counts.get(length).is_some_and(|&count| count > 2 * counts[&local.length]);
        local.length = [local.length - 60, local.length + 60].into_iter().find(is_usual).unwrap_or(local.length);
    }
}

/// Ranges such as `1-4`, `5-8` or `0-3`, `4-7` name their first and last hour.
fn include_last_hours(locals: &mut [Local]) {
    let Some(length) = locals.first().map(|first| first.length + 60).filter(|&length| length > 120) else { return };
    let lead = locals[0].wall.rem_euclid(length);
    let is_such = |local: &Local| local.length + 60 == length && local.wall.rem_euclid(length) == lead;
    if is_period_length(length)
        && lead <= 60
        && locals.iter().all(is_such)
        && locals.windows(2).any(|pair| pair[0].wall.abs_diff(pair[1].wall) as i64 == length)
    {
        locals.iter_mut().for_each(|local| (local.wall, local.length) = (local.wall - lead, length));
    }
}

fn sorted(times: impl Iterator<Item = i64>) -> Vec<i64> {
    let mut times: Vec<i64> = times.collect();
    times.sort_unstable();
    times.dedup();
    times
}

fn no_length(part: &Part, step: i64) -> Fault {
    let (cause, remedy) = if step > WALL_DAY {
        (
            format!("the closest times are {} days apart, and no period is longer than a day", step / WALL_DAY),
            "export daily or shorter periods, or set `row_minutes` (`--row-minutes`) if values are missing",
        )
    } else {
        (
            format!("the closest times are {step} minutes apart, which does not show how long the periods are"),
            "set `row_minutes` (`--row-minutes`)",
        )
    };
    part.origins[0].blame(Fault::new(cause, remedy))
}

/// Whether 00:00 is written under the date of the day that it ends.
fn midnight_closes_each_day(entries: &[Entry]) -> bool {
    let mut midnights = (0..entries.len()).filter(|&index| entries[index].time.minute == Some(0)).peekable();
    let closes = |index: usize| {
        let (before, own) = (index.checked_sub(2).map(|start| &entries[start..index]), entries[index].time);
        let late = |entry: &Entry| entry.time.minute.filter(|_| entry.time.day == own.day);
        let is_last = entries.get(index + 1).is_none_or(|next| {
            next.time.day != own.day
                || next.time.minute == Some(0)
                || next.time.minute <= entries[0].time.minute && entries[0].time.minute <= Some(60)
        });
        own.length.is_none()
            && is_last
            && matches!(before, Some([a, b]) if late(a) >= Some(22 * 60) && late(b) > late(a))
    };
    midnights.peek().is_some() && midnights.all(closes)
}

fn runs_to_midnight(locals: &[Local]) -> bool {
    let (first, last) = (locals.iter().min_by_key(|local| local.wall), locals.iter().max_by_key(|local| local.wall));
    first.zip(last).is_some_and(|(first, last)| {
        first.offset.is_none() && first.wall % WALL_DAY == first.length && last.wall % WALL_DAY == 0
    })
}

/// Gives the entries that state no length one from their spacing. Ends are starts with time running backwards.
fn fill_lengths(part: &Part, locals: &mut [Local], stamps: Stamps) -> Result<(), Fault> {
    if locals.iter().all(|local| local.length > 0) {
        return Ok(());
    }
    let all_have_offsets = locals.iter().all(|local| local.offset.is_some());
    let sign = if stamps == Stamps::End { -1 } else { 1 };
    let key = |local: &Local| sign * (local.wall - local.offset.filter(|_| all_have_offsets).unwrap_or(0));
    let starts = sorted(locals.iter().map(key));
    let lengths = lengths(&starts).map_err(|step| no_length(part, step))?;
    let mut place = 0;
    for local in locals.iter_mut().filter(|local| local.length == 0) {
        // Most rows come right after the one before.
        place = if starts.get(place + 1) == Some(&key(local)) {
            place + 1
        } else {
            starts.partition_point(|&start| start < key(local))
        };
        local.length = lengths[place];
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
        (Occurs::Once(_), Occurs::Twice(_)) => {
            values.len() > 1 && (!is_flagged(part) || counts.get(&(wall + 60)).is_none_or(|next| next.len() == 1))
        }
        (Occurs::Never { .. }, Occurs::Once(_)) => !counts.contains_key(&(wall - 60)),
        _ => false,
    };
    let are_true_times = counts.iter().any(is_true_time) && locals.iter().all(|local| local.length <= 60);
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
    part.entries.iter().any(|entry| entry.time.pass.is_some())
}
