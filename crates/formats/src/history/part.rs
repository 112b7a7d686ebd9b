//! The chosen series of one table, with its times still as they were written.

use std::collections::HashSet;

use offerstack_input::{Fault, Faults};

use super::clock::Clock;
use super::columns::Kind;
use super::frame::Frame;
use super::names::is_summary_word;
use super::publisher::Publisher;
use super::select::Selection;
use super::source::HistorySource;
use super::timing::Timing;
use super::unit::unit_and_factor;
use crate::grid::Origin;
use crate::notices::Notices;
use crate::number::{DecimalMark, is_missing, is_number, read_number};
use crate::time::mention::days_in;
use crate::time::stamp::{DAY_MINUTES, Day, Pass, Spelling, Stamp};
use crate::words::{Words, listed, quoted};

/// A value, or NaN for a cell without one, and its time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) time: Stamp,
    pub(super) value: f64,
    pub(super) line: usize,
    /// Its file's place among those of its part.
    origin: u32,
}

/// One series from one table, or from several that each hold too few times to show their spacing.
#[derive(Debug)]
pub(super) struct Part {
    pub(super) origins: Vec<Origin>,
    pub(super) entries: Vec<Entry>,
    pub(super) clock: Clock,
    pub(super) publisher: Publisher,
    /// The name of the column with the time of day, and whether that is not the date's.
    pub(super) time_name: Words,
    pub(super) has_clock_column: bool,
    pub(super) layout: String,
    pub(super) column: String,
    pub(super) zone: Option<String>,
    pub(super) unit: Option<String>,
}

impl Part {
    pub(super) fn extract(
        frame: &Frame,
        kinds: &[Kind],
        timing: &Timing,
        source: &HistorySource,
        notices: &mut Notices,
    ) -> Result<Self, Faults> {
        frame.notices.iter().for_each(|notice| notices.tell(notice));
        let rows = timed_rows(frame, kinds, timing, notices)?;
        let (all_rows, time_columns) = (rows.len(), timing.columns());
        let mut selection = Selection::make(frame, kinds, &time_columns, rows, source, notices)?;
        if timing.is_daily() && source.row_minutes.is_some_and(|minutes| minutes < DAY_MINUTES as u32) {
            notices.tell("took each day's rows for its periods in order");
            number_within_days(&mut selection.rows);
        }
        let (unit, factor) = unit_and_factor(frame, selection.column, &selection.unit_labels(), source.scale, notices)?;
        let mut entries = entries(frame, &selection, source, factor, notices)?;
        mark_the_extra_hour(&mut entries);
        let time_names: Vec<&str> = time_columns.iter().map(|&column| frame.names[column].as_str()).collect();
        Ok(Self {
            origins: vec![frame.grid.origin.clone()],
            clock: Clock::of(frame, timing, &selection.rows, source, notices)?,
            publisher: frame.publisher,
            time_name: frame.words[time_columns[time_columns.len() - 1]].clone(),
            has_clock_column: timing.has_clock_column(),
            layout: layout(frame, &time_names, entries.len() < all_rows),
            column: frame.names[selection.column].clone(),
            zone: selection.zone(),
            unit,
            entries,
        })
    }

    /// Joins each run of like tables that hold a few times each, as with a file for each interval. Only together do
    /// they show the length of their periods and the two passes of a repeated hour.
    pub(super) fn join_short_ones(parts: Vec<Self>) -> Vec<Self> {
        const FEW: usize = 12;
        let (mut joined, mut is_open) = (Vec::<Self>::new(), false);
        for mut part in parts {
            let is_short = part.entries.len() <= FEW;
            match joined.last_mut().filter(|last| is_open && is_short && last.is_timed_like(&part)) {
                Some(last) => {
                    let origin = last.origins.len() as u32;
                    last.entries.extend(part.entries.iter().map(|entry| Entry { origin, ..*entry }));
                    last.origins.append(&mut part.origins);
                }
                None => joined.push(part),
            }
            is_open = is_short;
        }
        joined
    }

    fn is_timed_like(&self, other: &Self) -> bool {
        let form = |part: &Self| {
            part.entries.last().map(|entry| (entry.time.number.is_some(), entry.time.day.map(|day| day.spelling)))
        };
        self.time_name.joined() == other.time_name.joined()
            && self.clock.zone == other.clock.zone
            && form(self) == form(other)
    }

    pub(super) fn name(&self) -> String {
        self.zone.iter().chain([&self.column]).cloned().collect::<Vec<_>>().join(", ")
    }

    pub(super) fn is_named_like(&self, other: &Self) -> bool {
        let (own, other) = (self.name(), other.name());
        // Each day's section may have its date in the column's name.
        let spelling = |mut name: String| {
            days_in(&name).into_iter().rev().for_each(|date| name.replace_range(date.place, ""));
            Words::new(&name).joined().to_owned()
        };
        own == other || spelling(own) == spelling(other)
    }

    pub(super) fn origin(&self, entry: &Entry) -> &Origin {
        &self.origins[entry.origin as usize]
    }

    pub(super) fn place(&self, entry: &Entry) -> String {
        self.origin(entry).place(entry.line)
    }

    pub(super) fn fault(&self, entry: &Entry, cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        self.origin(entry).blame_line(entry.line, Fault::new(cause, remedy))
    }

    /// The start of an entry's day on the wall clock.
    pub(super) fn midnight_of(&self, entry: &Entry) -> Result<i64, Fault> {
        entry.time.day.and_then(Day::midnight).ok_or_else(|| {
            let (year, month, day) = entry.time.day.map_or((0, 0, 0), |day| (day.year, day.month, day.day));
            let remedy = "correct the date, or `date_order` if that is set";
            self.fault(entry, format!("there is no day {day} in month {month} of {year}"), remedy)
        })
    }
}

fn number_within_days(rows: &mut [(usize, Stamp)]) {
    for day in rows.chunk_by_mut(|a, b| a.1.day == b.1.day) {
        (1..).zip(day).for_each(|(number, row)| row.1.number = Some(number));
    }
}

/// After a plain `2`, and with no `2B`, `2A` is the added hour and not the first of two.
fn mark_the_extra_hour(entries: &mut [Entry]) {
    let has_pass = |pass: Option<Pass>| entries.iter().any(|entry| entry.time.pass == pass);
    if !has_pass(Some(Pass::First)) || has_pass(Some(Pass::Second)) {
        return;
    }
    let label = |entry: &Entry| (entry.time.day, entry.time.minute, entry.time.number, entry.time.part);
    let plain: HashSet<_> = entries.iter().filter(|entry| entry.time.pass.is_none()).map(label).collect();
    for entry in entries.iter_mut().filter(|entry| entry.time.pass.is_some() && plain.contains(&label(entry))) {
        entry.time.pass = Some(Pass::Second);
    }
}

/// The rows that have a time. Another row is a note or a total, or else a fault.
fn timed_rows(
    frame: &Frame,
    kinds: &[Kind],
    timing: &Timing,
    notices: &mut Notices,
) -> Result<Vec<(usize, Stamp)>, Faults> {
    let (mut timed, mut untimed) = (Vec::<(usize, Stamp)>::with_capacity(frame.rows.len()), Vec::new());
    for &row in &frame.rows {
        match timing.read(frame, row, timed.last().map(|above| &above.1)) {
            Some(time) => timed.push((row, time)),
            None => untimed.push(row),
        }
    }
    // Among hours, a longer range such as `Peak 08-20` is their mean.
    let is_long = |time: &Stamp| time.length > Some(60);
    if timed.iter().any(|(_, time)| is_long(time)) && timed.iter().any(|(_, time)| !is_long(time)) {
        let is_mean = |(row, time): &mut (usize, Stamp)| is_long(time) && frame.grid.filled(*row).any(is_summary_word);
        untimed.extend(timed.extract_if(.., is_mean).map(|(row, _)| row));
    }
    let too_wide = timed.iter().filter_map(|(row, _)| frame.grid.check_width(*row, frame.names.len()).err());
    let mut faults: Vec<Fault> = too_wide.take(MOST_FAULTS).collect();
    let last_timed = timed.last().map(|last| last.0);
    for row in untimed {
        let written = timing.columns().iter().map(|&column| frame.cell(row, column)).collect::<Vec<_>>().join(" ");
        let has_value = (0..kinds.len()).any(|c| kinds[c] == Kind::Value && is_number(frame.cell(row, c)));
        let is_footer = last_timed.is_some_and(|last| row > last) && !written.contains(|c: char| c.is_ascii_digit());
        if has_value && !is_footer && !frame.grid.filled(row).any(is_summary_word) {
            let remedy = "correct it to a form such as 2025-06-10 13:00, on a whole minute";
            faults.push(frame.grid.blame(row, Fault::new(format!("{} is not a time", quoted(written.trim())), remedy)));
        } else if frame.grid.filled(row).any(|cell| cell.contains(char::is_alphanumeric)) {
            notices.tally("left out a row without a time", || frame.grid.origin.place(frame.grid.line(row)));
        }
        if faults.len() >= MOST_FAULTS {
            break;
        }
    }
    faults.dedup();
    Faults::check(faults)?;
    Ok(timed)
}

/// One slip can fault every row, and a few of them show it.
const MOST_FAULTS: usize = 10;

fn entries(
    frame: &Frame,
    selection: &Selection<'_>,
    source: &HistorySource,
    factor: f64,
    notices: &mut Notices,
) -> Result<Vec<Entry>, Faults> {
    let column = selection.column;
    let mark = source.decimal.or_else(|| frame.grid.decimal_mark(&frame.rows, column)).or_else(|| {
        // No country that writes dates with dots groups thousands with commas.
        let has_dots =
            selection.rows.first().and_then(|row| row.1.day).is_some_and(|day| day.spelling == Spelling::Dotted);
        let cells = || frame.rows.iter().map(|&row| frame.cell(row, column)).filter(|cell| !is_missing(cell));
        (has_dots && cells().any(|cell| cell.contains(',')) && !cells().any(|cell| cell.contains('.'))).then(|| {
            notices.tell(
                "took the comma for the decimal mark, as is the custom beside such dates; `decimal` overrides this",
            );
            DecimalMark::Comma
        })
    });
    let (mut entries, mut faults) = (Vec::with_capacity(selection.rows.len()), Vec::new());
    for &(row, time) in &selection.rows {
        let cell = frame.cell(row, column);
        match if is_missing(cell) { Ok(f64::NAN) } else { read_number(cell, &frame.names[column], mark) } {
            Ok(value) => entries.push(Entry { time, value: value * factor, line: frame.grid.line(row), origin: 0 }),
            // The doubt about the mark is one fault, however many rows share it.
            Err(fault) if mark.is_none() && is_number(cell) => return Err(frame.grid.blame(row, fault).into()),
            Err(fault) if faults.len() < MOST_FAULTS => faults.push(frame.grid.blame(row, fault)),
            Err(_) => break,
        }
    }
    Faults::check(faults)?;
    Ok(entries)
}

fn layout(frame: &Frame, time_names: &[&str], is_long: bool) -> String {
    let format = frame.grid.origin.format;
    let publisher =
        if format.contains(frame.publisher.name) { String::new() } else { format!("{} ", frame.publisher.name) };
    let shape = match (frame.wide, is_long) {
        (Some(shape), _) => return format!("{publisher}{format}, {shape}"),
        (None, true) => "a row for each period and series",
        (None, false) => "a row for each period",
    };
    format!("{publisher}{format}, {shape}, times in {}", listed(time_names))
}
