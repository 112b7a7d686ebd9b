//! Moving quantities onto the exchange's volume ticks without making them undeliverable.
//!
//! Rounding 160.04 MW down breaks a minimum output, and rounding a battery's sales up empties it too
//! soon. So the model is solved again with each offered quantity a whole number of ticks near its
//! planned value, and with no imbalance where the plan had none.

use offerstack_milp::{Error, Settings};
use offerstack_plants::Audit;

use crate::check;
use crate::model::{Extensive, fits, pool_steps};
use crate::plan::if_solved;
use crate::{FoundBy, Outcome, Plan, Problem};

/// How far one attempt may stray from the plan.
#[derive(Clone, Copy)]
struct Reach {
    /// Ticks beyond the two neighbours of a quantity.
    ticks: f64,
    /// Whether quantities that are on a tick already may move too.
    moves_all: bool,
    /// Whether on/off decisions may change.
    switches: bool,
    /// Whether periods that had no imbalance may get some.
    deviates: bool,
}

/// From quick to thorough.
const ATTEMPTS: [Reach; 3] = [
    Reach { ticks: 1.0, moves_all: false, switches: false, deviates: false },
    Reach { ticks: 3.0, moves_all: true, switches: false, deviates: false },
    Reach { ticks: f64::INFINITY, moves_all: true, switches: true, deviates: false },
];
/// As plain rounding, with the plan's own on/off decisions.
const WITH_IMBALANCE: Reach = Reach { deviates: true, ..ATTEMPTS[0] };

/// A tick or two is worth little, so branching ends early; a node limit keeps that repeatable.
const GAP: f64 = 2e-3;
const NODES: u32 = 300;

/// Whether offers lose more beside `wanted` than fitting them to the ticks may.
pub(super) fn falls_short(worth: f64, wanted: f64) -> bool {
    worth < wanted - GAP * wanted.abs()
}

pub(super) fn is_on_ticks(problem: &Problem, outcomes: &[Outcome]) -> bool {
    problem.portfolio.offered_markets().into_iter().all(|market| {
        let mut quantities = outcomes.iter().flat_map(|outcome| &outcome.decisions.trades[market].mw);
        quantities
            .all(|&mw| (problem.portfolio.markets[market].rules.nearest_volume(mw) - mw).abs() <= Audit::TOLERANCE)
    })
}

/// A plan near `planned` whose offered quantities are all on ticks, if one is found.
pub(super) fn move_onto_ticks(
    problem: &Problem,
    planned: &[Outcome],
    settings: &Settings,
) -> Result<Option<Plan>, Error> {
    first_within(problem, &ATTEMPTS, planned, settings)
}

/// As [`move_onto_ticks`], but with a sliver of imbalance where delivering exactly would cost more.
pub(super) fn move_or_deviate(
    problem: &Problem,
    planned: &[Outcome],
    settings: &Settings,
) -> Result<Option<Plan>, Error> {
    let Some(exact) = move_onto_ticks(problem, planned, settings)? else { return Ok(None) };
    if problem.portfolio.imbalance.is_none() || !falls_short(exact.objective, problem.objective_of(planned)) {
        return Ok(Some(exact));
    }
    let deviating = first_within(problem, &[WITH_IMBALANCE], planned, settings)?;
    Ok(deviating.filter(|plan| falls_short(exact.objective, plan.objective)).or(Some(exact)))
}

fn first_within(
    problem: &Problem,
    attempts: &[Reach],
    planned: &[Outcome],
    settings: &Settings,
) -> Result<Option<Plan>, Error> {
    if !fits(problem) {
        return Ok(None);
    }
    let settings = settings.with_gap(settings.gap.max(GAP)).with_node_limit(NODES);
    for &reach in attempts.iter().take_while(|_| !settings.must_stop()) {
        let Some(mut form) = if_solved(Extensive::build_in_time(problem, &settings))? else { break };
        restrict(problem, &mut form, planned, reach);
        let mut model = std::mem::take(&mut form.model);
        // Nodes that share a step keep sharing it, unless everything may move.
        if reach.switches {
            form.limit_steps(&mut model);
        } else {
            pool_steps(&form, &planned.iter().map(|outcome| outcome.decisions.clone()).collect::<Vec<_>>(), &mut model);
        }
        let Some(solution) = if_solved(model.solve(&settings))? else { continue };
        match check::plan(problem, form.decisions(&solution), FoundBy::Extensive) {
            Ok(plan) => return Ok(Some(plan)),
            Err(refusal) => settings.defects.report(format!("moving a plan onto the ticks: {refusal}")),
        }
    }
    Ok(None)
}

fn restrict(problem: &Problem, form: &mut Extensive<'_>, planned: &[Outcome], reach: Reach) {
    if !reach.switches {
        let decisions: Vec<_> = planned.iter().map(|outcome| outcome.decisions.clone()).collect();
        form.integers_in(&decisions).into_iter().for_each(|(var, value)| form.model.set_bounds(var, value, value));
    }
    for (dispatch, outcome) in form.deliveries.iter().zip(planned).filter(|_| !reach.deviates) {
        for deviation in &dispatch.deviations {
            for t in (0..problem.horizon.periods()).filter(|&t| outcome.is_balanced(t)) {
                form.model.set_bounds(deviation.shortfall[t], 0.0, 0.0);
                form.model.set_bounds(deviation.surplus[t], 0.0, 0.0);
            }
        }
    }
    for index in problem.portfolio.offered_markets() {
        let market = &problem.portfolio.markets[index];
        let tick = market.rules.volume_tick_mw;
        for (node, sale) in form.tree.nodes(market.stage).iter().zip(&form.sales[index]) {
            for (t, &mw) in planned[node.scenarios[0]].decisions.trades[index].mw.iter().enumerate() {
                let nearest = (mw / tick).round();
                let (low, high) = match (nearest * tick - mw).abs() <= Audit::TOLERANCE {
                    true if !reach.moves_all => (nearest, nearest),
                    true => (nearest - reach.ticks, nearest + reach.ticks),
                    false => ((mw / tick).floor() - reach.ticks, (mw / tick).ceil() + reach.ticks),
                };
                // Counting from the nearest tick keeps the whole numbers small.
                let ticks = form.model.integer(("ticks", t), low - nearest, high - nearest);
                form.model.add(("on_tick", t), sale.mw[t].equals(tick * (nearest + ticks)));
            }
        }
    }
}
