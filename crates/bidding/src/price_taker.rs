//! What a price-maker would earn if she bid as a price-taker.

use offerstack_milp::{Error, Settings, Status};
use offerstack_plants::Audit;

use crate::{Decisions, Plan, Problem, check};

/// She sells until the price meets her marginal cost, overlooking that it falls on all her other MW too.
pub(crate) fn as_price_taker(problem: &Problem, settings: &Settings) -> Result<Option<Plan>, Error> {
    let markets = &problem.portfolio.markets;
    let is_open = |&index: &usize| markets[index].quota().is_some() && markets[index].accepted.is_none();
    let curved: Vec<usize> = (0..markets.len()).filter(is_open).collect();
    if curved.is_empty() {
        return Ok(None);
    }
    let mut taker = problem.clone();
    curved.iter().for_each(|&index| taker.portfolio.markets[index].overlook_own_effect());
    let solved = taker.solve(settings)?;
    let own = solved.decisions();
    let mut raised = own.clone();
    for &index in &curved {
        (0..problem.horizon.periods()).for_each(|t| take_higher_steps(problem, &mut raised, index, t));
    }
    let plan = check::plan_if_feasible(problem, raised, solved.found_by)
        .map_or_else(|| check::plan(problem, own, solved.found_by), Ok)?;
    Ok(Some(Plan { status: solved.status.max(Status::Stalled), ..plan }))
}

/// At an edge she cares for neither price, so she gets the higher one wherever the offer allows it.
fn take_higher_steps(problem: &Problem, decisions: &mut [Decisions], index: usize, t: usize) {
    let market = &problem.portfolio.markets[index];
    let sold: Vec<f64> = decisions.iter().map(|decided| decided.trades[index].mw[t]).collect();
    let mut largest_first: Vec<usize> = (0..sold.len()).collect();
    largest_first.sort_by(|&a, &b| sold[b].total_cmp(&sold[a]));
    for scenario in largest_first {
        let curves = market.curves(problem.scenarios.get(scenario));
        let Some(higher) = curves.and_then(|curves| curves[t].price_at(sold[scenario] - Audit::TOLERANCE)) else {
            continue;
        };
        let mut larger = (0..sold.len()).filter(|&other| sold[other] > sold[scenario] + Audit::TOLERANCE);
        if market.rank(higher).is_none() || larger.all(|other| decisions[other].trades[index].price[t] >= higher) {
            decisions[scenario].trades[index].price[t] = higher;
        }
    }
}
