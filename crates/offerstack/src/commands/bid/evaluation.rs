//! The out-of-sample test of a finished bid, at any size and in parts that need nothing of each other.

use offerstack_bidding::{Bid, Replay};
use offerstack_evaluate::Progress;
use offerstack_exchange::Offer;
use offerstack_milp::{Settings, Status};
use offerstack_plants::Schedule;
use serde::{Deserialize, Serialize};

use super::out_of_sample::Takings;
use super::{BidResult, OutOfSample};
use crate::study::Share;
use crate::{Error, Study};

const NAMES: [&str; 3] = ["offers", "deterministic", "classic"];

/// A bid's offers and the simpler ones that they are compared with. Its stored form is for the same release alone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Contenders([Option<Contender>; 3]);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Contender {
    offers: Vec<Offer>,
    #[serde(with = "crate::output::stored_schedules")]
    committed: Vec<Schedule>,
}

/// What the contenders earned in a share of the fresh scenarios.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TriedPart {
    share: Share,
    draws: Vec<Vec<Tried>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Tried {
    scenario: usize,
    probability: f64,
    /// `None` where a contender cannot be delivered, or is absent.
    takings: [Option<Takings>; 3],
}

/// A whole out-of-sample test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// The figures, as in a bid's summary.
    pub summary: OutOfSample,
    /// Each scenario's probability.
    pub probabilities: Vec<f64>,
    /// The name of each set of offers, and its profit in each scenario; NaN where it cannot be delivered.
    pub profits: Vec<(&'static str, Vec<f64>)>,
}

impl BidResult {
    /// What a larger out-of-sample test needs of this bid; `None` if the study has no source of fresh scenarios.
    pub fn contenders(&self, study: &Study<'_>, _settings: &Settings) -> Result<Option<Contenders>, Error> {
        if !study.has_fresh_scenarios() {
            return Ok(None);
        }
        let bids = [Some(self.submission.bid.clone()), self.rivals[0].clone(), self.rivals[1].clone()];
        Ok(Some(Contenders(bids.map(|bid| bid.map(|bid| Contender { offers: bid.offers, committed: bid.committed })))))
    }
}

impl Contenders {
    /// Clears each in a share of the fresh scenarios of the study that they were made for. The deadline of
    /// `settings` is not used.
    pub fn try_part(
        &self,
        study: &Study<'_>,
        share: Share,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<TriedPart, Error> {
        let mut settings = settings.clone();
        settings.deadline = None;
        let Some(fresh) = study.fresh_share(share)? else { return Ok(TriedPart { share, draws: Vec::new() }) };
        let mut replays = [None, None, None];
        for (replay, contender) in replays.iter_mut().zip(&self.0) {
            let Some(Contender { offers, committed }) = contender.clone() else { continue };
            let bid = Bid::new(offers, committed);
            let found = fresh.problem.replay_groups(&bid, &fresh.groups, fresh.all, &settings, progress)?;
            if settings.interrupt.is_raised() {
                return Err(Error::NoSolution(Status::Interrupted));
            }
            if let Some(Err(error)) =
                found.outcomes.iter().find(|one| matches!(one, Err(offerstack_milp::Error::NoSolution(_))))
            {
                return Err(error.clone().into());
            }
            *replay = Some(Takings::of(&fresh.problem, &found));
        }
        let tried = |&own: &usize| Tried {
            scenario: fresh.first + own,
            probability: fresh.probabilities[own],
            takings: replays.each_ref().map(|replay| replay.as_ref()?.outcomes[own].as_ref().ok().copied()),
        };
        Ok(TriedPart { share, draws: fresh.groups.iter().map(|group| group.iter().map(tried).collect()).collect() })
    }

    /// The test from every one of its parts, in any order. It does not depend on how many they are.
    pub fn join(&self, mut parts: Vec<TriedPart>) -> Result<Evaluation, Error> {
        parts.sort_by_key(|part| part.share.index);
        let in_place =
            |(index, part): (usize, &TriedPart)| part.share == Share::new(parts[0].share.draws, index, parts.len());
        if parts.is_empty() || !parts.iter().enumerate().all(in_place) {
            return Err(Error::Internal("the parts are not those of one test, each once".into()));
        }
        let draws = || parts.iter().flat_map(|part| &part.draws);
        let groups: Vec<Vec<usize>> = draws().map(|draw| draw.iter().map(|tried| tried.scenario).collect()).collect();
        let mut all: Vec<&Tried> = draws().flatten().collect();
        all.sort_by_key(|tried| tried.scenario);
        let probabilities: Vec<f64> = all.iter().map(|tried| tried.probability).collect();
        let replay = |who: usize| {
            let outcomes = all.iter().map(|tried| tried.takings[who].ok_or(offerstack_milp::Error::Infeasible));
            Replay::new(outcomes.collect(), groups.clone())
        };
        let rival = |who: usize| self.0[who].is_some().then(|| replay(who));
        let profits =
            |who: usize| all.iter().map(|tried| tried.takings[who].map_or(f64::NAN, |own| own.profit)).collect();
        Ok(Evaluation {
            summary: OutOfSample::of(&probabilities, &replay(0), rival(1), rival(2)),
            profits: (0..NAMES.len())
                .filter(|&who| self.0[who].is_some())
                .map(|who| (NAMES[who], profits(who)))
                .collect(),
            probabilities,
        })
    }
}
