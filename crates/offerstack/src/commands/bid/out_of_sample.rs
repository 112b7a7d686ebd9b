//! The offers exactly as submitted, beside the deterministic plan, on scenarios that neither has seen.
//!
//! With few scenarios each has its own point on the curve, so the offer in effect sees which one comes
//! true and the textbook VSS flatters it. This test does not.

use offerstack_bidding::{Bid, Outcome, Plan, Problem, Replay};
use offerstack_equivalent::{mean, variance};
use offerstack_evaluate::{Estimate, Progress};
use offerstack_milp::{Settings, Status};

use crate::commands::offers::at_any_price;
use crate::commands::value::Valuation;
use crate::{Error, Strategy, Study};

/// What one set of offers earns. Money and imbalance are over the scenarios that can be delivered.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Performance {
    /// The mean profit.
    pub profit: Option<f64>,
    /// The standard deviation of profit.
    pub profit_sd: Option<f64>,
    /// The variance of profit.
    pub profit_variance: Option<f64>,
    /// The expected shortfall plus surplus.
    pub imbalance_mwh: Option<f64>,
    /// The probability that the plants cannot deliver what is accepted.
    pub undeliverable_share: f64,
}

/// The submitted offers against simpler ones, all on the same fresh scenarios.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct OutOfSample {
    /// The number of independent draws, less any on which time ran out.
    pub scenarios: usize,
    /// The submitted offers.
    pub offers: Performance,
    /// The mean scenario's schedule, at any price.
    pub deterministic: Option<Performance>,
    /// With later markets, the same planned without them.
    pub classic: Option<Performance>,
    /// The mean gain of the offers over the deterministic plan.
    pub vss: Option<f64>,
    /// Its 95% confidence interval.
    pub vss_interval_95: Option<[f64; 2]>,
    /// The draws behind that gain: those in which both can be delivered.
    pub compared: usize,
}

/// Each set of offers in each fresh scenario.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub(super) problem: Problem,
    pub(super) offers: Replay,
    pub(super) deterministic: Option<Replay>,
    classic: Option<Replay>,
    /// Whether time ran out on some draws, which are then left out for all.
    pub(super) is_cut_short: bool,
}

pub(super) fn try_out(
    study: &Study<'_>,
    bid: &Bid,
    valuation: &Valuation,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Option<Trial>, Error> {
    if settings.must_stop() {
        return Ok(None);
    }
    let Some(scenarios) = study.fresh_scenarios(None)? else { return Ok(None) };
    let problem = study.problem.under(scenarios);
    let rivals = [&valuation.deterministic, &valuation.classic].into_iter().flatten().count();
    let offers = problem.replay(bid, &settings.with_time_share(1.0 / (1 + rivals) as f64), progress)?;
    let rival = |strategy: Strategy, plan: &Option<Plan>, share: f64| -> Result<Option<Replay>, Error> {
        let Some(plan) = plan else { return Ok(None) };
        let bid = at_any_price(&study.problem, strategy, plan, settings)?;
        Ok(Some(problem.replay(&bid, &settings.with_time_share(share), progress)?))
    };
    let deterministic = rival(Strategy::Deterministic, &valuation.deterministic, 1.0 / rivals.max(1) as f64)?;
    let classic = rival(Strategy::Classic, &valuation.classic, 1.0)?;
    let mut trial = Trial { problem, offers, deterministic, classic, is_cut_short: false };
    trial.keep_common_draws();
    Ok(Some(trial).filter(|trial| !trial.offers.groups.is_empty()))
}

/// The draws on which time ran out.
fn unfinished(replay: &Replay) -> Vec<bool> {
    let is_unsolved =
        |group: &Vec<usize>| matches!(replay.outcomes[group[0]], Err(offerstack_milp::Error::NoSolution(_)));
    replay.groups.iter().map(is_unsolved).collect()
}

/// All that the figures need of an outcome.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(super) struct Takings {
    pub(super) profit: f64,
    imbalance_mwh: f64,
}

impl Takings {
    pub(super) fn of(problem: &Problem, replay: &Replay) -> Replay<Self> {
        let hours = problem.horizon.period_hours();
        let take = |outcome: &Outcome| Self { profit: outcome.profit, imbalance_mwh: outcome.imbalance_mwh(hours) };
        let outcomes = replay.outcomes.iter().map(|outcome| outcome.as_ref().map(take).map_err(Clone::clone));
        Replay::new(outcomes.collect(), replay.groups.clone())
    }
}

impl Trial {
    /// Means over different draws cannot be compared. A rival that shares no draw with the others is dropped instead.
    fn keep_common_draws(&mut self) {
        let mut left_out = unfinished(&self.offers);
        for rival in [&mut self.deterministic, &mut self.classic] {
            let Some(own) = rival.as_ref().map(unfinished) else { continue };
            let either: Vec<bool> = left_out.iter().zip(own).map(|(others, own)| *others || own).collect();
            if either.contains(&false) {
                left_out = either;
            } else {
                (*rival, self.is_cut_short) = (None, true);
            }
        }
        self.is_cut_short |= left_out.contains(&true);
        for replay in [&mut self.offers].into_iter().chain(&mut self.deterministic).chain(&mut self.classic) {
            for (group, &is_left_out) in std::mem::take(&mut replay.groups).into_iter().zip(&left_out) {
                if is_left_out {
                    let unsolved = offerstack_milp::Error::NoSolution(Status::TimeLimit);
                    group.iter().for_each(|&scenario| replay.outcomes[scenario] = Err(unsolved.clone()));
                } else {
                    replay.groups.push(group);
                }
            }
        }
    }

    pub(super) fn summary(&self) -> OutOfSample {
        let takings = |replay: &Replay| Takings::of(&self.problem, replay);
        let (deterministic, classic) = (self.deterministic.as_ref().map(takings), self.classic.as_ref().map(takings));
        OutOfSample::of(self.problem.scenarios.probabilities(), &takings(&self.offers), deterministic, classic)
    }
}

impl OutOfSample {
    pub(super) fn of(
        probabilities: &[f64],
        offers: &Replay<Takings>,
        deterministic: Option<Replay<Takings>>,
        classic: Option<Replay<Takings>>,
    ) -> Self {
        let profits = |replay: &Replay<Takings>| replay.draws(probabilities, |takings| takings.profit);
        let pairs = profits(offers).into_iter().zip(deterministic.iter().flat_map(profits));
        let gains: Vec<(f64, f64)> = pairs.filter_map(|(ours, theirs)| Some((ours?.0, ours?.1 - theirs?.1))).collect();
        let gain = Estimate::of(&gains);
        let performance = |replay: &Replay<Takings>| Performance::of_takings(probabilities, replay);
        Self {
            scenarios: offers.groups.len(),
            offers: performance(offers),
            deterministic: deterministic.as_ref().map(performance),
            classic: classic.as_ref().map(performance),
            vss: gain.map(|gain| gain.mean),
            vss_interval_95: gain.and_then(|gain| gain.interval_95),
            compared: gains.len(),
        }
    }
}

impl Performance {
    pub(super) fn of(problem: &Problem, replay: &Replay) -> Self {
        Self::of_takings(problem.scenarios.probabilities(), &Takings::of(problem, replay))
    }

    fn of_takings(all: &[f64], replay: &Replay<Takings>) -> Self {
        let delivered: Vec<(f64, &Takings)> = all
            .iter()
            .zip(&replay.outcomes)
            .filter_map(|(&probability, outcome)| Some((probability, outcome.as_ref().ok()?)))
            .collect();
        let total: f64 = delivered.iter().map(|(probability, _)| probability).sum();
        let shares: Vec<f64> = delivered.iter().map(|(probability, _)| probability / total).collect();
        let profits: Vec<f64> = delivered.iter().map(|(_, takings)| takings.profit).collect();
        let imbalances: Vec<f64> = delivered.iter().map(|(_, takings)| takings.imbalance_mwh).collect();
        let known = |value: f64| (total > 0.0).then_some(value);
        Self {
            profit: known(mean(&shares, &profits)),
            profit_sd: known(variance(&shares, &profits).sqrt()),
            profit_variance: known(variance(&shares, &profits)),
            imbalance_mwh: known(mean(&shares, &imbalances)),
            undeliverable_share: replay.undeliverable_share(all),
        }
    }
}

#[cfg(test)]
mod tests {
    use offerstack_evaluate::Silent;

    use super::*;
    use crate::{Case, Request};

    // The offers earn 1, 2 and 3 and the deterministic plan 10, 20 and 30, but each lacks another of the draws.
    #[test]
    fn a_test_that_is_cut_short_compares_the_draws_that_all_finished() {
        let text = "version = 1\nhorizon.periods = 1\nmarket = [{ name = 'm', price = 60 }]
            thermal = [{ name = 'gas', min_mw = 0, max_mw = 1, marginal_cost = 50 }]";
        let case = Case::parse("case.toml", text).unwrap();
        let alone = case.study(&Request::default(), &Silent).unwrap().problem;
        let plan = alone.solve(&Settings::default()).unwrap();
        let replay = |profits: [Option<f64>; 3]| {
            let outcome = |profit: Option<f64>| {
                let mut outcome = plan.outcomes()[0].clone();
                outcome.profit = profit.ok_or(offerstack_milp::Error::NoSolution(Status::TimeLimit))?;
                Ok(outcome)
            };
            Replay::new(profits.map(outcome).into(), vec![vec![0], vec![1], vec![2]])
        };
        let mut trial = Trial {
            problem: alone.under(alone.scenarios.subset(&[0, 0, 0])),
            offers: replay([Some(1.0), Some(2.0), None]),
            deterministic: Some(replay([None, Some(20.0), Some(30.0)])),
            classic: Some(replay([None; 3])),
            is_cut_short: false,
        };
        trial.keep_common_draws();
        let found = trial.summary();
        assert_eq!((found.scenarios, found.compared, found.vss), (1, 1, Some(-18.0)));
        assert_eq!((found.offers.profit, found.deterministic.unwrap().profit), (Some(2.0), Some(20.0)));
        assert!(trial.is_cut_short && found.classic.is_none());
    }
}
