//! The offers of each strategy.

use offerstack_bidding::{Bid, Choice, Plan, Problem, Submission};
use offerstack_milp::Settings;

use super::solving::{explained, for_main_solve, solve_explained};
use crate::{Error, Strategy, Study};

/// The offers of a strategy, and whether a limit cut in on the way to them.
pub(crate) fn offers(study: &Study<'_>, strategy: Strategy, settings: &Settings) -> Result<(Bid, bool), Error> {
    let problem = &study.problem;
    if strategy == Strategy::Stochastic && study.case.tunes {
        let best = problem.best_bid(&study.paths, study.validation_paths()?.as_ref(), settings);
        let (bid, choice) = best.map_err(|error| explained(study.case, problem, error, settings))?;
        return Ok((bid, choice.is_cut_short || settings.must_stop()));
    }
    let planned = if strategy == Strategy::Stochastic { problem } else { &mean_problem(problem, strategy) };
    let plan = solve_explained(study.case, planned, &for_main_solve(&settings.leaving_time()))?;
    let plan =
        if plan.is_cut_short() { planned.resume(&plan, &for_main_solve(&settings.leaving_time()))? } else { plan };
    let fixed = || at_any_price(problem, strategy, &plan, settings);
    let bid = match strategy {
        Strategy::Stochastic => problem.submit(&plan, settings)?.bid,
        Strategy::ConfidenceBounds => problem.at_confidence_bounds(&fixed()?, &study.paths, study.case.confidence),
        Strategy::MarginalCost => problem.at_marginal_cost(&fixed()?),
        _ => fixed()?,
    };
    Ok((bid, plan.is_cut_short() || settings.must_stop()))
}

/// The stochastic offers, from a plan of the study's problem, and how they were chosen.
pub(crate) fn from_optimum(
    study: &Study<'_>,
    optimum: &Plan,
    settings: &Settings,
) -> Result<(Submission, Option<Choice>), Error> {
    if !study.case.tunes {
        return Ok((study.problem.submit(optimum, settings)?, None));
    }
    let (submission, choice) =
        study.problem.submit_best(optimum, &study.paths, study.validation_paths()?.as_ref(), settings)?;
    Ok((submission, Some(choice)))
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
