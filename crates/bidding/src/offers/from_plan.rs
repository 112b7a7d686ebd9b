//! From a plan to stacks within the exchange's floor, cap, ticks and step limit.

use offerstack_markets::OfferForm;
use offerstack_milp::{Error, Settings};

use super::at_cost::complete;
use super::blocks;
use super::replay::Replay;
use super::submission::{Submission, keeps_prices};
use super::ticks::{falls_short, is_on_ticks, move_onto_ticks, move_or_deviate};
use crate::bid::{offer_of, tradable};
use crate::check::plan_if_feasible;
use crate::solve::is_hard;
use crate::{Bid, Outcome, Plan, Problem};

pub(crate) fn submit(problem: &Problem, plan: &Plan, settings: &Settings) -> Result<Submission, Error> {
    // A tree's plan knew each scenario's imbalance prices, and its offers can only be compared with it on those terms.
    let mut problem = problem.clone();
    problem.portfolio.balancing.known_to_dispatch |= problem.scenarios.count() > 1;
    let problem = &problem;
    if let Some(group) = problem.block_group() {
        return blocks::from_plan(problem, group, plan, settings);
    }
    let mut submission = stacks(problem, plan, settings)?;
    let outcomes = submission
        .replay
        .outcomes
        .iter()
        .enumerate()
        .flat_map(|(scenario, own)| own.iter().map(move |own| (scenario, own)));
    submission.bid =
        complete(problem, submission.bid.clone(), &outcomes.collect::<Vec<_>>(), &problem.scenarios, settings)?;
    Ok(submission)
}

/// The stacks that come closest to a plan. Plain rounding needs no solver, so there are stacks even when time is up.
fn stacks(problem: &Problem, plan: &Plan, settings: &Settings) -> Result<Submission, Error> {
    let mut strict = problem.clone().starting_from(plan);
    for market in problem.portfolio.offered_markets() {
        strict.portfolio.markets[market] = problem.portfolio.markets[market].as_submitted();
    }
    let resolved = expressible(problem, &strict, plan, settings)?;
    let planned = &resolved.as_ref().unwrap_or(plan).outcomes;
    let through =
        |outcomes: &[Outcome]| Submission::rounded_from(&strict, bid_through(&strict, outcomes), outcomes, settings);
    if is_on_ticks(&strict, planned) {
        return through(planned);
    }
    // Settling half a tick as imbalance costs next to nothing, and avoiding it in a hard problem takes minutes.
    let settles = problem.portfolio.imbalance.is_some() && is_hard(problem);
    // Finding a head-dependent river's dispatch for given quantities takes far longer than moving a plan that has one.
    if !settles
        && problem.portfolio.plants.iter().any(|plant| plant.has_quick_schedule())
        && let Some(moved) = move_or_deviate(&strict, planned, settings)?
    {
        return through(&moved.outcomes);
    }
    let rounded = through(planned)?;
    let worth = rounded.objective(problem).filter(|_| rounded.replay.always_delivers());
    // Just below two units' minimums, one of them stops: the sale is delivered, though at a loss.
    let keeps_worth = worth.is_some_and(|worth| !falls_short(worth, problem.objective_of(planned)));
    let is_as_planned = worth.is_some() && delivers_as_planned(&rounded.replay, planned);
    let keeps_prices = keeps_prices(&strict, &rounded.bid, planned);
    if keeps_prices && ((settles && worth.is_some()) || (keeps_worth && is_as_planned)) {
        return Ok(rounded);
    }
    let Some(moved) = move_onto_ticks(&strict, planned, settings)? else {
        return Ok(Submission { deliverable_on_ticks: is_as_planned && keeps_prices, ..rounded });
    };
    // Exact delivery is not worth a start or a stop, where a sliver of imbalance would do.
    let moved = through(&moved.outcomes)?;
    Ok(if falls_short(moved.worth(problem), rounded.worth(problem)) { rounded } else { moved })
}

/// The plan of the problem as a file of offers can express it, unless the given one will do.
fn expressible(problem: &Problem, strict: &Problem, plan: &Plan, settings: &Settings) -> Result<Option<Plan>, Error> {
    if plan_if_feasible(strict, plan.decisions(), plan.found_by).is_some() {
        return Ok(None);
    }
    // A curve that only steps between two ticks is rounded with little loss, should time run out. Free quantities are not.
    let is_curve = problem
        .portfolio
        .offered_markets()
        .iter()
        .all(|&market| problem.portfolio.markets[market].offer != OfferForm::Free);
    match strict.solve(&settings.leaving_time()) {
        Ok(resolved) if is_curve && resolved.is_cut_short() && falls_short(resolved.objective, plan.objective) => {
            Ok(None)
        }
        Err(Error::NoSolution(_)) if is_curve => Ok(None),
        resolved => resolved.map(Some),
    }
}

pub(super) fn bid_through(problem: &Problem, outcomes: &[Outcome]) -> Bid {
    let offer = |market: usize| {
        let trades = || outcomes.iter().map(|outcome| &outcome.decisions.trades[market]);
        let ranges = tradable(problem, market);
        offer_of(problem, market, |t| {
            let points = trades().map(|trade| (trade.price[t], trade.mw[t].max(ranges[t].0).min(ranges[t].1)));
            problem.portfolio.markets[market].stack_through(&points.collect::<Vec<_>>())
        })
    };
    Bid::new(
        problem.portfolio.offered_markets().into_iter().map(offer).collect(),
        outcomes[0].decisions.schedules.clone(),
    )
}

/// Whether every period that the plan delivers exactly is still delivered exactly.
fn delivers_as_planned(replay: &Replay, planned: &[Outcome]) -> bool {
    replay.outcomes.iter().zip(planned).all(|(replayed, planned)| {
        replayed
            .as_ref()
            .is_ok_and(|replayed| (0..planned.cash.len()).all(|t| replayed.is_balanced(t) || !planned.is_balanced(t)))
    })
}
