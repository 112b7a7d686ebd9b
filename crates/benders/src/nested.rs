//! Nested Benders decomposition (Birge, 1985), and SDDP on a tree that is small enough to be walked in full.

use std::collections::HashMap;

use offerstack_milp::{Error, Settings};

use crate::graph::Graph;
use crate::incumbent::{Found, Incumbent, Options, Step};
use crate::policy::{Policy, Visit};
use crate::subproblem::{Answer, Mode};

/// A node of a tree sees few states, so it can afford a cut for each branch.
const MOST_GROUPS: usize = 32;
/// Sampled rounds in a row that leave the bound where it was, after which the tree is walked.
const FLAT_ROUNDS: usize = 8;

/// Solves a program of any number of stages by walking its whole tree forward and back.
///
/// Decisions are whole where they must be, but cuts come from relaxations, so integer columns may leave a gap.
///
/// # Errors
/// As a model's solve does.
pub fn nested_benders(graph: &Graph<'_>, options: &Options, settings: &Settings) -> Result<Found, Error> {
    solve(Policy::with_groups(graph, 0, MOST_GROUPS), false, options, settings)
}

/// As [`nested_benders`], but most cuts come from sampled paths, which pays where nodes share their futures. The
/// cost is still that of the whole tree, and no estimate.
///
/// # Errors
/// As a model's solve does.
pub fn sddp(graph: &Graph<'_>, options: &Options, settings: &Settings) -> Result<Found, Error> {
    solve(Policy::new(graph, 0), true, options, settings)
}

fn solve(mut policy: Policy<'_>, samples: bool, options: &Options, settings: &Settings) -> Result<Found, Error> {
    let mut incumbent = Incumbent::new(policy.workers.graph.stages, options, settings);
    let mut search = || {
        let mut effort = if samples { tree_nodes(policy.workers.graph) } else { 0 };
        loop {
            sample(&mut policy, &mut incumbent, effort, &settings.with_time_share(0.3))?;
            let before = policy.solves;
            let is_news = sweep(&mut policy, &mut incumbent, options.keeps_plan, settings)?;
            if incumbent.ends_round() || !is_news {
                return Ok(());
            }
            effort = effort.min(policy.solves - before);
        }
    };
    let ended = search();
    incumbent.finish(ended, settings)
}

/// The nodes that the graph stands for.
fn tree_nodes(graph: &Graph<'_>) -> usize {
    // A future is made after all that follow it.
    let mut below: Vec<usize> = Vec::new();
    for future in &graph.futures {
        let counts = future.branches.iter().map(|branch| graph.nodes[branch.0].future.map_or(0, |next| below[next]));
        below.push(counts.fold(future.branches.len(), usize::saturating_add));
    }
    below[graph.first_future()]
}

/// Rounds of SDDP, until the bound stops rising or they have solved `effort` subproblems.
fn sample(
    policy: &mut Policy<'_>,
    incumbent: &mut Incumbent<'_>,
    effort: usize,
    settings: &Settings,
) -> Result<(), Error> {
    let (before, mut flat) = (policy.solves, 0);
    while policy.solves - before < effort && flat < FLAT_ROUNDS {
        let bound = match policy.improve(settings) {
            Err(Error::NoSolution(_)) => break,
            bound => bound?,
        };
        flat = if bound > incumbent.bound + 0.01 * incumbent.allowance(bound) { 0 } else { flat + 1 };
        incumbent.prove(bound);
    }
    Ok(())
}

/// One stage of a walk forward.
struct Level {
    visits: Vec<Visit>,
    answers: Vec<Answer>,
}

/// Walks the tree forward for a solution and, unless that is the best, back for cuts. Says whether any was news.
fn sweep(
    policy: &mut Policy<'_>,
    incumbent: &mut Incumbent<'_>,
    keeps_values: bool,
    settings: &Settings,
) -> Result<bool, Error> {
    let (graph, root) = (policy.workers.graph, policy.root(settings)?);
    incumbent.prove(root.bound);
    let mut cost = root.cost;
    let mut plan = vec![vec![Step { values: root.values.clone(), branches: 0 }]];
    let (mut visits, mut weights) = (vec![Visit { future: graph.first_future(), state: root.state }], vec![1.0]);
    let mut levels: Vec<Level> = Vec::new();
    while !visits.is_empty() {
        let mut answers = policy.expand(&visits, Mode::whole(keeps_values), settings)?;
        let (mut next, mut steps) = (Next::default(), Vec::new());
        let branches = visits.iter().zip(&weights).flat_map(|(visit, weight)| {
            graph.futures[visit.future].branches.iter().map(move |&(node, probability)| (node, weight * probability))
        });
        for ((node, weight), answer) in branches.zip(&mut answers) {
            let Answer::Solved(solved) = answer else {
                cost = f64::INFINITY;
                continue;
            };
            cost += weight * solved.cost;
            let state = std::mem::take(&mut solved.state);
            let branches =
                graph.nodes[node].future.map_or(0, |future| next.add(graph, Visit { future, state }, weight));
            steps.extend(keeps_values.then(|| Step { values: std::mem::take(&mut solved.values), branches }));
        }
        plan.push(steps);
        levels.push(Level { visits, answers });
        (visits, weights) = (next.visits, next.weights);
    }
    incumbent.offer(cost, &root.values, || plan);
    if cost - incumbent.bound <= graph.stages.rounding(cost) && cost.is_finite() {
        return Ok(false);
    }
    let (mut is_news, deepest) = (false, levels.len() - 1);
    for (depth, Level { visits, mut answers }) in levels.into_iter().enumerate().rev() {
        // The answers from the way forward still hold while there is no new cut after them.
        if (depth < deepest && is_news) || graph.stages.list[depth + 1].has_integers() {
            answers = policy.expand(&visits, Mode::default(), settings)?;
        }
        is_news |= policy.learn(&visits, &answers);
    }
    let was_boxed = policy.was_boxed();
    incumbent.prove(policy.root(settings)?.bound);
    Ok(is_news || was_boxed)
}

/// The visits to the next stage. Those to one future in one state are made once.
#[derive(Default)]
struct Next {
    visits: Vec<Visit>,
    /// The probability of each.
    weights: Vec<f64>,
    /// Each one's position, and that of its first branch.
    known: HashMap<(usize, Vec<u64>), (usize, usize)>,
    branches: usize,
}

impl Next {
    /// Returns the position of the visit's first branch.
    fn add(&mut self, graph: &Graph<'_>, visit: Visit, weight: f64) -> usize {
        // States that differ only by the rounding of the solves behind them are one.
        let key = visit.state.iter().map(|value| ((value * 1e9).round() + 0.0).to_bits()).collect();
        let (at, first) = *self.known.entry((visit.future, key)).or_insert((self.visits.len(), self.branches));
        if at == self.visits.len() {
            self.branches += graph.futures[visit.future].branches.len();
            self.visits.push(visit);
            self.weights.push(0.0);
        }
        self.weights[at] += weight;
        first
    }
}
