//! The ways to arrive at offers.

use offerstack_bidding::{Bid, Plan, Problem, Submission};
use offerstack_evaluate::{Silent, StochasticProgram};
use offerstack_milp::Settings;

use crate::solve::solve_explained;
use crate::{Error, Study};

/// A way to arrive at offers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Strategy {
    /// The optimum over the scenario tree.
    #[default]
    Stochastic,
    /// The mean scenario's schedule, at any price.
    Deterministic,
    /// The same, planned as if there were no later markets.
    Classic,
    /// The mean scenario's schedule, in at most two blocks at the price's confidence bounds.
    ConfidenceBounds,
}

impl Strategy {
    /// The strategies as users name them.
    pub const NAMES: &[(&str, Self)] = &[
        ("stochastic", Self::Stochastic),
        ("deterministic", Self::Deterministic),
        ("classic", Self::Classic),
        ("confidence_bounds", Self::ConfidenceBounds),
    ];
}

/// The offers of a strategy; `stochastic` is the study's own optimum.
pub(super) fn submit(
    study: &Study<'_>,
    strategy: Strategy,
    stochastic: &Plan,
    settings: &Settings,
) -> Result<Submission, Error> {
    let problem = &study.problem;
    if strategy == Strategy::Stochastic {
        return Ok(problem.submit(stochastic, settings)?);
    }
    let mean = mean_problem(problem, strategy);
    let mut submission = mean.submit(&solve_explained(study.case, &mean, settings)?, settings)?;
    if strategy == Strategy::ConfidenceBounds {
        submission.bid = problem.at_confidence_bounds(&submission.bid, &study.paths, study.case.confidence);
    }
    submission.replay = problem.replay(&submission.bid, settings, &Silent)?;
    Ok(submission)
}

/// The offers that sell a one-scenario plan of a strategy at any price.
pub(super) fn at_any_price(
    problem: &Problem,
    strategy: Strategy,
    plan: &Plan,
    settings: &Settings,
) -> Result<Bid, Error> {
    Ok(mean_problem(problem, strategy).submit(plan, settings)?.bid)
}

fn mean_problem(problem: &Problem, strategy: Strategy) -> Problem {
    if strategy == Strategy::Classic {
        problem.without_later_markets().expected_value()
    } else {
        problem.expected_value()
    }
}
