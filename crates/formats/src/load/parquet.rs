//! Parquet files, read with polars.

use std::io::Cursor;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use offerstack_input::Fault;
use polars::prelude::{Column, DataType, ParquetReader, PolarsResult, SerReader, TimeUnit};

use super::{damaged, guarded};
use crate::grid::{Grid, Origin};
use crate::number::unmistakable;
use crate::parse_timezone;
use crate::text::{MAX_FILE_BYTES, too_large};

pub(super) fn load(origin: Origin, bytes: &[u8]) -> Result<Grid, Fault> {
    let broken = |error| origin.blame(damaged("Parquet file", error));
    guarded(&origin, || {
        let mut reader = ParquetReader::new(Cursor::new(bytes));
        let cells = reader.num_rows().map_err(broken)?.saturating_mul(reader.schema().map_err(broken)?.len());
        if cells > MAX_FILE_BYTES / 8 {
            return Err(origin.blame(too_large()));
        }
        let frame = reader.finish().map_err(broken)?;
        let columns = frame.columns().iter().map(texts).collect::<PolarsResult<Vec<_>>>().map_err(broken)?;
        let mut grid = Grid::new(origin.clone());
        grid.push(0, frame.columns().iter().map(|column| column.name().as_str()))?;
        for row in 0..frame.height() {
            grid.push(row + 1, columns.iter().map(|cells| &cells[row]))?;
        }
        Ok(grid)
    })
}

fn texts(column: &Column) -> PolarsResult<Vec<String>> {
    fn each<T>(cells: impl Iterator<Item = Option<T>>, text: impl Fn(T) -> String) -> Vec<String> {
        cells.map(|cell| cell.map(&text).unwrap_or_default()).collect()
    }
    let ticks = || column.to_physical_repr().cast(&DataType::Int64);
    Ok(match column.dtype() {
        DataType::Datetime(unit, zone) => {
            let per_second = match unit {
                TimeUnit::Nanoseconds => 1_000_000_000,
                TimeUnit::Microseconds => 1_000_000,
                TimeUnit::Milliseconds => 1_000,
            };
            let zone = zone.as_ref().map(|name| parse_timezone(name).unwrap_or(TimeZone::UTC));
            each(ticks()?.i64()?.iter(), |ticks| moment_text(ticks.div_euclid(per_second), zone.as_ref()))
        }
        DataType::Date => {
            each(ticks()?.i64()?.iter(), |days| moment_text(days * 86_400, None).replace("T00:00:00", ""))
        }
        DataType::Float32 => each(column.f32()?.iter(), unmistakable),
        DataType::Float64 => each(column.f64()?.iter(), unmistakable),
        _ => each(column.cast(&DataType::String)?.str()?.iter(), String::from),
    })
}

/// Without a zone, the seconds count wall-clock time and the text carries no offset.
fn moment_text(seconds: i64, zone: Option<&TimeZone>) -> String {
    match (Timestamp::from_second(seconds), zone) {
        (Ok(instant), Some(zone)) => instant.display_with_offset(zone.to_offset(instant)).to_string(),
        (Ok(instant), None) => TimeZone::UTC.to_datetime(instant).to_string(),
        (Err(_), _) => format!("{seconds} s"),
    }
}
