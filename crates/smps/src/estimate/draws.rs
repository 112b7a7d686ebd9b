//! Latin hypercube samples: each factor's draws fall one into each of as many equally likely slices.

use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use statrs::distribution::{ContinuousCDF, Normal};

use crate::factor::{Factor, Law, Shape, mean_of};
use crate::problem::Problem;

/// What a sample is for. Samples that differ in this, in their level or in their batch are independent.
#[derive(Clone, Copy, Debug)]
pub(super) enum Purpose {
    Bound,
    Screening,
    Evaluation,
    Foresight,
    Illustration,
}

/// A source of independent samples of a problem.
#[derive(Clone, Copy)]
pub(super) struct Draws<'a> {
    pub(super) problem: &'a Problem,
    /// The mean scenario.
    pub(super) mean: &'a [f64],
    pub(super) seed: u64,
    /// Tells apart the steps of an estimate, so that none sees another's draws.
    pub(super) level: u16,
}

impl Draws<'_> {
    /// A scenario as its decisions see it: a cost that is learnt only after its decision is at its mean.
    pub(super) fn as_seen(&self, mut scenario: Vec<f64>) -> Vec<f64> {
        let matrix = &self.problem.matrix;
        for factor in &self.problem.factors {
            for &slot in factor.slots.iter().filter(|&&slot| factor.stage() > Some(matrix.stage(matrix.random[slot]))) {
                scenario[slot] = self.mean[slot];
            }
        }
        scenario
    }

    /// Scenarios in which every factor is drawn.
    pub(super) fn batch(&self, purpose: Purpose, batch: usize, count: usize) -> Vec<Vec<f64>> {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream((purpose as u64 + 1) << 56 | u64::from(self.level) << 40 | batch as u64);
        let mut scenarios = vec![self.mean.to_vec(); count];
        for factor in &self.problem.factors {
            let mut order: Vec<usize> = (0..count).collect();
            order.shuffle(&mut rng);
            let (mut outcome, mut below) = (0, 0.0);
            for (slice, scenario) in order.into_iter().enumerate() {
                let quantile = (slice as f64 + rng.random::<f64>()) / count as f64;
                let mut set = |position: usize, value: f64| scenarios[scenario][factor.slots[position]] = value;
                match &factor.law {
                    Law::Discrete { outcomes, .. } | Law::Tree { outcomes, .. } => {
                        while outcome + 1 < outcomes.len() && below + outcomes[outcome].probability <= quantile {
                            (below, outcome) = (below + outcomes[outcome].probability, outcome + 1);
                        }
                        outcomes[outcome].values.iter().enumerate().for_each(|(position, &value)| set(position, value));
                    }
                    Law::Continuous { shape, offset, scale, .. } => {
                        let value = offset + scale * standard(*shape, quantile);
                        (0..factor.slots.len()).for_each(|position| set(position, value));
                    }
                }
            }
        }
        scenarios
    }
}

fn standard(shape: Shape, quantile: f64) -> f64 {
    match shape {
        Shape::Uniform => quantile,
        Shape::Normal => Normal::standard().inverse_cdf(quantile.clamp(f64::EPSILON, 1.0 - f64::EPSILON)),
    }
}

/// The scenario in which every random number is its mean.
pub(super) fn mean_scenario(problem: &Problem) -> Vec<f64> {
    let mut scenario = vec![0.0; problem.matrix.random.len()];
    for Factor { slots, law } in &problem.factors {
        let means = match law {
            Law::Discrete { outcomes, .. } | Law::Tree { outcomes, .. } => mean_of(outcomes.iter()),
            Law::Continuous { shape, offset, scale, .. } => vec![offset + scale * standard(*shape, 0.5); slots.len()],
        };
        slots.iter().zip(means).for_each(|(&slot, mean)| scenario[slot] = mean);
    }
    scenario
}
