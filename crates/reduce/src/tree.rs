//! Scenario trees, reduced stage by stage so that they keep branching.

use offerstack_input::{Fault, suggest};
use offerstack_series::{Scenario, Scenarios};
use rayon::prelude::*;

use crate::moments::share;
use crate::options::Options;
use crate::reduction::{Reduction, reduce};

/// What becomes known at one stage, and how many outcomes of it to keep.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// The series whose whole paths are revealed.
    pub series: Vec<String>,
    /// The most children under each node of the stage before.
    pub keep: usize,
}

impl Stage {
    /// A stage that reveals `series` and branches at most `keep` ways.
    pub fn new<S: Into<String>>(series: impl IntoIterator<Item = S>, keep: usize) -> Self {
        Self { series: series.into_iter().map(Into::into).collect(), keep }
    }
}

/// A reduced scenario tree.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReducedTree {
    /// The leaves, with the series in the order of the stages. Scenarios under one node have
    /// identical paths for the series of that node and its ancestors.
    pub scenarios: Scenarios,
    /// What the reduction of each stage did.
    pub stages: Vec<Pass>,
    /// What the flat second pass did, if [`Options::flat_keep`] asked for one.
    pub flat: Option<Pass>,
    /// The largest relative distance of any stage or of the flat pass.
    pub relative_distance: f64,
}

/// The reductions under all nodes of a stage, weighted by those nodes' probabilities.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Pass {
    /// The paths that there were to choose from.
    pub paths: usize,
    /// The nodes kept.
    pub nodes: usize,
    /// The expected distance from a path to the node that stands for it.
    pub distance: f64,
    /// `distance` as a share of what it is with one child under each parent.
    pub relative_distance: f64,
    /// The relative distance with at most 1, 2, ... children under each parent.
    pub curve: Vec<f64>,
}

impl Pass {
    /// From the probability of each parent and the reduction of its outcomes.
    fn of(families: &[(f64, &Reduction)]) -> Self {
        let expected = |value: &dyn Fn(&Reduction) -> f64| families.iter().map(|(p, family)| p * value(family)).sum();
        let single = expected(&|family| family.single_distance);
        let distance = expected(&|family| family.distance);
        let most_children = families.iter().map(|(_, family)| family.kept.len()).max().unwrap_or(0);
        let distance_at =
            |count: usize| expected(&|family| family.single_distance * family.curve[count.min(family.curve.len()) - 1]);
        Self {
            paths: families.iter().map(|(_, family)| family.assignment.len()).sum(),
            nodes: families.iter().map(|(_, family)| family.kept.len()).sum(),
            distance,
            relative_distance: share(distance, single),
            curve: (1..=most_children).map(|count| share(distance_at(count), single)).collect(),
        }
    }
}

/// Grows a tree by sampling children under the kept nodes only, and reducing each family at once.
///
/// `sample` gets the stage's index, the paths known at the parent node, and that node's number,
/// which is unique in the tree and suits a seed. It returns outcomes of at least the stage's series.
/// Equal outcomes merge, so a node can have fewer children than [`Stage::keep`].
///
/// # Errors
/// If there is no stage, a series is named twice, or a sample lacks a series or changes the horizon.
pub fn grow_tree(
    stages: &[Stage],
    options: &Options,
    sample: impl Fn(usize, &[(&str, &[f64])], u64) -> Scenarios + Sync,
) -> Result<ReducedTree, Fault> {
    build(stages, options, Vec::new(), |stage, parent, number| {
        let names: Vec<&str> = stages[..stage].iter().flat_map(|stage| &stage.series).map(String::as_str).collect();
        let periods = parent.paths.len().checked_div(names.len()).unwrap_or(1).max(1);
        let known: Vec<(&str, &[f64])> = names.into_iter().zip(parent.paths.chunks(periods)).collect();
        only_series(&sample(stage, &known, number), &stages[stage].series)
    })
}

/// Bundles a fan of whole paths into a tree: the paths that went to one node are reduced among
/// themselves at the next stage. Series that no stage names are revealed with the last. The leaves are
/// numbered afresh and have no price-quota curves.
///
/// # Errors
/// If there is no stage, or a series is named twice or is not in the fan.
pub fn tree_from_fan(fan: &Scenarios, stages: &[Stage], options: &Options) -> Result<ReducedTree, Fault> {
    let unnamed = fan.names().iter().filter(|name| stages.iter().all(|stage| !stage.series.contains(name)));
    let mut complete = stages.to_vec();
    if let Some(last) = complete.last_mut() {
        last.series.extend(unnamed.cloned());
    }
    build(&complete, options, (0..fan.count()).collect(), |stage, parent, _| {
        only_series(&fan.subset(&parent.members), &complete[stage].series)
    })
}

struct Node {
    probability: f64,
    /// The paths of every series revealed so far, one after the other.
    paths: Vec<f64>,
    /// The scenarios of the fan that the node stands for; none in a sampled tree.
    members: Vec<usize>,
}

impl Node {
    fn children(&self, family: &Reduction) -> Vec<Self> {
        let child = |outcome: Scenario<'_>| Self {
            probability: self.probability * outcome.probability(),
            paths: [&self.paths, outcome.row()].concat(),
            members: Vec::new(),
        };
        let mut children: Vec<Self> = family.scenarios.iter().map(child).collect();
        for (&member, &position) in self.members.iter().zip(&family.assignment) {
            children[position].members.push(member);
        }
        children
    }
}

fn build(
    stages: &[Stage],
    options: &Options,
    members: Vec<usize>,
    outcomes: impl Fn(usize, &Node, u64) -> Result<Scenarios, Fault> + Sync,
) -> Result<ReducedTree, Fault> {
    let names = revealed_series(stages)?;
    let mut nodes = vec![Node { probability: 1.0, paths: Vec::new(), members }];
    let (mut passes, mut numbered, mut periods) = (Vec::new(), 0, None);
    for (index, stage) in stages.iter().enumerate() {
        // A limit of 0 merges equal outcomes.
        let relative_distance = options.relative_distance.or(Some(0.0));
        let options = Options { keep: Some(stage.keep), relative_distance, ..options.clone() };
        let branch = |(position, parent)| Ok(reduce(&outcomes(index, parent, (numbered + position) as u64)?, &options));
        let families: Vec<Reduction> = nodes.par_iter().enumerate().map(branch).collect::<Result<_, Fault>>()?;
        let horizon = *periods.get_or_insert(families[0].scenarios.periods());
        if families.iter().any(|family| family.scenarios.periods() != horizon) {
            return Err(Fault::new("the samples differ in length", "sample every stage over the same periods"));
        }
        passes.push(Pass::of(&nodes.iter().map(|node| node.probability).zip(&families).collect::<Vec<_>>()));
        numbered += nodes.len();
        nodes = nodes.iter().zip(&families).flat_map(|(parent, family)| parent.children(family)).collect();
    }
    let probabilities = nodes.iter().map(|leaf| leaf.probability).collect();
    let values = nodes.into_iter().flat_map(|leaf| leaf.paths).collect();
    Ok(finish(assemble(names, periods.unwrap_or(0), probabilities, values)?, passes, options))
}

fn finish(mut scenarios: Scenarios, stages: Vec<Pass>, options: &Options) -> ReducedTree {
    let flat = options.flat_keep.map(|keep| {
        let reduction = reduce(&scenarios, &Options { keep: Some(keep), relative_distance: None, ..options.clone() });
        let pass = Pass::of(&[(1.0, &reduction)]);
        scenarios = reduction.scenarios;
        pass
    });
    let relative_distance = stages.iter().chain(&flat).map(|pass| pass.relative_distance).fold(0.0, f64::max);
    ReducedTree { scenarios, stages, flat, relative_distance }
}

fn revealed_series(stages: &[Stage]) -> Result<Vec<String>, Fault> {
    if stages.is_empty() {
        return Err(Fault::new("the tree has no stage", "give at least one"));
    }
    let names: Vec<String> = stages.iter().flat_map(|stage| stage.series.clone()).collect();
    match names.iter().enumerate().find(|&(position, name)| names[..position].contains(name)) {
        Some((_, name)) => Err(Fault::new(format!("`{name}` is revealed twice"), "name each series in one stage")),
        None => Ok(names),
    }
}

fn only_series(scenarios: &Scenarios, names: &[String]) -> Result<Scenarios, Fault> {
    let (known, periods) = (scenarios.names(), scenarios.periods());
    let position = |name: &String| {
        let unknown = || Fault::new(format!("there is no series `{name}`"), suggest(name, known));
        known.iter().position(|other| other == name).ok_or_else(unknown)
    };
    let positions: Vec<usize> = names.iter().map(position).collect::<Result<_, _>>()?;
    let mut values = Vec::with_capacity(scenarios.count() * names.len() * periods);
    for scenario in scenarios.iter() {
        values.extend(positions.iter().flat_map(|position| &scenario.row()[position * periods..][..periods]));
    }
    assemble(names.to_vec(), periods, scenarios.probabilities().to_vec(), values)
}

fn assemble(names: Vec<String>, periods: usize, weights: Vec<f64>, values: Vec<f64>) -> Result<Scenarios, Fault> {
    Scenarios::new(names, periods, weights, values).map_err(|error| Fault::new(error.to_string(), "check the samples"))
}
