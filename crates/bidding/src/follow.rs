//! Decisions without optimisation: the plants follow given schedules, and what they miss is imbalance.

use offerstack_markets::{Market, Product};
use offerstack_milp::{Error, Settings};
use offerstack_plants::{Audit, Delivery, Payoff, Plant, Schedule, respond};
use offerstack_recursion::Piecewise;
use rayon::prelude::*;

use crate::plan::if_solved;
use crate::{Decisions, Problem, Trade};

/// A decision that a solver took may be this far from its true value.
const SLACK: f64 = 1e-7;
/// What missing the wanted output costs for each MW: more than any plant's own costs.
const MISS: f64 = 1e4;

/// The payments that allow these values and no others.
pub(crate) fn only(values: &[f64]) -> Vec<Piecewise> {
    values.iter().map(|value| Piecewise::zero_on(value - SLACK, value + SLACK)).collect()
}

/// Whether a plant has an exact method of its own, and so answers in microseconds.
pub(crate) fn has_dynamic_program(plant: &dyn Plant, delivery: Delivery<'_>) -> bool {
    let nothing = vec![Piecewise::line(0.0); delivery.horizon.periods()];
    plant.self_schedule(delivery, &Payoff::new(nothing.clone(), vec![nothing; delivery.reserves.len()])).is_some()
}

/// By scenario and plant, the wanted schedule, or else a feasible one near its output.
pub(crate) fn schedules_near(
    problem: &Problem,
    wanted: &[Schedule],
    settings: &Settings,
) -> Result<Vec<Vec<Schedule>>, Error> {
    let in_scenario = |scenario: usize| -> Result<Vec<Schedule>, Error> {
        (0..wanted.len()).map(|plant| schedule_near(problem, scenario, plant, &wanted[plant], settings)).collect()
    };
    if problem.portfolio.plants_are_random {
        (0..problem.scenarios.count()).into_par_iter().map(in_scenario).collect::<Vec<_>>().into_iter().collect()
    } else {
        Ok(vec![in_scenario(0)?; problem.scenarios.count()])
    }
}

fn schedule_near(
    problem: &Problem,
    scenario: usize,
    index: usize,
    wanted: &Schedule,
    settings: &Settings,
) -> Result<Schedule, Error> {
    let (plant, delivery) = (&*problem.portfolio.plants[index], problem.delivery(scenario));
    let mut audit = Audit::new(delivery.horizon.periods());
    plant.check(delivery, wanted, &mut audit);
    if audit.violations().is_empty() {
        return Ok(wanted.clone());
    }
    let mut payoff = Payoff::new(only(&wanted.power), wanted.reserve.iter().map(|held| only(held)).collect());
    payoff.early = problem.committed.iter().flat_map(|taken| taken[index].early(plant)).map(only).collect();
    // Any schedule will do. With its output given, presolve leaves little of a plant's rows.
    let settings = settings.with_gap(1.0).with_node_limit(20);
    if let Some(exact) = if_solved(respond(plant, delivery, &payoff, &settings))? {
        return Ok(exact.schedule);
    }
    payoff.power = wanted.power.iter().map(|&mw| Piecewise::kinked(mw, MISS, -MISS)).collect();
    Ok(respond(plant, delivery, &payoff, &settings)?.schedule)
}

/// Each scenario's schedules, with `sold(market, scenario)` in the markets that are open.
pub(crate) fn selling(
    problem: &Problem,
    schedules: Vec<Vec<Schedule>>,
    sold: impl Fn(usize, usize) -> Vec<f64>,
) -> Vec<Decisions> {
    let in_scenario = |(scenario, schedules)| {
        let values = problem.scenarios.get(scenario);
        let trade = |(index, market): (usize, &Market)| {
            let mw = market.accepted.clone().unwrap_or_else(|| sold(index, scenario));
            let prices = match market.curves(values) {
                Some(curves) => curves
                    .iter()
                    .zip(&mw)
                    .map(|(curve, &mw)| curve.price_at(mw.min(curve.max_mw())).unwrap_or(f64::NAN))
                    .collect(),
                None => market.prices_at(values, &mw),
            };
            Trade::new(mw, prices)
        };
        Decisions::new(problem.portfolio.markets.iter().enumerate().map(trade).collect(), schedules)
    };
    schedules.into_iter().enumerate().map(in_scenario).collect()
}

/// Each scenario's schedules, with the open markets taking in turn what the plants deliver in all of them.
pub(crate) fn selling_output(problem: &Problem, schedules: Vec<Vec<Schedule>>) -> Vec<Decisions> {
    let (portfolio, periods) = (&problem.portfolio, problem.horizon.periods());
    let mut sold = vec![vec![0.0; periods]; portfolio.markets.len()];
    for book in portfolio.books() {
        let (mut unsold, mut needed) = (vec![f64::INFINITY; periods], vec![f64::NEG_INFINITY; periods]);
        for (scenario, own) in schedules.iter().enumerate() {
            for (t, owed) in problem.sold_before(&book, scenario).into_iter().enumerate() {
                unsold[t] = unsold[t].min(book.plants.iter().map(|&plant| own[plant].power[t]).sum::<f64>() - owed);
                needed[t] = needed[t].max(portfolio.position_range(&book, t).0 - owed);
            }
        }
        // Under a random contract, the position must stay within its range where that is smallest too.
        unsold.iter_mut().zip(needed).for_each(|(unsold, needed)| *unsold = unsold.max(needed));
        for &index in book.markets.iter().filter(|&&index| portfolio.markets[index].accepted.is_none()) {
            let market = &portfolio.markets[index];
            let mut limits = market.limits(problem.scenarios.get(0));
            for curves in problem.scenarios.iter().filter_map(|scenario| market.curves(scenario)) {
                for ((least, most), curve) in limits.iter_mut().zip(curves.iter()) {
                    (*least, *most) = (if least.is_finite() { *least } else { 0.0 }, most.min(curve.max_mw()));
                }
            }
            for (t, (least, most)) in limits.into_iter().enumerate() {
                let wanted = match market.product {
                    Product::Reserve(product) => {
                        book.plants.iter().map(|&plant| schedules[0][plant].reserve[product][t]).sum()
                    }
                    _ => unsold[t],
                };
                sold[index][t] = wanted.max(least).min(most);
                unsold[t] -= if market.product == Product::Energy { sold[index][t] } else { 0.0 };
            }
        }
    }
    selling(problem, schedules, |market, _| sold[market].clone())
}
