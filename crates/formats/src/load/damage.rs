//! Faults for files that another library cannot decode.

use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};

use offerstack_input::Fault;

use crate::grid::Origin;

pub(super) fn damaged(kind: &str, error: impl Display) -> Fault {
    let error = error.to_string();
    Fault::new(
        format!("this {kind} cannot be read: {}", error.lines().next().unwrap_or_default()),
        "download it again, or save it as CSV",
    )
}

static DECODING: AtomicUsize = AtomicUsize::new(0);

/// Whether a workbook or Parquet file is being decoded on any thread.
///
/// The libraries that do so panic on some damaged files, which the readers catch and return as a fault. A program's
/// panic hook can ask this so as not to print such a panic too.
pub fn is_decoding() -> bool {
    DECODING.load(Ordering::SeqCst) > 0
}

/// Runs another library's decoder of a binary format. Some panic on a damaged file, also on their own threads.
pub(super) fn guarded<T>(origin: &Origin, decode: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    DECODING.fetch_add(1, Ordering::SeqCst);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    DECODING.fetch_sub(1, Ordering::SeqCst);
    outcome.unwrap_or_else(|_| Err(origin.blame(damaged("file", "its content is damaged"))))
}
