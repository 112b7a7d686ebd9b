//! Why a job failed.

use std::path::{Path, PathBuf};

use offerstack_input::{Fault, Faults};
use offerstack_milp::Status;

pub(crate) const SMALLER: &str = "keep fewer scenarios, shorten the horizon or split the portfolio";

/// Why a job failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A case, a file or an option is at fault.
    #[error(transparent)]
    Input(#[from] Faults),
    /// No solution keeps every limit; the text names those in conflict.
    #[error("infeasible: {0}")]
    Infeasible(String),
    /// The work was stopped, for this reason, before it had a solution.
    #[error("{}", without_solution(*.0))]
    NoSolution(Status),
    /// A result could not be written.
    #[error("{}: cannot be written: {source}", path.display())]
    Output {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// The solver failed, or the checker refused its answer.
    #[error("{0}")]
    Internal(String),
}

impl Error {
    /// The command line's exit code: 2 bad input, 3 infeasible, 4 no solution in time, 1 anything else.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Input(_) => 2,
            Self::Infeasible(_) => 3,
            Self::NoSolution(_) => 4,
            Self::Output { .. } | Self::Internal(_) => 1,
        }
    }

    /// Each fault, if the input is to blame.
    pub fn faults(&self) -> &[Fault] {
        if let Self::Input(faults) = self { faults.as_slice() } else { &[] }
    }

    pub(crate) fn internal(error: impl ToString) -> Self {
        Self::Internal(error.to_string())
    }

    pub(crate) fn writing(path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |source| Self::Output { path: path.into(), source }
    }
}

fn without_solution(status: Status) -> &'static str {
    match status {
        Status::Interrupted => "stopped before there was a result",
        _ => "no solution was found in time; allow more time, or draw or keep fewer scenarios",
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Input(fault.into())
    }
}

impl From<offerstack_milp::Error> for Error {
    fn from(error: offerstack_milp::Error) -> Self {
        match error {
            offerstack_milp::Error::Infeasible => Self::Infeasible("no solution keeps every limit".into()),
            offerstack_milp::Error::NoSolution(status) => Self::NoSolution(status),
            offerstack_milp::Error::TooLarge(cause) => Fault::new(cause, SMALLER).into(),
            other => Self::internal(other),
        }
    }
}
