//! Periods that are numbered within their day.
//!
//! On the day of a clock change, the numbers either count the periods that pass (1 to 23 or 25) or
//! name the hours on the clock (1 to 24, with one left out or repeated). The highest number tells which.
//! An hour on the clock may also be named by the time that the clocks show at its end: 1, 3, 4 and 1, 2, 2A, 3.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use offerstack_input::Fault;

use super::names::{is_end_name, is_hour_name, is_period_name};
use super::part::{Entry, Part};
use super::source::{HistorySource, Stamps};
use super::wall::{Local, Occurs, WALL_DAY, first_instant, follows_the_clock, occurs};
use crate::notices::Notices;
use crate::time::stamp::{Pass, is_period_length};
use crate::time::zone::zone_name;

/// An entry by its index, and its position within its day from 0.
#[derive(Clone, Copy)]
struct Slot {
    index: usize,
    position: i64,
}

/// The local start of each entry that has a place in its day, in the order of the file.
pub(super) fn locate(part: &Part, source: &HistorySource, notices: &mut Notices) -> Result<Vec<Local>, Fault> {
    let numbering = Numbering::of(part, source, notices);
    let mut days: BTreeMap<i64, Vec<Slot>> = BTreeMap::new();
    for (index, entry) in part.entries.iter().enumerate() {
        days.entry(part.midnight_of(entry)?)
            .or_default()
            .push(Slot { index, position: numbering.position(part, entry)? });
    }
    let lengths = match source.row_minutes.map(i64::from).or(numbering.minutes()) {
        Some(minutes) => vec![minutes; days.len()],
        None => lengths_by_day(part, &days, notices)?,
    };
    let mut located = Vec::with_capacity(part.entries.len());
    for ((&midnight, periods), length) in days.iter().zip(lengths) {
        let start = first_instant(&part.clock.zone, midnight);
        let count = (first_instant(&part.clock.zone, midnight + WALL_DAY) - start) / length;
        let is_usual = count == WALL_DAY / length || follows_the_clock(length);
        let first_of_day = located.len();
        // Britain's EFA day starts at 23:00.
        let first_wall = if part.time_name.has_word("efa") && length == 240 { midnight - 60 } else { midnight };
        let by_clock = is_usual || names_clock_hours(part, periods, count, length);
        let limit = if by_clock { WALL_DAY / length } else { count };
        for &Slot { index, position } in periods {
            let entry = &part.entries[index];
            if position >= limit && entry.value.is_nan() {
                continue;
            } else if position >= limit {
                return Err(no_such_period(part, entry, position, count, length));
            }
            let offset = (!by_clock).then_some(midnight - start);
            located.push(Local { index, wall: first_wall + position * length, offset, length });
        }
        if is_usual {
            continue;
        }
        if by_clock {
            rename_hours_named_by_their_end(part, &mut located[first_of_day..]);
        }
        let valued = periods.iter().filter(|period| !part.entries[period.index].value.is_nan()).count() as i64;
        if 0 < valued && valued < count {
            let what = if by_clock {
                "took the numbers for hours on the clock on an incomplete day with a clock change"
            } else {
                "counted the periods from midnight on an incomplete day with a clock change"
            };
            notices.tally(what, || part.place(&part.entries[periods[0].index]));
        }
    }
    located.sort_by_key(|local| local.index);
    Ok(located)
}

/// Puts right a day on which the number that is left out or repeated is the one before the hour that the clocks change.
fn rename_hours_named_by_their_end(part: &Part, day: &mut [Local]) {
    let zone = &part.clock.zone;
    let is_falling = day.first().zip(day.last()).is_some_and(|(first, last)| first.wall > last.wall);
    let mut at: BTreeMap<i64, Vec<usize>> = BTreeMap::new();
    for (place, local) in day.iter().enumerate().filter(|(_, local)| !part.entries[local.index].value.is_nan()) {
        at.entry(local.wall).or_default().push(place);
    }
    for (&wall, own) in &at {
        let before = at.get(&(wall - 60)).map_or(&[][..], Vec::as_slice);
        match (occurs(zone, wall), before) {
            (Occurs::Never { .. }, []) => own.iter().for_each(|&place| day[place].wall -= 60),
            (Occurs::Twice([first_pass, second_pass]), &[a, b]) if own.len() == 1 => {
                let is_marked = |place: usize| part.entries[day[place].index].time.pass == Some(Pass::Second);
                let extra = if is_marked(a) || is_falling && !is_marked(b) { a } else { b };
                (day[extra].wall, day[extra].offset) = (wall, Some(first_pass));
                day[own[0]].offset = Some(second_pass);
            }
            _ => {}
        }
    }
}

/// How a file numbers its periods.
struct Numbering {
    /// The number of the first period, and of the first part of an hour: 0 or 1.
    first: i64,
    first_part: i64,
    /// The parts in an hour, where the numbers are those of an hour and a part of it.
    parts: Option<i64>,
    /// The hours from one number to the next, as with 0, 4, 8 for four-hour products.
    stride: i64,
}

impl Numbering {
    fn of(part: &Part, source: &HistorySource, notices: &mut Notices) -> Self {
        let lowest = |numbers: &mut dyn Iterator<Item = i32>| i64::from(numbers.min().unwrap_or(1).min(1));
        let parts = || part.entries.iter().filter_map(|entry| entry.time.part);
        let from_zero = part.time_name.has_part("begin start");
        let numbers = || part.entries.iter().filter_map(|entry| entry.time.number);
        if let Some((first, stride)) = (!is_period_name(&part.time_name))
            .then(|| stride(numbers().collect()))
            .flatten()
            .filter(|_| source.row_minutes != Some(60))
        {
            notices.tell(format!(
                "took each value for {stride} hours, as far as the hours are apart; `row_minutes` overrides this"
            ));
            return Self { first, first_part: 0, parts: None, stride };
        }
        // Without an hour 0 or 24, hour 5 may start or end at 05:00. The short day of the year has neither.
        let is_open =
            numbers().all(|number| (1..24).contains(&number)) && !(1..24).all(|hour| numbers().any(|n| n == hour));
        let is_open = is_open
            && !from_zero
            && !is_end_name(&part.time_name)
            && !is_period_name(&part.time_name)
            && parts().next().is_none();
        if is_open && source.stamps.is_none() && is_hour_name(&part.time_name) {
            notices.tell("took hour 1 for the one from 00:00; with `stamps` at `start` it is the one from 01:00");
        }
        let from_zero = from_zero || is_open && source.stamps == Some(Stamps::Start);
        let first = if from_zero { 0 } else { lowest(&mut numbers()) };
        let first_part = lowest(&mut parts());
        let parts = parts().max().map(|most| i64::from(most) + 1 - first_part);
        let given = source
            .row_minutes
            .map(i64::from)
            .filter(|&minutes| !follows_the_clock(minutes))
            .map(|minutes| 60 / minutes);
        let parts = parts.map(|parts| given.unwrap_or(if matches!(parts, 2 | 6 | 12) { parts } else { 4 }));
        Self { first, first_part, parts, stride: 1 }
    }

    /// The length of a period, if the numbers themselves show it.
    fn minutes(&self) -> Option<i64> {
        self.parts.map(|parts| 60 / parts).or((self.stride > 1).then_some(60 * self.stride))
    }

    /// The entry's position within its day, from 0.
    fn position(&self, part: &Part, entry: &Entry) -> Result<i64, Fault> {
        let number = entry.time.number.map(|number| (i64::from(number) - self.first) / self.stride);
        match (number, self.parts, entry.time.part.map(|within| i64::from(within) - self.first_part)) {
            (Some(number), None, _) => Ok(number),
            (Some(number), Some(parts), Some(within)) if within < parts => Ok(number * parts + within),
            _ => Err(part.fault(entry, "this period is not numbered like the others", "correct its number")),
        }
    }
}

/// The first of some hours and their distance, if that is over one and they go evenly around the clock.
fn stride(hours: BTreeSet<i32>) -> Option<(i64, i64)> {
    let (first, stride) = (i64::from(*hours.first()?), 24 / hours.len() as i64);
    let is_even = (0..).zip(&hours).all(|(place, &hour)| i64::from(hour) == first + place * stride);
    (hours.len() > 2 && stride > 1 && stride * hours.len() as i64 == 24 && is_even && (first <= 1 || first == stride))
        .then_some((first, stride))
}

/// A whole day shows the length of its periods by their count; an incomplete one follows its neighbours.
fn lengths_by_day(part: &Part, days: &BTreeMap<i64, Vec<Slot>>, notices: &mut Notices) -> Result<Vec<i64>, Fault> {
    const LENGTHS: [i64; 4] = [60, 30, 15, 5];
    let highest: Vec<i64> =
        days.values().map(|day| day.iter().map(|period| period.position + 1).max().unwrap_or(0)).collect();
    let whole = |count: i64| LENGTHS.into_iter().find(|length| [23 * 60, 24 * 60, 25 * 60].contains(&(count * length)));
    let is_hourly = is_hour_name(&part.time_name) && !is_period_name(&part.time_name);
    let most = highest.iter().copied().max().unwrap_or(0);
    // Other lengths show in days that all have the same count: six products of four hours.
    let mut sorted = highest.clone();
    sorted.sort_unstable();
    let usual = sorted.chunk_by(|a, b| a == b).find(|days| 2 * days.len() > highest.len().max(2)).map(|days| days[0]);
    let is_counted = |&count: &i64| whole(most).is_none() && is_period_length(count) && most * 24 <= count * 25;
    if let Some(count) =
        usual.filter(|count| !is_hourly && part.publisher.numbered_minutes.is_none() && is_counted(count))
    {
        notices.tell(format!("took the {count} periods of each day for the whole day; `row_minutes` overrides this"));
        return Ok(vec![WALL_DAY / count; days.len()]);
    }
    let fits = |count: i64, length: i64| count * length <= 25 * 60;
    let (mut lengths, mut previous) = (Vec::new(), None);
    for (index, (&count, periods)) in highest.iter().zip(days.values()).enumerate() {
        // A lone day with longer periods than the day before it was cut short.
        let is_lone = highest.get(index + 1).is_none_or(|&next| whole(next) != whole(count));
        let own = whole(count).filter(|&length| !(is_lone && previous.is_some_and(|before| before < length)));
        let next = || highest[index..].iter().find_map(|&later| whole(later));
        let by_name = || {
            let hourly = (count <= 25 && (is_hourly || count > 12 && !is_period_name(&part.time_name))).then_some(60);
            part.publisher.numbered_minutes.map(i64::from).or(hourly).or((51..=100).contains(&count).then_some(15))
        };
        let fitting = |length: &i64| fits(count, *length);
        previous = own.or(previous.filter(fitting)).or_else(|| next().filter(fitting)).or(previous).or_else(by_name);
        lengths.push(previous.ok_or_else(|| {
            let cause = format!("the day's periods go up to {count}, which does not show how long they are");
            part.fault(&part.entries[periods[0].index], cause, "set `row_minutes` (`--row-minutes`)")
        })?);
    }
    Ok(lengths)
}

/// Whether the numbers on a day of `count` periods, with a clock change, name the hours on the clock.
fn names_clock_hours(part: &Part, periods: &[Slot], count: i64, length: i64) -> bool {
    let usual = WALL_DAY / length;
    let valued = || periods.iter().filter(|period| !part.entries[period.index].value.is_nan());
    let highest = valued().map(|period| period.position + 1).max().unwrap_or(0);
    let is_flagged = valued().any(|period| part.entries[period.index].time.pass == Some(Pass::Second));
    let repeats = || {
        let mut values = HashMap::new();
        valued().any(|&Slot { index, position }| {
            *values.entry(position).or_insert(part.entries[index].value) != part.entries[index].value
        })
    };
    if count < usual { highest > count } else { highest == usual || highest < usual && (is_flagged || repeats()) }
}

fn no_such_period(part: &Part, entry: &Entry, position: i64, count: i64, length: i64) -> Fault {
    let zone = zone_name(&part.clock.zone);
    let cause =
        format!("this is period {} of a day that has {count} periods of {length} minutes in {zone}", position + 1);
    part.fault(entry, cause, "check the date and `timezone` (`--timezone`)")
}
