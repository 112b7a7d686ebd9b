//! Simple rounding of a linear relaxation's solution.

use crate::{Model, Solution, Var};

/// How far a value may be from an integer, and a row's activity from its limits.
const TOLERANCE: f64 = 1e-6;

impl Model {
    /// Each integer variable with a value that it can take in `relaxed`, a solution of the linear relaxation, while all
    /// other variables stay and every row holds; `None` for one that has no such value.
    ///
    /// A binary that only forbids doing two things at once, such as charging and discharging, mostly has one.
    pub fn rounded(&self, relaxed: &Solution) -> Vec<(Var, Option<f64>)> {
        let mut rows_of: Vec<Vec<(usize, f64)>> = vec![Vec::new(); self.columns.len()];
        let mut activities = vec![0.0; self.rows.len()];
        for (index, row) in self.rows.iter().enumerate() {
            for &(var, weight) in &row.terms {
                activities[index] += weight * relaxed.values[var.index()];
                rows_of[var.index()].extend(self.is_integer(var).then_some((index, weight)));
            }
        }
        let round = |var: Var| {
            let (value, rows) = (relaxed.values[var.index()], &rows_of[var.index()]);
            let fits = |&whole: &f64| {
                rows.iter().all(|&(index, weight)| {
                    let (row, activity) = (&self.rows[index], activities[index] + weight * (whole - value));
                    (row.lower - TOLERANCE..=row.upper + TOLERANCE).contains(&activity)
                })
            };
            let (nearest, other) = (value.round(), value.floor() + value.ceil() - value.round());
            let whole = if (value - nearest).abs() <= TOLERANCE {
                Some(nearest)
            } else {
                [nearest, other].into_iter().find(fits)
            };
            rows.iter().for_each(|&(index, weight)| activities[index] += weight * (whole.unwrap_or(value) - value));
            (var, whole)
        };
        (0..self.columns.len() as u32).map(Var).filter(|&var| self.is_integer(var)).map(round).collect()
    }
}
