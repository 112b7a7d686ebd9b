//! Conditional least squares by the Levenberg–Marquardt method.
//!
//! Each polynomial is searched through its partial autocorrelations, which lie between −1 and 1 exactly when it is
//! stationary or invertible (Monahan, 1984).

use nalgebra::{DMatrix, DVector};

use super::{Arima, Factor, Order, coefficient_count};
use crate::stats::{add_scaled, dot, mean};

/// The largest size of a partial autocorrelation.
const EDGE: f64 = 0.9995;
const MOST_ITERATIONS: usize = 100;
/// The relative fall in the sum of squares below which the search ends.
const TOLERANCE: f64 = 1e-8;

/// The differenced series and regressors. The parameters are the partial autocorrelations, then the slopes.
struct Problem<'a> {
    series: Vec<f64>,
    columns: Vec<Vec<f64>>,
    orders: &'a [Order],
    /// The first period whose innovation counts.
    first: usize,
}

/// Fits `values`, counting the innovations from the period `first` on.
pub(super) fn estimate(values: &[f64], regressors: &[Vec<f64>], orders: &[Order], first: usize) -> Arima {
    let has_mean = orders.iter().all(|order| order.differences == 0);
    let mut series = values.to_vec();
    let mut columns: Vec<Vec<f64>> = regressors.iter().map(|column| column[..values.len()].to_vec()).collect();
    columns.iter_mut().chain([&mut series]).for_each(|column| difference(column, orders));
    let mut start = vec![0.0; coefficient_count(orders) + regressors.len()];
    if has_mean {
        columns.push(vec![1.0; values.len()]);
        start.push(mean(values));
    }
    let problem = Problem { series, columns, orders, first };
    let (parameters, squares) = problem.minimise(start);
    let mut slopes = parameters[coefficient_count(orders)..].to_vec();
    let mean = if has_mean { slopes.pop().unwrap_or_default() } else { 0.0 };
    Arima { factors: problem.factors(&parameters), mean, slopes, variance: squares / (values.len() - first) as f64 }
}

impl Problem<'_> {
    /// The best parameters and their sum of squares.
    fn minimise(&self, mut parameters: Vec<f64>) -> (Vec<f64>, f64) {
        let bounded = coefficient_count(self.orders);
        let mut innovations = self.innovations(&parameters);
        let (mut squares, mut damping) = (dot(&innovations, &innovations), 0.1);
        for _ in 0..MOST_ITERATIONS {
            let (gram, gradient) = self.normal_equations(&parameters, &innovations);
            let before = squares;
            while damping < 1e10 {
                let mut damped = gram.clone();
                damped.set_diagonal(&gram.diagonal().map(|entry| entry * (1.0 + damping) + 1e-200));
                let mut trial = parameters.clone();
                if let Some(factor) = damped.cholesky() {
                    add_scaled(&mut trial, -1.0, factor.solve(&gradient).as_slice());
                }
                trial[..bounded].iter_mut().for_each(|partial| *partial = partial.clamp(-EDGE, EDGE));
                let tried = self.innovations(&trial);
                if dot(&tried, &tried) < squares {
                    (squares, damping) = (dot(&tried, &tried), (damping / 5.0).max(1e-12));
                    (parameters, innovations) = (trial, tried);
                    break;
                }
                damping *= 8.0;
            }
            if before - squares <= TOLERANCE * squares {
                break;
            }
        }
        (parameters, squares)
    }

    /// JᵀJ and Jᵀe for the innovations e and their Jacobian J. A parameter that presses on its bound is left out.
    fn normal_equations(&self, parameters: &[f64], innovations: &[f64]) -> (DMatrix<f64>, DVector<f64>) {
        const STEP: f64 = 1e-7;
        let (bounded, factors) = (coefficient_count(self.orders), self.factors(parameters));
        let derivative = |index: usize| -> Vec<f64> {
            if let Some(column) = index.checked_sub(bounded) {
                let mut column: Vec<f64> = self.columns[column].iter().map(|value| -value).collect();
                whiten(&mut column, &factors, self.first);
                return column;
            }
            let mut moved = parameters.to_vec();
            moved[index] += STEP;
            let mut column = self.innovations(&moved);
            column.iter_mut().zip(innovations).for_each(|(moved, base)| *moved = (*moved - base) / STEP);
            if parameters[index].abs() >= EDGE && parameters[index] * dot(&column, innovations) < 0.0 {
                column.fill(0.0);
            }
            column
        };
        let jacobian: Vec<Vec<f64>> = (0..parameters.len()).map(derivative).collect();
        let size = jacobian.len();
        let mut gram = DMatrix::from_fn(size, size, |i, j| if i < j { 0.0 } else { dot(&jacobian[i], &jacobian[j]) });
        gram.fill_upper_triangle_with_lower_triangle();
        (gram, DVector::from_fn(size, |i, _| dot(&jacobian[i], innovations)))
    }

    fn innovations(&self, parameters: &[f64]) -> Vec<f64> {
        let mut series = self.series.clone();
        for (column, slope) in self.columns.iter().zip(&parameters[coefficient_count(self.orders)..]) {
            add_scaled(&mut series, -slope, column);
        }
        whiten(&mut series, &self.factors(parameters), self.first);
        series
    }

    fn factors(&self, parameters: &[f64]) -> Vec<Factor> {
        let mut partials = parameters.iter().copied();
        let factor = |order: &Order| Factor {
            season: order.season,
            ar: from_partials(partials.by_ref().take(order.ar)),
            differences: order.differences,
            ma: from_partials(partials.by_ref().take(order.ma)).iter().map(|coefficient| -coefficient).collect(),
        };
        self.orders.iter().map(factor).collect()
    }
}

/// The autoregressive coefficients with these partial autocorrelations, by the Durbin–Levinson recursion.
fn from_partials(partials: impl Iterator<Item = f64>) -> Vec<f64> {
    partials.fold(Vec::new(), |earlier: Vec<f64>, partial| {
        earlier.iter().zip(earlier.iter().rev()).map(|(a, mirrored)| a - partial * mirrored).chain([partial]).collect()
    })
}

/// Takes all differences in place. The first values, which lack a partner, are left meaningless.
pub(super) fn difference(series: &mut [f64], orders: &[Order]) {
    for order in orders {
        (0..order.differences).for_each(|_| subtract_lags(series, order.season, &[1.0]));
    }
}

/// Turns a differenced series into innovations, those before the period `first` being 0.
pub(super) fn whiten(series: &mut [f64], factors: &[Factor], first: usize) {
    factors.iter().for_each(|factor| subtract_lags(series, factor.season, &factor.ar));
    let (given, rest) = series.split_at_mut(first.min(series.len()));
    given.fill(0.0);
    factors.iter().for_each(|factor| subtract_feedback(rest, factor.season, &factor.ma));
}

/// x[t] −= Σ c[k] x[t − (k + 1) season], with the old values on the right.
fn subtract_lags(series: &mut [f64], season: usize, coefficients: &[f64]) {
    let old = series.to_vec();
    for (lag, coefficient) in (season..series.len()).step_by(season).zip(coefficients) {
        add_scaled(&mut series[lag..], -coefficient, &old);
    }
}

/// x[t] −= Σ c[k] x[t − (k + 1) season], with the new values on the right.
fn subtract_feedback(series: &mut [f64], season: usize, coefficients: &[f64]) {
    if season == 1 {
        for t in 1..series.len() {
            series[t] -= coefficients.iter().zip(series[..t].iter().rev()).map(|(c, past)| c * past).sum::<f64>();
        }
        return;
    }
    // The periods of one season do not depend on each other, so they go together.
    for start in (season..series.len()).step_by(season) {
        let (past, rest) = series.split_at_mut(start);
        for (earlier, coefficient) in past.rchunks_exact(season).zip(coefficients) {
            add_scaled(rest, -coefficient, earlier);
        }
    }
}
