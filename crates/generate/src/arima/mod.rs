//! Multiplicative seasonal ARIMA with any number of seasons and with regressors.

mod day_model;
mod estimate;
mod orders;
mod residuals;

use offerstack_input::Fault;
use serde::{Deserialize, Serialize};

pub(crate) use self::day_model::ArimaModel;
pub(crate) use self::orders::WantedOrders;

/// The orders of one factor of a seasonal ARIMA model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Order {
    /// The season's length in periods; 1 for the factor without a season.
    pub season: usize,
    /// The number of autoregressive terms.
    pub ar: usize,
    /// The number of differences.
    pub differences: usize,
    /// The number of moving-average terms.
    pub ma: usize,
}

impl Order {
    /// The factor (p, d, q) for a season of so many periods.
    pub fn new(season: usize, [ar, differences, ma]: [usize; 3]) -> Self {
        Self { season, ar, differences, ma }
    }
}

/// One fitted factor. With B the step back by one season, it applies (1 − ar₁B − …)(1 − B)ᵈ to the series and
/// (1 + ma₁B + …) to the innovations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Factor {
    /// The season's length in periods.
    pub season: usize,
    /// The autoregressive coefficients, which are stationary.
    pub ar: Vec<f64>,
    /// The number of differences.
    pub differences: usize,
    /// The moving-average coefficients, which are invertible.
    pub ma: Vec<f64>,
}

/// A regression whose errors follow a seasonal ARIMA model, fitted by conditional least squares.
///
/// ```
/// use offerstack_generate::{Arima, Order};
///
/// let halving: Vec<f64> = (0..40).map(|t| 3.0 + 0.5_f64.powi(t)).collect();
/// let model = Arima::fit(&halving, &[], &[Order::new(1, [1, 0, 0])])?;
/// assert!((model.factors[0].ar[0] - 0.5).abs() < 1e-4 && (model.mean - 3.0).abs() < 1e-4);
/// # Ok::<(), offerstack_input::Fault>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Arima {
    /// The factors, in the order asked for.
    pub factors: Vec<Factor>,
    /// The constant; 0 if the series is differenced.
    pub mean: f64,
    /// The coefficient of each regressor.
    pub slopes: Vec<f64>,
    /// The variance of the innovations.
    pub variance: f64,
}

/// The terms of a polynomial in the step back, without its leading 1: lag and coefficient.
type Terms = Vec<(usize, f64)>;

impl Arima {
    /// Fits `values`, with one column in `regressors` for each regressor. The cost is linear in their length.
    ///
    /// The first values, as many as the differences and autoregressive terms reach back, are taken as given.
    pub fn fit(values: &[f64], regressors: &[Vec<f64>], orders: &[Order]) -> Result<Self, Fault> {
        let mut numbers = values.iter().chain(regressors.iter().flatten());
        if orders.iter().any(|order| order.season == 0)
            || regressors.iter().any(|column| column.len() < values.len())
            || numbers.any(|value| !value.is_finite())
        {
            let remedy = "give finite values, regressors as long as them, and seasons of a period or more";
            return Err(Fault::new("the ARIMA model cannot be fitted to this input", remedy));
        }
        let needed = values_needed(orders) + regressors.len();
        if values.len() < needed {
            let cause = format!("{} values are too few for these orders", values.len());
            return Err(Fault::new(cause, format!("give at least {needed}")));
        }
        Ok(estimate::estimate(values, regressors, orders, given_values(orders)))
    }

    /// The expected values of the `steps` periods after `values`.
    ///
    /// # Panics
    /// If a regressor does not cover both `values` and those periods.
    pub fn forecast(&self, values: &[f64], regressors: &[Vec<f64>], steps: usize) -> Vec<f64> {
        let mut noise: Vec<f64> = (0..values.len()).map(|t| values[t] - self.regression(regressors, t)).collect();
        let (recursion, mut innovations) = (self.recursion(), self.innovations(values, regressors));
        (0..steps)
            .map(|step| {
                recursion.step(&mut noise, &mut innovations, None) + self.regression(regressors, values.len() + step)
            })
            .collect()
    }

    /// The innovation of each period; 0 for the first ones, which are taken as given.
    fn innovations(&self, values: &[f64], regressors: &[Vec<f64>]) -> Vec<f64> {
        let mut series: Vec<f64> = (0..values.len()).map(|t| values[t] - self.regression(regressors, t)).collect();
        let orders = self.orders();
        estimate::difference(&mut series, &orders);
        estimate::whiten(&mut series, &self.factors, given_values(&orders));
        series
    }

    fn regression(&self, regressors: &[Vec<f64>], t: usize) -> f64 {
        self.mean + self.slopes.iter().zip(regressors).map(|(slope, column)| slope * column[t]).sum::<f64>()
    }

    fn orders(&self) -> Vec<Order> {
        let order = |factor: &Factor| Order::new(factor.season, [factor.ar.len(), factor.differences, factor.ma.len()]);
        self.factors.iter().map(order).collect()
    }

    fn recursion(&self) -> Recursion {
        let (mut ar, mut ma) = (Terms::new(), Terms::new());
        for factor in &self.factors {
            let lags = || (1..).map(|power| power * factor.season);
            ar = product(&ar, &lags().zip(factor.ar.iter().map(|coefficient| -coefficient)).collect());
            ar = (0..factor.differences).fold(ar, |ar, _| product(&ar, &vec![(factor.season, -1.0)]));
            ma = product(&ma, &lags().zip(factor.ma.iter().copied()).collect());
        }
        Recursion { ar, ma }
    }
}

/// A model with its factors multiplied out.
struct Recursion {
    ar: Terms,
    ma: Terms,
}

impl Recursion {
    /// Appends the next period, with its `actual` value or else its expected one, and returns the expected one.
    fn step(&self, series: &mut Vec<f64>, innovations: &mut Vec<f64>, actual: Option<f64>) -> f64 {
        let sum = |terms: &Terms, past: &[f64]| -> f64 {
            terms.iter().filter_map(|&(lag, coefficient)| Some(coefficient * past[past.len().checked_sub(lag)?])).sum()
        };
        let expected = sum(&self.ma, innovations) - sum(&self.ar, series);
        series.push(actual.unwrap_or(expected));
        innovations.push(actual.map_or(0.0, |actual| actual - expected));
        expected
    }
}

fn product(left: &Terms, right: &Terms) -> Terms {
    let mixed = left.iter().flat_map(|a| right.iter().map(move |b| (a.0 + b.0, a.1 * b.1)));
    let mut terms: Terms = left.iter().chain(right).copied().chain(mixed).collect();
    terms.sort_by_key(|term| term.0);
    terms.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|term| term.1).sum())).collect()
}

/// How far the differences and the autoregressive terms reach back.
fn given_values(orders: &[Order]) -> usize {
    orders.iter().map(|order| order.season * (order.ar + order.differences)).sum()
}

/// How far the moving-average terms reach back.
fn innovation_reach(orders: &[Order]) -> usize {
    orders.iter().map(|order| order.season * order.ma).sum()
}

fn coefficient_count(orders: &[Order]) -> usize {
    orders.iter().map(|order| order.ar + order.ma).sum()
}

/// Every term must reach a real value, and leave some to spare.
fn values_needed(orders: &[Order]) -> usize {
    given_values(orders) + innovation_reach(orders) + 3 * coefficient_count(orders) + 3
}
