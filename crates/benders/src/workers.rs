//! Solving many nodes of one stage in parallel, each from its last basis.

use std::collections::HashSet;

use offerstack_milp::{Error, Settings, Status};
use rayon::prelude::*;

use crate::cut::Cut;
use crate::graph::{Future, Graph, Node};
use crate::pool::Pool;
use crate::subproblem::{Answer, Mode, Start, Subproblem};

/// Tasks are split into about this many runs, whatever the number of threads.
const RUNS: usize = 16;
/// Loading a model costs about as much as a solve.
const SHORTEST_RUN: usize = 6;
const LONGEST_RUN: usize = 64;

/// A node to solve at a state.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) node: &'a Node,
    /// The node's number, if it is one of the graph's.
    pub(crate) number: Option<usize>,
    pub(crate) state: &'a [f64],
    /// Once one task of a visit is infeasible, the others need no answer.
    pub(crate) visit: usize,
}

/// What is kept between solves: the cuts on each future and a basis for each node.
#[derive(Clone, Debug)]
pub(crate) struct Workers<'a> {
    pub(crate) graph: &'a Graph<'a>,
    pub(crate) pools: Vec<Pool>,
    /// How large decisions may be while their node is unbounded.
    pub(crate) reach: f64,
    /// By stage: the most groups that a node's future has.
    groups: Vec<usize>,
    starts: Vec<Option<Start>>,
    /// By stage, for a node that has none of its own.
    first_starts: Vec<Option<Start>>,
}

impl<'a> Workers<'a> {
    /// A future gets one cut for each of at most `most_groups` groups of its branches.
    pub(crate) fn new(graph: &'a Graph<'a>, most_groups: usize) -> Self {
        let pool = |future: &Future| {
            let groups = most_groups.min(future.branches.len());
            Pool::new((0..groups).map(|group| future.probability(future.group(group, groups))).collect())
        };
        let pools: Vec<Pool> = graph.futures.iter().map(pool).collect();
        let mut groups = vec![0; graph.stages.list.len()];
        for node in &graph.nodes {
            groups[node.stage] = groups[node.stage].max(node.future.map_or(0, |future| pools[future].weights.len()));
        }
        let (starts, first_starts) = (vec![None; graph.nodes.len()], vec![None; groups.len()]);
        Self { graph, pools, reach: 1e3, groups, starts, first_starts }
    }

    pub(crate) fn task<'b>(&self, number: usize, state: &'b [f64], visit: usize) -> Task<'b>
    where
        'a: 'b,
    {
        Task { node: &self.graph.nodes[number], number: Some(number), state, visit }
    }

    /// A task for each branch of a future.
    pub(crate) fn branches<'b>(&self, future: usize, state: &'b [f64], visit: usize) -> Vec<Task<'b>>
    where
        'a: 'b,
    {
        self.graph.futures[future].branches.iter().map(|branch| self.task(branch.0, state, visit)).collect()
    }

    /// The answers to tasks of one stage, in their order.
    pub(crate) fn solve(&mut self, tasks: &[Task<'_>], mode: Mode, settings: &Settings) -> Result<Vec<Answer>, Error> {
        let Some(stage) = tasks.first().map(|task| task.node.stage) else { return Ok(Vec::new()) };
        let is_integer = mode.whole && self.graph.stages.list[stage].has_integers();
        if self.first_starts[stage].is_none() && !is_integer && tasks.len() > 1 {
            self.first_starts[stage] = self.run(&tasks[..1], &[0], mode, settings)?.pop().and_then(|done| done.1);
        }
        let mut order: Vec<usize> = (0..tasks.len()).collect();
        order.sort_by_key(|&index| (tasks[index].node.future, tasks[index].number));
        let length = if is_integer { 1 } else { tasks.len().div_ceil(RUNS).clamp(SHORTEST_RUN, LONGEST_RUN) };
        let runs: Vec<_> =
            order.par_chunks(length).with_max_len(1).map(|run| self.run(tasks, run, mode, settings)).collect();
        let mut answers = vec![Answer::Infeasible(None); tasks.len()];
        for (run, done) in order.chunks(length).zip(runs) {
            for (&index, (answer, start)) in run.iter().zip(done?) {
                if let (Some(number), Some(start)) = (tasks[index].number, start) {
                    self.starts[number] = Some(start);
                }
                answers[index] = answer;
            }
        }
        Ok(answers)
    }

    /// Solves some tasks one after the other, on a model that is new so that no other run can have a say.
    fn run(
        &self,
        tasks: &[Task<'_>],
        run: &[usize],
        mode: Mode,
        settings: &Settings,
    ) -> Result<Vec<(Answer, Option<Start>)>, Error> {
        let (mut done, mut failed) = (Vec::with_capacity(run.len()), HashSet::new());
        for alike in run.chunk_by(|&a, &b| tasks[a].node.future == tasks[b].node.future) {
            if settings.must_stop() {
                return Err(Error::NoSolution(Status::cut_short(settings)));
            }
            let Node { stage, future, .. } = *tasks[alike[0]].node;
            let pool = future.map(|future| &self.pools[future]);
            let mut subproblem = Subproblem::new(self.graph.stages, stage, pool, self.groups[stage], mode)?;
            let mut last: Option<Option<usize>> = None;
            for task in alike.iter().map(|&index| &tasks[index]) {
                if failed.contains(&task.visit) {
                    done.push((Answer::Infeasible(None), None));
                    continue;
                }
                subproblem.set_data(&task.node.data)?;
                let goes_on = last.is_some_and(|last| last == task.number || mode.has_jumped);
                let own = task.number.filter(|_| !goes_on).and_then(|at| self.starts[at].as_ref());
                if let Some(start) = own.or(self.first_starts[stage].as_ref().filter(|_| last.is_none())) {
                    subproblem.start_from(start)?;
                }
                last = Some(task.number);
                let answer = subproblem.solve(&task.node.data, task.state, self.reach, settings)?;
                if answer.solved().is_none() {
                    failed.insert(task.visit);
                }
                let is_wanted = task.number.is_some() || tasks.len() == 1;
                let start = answer.solved().filter(|_| is_wanted).and_then(|_| subproblem.start());
                done.push((answer, start));
            }
        }
        Ok(done)
    }

    /// The cuts that the relaxed answers of a future's branches give: feasibility cuts, and an optimality cut for each
    /// group whose branches all have a bound.
    pub(crate) fn cuts(&self, future: usize, state: &[f64], answers: &[Answer]) -> Vec<Cut> {
        let (weights, future) = (&self.pools[future].weights, &self.graph.futures[future]);
        let optimality = |(group, &weight): (usize, &f64)| {
            let (mut value, mut slope) = (0.0, vec![0.0; state.len()]);
            for branch in future.group(group, weights.len()) {
                let solved = answers[branch].solved().filter(|solved| solved.bound.is_finite())?;
                let share = if weight > 0.0 { future.branches[branch].1 / weight } else { 0.0 };
                value += share * solved.bound;
                slope.iter_mut().zip(&solved.slope).for_each(|(sum, slope)| *sum += share * slope);
            }
            Some(Cut::through(Some(group), state, value, slope))
        };
        let feasibility = |answer: &Answer| if let Answer::Infeasible(cut) = answer { cut.clone() } else { None };
        answers.iter().filter_map(feasibility).chain(weights.iter().enumerate().filter_map(optimality)).collect()
    }
}
