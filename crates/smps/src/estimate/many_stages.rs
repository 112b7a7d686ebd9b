//! SDDP on independent stages. Its bound is proven if every stage's outcomes can be listed; otherwise the bounds on
//! independent samples of them give a mean. The policy's cost on fresh paths is the other end.

use offerstack_benders::{Detail, Policy};
use offerstack_milp::{Error, Settings, Status};
use rayon::prelude::*;

use super::draws::{Draws, Purpose};
use super::interval::{Between, Mean};
use super::trial::{Sampled, Trial, independent_graph};
use crate::factor::{Combination, Factor, Outcome, combinations, merged};
use crate::staged::Staged;

/// A stage with more outcomes is sampled.
const MOST_LISTED: usize = 400;
const USUAL_SIZE: usize = 40;
const BATCHES: usize = 6;
/// The rounds between two looks at the bound.
const ROUNDS: usize = 5;
/// Without a clock, training ends once the subproblems solved hold this many numbers in all.
const USUAL_EFFORT: f64 = 1.5e8;
/// What a solve costs however small it is, counted in numbers.
const OVERHEAD: f64 = 1000.0;
const PATHS_PER_BATCH: usize = 100;

pub(super) fn run(
    draws: Draws<'_>,
    staged: &Staged<'_>,
    asked: Option<usize>,
    illustrates: bool,
    settings: &Settings,
) -> Result<Sampled, Error> {
    let problem = draws.problem;
    let revealed =
        |stage: usize| problem.factors.iter().filter(|factor| factor.stage() == Some(stage)).collect::<Vec<_>>();
    let is_listed = |stage: usize| combinations(revealed(stage)) <= asked.unwrap_or(MOST_LISTED) as f64;
    let is_exact = (1..problem.stages()).all(is_listed);
    let outcomes = |batch: usize| -> Vec<Vec<Outcome>> {
        let sample =
            if is_exact { Vec::new() } else { draws.batch(Purpose::Bound, batch, asked.unwrap_or(USUAL_SIZE)) };
        let of_stage = |stage| {
            if is_listed(stage) {
                listed(&revealed(stage), draws.mean)
            } else {
                merged(sample.iter().map(|draw| draws.as_seen(draw.clone())).collect())
            }
        };
        (1..problem.stages()).map(of_stage).collect()
    };
    let samples: Vec<_> = (0..if is_exact { 1 } else { BATCHES }).map(outcomes).collect();
    let graphs: Vec<_> = samples.iter().map(|outcomes| independent_graph(staged, draws.mean, outcomes)).collect();
    let mut policies: Vec<_> =
        graphs.iter().zip(0..).map(|(graph, batch)| Policy::new(graph, draws.seed ^ batch << 32)).collect();
    let training = settings.with_time_share(0.7);
    train(draws, &mut policies, &training)?;

    let roots = policies.iter_mut().map(|policy| policy.first_stage(settings)).collect::<Result<Vec<_>, _>>()?;
    let bounds: Vec<f64> = roots.iter().map(|root| root.1).collect();
    if bounds.iter().any(|bound| bound.is_infinite()) {
        return Err(Error::NoSolution(Status::cut_short(&training)));
    }
    let lower = if is_exact { Mean::exact(bounds[0]) } else { Mean::of(&bounds) };
    let first_stage = roots[0].0.clone();
    let mut trial = Trial { draws, staged, policy: &mut policies[0], first_stage: &first_stage };
    let illustration = if illustrates { trial.illustrate(&settings.with_time_share(0.3))? } else { None };
    let is_precise = |cost: Mean| {
        let width = Between::new(lower, cost).width();
        width <= settings.gap * cost.value.abs() || 20.0 * cost.margin <= width
    };
    let size = samples[0].iter().map(Vec::len).max().unwrap_or(1);
    let tried = if is_exact {
        let mut tried = trial.run(
            (2 * PATHS_PER_BATCH / size).clamp(2, PATHS_PER_BATCH),
            Detail::SteadyCost,
            is_precise,
            settings,
        )?;
        // What is left of the spread comes from rare states that the cuts misjudge, and a sample may meet none.
        let least_margin = 0.5 * settings.gap * lower.value.abs();
        tried.cost.margin = tried.cost.margin.max(least_margin);
        if tried.cost.value < lower.value {
            tried.cost.value = lower.value;
        }
        tried
    } else {
        trial.run(PATHS_PER_BATCH, Detail::Cost, is_precise, settings)?
    };
    Ok(Sampled { first_stage, lower, tried, batches: if is_exact { 0 } else { BATCHES }, size, illustration })
}

/// Every combination of some factors' outcomes, as scenarios in which all else is at its mean.
fn listed(factors: &[&Factor], mean: &[f64]) -> Vec<Outcome> {
    let scenario = |number: usize| {
        let (joined, mut values) = (Combination::numbered(factors, number).joined(), mean.to_vec());
        factors
            .iter()
            .flat_map(|factor| &factor.slots)
            .zip(joined.values)
            .for_each(|(&slot, value)| values[slot] = value);
        Outcome::unnamed(joined.probability, values)
    };
    (0..combinations(factors.iter().copied()) as usize).map(scenario).collect()
}

/// Improves the policies until the second half of the rounds has raised their bounds by less than a tenth of the gap,
/// or the time or the usual effort is spent.
fn train(draws: Draws<'_>, policies: &mut [Policy<'_>], settings: &Settings) -> Result<(), Error> {
    const FEWEST_LOOKS: usize = 8;
    let (matrix, stages) = (&draws.problem.matrix, draws.problem.stages());
    let most_solves = USUAL_EFFORT / (OVERHEAD + matrix.numbers(&vec![1.0; stages]) / stages as f64);
    let mut bounds: Vec<f64> = Vec::new();
    loop {
        let improve = |policy: &mut Policy<'_>| (0..ROUNDS).try_fold(0.0, |_, _| policy.improve(settings));
        let bound = match policies.par_iter_mut().map(improve).collect::<Result<Vec<f64>, _>>() {
            Err(Error::NoSolution(stop)) if stop != Status::Interrupted => return Ok(()),
            found => Mean::of(&found?).value,
        };
        tracing::debug!("Round {}: bound {}", ROUNDS * (bounds.len() + 1), matrix.sign() * bound);
        if bounds.last().is_none_or(|&last| bound > last + settings.gap * bound.abs()) {
            tracing::info!("Round {}: a bound of {}", ROUNDS * (bounds.len() + 1), matrix.sign() * bound);
        }
        bounds.push(bound);
        let is_flat =
            bounds.len() >= FEWEST_LOOKS && bound - bounds[bounds.len() / 2] <= 0.1 * settings.gap * bound.abs();
        let solves: usize = policies.iter().map(Policy::solves).sum();
        if is_flat || (settings.deadline.is_none() && solves as f64 >= most_solves) {
            return Ok(());
        }
    }
}
