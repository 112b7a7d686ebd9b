//! The ways to arrive at offers, by name.

/// A way to arrive at offers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Strategy {
    /// The optimum over the scenario tree.
    #[default]
    Stochastic,
    /// The mean scenario's schedule, at any price.
    Deterministic,
    /// The same, planned as if there were no later markets.
    Classic,
    /// The mean scenario's schedule, in at most two blocks at the price's confidence bounds.
    ConfidenceBounds,
    /// Each plant's range at its marginal cost, whatever the forecast.
    MarginalCost,
}

impl Strategy {
    /// The strategies as users name them.
    pub const NAMES: &[(&str, Self)] = &[
        ("stochastic", Self::Stochastic),
        ("deterministic", Self::Deterministic),
        ("classic", Self::Classic),
        ("confidence_bounds", Self::ConfidenceBounds),
        ("marginal_cost", Self::MarginalCost),
    ];
}
