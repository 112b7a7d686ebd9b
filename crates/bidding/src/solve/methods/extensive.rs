//! HiGHS on the extensive form.

use offerstack_milp::Method;

use crate::model::Extensive;
use crate::solve::branch::{Branching, with_fixed};
use crate::solve::budget::{Budget, MANY_INTEGERS, SMALL};
use crate::solve::incumbent::Incumbent;
use crate::solve::interface::Declined;
use crate::{FoundBy, Problem};

/// Branches from the best start there is: an optimised plan, that of a similar problem, or the mean scenario's.
pub(super) fn improve(problem: &Problem, incumbent: &mut Incumbent<'_>, budget: &Budget) -> Result<(), Declined> {
    let settings = &budget.settings;
    let mut form = Extensive::build_in_time(problem, settings)?;
    let own = incumbent.plan().filter(|plan| plan.found_by != FoundBy::Trivial);
    let similar = problem.start.as_deref().filter(|plan| plan.outcomes.len() == problem.scenarios.count());
    if let Some(start) = own.filter(|plan| !plan.found_by.is_fallback()).or(similar).or(own) {
        form.integers_in(&start.decisions()).into_iter().for_each(|(var, value)| form.model.suggest(var, value));
    }
    let places_steps =
        settings.must_close_gap() || settings.method == Method::Extensive || budget.shared_size() <= SMALL;
    Branching { found_by: FoundBy::Extensive, is_whole: true, places_steps }.run(
        &form,
        &form.model,
        incumbent,
        settings,
    )?;
    Ok(())
}

/// The linear relaxation gives a bound, and a plan if its integers can be rounded. In a model with many, those that can
/// are fixed and the others branched on (Berthold's RENS).
pub(super) fn relax_and_round(
    problem: &Problem,
    incumbent: &mut Incumbent<'_>,
    budget: &Budget,
) -> Result<(), Declined> {
    let form = Extensive::build_in_time(problem, &budget.settings)?;
    let mut relaxation = form.model.clone();
    relaxation.relax_integers();
    let relaxed = relaxation.solve(&budget.settings)?;
    incumbent.prove(relaxed.bound());
    let rounded = form.model.rounded(&relaxed);
    if rounded.len() <= MANY_INTEGERS / 2 && rounded.iter().any(|(_, value)| value.is_none()) {
        return Err(Declined::Unsuited("some integers cannot be rounded, and they are few enough to branch on"));
    }
    let fixed = rounded.into_iter().filter_map(|(var, value)| Some((var, value?)));
    with_fixed(&form, fixed, FoundBy::Extensive, incumbent, &budget.settings)?;
    Ok(())
}

/// Solves the linear program that the incumbent's commitments leave.
pub(super) fn polish(problem: &Problem, incumbent: &mut Incumbent<'_>, budget: &Budget) -> Result<(), Declined> {
    let plan = incumbent.plan().ok_or(Declined::Unsuited("there is no plan"))?;
    let form = Extensive::build_in_time(problem, &budget.settings)?;
    let fixed = form.integers_of(plan.outcomes.iter().map(|outcome| &outcome.decisions.schedules[..]));
    with_fixed(&form, fixed, FoundBy::Decomposition, incumbent, &budget.settings)?;
    Ok(())
}
