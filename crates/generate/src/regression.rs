//! A ridge regression of each slot on earlier days.

use nalgebra::{DMatrix, DVector};

use crate::days::{Days, SATURDAY, SUNDAY};
use crate::forecast::{Forecast, Quantiles, SCORES};
use crate::model::{DayModel, Memory};
use crate::stats::{dot, mean, normal_level, quantile, sorted};
use crate::transform::Transform;

#[derive(Clone, Debug)]
pub(crate) struct Regression {
    slots: Vec<(Vec<f64>, Quantiles)>,
}

/// The week's mean, and the regressors as deviations from it.
fn regressors(days: &Days, day: usize, slot: usize, memory: &Memory) -> (f64, Vec<f64>) {
    let level = mean(&memory.values);
    let lag = |lag: usize| &memory.values[(7 - lag) * days.slots..][..days.slots];
    let size = memory.values.iter().map(|value| (value - level).abs()).sum::<f64>() / memory.values.len() as f64;
    let usual = (1..=7).map(|back| lag(back)[slot]).sum::<f64>() / 7.0;
    let prices = [lag(1)[slot], lag(2)[slot], lag(7)[slot], usual, lag(1)[days.slots - 1], mean(lag(1))];
    let kinds = [0, SATURDAY, SUNDAY].map(|kind| if days.kinds[day] == kind { size } else { 0.0 });
    (level, prices.iter().map(|price| price - level).chain(kinds).chain([size]).collect())
}

impl Regression {
    pub(crate) fn fit(days: &Days) -> Self {
        let fitted = (1..days.known()).filter(|&day| days.observed[day]);
        let memories: Vec<_> = fitted.map(|day| (day, Memory::before(days, day, 7))).collect();
        let fit_slot = |slot: usize| {
            let rows: Vec<_> = memories.iter().map(|(day, memory)| regressors(days, *day, slot, memory)).collect();
            let x = DMatrix::from_fn(rows.len(), rows[0].1.len(), |row, column| rows[row].1[column]);
            let y = DVector::from_fn(rows.len(), |row, _| days.day(memories[row].0)[slot] - rows[row].0);
            let ridge = 3.0 * x.norm_squared() / x.len() as f64 + 1e-9;
            let gram = x.tr_mul(&x) + DMatrix::identity(x.ncols(), x.ncols()) * ridge;
            let beta = gram.cholesky().map_or(DVector::zeros(x.ncols()), |gram| gram.solve(&x.tr_mul(&y)));
            let errors = sorted((y - x * &beta).iter().copied());
            (beta.as_slice().to_vec(), SCORES.map(|score| quantile(&errors, normal_level(score))))
        };
        Self { slots: (0..days.slots).map(fit_slot).collect() }
    }
}

impl DayModel for Regression {
    fn memory_days(&self, _: &Days) -> usize {
        7
    }

    fn forecast(&self, days: &Days, day: usize, memory: &Memory) -> Forecast {
        let forecast_slot = |(slot, (beta, errors)): (usize, &(Vec<f64>, Quantiles))| {
            let (level, row) = regressors(days, day, slot, memory);
            errors.map(|error| level + dot(beta, &row) + error)
        };
        Forecast { quantiles: self.slots.iter().enumerate().map(forecast_slot).collect(), transform: Transform::None }
    }
}
