//! The plans that stand in until a better one is found, so that there is always an answer.

use offerstack_milp::Settings;
use offerstack_plants::Schedule;

use crate::follow::{schedules_near, selling, selling_output};
use crate::plan::if_solved;
use crate::solve::budget::Budget;
use crate::solve::incumbent::Incumbent;
use crate::solve::interface::Declined;
use crate::{FoundBy, Problem};

/// The plants keep to the schedules that they are committed to, or else do as little as they may.
///
/// This must work when time is up, so it ignores the deadline: a plant's own rows, with its output given, take moments.
pub(super) fn trivial(problem: &Problem, incumbent: &mut Incumbent<'_>, _: &Budget) -> Result<(), Declined> {
    let idle = Schedule::new(vec![0.0; problem.horizon.periods()], problem.portfolio.reserves.len());
    let idle = vec![idle; problem.portfolio.plants.len()];
    let planned = problem
        .committed
        .iter()
        .filter(|planned| planned.iter().all(|own| own.power.len() == problem.horizon.periods()));
    for wanted in planned.chain([&idle]) {
        if let Some(schedules) = if_solved(schedules_near(problem, wanted, &Settings::default()))?
            && incumbent.consider(selling_output(problem, schedules), FoundBy::Trivial)
        {
            return Ok(());
        }
    }
    Err(Declined::Unsuited("doing nothing breaks a limit"))
}

/// Every scenario sells what is best in the mean scenario, and the plants follow its schedules as nearly as they can.
pub(super) fn mean_scenario(problem: &Problem, incumbent: &mut Incumbent<'_>, budget: &Budget) -> Result<(), Declined> {
    let mean = if_solved(problem.fixed_for_the_mean().solve(&budget.settings.without_fallback()))?;
    let mean = mean.ok_or(Declined::Unsuited("the mean scenario has no plan"))?;
    let planned = &mean.outcomes[0].decisions;
    let schedules = if_solved(schedules_near(problem, &planned.schedules, &budget.settings))?;
    let sold = |market: usize, _| planned.trades[market].mw.clone();
    if schedules.is_some_and(|schedules| incumbent.consider(selling(problem, schedules, sold), FoundBy::MeanScenario)) {
        return Ok(());
    }
    Err(Declined::Unsuited("it cannot be followed in every scenario"))
}
