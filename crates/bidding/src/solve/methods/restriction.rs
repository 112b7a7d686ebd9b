//! Simpler problems whose plans are also plans of this one, for when a method's own falls short.

use offerstack_equivalent::Risk;
use offerstack_evaluate::StochasticProgram;
use offerstack_markets::OfferForm;
use offerstack_milp::{Error, Settings};

use crate::Problem;
use crate::plan::if_solved;
use crate::solve::budget::Budget;
use crate::solve::incumbent::Incumbent;
use crate::solve::interface::Declined;

pub(super) fn improve(problem: &Problem, incumbent: &mut Incumbent<'_>, budget: &Budget) -> Result<(), Declined> {
    // One block that is always taken is a group too, and so are curves, if they give few enough profiles.
    let mut restrictions = match problem.block_group() {
        Some(_) => [OfferForm::Quantity, OfferForm::ANY_CURVE].map(|form| problem.offering(&form)).into(),
        None => Vec::new(),
    };
    if matches!(problem.portfolio.risk, Risk::Variance { .. }) {
        restrictions.extend(without_waste(problem, &budget.settings)?);
    }
    for (index, restricted) in restrictions.iter().enumerate() {
        let settings =
            if index + 1 < restrictions.len() { budget.settings.leaving_time() } else { budget.settings.clone() };
        if let Some(plan) = if_solved(restricted.solve(&settings))? {
            incumbent.consider(plan.decisions(), plan.found_by);
        }
    }
    Ok(())
}

/// Under the variance the model may waste money in lucky scenarios, which no schedule then does, so its solution can be
/// poor. Without imbalance it has less to waste, and with one quantity at any price nothing.
fn without_waste(problem: &Problem, settings: &Settings) -> Result<Vec<Problem>, Error> {
    let (portfolio, offered) = (&problem.portfolio, problem.portfolio.offered_markets());
    let mut balanced = problem.clone();
    balanced.portfolio.imbalance = None;
    let mut restrictions = vec![balanced.offering(&OfferForm::Quantity)];
    match (
        offered.iter().all(|&market| portfolio.markets[market].offer == OfferForm::Quantity),
        portfolio.imbalance.is_some(),
    ) {
        (true, false) => return Ok(Vec::new()),
        (false, true) => restrictions.push(balanced),
        _ => {}
    }
    // The deterministic plan with its best recourse too, so that the optimum is never reported below EEV.
    if !offered.is_empty()
        && let Some(mean) = if_solved(problem.expected_value().solve(settings))?
    {
        restrictions.extend(problem.with_first_stage_of(&mean).into_iter().map(|part| part.program));
    }
    Ok(restrictions)
}
