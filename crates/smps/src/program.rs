//! A program on a listed tree.

use std::sync::Arc;

use offerstack_equivalent::Tree;
use offerstack_evaluate::Bracket;
use offerstack_milp::Size;

use crate::factor::{Outcome, mean_of};
use crate::matrix::Matrix;
use crate::solution::Solution;

/// A stochastic program with every scenario listed.
///
/// The builder and the evaluator maximise, so they see a minimisation's costs negated.
/// [`Self::in_own_sign`] turns RP, WS, EV and EEV back; VSS and EVPI need no turning.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) matrix: Arc<Matrix>,
    pub(crate) scenarios: Vec<Outcome>,
    pub(crate) tree: Tree,
    /// The first stage's values, once they are decided.
    pub(crate) decided: Option<Arc<[f64]>>,
}

impl Program {
    pub(crate) fn new(matrix: Arc<Matrix>, scenarios: Vec<Outcome>, tree: Tree) -> Self {
        Self { matrix, scenarios, tree, decided: None }
    }

    /// The program of scenarios that share their first stage and nothing else.
    pub(crate) fn fan(matrix: Arc<Matrix>, scenarios: Vec<Outcome>) -> Self {
        let root = Tree::new(scenarios.iter().map(|scenario| scenario.probability).collect()).branch(|_| 0);
        let tree = (1..matrix.periods.len()).fold(root, |tree, _| tree.branch(|scenario| scenario));
        Self::new(matrix, scenarios, tree)
    }

    /// The program of one certain scenario.
    pub(crate) fn certain(matrix: Arc<Matrix>, name: &str, values: Vec<f64>) -> Self {
        Self::fan(matrix, vec![Outcome { name: name.into(), probability: 1.0, values }])
    }

    /// Whether the files ask for a maximum. Without `OBJSENSE` they minimise.
    pub fn maximises(&self) -> bool {
        self.matrix.maximises
    }

    /// A scenario's name in the stoch file, or else its number from 1.
    pub fn scenario_name(&self, index: usize) -> &str {
        &self.scenarios[index].name
    }

    /// An objective value from the evaluator, with the sign that it has in the files.
    pub fn in_own_sign(&self, mut figure: Bracket) -> Bracket {
        if !self.maximises() {
            // Subtracting from 0 never gives −0.
            (figure.value, figure.low, figure.high) = (0.0 - figure.value, 0.0 - figure.high, 0.0 - figure.low);
        }
        figure
    }

    /// The first stage's columns and their values in a solution.
    pub fn first_stage(&self, solution: &Solution) -> Vec<(&str, f64)> {
        let names = self.matrix.columns_of(0).map(|column| column.name.as_str());
        names.zip(solution.first_stage.iter().copied()).collect()
    }

    /// How large the deterministic equivalent is.
    pub fn size(&self) -> Size {
        self.matrix.size(&self.nodes())
    }

    /// The number of nodes at each stage.
    pub(crate) fn nodes(&self) -> Vec<f64> {
        (0..self.tree.stages()).map(|stage| self.tree.nodes(stage).len() as f64).collect()
    }

    /// The program of some scenarios, given that one of them happens.
    pub(crate) fn given(&self, indices: &[usize]) -> Self {
        let mut scenarios: Vec<Outcome> = indices.iter().map(|&index| self.scenarios[index].clone()).collect();
        let total: f64 = scenarios.iter().map(|scenario| scenario.probability).sum();
        for scenario in &mut scenarios {
            scenario.probability = if total > 0.0 { scenario.probability / total } else { 1.0 / indices.len() as f64 };
        }
        let root = Tree::new(scenarios.iter().map(|scenario| scenario.probability).collect());
        let tree =
            (0..self.tree.stages()).fold(root, |tree, stage| tree.branch(|at| self.tree.node_of(stage, indices[at])));
        Self { matrix: self.matrix.clone(), scenarios, tree, decided: self.decided.clone() }
    }

    /// The program of the mean scenario.
    pub(crate) fn mean(&self) -> Self {
        let mean = Self::certain(self.matrix.clone(), "mean", mean_of(self.scenarios.iter()));
        Self { decided: self.decided.clone(), ..mean }
    }
}
