//! Solving a case's problems, with failures and shortfalls put in the user's terms.

use offerstack_bidding::{FoundBy, Plan, Problem};
use offerstack_milp::{Defects, Settings, Status};

use crate::{Case, Error};

/// The settings of one command, whose defects are its own.
pub(crate) fn for_command(settings: &Settings) -> Settings {
    let mut settings = settings.clone();
    settings.defects = Defects::default();
    settings
}

/// The settings of the solve that a command is about.
pub(crate) fn for_main_solve(settings: &Settings) -> Settings {
    let mut settings = settings.clone();
    settings.is_main = true;
    settings
}

/// Solves a problem of a case, and if it is infeasible says why.
pub(crate) fn solve_explained(case: &Case, problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    if problem.portfolio.plants.is_empty() {
        return Err(case.fault("the case has no plant", "add one, such as a [[thermal]] or a [[storage]]").into());
    }
    problem.solve(settings).map_err(|error| explained(case, problem, error, settings))
}

/// A problem's failure in the terms of its case.
pub(crate) fn explained(case: &Case, problem: &Problem, error: offerstack_milp::Error, settings: &Settings) -> Error {
    match error {
        offerstack_milp::Error::Infeasible => Error::Infeasible(problem.explain_infeasibility(settings)),
        offerstack_milp::Error::TooLarge(cause) => case.fault(cause, crate::error::SMALLER).into(),
        // Every case is bounded, so this is the solver losing its precision.
        offerstack_milp::Error::Unbounded => case
            .fault("the case's numbers are too far apart for the solver", "correct the one that is far too large")
            .into(),
        other => other.into(),
    }
}

/// What to know about a plan that a time limit or an interrupt cut short.
pub(crate) fn shortfall(plan: &Plan) -> Option<String> {
    let cause = if plan.status() == Status::Interrupted { "the run was interrupted" } else { "time ran out" };
    plan.is_cut_short().then(|| match plan.found_by() {
        FoundBy::Trivial => format!("{cause} before anything was optimised, so this is only the trivial plan, in which the plants do as little as they may"),
        FoundBy::MeanScenario => format!("{cause} with nothing better than the mean scenario's plan, which is followed in every scenario"),
        _ if plan.gap().is_finite() => format!("{cause}, and a plan up to {:.2}% better may exist", 100.0 * plan.gap()),
        _ => format!("{cause} before it was known how much better a plan could be"),
    })
}
