//! What a market trades, as far as its file depends on it.

/// What a market trades.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Service {
    /// Energy.
    Energy,
    /// Reserve capacity.
    Reserve(Process, Direction),
}

/// The European reserve that a product is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Process {
    /// Frequency containment reserve (FCR).
    Containment,
    /// Automatic frequency restoration reserve (aFRR), also called regulation.
    Automatic,
    /// Manual frequency restoration reserve (mFRR).
    Manual,
}

/// Which way a reserve moves the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Up.
    Up,
    /// Down.
    Down,
    /// Up and down by the same amount.
    Both,
}
