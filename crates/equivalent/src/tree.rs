//! Which scenarios can be told apart at each stage.

use std::collections::HashMap;
use std::hash::Hash;

/// Scenarios grouped, stage by stage, by what is known of them. Stages count from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    probabilities: Vec<f64>,
    stages: Vec<Stage>,
}

#[derive(Clone, Debug, PartialEq)]
struct Stage {
    nodes: Vec<Node>,
    node_of: Vec<usize>,
}

/// Scenarios that look alike at a stage, and so get the same decision.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Its node at the stage before; 0 at the first stage.
    pub parent: usize,
    /// Its scenarios in rising order, at least one.
    pub scenarios: Vec<usize>,
    /// Their total probability.
    pub probability: f64,
}

impl Tree {
    /// A tree with these scenario probabilities and no stages yet.
    pub fn new(probabilities: Vec<f64>) -> Self {
        Self { probabilities, stages: Vec::new() }
    }

    /// Adds a stage. Scenarios stay together if they were so far and `revealed` is equal for them.
    pub fn branch<K: Hash + Eq>(mut self, revealed: impl Fn(usize) -> K) -> Self {
        let mut stage = Stage { nodes: Vec::new(), node_of: Vec::new() };
        let mut seen = HashMap::new();
        for (scenario, probability) in self.probabilities.iter().enumerate() {
            let parent = self.stages.last().map_or(0, |before| before.node_of[scenario]);
            let node = *seen.entry((parent, revealed(scenario))).or_insert(stage.nodes.len());
            if node == stage.nodes.len() {
                stage.nodes.push(Node { parent, scenarios: Vec::new(), probability: 0.0 });
            }
            stage.nodes[node].scenarios.push(scenario);
            stage.nodes[node].probability += probability;
            stage.node_of.push(node);
        }
        self.stages.push(stage);
        self
    }

    /// Each scenario's probability.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// The number of stages.
    pub fn stages(&self) -> usize {
        self.stages.len()
    }

    /// The nodes of a stage, in the order of their first scenarios.
    pub fn nodes(&self, stage: usize) -> &[Node] {
        &self.stages[stage].nodes
    }

    /// The node that a scenario passes through at a stage.
    pub fn node_of(&self, stage: usize, scenario: usize) -> usize {
        self.stages[stage].node_of[scenario]
    }

    /// The nodes of a stage, grouped by parent.
    pub fn siblings(&self, stage: usize) -> Vec<Vec<usize>> {
        let parents = stage.checked_sub(1).map_or(1, |before| self.nodes(before).len());
        let mut groups = vec![Vec::new(); parents];
        for (index, node) in self.nodes(stage).iter().enumerate() {
            groups[node.parent].push(index);
        }
        groups
    }
}
