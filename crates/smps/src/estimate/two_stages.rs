//! Sample average approximation. The optima of independent samples bound the true one from below on average, and
//! what one first stage costs on fresh samples bounds it from above.

use offerstack_benders::{Detail, Options, Policy};
use offerstack_milp::{Error, Settings, Status};
use rayon::prelude::*;

use super::draws::{Draws, Purpose};
use super::interval::{Between, Mean};
use super::trial::{Sampled, Trial, independent_graph};
use crate::factor::{Outcome, mean_of, merged, room_for};
use crate::method::Method;
use crate::program::Program;
use crate::solution::Solution;
use crate::staged::Staged;

const BATCHES: usize = 10;
/// A level that the clock ends is used if it has this many.
const FEWEST_BATCHES: usize = 4;
const MOST_BATCHES: usize = 100;
/// A level takes all the time that is left, unless that is over this many times what its batches took.
const WORTH_ANOTHER: u32 = 3;
/// The scenarios of a batch at the first level, and the most at any.
const FIRST_SIZE: usize = 8;
const LARGEST_SIZE: usize = 20_000;
const GROWTH: f64 = 8.0;
/// Smaller batches can agree by chance, so they never end the search.
const CONVINCING_SIZE: usize = 200;
/// The least scenarios of a batch that evaluates.
const SMALLEST_TRIAL: usize = 16;
/// How often a level is repeated with the scenarios in which its first stage was infeasible.
const REPAIRS: usize = 4;
/// Bounds the effort of an integer batch without a clock.
const NODES: u32 = 200;

/// Solves ever larger samples, each level from the last one's first stage.
pub(super) struct Search<'a> {
    draws: Draws<'a>,
    staged: &'a Staged<'a>,
    /// Scenarios that every batch must be feasible in, without weighing their cost.
    guards: Vec<Vec<f64>>,
    best: Option<Sampled>,
    /// The share of the last level's time that went into its batches.
    solving_share: f64,
    /// Whether the clock decides the size of the samples.
    is_timed: bool,
}

/// The scenarios in a batch when no clock says otherwise: fewer, the larger the second stage.
pub(super) fn usual_size(draws: Draws<'_>) -> usize {
    const NUMBERS: f64 = 1.5e6;
    let matrix = &draws.problem.matrix;
    let size = NUMBERS / matrix.numbers(&vec![1.0; matrix.periods.len()]);
    if matrix.columns.iter().any(|column| column.integer && column.stage > 0) {
        (size / 20.0).clamp(10.0, 50.0) as usize
    } else {
        size.clamp(20.0, 1000.0) as usize
    }
}

impl<'a> Search<'a> {
    pub(super) fn new(draws: Draws<'a>, staged: &'a Staged<'a>) -> Self {
        Self { draws, staged, guards: Vec::new(), best: None, solving_share: 0.7, is_timed: false }
    }

    /// Ends at batches of `asked` scenarios, or else at the largest that the time allows or that the gap needs.
    pub(super) fn run(
        mut self,
        asked: Option<usize>,
        illustrates: bool,
        settings: &Settings,
    ) -> Result<Sampled, Error> {
        let room = room_for(self.draws.mean.len()) / BATCHES;
        self.is_timed = asked.is_none() && settings.deadline.is_some();
        let largest = asked.unwrap_or(if self.is_timed { LARGEST_SIZE } else { usual_size(self.draws) }).min(room);
        let (mut size, mut repairs) = (FIRST_SIZE.min(largest), 0);
        loop {
            let started = settings.clock.now();
            self.draws.level += 1;
            // The first level only gives the next a start, and an answer in case time runs out.
            let batches = if size == FIRST_SIZE && size < largest { FEWEST_BATCHES } else { BATCHES };
            let mut is_last = false;
            match self.level(size, batches, illustrates, settings) {
                Ok(level) => (self.best, is_last) = (Some(level.0), level.1),
                // A small sample can lack the scenarios that make a venture risky.
                Err(Error::Unbounded) if size < largest => {}
                Err(Error::NoSolution(_)) if self.best.is_some() => break,
                Err(error) => return Err(error),
            }
            let failures = self.best.as_mut().map(|best| std::mem::take(&mut best.tried.failures)).unwrap_or_default();
            let is_narrow = self.relative_width().is_some_and(|width| width <= settings.gap) && size >= CONVINCING_SIZE;
            repairs += usize::from(size == largest);
            if is_last || is_narrow || (size == largest && (failures.is_empty() || repairs > REPAIRS)) {
                break;
            }
            self.guards.extend(failures);
            let mut growth = GROWTH;
            if let Some(left) = settings.time_left().filter(|_| self.is_timed) {
                // Time is taken to grow a little faster than the sample.
                let whole_level = (settings.clock.now() - started).mul_f64(BATCHES as f64 / batches as f64);
                let affordable = (0.9 * left.div_duration_f64(whole_level)).powf(0.9);
                growth = if affordable <= 2.0 * GROWTH { affordable.max(1.5) } else { (affordable / 6.0).min(GROWTH) };
            }
            size = ((size as f64 * growth) as usize).min(largest);
        }
        self.best.ok_or(Error::NoSolution(Status::cut_short(settings)))
    }

    fn relative_width(&self) -> Option<f64> {
        let between = self.best.as_ref().map(|best| Between::new(best.lower, best.tried.upper()))?;
        Some(between.width() / between.value.abs()).filter(|width| width.is_finite())
    }

    /// What batches of one size tell, and whether they took the rest of the time.
    fn level(
        &mut self,
        size: usize,
        batches: usize,
        illustrates: bool,
        settings: &Settings,
    ) -> Result<(Sampled, bool), Error> {
        let (started, own) = (settings.clock.now(), settings.with_time_share(self.solving_share));
        let mut solutions = self.solve_batches(Vec::new(), batches, size, &own)?;
        let is_short = settings.time_left().is_some_and(|left| left < WORTH_ANOTHER * (settings.clock.now() - started));
        let fills_time = self.is_timed && is_short;
        if fills_time {
            solutions = self.solve_batches(solutions, MOST_BATCHES, size, &own)?;
        }
        let solving = settings.clock.now() - started;
        let lower = Mean::of(&solutions.iter().map(|solution| -solution.bound).collect::<Vec<_>>());

        let graph =
            independent_graph(self.staged, self.draws.mean, &[vec![Outcome::unnamed(1.0, self.draws.mean.into())]]);
        let mut policy = Policy::new(&graph, 0);
        let first_stage = self.first_stage(&solutions, size, &mut policy, &settings.with_time_share(0.4))?;
        let mut trial =
            Trial { draws: self.draws, staged: self.staged, policy: &mut policy, first_stage: &first_stage };
        let illustration = if illustrates { trial.illustrate(&settings.with_time_share(0.3))? } else { None };
        // Past a point, only the lower end keeps the interval wide.
        let is_precise = |cost: Mean| !fills_time || 20.0 * cost.margin <= Between::new(lower, cost).width();
        let tried = trial.run(size.max(SMALLEST_TRIAL), Detail::Cost, is_precise, settings)?;
        self.solving_share = solving.div_duration_f64(settings.clock.now() - started).clamp(0.4, 0.85);

        let found = Between::new(lower, tried.upper()).signed(self.draws.problem.matrix.sign());
        let [low, high] = found.interval_95;
        tracing::info!(
            "{} samples of {size}: a solution of {}, the optimum from {low} to {high}",
            solutions.len(),
            found.value
        );
        Ok((Sampled { first_stage, lower, tried, batches: solutions.len(), size, illustration }, fills_time))
    }

    /// Adds to the solutions until there are `most`, or time is up.
    fn solve_batches(
        &self,
        mut solutions: Vec<Solution>,
        most: usize,
        size: usize,
        settings: &Settings,
    ) -> Result<Vec<Solution>, Error> {
        // A batch's own gap widens the interval, but a small part of it is not worth closing.
        let gap = self.relative_width().map_or(1e-2, |width| (width / 100.0).min(1e-2)).max(settings.gap / 10.0);
        let mut settings = settings.with_gap(gap).with_node_limit(NODES);
        (settings.gap_is_demanded, settings.is_main) = (true, false);
        while solutions.len() < most {
            let wave = solutions.len()..most.min(solutions.len() + rayon::current_num_threads());
            let solved: Result<Vec<_>, _> =
                wave.into_par_iter().map(|batch| self.solve_batch(batch, size, &settings)).collect();
            match solved {
                Ok(solved) if !settings.must_stop() => solutions.extend(solved),
                Ok(_) | Err(Error::NoSolution(_)) if solutions.len() >= FEWEST_BATCHES => break,
                Ok(_) => return Err(Error::NoSolution(Status::cut_short(&settings))),
                Err(error) => return Err(error),
            }
        }
        Ok(solutions)
    }

    fn solve_batch(&self, batch: usize, size: usize, settings: &Settings) -> Result<Solution, Error> {
        let mut scenarios = merged(self.draws.batch(Purpose::Bound, batch, size));
        scenarios.extend(self.guards.iter().map(|guard| Outcome::unnamed(0.0, guard.clone())));
        let mut options = Options::default();
        options.start = self.best.as_ref().map(|best| best.first_stage.clone());
        let solved = Program::fan(self.draws.problem.matrix.clone(), scenarios).solve_with(
            Method::Sampling,
            options,
            settings,
        )?;
        tracing::debug!(
            "Sample {} of {size} scenarios: {}",
            batch + 1,
            -self.draws.problem.matrix.sign() * solved.objective
        );
        Ok(solved)
    }

    /// Where cost is convex, the mean of the batches' first stages, which is better than a typical one. Otherwise the
    /// one that does best on a further sample.
    fn first_stage(
        &self,
        solutions: &[Solution],
        size: usize,
        policy: &mut Policy<'_>,
        settings: &Settings,
    ) -> Result<Vec<f64>, Error> {
        let mut candidates: Vec<Outcome> =
            merged(solutions.iter().map(|solution| solution.first_stage.to_vec()).collect());
        if !self.draws.problem.matrix.columns.iter().any(|column| column.integer) {
            return Ok(mean_of(candidates.iter()));
        }
        candidates.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let paths = self.draws.batch(Purpose::Screening, 0, 2 * size.max(SMALLEST_TRIAL));
        let mut best = (f64::INFINITY, &candidates[0].values);
        for candidate in candidates.iter().filter(|_| candidates.len() > 1) {
            let mut trial = Trial { draws: self.draws, staged: self.staged, policy, first_stage: &candidate.values };
            let cost: f64 = match trial.follow(&paths, Detail::Cost, settings) {
                Err(Error::NoSolution(_)) => break,
                runs => runs?.iter().map(|run| run.as_ref().map_or(f64::INFINITY, |run| run.cost)).sum(),
            };
            if cost < best.0 {
                best = (cost, &candidate.values);
            }
        }
        Ok(best.1.clone())
    }
}
