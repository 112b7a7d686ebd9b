//! A problem as its files state it, and the expansion of its tree.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use offerstack_equivalent::Tree;
use offerstack_input::Fault;

use crate::factor::{Combination, Factor, Law, OUTCOME_OVERHEAD, Outcome, combinations, room_for};
use crate::matrix::{LARGEST_MODEL, Matrix};
use crate::program::Program;

/// The most scenarios, and the most numbers in their models, that are solved exactly unless a method is asked for. A
/// round of a decomposition takes about ten seconds of one core at either.
const MOST_SCENARIOS: f64 = 1e5;
const MOST_WORK: f64 = 1e8;
const SMALLER: &str = "sample it, as with `--sample 1000`, or sample and reduce it, as with `--sample 10000 --keep 100`; \
                       both numbers count outcomes per stage";

/// A stochastic program whose scenarios are described, but not yet listed.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) matrix: Arc<Matrix>,
    pub(crate) factors: Vec<Factor>,
    pub(crate) notes: Vec<String>,
    pub(crate) inputs: Vec<PathBuf>,
}

impl Problem {
    /// The name in the core file.
    pub fn name(&self) -> &str {
        &self.matrix.name
    }

    /// The files that were read, the core file first.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Whether the objective is maximised.
    pub fn maximises(&self) -> bool {
        self.matrix.maximises
    }

    /// The number of stages.
    pub fn stages(&self) -> usize {
        self.matrix.periods.len()
    }

    /// The number of scenarios, which is infinite with a continuous distribution.
    pub fn scenarios(&self) -> f64 {
        combinations(&self.factors)
    }

    /// What a user should know: how ambiguous parts of the files were read, and what sampling did.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether it is small enough to be solved exactly in reasonable time, or its files list every scenario anyway.
    pub fn is_worth_listing(&self) -> bool {
        let is_listed = self.factors.len() <= 1 && self.scenarios().is_finite();
        let is_small = self.scenarios() <= MOST_SCENARIOS && self.matrix.numbers(&self.nodes()) <= MOST_WORK;
        self.fits_one_model() || (self.fits_a_list() && (is_listed || is_small))
    }

    /// Lists every scenario, if their deterministic equivalent fits in memory.
    ///
    /// # Errors
    /// If the tree is too large; the fault gives its size.
    pub fn expand(&self) -> Result<Program, Fault> {
        if self.fits_one_model() { Ok(self.listed()) } else { Err(self.too_large()) }
    }

    /// As [`Self::expand`], but also where only a decomposition can solve the program.
    ///
    /// # Errors
    /// If the list itself is too large.
    pub fn list(&self) -> Result<Program, Fault> {
        if self.fits_one_model() || self.fits_a_list() { Ok(self.listed()) } else { Err(self.too_large()) }
    }

    fn listed(&self) -> Program {
        let factors: Vec<&Factor> = self.factors.iter().collect();
        let scenarios: Vec<Outcome> =
            (0..self.scenarios() as usize).map(|number| self.scenario(&factors, number)).collect();
        let root = Tree::new(scenarios.iter().map(|scenario| scenario.probability).collect());
        let tree = (0..self.stages()).fold(root, |tree, stage| {
            tree.branch(|number| {
                let picks = factors.iter().zip(Combination::numbered(&factors, number).picks);
                picks.map(|(factor, (outcome, _))| factor.node(outcome, stage)).collect::<Vec<_>>()
            })
        });
        Program::new(self.matrix.clone(), scenarios, tree)
    }

    fn scenario(&self, factors: &[&Factor], number: usize) -> Outcome {
        let joined = Combination::numbered(factors, number).joined();
        let mut values = vec![0.0; self.matrix.random.len()];
        for (&slot, value) in factors.iter().flat_map(|factor| &factor.slots).zip(joined.values) {
            values[slot] = value;
        }
        let name = if joined.name.is_empty() { (number + 1).to_string() } else { joined.name };
        Outcome { name, probability: joined.probability, values }
    }

    fn fits_one_model(&self) -> bool {
        let matrix = &self.matrix;
        let costs = matrix.columns.iter().filter(|column| !column.cost.is_zero()).count();
        let listed = self.scenarios() * (costs + matrix.random.len() + self.stages() + OUTCOME_OVERHEAD) as f64;
        // A listed number takes about a quarter of the memory of one in the model.
        matrix.numbers(&self.nodes()).max(listed / 4.0) <= LARGEST_MODEL
    }

    fn fits_a_list(&self) -> bool {
        self.scenarios() <= room_for(self.matrix.random.len() + self.stages()) as f64
    }

    fn too_large(&self) -> Fault {
        if self.factors.iter().any(|factor| factor.outcomes().is_none()) {
            return Fault::new("a continuous distribution gives the tree infinitely many scenarios", SMALLER);
        }
        let (matrix, nodes) = (&self.matrix, self.nodes());
        let columns: f64 = matrix.columns.iter().map(|column| nodes[column.stage]).sum();
        let rows: f64 = matrix.rows.iter().map(|row| nodes[row.stage]).sum();
        let [scenarios, columns, rows] = [self.scenarios(), columns, rows].map(in_words);
        let cause =
            format!("the tree is too large to expand: {scenarios} scenarios, {columns} columns and {rows} rows");
        Fault::new(cause, SMALLER)
    }

    /// The number of nodes at each stage.
    fn nodes(&self) -> Vec<f64> {
        let nodes_of = |factor: &Factor, stage: usize| match &factor.law {
            Law::Tree { nodes, .. } => nodes.iter().map(|path| path[stage]).collect::<HashSet<_>>().len() as f64,
            _ if factor.stage() <= Some(stage) => combinations([factor]),
            _ => 1.0,
        };
        (0..self.stages()).map(|stage| self.factors.iter().map(|factor| nodes_of(factor, stage)).product()).collect()
    }
}

/// A count that may be astronomical.
fn in_words(count: f64) -> String {
    match count {
        ..1e12 => format!("{}", count.abs()),
        f64::INFINITY => "over 1e308".into(),
        _ => format!("{count:.1e}"),
    }
}
