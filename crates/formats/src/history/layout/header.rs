//! The names of a table's columns, from one row or several.

use super::extents::Extent;
use super::lines::{Line, line};
use crate::grid::Grid;
use crate::history::names::{is_only_a_unit, is_time_name};
use crate::history::publisher::{OMIE_COLUMNS, is_omie_daily};
use crate::time::parse::is_date;
use crate::words::Words;

pub(super) fn names(grid: &Grid, extent: &Extent) -> Vec<String> {
    let width =
        || extent.rows().take(200).filter(|&row| grid.has_number(row)).map(|row| grid.width(row)).max().unwrap_or(0);
    if extent.head.is_empty() {
        let is_omie = extent.heading.clone().any(|row| is_omie_daily(grid.cell(row, 0)));
        return if is_omie { OMIE_COLUMNS.map(String::from).into() } else { vec![String::new(); width()] };
    }
    let row = extent.head.start;
    let mut names: Vec<String> = grid.row(row).map(String::from).collect();
    if extent.head.len() > 1 {
        add_row_below(&mut names, grid, row + 1, extent.axis.is_none());
    }
    let repeats = || (1..names.len()).any(|later| !names[later].is_empty() && names[..later].contains(&names[later]));
    if extent.axis.is_none() && row > extent.heading.start && line(grid, row - 1) == Line::Text && repeats() {
        prefix_groups(&mut names, grid, row - 1);
    }
    // The header may stop short of a last column of dates.
    let dates = extent.rows().next().and_then(|first| grid.row(first).position(is_date));
    names.resize(names.len().max(dates.map_or(0, |column| column + 1)), String::new());
    names
}

/// A name above stands for the columns up to the next one, as over merged cells.
fn add_row_below(names: &mut Vec<String>, grid: &Grid, row: usize, spreads_names: bool) {
    names.resize(names.len().max(grid.width(row)), String::new());
    let mut above = String::new();
    for (name, below) in names.iter_mut().zip(grid.row(row)) {
        if !name.is_empty() {
            above = if spreads_names && !is_time_name(&Words::new(name)) { name.clone() } else { String::new() };
        } else if !below.is_empty() {
            name.clone_from(&above);
        }
        match below {
            "" => {}
            _ if name.is_empty() => *name = below.into(),
            _ if is_only_a_unit(below) && below.starts_with(['(', '[']) => *name = format!("{name} {below}"),
            _ => *name = format!("{name} ({below})"),
        }
    }
}

/// Tells equal column names apart by the row of groups above them, where a group's name stands over its first column.
fn prefix_groups(names: &mut [String], grid: &Grid, groups: usize) {
    if grid.width(groups) == 1 {
        return;
    }
    let mut group = "";
    for (column, name) in names.iter_mut().enumerate() {
        group = Some(grid.cell(groups, column)).filter(|cell| !cell.is_empty()).unwrap_or(group);
        *name = format!("{group} {name}").trim().into();
    }
}
