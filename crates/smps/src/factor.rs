//! Independent sources of randomness.

use std::collections::HashMap;

use offerstack_input::Fault;
use rand::rngs::ChaCha8Rng;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

/// The most numbers that a list of outcomes may hold: about 600 MB.
const MOST_NUMBERS: usize = 80_000_000;
/// What an outcome takes in memory even if it holds nothing, counted in numbers.
pub(crate) const OUTCOME_OVERHEAD: usize = 16;
/// How far from 1 probabilities may sum through rounding, as three of 0.333 do.
const ROUNDING: f64 = 2e-3;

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
    /// Paths through a tree, and for each its node at every stage, labelled by the first path through it.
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
                let mut edges = Vec::with_capacity(outcomes.len());
                for outcome in outcomes {
                    total += outcome.probability;
                    edges.push(total);
                }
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

/// The mean of some outcomes, given that one of them happens.
pub(crate) fn mean_of<'a>(outcomes: impl Iterator<Item = &'a Outcome> + Clone) -> Vec<f64> {
    let total: f64 = outcomes.clone().map(|outcome| outcome.probability).sum();
    let first = outcomes.clone().next().map_or(&[][..], |first| &first.values);
    // Summed as offsets, a number that never varies stays exactly what it is.
    let mut offsets = vec![0.0; first.len()];
    for outcome in outcomes.filter(|outcome| outcome.probability > 0.0) {
        for (offset, (value, first)) in offsets.iter_mut().zip(outcome.values.iter().zip(first)) {
            *offset += outcome.probability / total * (value - first);
        }
    }
    first.iter().zip(offsets).map(|(first, offset)| first + offset).collect()
}

/// Equally likely draws as outcomes, with repeats merged.
pub(crate) fn merged(draws: Vec<Vec<f64>>) -> Vec<Outcome> {
    let (mut outcomes, mut seen, count) = (Vec::new(), HashMap::new(), draws.len());
    for draw in draws {
        let index = *seen.entry(bits(&draw)).or_insert(outcomes.len());
        if index == outcomes.len() {
            outcomes.push(Outcome::unnamed(0.0, draw));
        }
        outcomes[index].probability += 1.0 / count as f64;
    }
    outcomes
}

pub(crate) fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

/// The sum of the probabilities of something, if it is 1 but for rounding.
pub(crate) fn total_probability(probabilities: &[f64], of: &str, notes: &mut Vec<String>) -> Result<f64, Fault> {
    if let Some(value) = probabilities.iter().find(|value| !(0.0..=1.0).contains(*value)) {
        return Err(Fault::new(format!("{value} is no probability"), "give a number from 0 to 1"));
    }
    let total: f64 = probabilities.iter().sum();
    let sum = || format!("the probabilities of {of} sum to {}", (total * 1e9).round() / 1e9);
    if (total - 1.0).abs() > ROUNDING {
        return Err(Fault::new(sum(), "make them sum to 1"));
    }
    if (total - 1.0).abs() > 1e-9 {
        notes.push(format!("{} and are scaled to 1", sum()));
    }
    Ok(total)
}

/// How many outcomes of so many numbers can be held.
pub(crate) fn room_for(numbers: usize) -> usize {
    MOST_NUMBERS / (numbers + OUTCOME_OVERHEAD)
}

/// Refuses a list of outcomes that is too large to hold.
pub(crate) fn check_room(outcomes: usize, numbers: usize) -> Result<(), Fault> {
    if outcomes > room_for(numbers) {
        let cause = format!("{outcomes} outcomes of {numbers} numbers each are too many to hold");
        return Err(Fault::new(cause, "use fewer scenarios"));
    }
    Ok(())
}

/// How many combinations of outcomes there are; infinite with a continuous factor.
pub(crate) fn combinations<'a>(factors: impl IntoIterator<Item = &'a Factor>) -> f64 {
    factors.into_iter().map(|factor| factor.outcomes().map_or(f64::INFINITY, |all| all.len() as f64)).product()
}

/// One outcome of each of several factors that have finitely many.
pub(crate) struct Combination<'a> {
    /// Each factor's outcome, with its index.
    pub(crate) picks: Vec<(usize, &'a Outcome)>,
}

impl<'a> Combination<'a> {
    /// The combination of this number. The last factor turns fastest.
    pub(crate) fn numbered(factors: &[&'a Factor], mut number: usize) -> Self {
        let mut picks = Vec::with_capacity(factors.len());
        for outcomes in factors.iter().rev().filter_map(|factor| factor.outcomes()) {
            picks.push((number % outcomes.len(), &outcomes[number % outcomes.len()]));
            number /= outcomes.len();
        }
        picks.reverse();
        Self { picks }
    }

    /// The outcomes as one, with their values in the order of the factors. Only a single one keeps its name.
    pub(crate) fn joined(&self) -> Outcome {
        let outcomes = || self.picks.iter().map(|&(_, outcome)| outcome);
        Outcome {
            name: if let [(_, only)] = self.picks[..] { only.name.clone() } else { String::new() },
            probability: outcomes().map(|outcome| outcome.probability).product(),
            values: outcomes().flat_map(|outcome| &outcome.values).copied().collect(),
        }
    }
}
