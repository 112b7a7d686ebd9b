//! The ways to arrive at offers.

use offerstack_bidding::{Bid, Plan, Problem, Submission};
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
    /// Each plant's range at its marginal cost, whatever the forecast.
    MarginalCost,
}

impl Strategy {
    /// The strategies as users name them.
    pub const NAMES: &[(&str, Self)] = &[
        ("stochastic", Self::Stochastic),
        ("deterministic", Self::Deterministic),
        ("classic", Self::Classic),
        ("confidence_bounds", Self::ConfidenceBounds),
        ("marginal_cost", Self::MarginalCost),
    ];
}

/// The offers of a strategy.
pub(crate) fn offers(study: &Study<'_>, strategy: Strategy, settings: &Settings) -> Result<Bid, Error> {
    let problem = &study.problem;
    if strategy == Strategy::Stochastic {
        return Ok(stochastic(
            study,
            &solve_explained(study.case, problem, &settings.with_time_share(0.7))?,
            &settings.with_grace(),
        )?
        .bid);
    }
    let plan = solve_explained(study.case, &mean_problem(problem, strategy), settings)?;
    let fixed = at_any_price(problem, strategy, &plan, &settings.with_grace())?;
    Ok(match strategy {
        Strategy::ConfidenceBounds => problem.at_confidence_bounds(&fixed, &study.paths, study.case.confidence),
        Strategy::MarginalCost => problem.at_marginal_cost(&fixed),
        _ => fixed,
    })
}

/// The offers of a strategy, with what they earn in sample; `optimum` is the study's own.
pub(super) fn submit(
    study: &Study<'_>,
    strategy: Strategy,
    optimum: &Plan,
    settings: &Settings,
) -> Result<Submission, Error> {
    if strategy == Strategy::Stochastic {
        return stochastic(study, optimum, settings);
    }
    Ok(study.problem.submission_of(offers(study, strategy, settings)?, settings)?)
}

fn stochastic(study: &Study<'_>, optimum: &Plan, settings: &Settings) -> Result<Submission, Error> {
    let problem = &study.problem;
    Ok(if study.case.tunes {
        problem.submit_tuned(optimum, &study.paths, settings)
    } else {
        problem.submit(optimum, settings)
    }?)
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
        problem.without_later_markets().fixed_for_the_mean()
    } else {
        problem.fixed_for_the_mean()
    }
}
