//! From a plan to the offers that an exchange takes.

use offerstack_evaluate::Silent;
use offerstack_exchange::{Form, Offer, Stack};
use offerstack_milp::{Error, Settings};
use offerstack_plants::{Audit, Schedule};

use crate::{Outcome, Plan, Problem, Replay};

/// Everything that is fixed at gate closure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bid {
    /// One offer for each of [`Portfolio::offered_markets`](crate::Portfolio::offered_markets).
    pub offers: Vec<Offer>,
    /// Each plant's decisions before the offers, within a schedule that has them.
    pub committed: Vec<Schedule>,
}

impl Bid {
    /// These offers with these commitments.
    pub fn new(offers: Vec<Offer>, committed: Vec<Schedule>) -> Self {
        Self { offers, committed }
    }
}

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

impl Problem {
    /// The offers that come closest to a plan within the exchange's floor, cap, ticks and step limit.
    pub fn submit(&self, plan: &Plan, settings: &Settings) -> Result<Submission, Error> {
        let mut strict = self.clone();
        for market in self.portfolio.offered_markets() {
            strict.portfolio.markets[market] = self.portfolio.markets[market].as_submitted();
        }
        let expressible =
            strict.check(plan.outcomes().iter().map(|outcome| outcome.decisions.clone()).collect()).is_ok();
        let planned =
            if expressible { plan.outcomes.clone() } else { strict.solve(&settings.with_time_share(0.5))?.outcomes };

        // Most plans are on the ticks already, or lose nothing by plain rounding.
        let rounded = strict.submission_through(&planned, settings)?;
        if strict.is_on_ticks(&planned) || delivers_as_planned(&rounded.replay, &planned) {
            return Ok(rounded);
        }
        match strict.move_onto_ticks(&planned, settings)? {
            Some(moved) => strict.submission_through(moved.outcomes(), settings),
            None => Ok(Submission { deliverable_on_ticks: false, ..rounded }),
        }
    }

    /// The offer in the market at this index, with the stack that `in_period` gives for each period.
    pub fn offer_of(&self, market: usize, in_period: impl Fn(usize) -> Stack) -> Offer {
        let market = &self.portfolio.markets[market];
        let unit = market.plant.map(|plant| self.portfolio.plants[plant].name().to_owned());
        Offer::new(market.name.clone(), unit, Form::Stacks((0..self.horizon.periods()).map(in_period).collect()))
    }

    fn submission_through(&self, outcomes: &[Outcome], settings: &Settings) -> Result<Submission, Error> {
        let offered = self.portfolio.offered_markets();
        let offer = |&market: &usize| {
            let trades = || outcomes.iter().map(|outcome| &outcome.decisions.trades[market]);
            self.offer_of(market, |t| {
                self.portfolio.markets[market]
                    .stack_through(&trades().map(|trade| (trade.price[t], trade.mw[t])).collect::<Vec<_>>())
            })
        };
        let bid = Bid::new(offered.iter().map(offer).collect(), outcomes[0].decisions.schedules.clone());
        let clears_as_planned = self.scenarios.iter().zip(outcomes).all(|(scenario, outcome)| {
            offered.iter().zip(&bid.offers).all(|(&market, offer)| {
                let accepted = self.portfolio.markets[market].clear(offer, scenario);
                accepted
                    .iter()
                    .zip(&outcome.decisions.trades[market].mw)
                    .all(|(accepted, planned)| (accepted - planned).abs() <= Audit::TOLERANCE)
            })
        });
        let replay = if clears_as_planned { Replay::of(self, outcomes) } else { self.replay(&bid, settings, &Silent)? };
        Ok(Submission { bid, replay, deliverable_on_ticks: true })
    }
}

/// Whether every period that the plan delivers exactly is still delivered exactly.
fn delivers_as_planned(replay: &Replay, planned: &[Outcome]) -> bool {
    replay.outcomes.iter().zip(planned).all(|(replayed, planned)| {
        replayed
            .as_ref()
            .is_ok_and(|replayed| (0..planned.cash.len()).all(|t| replayed.is_balanced(t) || !planned.is_balanced(t)))
    })
}
