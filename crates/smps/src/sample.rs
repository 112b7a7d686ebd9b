//! A smaller tree in place of one that is too large: sampled and reduced stage by stage.

use std::collections::HashMap;

use offerstack_input::Fault;
use offerstack_milp::Settings;
use offerstack_reduce::{Options, Stage, reduce, tree_from_fan};
use offerstack_series::Scenarios;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use crate::factor::{Combination, Factor, Law, Outcome, bits, check_room, combinations, merged};
use crate::problem::Problem;

/// How to shrink a tree. Both counts are per stage, so three stages give up to their squares.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sampling {
    /// Draw this many outcomes of each stage that has more. By default a stage that is to be reduced
    /// is drawn 10,000 times.
    pub draws: Option<usize>,
    /// Reduce each stage to this many outcomes.
    pub keep: Option<usize>,
    /// The seed of the draws.
    pub seed: u64,
}

const DRAWS_TO_REDUCE: usize = 10_000;

impl Problem {
    /// The problem on a sampled and reduced tree. Its optimum only estimates this one's, and its
    /// [notes](Self::notes) say what was done.
    ///
    /// # Errors
    /// If the sample itself is empty or too large.
    pub fn sampled(&self, sampling: &Sampling) -> Result<Self, Fault> {
        let Some(draws) = sampling.draws.or(sampling.keep.map(|keep| keep.max(DRAWS_TO_REDUCE))) else {
            return Ok(self.clone());
        };
        if draws == 0 || sampling.keep == Some(0) {
            return Err(Fault::new("a sample cannot be empty", "draw and keep at least one outcome"));
        }
        let mut smaller = Self { factors: Vec::new(), ..self.clone() };
        let mut rng = ChaCha8Rng::seed_from_u64(sampling.seed);
        for stage in 0..self.stages() {
            let revealed: Vec<&Factor> = self.factors.iter().filter(|factor| factor.stage() == Some(stage)).collect();
            if !revealed.is_empty() {
                smaller.add_stage(stage, &revealed, draws, sampling.keep, &mut rng)?;
            }
        }
        for factor in self.factors.iter().filter(|factor| factor.stage().is_none()) {
            smaller.add_tree(factor, sampling.keep.unwrap_or(draws))?;
        }
        Ok(smaller)
    }

    /// As [`Self::sampled`], but with a deadline it reduces fewer draws if all would take too much of the time. A
    /// reduction cannot be cut short, so it is tried on ever more draws for as long as the next is expected to fit.
    ///
    /// # Errors
    /// As [`Self::sampled`].
    pub fn sampled_in_time(&self, sampling: &Sampling, settings: &Settings) -> Result<Self, Fault> {
        const QUICK_DRAWS: usize = 500;
        let (Some(keep), Some(_)) = (sampling.keep, settings.deadline) else { return self.sampled(sampling) };
        let (wanted, settings) = (sampling.draws.unwrap_or(keep.max(DRAWS_TO_REDUCE)), settings.with_time_share(0.5));
        let halvings = (wanted / keep.max(QUICK_DRAWS)).checked_ilog2().unwrap_or(0);
        for draws in (1..=halvings).rev().map(|halvings| wanted >> halvings) {
            let started = settings.clock.now();
            let mut smaller = self.sampled(&Sampling { draws: Some(draws), ..sampling.clone() })?;
            // Twice the draws take four times as long, and a little more once they outgrow the caches.
            if settings.time_left().is_some_and(|left| left < 5 * (settings.clock.now() - started))
                && self.scenarios() > draws as f64
            {
                smaller.notes.push(format!("the time limit allowed {draws} draws to be reduced, and not {wanted}"));
                return Ok(smaller);
            }
        }
        self.sampled(sampling)
    }

    /// Adds one factor in place of all that a stage reveals.
    fn add_stage(
        &mut self,
        stage: usize,
        factors: &[&Factor],
        draws: usize,
        keep: Option<usize>,
        rng: &mut ChaCha8Rng,
    ) -> Result<(), Fault> {
        let slots: Vec<usize> = factors.iter().flat_map(|factor| factor.slots.clone()).collect();
        let (period, count) = (&self.matrix.periods[stage], combinations(factors.iter().copied()));
        check_room(draws.min(count as usize), slots.len())?;
        let mut outcomes = if count <= draws as f64 {
            (0..count as usize).map(|number| Combination::numbered(factors, number).joined()).collect()
        } else {
            self.notes.push(format!("`{period}` was sampled {draws} times, so the figures are estimates"));
            sample(factors, draws, rng)
        };
        if let Some(keep) = keep.filter(|&keep| keep < outcomes.len()) {
            let reduction = reduce(&as_scenarios(&outcomes)?, &Options::keep(keep));
            let (before, distance) = (outcomes.len(), reduction.relative_distance);
            self.notes.push(format!(
                "`{period}` was reduced from {before} outcomes to {keep}, at a relative distance of {distance:.3}"
            ));
            let kept = reduction.kept.iter().zip(reduction.probabilities);
            outcomes = kept.map(|(&index, probability)| Outcome { probability, ..outcomes[index].clone() }).collect();
        }
        self.factors.push(Factor { slots, law: Law::Discrete { stage, outcomes } });
        Ok(())
    }

    /// Adds a listed tree, cut to `keep` branches a node. Drawing whole paths from it would let each
    /// one see its own future.
    fn add_tree(&mut self, factor: &Factor, keep: usize) -> Result<(), Fault> {
        let outcomes = factor.outcomes().unwrap_or_default();
        if outcomes.len() <= keep {
            self.factors.push(factor.clone());
            return Ok(());
        }
        let known_at: Vec<usize> = (0..factor.slots.len()).map(|position| self.known_at(factor, position)).collect();
        let revealed = |stage| known_at.iter().enumerate().filter(move |known| *known.1 == stage).map(|known| known.0);
        let stages =
            (0..self.stages()).map(|stage| Stage::new(revealed(stage).map(|position| position.to_string()), keep));
        let tree = tree_from_fan(&as_scenarios(outcomes)?, &stages.collect::<Vec<_>>(), &Options::default())?;
        let (before, after, distance) = (outcomes.len(), tree.scenarios.count(), tree.relative_distance);
        self.notes.push(format!(
            "the tree was reduced from {before} scenarios to {after}, at a relative distance of {distance:.3}"
        ));

        // The leaves hold their values in the order of the stages, and share a node while those agree.
        let slots = (0..self.stages()).flat_map(revealed).map(|position| factor.slots[position]).collect();
        let outcomes: Vec<Outcome> =
            tree.scenarios.iter().map(|leaf| Outcome::unnamed(leaf.probability(), leaf.row().to_vec())).collect();
        let mut nodes = vec![Vec::new(); outcomes.len()];
        for stage in 0..self.stages() {
            let known = known_at.iter().filter(|&&at| at <= stage).count();
            let mut labels = HashMap::new();
            for (index, outcome) in outcomes.iter().enumerate() {
                nodes[index].push(*labels.entry(bits(&outcome.values[..known])).or_insert(index));
            }
        }
        self.factors.push(Factor { slots, law: Law::Tree { outcomes, nodes } });
        Ok(())
    }

    /// The first stage at which every node of a listed tree has a single value at this position.
    fn known_at(&self, factor: &Factor, position: usize) -> usize {
        let is_known = |&stage: &usize| {
            let mut values = HashMap::new();
            factor.outcomes().unwrap_or_default().iter().enumerate().all(|(index, outcome)| {
                *values.entry(factor.node(index, stage)).or_insert(outcome.values[position]) == outcome.values[position]
            })
        };
        (0..self.stages()).find(is_known).unwrap_or(self.stages() - 1)
    }
}

/// Independent draws, with repeats merged.
fn sample(factors: &[&Factor], draws: usize, rng: &mut ChaCha8Rng) -> Vec<Outcome> {
    let mut paths = vec![Vec::new(); draws];
    factors.iter().for_each(|factor| factor.draw_into(&mut paths, rng));
    merged(paths)
}

/// Each random number is a series of its own, so that costs and quantities are scaled apart.
fn as_scenarios(outcomes: &[Outcome]) -> Result<Scenarios, Fault> {
    let names = (0..outcomes[0].values.len()).map(|position| position.to_string()).collect();
    let weights = outcomes.iter().map(|outcome| outcome.probability).collect();
    let values = outcomes.iter().flat_map(|outcome| &outcome.values).copied().collect();
    Scenarios::new(names, 1, weights, values).map_err(|error| Fault::new(error.to_string(), "check the stoch file"))
}
