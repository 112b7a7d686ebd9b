//! A history as a tidy table: `start`, `end` and `value`, with a row for each period and times in UTC.

use std::io::{self, Write};

use offerstack_series::History;
use polars::prelude::{
    Column, DataFrame, Int64Chunked, IntoColumn, NewChunkedArray, ParquetWriter, TimeUnit, TimeZone,
};

/// Writes the table as CSV, with an empty cell for a gap. [`read_history`](crate::read_history) reads it back unchanged.
///
/// # Errors
/// Those of `out`.
pub fn write_history_csv(history: &History, out: impl Write) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    writeln!(out, "start,end,value")?;
    for (period, value) in history.values().iter().enumerate() {
        write!(out, "{},{},", history.start_of(period), history.start_of(period + 1))?;
        if value.is_nan() { writeln!(out) } else { writeln!(out, "{value}") }?;
    }
    out.flush()
}

/// Writes the table as Parquet, with null for a gap.
///
/// # Errors
/// Those of `out`.
pub fn write_history_parquet(history: &History, out: impl Write) -> io::Result<()> {
    let times = |name: &str, shift: usize| {
        let periods = shift..history.values().len() + shift;
        let ticks = Int64Chunked::from_iter_values(
            name.into(),
            periods.map(|period| history.start_of(period).as_microsecond()),
        );
        ticks.into_datetime(TimeUnit::Microseconds, Some(TimeZone::UTC)).into_column()
    };
    let values: Vec<Option<f64>> = history.values().iter().map(|&value| (!value.is_nan()).then_some(value)).collect();
    let columns = vec![times("start", 0), times("end", 1), Column::new("value".into(), values)];
    let mut table = DataFrame::new_infer_height(columns).map_err(io::Error::other)?;
    ParquetWriter::new(out).finish(&mut table).map(drop).map_err(io::Error::other)
}
