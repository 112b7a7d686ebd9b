//! From independent batches to an interval that holds an optimum (Mak, Morton and Wood, 1999).

use offerstack_evaluate::Estimate;

/// A figure from samples.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimated {
    /// The best single guess. For an optimum, it is what the decisions that were found are worth on fresh samples.
    pub value: f64,
    /// Holds the true figure at least 95 times in 100. An end that the samples cannot give is infinite.
    pub interval_95: [f64; 2],
}

/// A mean of batches, and the distance that it strays in one direction only 25 times in 1,000.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mean {
    pub(super) value: f64,
    pub(super) margin: f64,
}

impl Mean {
    pub(super) fn exact(value: f64) -> Self {
        Self { value, margin: 0.0 }
    }

    pub(super) fn of(batches: &[f64]) -> Self {
        // Batches that all agree do so only to the solver's rounding.
        const ROUNDING: f64 = 1e-9;
        if let Some(&value) = batches.iter().find(|value| !value.is_finite()) {
            return Self::exact(value);
        }
        let estimate = Estimate::of(&batches.iter().map(|&value| (1.0, value)).collect::<Vec<_>>());
        let value = estimate.map_or(f64::NAN, |estimate| estimate.mean);
        let high = estimate.and_then(|estimate| estimate.interval_95).map_or(f64::INFINITY, |ends| ends[1]);
        Self { value, margin: high - value + ROUNDING * value.abs() }
    }

    /// The difference from an independent mean.
    fn minus(self, other: Self) -> Self {
        Self { value: self.value - other.value, margin: self.margin.hypot(other.margin) }
    }
}

/// A cost between the expectations of two means.
#[derive(Clone, Copy, Debug)]
pub(super) struct Between {
    pub(super) low: Mean,
    pub(super) high: Mean,
    pub(super) value: f64,
}

impl Between {
    pub(super) fn new(low: Mean, high: Mean) -> Self {
        Self { low, high, value: high.value }
    }

    pub(super) fn minus(self, other: Self) -> Self {
        Self { low: self.low.minus(other.high), high: self.high.minus(other.low), value: self.value - other.value }
    }

    /// By chance the means may cross, and the interval then holds both.
    fn ends(self) -> [f64; 2] {
        let (low, high) = (self.low.value - self.low.margin, self.high.value + self.high.margin);
        [low.min(self.value), high.max(self.low.value)]
    }

    pub(super) fn width(self) -> f64 {
        self.ends()[1] - self.ends()[0]
    }

    /// The figure times `sign`.
    pub(super) fn signed(self, sign: f64) -> Estimated {
        let [low, high] = self.ends().map(|end| sign * end + 0.0);
        Estimated { value: sign * self.value + 0.0, interval_95: [low.min(high), low.max(high)] }
    }
}
