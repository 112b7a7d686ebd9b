//! From a plan to the blocks that an exchange takes.

use offerstack_milp::{Error, Settings};

use super::submission::Submission;
use super::ticks::falls_short;
use crate::blocks::{Design, Designer};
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
    submitted(problem, &designer, &designer.of_plan(plan)?, plan, settings)
}

/// Blocks designed afresh on `sample`, with the commitments of a plan.
pub(super) fn for_sample(
    problem: &Problem,
    sample: &Problem,
    group: Group,
    plan: &Plan,
    settings: &Settings,
) -> Result<Submission, Error> {
    let committed = sample.with_commitments(&plan.outcomes[0].decisions.schedules);
    let own = settings.leaving_time();
    let designer = Designer::new(&committed, group.market, &own);
    if let Some(design) = if_solved(designer.design(group.max_blocks))? {
        let submission = submitted(problem, &designer, &design, plan, &own)?;
        if submission.objective(problem).is_some() && !own.must_stop() {
            return Ok(submission);
        }
    }
    from_plan(problem, group, plan, settings)
}

fn submitted(
    problem: &Problem,
    designer: &Designer<'_>,
    design: &Design,
    plan: &Plan,
    settings: &Settings,
) -> Result<Submission, Error> {
    let (offer, deliverable_on_ticks) = designer.offer(design)?;
    let bid = Bid::new(vec![offer], plan.outcomes[0].decisions.schedules.clone());
    let submission = Submission::rounded_from(problem, bid, &plan.outcomes, settings)?;
    Ok(Submission { deliverable_on_ticks: deliverable_on_ticks && submission.deliverable_on_ticks, ..submission })
}
