//! Where a history is, and the settings that settle what its files leave open.

use std::path::PathBuf;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use offerstack_input::{Fault, Table};

use crate::number::DecimalMark;
use crate::time::stamp::{DAY_MINUTES, is_period_length};
use crate::time::zone::parse_timezone;

/// The files of one series and how to read them. Only `paths` is always needed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct HistorySource {
    /// Files, folders or glob patterns.
    pub paths: Vec<PathBuf>,
    /// A column, or a zone of a long table, by an unambiguous part of its name.
    pub column: Option<String>,
    /// Pairs of a column and a label: only rows that hold the label there are read. The column
    /// `sheet` picks a sheet of a workbook, and `table` one of a sheet's tables by its number.
    pub filters: Vec<(String, String)>,
    /// The zone of times that do not state one.
    pub timezone: Option<TimeZone>,
    /// The zone to assume when neither `timezone` nor the file gives one.
    pub default_timezone: Option<TimeZone>,
    /// The period length wanted; `None` for the shortest that the files have.
    pub period_minutes: Option<u32>,
    /// The length of the period that one row covers, where the file does not show it.
    pub row_minutes: Option<u32>,
    /// The column with the times, where several could be meant.
    pub time_column: Option<String>,
    /// Whether a time is the start or the end of its period.
    pub stamps: Option<Stamps>,
    /// How to read a date such as 01/02/2025.
    pub date_order: Option<DateOrder>,
    /// How to read a number such as 1.234.
    pub decimal: Option<DecimalMark>,
    /// A factor for every value, in place of any conversion from the file's unit.
    pub scale: Option<f64>,
    /// The day of a table that names none or several; for one without a year or month, any of its days.
    pub date: Option<Date>,
    /// Whether rows that are marked as forecasts are wanted beside the actual ones.
    pub keeps_forecasts: bool,
}

/// Which end of its period a time marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stamps {
    /// 00:00 is the first period of a day.
    Start,
    /// 00:00 or 24:00 is the last period of a day.
    End,
}

impl Stamps {
    /// Each choice under the word that case files and flags use for it.
    pub const WORDS: [(&str, Self); 2] = [("start", Self::Start), ("end", Self::End)];
}

/// The order of day and month in a date that ends with the year.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 01/02/2025 is 1 February.
    DayFirst,
    /// 01/02/2025 is 2 January.
    MonthFirst,
}

impl DateOrder {
    /// Each choice under the word that case files and flags use for it.
    pub const WORDS: [(&str, Self); 2] = [("day_first", Self::DayFirst), ("month_first", Self::MonthFirst)];
}

impl HistorySource {
    /// A source whose files must say everything themselves.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Reads the keys of a `[series.NAME]` table that concern its history. Faults are noted in the table's document.
    pub fn read(table: Table<'_>) -> Self {
        Self {
            paths: table.texts("history").required().iter().map(|path| table.resolve(path)).collect(),
            column: table.text("column").optional(),
            filters: table.table("filter").map(filters).unwrap_or_default(),
            timezone: table.parsed("timezone", "a time zone such as \"Europe/Madrid\"", parse_timezone).optional(),
            row_minutes: table.count("row_minutes", 1..=DAY_MINUTES as usize).optional().map(|minutes| minutes as u32),
            time_column: table.text("time_column").optional(),
            stamps: table.choice("stamps", &Stamps::WORDS).optional(),
            date_order: table.choice("date_order", &DateOrder::WORDS).optional(),
            decimal: table.choice("decimal", &DecimalMark::WORDS).optional(),
            scale: table.number_where("scale", "a number other than 0", |scale| scale != 0.0).optional(),
            date: table.parsed("date", "a date such as 2025-06-10", |text| text.parse().ok()).optional(),
            ..Self::default()
        }
    }

    /// Takes out the filter that picks a `sheet` or a `table`, and gives its label.
    pub(super) fn take_filter(&mut self, name: &str) -> Option<String> {
        let place = self.filters.iter().position(|(column, _)| column.eq_ignore_ascii_case(name))?;
        Some(self.filters.remove(place).1)
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        for (key, minutes) in [("period_minutes", self.period_minutes), ("row_minutes", self.row_minutes)] {
            if let Some(minutes) = minutes.filter(|&minutes| !is_period_length(minutes.into())) {
                return Err(Fault::new(
                    format!("`{key}` {minutes} does not divide a day"),
                    "give a length such as 15, 60, 240 or 1440",
                ));
            }
        }
        match self.scale {
            Some(scale) if !scale.is_normal() => Err(Fault::new(format!("`scale` cannot be {scale}"), "give a factor")),
            _ => Ok(()),
        }
    }
}

fn filters(table: Table<'_>) -> Vec<(String, String)> {
    table.keys().filter_map(|column| Some((column.to_owned(), table.label(column).optional()?))).collect()
}
