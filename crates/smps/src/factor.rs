//! Independent sources of randomness.

use offerstack_input::Fault;
use rand::rngs::ChaCha8Rng;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

/// Random numbers that are drawn together, independently of all others.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    /// Where a scenario holds them.
    pub(crate) slots: Vec<usize>,
    pub(crate) law: Law,
}

#[derive(Clone, Debug)]
pub(crate) enum Law {
    /// Outcomes that become known at one stage.
    Discrete { stage: usize, outcomes: Vec<Outcome> },
    /// Paths through a tree, and for each its node's label at every stage.
    Tree { outcomes: Vec<Outcome>, nodes: Vec<Vec<usize>> },
    /// `offset + scale × draw`, in every slot.
    Continuous { stage: usize, shape: Shape, offset: f64, scale: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// From 0 to 1.
    Uniform,
    /// With mean 0 and variance 1.
    Normal,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// The file's name for it; empty if it has none.
    pub(crate) name: String,
    pub(crate) probability: f64,
    /// One for each slot.
    pub(crate) values: Vec<f64>,
}

impl Outcome {
    pub(crate) fn unnamed(probability: f64, values: Vec<f64>) -> Self {
        Self { name: String::new(), probability, values }
    }
}

impl Factor {
    /// Every outcome, unless there are infinitely many.
    pub(crate) fn outcomes(&self) -> Option<&[Outcome]> {
        match &self.law {
            Law::Discrete { outcomes, .. } | Law::Tree { outcomes, .. } => Some(outcomes),
            Law::Continuous { .. } => None,
        }
    }

    /// The stage that reveals the factor, unless that takes several.
    pub(crate) fn stage(&self) -> Option<usize> {
        match self.law {
            Law::Discrete { stage, .. } | Law::Continuous { stage, .. } => Some(stage),
            Law::Tree { .. } => None,
        }
    }

    /// A label that two outcomes share if they look alike at a stage.
    pub(crate) fn node(&self, outcome: usize, stage: usize) -> usize {
        match &self.law {
            Law::Tree { nodes, .. } => nodes[outcome][stage],
            _ if self.stage() <= Some(stage) => outcome,
            _ => 0,
        }
    }

    /// Appends one independent draw of the slots' values to each path.
    pub(crate) fn draw_into(&self, paths: &mut [Vec<f64>], rng: &mut ChaCha8Rng) {
        match &self.law {
            Law::Discrete { outcomes, .. } | Law::Tree { outcomes, .. } => {
                let mut total = 0.0;
                let edges: Vec<f64> = outcomes
                    .iter()
                    .map(|outcome| outcome.probability)
                    .map(|p| {
                        total += p;
                        total
                    })
                    .collect();
                for path in paths {
                    let draw = total * rng.random::<f64>();
                    path.extend(&outcomes[edges.partition_point(|&edge| edge <= draw).min(edges.len() - 1)].values);
                }
            }
            Law::Continuous { shape, offset, scale, .. } => {
                for path in paths {
                    path.extend(std::iter::repeat_n(offset + scale * shape.draw(rng), self.slots.len()));
                }
            }
        }
    }
}

impl Shape {
    fn draw(self, rng: &mut impl Rng) -> f64 {
        match self {
            Self::Uniform => rng.random(),
            Self::Normal => rng.sample(StandardNormal),
        }
    }
}

/// Refuses a list of outcomes that would take more than about 600 MB.
pub(crate) fn check_room(outcomes: usize, numbers: usize) -> Result<(), Fault> {
    if outcomes.saturating_mul(numbers + 16) > 80_000_000 {
        let cause = format!("{outcomes} outcomes of {numbers} random numbers are too many to hold");
        return Err(Fault::new(cause, "use fewer scenarios"));
    }
    Ok(())
}

/// How many combinations of outcomes there are; infinite with a continuous factor.
pub(crate) fn combinations<'a>(factors: impl IntoIterator<Item = &'a Factor>) -> f64 {
    factors.into_iter().map(|factor| factor.outcomes().map_or(f64::INFINITY, |all| all.len() as f64)).product()
}

/// Each factor's outcome, with its index, in the combination of this number. The last factor turns fastest.
pub(crate) fn combination<'a>(factors: &[&'a Factor], mut number: usize) -> Vec<(usize, &'a Outcome)> {
    let mut picks = Vec::with_capacity(factors.len());
    for outcomes in factors.iter().rev().filter_map(|factor| factor.outcomes()) {
        picks.push((number % outcomes.len(), &outcomes[number % outcomes.len()]));
        number /= outcomes.len();
    }
    picks.reverse();
    picks
}
