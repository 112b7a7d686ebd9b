//! A backtest in parts that need nothing of each other, for several machines.

use std::num::NonZeroUsize;
use std::ops::Range;

use offerstack_evaluate::Progress;
use offerstack_milp::Settings;
use serde::{Deserialize, Serialize};

use super::day::Played;
use super::journal::Journal;
use super::run::Run;
use super::{BacktestRequest, BacktestSummary};
use crate::{Case, Error};

/// Some of a backtest's strategies on some of its days, both by position.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BacktestPart {
    players: Range<usize>,
    days: Range<usize>,
}

/// What a part's strategies earned on its days. Its stored form is for the same release alone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PlayedPart {
    part: BacktestPart,
    results: Vec<Vec<Played>>,
}

impl BacktestRequest {
    /// With the state carried, one part for each strategy. Without, runs of `days_per_part` days, in which
    /// the strategies share each day's fit.
    pub fn split(&self, case: &Case, days_per_part: NonZeroUsize) -> Result<Vec<BacktestPart>, Error> {
        let case = case.one_day_at_a_time();
        let run = Run::new(&case, self, &Settings::default())?;
        let (days, players, step) = (run.days()?.0.len(), run.players.len(), days_per_part.get());
        let from_day = |day: usize| BacktestPart { players: 0..players, days: day..days.min(day.saturating_add(step)) };
        Ok(if self.reset_state {
            (0..days).step_by(step).map(from_day).collect()
        } else {
            (0..players).map(|player| BacktestPart { players: player..player + 1, days: 0..days }).collect()
        })
    }

    /// Replays one of the parts from [`Self::split`]. No journal is kept.
    pub fn play_part(
        &self,
        case: &Case,
        part: BacktestPart,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<PlayedPart, Error> {
        let case = case.one_day_at_a_time();
        let mut run = Run::new(&case, self, settings)?;
        run.players = run.players.get(part.players.clone()).ok_or_else(misfit)?.to_vec();
        let days = run.days()?.0;
        let mut results = run.replay(days.get(part.days.clone()).ok_or_else(misfit)?, Journal::default(), progress)?;
        // Schedules only carry the state, and are nearly all of the size.
        results.iter_mut().flatten().for_each(|played| played.schedules.clear());
        Ok(PlayedPart { part, results })
    }

    /// What [`backtest`](crate::backtest) returns, from every part in any order.
    pub fn join(&self, case: &Case, mut parts: Vec<PlayedPart>) -> Result<BacktestSummary, Error> {
        let case = case.one_day_at_a_time();
        let run = Run::new(&case, self, &Settings::default())?;
        let (days, skipped) = run.days()?;
        let mut results: Vec<Vec<Played>> = vec![Vec::new(); days.len()];
        parts.sort_by_key(|played| played.part.players.start);
        for PlayedPart { part, results: by_day } in parts {
            for (day, played) in part.days.zip(by_day) {
                results.get_mut(day).filter(|row| row.len() == part.players.start).ok_or_else(misfit)?.extend(played);
            }
        }
        if results.iter().any(|row| row.len() != run.players.len()) {
            return Err(misfit());
        }
        BacktestSummary::new(&run, days, skipped, results)
    }
}

fn misfit() -> Error {
    Error::Internal("the parts are not those of this backtest, each once".into())
}
