//! What a first stage and a policy for the later ones cost on fresh samples.

use offerstack_benders::{Detail, Graph, GraphBuilder, Policy, Run};
use offerstack_milp::{Error, Settings, Status};

use super::draws::{Draws, Purpose};
use super::interval::Mean;
use crate::factor::Outcome;
use crate::method::Method;
use crate::program::Program;
use crate::solution::Solution;
use crate::staged::Staged;

/// With fewer batches, Student's interval is needlessly wide.
pub(super) const USUAL_BATCHES: usize = 20;
const MOST_BATCHES: usize = 5000;
/// How many paths show what a policy does.
const ILLUSTRATION: usize = 100;

/// The graph whose stages are independent, with these outcomes at each after the first. An outcome is a whole scenario,
/// of which its stage takes its own numbers.
pub(super) fn independent_graph<'a>(staged: &'a Staged<'_>, mean: &[f64], outcomes: &[Vec<Outcome>]) -> Graph<'a> {
    let (mut builder, mut future) = (GraphBuilder::new(&staged.stages), None);
    for (before, outcomes) in outcomes.iter().enumerate().rev() {
        let stage = before + 1;
        let branch = |it: &Outcome| (builder.node(stage, staged.data(stage, &it.values), future), it.probability);
        let branches = outcomes.iter().map(branch).collect();
        future = Some(builder.future(branches));
    }
    builder.root(staged.data(0, mean), future.unwrap_or_default())
}

/// Runs batch after batch: the usual number or, with a deadline, until then or until the mean is `precise` enough.
/// A batch that the clock cuts short is left out.
pub(super) fn in_batches(
    settings: &Settings,
    is_precise: impl Fn(Mean) -> bool,
    mut batch: impl FnMut(usize) -> Result<f64, Error>,
) -> Result<Vec<f64>, Error> {
    let (mut means, most) = (Vec::new(), if settings.deadline.is_some() { MOST_BATCHES } else { USUAL_BATCHES });
    while means.len() < most && !(means.len() >= USUAL_BATCHES && is_precise(Mean::of(&means))) {
        match batch(means.len()) {
            Err(Error::NoSolution(_)) if means.len() >= 2 => break,
            mean => means.push(mean?),
        }
    }
    Ok(means)
}

/// A first stage with a policy.
pub(super) struct Trial<'a, 'b> {
    pub(super) draws: Draws<'a>,
    pub(super) staged: &'a Staged<'a>,
    pub(super) policy: &'a mut Policy<'b>,
    pub(super) first_stage: &'a [f64],
}

/// What a trial found.
pub(super) struct Tried {
    /// Of the paths that were feasible.
    pub(super) cost: Mean,
    pub(super) paths: usize,
    pub(super) infeasible: usize,
    /// A few of the infeasible paths.
    pub(super) failures: Vec<Vec<f64>>,
}

impl Tried {
    /// A mean whose expectation is no less than the optimum.
    pub(super) fn upper(&self) -> Mean {
        if self.infeasible == 0 { self.cost } else { Mean { margin: f64::INFINITY, ..self.cost } }
    }
}

impl Trial<'_, '_> {
    pub(super) fn follow(
        &mut self,
        paths: &[Vec<f64>],
        detail: Detail,
        settings: &Settings,
    ) -> Result<Vec<Option<Run>>, Error> {
        let later = 1..self.draws.problem.stages();
        let data = |path: &Vec<f64>| {
            let seen = self.draws.as_seen(path.clone());
            later.clone().map(|stage| self.staged.data(stage, &seen)).collect()
        };
        let data = paths.iter().map(data).collect();
        self.policy.simulate(self.first_stage, data, detail, settings)
    }

    pub(super) fn run(
        &mut self,
        size: usize,
        detail: Detail,
        is_precise: impl Fn(Mean) -> bool,
        settings: &Settings,
    ) -> Result<Tried, Error> {
        const FAILURES_KEPT: usize = 50;
        let (mut infeasible, mut failures) = (0, Vec::new());
        let mut means = in_batches(settings, is_precise, |batch| {
            let paths = self.draws.batch(Purpose::Evaluation, batch, size);
            let runs = self.follow(&paths, detail, settings)?;
            let failed = paths.into_iter().zip(&runs).filter(|(_, run)| run.is_none()).map(|(path, _)| path);
            failures.extend(failed.take(FAILURES_KEPT - failures.len()));
            let costs: Vec<f64> = runs.iter().flatten().map(|run| run.cost).collect();
            infeasible += size - costs.len();
            Ok(costs.iter().sum::<f64>() / costs.len() as f64)
        })?;
        let paths = means.len() * size;
        means.retain(|mean| !mean.is_nan());
        Ok(Tried { cost: Mean::of(&means), paths, infeasible, failures })
    }

    /// The decisions along some fresh paths, without any that are infeasible.
    pub(super) fn illustrate(&mut self, settings: &Settings) -> Result<Option<(Program, Solution)>, Error> {
        let paths = self.draws.batch(Purpose::Illustration, 0, ILLUSTRATION);
        let runs = match self.follow(&paths, Detail::Values, settings) {
            Err(Error::NoSolution(_)) => return Ok(None),
            runs => runs?,
        };
        let (paths, runs): (Vec<_>, Vec<_>) =
            paths.into_iter().zip(runs).filter_map(|(path, run)| Some((path, run?))).unzip();
        if runs.is_empty() {
            return Ok(None);
        }
        let probability = 1.0 / runs.len() as f64;
        let scenarios = paths.into_iter().zip(1..).map(|(values, name): (_, usize)| Outcome {
            name: name.to_string(),
            probability,
            values,
        });
        let nodes = |stage: usize| {
            runs.iter().take(if stage == 0 { 1 } else { runs.len() }).map(|run| run.values[stage][..].into()).collect()
        };
        let solution = Solution {
            objective: f64::NAN,
            bound: f64::INFINITY,
            status: Status::Stalled,
            first_stage: self.first_stage.into(),
            decisions: (0..self.draws.problem.stages()).map(nodes).collect(),
            method: Method::Sampling,
            notes: Vec::new(),
        };
        Ok(Some((Program::fan(self.draws.problem.matrix.clone(), scenarios.collect()), solution)))
    }
}

/// What either way of sampling finds.
pub(super) struct Sampled {
    pub(super) first_stage: Vec<f64>,
    /// A mean whose expectation is no more than the optimum.
    pub(super) lower: Mean,
    pub(super) tried: Tried,
    /// How many sampled problems gave the lower mean; 0 if it is a proven bound.
    pub(super) batches: usize,
    /// The outcomes of a stage in each.
    pub(super) size: usize,
    pub(super) illustration: Option<(Program, Solution)>,
}
