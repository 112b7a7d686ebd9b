//! What every method is.

use offerstack_milp::Error;

use super::budget::Budget;
use super::incumbent::Incumbent;
use crate::Problem;

/// One way to improve the incumbent's plan or its bound.
pub(super) struct Algorithm {
    pub(super) name: &'static str,
    pub(super) improve: fn(&Problem, &mut Incumbent<'_>, &Budget) -> Result<(), Declined>,
    /// Whether it is over in moments, and so runs even when time is up.
    pub(super) is_instant: bool,
    /// Whether it only provides a plan for others to beat.
    pub(super) is_fallback: bool,
}

/// Why a method stopped before it had done all that it can.
pub(super) enum Declined {
    /// It does not apply, for this reason.
    Unsuited(&'static str),
    /// [`Error::Infeasible`] is a proof for the whole problem.
    Failed(Error),
}

impl From<Error> for Declined {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
