//! Telling a user how far long work has come.

/// A listener to long work, called from any thread.
pub trait Progress: Sync {
    /// A step begins; `items` is how often [`Self::advance`] will be called, 0 if that is unknown.
    fn begin(&self, step: &str, items: usize);

    /// One item of the current step is done.
    fn advance(&self);
}

/// Listens to nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Progress for Silent {
    fn begin(&self, _: &str, _: usize) {}

    fn advance(&self) {}
}
