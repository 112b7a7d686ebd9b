//! Checks across scenarios: no decision uses what is not known yet, and each offer has its form.

use std::collections::BTreeMap;

use offerstack_markets::{Market, OfferForm};
use offerstack_plants::Audit;
use offerstack_series::Series;

use crate::{Decisions, Problem};

pub(super) fn check(problem: &Problem, decisions: &[Decisions], audit: &mut Audit) {
    for (index, market) in problem.portfolio.markets.iter().enumerate() {
        audit.about(&market.name);
        // What is sold in the hours that look ahead may depend on the whole scenario.
        for alike in alike_before(problem, market.stage + 1).into_iter().filter(|_| market.follows.is_none()) {
            for &scenario in &alike[1..] {
                let (own, first) = (&decisions[scenario].trades[index].mw, &decisions[alike[0]].trades[index].mw);
                (0..own.len()).for_each(|t| audit.equal("non_anticipativity", t, own[t], first[t]));
            }
        }
        if market.quota().is_some() && market.offer != OfferForm::Free && market.accepted.is_none() {
            for alike in alike_before(problem, market.stage) {
                super::quota::check_offer(problem, index, &alike, decisions, audit);
            }
            continue;
        }
        for_each_stack(problem, decisions, index, |t, points| {
            for pair in points.windows(2) {
                let ((low_price, low_mw), (high_price, high_mw)) = (pair[0], pair[1]);
                if can_step_between(market, low_price, high_price) {
                    audit.at_least("monotone", t, high_mw, low_mw);
                } else {
                    audit.equal("monotone", t, high_mw, low_mw);
                }
            }
        });
    }
    check_commitments(problem, decisions, audit);
}

pub(super) fn check_step_limits(problem: &Problem, decisions: &[Decisions], audit: &mut Audit) {
    for (index, market) in problem.portfolio.markets.iter().enumerate() {
        let Some(limit) = market.rules.max_steps() else { continue };
        audit.about(&market.name);
        for_each_stack(problem, decisions, index, |t, points| {
            let rises = points.windows(2).filter(|pair| pair[1].1 > pair[0].1 + Audit::TOLERANCE).count();
            audit.at_most("step_limit", t, 1.0 + rises as f64, limit as f64);
        });
    }
}

/// Visits the `(price, quantity)` points, by rising price, of each period of each offer in a market.
fn for_each_stack(
    problem: &Problem,
    decisions: &[Decisions],
    index: usize,
    mut visit: impl FnMut(usize, &[(f64, f64)]),
) {
    let market = &problem.portfolio.markets[index];
    if matches!(market.offer, OfferForm::Free | OfferForm::ExclusiveBlocks { .. }) || market.accepted.is_some() {
        return;
    }
    for alike in alike_before(problem, market.stage) {
        let prices: Vec<_> =
            alike.iter().map(|&scenario| problem.scenarios.get(scenario).values(market.price())).collect();
        for t in 0..problem.horizon.periods() {
            let mut points: Vec<(f64, f64)> = alike
                .iter()
                .zip(&prices)
                .map(|(&scenario, path)| (path[t], decisions[scenario].trades[index].mw[t]))
                .collect();
            // A price-maker's price is a decision, and her quantities give the order.
            points.sort_by(|a, b| if market.quota().is_some() { a.1.total_cmp(&b.1) } else { a.0.total_cmp(&b.0) });
            visit(t, &points);
        }
    }
}

/// Whether the offer could have a step at some price above `low` and up to `high`.
pub(super) fn can_step_between(market: &Market, low: f64, high: f64) -> bool {
    let rules = &market.rules;
    match &market.offer {
        OfferForm::Curve { levels: Some(levels), .. } => levels.iter().any(|&level| low < level && level <= high),
        OfferForm::Curve { .. } if market.prices_on_ticks => {
            rules.price_at_or_below(high.min(rules.cap)) > low.max(rules.floor)
        }
        OfferForm::Curve { .. } => low < high,
        _ => false,
    }
}

/// Groups of scenarios that agree on all that the markets before a stage have shown.
fn alike_before(problem: &Problem, stage: usize) -> Vec<Vec<usize>> {
    let cleared = problem.portfolio.markets.iter().filter(|market| market.stage < stage);
    let shown: Vec<&Series> = cleared.clone().flat_map(Market::reveals).collect();
    let mut groups: BTreeMap<Vec<u64>, Vec<usize>> = BTreeMap::new();
    for (index, scenario) in problem.scenarios.iter().enumerate() {
        let seen = shown.iter().flat_map(|series| scenario.values(series).into_owned());
        let curves = cleared.clone().filter_map(|market| market.curves(scenario)).flatten();
        let seen = seen.chain(curves.flat_map(|curve| curve.steps()).flat_map(|&(mw, price)| [mw, price]));
        groups
            .entry(seen.map(|value| if value == 0.0 { 0 } else { value.to_bits() }).collect())
            .or_default()
            .push(index);
    }
    groups.into_values().collect()
}

fn check_commitments(problem: &Problem, decisions: &[Decisions], audit: &mut Audit) {
    for (index, plant) in problem.portfolio.plants.iter().enumerate() {
        let agreed = problem.committed.as_ref().map_or(&decisions[0].schedules[index], |taken| &taken[index]);
        for detail in agreed.details.iter().filter(|detail| plant.decided_before_offers().contains(&detail.quantity)) {
            audit.about(&detail.unit);
            for decided in decisions {
                let own = audit.detail(&decided.schedules[index], &detail.unit, detail.quantity);
                own.iter()
                    .zip(&detail.values)
                    .enumerate()
                    .for_each(|(t, (&own, &agreed))| audit.equal("before_offers", t, own, agreed));
            }
        }
    }
}
