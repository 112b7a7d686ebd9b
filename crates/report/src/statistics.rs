//! Summaries of values that each have a probability.

/// `(value, probability)` pairs in rising order, the probabilities summing to 1.
pub(crate) struct Distribution(Vec<(f64, f64)>);

impl Distribution {
    /// Values that are not finite are dropped.
    pub(crate) fn new(pairs: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().filter(|pair| pair.0.is_finite() && pair.1 > 0.0).collect();
        let total: f64 = pairs.iter().map(|pair| pair.1).sum();
        pairs.iter_mut().for_each(|pair| pair.1 /= total);
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(pairs)
    }

    /// One period's values of paths with these probabilities; paths without one count equally.
    pub(crate) fn at(period: usize, paths: &[Vec<f64>], probabilities: &[f64]) -> Self {
        let weights = probabilities.iter().copied().chain(std::iter::repeat(1.0));
        Self::new(paths.iter().zip(weights).filter_map(|(path, weight)| Some((*path.get(period)?, weight))))
    }

    pub(crate) fn pairs(&self) -> &[(f64, f64)] {
        &self.0
    }

    pub(crate) fn mean(&self) -> f64 {
        if self.0.is_empty() { f64::NAN } else { self.0.iter().map(|(value, weight)| value * weight).sum() }
    }

    /// The lowest value with at least this share of probability at or below it.
    pub(crate) fn quantile(&self, share: f64) -> f64 {
        let mut reached = 0.0;
        let found = self.0.iter().find(|pair| {
            reached += pair.1;
            reached >= share - 1e-12
        });
        found.or(self.0.last()).map_or(f64::NAN, |pair| pair.0)
    }

    pub(crate) fn chance(&self, event: impl Fn(f64) -> bool) -> f64 {
        if self.0.is_empty() { f64::NAN } else { self.0.iter().filter(|pair| event(pair.0)).map(|pair| pair.1).sum() }
    }
}
