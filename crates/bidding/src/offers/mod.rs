//! Offers as an exchange takes them: made from a plan or by a rule, and cleared.

mod at_cost;
mod blocks;
mod choice;
mod confidence;
mod from_plan;
mod marginal;
mod replay;
mod submission;
mod supply;
mod ticks;

pub use choice::{Candidate, Choice, Judged, for_proposal};
pub(crate) use choice::{choose, submit_best};
pub(crate) use confidence::at_confidence_bounds;
pub(crate) use from_plan::submit;
pub(crate) use marginal::at_marginal_cost;
pub use replay::Replay;
pub(crate) use replay::replay_groups;
pub use submission::Submission;
