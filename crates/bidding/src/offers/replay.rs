//! What submitted offers earn: cleared as written, with the plants then run as well as they can be.

use offerstack_equivalent::Risk;
use offerstack_evaluate::Progress;
use offerstack_milp::{Error, Settings, Status};
use rayon::prelude::*;

use crate::dispatch::{dispatch, expected_spreads};
use crate::{Bid, Outcome, Problem};

/// A bid's result in each scenario of a problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replay<T = Outcome> {
    /// By scenario: [`Error::Infeasible`] where the plants cannot deliver, and [`Error::NoSolution`]
    /// where time ran out.
    pub outcomes: Vec<Result<T, Error>>,
    /// The scenarios that were solved together because later markets tie them. Each group is one draw.
    pub groups: Vec<Vec<usize>>,
}

/// Clears a bid in some of `all` groups of scenarios, then solves the later markets and the dispatch.
pub(crate) fn replay_groups(
    problem: &Problem,
    bid: &Bid,
    groups: &[Vec<usize>],
    all: usize,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Replay, Error> {
    // A part has too few scenarios to say what the imbalance prices could be expected to be.
    let spreads = expected_spreads(problem);
    let settings = settings.shared_among(all).without_fallback();
    let run = |group: &Vec<usize>| {
        if settings.must_stop() {
            return Err(Error::NoSolution(Status::cut_short(&settings)));
        }
        let mut part = after_bid(problem, bid, group.clone());
        part.portfolio.balancing.expected_spreads.clone_from(&spreads);
        let plan = dispatch(&part, &settings);
        progress.advance();
        plan
    };
    progress.begin("Clearing the offers", groups.len());
    let plans: Vec<_> = groups.par_iter().with_max_len(1).map(run).collect();
    let mut outcomes = vec![Err(Error::Infeasible); problem.scenarios.count()];
    for (group, solved) in groups.iter().zip(plans) {
        // A dispatch that was cut short is not what the offers earn.
        match solved.and_then(|plan| if plan.is_cut_short() { Err(Error::NoSolution(plan.status)) } else { Ok(plan) }) {
            Ok(plan) => {
                group.iter().zip(plan.outcomes).for_each(|(&scenario, outcome)| outcomes[scenario] = Ok(outcome))
            }
            Err(error @ (Error::Infeasible | Error::NoSolution(_))) => {
                group.iter().for_each(|&scenario| outcomes[scenario] = Err(error.clone()))
            }
            Err(error) => return Err(error),
        }
    }
    Ok(Replay { outcomes, groups: groups.to_vec() })
}

/// What is left to decide in a group of scenarios that clear a bid alike.
fn after_bid(problem: &Problem, bid: &Bid, group: Vec<usize>) -> Problem {
    let scenario = problem.scenarios.get(group[0]);
    let offered = problem.portfolio.offered_markets();
    let mut part = problem
        .cleared(group, &bid.committed, |market| {
            let position = offered.partition_point(|&other| other < market);
            problem.portfolio.markets[market].clear(&bid.offers[position], scenario)
        })
        .program;
    for (&market, offer) in offered.iter().zip(&bid.offers) {
        // At an edge of a price-quota curve the quantity alone would leave a choice of prices.
        if let Some((accepted, prices)) = problem.portfolio.markets[market].meet(offer, scenario) {
            part.portfolio.markets[market].settle(accepted, prices);
        }
    }
    // The risk was taken with the offers; once they have cleared, more profit is simply better.
    part.portfolio.risk = Risk::Neutral;
    part
}

impl Replay {
    /// The replay in which every scenario has this outcome.
    pub(crate) fn of(problem: &Problem, outcomes: &[Outcome]) -> Self {
        Self { outcomes: outcomes.iter().cloned().map(Ok).collect(), groups: problem.groups_after_clearing() }
    }

    /// Whether no scenario is known in which the plants cannot deliver, or cannot hold their reserve.
    pub(crate) fn always_delivers(&self) -> bool {
        !self.outcomes.iter().any(|outcome| {
            outcome.as_ref().map_or_else(|error| *error == Error::Infeasible, Outcome::is_short_of_reserve)
        })
    }
}

impl<T> Replay<T> {
    /// A replay that keeps what the caller needs of each outcome.
    pub fn new(outcomes: Vec<Result<T, Error>>, groups: Vec<Vec<usize>>) -> Self {
        Self { outcomes, groups }
    }

    /// Whether time ran out in no scenario.
    pub fn is_whole(&self) -> bool {
        !self.outcomes.iter().any(|outcome| matches!(outcome, Err(Error::NoSolution(_))))
    }

    /// Each group's probability and its conditional mean of `measure`, where it has outcomes.
    pub fn draws(&self, probabilities: &[f64], measure: impl Fn(&T) -> f64) -> Vec<Option<(f64, f64)>> {
        let draw = |group: &Vec<usize>| {
            let weight: f64 = group.iter().map(|&scenario| probabilities[scenario]).sum();
            let weighted = group
                .iter()
                .map(|&scenario| Some(probabilities[scenario] * measure(self.outcomes[scenario].as_ref().ok()?)));
            let total: f64 = weighted.sum::<Option<f64>>()?;
            (weight > 0.0).then(|| (weight, total / weight))
        };
        self.groups.iter().map(draw).collect()
    }

    /// The probability that the plants cannot deliver, among the scenarios that were solved in time.
    pub fn undeliverable_share(&self, probabilities: &[f64]) -> f64 {
        let share = |counts: fn(&Result<T, Error>) -> bool| {
            self.outcomes
                .iter()
                .zip(probabilities)
                .filter(|(outcome, _)| counts(outcome))
                .fold(0.0, |sum, (_, probability)| sum + probability)
        };
        let failed = share(|outcome| matches!(outcome, Err(Error::Infeasible)));
        if failed > 0.0 { failed / (failed + share(Result::is_ok)) } else { 0.0 }
    }
}
