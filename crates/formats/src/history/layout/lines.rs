//! What kind of line a row of a sheet is.

use std::ops::Range;

use crate::grid::Grid;
use crate::history::names::is_only_time_name;
use crate::number::{is_missing, is_number};
use crate::time::mention::parse_yearless;
use crate::time::parse::{clock, is_date, is_packed_date, parse_number, parse_stamp};
use crate::words::Words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    /// It holds a number: a row of a table.
    Figures,
    /// It holds a date or time and no number: a row without values, or a line that dates what follows.
    Timed,
    /// A header, a title or a note.
    Text,
}

pub(super) fn line(grid: &Grid, row: usize) -> Line {
    let is_lone = grid.filled(row).nth(1).is_none();
    if grid.has_number(row) {
        let is_day_or_year = |cell: &str| is_packed_date(cell) || cell.len() == 4 && cell.starts_with("20");
        return if is_lone && grid.filled(row).any(is_day_or_year) { Line::Timed } else { Line::Figures };
    }
    let lacks_values = || grid.filled(row).all(|cell| is_missing(cell) || parse_number(cell).is_some());
    if grid.filled(row).any(|cell| is_timed(cell) || parse_yearless(cell).is_some()) || lacks_values() {
        Line::Timed
    } else {
        Line::Text
    }
}

/// Whether a cell is a date or a time of day.
pub(super) fn is_timed(cell: &str) -> bool {
    is_date(cell) || clock(cell).is_some()
}

/// Whether a row has a time of day or a period's label, as a row of a table does and a line above one does not.
pub(super) fn has_period(grid: &Grid, row: usize) -> bool {
    let is_period = |cell: &str| {
        parse_stamp(cell).is_some_and(|stamp| stamp.is_within_day())
            || clock(cell).is_some()
            || parse_number(cell).is_some()
    };
    grid.filled(row).take(4).any(is_period)
}

pub(super) fn names_a_time(grid: &Grid, row: usize) -> bool {
    grid.filled(row).any(|cell| !is_number(cell) && is_only_time_name(&Words::without_unit(cell)))
}

/// Which of the first cells start as numbers and times do. It is the same for most rows of one table.
pub(super) fn pattern(grid: &Grid, row: usize) -> u64 {
    let is_figure = |cell: &str| cell.as_bytes().first().is_some_and(|byte| byte.is_ascii_digit() || *byte == b'-');
    grid.row(row).take(63).fold(1, |bits, cell| bits << 1 | u64::from(is_figure(cell)))
}

pub(super) fn follows_blank_line(grid: &Grid, row: usize) -> bool {
    row > 0 && grid.line(row) > grid.line(row - 1) + 1
}

pub(super) fn text(grid: &Grid, rows: Range<usize>) -> String {
    rows.map(|row| grid.filled(row).collect::<Vec<_>>().join(" ")).collect::<Vec<_>>().join("\n")
}
