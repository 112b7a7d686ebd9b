//! Running the plants once offers have cleared, on what is known by then, and settling at what came true.

use offerstack_evaluate::StochasticProgram;
use offerstack_markets::{Market, OfferForm, Product};
use offerstack_milp::{Error, Settings};
use offerstack_series::Series;

use crate::{Plan, Problem, check};

/// The spreads that the portfolio has been told to expect, or else those of the problem's own scenarios.
pub(crate) fn expected_spreads(problem: &Problem) -> Vec<(String, Vec<f64>)> {
    let told = &problem.portfolio.balancing.expected_spreads;
    if told.is_empty() { problem.portfolio.expected_spreads(&problem.scenarios) } else { told.clone() }
}

/// The problem with each hidden imbalance price replaced by what could be expected of it; `None` if there is none.
pub(crate) fn as_foreseen(problem: &Problem) -> Option<Problem> {
    let portfolio = &problem.portfolio;
    let mut foreseen = portfolio.hides_imbalance_prices().then(|| problem.under(problem.scenarios.clone()))?;
    for (name, spread) in &expected_spreads(problem) {
        let mut prices = problem.scenarios.iter().map(|scenario| portfolio.first_energy_prices(scenario));
        foreseen.scenarios.adjust_paths(name, |path| {
            let expected = prices.next().unwrap_or_default().into_iter().zip(spread.iter().cycle());
            path.iter_mut().zip(expected).for_each(|(value, (price, spread))| *value = price + spread);
        });
    }
    foreseen.portfolio.balancing.known_to_dispatch = true;
    Some(foreseen)
}

/// The plan that the plants would be run by, with the money that it really earns.
pub(crate) fn dispatch(problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    let has_sold =
        |market: &Market| market.product != Product::Energy && market.accepted.iter().flatten().any(|&mw| mw > 0.0);
    match without_foresight(problem, settings) {
        Err(Error::Infeasible) if problem.portfolio.markets.iter().any(has_sold) => short_of_reserve(problem, settings),
        other => other,
    }
}

fn without_foresight(problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    let Some(foreseen) = as_foreseen(problem) else { return problem.solve(settings) };
    let plan = foreseen.solve(settings)?;
    Ok(Plan { status: plan.status, ..check::plan(problem, plan.decisions(), plan.found_by)? })
}

/// The problem with the reserve that has been accepted cut to what the plants can hold in the mean scenario.
pub(crate) fn holding_what_it_can(problem: &Problem, settings: &Settings) -> Result<Problem, Error> {
    let (held, mut within) = (short_of_reserve(&problem.under(problem.scenarios.mean()), settings)?, problem.clone());
    for (market, trade) in within.portfolio.markets.iter_mut().zip(&held.outcomes[0].decisions.trades) {
        if let Some(accepted) = market.accepted.as_mut().filter(|_| market.product != Product::Energy) {
            accepted.clone_from(&trade.mw);
        }
    }
    Ok(within)
}

/// Each MW that is held earns its price and saves the fine, which is first charged on all that was accepted.
fn short_of_reserve(problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    let mut open = problem.clone();
    // No position is taken here, so the bound on planned imbalance has no say.
    open.portfolio.balancing.max_expected_mw = None;
    for market in open.portfolio.markets.iter_mut().filter(|market| market.product != Product::Energy) {
        if let Some(accepted) = market.accepted.take() {
            (market.min_mw, market.max_mw) = (Some(Series::Constant(0.0)), Some(Series::ByPeriod(accepted)));
            (market.offer, market.weight) = (OfferForm::Free, market.weight * (1.0 + market.shortfall_factor));
        }
    }
    let mut plan = without_foresight(&open, settings)?;
    for outcome in &mut plan.outcomes {
        let sold = problem.portfolio.markets.iter().zip(&outcome.decisions.trades);
        for (market, trade) in sold.filter(|(market, _)| market.product != Product::Energy) {
            for (t, accepted) in market.accepted.iter().flatten().enumerate() {
                let fine = market.weight
                    * market.shortfall_factor
                    * problem.horizon.period_hours()
                    * trade.price[t]
                    * accepted;
                (outcome.cash[t], outcome.profit) = (outcome.cash[t] - fine, outcome.profit - fine);
                outcome.unheld_mw[t] += (accepted - trade.mw[t]).max(0.0);
            }
        }
    }
    let (probabilities, profits) = (problem.scenarios.probabilities(), plan.profits());
    (plan.objective, plan.bound) = (problem.combine(probabilities, &profits), f64::INFINITY);
    plan.expected_profit = offerstack_equivalent::mean(probabilities, &profits);
    Ok(plan)
}
