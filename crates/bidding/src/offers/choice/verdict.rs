//! Which offers were tried, and how each did.

use std::fmt;

/// A way to make offers, from the simplest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Candidate {
    /// The schedule for the mean of all paths, with each period's curve at the cost of departing from it.
    MeanAtCost,
    /// The deterministic plan, with tails at cost beyond the paths' prices.
    Deterministic,
    /// The quantile of wind and sun that balances the two imbalance prices.
    Quantile,
    /// The same as a rising function of the price.
    QuantileCurve,
    /// The mean's schedule, with its steps moved to where they earn most on the training paths.
    MeanImproved,
    /// The tree's offers with at most three steps a period.
    TreeThinned,
    /// The tree's offers.
    Tree,
    /// The tree's offers, with their steps moved likewise.
    TreeImproved,
    /// Exclusive blocks designed on the training paths.
    DesignedBlocks,
}

impl fmt::Display for Candidate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::MeanAtCost => "the mean's schedule at cost",
            Self::Deterministic => "the deterministic plan",
            Self::Quantile => "a quantile of the output",
            Self::QuantileCurve => "a quantile curve",
            Self::MeanImproved => "the mean's schedule, improved",
            Self::TreeThinned => "the tree's curves in three steps",
            Self::Tree => "the tree's offers",
            Self::TreeImproved => "the tree's curves, improved",
            Self::DesignedBlocks => "blocks designed on the paths",
        })
    }
}

/// How the offers were chosen.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// What is offered.
    pub chosen: Candidate,
    /// Each candidate that was judged, the simplest first; none if there was no time, or no rival.
    pub candidates: Vec<Judged>,
    /// Whether a time limit cut in.
    pub is_cut_short: bool,
}

/// One candidate on the validation paths.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Judged {
    /// Which it is.
    pub candidate: Candidate,
    /// The draws that it was cleared in. One that is surely behind is dropped early.
    pub draws: usize,
    /// Its objective less the chosen one's, on those draws.
    pub difference: f64,
    /// The 95% interval of that difference, unless the draws are all that can happen.
    pub interval_95: Option<[f64; 2]>,
}

impl Choice {
    pub(super) fn unjudged(chosen: Candidate, is_cut_short: bool) -> Self {
        Self { chosen, candidates: Vec::new(), is_cut_short }
    }
}
