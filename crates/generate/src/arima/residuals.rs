//! Whether the innovations of a fitted model look like white noise.

use serde::{Deserialize, Serialize};
use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::stats::{dot, mean};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Residuals {
    count: usize,
    /// The autocorrelation a period, a day and a week apart.
    autocorrelation_period: f64,
    autocorrelation_day: f64,
    autocorrelation_week: f64,
    ljung_box_lags: usize,
    ljung_box: f64,
    /// The chance that white noise gives a larger statistic.
    ljung_box_p_value: f64,
    excess_kurtosis: f64,
    aic: f64,
    bic: f64,
}

impl Residuals {
    /// `terms` counts the autoregressive and moving-average coefficients, and `parameters` all that were fitted.
    pub(super) fn new(innovations: &[f64], day: usize, week: usize, terms: usize, parameters: usize) -> Self {
        let (count, level) = (innovations.len() as f64, mean(innovations));
        let centred: Vec<f64> = innovations.iter().map(|value| value - level).collect();
        let squares = dot(&centred, &centred).max(1e-100);
        let correlation = |lag: usize| dot(&centred, centred.get(lag..).unwrap_or_default()) / squares;
        let lags = (2 * day).min(innovations.len() / 2);
        let ljung_box =
            count * (count + 2.0) * (1..=lags).map(|lag| correlation(lag).powi(2) / (count - lag as f64)).sum::<f64>();
        let freedom = lags.saturating_sub(terms).max(1) as f64;
        let deviance = count * ((std::f64::consts::TAU * squares / count).ln() + 1.0);
        Self {
            count: innovations.len(),
            autocorrelation_period: correlation(1),
            autocorrelation_day: correlation(day),
            autocorrelation_week: correlation(week),
            ljung_box_lags: lags,
            ljung_box,
            ljung_box_p_value: ChiSquared::new(freedom).map_or(0.0, |law| law.sf(ljung_box)),
            excess_kurtosis: count * centred.iter().map(|value| value.powi(4)).sum::<f64>() / squares.powi(2) - 3.0,
            aic: deviance + 2.0 * parameters as f64,
            bic: deviance + count.ln() * parameters as f64,
        }
    }
}
