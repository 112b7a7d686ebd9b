//! Where each table of a sheet lies. One starts at each header, and a header that comes again continues its table.

use std::ops::Range;

use super::axis::Axis;
use super::lines::{Line, follows_blank_line, has_period, is_timed, line, names_a_time, pattern};
use crate::grid::Grid;
use crate::history::names::{is_only_a_unit, is_only_time_name, is_time_name};
use crate::history::publisher::is_omie_daily;
use crate::time::parse::{is_date, parse_number};
use crate::words::Words;

/// A table by the rows of its grid.
#[derive(Clone, Debug)]
pub(super) struct Extent {
    /// The lines between the table before and the header.
    pub(super) heading: Range<usize>,
    /// The rows of the header, if there is one: that of the names, and any that continue it downwards.
    pub(super) head: Range<usize>,
    pub(super) axis: Option<Axis>,
    /// The rest, including the headings and headers of its later sections.
    spans: Vec<Range<usize>>,
}

impl Extent {
    pub(super) fn rows(&self) -> impl Iterator<Item = usize> + Clone {
        self.spans.iter().cloned().flatten()
    }
}

/// The tables that have a row of figures.
pub(super) fn find(grid: &Grid) -> Vec<Extent> {
    let mut search = Search { grid, extents: Vec::new(), open: None, lines_from: 0 };
    if grid.origin.has_one_table {
        search.open(0..1, Axis::at(grid, 0, true).filter(|axis| !axis.uses_row_below));
    } else {
        search.run();
    }
    let mut extents = search.extents;
    // A row or two of figures above a table, such as a report's number and date, are part of its title.
    while matches!(&extents[..], [first, second, ..] if first.rows().count() <= 2 && second.rows().count() > 2 && first.head.is_empty())
    {
        let title = extents.remove(0);
        extents[0].heading.start = title.heading.start;
    }
    extents.retain(|extent| extent.rows().any(|row| grid.has_number(row)));
    extents
}

struct Search<'a> {
    grid: &'a Grid,
    extents: Vec<Extent>,
    /// The table that the rows go to.
    open: Option<usize>,
    /// The first row after the last figures or header.
    lines_from: usize,
}

impl Search<'_> {
    fn run(&mut self) {
        let grid = self.grid;
        let (mut row, mut pattern_above) = (0, None);
        while row < grid.len() {
            let own = pattern(grid, row);
            let is_like_the_row_above = pattern_above == Some(own) && !self.may_start_table(row);
            pattern_above = None;
            if is_like_the_row_above {
                (self.lines_from, pattern_above) = (row + 1, Some(own));
            } else if let Some(axis) = Axis::at(grid, row, self.header().is_none() || follows_blank_line(grid, row)) {
                self.open(row..row + 1 + usize::from(axis.uses_row_below), Some(axis));
            } else if self.is_header_with_numbers(row) {
                self.open(row..row + 1, None);
            } else if line(grid, row) == Line::Figures {
                match self.header_above(row) {
                    Some(head) => self.open(head, None),
                    None if self.open.is_none() => self.open_without_header(row),
                    None => {}
                }
                (self.lines_from, pattern_above) = (row + 1, Some(own));
            }
            row = self.lines_from.max(row + 1);
        }
    }

    fn may_start_table(&self, row: usize) -> bool {
        let repeats_header = |header: usize| self.grid.cell(header, 0) == self.grid.cell(row, 0);
        follows_blank_line(self.grid, row) || self.header().is_some_and(repeats_header)
    }

    fn header(&self) -> Option<usize> {
        self.extents[self.open?].head.clone().next()
    }

    fn open(&mut self, head: Range<usize>, axis: Option<Axis>) {
        let grid = self.grid;
        let top = head.start - usize::from(axis.as_ref().is_some_and(|axis| axis.uses_row_above));
        let mut start = self.lines_from.min(top);
        if let Some(open) = self.open {
            // The last rows of the table before may lack their values.
            start += (start..top).take_while(|&row| line(grid, row) == Line::Timed && has_period(grid, row)).count();
            self.extents[open].spans.last_mut().into_iter().for_each(|span| span.end = start.max(span.start));
        }
        let is_same = |known: &Extent| {
            let mut rows = known.head.clone().zip(head.clone());
            known.head.len() == head.len() && known.axis == axis && rows.all(|(a, b)| grid.row(a).eq(grid.row(b)))
        };
        // Only recent tables come again, and a sheet may have thousands.
        let known = (0..self.extents.len()).rev().take(20).find(|&index| is_same(&self.extents[index]));
        self.lines_from = head.end;
        self.open = Some(known.unwrap_or(self.extents.len()));
        match known {
            Some(known) => self.extents[known].spans.push(start..grid.len()),
            None => self.extents.push(Extent {
                heading: start..top,
                spans: std::iter::once(head.end..grid.len()).collect(),
                head,
                axis,
            }),
        }
    }

    fn open_without_header(&mut self, figures: usize) {
        let is_row = |row: &usize| line(self.grid, *row) == Line::Timed && has_period(self.grid, *row);
        let first = (0..figures).rev().take_while(is_row).last().unwrap_or(figures);
        self.open(first..first, None);
    }

    /// Whether a row heads dates although it holds numbers, as `time,2024,2025` does.
    fn is_header_with_numbers(&self, row: usize) -> bool {
        let grid = self.grid;
        if row + 1 == grid.len() || grid.row(row).any(is_timed) || !grid.has_number(row) {
            return false;
        }
        let Some(column) = grid.row(row + 1).position(is_date) else { return false };
        let name = grid.cell(row, column);
        // Under a header, it is a row whose date is broken.
        let is_under_header = || row > 0 && line(grid, row - 1) == Line::Text && grid.width(row - 1) >= grid.width(row);
        let is_first = self.header().is_none() && grid.width(row).max(column + 1) >= grid.width(row + 1).max(2);
        is_only_time_name(&Words::without_unit(name)) || is_first && (name.is_empty() || !is_under_header())
    }

    /// The header among the lines above a row of figures.
    fn header_above(&self, figures: usize) -> Option<Range<usize>> {
        let grid = self.grid;
        let lines = self.lines_from..figures;
        let is_under_a_header = self.open.is_some_and(|open| {
            let head = &self.extents[open].head;
            !head.is_empty() && head.end == lines.start
        });
        if is_under_a_header || lines.clone().any(|row| grid.width(row) == 1 && is_omie_daily(grid.cell(row, 0))) {
            return None;
        }
        let candidates = || lines.clone().rev().filter(|&row| grid.width(row) > 1 && line(grid, row) == Line::Text);
        // The day may stand in the corner, over the hours.
        let has_day_in_corner = |&row: &usize| {
            is_date(grid.cell(row, 0))
                && parse_number(grid.cell(figures, 0)).is_some()
                && grid.width(row) >= grid.width(figures).max(2)
        };
        let last = candidates().next().or_else(|| lines.clone().next_back().filter(has_day_in_corner))?;
        let head = if last > lines.start && continues(grid, last) {
            last - 1..last + 1
        } else {
            // A narrower line between the header and its rows, such as `Zone:,North`, heads a section.
            let is_whole = |&row: &usize| grid.width(row) >= grid.width(figures) && names_a_time(grid, row);
            let whole = (grid.width(last) < grid.width(figures)).then(|| candidates().take(3).find(is_whole));
            whole.flatten().map_or(last..last + 1, |row| row..row + 1)
        };
        self.starts_table(head.start, figures).then_some(head)
    }

    /// Within a table, a line of text is more often a note than a new header.
    fn starts_table(&self, header: usize, figures: usize) -> bool {
        let grid = self.grid;
        let Some(open) = self.header() else {
            return self.open.is_none() || grid.width(header) >= grid.width(figures) || names_a_time(grid, header);
        };
        let is_whole = grid.width(header) >= grid.width(figures)
            && grid.filled(header).count() + 1 >= grid.filled(figures).count();
        let shares_a_name = || grid.filled(header).any(|cell| grid.row(open).any(|name| name == cell));
        let rows_change =
            pattern(grid, figures) != pattern(grid, self.lines_from - 1) || follows_blank_line(grid, header);
        grid.row(header).eq(grid.row(open))
            || is_whole && !has_period(grid, header) && (rows_change || names_a_time(grid, header) || shares_a_name())
    }
}

/// Whether a row only adds units or further names to the row above it.
fn continues(grid: &Grid, row: usize) -> bool {
    let time = grid.row(row - 1).position(|cell| is_time_name(&Words::new(cell)));
    line(grid, row - 1) == Line::Text
        && grid.filled(row - 1).count() >= grid.filled(row).count().min(2)
        && grid.width(row - 1) > 1
        && !names_a_time(grid, row)
        && (grid.filled(row).any(is_only_a_unit) && grid.filled(row - 1).count() >= grid.filled(row).count()
            || time.is_some_and(|column| grid.cell(row, column).is_empty()))
}
