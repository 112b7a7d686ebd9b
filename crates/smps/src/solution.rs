//! What solving a listed program gives.

use std::sync::Arc;

use offerstack_evaluate::Solved;
use offerstack_milp::Status;

use crate::method::Method;

/// By stage and node, the values of the stage's columns.
pub(crate) type Decisions = Vec<Vec<Arc<[f64]>>>;

/// A solution of a [`Program`](crate::Program).
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) objective: f64,
    pub(crate) bound: f64,
    pub(crate) status: Status,
    pub(crate) first_stage: Arc<[f64]>,
    /// Empty unless they were asked for.
    pub(crate) decisions: Decisions,
    pub(crate) method: Method,
    pub(crate) notes: Vec<String>,
}

impl Solution {
    /// The method that found it.
    pub fn method(&self) -> Method {
        self.method
    }

    /// What a user should know of how it was found.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl Solved for Solution {
    fn objective(&self) -> f64 {
        self.objective
    }

    fn bound(&self) -> f64 {
        self.bound
    }

    fn status(&self) -> Status {
        self.status
    }
}
