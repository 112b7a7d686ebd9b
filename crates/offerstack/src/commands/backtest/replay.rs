//! Playing many days in parallel, with each player's state carried from one to the next.

use jiff::civil::Date;
use offerstack_evaluate::Progress;
use offerstack_milp::Status;
use rayon::prelude::*;

use super::day::{Day, Played};
use super::journal::Journal;
use super::run::{Plants, Player, Run};
use crate::Error;
use crate::case::state;
use crate::study::real_day;

/// Days are fitted this many to a thread at a time, and written to the journal when all are played.
const DAYS_PER_THREAD: usize = 4;

impl<'a> Run<'a> {
    /// The results by day and player, from the case's initial state on.
    pub(super) fn replay(
        &self,
        days: &[Date],
        mut journal: Journal,
        progress: &dyn Progress,
    ) -> Result<Vec<Vec<Played>>, Error> {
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
            let (mut play, prepare) = (|| self.play(&batch, &mut states), || next.map(|dates| self.prepare(dates)));
            let (played, prepared) = if self.is_timed() { (play(), prepare()) } else { rayon::join(play, prepare) };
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

    /// Under a limit each set of offers has all the threads, as at a desk: a thread that waits would take up another's
    /// work while its own clock runs.
    fn is_timed(&self) -> bool {
        self.request.time_limit.is_some()
    }

    fn prepare(&self, dates: &[Date]) -> Result<Vec<Day<'a>>, Error> {
        dates.par_iter().with_max_len(1).map(|&date| Day::prepare(self, date)).collect::<Vec<_>>().into_iter().collect()
    }

    /// The results by day and player. A player's days depend on each other only if it carries its state.
    fn play(&self, days: &[Day<'_>], states: &mut [Plants]) -> Result<Vec<Vec<Played>>, Error> {
        let through_days = |(&player, plants): (&Player, &mut Plants)| -> Vec<Result<Played, Error>> {
            if self.request.reset_state && !self.is_timed() {
                return days.par_iter().with_max_len(1).map(|day| day.play(self, player, plants)).collect();
            }
            let play_on = |day: &Day<'_>| {
                let played = day.play(self, player, plants)?;
                self.carry(day.date, plants, &played)?;
                Ok(played)
            };
            days.iter().map(play_on).collect()
        };
        let by_player: Vec<_> = if self.is_timed() {
            self.players.iter().zip(states).map(through_days).collect()
        } else {
            self.players.par_iter().zip(states).with_max_len(1).map(through_days).collect()
        };
        let mut by_player: Vec<_> = by_player.into_iter().map(Vec::into_iter).collect();
        days.iter().map(|_| by_player.iter_mut().filter_map(Iterator::next).collect()).collect()
    }

    fn carry(&self, date: Date, plants: &mut Plants, played: &Played) -> Result<(), Error> {
        if self.request.reset_state || played.failure.is_some() {
            return Ok(());
        }
        let horizon = self.case.horizon(Some(date))?;
        let actual = self.case.actual(&horizon, &[])??;
        let mut portfolio = self.case.portfolio_on(&horizon, &mut Vec::new())?;
        state::carry_over(plants, &mut portfolio)?;
        *plants = real_day::plants_after(&portfolio, &horizon, &actual, &played.schedules);
        Ok(())
    }
}
