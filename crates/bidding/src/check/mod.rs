//! The independent checker. It works from the case's data and the decisions alone, and shares no code
//! with the model builder: not the tree, not the revenue rows, not the offer's ranks.

mod auction;
mod blocks;
mod information;
mod offer_form;
mod quota;
mod settlement;

use offerstack_equivalent::mean;
use offerstack_milp::{Error, Status};
use offerstack_plants::{Audit, Violation};

use crate::{Decisions, FoundBy, Outcome, Plan, Problem};

pub(crate) use auction::check_clearing;

/// Checks one set of decisions per scenario and works out what they earn.
pub(crate) fn outcomes(problem: &Problem, decisions: Vec<Decisions>) -> Result<Vec<Outcome>, Vec<Violation>> {
    let mut audit = Audit::new(problem.horizon.periods());
    audit.about("the plan");
    audit.require("shape", 0, has_shape_of(problem, &decisions), || {
        "it lacks scenarios, markets, plants or periods".into()
    });
    if !audit.violations().is_empty() {
        return Err(audit.violations().to_vec());
    }
    information::check(problem, &decisions, &mut audit);
    offer_form::check(problem, &decisions, &mut audit);
    blocks::check(problem, &decisions, &mut audit);
    offer_form::check_step_limits(problem, &decisions, &mut audit);
    let mut violations = audit.violations().to_vec();
    let settle = |(scenario, decisions)| {
        let mut audit = Audit::new(problem.horizon.periods());
        let outcome = settlement::settle(problem, scenario, decisions, &mut audit);
        violations.extend_from_slice(audit.violations());
        outcome
    };
    let outcomes: Vec<Outcome> = decisions.into_iter().enumerate().map(settle).collect();
    violations.extend(information::check_expected_imbalance(problem, &outcomes));
    if violations.is_empty() { Ok(outcomes) } else { Err(violations) }
}

/// The only way to a [`Plan`]. It has no bound yet.
pub(crate) fn plan(problem: &Problem, decisions: Vec<Decisions>, found_by: FoundBy) -> Result<Plan, Error> {
    let outcomes = outcomes(problem, decisions).map_err(|violations| {
        Error::Solver(format!("the checker refused its solution: {} ({} in all)", violations[0], violations.len()))
    })?;
    let profits: Vec<f64> = outcomes.iter().map(|outcome| outcome.profit).collect();
    let probabilities = problem.scenarios.probabilities();
    Ok(Plan {
        outcomes,
        objective: problem.portfolio.risk.value(probabilities, &profits),
        expected_profit: mean(probabilities, &profits),
        bound: f64::INFINITY,
        status: Status::Stalled,
        found_by,
    })
}

/// As [`plan`], for decisions that were made for another problem or by a guess, and may well not suit this one.
pub(crate) fn plan_if_feasible(problem: &Problem, decisions: Vec<Decisions>, found_by: FoundBy) -> Option<Plan> {
    plan(problem, decisions, found_by)
        .inspect_err(|refusal| tracing::debug!("a guess is dropped, as may happen: {refusal}"))
        .ok()
}

pub(crate) fn within_step_limits(problem: &Problem, decisions: &[Decisions]) -> bool {
    let mut audit = Audit::new(problem.horizon.periods());
    offer_form::check_step_limits(problem, decisions, &mut audit);
    audit.violations().is_empty()
}

fn has_shape_of(problem: &Problem, decisions: &[Decisions]) -> bool {
    let whole =
        |values: &Vec<f64>| values.len() == problem.horizon.periods() && values.iter().all(|value| value.is_finite());
    let portfolio = &problem.portfolio;
    decisions.len() == problem.scenarios.count()
        && decisions.iter().all(|decided| {
            decided.trades.len() == portfolio.markets.len()
                && decided.schedules.len() == portfolio.plants.len()
                && decided.trades.iter().all(|trade| whole(&trade.mw) && whole(&trade.price))
                && decided.schedules.iter().all(|schedule| {
                    whole(&schedule.power)
                        && schedule.reserve.len() == portfolio.reserves.len()
                        && schedule.reserve.iter().all(whole)
                })
        })
}
