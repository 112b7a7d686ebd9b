//! Offers as an exchange takes them: made from a plan or by a rule, and cleared.

mod at_cost;
mod blocks;
mod confidence;
mod from_plan;
mod marginal;
mod replay;
mod submission;
mod supply;
mod ticks;
mod tune;

use offerstack_milp::{Error, Settings};
use offerstack_series::Scenarios;

use crate::{Plan, Problem};
pub(crate) use confidence::at_confidence_bounds;
pub(crate) use marginal::at_marginal_cost;
pub use replay::Replay;
pub(crate) use replay::replay_groups;
pub use submission::Submission;

pub(crate) fn submit(problem: &Problem, plan: &Plan, settings: &Settings) -> Result<Submission, Error> {
    if let Some(group) = problem.block_group() {
        return blocks::from_plan(problem, group, plan, settings);
    }
    at_cost::complete(problem, from_plan::stacks(problem, plan, settings)?, &problem.scenarios, settings)
}

pub(crate) fn submit_tuned(
    problem: &Problem,
    plan: &Plan,
    paths: &Scenarios,
    settings: &Settings,
) -> Result<Submission, Error> {
    let sample = problem.under(paths.clone());
    // In a fan of several series, each path's price would give away its wind or its later prices.
    if paths.count() <= problem.scenarios.count() || !sample.has_only_its_price_random() || settings.must_stop() {
        return submit(problem, plan, settings);
    }
    if let Some(group) = problem.block_group() {
        return blocks::for_sample(problem, &sample, group, plan, settings);
    }
    let plain = from_plan::stacks(problem, plan, settings)?;
    if let Some(bid) = tune::tune_curves(&sample, &plain.bid, &settings.leaving_time()) {
        let tuned =
            Submission { deliverable_on_ticks: plain.deliverable_on_ticks, ..Submission::of(problem, bid, settings)? };
        if tuned.replay.is_whole() {
            return at_cost::complete(problem, tuned, paths, settings);
        }
    }
    at_cost::complete(problem, plain, &problem.scenarios, settings)
}
