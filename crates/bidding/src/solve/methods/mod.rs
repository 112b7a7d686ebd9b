//! The methods. Each improves the incumbent's plan or bound, or declines and says why.

mod blocks;
mod direct;
mod extensive;
mod fallback;
mod lagrangian;
mod local_search;
mod restriction;

use super::budget::Budget;
use super::incumbent::Incumbent;
use super::interface::{Algorithm, Declined};
use crate::Problem;

type Improve = fn(&Problem, &mut Incumbent<'_>, &Budget) -> Result<(), Declined>;

const fn method(name: &'static str, improve: Improve) -> Algorithm {
    Algorithm { name, improve, is_instant: false, is_fallback: false }
}

pub(super) const DIRECT: Algorithm = Algorithm { is_instant: true, ..method("dynamic programming", direct::improve) };
pub(super) const TRIVIAL: Algorithm =
    Algorithm { is_instant: true, is_fallback: true, ..method("the trivial plan", fallback::trivial) };
pub(super) const MEAN_SCENARIO: Algorithm =
    Algorithm { is_fallback: true, ..method("the mean scenario's plan", fallback::mean_scenario) };
pub(super) const BLOCKS: Algorithm = method("greedy block design", blocks::improve);
pub(super) const LAGRANGIAN: Algorithm = method("Lagrangian relaxation", lagrangian::improve);
pub(super) const FIXED_COMMITMENTS: Algorithm = method("the extensive form with fixed commitments", extensive::polish);
pub(super) const LOCAL_SEARCH: Algorithm = method("local search", local_search::improve);
pub(super) const RELAX_AND_ROUND: Algorithm = method("rounding the linear relaxation", extensive::relax_and_round);
pub(super) const RESTRICTION: Algorithm = method("solving restrictions", restriction::improve);
pub(super) const EXTENSIVE: Algorithm = method("branch and bound on the extensive form", extensive::improve);
