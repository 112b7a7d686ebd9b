//! The part of the date that a table's rows lack, and the search for it around them.

use std::ops::Range;

use offerstack_input::Fault;

use super::axis::Spread;
use super::extents::Extent;
use super::lines::text;
use super::surroundings::{days_named, days_of_delivery, names};
use crate::history::frame::Frame;
use crate::history::names::{DAY, MONTH, YEAR, is_bookkeeping, is_only_time_name};
use crate::history::source::HistorySource;
use crate::number::is_number;
use crate::time::mention::{Mention, months_in, parse_yearless, years_in};
use crate::time::parse::{dated, is_packed_date, parse_stamp};
use crate::words::{Words, listed, quoted};

/// The lines of a sheet in which its title's date is looked for.
const TOP: usize = 60;

/// The part of the date that a table's own columns lack.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lack {
    Nothing,
    Year,
    YearAndMonth,
    Day,
}

pub(super) fn lack(frame: &Frame, extent: &Extent) -> Lack {
    let spread = extent.axis.as_ref().map(|axis| axis.spread);
    let figures: Vec<usize> = frame.rows.iter().copied().filter(|&row| frame.grid.has_number(row)).take(30).collect();
    let is_value = |column| {
        extent.axis.iter().flat_map(|axis| &axis.blocks).any(|block| block.columns.iter().any(|key| key.0 == column))
    };
    let has_dates = |column: usize| {
        let name = &frame.words[column];
        let mut cells = figures.iter().map(|&row| frame.cell(row, column)).filter(|cell| !cell.is_empty()).peekable();
        let is_date = |cell: &str| match dated(cell) {
            Some(_) if is_number(cell) => is_only_time_name(name),
            Some(_) => true,
            None => parse_yearless(cell).is_some(),
        };
        let is_packed = cells.peek().is_some() && cells.clone().all(is_packed_date);
        let varies = || {
            cells
                .clone()
                .filter_map(parse_stamp)
                .any(|stamp| Some(stamp.minute) != cells.clone().find_map(parse_stamp).map(|first| first.minute))
        };
        !is_value(column) && (is_packed || cells.clone().take(3).any(is_date)) && (!is_bookkeeping(name) || varies())
    };
    let has = |part: &str| frame.words.iter().any(|name| name.is(part));
    let counts_days = || {
        let is_day = |cell: &str| cell.parse().is_ok_and(|day: u8| (1..=31).contains(&day));
        let column = frame.words.iter().position(|name| name.is(DAY));
        column.is_some_and(|column| figures.first().is_some_and(|&row| is_day(frame.cell(row, column))))
    };
    if spread == Some(Spread::Days) || has(YEAR) && has(MONTH) && has(DAY) || (0..frame.names.len()).any(has_dates) {
        Lack::Nothing
    } else if spread != Some(Spread::DaysOfMonth) && !counts_days() {
        Lack::Day
    } else {
        match (has(YEAR), has(MONTH)) {
            (true, true) => Lack::Nothing,
            (false, true) => Lack::Year,
            _ => Lack::YearAndMonth,
        }
    }
}

/// The search for the part of the date that the rows lack.
pub(super) struct Dates<'a> {
    pub(super) frame: &'a Frame,
    pub(super) lack: Lack,
    pub(super) source: &'a HistorySource,
    pub(super) has_periods: bool,
    pub(super) notices: Vec<String>,
}

impl Dates<'_> {
    /// The cells to add to the rows under a heading. Only the first section looks further than its own.
    pub(super) fn of(
        &mut self,
        heading: Range<usize>,
        is_first: bool,
        is_only: bool,
    ) -> Result<Option<Vec<String>>, Fault> {
        if self.lack == Lack::Nothing {
            return Ok(Some(Vec::new()));
        }
        if let Some(date) = self.source.date.filter(|_| is_only) {
            return Ok(self.candidates(&date.to_string(), days_named).pop());
        }
        let grid = &self.frame.grid;
        // A section's date stands below the sheet's title, which may give the range of all of them.
        let nearest = || {
            heading
                .clone()
                .rev()
                .map(|row| self.candidates(&text(grid, row..row + 1), days_of_delivery))
                .find(|found| !found.is_empty())
        };
        let mut in_title = if is_only {
            self.candidates(&text(grid, heading.clone()), days_of_delivery)
        } else {
            nearest().unwrap_or_default()
        };
        if in_title.is_empty() && is_first {
            in_title = self.candidates(&text(grid, 0..heading.end.min(TOP)), days_of_delivery);
        }
        if in_title.is_empty() && is_only {
            in_title = self.candidates(&self.frame.footer, days_of_delivery);
        }
        let names = if is_first && is_only { names(&grid.origin) } else { Vec::new() };
        let in_name = names
            .iter()
            .map(|(what, name)| (*what, self.candidates(name, days_named)))
            .find(|found| !found.1.is_empty());
        let (place, mut found) = match in_name {
            Some((place, found)) if in_title.is_empty() || in_title.len() == 1 && is_same_day(&in_title, &found) => {
                (place, found)
            }
            Some((place, found)) if in_title.len() == 1 && found.len() == 1 && found != in_title => {
                self.notices.push(format!(
                    "took the date in the title, and not the other one in {place}; `date` overrides this"
                ));
                ("the title", in_title)
            }
            _ => (if is_only { "the title" } else { "the line above each section" }, in_title),
        };
        if found.len() > 1 {
            let dates = listed(found.iter().map(|cells| cells.join("-")));
            let cause = format!("the rows do not give their whole date, and {place} has several: {dates}");
            let fault = Fault::new(cause, "give the day of delivery with `date` (`--date`)");
            return Err(grid.blame(heading.start.min(grid.len() - 1), fault));
        }
        if !found.is_empty() && is_first {
            self.notices.push(format!("took the date from {place}"));
        }
        Ok(found.pop())
    }

    /// The different values that a text has for the part that is lacking.
    fn candidates(&self, text: &str, days: fn(&str) -> Vec<Mention>) -> Vec<Vec<String>> {
        let days = days(text);
        let bare_text =
            || text.lines().filter(|line| !is_bookkeeping(&Words::new(line))).collect::<Vec<_>>().join("\n");
        let mut found: Vec<Vec<String>> = match self.lack {
            Lack::Nothing => Vec::new(),
            Lack::Year => years_in(&bare_text())
                .into_iter()
                .chain(days.iter().map(|found| found.day.year.into()))
                .map(|year| vec![year.to_string()])
                .collect(),
            Lack::YearAndMonth => {
                let months =
                    if days.is_empty() { months_in(&bare_text()) } else { days.iter().flat_map(months_of).collect() };
                months.into_iter().map(|(year, month)| vec![year.to_string(), month.to_string()]).collect()
            }
            Lack::Day if days.is_empty() => {
                let dates = text.lines().map(|line| line.rsplit(':').next().unwrap_or(line).trim());
                dates
                    .filter(|date| self.has_periods && parse_yearless(date).is_some())
                    .map(|date| vec![date.into()])
                    .collect()
            }
            Lack::Day => days.iter().map(|found| vec![self.written(found)]).collect(),
        };
        found.sort();
        found.dedup();
        found
    }

    /// A table without periods is that of one moment, if a time follows its date.
    fn written(&self, Mention { day, minute, .. }: &Mention) -> String {
        match minute.filter(|_| !self.has_periods) {
            Some(minute) => format!("{day} {:02}:{:02}", minute / 60, minute % 60),
            None => day.to_string(),
        }
    }

    /// The fault for a table that has periods and no date. One without either is for others to judge.
    pub(super) fn missing(&self, extent: &Extent) -> Option<Fault> {
        let frame = self.frame;
        let unread = (0..frame.names.len()).find(|&column| {
            frame.words[column].has_part("date datum fecha")
                && !is_bookkeeping(&frame.words[column])
                && !frame.cell(frame.rows[0], column).is_empty()
        });
        let fault = match (unread, self.lack) {
            (Some(column), _) => Fault::new(
                format!(
                    "{} in column {} is not a date",
                    quoted(frame.cell(frame.rows[0], column)),
                    quoted(&frame.names[column])
                ),
                "write the dates in a form such as 2025-06-10",
            ),
            (None, Lack::Day) if !self.has_periods => return None,
            (None, lack) => {
                let part = if lack == Lack::Day {
                    "day"
                } else if lack == Lack::Year {
                    "year"
                } else {
                    "month"
                };
                let cause =
                    format!("the table does not say which {part} it is for: no column, title or file name has a date");
                Fault::new(cause, "give the day of delivery with `date` (`--date`), or add a column of dates")
            }
        };
        Some(frame.grid.blame(extent.head.start, fault))
    }
}

fn months_of(Mention { day, .. }: &Mention) -> Vec<(i32, i32)> {
    let orders = [*day, day.swapped()].into_iter().filter(|day| day.midnight().is_some());
    orders.map(|day| (day.year.into(), day.month.into())).collect()
}

/// Whether a name settles the order of a title's day and month.
fn is_same_day(title: &[Vec<String>], name: &[Vec<String>]) -> bool {
    let days = |found: &[Vec<String>]| -> Vec<i64> {
        found.iter().flatten().filter_map(|cell| dated(cell)?.day).flat_map(|day| day.midnights()).collect()
    };
    let (title, name) = (days(title), days(name));
    name.iter().all(|day| *day == name[0])
        && name.first().is_some_and(|day| title.iter().any(|own| own != day) && title.contains(day))
}
