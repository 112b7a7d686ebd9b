//! The best solution and the best bound so far, and when they are close enough.

use offerstack_milp::{Error, Settings, Status};

use crate::stage::Stages;

/// What a caller may ask of any method.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// A first stage that keeps its own rows, from which the L-shaped methods begin.
    pub start: Option<Vec<f64>>,
    /// Whether the start is the best for a sample of the scenarios, so that the best for all is near it.
    pub start_is_near: bool,
    /// Whether to return the decisions at every node.
    pub keeps_plan: bool,
}

/// A solution, and how far from the best it can be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// Its expected cost.
    pub cost: f64,
    /// What no solution undercuts; −∞ if nothing is proven.
    pub bound: f64,
    /// What ended the search, if the gap did not.
    pub stop: Status,
    /// The first stage's values.
    pub first_stage: Vec<f64>,
    /// By stage, if it was asked for. The first stage has one step.
    pub plan: Vec<Vec<Step>>,
}

/// The decisions at a node.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// Of the stage's own columns.
    pub values: Vec<f64>,
    /// Where the steps of the node's branches begin among the next stage's.
    pub branches: usize,
}

pub(crate) struct Incumbent<'a> {
    stages: &'a Stages,
    options: &'a Options,
    best: Option<Found>,
    pub(crate) bound: f64,
    pub(crate) rounds: usize,
    gap: f64,
    is_logged: bool,
    /// Whether to go on past the gap for a while: a linear program's exact optimum is seldom far away.
    polishes: bool,
    within_gap_since: Option<usize>,
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(stages: &'a Stages, options: &'a Options, settings: &Settings) -> Self {
        let polishes = !settings.gap_is_demanded && !stages.list.iter().any(|stage| stage.has_integers());
        let (bound, gap) = (f64::NEG_INFINITY, settings.gap);
        Self {
            stages,
            options,
            best: None,
            bound,
            rounds: 0,
            gap,
            is_logged: settings.is_main,
            polishes,
            within_gap_since: None,
        }
    }

    pub(crate) fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    pub(crate) fn offer(&mut self, cost: f64, first_stage: &[f64], plan: impl FnOnce() -> Vec<Vec<Step>>) {
        if cost < self.cost() {
            if self.is_logged {
                tracing::info!("Round {}: a solution of {}", self.rounds + 1, self.stages.sign * cost);
            }
            let plan = if self.options.keeps_plan { plan() } else { Vec::new() };
            self.best = Some(Found {
                cost,
                bound: f64::NEG_INFINITY,
                stop: Status::Stalled,
                first_stage: first_stage.into(),
                plan,
            });
        }
    }

    pub(crate) fn prove(&mut self, bound: f64) {
        let bound = bound.min(self.cost());
        if bound > self.bound + self.stages.rounding(bound) && self.is_logged {
            tracing::info!("Round {}: a bound of {}", self.rounds + 1, self.stages.sign * bound);
        }
        self.bound = self.bound.max(bound);
    }

    /// The bound from which on the solution is within the gap.
    pub(crate) fn cutoff(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost - self.allowance(best.cost))
    }

    /// How far under `cost` a bound may be.
    pub(crate) fn allowance(&self, cost: f64) -> f64 {
        (self.gap * cost.abs()).max(self.stages.rounding(cost))
    }

    /// Counts a round, and says whether it was the last.
    pub(crate) fn ends_round(&mut self) -> bool {
        const FEWEST_POLISHING_ROUNDS: usize = 10;
        self.rounds += 1;
        let (cost, sign) = (self.cost(), self.stages.sign);
        if self.is_logged {
            tracing::debug!("Round {}: solution {}, bound {}", self.rounds, sign * cost, sign * self.bound);
        }
        if self.bound < self.cutoff() {
            return false;
        }
        let since = *self.within_gap_since.get_or_insert(self.rounds);
        !self.polishes
            || cost - self.bound <= self.stages.rounding(cost)
            || self.rounds >= since + since.max(FEWEST_POLISHING_ROUNDS)
    }

    /// The result of a search that `ended` so. A stop loses nothing that was found before it.
    pub(crate) fn finish(self, ended: Result<(), Error>, settings: &Settings) -> Result<Found, Error> {
        let stop = if let Err(Error::NoSolution(stop)) = ended { stop } else { Status::cut_short(settings) };
        match (ended, self.best) {
            (Ok(()) | Err(Error::NoSolution(_)), Some(best)) => {
                Ok(Found { bound: self.bound.min(best.cost), stop, ..best })
            }
            (Err(Error::Infeasible), Some(_)) => Err(Error::Solver("rounding made a cut exclude a solution".into())),
            (Err(error), _) => Err(error),
            (Ok(()), None) => Err(Error::NoSolution(stop)),
        }
    }
}
