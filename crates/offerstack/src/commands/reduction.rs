//! The figures of a reduced scenario table.

use offerstack_reduce::{ReducedTree, Reduction};
use serde_json::{Value, json};

/// The figures of a flat reduction.
pub fn reduction_summary(reduction: &Reduction) -> Value {
    json!({
        "kept": reduction.scenarios.ids(),
        "probabilities": reduction.probabilities,
        "distance": reduction.distance,
        "relative_distance": reduction.relative_distance,
        "curve": reduction.curve,
        "losses": reduction.losses,
    })
}

/// The figures of a table that was bundled into a tree.
pub fn tree_summary(tree: &ReducedTree) -> Value {
    json!({
        "scenarios": tree.scenarios.count(),
        "probabilities": tree.scenarios.probabilities(),
        "relative_distance": tree.relative_distance,
        "stages": tree.stages,
        "flat": tree.flat,
    })
}
