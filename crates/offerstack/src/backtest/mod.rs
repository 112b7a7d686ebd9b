//! Replaying real days, each with only what was known at gate closure.

mod day;
mod journal;
mod parts;
mod summary;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use jiff::civil::Date;
use offerstack_evaluate::Progress;
use offerstack_input::Fault;
use offerstack_milp::{Settings, Status};
use offerstack_plants::Plant;
use rayon::prelude::*;

use crate::{Case, Error, Request, Strategy};
use day::{Day, Played};
use journal::Journal;
pub(crate) use journal::schedules;
pub use parts::{BacktestPart, PlayedPart};
pub use summary::{BacktestSummary, Gain, WorstDay};

/// Far enough to see the next morning's peak, for which a unit may stay on overnight.
const LOOK_AHEAD_H: f64 = 12.0;
/// Days are fitted this many to a thread at a time, and written to the journal when all are played.
const DAYS_PER_THREAD: usize = 4;

/// Which days to replay, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BacktestRequest {
    /// The first day.
    pub from: Date,
    /// The last day.
    pub to: Date,
    /// The step between the days taken.
    pub every: NonZeroUsize,
    /// Whether each day starts from the case's initial state, and not from the day before's last.
    pub reset_state: bool,
    /// The hours past midnight that each day plans for. By default the case's; else 12, or 0 with `reset_state`.
    pub look_ahead_h: Option<f64>,
    /// The share of days on which the exchange rejects the winning block.
    pub rejection_rate: f64,
    /// The strategies to replay beside perfect foresight; if empty, all that apply.
    pub strategies: Vec<Strategy>,
    /// The seed of the scenarios and the rejections; by default the case's.
    pub seed: Option<u64>,
    /// The time for each set of offers, and for each dispatch.
    pub time_limit: Option<Duration>,
    /// A file that records each finished day, from which the same backtest resumes.
    pub journal: Option<PathBuf>,
}

impl BacktestRequest {
    /// Every day from `from` to `to`, with the state carried.
    pub fn new(from: Date, to: Date) -> Self {
        Self {
            from,
            to,
            every: NonZeroUsize::MIN,
            reset_state: false,
            look_ahead_h: None,
            rejection_rate: 0.0,
            strategies: Vec::new(),
            seed: None,
            time_limit: None,
            journal: None,
        }
    }
}

/// A strategy, or `None` for perfect foresight.
type Player = Option<Strategy>;
type Plants = Vec<Arc<dyn Plant>>;

/// All that stays the same from day to day.
struct Run<'a> {
    case: &'a Case,
    request: &'a BacktestRequest,
    players: Vec<Player>,
    look_ahead_h: f64,
    settings: Settings,
}

/// Replays real days with several strategies. The deadline of `settings` is not used.
pub fn backtest(
    case: &Case,
    request: &BacktestRequest,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<BacktestSummary, Error> {
    let case = &case.one_day_at_a_time();
    let run = Run::new(case, request, settings)?;
    let (days, skipped) = run.days()?;
    let results = run.replay(&days, Journal::open(&run)?, progress)?;
    Ok(BacktestSummary::new(&run, days, skipped, &results))
}

impl<'a> Run<'a> {
    fn new(case: &'a Case, request: &'a BacktestRequest, settings: &Settings) -> Result<Self, Fault> {
        if !(0.0..=1.0).contains(&request.rejection_rate) {
            return Err(Fault::new(
                format!("the rejection rate cannot be {}", request.rejection_rate),
                "give a share from 0 to 1",
            ));
        }
        let applies = |strategy: &Strategy| match &request.strategies[..] {
            [] => *strategy != Strategy::Classic || case.portfolio.has_later_markets(),
            wanted => wanted.contains(strategy),
        };
        let players = Strategy::NAMES.iter().map(|named| named.1).filter(applies).map(Some).chain([None]).collect();
        let look_ahead_h =
            request.look_ahead_h.or(case.look_ahead_h).unwrap_or(if request.reset_state { 0.0 } else { LOOK_AHEAD_H });
        let mut settings = settings.clone();
        settings.deadline = None;
        Ok(Self { case, request, players, look_ahead_h, settings })
    }

    /// The days whose history is whole, and the others.
    fn days(&self) -> Result<(Vec<Date>, Vec<Date>), Error> {
        let BacktestRequest { from, to, every, .. } = *self.request;
        let (mut whole, mut skipped) = (Vec::new(), Vec::new());
        for date in crate::case::days_between(from, to, every)? {
            if self.case.actual(&self.case.horizon(Some(date))?, &[])?.is_ok() { &mut whole } else { &mut skipped }
                .push(date);
        }
        if whole.is_empty() {
            return Err(self
                .case
                .fault(format!("the history has no whole day from {from} to {to}"), "choose days that it covers")
                .into());
        }
        Ok((whole, skipped))
    }

    /// The results by day and player, from the case's initial state on.
    fn replay(&self, days: &[Date], mut journal: Journal, progress: &dyn Progress) -> Result<Vec<Vec<Played>>, Error> {
        let mut states: Vec<Plants> = vec![self.case.portfolio.plants.clone(); self.players.len()];
        let mut results: Vec<Vec<Played>> = Vec::new();
        progress.begin("Replaying days", days.len());
        for (&date, played) in days.iter().zip(journal.take_finished(days)) {
            for (plants, played) in states.iter_mut().zip(&played) {
                self.carry(date, plants, played)?;
            }
            results.push(played);
            progress.advance();
        }

        let mut batches = days[results.len()..].chunks(DAYS_PER_THREAD * rayon::current_num_threads());
        let mut ready = batches.next().map(|dates| self.prepare(dates));
        while let Some(batch) = ready.transpose()? {
            // Fitting does not depend on the plants' state, so the next days are fitted while these are played.
            let next = batches.next();
            let (played, prepared) =
                rayon::join(|| self.play(&batch, &mut states), || next.map(|dates| self.prepare(dates)));
            if self.settings.interrupt.is_raised() {
                return Err(Error::NoSolution(Status::Interrupted));
            }
            for (day, played) in batch.iter().zip(played?) {
                journal.record(day.date, &played)?;
                results.push(played);
                progress.advance();
            }
            ready = prepared;
        }
        Ok(results)
    }

    fn study_request(&self, date: Date) -> Request {
        let seed = self.request.seed.unwrap_or(self.case.sampling.seed);
        Request { day: Some(date), seed: Some(seed), look_ahead_h: Some(self.look_ahead_h), ..Request::default() }
    }

    fn prepare(&self, dates: &[Date]) -> Result<Vec<Day<'a>>, Error> {
        dates.par_iter().with_max_len(1).map(|&date| Day::prepare(self, date)).collect::<Vec<_>>().into_iter().collect()
    }

    /// The results by day and player. A player's days depend on each other only if it carries its state.
    fn play(&self, days: &[Day<'_>], states: &mut [Plants]) -> Result<Vec<Vec<Played>>, Error> {
        let through_days = |(&player, plants): (&Player, &mut Plants)| -> Vec<Result<Played, Error>> {
            if self.request.reset_state {
                return days.par_iter().with_max_len(1).map(|day| day.play(self, player, plants)).collect();
            }
            let play_on = |day: &Day<'_>| {
                let played = day.play(self, player, plants)?;
                self.carry(day.date, plants, &played)?;
                Ok(played)
            };
            days.iter().map(play_on).collect()
        };
        let by_player: Vec<_> = self.players.par_iter().zip(states).with_max_len(1).map(through_days).collect();
        let mut by_player: Vec<_> = by_player.into_iter().map(Vec::into_iter).collect();
        days.iter().map(|_| by_player.iter_mut().filter_map(Iterator::next).collect()).collect()
    }

    fn carry(&self, date: Date, plants: &mut Plants, played: &Played) -> Result<(), Error> {
        if self.request.reset_state {
            return Ok(());
        }
        let horizon = self.case.horizon(Some(date))?;
        let actual = self.case.actual(&horizon, &[])??;
        let delivery = offerstack_plants::Delivery::new(&horizon, actual.get(0), &self.case.portfolio.reserves);
        *plants = plants
            .iter()
            .zip(&played.schedules)
            .map(|(plant, schedule)| plant.after(delivery, schedule, horizon.periods()))
            .collect();
        Ok(())
    }
}
