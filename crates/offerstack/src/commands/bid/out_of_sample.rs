//! The offers exactly as submitted, beside the deterministic plan, on scenarios that neither has seen.
//!
//! With few scenarios each has its own point on the curve, so the offer in effect sees which one comes
//! true and the textbook VSS flatters it. This test does not.

use offerstack_bidding::{Outcome, Problem, Replay};
use offerstack_equivalent::{mean, variance};
use offerstack_evaluate::Estimate;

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
    /// The 95% confidence interval of the submitted offers' mean profit.
    pub profit_interval_95: Option<[f64; 2]>,
    /// The mean gain of the offers over the deterministic plan.
    pub vss: Option<f64>,
    /// Its 95% confidence interval.
    pub vss_interval_95: Option<[f64; 2]>,
    /// The draws behind that gain: those in which both can be delivered.
    pub compared: usize,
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
            profit_interval_95: Estimate::of(&profits(offers).into_iter().flatten().collect::<Vec<_>>())
                .and_then(|own| own.interval_95),
            vss: gain.map(|gain| gain.mean),
            vss_interval_95: gain.and_then(|gain| gain.interval_95),
            compared: gains.len(),
        }
    }
}

impl Performance {
    pub(super) fn of(problem: &Problem, replay: &Replay) -> Self {
        let found = Self::of_takings(problem.scenarios.probabilities(), &Takings::of(problem, replay));
        // The scenarios of a tree are no sample, so a mean over some of them says nothing.
        if replay.is_whole() {
            found
        } else {
            Self { profit: None, profit_sd: None, profit_variance: None, imbalance_mwh: None, ..found }
        }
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
