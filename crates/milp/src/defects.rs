//! Wrong answers that were caught and worked around.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

/// The answers that a checker refused, or that a solver failed to give, in the solves that hold a clone of it.
///
/// Each is a bug. The work goes on from the last sound answer, so this list is how anyone comes to know.
#[derive(Clone, Debug, Default)]
pub struct Defects(Arc<Mutex<BTreeSet<String>>>);

impl Defects {
    /// Logs a defect and keeps it.
    pub fn report(&self, defect: String) {
        tracing::warn!("{defect}");
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(defect);
    }

    /// Each one so far, in an order that does not depend on the threads.
    pub fn list(&self) -> Vec<String> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    /// One line for the user, if there are any.
    pub fn notice(&self) -> Option<String> {
        let all = self.list();
        let others = if all.len() > 1 { format!(", and {} more", all.len() - 1) } else { String::new() };
        all.first().map(|first| format!("a defect in offerstack was worked around; please report it: {first}{others}"))
    }
}
