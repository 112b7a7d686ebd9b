//! Selection, then redistribution of the dropped scenarios' probability.

use offerstack_series::Scenarios;

use crate::moments::{Loss, share};
use crate::neighbours::nearest_kept;
use crate::options::{Heuristic, Options};
use crate::points::Points;
use crate::selection::Selection;
use crate::{backward, forward, swap};

/// A few scenarios that stand for many.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reduction {
    /// The kept scenarios in the order of `kept`, with their ids and their new probabilities.
    pub scenarios: Scenarios,
    /// The kept scenarios' indices in the order chosen; after backward reduction, the last survivor first.
    pub kept: Vec<usize>,
    /// Each kept scenario's own probability plus that of the dropped ones nearest to it.
    pub probabilities: Vec<f64>,
    /// The Kantorovich distance: the expected distance from a scenario to the nearest kept one.
    pub distance: f64,
    /// The distance if only the best single scenario were kept.
    pub single_distance: f64,
    /// `distance` as a share of `single_distance`.
    pub relative_distance: f64,
    /// The relative distance with 1, 2, ... scenarios kept. Only the last reflects the swap pass.
    pub curve: Vec<f64>,
    /// What became of each series' mean and spread.
    pub losses: Vec<Loss>,
    /// For each original scenario, the position in `kept` of the one that took its probability.
    pub assignment: Vec<usize>,
}

/// Reduces a set of scenarios by the distance between their random series. Price-quota curves go with
/// their scenarios, but are not measured.
///
/// Ties go to the scenario that comes first. Copies are kept only once every distinct scenario is;
/// a `relative_distance` of 0 stops before them.
pub fn reduce(scenarios: &Scenarios, options: &Options) -> Reduction {
    let points = Points::new(scenarios, options);
    let (Selection { mut kept, mut distances }, single) = select(&points, options);
    if options.swap {
        swap::improve(&points, &mut kept);
    }
    let neighbours = nearest_kept(&points, &kept);
    let distance = points.expectation(neighbours.iter().map(|nearest| nearest.to_first));
    distances[kept.len() - 1] = distance;

    let mut assignment: Vec<usize> = neighbours.iter().map(|nearest| nearest.first).collect();
    // A kept copy of another kept scenario holds on to its own probability.
    for (position, &index) in kept.iter().enumerate() {
        assignment[index] = position;
    }
    let mut picks: Vec<(usize, f64)> = kept.iter().map(|&index| (index, 0.0)).collect();
    for (&position, probability) in assignment.iter().zip(points.probabilities) {
        picks[position].1 += probability;
    }
    let reduced = scenarios.reweighted(&picks);
    Reduction {
        kept,
        probabilities: reduced.probabilities().to_vec(),
        distance: distance * points.unit,
        single_distance: single * points.unit,
        relative_distance: share(distance, single),
        curve: distances.iter().map(|&distance| share(distance, single)).collect(),
        losses: Loss::between(scenarios, &reduced),
        assignment,
        scenarios: reduced,
    }
}

/// The selection, and the distance of the best single point.
fn select(points: &Points<'_>, options: &Options) -> (Selection, f64) {
    match options.method {
        Heuristic::Forward => {
            let selection = forward::select(points, options);
            let single = selection.distances[0];
            (selection, single)
        }
        Heuristic::Backward => {
            let single = forward::select(points, &Options::keep(1)).distances[0];
            (backward::select(points, options, single), single)
        }
    }
}
