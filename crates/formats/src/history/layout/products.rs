//! Takes a product's code, such as `POS_00_04` or `NEG_037`, apart into a label and a period.

use std::collections::HashSet;

use offerstack_input::Fault;

use crate::history::frame::Frame;
use crate::history::names::is_time_name;
use crate::time::parse::{clock, parse_stamp, slot, split_slot};

pub(super) fn split(frame: Frame) -> Result<Frame, Fault> {
    let cells = |column: usize| frame.sample(column).filter(|cell| !cell.is_empty());
    let has_codes = |&column: &usize| {
        // A bare number after a word is a period only under such a name: `NODE_7` is none.
        let name = &frame.words[column];
        let is_period =
            |text: &str| clock(text).is_some() || name.has_part("product produkt contract") || is_time_name(name);
        let is_code = |cell: &&str| {
            split_slot(cell).is_some_and(|parts| is_period(parts.1))
                && slot(cell).is_none()
                && parse_stamp(cell).is_none()
        };
        cells(column).take(3).any(|cell| is_code(&cell))
            && 2 * cells(column).filter(is_code).count() > cells(column).count()
    };
    let Some(column) = (0..frame.names.len()).find(has_codes) else { return Ok(frame) };
    let has_times = |other: usize| {
        cells(other)
            .take(3)
            .any(|cell| clock(cell).is_some() || parse_stamp(cell).is_some_and(|stamp| stamp.is_within_day()))
    };
    let periods: HashSet<&str> =
        frame.rows.iter().filter_map(|&row| Some(split_slot(frame.cell(row, column))?.1)).collect();
    // `Dec-24` and `Dec-25` are contracts, since their numbers do not run through a day.
    let is_a_day = periods.len() >= 23 || periods.iter().any(|period| clock(period).is_some());
    if !is_a_day || (0..frame.names.len()).any(has_times) {
        return Ok(frame);
    }
    let mut grid = frame.blank();
    for &row in &frame.rows {
        let code = frame.cell(row, column);
        let (label, period) = split_slot(code).unwrap_or((code, code));
        let cells = frame.whole_row(row)?.enumerate().map(|(at, cell)| if at == column { label } else { cell });
        grid.push(frame.grid.line(row), cells.chain([period]))?;
    }
    let names = frame.names.iter().cloned().chain([format!("period in {}", frame.names[column])]).collect();
    Ok(frame.rewritten(grid, names))
}
