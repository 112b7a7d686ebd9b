//! How a solve ended.

use crate::{Expr, Settings};

/// A difference between solution and bound that always counts as closed.
pub(crate) const ABSOLUTE_GAP: f64 = 1e-6;

/// Why a solve that found a solution stopped, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The bound meets the solution.
    Optimal,
    /// The bound is within the gap that was asked for.
    GapReached,
    /// The method gave all it can, or used up its nodes, before the gap closed.
    Stalled,
    /// Time ran out.
    TimeLimit,
    /// A stop was asked for.
    Interrupted,
}

/// Why a solve gave no solution.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No values satisfy the rows.
    #[error("the model is infeasible")]
    Infeasible,
    /// The objective can grow without end.
    #[error("the model is unbounded")]
    Unbounded,
    /// The solve stopped, for this reason, before it had any solution.
    #[error("the solver was stopped before it found a solution")]
    NoSolution(Status),
    /// The model is past a stated limit on its size.
    #[error("{0}")]
    TooLarge(String),
    /// The model holds a number that cannot be used, or HiGHS failed.
    #[error("the solver failed: {0}")]
    Solver(String),
}

/// Values that satisfy a model, and how far from the best they can be.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) values: Vec<f64>,
    /// By row; they mean something only for a model without whole numbers.
    pub(crate) duals: Vec<f64>,
    pub(crate) objective: f64,
    pub(crate) bound: f64,
    pub(crate) status: Status,
}

impl Solution {
    /// The value of a variable or an expression.
    pub fn value(&self, expr: impl Into<Expr>) -> f64 {
        expr.into().value(&self.values)
    }

    /// The objective's value.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// A value that no solution exceeds; infinite if none is proven yet.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Why the solve stopped.
    pub fn status(&self) -> Status {
        self.status
    }
}

/// `(bound - value) / |value|`; for a value of next to 0 the difference itself, so that 0 has a gap.
pub fn relative_gap(value: f64, bound: f64) -> f64 {
    // A day's profit in millions is well under 1, and its gap must be as relative as any other's.
    const NEXT_TO_NOTHING: f64 = 1e-4;
    (bound - value).max(0.0) / if value.abs() < NEXT_TO_NOTHING { 1.0 } else { value.abs() }
}

impl Status {
    /// The status that a value and its bound earn, for a solve that stopped under `settings`.
    pub fn of(value: f64, bound: f64, settings: &Settings) -> Self {
        // Below this the difference is the solver's own rounding.
        const CLOSED: f64 = 1e-9;
        let gap = relative_gap(value, bound - ABSOLUTE_GAP);
        if gap <= CLOSED {
            Self::Optimal
        } else if gap <= settings.gap + CLOSED {
            Self::GapReached
        } else {
            Self::cut_short(settings)
        }
    }

    /// Why a solve under `settings` stopped before it closed its gap.
    pub fn cut_short(settings: &Settings) -> Self {
        if settings.interrupt.is_raised() {
            Self::Interrupted
        } else if settings.must_stop() {
            Self::TimeLimit
        } else {
            Self::Stalled
        }
    }
}
