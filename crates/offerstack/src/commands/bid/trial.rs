//! The out-of-sample test, which can stop and go on. A draw counts once every set of offers has been cleared in it.

use offerstack_bidding::{Bid, Problem, Replay};
use offerstack_evaluate::{Progress, Silent};
use offerstack_milp::{Settings, Status};

use super::out_of_sample::{OutOfSample, Takings};
use crate::commands::value::Rivals;
use crate::study::offers::at_any_price;
use crate::{Error, Strategy, Study};

/// A test that was cut short with fewer draws than this has no figures.
const FEWEST_DRAWS: usize = 30;

/// Each set of offers in the fresh scenarios.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub(super) problem: Problem,
    /// The submitted, the deterministic and the classic offers, each with the draws that all have finished.
    contenders: [Option<(Bid, Replay)>; 3],
    /// The draws that are left, the next one last.
    waiting: Vec<Vec<usize>>,
    draws: usize,
}

impl Trial {
    /// The deterministic and the classic offers.
    pub(super) fn rivals(study: &Study<'_>, rivals: &Rivals, settings: &Settings) -> Result<[Option<Bid>; 2], Error> {
        let plans = rivals.plans().map(|plan| plan.filter(|_| study.has_fresh_scenarios()));
        let offers = |strategy, who: usize| {
            plans[who].map(|plan| at_any_price(&study.problem, strategy, plan, settings)).transpose()
        };
        Ok([offers(Strategy::Deterministic, 0)?, offers(Strategy::Classic, 1)?])
    }

    /// A test that has yet to begin; `None` without a source of fresh scenarios, or time to draw them.
    pub(super) fn draw(
        study: &Study<'_>,
        bid: &Bid,
        rivals: &[Option<Bid>; 2],
        settings: &Settings,
    ) -> Result<Option<Self>, Error> {
        let drawing_time =
            if study.problem.portfolio.has_later_markets() { study.drawn_in } else { Default::default() };
        if settings.reserving(drawing_time).must_stop() {
            return Ok(None);
        }
        let bids = [Some(bid.clone()), rivals[0].clone(), rivals[1].clone()];
        Ok(study.fresh_scenarios(None)?.map(|scenarios| Self::new(study.problem.under(scenarios), bids)))
    }

    fn new(problem: Problem, bids: [Option<Bid>; 3]) -> Self {
        let unsolved = vec![Err(offerstack_milp::Error::NoSolution(Status::TimeLimit)); problem.scenarios.count()];
        // A table may be sorted, so the draws are taken evenly from all over it.
        let mut waiting: Vec<(usize, Vec<usize>)> = problem.groups_after_clearing().into_iter().enumerate().collect();
        waiting.sort_by_key(|(index, _)| std::cmp::Reverse(index.reverse_bits()));
        Self {
            contenders: bids.map(|bid| Some((bid?, Replay::new(unsolved.clone(), Vec::new())))),
            draws: waiting.len(),
            waiting: waiting.into_iter().map(|(_, group)| group).collect(),
            problem,
        }
    }

    /// The same test from its start, for other offers.
    pub(super) fn with_offers(self, bid: &Bid) -> Self {
        let [_, deterministic, classic] = self.contenders.map(|contender| contender.map(|(bid, _)| bid));
        Self::new(self.problem, [Some(bid.clone()), deterministic, classic])
    }

    /// Takes draws until none is left or time is up.
    pub(super) fn go_on(&mut self, settings: &Settings, progress: &dyn Progress) -> Result<(), Error> {
        if !self.is_whole() && !settings.must_stop() {
            progress.begin("Testing the offers out of sample", self.waiting.len());
        }
        while !self.is_whole() && !settings.must_stop() {
            // Batches grow, so that little is lost if the last one is cut short.
            let size = (4 * rayon::current_num_threads()).max((self.draws - self.waiting.len()) / 4);
            let batch = self.waiting[self.waiting.len().saturating_sub(size)..].to_vec();
            let clear =
                |(bid, _): &(Bid, Replay)| self.problem.replay_groups(bid, &batch, self.draws, settings, &Silent);
            let cleared = self.contenders.iter().flatten().map(clear).collect::<Result<Vec<_>, _>>()?;
            if !cleared.iter().all(Replay::is_whole) {
                break;
            }
            for ((_, replay), mut new) in self.contenders.iter_mut().flatten().zip(cleared) {
                batch
                    .iter()
                    .flatten()
                    .for_each(|&scenario| std::mem::swap(&mut replay.outcomes[scenario], &mut new.outcomes[scenario]));
                replay.groups.extend(new.groups);
                replay.groups.sort();
            }
            self.waiting.truncate(self.waiting.len() - batch.len());
            batch.iter().for_each(|_| progress.advance());
        }
        Ok(())
    }

    pub(super) fn is_whole(&self) -> bool {
        self.waiting.is_empty()
    }

    pub(super) fn is_telling(&self) -> bool {
        self.is_whole() || self.draws - self.waiting.len() >= FEWEST_DRAWS
    }

    /// What the submitted, the deterministic and the classic offers earned.
    pub(super) fn replays(&self) -> [Option<&Replay>; 3] {
        self.contenders.each_ref().map(|contender| contender.as_ref().map(|(_, replay)| replay))
    }

    pub(super) fn summary(&self) -> OutOfSample {
        let [offers, deterministic, classic] =
            self.replays().map(|replay| replay.map(|replay| Takings::of(&self.problem, replay)));
        let offers = offers.unwrap_or_else(|| Replay::new(Vec::new(), Vec::new()));
        OutOfSample::of(self.problem.scenarios.probabilities(), &offers, deterministic, classic)
    }
}
