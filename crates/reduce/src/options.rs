//! How to reduce, and when to stop.

use offerstack_input::Table;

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
    pub method: Method,
    /// Afterwards, exchange kept scenarios for dropped ones while that shortens the distance.
    pub swap: bool,
    /// Reduce a finished tree to this many scenarios as one flat set, as Plazas, Conejo and Prieto
    /// (2005) do. Few branches survive it, so later stages tend to see the future.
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
            method: table.choice("method", Method::NAMES).optional().unwrap_or_default(),
            swap: table.flag("swap").or(false),
            flat_keep: table.count("flat_keep", 1..=1_000_000).optional(),
        }
    }

    /// Whether a selection of `count` scenarios at `distance` is complete, the best single scenario
    /// being at `single`.
    pub(crate) fn is_met(&self, count: usize, distance: f64, single: f64) -> bool {
        self.keep.is_some_and(|keep| count >= keep)
            || self.relative_distance.is_some_and(|limit| share(distance, single) <= limit)
    }
}

/// A part of a whole; nothing of nothing is 0.
pub(crate) fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// The distance between two scenarios, from their differences in every series and period.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Norm {
    /// The 1-norm: the sum of absolute differences.
    Manhattan,
    /// The 2-norm: the root of the sum of squared differences.
    #[default]
    Euclidean,
    /// The largest absolute difference.
    Max,
}

impl Norm {
    /// The norms as users name them.
    pub const NAMES: &[(&str, Self)] =
        &[("euclidean", Self::Euclidean), ("manhattan", Self::Manhattan), ("max", Self::Max)];

    /// Takes one more difference into a running total.
    #[inline(always)]
    pub(crate) fn add(self, total: f64, difference: f64) -> f64 {
        match self {
            Self::Manhattan => total + difference.abs(),
            Self::Euclidean => total + difference * difference,
            Self::Max if difference.abs() > total => difference.abs(),
            Self::Max => total,
        }
    }

    /// Turns a running total into a length.
    #[inline(always)]
    pub(crate) fn finish(self, total: f64) -> f64 {
        if self == Self::Euclidean { total.sqrt() } else { total }
    }

    pub(crate) fn length(self, differences: impl Iterator<Item = f64>) -> f64 {
        self.finish(differences.fold(0.0, |total, difference| self.add(total, difference)))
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
pub enum Method {
    /// Fast-forward selection: add the scenario that shortens the distance most.
    #[default]
    Forward,
    /// Simultaneous backward reduction: drop the scenario that lengthens the distance least.
    Backward,
}

impl Method {
    /// The methods as users name them.
    pub const NAMES: &[(&str, Self)] = &[("forward", Self::Forward), ("backward", Self::Backward)];
}
