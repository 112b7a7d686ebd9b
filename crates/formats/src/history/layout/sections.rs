//! Gives each row the date and the label that stand outside it: in the line that opens its section, in the title, or
//! in the name of its sheet or file.

use std::ops::Range;

use offerstack_input::Fault;

use super::axis::Spread;
use super::extents::Extent;
use super::lines::{Line, has_period, line, text};
use super::surroundings::{days_named, days_of_delivery, names, titles};
use crate::history::frame::Frame;
use crate::history::names::{DAY, MONTH, YEAR, is_bookkeeping, is_only_time_name, is_time_name};
use crate::history::source::HistorySource;
use crate::number::is_number;
use crate::time::mention::{Mention, days_in, months_in, parse_yearless, years_in};
use crate::time::parse::{clock, dated, is_packed_date, parse_number, parse_stamp, slot, split_slot};
use crate::words::{Words, listed, quoted};

/// The part of the date that a table's own columns lack.
#[derive(Clone, Copy, PartialEq)]
enum Lack {
    Nothing,
    Year,
    YearAndMonth,
    Day,
}

/// The rows under one heading.
struct Section {
    /// Rows of the grid, up to the first of the section.
    heading: Range<usize>,
    /// Places among the table's rows.
    rows: Range<usize>,
}

/// The table with further columns, if its rows need them. `is_alone` says that the sheet has no other.
pub(super) fn attach(
    mut frame: Frame,
    extent: &Extent,
    is_alone: bool,
    source: &HistorySource,
) -> Result<Frame, Fault> {
    let has_periods = || extent.axis.is_some() || has_period_column(&frame);
    let lack = lack(&frame, extent);
    if lack == Lack::Day && !is_alone && !has_periods() || frame.grid.origin.has_one_table && lack == Lack::Nothing {
        return Ok(frame);
    }
    let sections = sections(&frame, extent, lack);
    let labels = labels(&frame, extent, &sections);
    if lack == Lack::Nothing && labels.is_empty() {
        return Ok(frame);
    }
    let mut dates =
        Dates { frame: &frame, lack, source, has_periods: lack != Lack::Nothing && has_periods(), notices: Vec::new() };
    let (mut grid, mut date) = (frame.blank(), Vec::new());
    for (index, section) in sections.iter().enumerate() {
        // A heading without a date, such as a zone's, leaves the day as it was.
        date = match dates.of(section.heading.clone(), index == 0, sections.len() == 1)? {
            Some(own) => own,
            None if index == 0 => return dates.missing(extent).map_or(Ok(frame), Err),
            None => date,
        };
        for &row in &frame.rows[section.rows.clone()] {
            let added = date.iter().chain(labels.get(index)).map(String::as_str);
            grid.push(frame.grid.line(row), frame.whole_row(row)?.chain(added))?;
        }
    }
    let added: &[&str] = match lack {
        Lack::Nothing => &[],
        Lack::Year => &["year"],
        Lack::YearAndMonth => &["year", "month"],
        Lack::Day => &["delivery day"],
    };
    let notices = dates.notices;
    frame.notices.extend(notices);
    let added = added.iter().chain(labels.first().map(|_| &"section")).map(|&name| name.into());
    let names = frame.names.iter().cloned().chain(added).collect();
    Ok(frame.rewritten(grid, names))
}

fn lack(frame: &Frame, extent: &Extent) -> Lack {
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

/// Whether a column could hold the periods of a day.
fn has_period_column(frame: &Frame) -> bool {
    let is_period = |cell: &str| slot(cell).is_some() || split_slot(cell).is_some_and(|parts| clock(parts.1).is_some());
    (0..frame.names.len()).any(|column| {
        let periods = frame.sample(column).filter(|cell| is_period(cell)).count();
        let counts = || frame.sample(column).filter_map(parse_number).take(1).any(|first| first.number <= Some(1));
        let is_sure = is_time_name(&frame.words[column]) || !frame.sample(column).any(is_number);
        2 * periods > frame.sample(column).count() && (is_sure || periods >= 20 && counts())
    })
}

/// Cuts the rows at each run of lines that are no rows of the table.
fn sections(frame: &Frame, extent: &Extent, lack: Lack) -> Vec<Section> {
    let grid = &frame.grid;
    let is_header = |row: usize| extent.head.clone().any(|header| grid.row(header).eq(grid.row(row)));
    let is_line =
        |row: usize| match if grid.width(row) > 1 && grid.has_number(row) { Line::Figures } else { line(grid, row) } {
            Line::Figures => extent.axis.is_some() && is_header(row),
            Line::Timed => lack != Lack::Nothing && !has_period(grid, row),
            Line::Text => is_header(row) || !has_period(grid, row),
        };
    let (mut sections, mut lines_from) = (Vec::<Section>::new(), Some(extent.heading.start));
    for (place, &row) in frame.rows.iter().enumerate() {
        if is_line(row) {
            lines_from = lines_from.or(Some(row));
        } else if let Some(from) = lines_from.take() {
            sections.push(Section { heading: from..row, rows: place..place + 1 });
        } else if let Some(section) = sections.last_mut() {
            section.rows.end = place + 1;
        }
    }
    sections
}

/// What each section's heading says besides its date, unless all say the same.
fn labels(frame: &Frame, extent: &Extent, sections: &[Section]) -> Vec<String> {
    if sections.len() < 2 {
        return Vec::new();
    }
    let grid = &frame.grid;
    let without_dates = |row: usize| {
        let mut line = text(grid, row..row + 1);
        days_in(&line).into_iter().rev().for_each(|mention| line.replace_range(mention.place, ""));
        let line = line.trim_matches(|c: char| !c.is_alphanumeric() && c != ')' && c != ']');
        let is_header = extent.head.clone().any(|header| grid.row(header).eq(grid.row(row)));
        let is_date = parse_yearless(line).is_some() || line.split(' ').count() <= 2 && !months_in(line).is_empty();
        let says_more = line.contains(char::is_alphabetic) && !is_date && !is_only_time_name(&Words::new(line));
        (says_more && !is_header).then(|| line.to_owned())
    };
    let lines: Vec<Vec<String>> =
        sections.iter().map(|section| section.heading.clone().filter_map(without_dates).collect()).collect();
    // The first heading also holds the title of the whole sheet.
    let most = lines[1..].iter().map(Vec::len).max().unwrap_or(0);
    let mut labels: Vec<String> = Vec::new();
    for own in &lines {
        let label = own[own.len().saturating_sub(most)..].join(" ");
        labels.push(labels.last().filter(|_| label.is_empty()).cloned().unwrap_or(label));
    }
    if labels.iter().all(|label| *label == labels[0]) { Vec::new() } else { labels }
}

/// The search for the part of the date that the rows lack.
struct Dates<'a> {
    frame: &'a Frame,
    lack: Lack,
    source: &'a HistorySource,
    has_periods: bool,
    notices: Vec<String>,
}

impl Dates<'_> {
    /// The cells to add to the rows under a heading. Only the first section looks further than its own.
    fn of(&mut self, heading: Range<usize>, is_first: bool, is_only: bool) -> Result<Option<Vec<String>>, Fault> {
        if self.lack == Lack::Nothing {
            return Ok(Some(Vec::new()));
        }
        if let Some(date) = self.source.date.filter(|_| is_only) {
            return Ok(self.candidates(&date.to_string(), days_named).pop());
        }
        let grid = &self.frame.grid;
        let [own, above] = titles(grid, heading.clone());
        // A section's date stands below the sheet's title, which may give the range of all of them.
        let nearest = || {
            heading
                .clone()
                .rev()
                .map(|row| self.candidates(&text(grid, row..row + 1), days_of_delivery))
                .find(|found| !found.is_empty())
        };
        let mut in_title =
            if is_only { self.candidates(&own, days_of_delivery) } else { nearest().unwrap_or_default() };
        if in_title.is_empty() && is_first {
            in_title = self.candidates(&above, days_of_delivery);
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
    fn missing(&self, extent: &Extent) -> Option<Fault> {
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
