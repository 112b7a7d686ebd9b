//! The offers of each strategy.

use offerstack_bidding::{Bid, Plan, Problem, Submission};
use offerstack_milp::Settings;

use crate::commands::solve::solve_explained;
use crate::{Error, Strategy, Study};

/// The offers of a strategy.
pub(crate) fn offers(study: &Study<'_>, strategy: Strategy, settings: &Settings) -> Result<Bid, Error> {
    let problem = &study.problem;
    if strategy == Strategy::Stochastic {
        let optimum = solve_explained(study.case, problem, &settings.with_time_share(0.7))?;
        return Ok(stochastic(study, &optimum, &settings.with_grace())?.bid);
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
pub(crate) fn submit(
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
pub(crate) fn at_any_price(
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
