//! A bid with what it earns on the scenarios that it was made for.

use offerstack_evaluate::Silent;
use offerstack_milp::{Error, Settings};
use offerstack_plants::Audit;

use super::replay::Replay;
use crate::check::{check_clearing, plan_if_feasible};
use crate::follow::{has_dynamic_program, selling};
use crate::solve::is_hard;
use crate::{Bid, FoundBy, Outcome, Problem};

/// A bid, and what it earns on the scenarios that it was made for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Submission {
    /// The bid.
    pub bid: Bid,
    /// The bid as written, cleared in each scenario.
    pub replay: Replay,
    /// False if no quantities on the exchange's ticks were found that the plants can deliver as planned.
    pub deliverable_on_ticks: bool,
}

impl Submission {
    /// A bid that is on the exchange's ticks already, cleared in each scenario.
    pub(crate) fn of(problem: &Problem, bid: Bid, settings: &Settings) -> Result<Self, Error> {
        Ok(Self { replay: problem.replay(&bid, settings, &Silent)?, bid, deliverable_on_ticks: true })
    }

    /// A bid that was rounded from a plan. Where a new dispatch would take long or time runs out, the plants keep to the
    /// plan's, and the part of a tick that they miss by is imbalance.
    pub(super) fn rounded_from(
        problem: &Problem,
        bid: Bid,
        planned: &[Outcome],
        settings: &Settings,
    ) -> Result<Self, Error> {
        let offered = problem.portfolio.offered_markets();
        let sold = |market: usize, scenario: usize| match offered.binary_search(&market) {
            Ok(at) => problem.portfolio.markets[market].clear(&bid.offers[at], problem.scenarios.get(scenario)),
            Err(_) => planned[scenario].decisions.trades[market].mw.clone(),
        };
        let clears_within = |allowed: &dyn Fn(usize) -> f64| {
            let is_near = |market: usize, scenario: usize| {
                let wanted = &planned[scenario].decisions.trades[market].mw;
                sold(market, scenario).iter().zip(wanted).all(|(sold, wanted)| (sold - wanted).abs() <= allowed(market))
            };
            offered.iter().all(|&market| (0..planned.len()).all(|scenario| is_near(market, scenario)))
                && keeps_prices(problem, &bid, planned)
        };
        let followed = || {
            clears_within(&|market| problem.portfolio.markets[market].rules.volume_tick_mw).then_some(())?;
            let mut decisions =
                selling(problem, planned.iter().map(|outcome| outcome.decisions.schedules.clone()).collect(), sold);
            for (decided, outcome) in decisions.iter_mut().zip(planned) {
                for (index, _) in
                    problem.portfolio.markets.iter().enumerate().filter(|(_, market)| market.quota().is_some())
                {
                    decided.trades[index].price.clone_from(&outcome.decisions.trades[index].price);
                }
            }
            plan_if_feasible(problem, decisions, FoundBy::Trivial).map(|plan| Replay::of(problem, &plan.outcomes))
        };
        let is_slow = || {
            is_hard(problem)
                && !problem.portfolio.plants.iter().all(|plant| has_dynamic_program(&**plant, problem.delivery(0)))
        };
        let replay = if clears_within(&|_| Audit::TOLERANCE) {
            Replay::of(problem, planned)
        } else if let Some(followed) = is_slow().then(followed).flatten() {
            followed
        } else {
            let replay = problem.replay(&bid, settings, &Silent)?;
            if replay.is_whole() { replay } else { followed().unwrap_or(replay) }
        };
        let submission = Self { bid, deliverable_on_ticks: replay.always_delivers(), replay };
        check_clearing(problem, &submission.bid, &submission.replay.outcomes)?;
        Ok(submission)
    }

    /// The problem's objective as the bid clears; `None` if a scenario has no outcome.
    pub fn objective(&self, problem: &Problem) -> Option<f64> {
        let mut profits = Vec::new();
        for outcome in &self.replay.outcomes {
            let Ok(outcome) = outcome else { return None };
            profits.push(outcome.profit);
        }
        Some(problem.portfolio.risk.value(problem.scenarios.probabilities(), &profits))
    }

    /// The objective if the bid can be delivered, or else the lowest of all.
    pub(super) fn worth(&self, problem: &Problem) -> f64 {
        self.objective(problem).filter(|_| self.replay.always_delivers()).unwrap_or(f64::MIN)
    }
}

/// Whether a bid meets every price-quota curve at the planned price. One tick too many can cross an edge.
pub(super) fn keeps_prices(problem: &Problem, bid: &Bid, planned: &[Outcome]) -> bool {
    problem.portfolio.offered_markets().into_iter().zip(&bid.offers).all(|(market, offer)| {
        problem.scenarios.iter().zip(planned).all(|(scenario, outcome)| {
            let (_, prices) = problem.portfolio.markets[market].meet(offer, scenario).unwrap_or_default();
            let mut pairs = prices.iter().zip(&outcome.decisions.trades[market].price);
            pairs.all(|(cleared, planned)| (cleared - planned).abs() <= Audit::TOLERANCE)
        })
    })
}
