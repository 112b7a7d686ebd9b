//! Excel and OpenDocument workbooks.

use std::io::Cursor;

use calamine::{Data, ExcelDateTime, Reader, SheetVisible};
use offerstack_input::Fault;

use super::{damaged, guarded};
use crate::grid::{Grid, Origin};
use crate::number::unmistakable;

/// One grid for each visible sheet.
pub(super) fn load(origin: Origin, bytes: &[u8]) -> Result<Vec<Grid>, Fault> {
    let broken = |error| origin.blame(damaged("workbook", error));
    guarded(&origin, || {
        let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(broken)?;
        let mut grids = Vec::new();
        for sheet in workbook.sheets_metadata().to_vec() {
            if sheet.visible != SheetVisible::Visible {
                continue;
            }
            let range = workbook.worksheet_range(&sheet.name).map_err(broken)?;
            let first_line = range.start().map_or(1, |(row, _)| row as usize + 1);
            let mut grid = Grid::new(Origin { sheet: Some(sheet.name), ..origin.clone() });
            for (index, row) in range.rows().enumerate() {
                grid.push(first_line + index, row.iter().map(cell_text))?;
            }
            grids.push(grid);
        }
        Ok(grids)
    })
}

fn cell_text(cell: &Data) -> String {
    match cell {
        Data::Float(number) => unmistakable(number),
        Data::DateTime(moment) => moment_text(moment),
        other => other.to_string(),
    }
}

fn moment_text(moment: &ExcelDateTime) -> String {
    // A value up to one day is a time without a date, and exactly one day is 24:00.
    if moment.is_duration() || moment.as_f64() <= 1.0 {
        let minutes = (moment.as_f64() * 1440.0).round() as i64;
        return format!("{:02}:{:02}", minutes / 60, minutes % 60);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
