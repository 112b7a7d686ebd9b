//! The weight of each scenario in the objective.
//!
//! The CVaR objective is the least weighted mean over a set of weights, so any weights from that set
//! give a true bound, and those that stress the worst scenarios give the best.

use offerstack_equivalent::{Risk, mean, variance};

/// Scenario weights that sum to 1.
#[derive(Clone)]
pub(super) struct Weights {
    pub(super) values: Vec<f64>,
    probabilities: Vec<f64>,
    /// The tail's share of the objective.
    share: f64,
    /// How many times its probability each scenario counts in the tail, and the most that it may.
    stress: Vec<f64>,
    most_stress: f64,
}

impl Weights {
    /// `None` for a measure that is not a least weighted mean.
    pub(super) fn new(probabilities: &[f64], risk: Risk) -> Option<Self> {
        let (share, most_stress) = match risk {
            Risk::Neutral => (0.0, 1.0),
            // A scenario of no weight would have no say in the offers that it must deliver.
            Risk::Cvar { confidence, weight } => (weight.min(0.9999), 1.0 / (1.0 - confidence)),
            _ => return None,
        };
        let probabilities: Vec<f64> = probabilities.iter().map(|probability| probability.max(1e-14)).collect();
        Some(Self {
            values: probabilities.clone(),
            stress: vec![1.0; probabilities.len()],
            probabilities,
            share,
            most_stress,
        })
    }

    /// Moves weight toward the scenarios that earn least, by a step of this relative length.
    pub(super) fn stress_the_worst(&mut self, profits: &[f64], step: f64) {
        let (centre, spread) = (mean(&self.probabilities, profits), variance(&self.probabilities, profits).sqrt());
        // Dividing by a spread that is mere rounding would leave no digits for the weights to sum to 1 with.
        if self.share == 0.0 || spread <= 1e-9 * centre.abs().max(1.0) {
            return;
        }
        let rate = step * self.most_stress / spread;
        let wanted: Vec<f64> =
            self.stress.iter().zip(profits).map(|(stress, profit)| stress - rate * (profit - centre)).collect();
        // The nearest allowed stress is the wanted one shifted, then clamped, with a mean of 1.
        let shifted = |shift: f64| {
            wanted.iter().map(move |stress| stress + shift).map(|stress| stress.clamp(0.0, self.most_stress))
        };
        let reach = wanted.iter().fold(0.0_f64, |reach, stress| reach.max(stress.abs())) + self.most_stress;
        let (mut low, mut high) = (-reach, reach);
        for _ in 0..f64::MANTISSA_DIGITS + 10 {
            let middle = (low + high) / 2.0;
            let total: f64 =
                shifted(middle).zip(&self.probabilities).map(|(stress, probability)| stress * probability).sum();
            if total > 1.0 { high = middle } else { low = middle }
        }
        self.stress = shifted(low).collect();
        let weight = |(probability, stress): (&f64, &f64)| probability * (1.0 - self.share + self.share * stress);
        self.values = self.probabilities.iter().zip(&self.stress).map(weight).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_sum_to_one_however_near_the_profits_are() {
        for difference in [0.0, 1e-14, 1e-12, 1e-6, 1.0, 1e9] {
            let mut weights = Weights::new(&[0.2, 0.3, 0.5], Risk::Cvar { confidence: 0.7, weight: 0.5 }).unwrap();
            weights.stress_the_worst(&[90.0, 90.0 + difference, 90.0], 1.0);
            assert!((weights.values.iter().sum::<f64>() - 1.0).abs() < 1e-12, "{difference}: {:?}", weights.values);
        }
    }
}
