//! From a plan to the blocks that an exchange takes.

use offerstack_milp::{Error, Settings};

use offerstack_plants::Schedule;

use super::submission::Submission;
use super::ticks::falls_short;
use crate::blocks::Designer;
use crate::plan::if_solved;
use crate::problem::Group;
use crate::solve::{by_branching, has_few_block_choices};
use crate::{Bid, Plan, Problem};

/// The blocks of a plan, with limit prices under which each node takes its own.
pub(super) fn from_plan(
    problem: &Problem,
    group: Group,
    plan: &Plan,
    settings: &Settings,
) -> Result<Submission, Error> {
    let planned = as_planned(problem, group, plan, settings)?;
    if !has_few_block_choices(problem) || !falls_short(planned.worth(problem), plan.objective) || settings.must_stop() {
        return Ok(planned);
    }
    // An optimum often leaves a node indifferent between two blocks, and the exchange may then take the other.
    let mut strict = problem.clone();
    strict.portfolio.markets[group.market] = problem.portfolio.markets[group.market].as_submitted();
    let Some(untied) = if_solved(by_branching(&strict, &settings.leaving_time()))? else { return Ok(planned) };
    let untied = as_planned(problem, group, &untied, settings)?;
    Ok(if untied.worth(problem) > planned.worth(problem) { untied } else { planned })
}

fn as_planned(problem: &Problem, group: Group, plan: &Plan, settings: &Settings) -> Result<Submission, Error> {
    let committed = problem.with_commitments(&plan.outcomes[0].decisions.schedules);
    let designer = Designer::new(&committed, group.market, settings);
    let (offer, deliverable_on_ticks) = designer.offer(&designer.of_plan(plan)?)?;
    let bid = Bid::new(vec![offer], plan.outcomes[0].decisions.schedules.clone());
    let submission = Submission::rounded_from(problem, bid, &plan.outcomes, settings)?;
    Ok(Submission { deliverable_on_ticks: deliverable_on_ticks && submission.deliverable_on_ticks, ..submission })
}

/// Blocks designed on the scenarios of `sample`, with the early decisions of these schedules; `None` if time runs out.
pub(super) fn designed(
    sample: &Problem,
    group: Group,
    committed: &[Schedule],
    settings: &Settings,
) -> Result<Option<Bid>, Error> {
    let sample = sample.with_commitments(committed);
    let designer = Designer::new(&sample, group.market, settings);
    let Some(design) = if_solved(designer.design(group.max_blocks))?.filter(|_| !settings.must_stop()) else {
        return Ok(None);
    };
    Ok(Some(Bid::new(vec![designer.offer(&design)?.0], committed.to_vec())))
}
