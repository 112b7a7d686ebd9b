//! Checks across scenarios: no decision uses what is not known yet.

use std::collections::BTreeMap;

use offerstack_markets::Market;
use offerstack_plants::{Audit, Violation};
use offerstack_series::Series;

use crate::{Decisions, Outcome, Problem};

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
    }
    check_commitments(problem, decisions, audit);
}

/// Scenarios that agree on every market's prices are, on average, in balance to within `max_expected_mw`.
pub(super) fn check_expected_imbalance(problem: &Problem, outcomes: &[Outcome]) -> Vec<Violation> {
    let (portfolio, probabilities) = (&problem.portfolio, problem.scenarios.probabilities());
    let Some(most) = portfolio.balancing.max_expected_mw.filter(|_| portfolio.open_stage().is_some()) else {
        return Vec::new();
    };
    let mut audit = Audit::new(problem.horizon.periods());
    audit.about("the portfolio");
    let traded = portfolio.markets.iter().filter(|market| market.follows.is_none());
    for alike in alike_before(problem, traded.map(|market| market.stage + 1).max().unwrap_or(0)) {
        let total: f64 = alike.iter().map(|&scenario| probabilities[scenario]).sum();
        for t in (0..problem.horizon.periods()).filter(|_| total > 0.0) {
            let excess = alike
                .iter()
                .map(|&own| probabilities[own] * (outcomes[own].surplus_mw[t] - outcomes[own].shortfall_mw[t]));
            audit.at_most("max_expected_mw", t, (excess.sum::<f64>() / total).abs(), most + Audit::TOLERANCE);
        }
    }
    audit.violations().to_vec()
}

/// Groups of scenarios that agree on all that the markets before a stage have shown.
pub(super) fn alike_before(problem: &Problem, stage: usize) -> Vec<Vec<usize>> {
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
