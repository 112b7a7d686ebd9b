//! Reading a table of offers, however it was saved.

use std::path::Path;

use jiff::{Timestamp, civil, tz::TimeZone};
use offerstack_exchange::{OfferTable, read_offer_rows};
use offerstack_formats::{Row, Sheet};
use offerstack_input::Faults;

/// Reads an offers table from CSV in any dialect, a workbook or Parquet. `None` for a group without blocks, which is
/// what `bid` writes when no profile pays.
pub(crate) fn read_offers(file: &Path, notices: &mut Vec<String>) -> Result<Option<OfferTable>, Faults> {
    const NUMBERS: [&str; 5] = ["period", "step", "price", "mw", "total_mw"];
    const TEXTS: [&str; 4] = ["market", "unit", "block", "start"];
    let header = [NUMBERS.as_slice(), &TEXTS].concat();
    let sheet = Sheet::read(file, &header)?;
    let numbers = NUMBERS.iter().map(|name| sheet.require(name)).collect::<Result<Vec<_>, _>>()?;
    let names = [Some(sheet.require("market")?), sheet.column("unit"), sheet.column("block")];
    if sheet.rows().len() == 0 && sheet.column("block").is_some() {
        notices.push("the table offers no block".into());
        return Ok(None);
    }
    if sheet.rows().len() == 0 {
        return Err(sheet.fault("the table holds no offer", "give one with a row for each step").into());
    }
    let text = |row: Row<'_>, column: Option<usize>| column.map_or("", |column| row.text(column)).to_owned();
    let starts: Option<Vec<String>> = sheet.rows().map(|row| utc(&text(row, sheet.column("start")))).collect();
    if starts.is_none() {
        notices.push("`start` is not written as 2025-10-26T00:15:00Z, so the periods' times are not checked".into());
    }

    let (mut rows, mut faults) = (vec![(0, header.iter().map(|&name| name.into()).collect())], Vec::new());
    for (position, row) in sheet.rows().enumerate() {
        let number = |&column: &usize| row.number(column).map(|number| number.to_string());
        match numbers.iter().map(number).collect::<Result<Vec<_>, _>>() {
            Ok(mut cells) => {
                cells.extend(names.map(|column| text(row, column)));
                cells.extend(starts.as_ref().map(|starts| starts[position].clone()));
                rows.push((row.line(), cells));
            }
            Err(fault) => faults.push(fault),
        }
    }
    Faults::check(faults)?;
    read_offer_rows(file, &rows).map(Some)
}

/// A start with its offset. The column is in UTC, and a spreadsheet may have dropped the `Z`.
fn utc(start: &str) -> Option<String> {
    if start.is_empty() {
        return Some(String::new());
    }
    let bare = || TimeZone::UTC.to_timestamp(start.parse::<civil::DateTime>().ok()?).ok();
    start.parse::<Timestamp>().ok().or_else(bare).map(|moment| moment.to_string())
}
