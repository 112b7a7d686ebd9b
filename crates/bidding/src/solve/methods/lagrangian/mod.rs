//! Lagrangian decomposition into one plant in one scenario.
//!
//! Plants and markets meet only in the balances "what is delivered is what was sold". With a multiplier on each, the
//! plants schedule themselves alone and the markets clear period by period. The best multipliers give a bound
//! (`relaxation`), and an augmented Lagrangian with a growing penalty gives schedules that fit one offer (`recovery`).
//!
//! Work is shared out by scenario or by period and summed in a fixed order, so the number of threads changes nothing.

mod clearing;
mod commitment;
mod ledger;
mod marginal;
mod mixture;
mod recovery;
mod relaxation;
mod split;
mod weights;

use offerstack_milp::{Error, Settings, Status};
use offerstack_plants::Schedule;

use crate::follow::has_dynamic_program;
use crate::model::Extensive;
use crate::solve::branch::with_fixed;
use crate::solve::budget::Budget;
use crate::solve::incumbent::Incumbent;
use crate::solve::interface::Declined;
use crate::solve::separable::Decomposed;
use crate::{FoundBy, Problem};
use recovery::Recovery;
use relaxation::Relaxation;
use split::Split;

/// The shares of "on" in the relaxation above which early decisions are taken, by restart.
const THRESHOLDS: [f64; 5] = [0.5, 0.25, 0.75, 0.1, 0.9];

struct Run<'a> {
    decomposed: &'a Decomposed<'a>,
    settings: &'a Settings,
    relaxing_rounds: usize,
    recovering_rounds: usize,
    /// The share of the bound by which the relaxation may still be moving.
    tolerance: f64,
    /// The early decisions recovered under so far.
    tried: Vec<Vec<f64>>,
    /// Each scenario's last schedules that fit no offer, whose commitments may still serve, and whether they met its sales.
    unbalanced: Vec<(Vec<Schedule>, bool)>,
    /// Whether the clock took rounds away.
    is_hurried: bool,
}

pub(super) fn improve(problem: &Problem, incumbent: &mut Incumbent<'_>, budget: &Budget) -> Result<(), Declined> {
    let decomposed =
        Decomposed::new(problem).ok_or(Declined::Unsuited("plants and markets do not meet in balances alone"))?;
    let priced = decomposed.separable.with_priced_commitments();
    let split = Split::new(priced.as_ref().unwrap_or(&decomposed.separable));
    let split = split.ok_or(Declined::Unsuited("a revenue is not concave, or bends in a later market's curve"))?;
    let is_quick = problem.portfolio.plants.iter().all(|plant| has_dynamic_program(&**plant, problem.delivery(0)));
    let (relaxing_rounds, recovering_rounds, tolerance, restarts) =
        if is_quick { (80, 50, 5e-5, budget.restarts()) } else { (20, 15, 5e-4, 1) };
    let (settings, tried, unbalanced) = (&budget.settings, Vec::new(), Vec::new());
    let mut run = Run {
        decomposed: &decomposed,
        settings,
        relaxing_rounds,
        recovering_rounds,
        tolerance,
        tried,
        unbalanced,
        is_hurried: false,
    };
    let mut relaxation = Relaxation::new(&split);
    for variant in 0..restarts {
        match run.turn(&mut relaxation, priced.is_some(), variant, incumbent) {
            Ok(()) if !incumbent.is_closed() && !budget.is_spent() => {}
            // A plant or a market that fails at some multipliers proves nothing about the problem.
            Ok(()) | Err(Error::NoSolution(_) | Error::Infeasible | Error::Unbounded) => break,
            Err(error) => return Err(error.into()),
        }
    }
    if !incumbent.is_optimised() && !run.unbalanced.is_empty() && !budget.is_spent() {
        run.repair(problem, incumbent)?;
    }
    if run.is_hurried { Err(Error::NoSolution(Status::TimeLimit).into()) } else { Ok(()) }
}

impl Run<'_> {
    /// More rounds for the bound, then one recovery.
    fn turn(
        &mut self,
        relaxation: &mut Relaxation<'_>,
        prices_commitments: bool,
        variant: usize,
        incumbent: &mut Incumbent<'_>,
    ) -> Result<(), Error> {
        let relaxed = self.relax(relaxation, self.tolerance / (1 + 2 * variant) as f64);
        incumbent.prove(relaxation.bound());
        relaxed?;
        if incumbent.is_optimised() && incumbent.is_closed() {
            return Ok(());
        }
        if !prices_commitments {
            return self.recover(Recovery::new(relaxation, variant), incumbent);
        }
        let separable = &self.decomposed.separable;
        let plans = relaxation.rounded_plans(THRESHOLDS[variant % THRESHOLDS.len()], self.settings)?;
        let taken =
            plans.iter().zip(&separable.members).filter_map(|(plan, member)| Some(plan.as_ref()?.early(member.plant)));
        let taken: Vec<f64> = taken.flatten().flatten().copied().collect();
        let repeats = self.tried.iter().filter(|&tried| *tried == taken).count();
        self.tried.push(taken);
        let committed = separable.committed_to(&plans);
        let split = Split::new(&committed).ok_or(Error::Infeasible)?;
        let mut relaxation = Relaxation::new(&split);
        self.relax(&mut relaxation, self.tolerance)?;
        self.recover(Recovery::new(&relaxation, repeats), incumbent)
    }

    fn relax(&mut self, relaxation: &mut Relaxation<'_>, tolerance: f64) -> Result<(), Error> {
        let own = self.settings.leaving_time();
        for _ in 0..self.relaxing_rounds {
            relaxation.round(self.settings)?;
            if relaxation.has_settled(tolerance) {
                break;
            }
            if own.must_stop() {
                self.is_hurried = true;
                break;
            }
        }
        Ok(())
    }

    /// Raises the penalty round by round, in larger steps if time would run out, and hands in the best result.
    fn recover(&mut self, mut recovery: Recovery<'_>, incumbent: &mut Incumbent<'_>) -> Result<(), Error> {
        /// Settling and checking a result take about as long as this many rounds.
        const CLOSING_ROUNDS: f64 = 4.0;
        let (started, mut best, mut outcome) = (self.settings.clock.now(), recovery.settle(), Ok(()));
        let (mut progress, mut stride) = (0.0, 1.0 / self.recovering_rounds as f64);
        // Where schedules must match the sales exactly and do not yet, it goes on as long again.
        for round in 1..=2 * self.recovering_rounds {
            progress += stride;
            outcome = recovery.round(progress, self.settings);
            let each = (self.settings.clock.now() - started).as_secs_f64() / round as f64;
            let affordable =
                self.settings.time_left().map_or(f64::INFINITY, |left| left.as_secs_f64() / each - CLOSING_ROUNDS);
            let is_last = outcome.is_err() || affordable < 1.0 || self.settings.interrupt.is_raised();
            if is_last || progress >= 1.0 || (progress > 0.5 && recovery.matches().all(|matches| matches)) {
                let settled = recovery.settle();
                self.is_hurried |= affordable < 1.0 && progress < 1.0;
                let is_done = is_last || settled.is_some();
                best = best.into_iter().chain(settled).max_by(|a, b| a.value.total_cmp(&b.value));
                if is_done {
                    break;
                }
            }
            let needed = (1.0 - progress) / affordable.floor();
            self.is_hurried |= needed > stride;
            stride = needed.max(1.0 / self.recovering_rounds as f64);
        }
        match best {
            Some(best)
                if !incumbent.is_optimised() || incumbent.plan().is_none_or(|plan| plan.objective < best.value) =>
            {
                let decisions = self.decomposed.decisions(recovery.split.found(&best));
                incumbent.accept(decisions, best.value, FoundBy::Decomposition)?;
            }
            Some(_) => {}
            None => {
                let schedules = recovery
                    .columns
                    .iter()
                    .map(|columns| columns.iter().map(|column| column.schedule.clone()).collect());
                self.unbalanced = schedules.zip(recovery.matches()).collect();
            }
        }
        outcome
    }

    /// Without `[imbalance]` a recovery may miss its sales. The commitments of all scenarios are then kept, or else only of
    /// those that met theirs, and HiGHS finds the rest.
    fn repair(&self, problem: &Problem, incumbent: &mut Incumbent<'_>) -> Result<(), Error> {
        let form = Extensive::build_in_time(problem, self.settings)?;
        for frees_unmatched in [false, true] {
            let kept = self
                .unbalanced
                .iter()
                .map(|(schedules, matched)| if frees_unmatched && !matched { &[] } else { &schedules[..] });
            if with_fixed(&form, form.integers_of(kept), FoundBy::Decomposition, incumbent, self.settings)?.is_some() {
                break;
            }
        }
        Ok(())
    }
}
