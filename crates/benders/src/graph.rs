//! A scenario tree in which equal subtrees are held once, so that they share their cuts.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use crate::stage::{Data, Stage, Stages};

/// A stochastic program of two or more stages.
#[derive(Clone, Debug)]
pub struct Graph<'a> {
    pub(crate) stages: &'a Stages,
    /// The root is the last.
    pub(crate) nodes: Vec<Node>,
    pub(crate) futures: Vec<Future>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Node {
    pub(crate) stage: usize,
    pub(crate) data: Data,
    /// None at the last stage.
    pub(crate) future: Option<usize>,
}

/// What may follow a node: nodes of the next stage, with their probabilities given that one.
#[derive(Clone, Debug)]
pub(crate) struct Future {
    pub(crate) branches: Vec<(usize, f64)>,
}

impl Future {
    /// The branches of one of `groups` runs of about equal length.
    pub(crate) fn group(&self, group: usize, groups: usize) -> Range<usize> {
        group * self.branches.len() / groups..(group + 1) * self.branches.len() / groups
    }

    pub(crate) fn probability(&self, branches: Range<usize>) -> f64 {
        self.branches[branches].iter().map(|branch| branch.1).sum()
    }
}

/// Builds a [`Graph`] from its last stage to its first.
#[derive(Debug)]
pub struct GraphBuilder<'a> {
    graph: Graph<'a>,
    nodes_by_hash: HashMap<u64, usize>,
    futures: HashMap<Vec<(usize, u64)>, usize>,
}

impl<'a> GraphBuilder<'a> {
    /// A graph without nodes.
    pub fn new(stages: &'a Stages) -> Self {
        let graph = Graph { stages, nodes: Vec::new(), futures: Vec::new() };
        Self { graph, nodes_by_hash: HashMap::new(), futures: HashMap::new() }
    }

    /// The number of a node with this data and, before the last stage, this future.
    pub fn node(&mut self, stage: usize, data: Data, future: Option<usize>) -> usize {
        let mut hasher = DefaultHasher::new();
        (stage, future).hash(&mut hasher);
        data.bits().for_each(|bits| hasher.write_u64(bits));
        let (node, nodes) = (Node { stage, data, future }, &mut self.graph.nodes);
        let known = *self.nodes_by_hash.entry(hasher.finish()).or_insert(nodes.len());
        if nodes.get(known) == Some(&node) {
            return known;
        }
        nodes.push(node);
        nodes.len() - 1
    }

    /// The number of a future with these nodes, at least one, whose probabilities sum to 1.
    pub fn future(&mut self, branches: Vec<(usize, f64)>) -> usize {
        // Conditional probabilities are quotients, which differ in their last digits where they should be equal.
        const LAST_BITS: u32 = 16;
        let coarse = |probability: f64| (probability.to_bits() + (1 << (LAST_BITS - 1))) >> LAST_BITS;
        let key = branches.iter().map(|&(node, probability)| (node, coarse(probability))).collect();
        let number = *self.futures.entry(key).or_insert(self.graph.futures.len());
        if number == self.graph.futures.len() {
            self.graph.futures.push(Future { branches });
        }
        number
    }

    /// Adds the first stage's node.
    pub fn root(mut self, data: Data, future: usize) -> Graph<'a> {
        self.graph.nodes.push(Node { stage: 0, data, future: Some(future) });
        self.graph
    }
}

impl Graph<'_> {
    /// Whether what may follow a node depends on its stage alone.
    pub fn is_stagewise_independent(&self) -> bool {
        self.futures.len() + 1 == self.stages.list.len()
    }

    pub(crate) fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    pub(crate) fn first_stage(&self) -> (&Stage, &Data) {
        (&self.stages.list[0], &self.nodes[self.root()].data)
    }

    /// The number of the root's future.
    pub(crate) fn first_future(&self) -> usize {
        self.nodes[self.root()].future.unwrap_or_default()
    }
}
