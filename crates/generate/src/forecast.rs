//! The distribution of each slot of one day.

use crate::stats::interpolate;
use crate::transform::Transform;

/// The normal scores at which a distribution's quantiles are held.
pub(crate) const SCORES: [f64; 15] =
    [-2.75, -2.2, -1.75, -1.35, -1.0, -0.65, -0.3, 0.0, 0.3, 0.65, 1.0, 1.35, 1.75, 2.2, 2.75];
/// The position of the median among [`SCORES`].
pub(crate) const MEDIAN: usize = SCORES.len() / 2;
/// The score given to a value far outside its forecast, so that one spike does not rule what depends on it.
const FARTHEST_SCORE: f64 = 3.5;

/// Quantiles at [`SCORES`], never falling.
pub(crate) type Quantiles = [f64; SCORES.len()];

#[derive(Clone, Debug)]
pub(crate) struct Forecast {
    /// Each slot's quantiles, after the transform.
    pub(crate) quantiles: Vec<Quantiles>,
    pub(crate) transform: Transform,
}

impl Forecast {
    /// The value of a slot at a normal score.
    pub(crate) fn value(&self, slot: usize, score: f64) -> f64 {
        self.transform.invert(interpolate(&SCORES, &self.quantiles[slot], score))
    }

    pub(crate) fn median(&self, slot: usize) -> f64 {
        self.transform.invert(self.quantiles[slot][MEDIAN])
    }

    /// The normal score of a slot's value; the middle one where several scores give that value.
    pub(crate) fn score(&self, slot: usize, value: f64) -> f64 {
        let (quantiles, value) = (&self.quantiles[slot], self.transform.apply(value));
        let first = quantiles.partition_point(|&quantile| quantile < value);
        let end = quantiles.partition_point(|&quantile| quantile <= value);
        if first < end {
            return SCORES[first].midpoint(SCORES[end - 1]);
        }
        let score = interpolate(quantiles, &SCORES, value);
        if score.is_nan() { 0.0 } else { score.clamp(-FARTHEST_SCORE, FARTHEST_SCORE) }
    }
}
