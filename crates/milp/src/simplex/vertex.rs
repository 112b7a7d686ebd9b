//! A basis with its values and reduced costs, and the steps that both simplex methods take.

use super::inverse::{Inverse, ZERO};
use super::matrix::Matrix;
use crate::Basis;
use crate::basis::{AT_LOWER, AT_UPPER, AT_ZERO, BASIC};

/// A tenth of HiGHS's tolerances while pivoting, so that the final check can have HiGHS's own.
pub(super) const TOLERANCE: f64 = 1e-8;
pub(super) const SMALLEST_PIVOT: f64 = 1e-7;
/// The share of a sum's terms that rounding may leave of it.
const ROUNDING: f64 = 1e-12;
const MOST_UPDATES: usize = 48;

#[derive(Clone, Debug)]
pub(crate) struct Vertex {
    /// By variable, as are the next three.
    pub(super) statuses: Vec<u8>,
    pub(crate) values: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    /// What is added to each cost for the dual method.
    pub(super) shifts: Vec<f64>,
    /// Each row's basic variable; empty while the inverse is out of date.
    pub(super) heads: Vec<usize>,
    pub(super) inverse: Inverse,
    pub(super) pivots_left: usize,
    /// The entering variable's column, and the leaving variable's row, of the tableau.
    pub(super) column: Vec<f64>,
    pub(super) row: Vec<f64>,
    /// By row.
    pub(super) work: Vec<f64>,
}

/// A slack is minus its row's sum, so it is at the other end.
fn mirrored(status: u8) -> u8 {
    match status {
        AT_LOWER => AT_UPPER,
        AT_UPPER => AT_LOWER,
        other => other,
    }
}

impl Vertex {
    pub(crate) fn new(basis: &Basis) -> Self {
        let statuses: Vec<u8> = basis.columns.iter().copied().chain(basis.rows.iter().copied().map(mirrored)).collect();
        let (by_variable, by_row) = (vec![0.0; statuses.len()], vec![0.0; basis.rows.len()]);
        Self {
            statuses,
            values: by_variable.clone(),
            reduced_costs: by_variable.clone(),
            shifts: by_variable.clone(),
            heads: Vec::new(),
            inverse: Inverse::default(),
            pivots_left: 0,
            column: by_row.clone(),
            row: by_variable,
            work: by_row,
        }
    }

    pub(crate) fn basis(&self) -> Basis {
        let (columns, rows) = self.statuses.split_at(self.statuses.len() - self.work.len());
        Basis { columns: columns.into(), rows: rows.iter().copied().map(mirrored).collect() }
    }

    /// Call it when a coefficient of this column has changed.
    pub(crate) fn note_change(&mut self, column: usize) {
        if self.statuses[column] == BASIC {
            self.heads.clear();
        }
    }

    /// Factorises the basis if that is due, and puts every other variable at a bound that it has.
    pub(super) fn place(&mut self, matrix: &Matrix) {
        if self.heads.is_empty() {
            let basic: Vec<usize> = (0..self.statuses.len()).filter(|&at| self.statuses[at] == BASIC).collect();
            self.heads = self.inverse.factorise(matrix, &basic);
            basic.iter().for_each(|&variable| self.statuses[variable] = AT_LOWER);
            self.heads.iter().for_each(|&variable| self.statuses[variable] = BASIC);
        }
        for ((status, value), &(lower, upper)) in self.statuses.iter_mut().zip(&mut self.values).zip(&matrix.bounds) {
            (*status, *value) = match *status {
                BASIC => continue,
                AT_UPPER if upper.is_finite() => (AT_UPPER, upper),
                _ if lower.is_finite() => (AT_LOWER, lower),
                _ if upper.is_finite() => (AT_UPPER, upper),
                _ => (AT_ZERO, 0.0),
            };
        }
    }

    /// The basic variables' values, from the others'.
    pub(super) fn solve_rows(&mut self, matrix: &Matrix) {
        self.heads.iter().for_each(|&variable| self.values[variable] = 0.0);
        self.work.fill(0.0);
        for (variable, &value) in self.values.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            matrix.by_variable.get(variable).iter().for_each(|&(row, a)| self.work[row as usize] -= a * value);
        }
        self.inverse.solve(&mut self.work);
        self.heads.iter().zip(&self.work).for_each(|(&variable, &value)| self.values[variable] = value);
    }

    /// The reduced costs, which leaves the rows' prices in `work`.
    pub(super) fn price(&mut self, matrix: &Matrix) {
        let shifted = matrix.costs.iter().zip(&self.shifts).map(|(cost, shift)| cost + shift);
        self.reduced_costs.iter_mut().zip(shifted).for_each(|(reduced, cost)| *reduced = cost);
        self.work.iter_mut().zip(&self.heads).for_each(|(price, &variable)| *price = self.reduced_costs[variable]);
        self.inverse.solve_transposed(&mut self.work);
        for (row, &price) in self.work.iter().enumerate().filter(|(_, price)| **price != 0.0) {
            matrix.by_row.get(row).iter().for_each(|&(at, a)| self.reduced_costs[at as usize] -= a * price);
        }
    }

    pub(super) fn find_column(&mut self, matrix: &Matrix, variable: usize) {
        self.column.fill(0.0);
        matrix.by_variable.get(variable).iter().for_each(|&(row, a)| self.column[row as usize] = a);
        self.inverse.solve(&mut self.column);
    }

    pub(super) fn find_row(&mut self, matrix: &Matrix, row: usize) {
        self.work.fill(0.0);
        self.work[row] = 1.0;
        self.inverse.solve_transposed(&mut self.work);
        self.row.fill(0.0);
        for (row, &weight) in self.work.iter().enumerate().filter(|(_, weight)| weight.abs() > ZERO) {
            matrix.by_row.get(row).iter().for_each(|&(at, a)| self.row[at as usize] += a * weight);
        }
    }

    /// Raises the variable whose column was found by `step`.
    pub(super) fn advance(&mut self, variable: usize, step: f64) {
        self.values[variable] += step;
        self.heads.iter().zip(&self.column).for_each(|(&basic, rate)| self.values[basic] -= step * rate);
    }

    /// Puts a variable at a bound.
    pub(super) fn rest_at(&mut self, matrix: &Matrix, variable: usize, status: u8) {
        let (lower, upper) = matrix.bounds[variable];
        (self.statuses[variable], self.values[variable]) = (status, if status == AT_UPPER { upper } else { lower });
    }

    /// Exchanges the variables whose row and column were found. None if the two disagree on the pivot.
    pub(super) fn exchange(&mut self, matrix: &Matrix, row: usize, entering: usize, leaves_at: u8) -> Option<()> {
        let pivot = self.column[row];
        ((pivot - self.row[entering]).abs() <= 1e-6 * pivot.abs()).then_some(())?;
        let step = self.reduced_costs[entering] / self.row[entering];
        self.reduced_costs.iter_mut().zip(&self.row).for_each(|(reduced, rate)| *reduced -= step * rate);
        let leaving = std::mem::replace(&mut self.heads[row], entering);
        self.rest_at(matrix, leaving, leaves_at);
        self.statuses[entering] = BASIC;
        self.inverse.update(row, &self.column);
        Some(())
    }

    /// Counts a pivot, and starts from a new inverse if that is due. Says whether the rows changed their order.
    pub(super) fn before_pivot(&mut self, matrix: &Matrix, must_stop: &dyn Fn() -> bool) -> Option<bool> {
        self.pivots_left = self.pivots_left.checked_sub(1)?;
        let is_due = self.inverse.updates >= MOST_UPDATES;
        if is_due {
            (!must_stop()).then_some(())?;
            self.heads.clear();
            self.place(matrix);
            self.solve_rows(matrix);
            self.price(matrix);
        }
        Some(is_due)
    }

    /// How fast the cost falls if a variable moves the better way that its bounds allow.
    pub(super) fn attraction(&self, matrix: &Matrix, variable: usize) -> f64 {
        let (reduced, (lower, upper)) = (self.reduced_costs[variable], matrix.bounds[variable]);
        match self.statuses[variable] {
            AT_LOWER | AT_UPPER if lower == upper => 0.0,
            AT_LOWER => -reduced,
            AT_UPPER => reduced,
            _ => reduced.abs(),
        }
    }

    /// Whether the values keep every row and bound, and prices exist that leave no variable a reason to move. Nothing
    /// here trusts the inverse, and a number that is none fails.
    pub(super) fn is_optimal(&self, matrix: &Matrix) -> bool {
        const ALLOWED: f64 = 10.0 * TOLERANCE;
        let holds = |row: usize| {
            let terms = matrix.by_row.get(row).iter().map(|&(at, a)| a * self.values[at as usize]);
            let (sum, size) = terms.fold((0.0, 0.0), |(sum, size): (f64, f64), term| (sum + term, size + term.abs()));
            sum.abs() <= ALLOWED + ROUNDING * size
        };
        let is_settled = |(variable, (&value, &(lower, upper))): (usize, (&f64, &(f64, f64)))| {
            let slack = ALLOWED + ROUNDING * value.abs();
            let is_content = self.attraction(matrix, variable) <= ALLOWED + ROUNDING * matrix.costs[variable].abs();
            value >= lower - slack && value <= upper + slack && is_content
        };
        (0..matrix.rows).all(holds) && self.values.iter().zip(&matrix.bounds).enumerate().all(is_settled)
    }
}
