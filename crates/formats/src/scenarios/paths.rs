//! The rows of a table, grouped by scenario and period.

use std::collections::HashMap;
use std::ops::Range;

use offerstack_input::{Fault, Faults, from_inert};

use crate::sheet::{Row, Sheet};
use crate::words::{Words, quoted};

/// Narrow numbers, since tables have millions of rows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    scenario: u32,
    /// From 1.
    period: u32,
}

/// The rows in the order of scenario, period and line. Every scenario has every period.
pub(super) struct Paths<'a> {
    pub(super) ids: Vec<String>,
    pub(super) periods: usize,
    pub(super) rows: Vec<Row<'a>>,
    keys: Vec<Key>,
}

impl<'a> Paths<'a> {
    pub(super) fn group(sheet: &'a Sheet) -> Result<Self, Faults> {
        check_not_wide(sheet)?;
        let (id_column, period_column) = (sheet.require("scenario")?, sheet.require("period")?);
        let mut paths = Self { ids: Vec::new(), periods: 0, rows: sheet.rows().collect(), keys: Vec::new() };
        let (mut positions, mut faults) = (HashMap::new(), Vec::new());
        // Most rows continue the scenario above them, which saves a look-up.
        let (mut id_above, mut scenario) = ("", 0);
        for row in sheet.rows() {
            match (row.period(period_column), from_inert(row.text(id_column))) {
                (Err(fault), _) => faults.push(fault),
                (_, "") => faults.push(row.fault("the row names no scenario", "fill in the scenario on every row")),
                (Ok(period), id) => {
                    if id != id_above {
                        id_above = id;
                        scenario = *positions.entry(id).or_insert_with(|| {
                            paths.ids.push(id.into());
                            paths.ids.len() as u32 - 1
                        });
                    }
                    paths.keys.push(Key { scenario, period: period as u32 });
                    paths.periods = paths.periods.max(period);
                }
            }
        }
        Faults::check(faults)?;
        if paths.ids.is_empty() {
            return Err(sheet.fault("the table has no rows", "add a row for each scenario and period").into());
        }
        if !paths.keys.is_sorted() {
            let mut keyed: Vec<_> = paths.keys.into_iter().zip(paths.rows).collect();
            keyed.sort_by_key(|(key, _)| *key);
            (paths.keys, paths.rows) = keyed.into_iter().unzip();
        }
        Faults::check(paths.missing_periods())?;
        Ok(paths)
    }

    /// Where each scenario's rows are.
    pub(super) fn iter(&self) -> impl Iterator<Item = Range<usize>> {
        self.runs(0..self.keys.len(), |key| key.scenario)
    }

    /// A scenario's rows for each period.
    pub(super) fn by_period(&self, path: Range<usize>) -> impl Iterator<Item = &[Row<'a>]> {
        self.runs(path, |key| key.period).map(|run| &self.rows[run])
    }

    fn runs(&self, within: Range<usize>, part: impl Fn(&Key) -> u32) -> impl Iterator<Item = Range<usize>> {
        let start = within.start;
        self.keys[within].chunk_by(move |a, b| part(a) == part(b)).scan(start, |end, run| {
            *end += run.len();
            Some(*end - run.len()..*end)
        })
    }

    fn missing_periods(&self) -> Vec<Fault> {
        let fault = |(id, path): (&String, Range<usize>)| {
            let mut present = self.runs(path.clone(), |key| key.period).map(|run| self.keys[run.start].period as usize);
            let period = (1..=self.periods).find(|&period| present.next() != Some(period))?;
            let mut cause = format!("scenario {} has no row for period {period} of {}", quoted(id), self.periods);
            let spelling = Words::new(id);
            let is_twin = |other: &&String| *other != id && Words::new(other).joined() == spelling.joined();
            if let Some(twin) = self.ids.iter().take(1000).find(is_twin) {
                cause += &format!(", and {} is another scenario, spelt almost alike", quoted(twin));
            }
            Some(self.rows[path.start].fault(cause, "give every scenario every period, from 1"))
        };
        // One slip can fault every scenario, and a screenful shows it.
        self.ids.iter().zip(self.iter()).filter_map(fault).take(100).collect()
    }
}

/// A table that spreads its periods or scenarios over the columns lacks a key for that reason.
fn check_not_wide(sheet: &Sheet) -> Result<(), Fault> {
    let numbered = sheet.header().iter().filter(|name| name.ends_with(|c: char| c.is_ascii_digit())).count();
    match ["period", "scenario"].into_iter().find(|key| sheet.column(key).is_none()) {
        Some(key) if numbered >= 3 => Err(sheet.fault(
            format!("there is no column `{key}`: the table seems to have a column for each {key}"),
            "give a row for each scenario and period, under `scenario,probability,period,SERIES`",
        )),
        _ => Ok(()),
    }
}

/// The number on which one or more rows agree.
pub(super) fn agreed(rows: &[Row<'_>], what: &str, read: impl Fn(Row<'_>) -> Result<f64, Fault>) -> Result<f64, Fault> {
    let first = read(rows[0])?;
    for &row in &rows[1..] {
        let other = read(row)?;
        if other != first {
            let cause = format!("{what} is {other} here but {first} on line {}", rows[0].line());
            return Err(row.fault(cause, "correct or remove one of the rows"));
        }
    }
    Ok(first)
}
