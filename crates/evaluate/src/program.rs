//! What the evaluator asks of a stochastic program.

use offerstack_equivalent::mean;
use offerstack_milp::{Error, Settings, Status};
use rayon::prelude::*;

use crate::Progress;

/// A maximisation over weighted scenarios.
pub trait StochasticProgram: Sized + Send + Sync {
    /// The decisions of a solve.
    type Solution: Solved + Send + Sync;

    /// Each scenario's probability.
    fn probabilities(&self) -> &[f64];

    /// Solves the whole program.
    fn solve(&self, settings: &Settings) -> Result<Self::Solution, Error>;

    /// The program of one scenario, known in advance.
    fn scenario(&self, index: usize) -> Self;

    /// The program of the one scenario in which everything random is its mean.
    fn expected_value(&self) -> Self;

    /// The program with its first stage fixed as in a one-scenario solution, in independent parts.
    ///
    /// With later stages a part is a first-stage node, never a leaf, which would see the future.
    fn with_first_stage_of(&self, solution: &Self::Solution) -> Vec<Part<Self>>;

    /// The objective, from the probabilities and the values of two or more such parts. It must never fall as a value
    /// rises.
    fn combine(&self, probabilities: &[f64], values: &[f64]) -> f64 {
        mean(probabilities, values)
    }
}

/// A solution's value, and how sure that is.
pub trait Solved {
    /// The objective's value.
    fn objective(&self) -> f64;

    /// A value that no solution exceeds.
    fn bound(&self) -> f64;

    /// Why the solve stopped.
    fn status(&self) -> Status;
}

impl Solved for offerstack_milp::Solution {
    fn objective(&self) -> f64 {
        self.objective()
    }

    fn bound(&self) -> f64 {
        self.bound()
    }

    fn status(&self) -> Status {
        self.status()
    }
}

/// Some scenarios of a program, which can be solved without the others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part<P> {
    /// Their indices in the whole program.
    pub scenarios: Vec<usize>,
    /// Their program, with probabilities conditional on them.
    pub program: P,
}

impl<P> Part<P> {
    /// The program of these scenarios.
    pub fn new(scenarios: Vec<usize>, program: P) -> Self {
        Self { scenarios, program }
    }

    /// The part's share of the whole program's `probabilities`.
    pub fn probability(&self, probabilities: &[f64]) -> f64 {
        self.scenarios.iter().map(|&scenario| probabilities[scenario]).sum()
    }
}

/// Solves parts in parallel, and returns their results in order. None is begun after the deadline.
pub fn solve_parts<P: StochasticProgram>(
    parts: &[Part<P>],
    settings: &Settings,
    progress: &dyn Progress,
) -> Vec<Result<P::Solution, Error>> {
    solve_some_parts(parts, parts.len(), settings, progress)
}

/// As [`solve_parts`] for some of `all` parts, each with the effort that it would get among them.
pub fn solve_some_parts<P: StochasticProgram>(
    parts: &[Part<P>],
    all: usize,
    settings: &Settings,
    progress: &dyn Progress,
) -> Vec<Result<P::Solution, Error>> {
    let settings = settings.shared_among(all).without_fallback();
    let solve = |part: &Part<P>| {
        let solved = if settings.must_stop() {
            Err(Error::NoSolution(Status::cut_short(&settings)))
        } else {
            part.program.solve(&settings)
        };
        progress.advance();
        solved
    };
    parts.par_iter().with_max_len(1).map(solve).collect()
}
