//! Scenario tables and price-quota tables: rows by scenario and period.

use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use offerstack_input::{Fault, Faults, csv_cell, from_inert};
use offerstack_series::{MAX_PERIODS, QuotaCurve, Scenarios};

use crate::number::{is_missing, is_number};
use crate::sheet::{Row, Sheet};
use crate::words::{counted, quoted};

const KEYS: [&str; 3] = ["scenario", "probability", "period"];

/// Reads a table `scenario,probability,period,SERIES...`, with periods from 1 and rows in any order.
///
/// Scenarios keep the order in which they first appear. Without a probability column they are
/// equally likely. A column without any number is a remark, not a series.
pub fn read_scenario_table(path: impl AsRef<Path>) -> Result<Scenarios, Faults> {
    read_scenario_table_for(path, &[] as &[&str])
}

/// As [`read_scenario_table`], but a column that is one of `names` in another letter case, or with
/// a unit in brackets, takes that name.
pub fn read_scenario_table_for(path: impl AsRef<Path>, names: &[impl AsRef<str>]) -> Result<Scenarios, Faults> {
    let sheet = Sheet::read(path, &KEYS)?;
    let paths = Paths::group(&sheet)?;
    let columns = series_columns(&sheet)?;
    let (mut values, mut faults) = (Vec::new(), Vec::new());
    for (path, &column) in paths.iter().flat_map(|path| columns.iter().map(move |column| (path.clone(), column))) {
        for rows in paths.by_period(path) {
            match agreed_number(rows, column, &sheet.header()[column]) {
                Ok(value) => values.push(value),
                Err(fault) => faults.push(fault),
            }
        }
    }
    faults.sort_by_key(|fault| fault.line);
    Faults::check(faults)?;
    let name_of = |&column: &usize| {
        let known = names.iter().map(AsRef::as_ref).find(|name| sheet.column(name) == Some(column));
        known.unwrap_or(from_inert(&sheet.header()[column])).to_owned()
    };
    paths.scenarios(&sheet, columns.iter().map(name_of).collect(), values)
}

/// Reads a table `scenario,probability,period,up_to_mw,price` into curves attached under `name`.
pub fn read_price_quota(path: impl AsRef<Path>, name: &str) -> Result<Scenarios, Faults> {
    let sheet = Sheet::read(path, &[&KEYS[..], &["up_to_mw", "price"]].concat())?;
    let paths = Paths::group(&sheet)?;
    let (up_to_mw, price) = (sheet.require("up_to_mw")?, sheet.require("price")?);
    let mut faults = Vec::new();
    let mut curve = |rows: &[Row<'_>]| quota_curve(rows, up_to_mw, price).map_err(|fault| faults.push(fault)).ok();
    let curves = paths.iter().map(|path| paths.by_period(path).filter_map(&mut curve).collect()).collect();
    Faults::check(faults)?;
    let scenarios = paths.scenarios(&sheet, Vec::new(), Vec::new())?;
    Ok(scenarios.with_curves(name, curves).map_err(|error| sheet.fault(error.to_string(), "correct the table"))?)
}

/// Writes the table that [`read_scenario_table`] reads back to the same scenarios, digit for digit.
pub fn write_scenario_table(scenarios: &Scenarios, out: impl Write) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    let header: Vec<String> =
        KEYS.into_iter().chain(scenarios.names().iter().map(String::as_str)).map(csv_cell).collect();
    writeln!(out, "{}", header.join(","))?;
    for scenario in scenarios.iter() {
        let keys = format!("{},{}", csv_cell(scenario.id()), scenario.probability());
        for period in 0..scenarios.periods() {
            write!(out, "{keys},{}", period + 1)?;
            scenario
                .row()
                .iter()
                .skip(period)
                .step_by(scenarios.periods())
                .try_for_each(|value| write!(out, ",{value}"))?;
            writeln!(out)?;
        }
    }
    out.flush()
}

/// The rows in the order of scenario, period and line. Every scenario has every period.
struct Paths<'a> {
    ids: Vec<String>,
    rows: Vec<Row<'a>>,
    /// Each row's scenario, and its period from 1.
    keys: Vec<(u32, u32)>,
    periods: usize,
}

impl<'a> Paths<'a> {
    fn group(sheet: &'a Sheet) -> Result<Self, Faults> {
        let (scenario, period) = (sheet.require("scenario")?, sheet.require("period")?);
        let mut paths = Self { ids: Vec::new(), rows: sheet.rows().collect(), keys: Vec::new(), periods: 0 };
        let (mut positions, mut faults, mut last) = (HashMap::new(), Vec::new(), ("", 0));
        for row in sheet.rows() {
            match keys_of(row, scenario, period) {
                Ok((id, period)) => {
                    if id != last.0 {
                        last = (id, *positions.entry(id).or_insert(paths.ids.len()));
                        paths.ids.extend((last.1 == paths.ids.len()).then(|| id.into()));
                    }
                    paths.keys.push((last.1 as u32, period as u32));
                    paths.periods = paths.periods.max(period);
                }
                Err(fault) => faults.push(fault),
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
    fn iter(&self) -> impl Iterator<Item = Range<usize>> {
        self.runs(0..self.keys.len(), |key| key.0)
    }

    /// A scenario's rows for each period.
    fn by_period(&self, path: Range<usize>) -> impl Iterator<Item = &[Row<'a>]> {
        self.runs(path, |key| key.1).map(|run| &self.rows[run])
    }

    fn runs(&self, within: Range<usize>, part: impl Fn(&(u32, u32)) -> u32) -> impl Iterator<Item = Range<usize>> {
        let start = within.start;
        self.keys[within].chunk_by(move |a, b| part(a) == part(b)).scan(start, |end, run| {
            *end += run.len();
            Some(*end - run.len()..*end)
        })
    }

    fn missing_periods(&self) -> Vec<Fault> {
        let fault = |(id, path): (&String, Range<usize>)| {
            let mut present = self.runs(path.clone(), |key| key.1).map(|run| self.keys[run.start].1 as usize);
            let period = (1..=self.periods).find(|&period| present.next() != Some(period))?;
            let cause = format!("scenario {} has no row for period {period} of {}", quoted(id), self.periods);
            Some(self.rows[path.start].fault(cause, "give every scenario every period, from 1"))
        };
        self.ids.iter().zip(self.iter()).filter_map(fault).collect()
    }

    fn scenarios(&self, sheet: &Sheet, names: Vec<String>, values: Vec<f64>) -> Result<Scenarios, Faults> {
        let scenarios = Scenarios::new(names, self.periods, self.probabilities(sheet)?, values);
        let labelled = scenarios.and_then(|scenarios| scenarios.with_ids(self.ids.clone()));
        Ok(labelled.map_err(|error| sheet.fault(error.to_string(), "correct the table"))?)
    }

    fn probabilities(&self, sheet: &Sheet) -> Result<Vec<f64>, Faults> {
        let Some(column) = probability_column(sheet) else {
            return Ok(vec![1.0; self.ids.len()]);
        };
        let (mut probabilities, mut faults) = (Vec::new(), Vec::new());
        for path in self.iter() {
            // A spreadsheet may state it once, on any of the scenario's rows.
            let mut rows: Vec<Row<'_>> = self.rows[path.clone()].to_vec();
            if rows.iter().any(|row| !row.text(column).is_empty()) {
                rows.retain(|row| !row.text(column).is_empty());
            }
            // Most tables repeat it on every row, which need not be read again.
            rows.dedup_by_key(|row| row.text(column));
            match agreed(&rows, "the scenario's probability", |row| probability(row, column)) {
                Ok(probability) => probabilities.push(probability),
                Err(fault) => faults.push(fault),
            }
        }
        Faults::check(faults)?;
        let total: f64 = probabilities.iter().sum();
        if (total - 1.0).abs() > rounding_allowance(&probabilities) {
            let count = counted(probabilities.len(), "scenario");
            let cause = format!("the probabilities of the {count} sum to {}, not 1", (total * 1e9).round() / 1e9);
            return Err(sheet.fault(cause, "correct them, or remove the column to make them equal").into());
        }
        Ok(probabilities)
    }
}

fn keys_of(row: Row<'_>, scenario: usize, period: usize) -> Result<(&str, usize), Fault> {
    let number = row.number(period)?;
    if number.fract() != 0.0 || !(1.0..=MAX_PERIODS as f64).contains(&number) {
        let cause = format!("period {number} is not a whole number from 1 to {MAX_PERIODS}");
        return Err(row.fault(cause, "number the periods from 1"));
    }
    match row.text(scenario) {
        "" => Err(row.fault("the row names no scenario", "fill in the scenario on every row")),
        id => Ok((from_inert(id), number as usize)),
    }
}

/// A misspelt name must not turn the probabilities into a series and the scenarios equally likely.
fn probability_column(sheet: &Sheet) -> Option<usize> {
    let is_near = |name: &String| strsim::damerau_levenshtein(&name.to_lowercase(), "probability") <= 2;
    let named = ["probability", "probabilities", "prob", "weight"].iter().find_map(|name| sheet.column(name));
    named.or_else(|| sheet.header().iter().position(is_near))
}

fn probability(row: Row<'_>, column: usize) -> Result<f64, Fault> {
    let probability = match row.text(column).strip_suffix('%') {
        Some(percent) => row.number_in(percent.trim_end(), column)? / 100.0,
        None => row.number(column)?,
    };
    if (0.0..=1.0).contains(&probability) {
        return Ok(probability);
    }
    Err(row.fault(format!("probability {probability} is not between 0 and 1"), "correct the cell"))
}

/// How far rounding to the decimals that the numbers have can move their sum, but no more than 0.02.
fn rounding_allowance(probabilities: &[f64]) -> f64 {
    let is_rounded_to = |unit: &f64| probabilities.iter().all(|p| (p / unit - (p / unit).round()).abs() < 1e-6);
    let unit = (2..=9).map(|decimals| 0.1_f64.powi(decimals)).find(is_rounded_to).unwrap_or(0.0);
    (0.499 * unit * probabilities.len() as f64).clamp(1e-6, 0.02) + 1e-12
}

fn series_columns(sheet: &Sheet) -> Result<Vec<usize>, Fault> {
    let keys = [sheet.column("scenario"), probability_column(sheet), sheet.column("period")];
    let is_series = |&column: &usize| {
        let mut cells = sheet.rows().map(|row| row.text(column)).filter(|cell| !is_missing(cell));
        !keys.contains(&Some(column)) && !sheet.header()[column].is_empty() && cells.any(is_number)
    };
    let columns: Vec<usize> = (0..sheet.header().len()).filter(is_series).collect();
    if columns.is_empty() {
        return Err(
            sheet.fault("no column holds the numbers of a series", "add one after `scenario,probability,period`")
        );
    }
    for &column in &columns {
        sheet.require(&sheet.header()[column])?;
    }
    Ok(columns)
}

fn agreed_number(rows: &[Row<'_>], column: usize, name: &str) -> Result<f64, Fault> {
    match rows {
        [only] => only.number(column),
        _ => agreed(rows, &format!("{} of this scenario and period", quoted(name)), |row| row.number(column)),
    }
}

/// The number on which one or more rows agree.
fn agreed(rows: &[Row<'_>], what: &str, read: impl Fn(Row<'_>) -> Result<f64, Fault>) -> Result<f64, Fault> {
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

fn quota_curve(rows: &[Row<'_>], up_to_mw: usize, price: usize) -> Result<QuotaCurve, Fault> {
    let step = |&row| Ok(((Row::number(row, up_to_mw)?, row.number(price)?), row));
    let mut steps: Vec<((f64, f64), Row<'_>)> = rows.iter().map(step).collect::<Result<_, Fault>>()?;
    steps.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    steps.dedup_by_key(|step| step.0);
    let curve = |steps: &[((f64, f64), Row<'_>)]| {
        QuotaCurve::new(steps.iter().map(|step| step.0).collect()).map_err(|error| {
            steps[steps.len() - 1].1.fault(error.to_string(), "let prices fall as `up_to_mw` rises from above 0")
        })
    };
    // The first step and each pair are tried alone, so that a fault has the line of the step that breaks the curve.
    curve(&steps[..1])?;
    steps.windows(2).try_for_each(|pair| curve(pair).map(drop))?;
    curve(&steps)
}
