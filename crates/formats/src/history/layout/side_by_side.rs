//! Tables that stand beside each other, with an empty column between.

use std::ops::Range;

use offerstack_input::Fault;

use super::lines::is_timed;
use crate::grid::Grid;
use crate::history::names::{is_only_time_name, is_time_name};
use crate::number::is_number;
use crate::words::Words;

/// The rows in which a table's header and first figures are looked for.
const TOP: usize = 60;

/// A grid for each table. An empty column within one table, which has its times on one side only, splits nothing.
pub(super) fn split(grid: Grid) -> Result<Vec<Grid>, Fault> {
    let width = (0..grid.len().min(TOP)).map(|row| grid.width(row)).max().unwrap_or(0);
    let is_empty = |column: usize| (0..grid.len()).all(|row| grid.cell(row, column).is_empty());
    let mut starts: Vec<usize> = (2..width).filter(|&column| is_empty(column - 1) && !is_empty(column)).collect();
    if grid.origin.has_one_table || starts.is_empty() {
        return Ok(vec![grid]);
    }
    starts.push(width);
    let mut cuts = vec![0];
    for piece in starts.windows(2) {
        let (left, right) = (cuts[cuts.len() - 1]..piece[0], piece[0]..piece[1]);
        if is_table(&grid, &left) && (is_table(&grid, &right) || is_note(&grid, &left, &right)) {
            cuts.push(right.start);
        }
    }
    if cuts.len() == 1 {
        return Ok(vec![grid]);
    }
    cuts.push(usize::MAX);
    cuts.windows(2).map(|cut| piece(&grid, cut[0]..cut[1], cuts[1])).collect()
}

/// Whether the columns hold a time and, apart from it, figures.
fn is_table(grid: &Grid, columns: &Range<usize>) -> bool {
    let cells = |column: usize| (0..grid.len().min(TOP)).map(move |row| grid.cell(row, column));
    let has_time = |column: usize| {
        cells(column).filter(|cell| is_timed(cell)).count() > 1
            || cells(column).any(|cell| is_only_time_name(&Words::without_unit(cell)))
    };
    let has_values = |column: usize| {
        let name = cells(column).take_while(|cell| !is_number(cell)).filter(|cell| !cell.is_empty()).last();
        cells(column).any(is_number) && !name.is_some_and(|name| is_time_name(&Words::new(name)) && has_time(column))
    };
    columns.clone().any(has_time) && columns.clone().any(has_values)
}

/// Whether the columns on the right hold a few labelled figures, such as a day's mean.
fn is_note(grid: &Grid, left: &Range<usize>, right: &Range<usize>) -> bool {
    let rows_in = |columns: &Range<usize>| {
        (0..grid.len()).filter(|&row| columns.clone().any(|column| !grid.cell(row, column).is_empty())).count()
    };
    let is_labelled = |row: usize| {
        grid.cell(row, right.start).contains(char::is_alphabetic) && is_number(grid.cell(row, right.start + 1))
    };
    2 * rows_in(right) < rows_in(left) && (0..grid.len().min(TOP)).any(is_labelled)
}

/// The lines above all the tables start in the first one's columns, and are the title of each.
fn piece(grid: &Grid, columns: Range<usize>, first_width: usize) -> Result<Grid, Fault> {
    let mut piece = Grid::new(grid.origin.clone());
    piece.implies_point = grid.implies_point;
    let title_rows = (0..grid.len()).take_while(|&row| grid.width(row) <= first_width && !grid.has_number(row)).count();
    for row in 0..grid.len() {
        let from = if row < title_rows && grid.filled(row).count() <= 2 { 0 } else { columns.start };
        piece.push(grid.line(row), grid.row(row).take(columns.end).skip(from))?;
    }
    Ok(piece)
}
