//! What a day's surprise says about the hours after it.
//!
//! With one forecast for all scenarios, a cheap day would look like a bargain, though the next will be cheap too.

use std::ops::Range;

use nalgebra::DMatrix;
use offerstack_series::Scenarios;

/// A day is summed up by its last period and the means of this many stretches.
const STRETCHES: usize = 8;
/// The ridge penalty, as a share of the regressors' mean variance.
const RIDGE: f64 = 0.02;

/// A linear forecast of one series' later deviations from its mean, given those of the horizon.
#[derive(Clone, Debug)]
pub(super) struct Carry {
    pub(super) name: String,
    mean: Vec<f64>,
    /// The periods whose mean deviations are the regressors.
    stretches: Vec<Range<usize>>,
    /// By stretch and later period.
    weights: DMatrix<f64>,
    /// The least and the greatest value in any path.
    range: (f64, f64),
}

impl Carry {
    /// From paths that go on for `ahead` periods past the horizon's own `periods`, of which `day` make its last day.
    pub(super) fn from_longer_paths(
        name: &str,
        paths: &Scenarios,
        periods: usize,
        day: usize,
        ahead: usize,
    ) -> Option<Self> {
        let (first, length) = (periods.saturating_sub(day), day.min(periods).div_ceil(STRETCHES));
        let stretches = (first..periods).step_by(length).map(|start| start..periods.min(start + length));
        let mut carry = Self::unfitted(name, paths, stretches.chain(std::iter::once(periods - 1..periods)).collect())?;
        let own: Vec<&[f64]> = paths.iter().map(|path| path.path(name)).collect::<Option<_>>()?;
        let before = DMatrix::from_fn(own.len(), carry.stretches.len(), |path, k| {
            carry.deviation(own[path], &carry.stretches[k])
        });
        let after = DMatrix::from_fn(own.len(), ahead, |path, t| own[path][periods + t] - carry.mean[periods + t]);
        let squares = before.tr_mul(&before);
        let ridge = DMatrix::identity(squares.nrows(), squares.nrows()) * (RIDGE * squares.diagonal().mean() + 1e-9);
        carry.weights = (squares + ridge).cholesky()?.solve(&before.tr_mul(&after));
        Some(carry)
    }

    /// From paths that end with the horizon: a deviation is taken to last past it as it does within its last `day` periods.
    pub(super) fn from_persistence(name: &str, paths: &Scenarios, day: usize, ahead: usize) -> Option<Self> {
        let periods = paths.periods();
        let mut carry = Self::unfitted(name, paths, std::iter::once(periods - 1..periods).collect())?;
        let (mut products, mut squares) = (vec![0.0; ahead], vec![0.0; ahead]);
        for path in paths.iter() {
            let deviations = path.path(name)?.iter().zip(&carry.mean).skip(periods.saturating_sub(day));
            let deviations: Vec<f64> = deviations.map(|(value, mean)| value - mean).collect();
            for lag in 1..=ahead.min(deviations.len()) {
                for (earlier, later) in deviations.iter().zip(&deviations[lag..]) {
                    products[lag - 1] += path.probability() * earlier * later;
                    squares[lag - 1] += path.probability() * earlier * earlier;
                }
            }
        }
        // A series that is known has deviations of rounding alone.
        carry.weights = DMatrix::from_fn(1, ahead, |_, t| {
            if squares[t] > 1e-12 { (products[t] / squares[t]).clamp(0.0, 1.0) } else { 0.0 }
        });
        Some(carry)
    }

    fn unfitted(name: &str, paths: &Scenarios, stretches: Vec<Range<usize>>) -> Option<Self> {
        let values = paths.iter().filter_map(|path| path.path(name)).flatten();
        let range = values
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), &value| (least.min(value), most.max(value)));
        let mean = paths.mean().get(0).path(name)?.to_vec();
        Some(Self { name: name.into(), mean, stretches, weights: DMatrix::zeros(0, 0), range })
    }

    fn deviation(&self, path: &[f64], stretch: &Range<usize>) -> f64 {
        stretch.clone().map(|t| path[t] - self.mean[t]).sum::<f64>() / stretch.len() as f64
    }

    /// How far the forecast that follows a path's own `periods` moves.
    pub(super) fn shifts(&self, path: &[f64], periods: usize) -> Vec<f64> {
        let deviations: Vec<f64> = self.stretches.iter().map(|stretch| self.deviation(path, stretch)).collect();
        let shift = |(t, &forecast): (usize, &f64)| {
            let moved = forecast
                + self
                    .weights
                    .column(t)
                    .iter()
                    .zip(&deviations)
                    .map(|(weight, deviation)| weight * deviation)
                    .sum::<f64>();
            moved.clamp(self.range.0, self.range.1) - forecast
        };
        path[periods..].iter().enumerate().map(shift).collect()
    }
}
