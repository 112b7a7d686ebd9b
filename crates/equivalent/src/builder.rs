//! One model for a whole tree.

use offerstack_milp::{Expr, Model};

use crate::{Node, Risk, Tree};

/// The deterministic equivalent of a program over a tree, under construction.
#[derive(Debug)]
pub struct Equivalent<'a> {
    tree: &'a Tree,
    model: Model,
}

impl<'a> Equivalent<'a> {
    /// An empty model over a tree.
    pub fn new(tree: &'a Tree) -> Self {
        Self { tree, model: Model::default() }
    }

    /// Builds a stage's decisions once for each of its nodes, in the scopes `n1`, `n2` and so on.
    pub fn per_node<T>(&mut self, stage: usize, mut build: impl FnMut(&mut Model, &'a Node) -> T) -> Vec<T> {
        let nodes = self.tree.nodes(stage).iter().enumerate();
        nodes.map(|(index, node)| self.model.within(&format!("n{}", index + 1), |model| build(model, node))).collect()
    }

    /// Builds the decisions that know their whole scenario, in the scopes `s1`, `s2` and so on.
    pub fn per_scenario<T>(&mut self, mut build: impl FnMut(&mut Model, usize) -> T) -> Vec<T> {
        let scenarios = 0..self.tree.probabilities().len();
        scenarios.map(|index| self.model.within(&format!("s{}", index + 1), |model| build(model, index))).collect()
    }

    /// The model, for rows that link nodes.
    pub fn model(&mut self) -> &mut Model {
        &mut self.model
    }

    /// The finished model, which maximises the risk measure of one profit per scenario.
    pub fn finish(mut self, profits: Vec<Expr>, risk: Risk) -> Model {
        let objective = risk.objective(&mut self.model, self.tree.probabilities(), profits);
        self.model.maximise(objective);
        self.model
    }
}

/// The scenario whose decisions [`Equivalent::per_scenario`] builds in this scope.
pub fn scenario_of_scope(scope: &str) -> Option<usize> {
    index_after('s', scope)
}

/// The node whose decisions [`Equivalent::per_node`] builds in this scope.
pub fn node_of_scope(scope: &str) -> Option<usize> {
    index_after('n', scope)
}

fn index_after(letter: char, scope: &str) -> Option<usize> {
    scope.strip_prefix(letter)?.parse::<usize>().ok()?.checked_sub(1)
}
