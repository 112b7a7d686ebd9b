//! How to reduce, and when to stop.

use offerstack_input::Table;

use crate::norm::Norm;

/// How to reduce. With both limits set, the one met first ends the selection; with neither, every
/// scenario is kept.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Keep at most this many scenarios, and never fewer than one. In a tree, each stage's own count
    /// takes its place.
    pub keep: Option<usize>,
    /// Keep no more scenarios than bring the relative distance down to this.
    pub relative_distance: Option<f64>,
    /// The distance between two scenarios.
    pub norm: Norm,
    /// How several series are weighed against each other. A single series is never scaled.
    pub scaling: Scaling,
    /// How the scenarios are selected.
    pub method: Heuristic,
    /// Afterwards, exchange kept scenarios for dropped ones while that shortens the distance.
    pub swap: bool,
    /// Reduce a finished tree to this many scenarios as one flat set, as Plazas, Conejo and Prieto
    /// (2005) do. Few branches survive it, so later stages tend to see the future. [`reduce`](crate::reduce)
    /// does not read it.
    pub flat_keep: Option<usize>,
}

impl Options {
    /// Fast-forward selection of `count` scenarios with the Euclidean distance.
    pub fn keep(count: usize) -> Self {
        Self { keep: Some(count), ..Self::default() }
    }

    /// Reads `relative_distance`, `norm`, `scaling`, `method`, `swap` and `flat_keep` from a case's
    /// `[scenarios]` table. The caller sets [`Self::keep`](#structfield.keep).
    pub fn read(table: Table<'_>) -> Self {
        let is_share = |share| (0.0..=1.0).contains(&share);
        Self {
            keep: None,
            relative_distance: table.number_where("relative_distance", "a share from 0 to 1", is_share).optional(),
            norm: table.choice("norm", Norm::NAMES).optional().unwrap_or_default(),
            scaling: table.choice("scaling", Scaling::NAMES).optional().unwrap_or_default(),
            method: table.choice("method", Heuristic::NAMES).optional().unwrap_or_default(),
            swap: table.flag("swap").or(false),
            flat_keep: table.count("flat_keep", 1..=1_000_000).optional(),
        }
    }
}

/// How several series are weighed against each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scaling {
    /// Each series is divided by its spread, so that its unit does not matter.
    #[default]
    Spread,
    /// Values count as they are, which suits series in one unit.
    None,
}

impl Scaling {
    /// The scalings as users name them.
    pub const NAMES: &[(&str, Self)] = &[("spread", Self::Spread), ("none", Self::None)];
}

/// How the scenarios are selected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Heuristic {
    /// Fast-forward selection: add the scenario that shortens the distance most.
    #[default]
    Forward,
    /// Simultaneous backward reduction: drop the scenario that lengthens the distance least.
    Backward,
}

impl Heuristic {
    /// The methods as users name them.
    pub const NAMES: &[(&str, Self)] = &[("forward", Self::Forward), ("backward", Self::Backward)];
}
