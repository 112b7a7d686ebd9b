//! A mean from independent draws, with its confidence interval.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// A sample mean and how sure it is. To compare two strategies, estimate their difference on the
/// same draws: what the draws have in common then cancels.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The weighted mean.
    pub mean: f64,
    /// Student's 95% interval of the mean; `None` for a single draw.
    pub interval_95: Option<[f64; 2]>,
}

impl Estimate {
    /// The estimate from `(weight, value)` draws; `None` if they carry no weight.
    pub fn of(draws: &[(f64, f64)]) -> Option<Self> {
        let total: f64 = draws.iter().map(|draw| draw.0).sum();
        if total <= 0.0 {
            return None;
        }
        let average = |of: &dyn Fn(f64, f64) -> f64| {
            draws.iter().map(|&(weight, value)| weight * of(weight, value)).sum::<f64>() / total
        };
        let mean = average(&|_, value| value);
        let spread = average(&|_, value| (value - mean).powi(2));
        // Kish's effective sample size, which is the count when the weights are equal.
        let freedom = total / average(&|weight, _| weight) - 1.0;
        let interval_95 = StudentsT::new(0.0, 1.0, freedom).ok().filter(|_| freedom > 0.5).map(|student| {
            let half_width = student.inverse_cdf(0.975) * (spread / freedom).sqrt();
            [mean - half_width, mean + half_width]
        });
        Some(Self { mean, interval_95 })
    }
}
