//! The one way to solve: the methods that the table chooses take turns at improving one incumbent within one budget.
//!
//! docs/methods.md describes them. No method imports another: they share `separable` and `branch`.

mod branch;
mod budget;
mod choose;
mod incumbent;
mod interface;
mod methods;
mod separable;

use std::time::Instant;

use offerstack_markets::Market;
use offerstack_milp::{Error, Method, Settings, Status};

use crate::{Plan, Problem, model};
use budget::Budget;
use choose::{Row, TABLE, Traits};
pub(crate) use choose::{has_few_block_choices, is_hard};
use incumbent::{Incumbent, narrate};
use interface::Declined;

/// The best plan to within the gap or by the deadline, going on from `earlier`, a plan of this very problem.
pub(crate) fn solve(problem: &Problem, earlier: Option<&Plan>, settings: &Settings) -> Result<Plan, Error> {
    // The dynamic programs would never end on prices that are not numbers.
    let lacks_prices =
        |market: &&Market| problem.scenarios.get(0).values(market.price()).iter().any(|price| price.is_nan());
    if let Some(market) = problem.portfolio.markets.iter().find(lacks_prices) {
        return Err(Error::Solver(format!("the scenarios have no prices for `{}`", market.name)));
    }
    if settings.method == Method::Extensive {
        model::check_size(problem)?;
    }
    let (budget, mut incumbent) = (Budget::new(problem, settings), Incumbent::new(problem, earlier, settings));
    let traits = Traits::new(problem, &budget);
    let (mut tried, mut unfinished) = (Vec::new(), Vec::new());
    for row in TABLE {
        if incumbent.is_closed() {
            break;
        }
        let Some(why) = (!tried.contains(&row.method.name)).then(|| (row.when)(&traits, &incumbent)).flatten() else {
            continue;
        };
        tried.push(row.method.name);
        if !finishes(row, why, &mut incumbent, &budget.for_turn(row.effort, row.leaves_time))? {
            unfinished.push(row);
        }
    }
    // Time that later methods did not use goes back to the last one that was short of it.
    if let Some(row) = unfinished.pop_if(|row| row.leaves_time && !incumbent.is_closed() && !budget.is_spent())
        && !finishes(row, "time is left", &mut incumbent, &budget.for_turn(row.effort, false))?
    {
        unfinished.push(row);
    }
    let is_cut_short = unfinished.iter().any(|row| !row.method.is_fallback || budget.is_spent());
    incumbent.finish(match Status::cut_short(settings) {
        Status::Stalled if is_cut_short => Status::TimeLimit,
        Status::TimeLimit if unfinished.is_empty() => Status::Stalled,
        status => status,
    })
}

/// The best plan of the extensive form after a few hundred nodes, for a problem whose rows ask more than the checker does.
pub(crate) fn by_branching(problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    let (form, mut incumbent) =
        (model::Extensive::build_in_time(problem, settings)?, Incumbent::new(problem, None, settings));
    branch::Branching::restricted(crate::FoundBy::Extensive).run(
        &form,
        &form.model,
        &mut incumbent,
        &settings.with_node_limit(500),
    )
}

/// Gives a method its turn; false if it ran out of time.
fn finishes(row: &Row, why: &str, incumbent: &mut Incumbent<'_>, budget: &Budget) -> Result<bool, Error> {
    let (name, started) = (row.method.name, Instant::now());
    if budget.is_spent() && !row.method.is_instant {
        narrate!(incumbent, "No time is left for {name}");
        return Ok(false);
    }
    narrate!(incumbent, "Method: {name}, because {why}");
    let ending = (row.method.improve)(incumbent.problem, incumbent, budget);
    let in_time = row.method.is_instant || !budget.is_spent();
    let (verdict, finished) = match ending {
        Ok(()) if in_time => ("finished".into(), true),
        Ok(()) | Err(Declined::Failed(Error::NoSolution(Status::TimeLimit | Status::Interrupted))) => {
            ("ran out of time".into(), false)
        }
        Err(Declined::Failed(Error::NoSolution(_))) => ("found no plan".into(), true),
        Err(Declined::Unsuited(reason)) => (format!("declined: {reason}"), in_time),
        Err(Declined::Failed(error)) => {
            incumbent.survive(name, error)?;
            ("failed".into(), true)
        }
    };
    narrate!(incumbent, "After {:.3} s, {name} {verdict}", started.elapsed().as_secs_f64());
    Ok(finished)
}
