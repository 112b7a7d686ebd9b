//! The scenarios that one source gives.

use offerstack_reduce::{Pass, ReducedTree};
use offerstack_series::{Scenario, Scenarios};

/// A tree, and the paths that its first stage was reduced from.
pub(super) struct Drawn {
    pub(super) kept: Scenarios,
    pub(super) paths: Scenarios,
    pub(super) reductions: Vec<Pass>,
}

impl Drawn {
    pub(super) fn whole(scenarios: Scenarios) -> Self {
        Self { kept: scenarios.clone(), paths: scenarios, reductions: Vec::new() }
    }

    pub(super) fn reduced(tree: ReducedTree, paths: Scenarios) -> Self {
        Self { kept: tree.scenarios, paths, reductions: tree.stages.into_iter().chain(tree.flat).collect() }
    }
}

/// The scenarios at the least distance.
pub(super) fn nearest(table: &Scenarios, distance: impl Fn(Scenario<'_>) -> f64) -> Scenarios {
    let distances: Vec<f64> = table.iter().map(distance).collect();
    let nearest = distances.iter().copied().fold(f64::INFINITY, f64::min);
    let branch: Vec<usize> = (0..table.count()).filter(|&index| distances[index] == nearest).collect();
    if branch.len() == table.count() { table.clone() } else { table.subset(&branch) }
}
