//! From a sheet to its tables, each with a row for each time and every part of that time in a column.
//!
//! `side_by_side` and `extents` find the tables and `header` their column names. Then each step moves one kind of part
//! into a column: `sections` the dates and labels that stand outside the rows, `wide` the periods or days that head
//! columns, `yearless` a year that is left unsaid, and `products` the hours inside a code.

mod axis;
mod dating;
mod extents;
mod header;
mod lines;
mod products;
mod sections;
mod side_by_side;
mod surroundings;
mod wide;
mod yearless;

use std::rc::Rc;

use offerstack_input::Fault;

use super::frame::Frame;
use super::source::HistorySource;
use crate::grid::Grid;
use crate::words::quoted;
use extents::Extent;
use lines::Line;

/// A table that cannot be read.
pub(super) struct Unfit {
    pub(super) fault: Fault,
    /// Where it starts, in words.
    pub(super) place: String,
    pub(super) rows: usize,
    /// Whether it has some part of a time, and so may be the history rather than a note beside it.
    pub(super) has_times: bool,
}

/// The tables of a sheet, or one that is unfit if it has none.
pub(super) fn tables(grid: Grid, source: &HistorySource) -> Result<Vec<Result<Frame, Box<Unfit>>>, Fault> {
    let mut tables = Vec::new();
    for grid in side_by_side::split(grid)? {
        let grid = Rc::new(grid);
        let extents = extents::find(&grid);
        if extents.is_empty() {
            let (fault, place) = (no_table(&grid), grid.origin.place(grid.line(0)));
            tables.push(Err(Box::new(Unfit { fault, place, rows: grid.len(), has_times: false })));
        }
        for extent in &extents {
            match frames(&grid, extent, &extents, source) {
                Ok(frames) => tables.extend(frames.into_iter().map(Ok)),
                Err(fault) => {
                    let place = grid.origin.place(grid.line(extent.head.start));
                    tables.push(Err(Box::new(Unfit { fault, place, rows: extent.rows().count(), has_times: true })));
                }
            }
        }
    }
    Ok(tables)
}

/// The table, and after it the daily figures beside its periods if `column` asks for one of those.
fn frames(grid: &Rc<Grid>, extent: &Extent, all: &[Extent], source: &HistorySource) -> Result<Vec<Frame>, Fault> {
    let mut title = lines::text(grid, extent.heading.clone());
    if extent.heading != all[0].heading {
        title = format!("{}\n{title}", lines::text(grid, all[0].heading.clone()));
    }
    let mut frame = Frame::new(grid.clone(), extent.rows().collect(), header::names(grid, extent), title);
    let is_note = |&row: &usize| lines::line(grid, row) != Line::Figures && !lines::has_period(grid, row);
    let notes = (0..grid.len()).rev().take(10).take_while(|row| is_note(row) && !grid.origin.has_one_table).count();
    frame.footer = lines::text(grid, grid.len() - notes..grid.len());
    let frame = sections::attach(frame, extent, all.len() == 1, source)?;
    let frames = match &extent.axis {
        Some(axis) => wide::melt(frame, axis, source.column.as_deref())?,
        None => vec![frame],
    };
    frames.into_iter().map(|frame| products::split(yearless::complete(frame, source)?)).collect()
}

fn no_table(grid: &Grid) -> Fault {
    let row = grid.len() / 2;
    let example = quoted(&grid.row(row).collect::<Vec<_>>().join(" | "));
    let (cause, remedy) = if grid.len() == 1 {
        ("the file has one line and no rows below it", "download it again, for days that have prices")
    } else if (0..grid.len()).all(|row| grid.width(row) == 1) {
        ("no line is split into cells", "give a time and a value on each, with a comma, semicolon, tab or bar between")
    } else {
        ("no row holds a number", "give values without units or words in their cells")
    };
    grid.origin.blame(Fault::new(format!("{cause}; {} reads {example}", grid.origin.place(grid.line(row))), remedy))
}
