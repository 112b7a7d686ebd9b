//! Gives each row the date and the label that stand outside it: in the line that opens its section, in the title, or
//! in the name of its sheet or file.

use std::ops::Range;

use offerstack_input::Fault;

use super::dating::{Dates, Lack, lack};
use super::extents::Extent;
use super::lines::{Line, has_period, line, text};
use crate::history::frame::Frame;
use crate::history::names::{is_only_time_name, is_time_name};
use crate::history::source::HistorySource;
use crate::number::is_number;
use crate::time::mention::{days_in, months_in, parse_yearless};
use crate::time::parse::{clock, is_day, parse_number, slot, split_slot};
use crate::words::Words;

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
        // Another table may lie between a section and the line that dates both.
        let since =
            index.checked_sub(1).map_or(section.heading.start, |before| frame.rows[sections[before].rows.end - 1] + 1);
        date = match dates.of(since..section.heading.end, index == 0, sections.len() == 1)? {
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
    let has_leading_period = |row: usize| grid.filled(row).next().and_then(slot).is_some();
    let is_line =
        |row: usize| match if grid.width(row) > 1 && grid.has_number(row) { Line::Figures } else { line(grid, row) } {
            Line::Figures => {
                extent.axis.is_some() && is_header(row)
                    || lack == Lack::Day && grid.row(row).any(is_day) && !has_leading_period(row)
            }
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
