//! The probabilities that a table gives its scenarios.

use offerstack_input::{Fault, Faults};

use super::paths::{Paths, agreed};
use crate::sheet::{Row, Sheet};
use crate::words::counted;

/// One weight for each scenario: its probability, or 1 if the table has no such column.
pub(super) fn weights(paths: &Paths<'_>, sheet: &Sheet) -> Result<Vec<f64>, Faults> {
    let Some(column) = probability_column(sheet) else {
        return Ok(vec![1.0; paths.ids.len()]);
    };
    let is_above_one = |row: Row<'_>| row.number(column).is_ok_and(|number| number > 1.0);
    let is_in_percent = sheet.header()[column].contains('%') && sheet.rows().any(is_above_one);
    let (mut probabilities, mut faults) = (Vec::new(), Vec::new());
    for path in paths.iter() {
        // A spreadsheet may state it once, on any of the scenario's rows.
        let mut rows: Vec<Row<'_>> = paths.rows[path.clone()].to_vec();
        if rows.iter().any(|row| !row.text(column).is_empty()) {
            rows.retain(|row| !row.text(column).is_empty());
        }
        // Most tables repeat it on every row, which need not be read again.
        rows.dedup_by_key(|row| row.text(column));
        match agreed(&rows, "the scenario's probability", |row| probability(row, column, is_in_percent)) {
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

/// A misspelt name must not turn the probabilities into a series and the scenarios equally likely.
pub(super) fn probability_column(sheet: &Sheet) -> Option<usize> {
    let is_near = |name: &String| strsim::damerau_levenshtein(&name.to_lowercase(), "probability") <= 2;
    let named = ["probability", "probabilities", "prob", "weight"].iter().find_map(|name| sheet.column(name));
    named.or_else(|| sheet.header().iter().position(is_near))
}

fn probability(row: Row<'_>, column: usize, is_in_percent: bool) -> Result<f64, Fault> {
    let probability = match row.text(column).strip_suffix('%') {
        Some(percent) => row.number_in(percent.trim_end(), column)? / 100.0,
        None if is_in_percent => row.number(column)? / 100.0,
        None => row.number(column)?,
    };
    if (0.0..=1.0).contains(&probability) {
        return Ok(probability);
    }
    Err(row.fault(
        format!("probability {probability} is not between 0 and 1"),
        "correct the cell, or write a percentage with `%`",
    ))
}

/// How far rounding to the decimals that the numbers have can move their sum, but no more than 0.02.
fn rounding_allowance(probabilities: &[f64]) -> f64 {
    let is_rounded_to = |unit: &f64| probabilities.iter().all(|p| (p / unit - (p / unit).round()).abs() < 1e-6);
    let unit = (2..=9).map(|decimals| 0.1_f64.powi(decimals)).find(is_rounded_to).unwrap_or(0.0);
    (0.499 * unit * probabilities.len() as f64).clamp(1e-6, 0.02) + 1e-12
}
