//! The extensive form: every scenario's plants and every node's sales in one model.

mod explain;
mod form;
mod merit_order;
mod rows;
mod steps;

pub(crate) use explain::explain_infeasibility;
pub(crate) use form::{Extensive, check_size, fits};
pub(crate) use steps::pool_steps;
