//! Cuts as a rule for deciding: improved along sampled paths, and tried on others.

use offerstack_milp::{Error, Settings, Status};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::graph::{Graph, Node};
use crate::stage::Data;
use crate::subproblem::{Answer, FARTHEST, Mode, Solved};
use crate::workers::{Task, Workers};

/// The paths of one round of SDDP.
const PATHS: usize = 4;

/// Decides at each node by minimising its own cost plus the cuts on its future.
#[derive(Debug)]
pub struct Policy<'a> {
    pub(crate) workers: Workers<'a>,
    rng: ChaCha8Rng,
    /// Whether a node has been unbounded since the root was last solved.
    was_boxed: bool,
    /// Subproblems solved, as a measure of effort that repeats.
    pub(crate) solves: usize,
}

/// A state in which a future is met.
pub(crate) struct Visit {
    pub(crate) future: usize,
    pub(crate) state: Vec<f64>,
}

/// What is wanted of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// Its cost.
    Cost,
    /// Its cost less its luck: at each stage, how much worse its outcome looks than the mean of the graph's. If paths
    /// are drawn from the graph's own distribution, that leaves the mean as it is and removes most of the spread.
    SteadyCost,
    /// Its cost and its decisions.
    Values,
}

/// What a policy does along one path.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// Of all stages.
    pub cost: f64,
    /// Each stage's own columns, if they were asked for.
    pub values: Vec<Vec<f64>>,
}

impl<'a> Policy<'a> {
    /// A policy without cuts, which looks no further than its own stage. It draws its paths from `seed`.
    pub fn new(graph: &'a Graph<'a>, seed: u64) -> Self {
        Self::with_groups(graph, seed, 1)
    }

    pub(crate) fn with_groups(graph: &'a Graph<'a>, seed: u64, groups: usize) -> Self {
        Self { workers: Workers::new(graph, groups), rng: ChaCha8Rng::seed_from_u64(seed), was_boxed: false, solves: 0 }
    }

    /// How many subproblems it has solved.
    pub fn solves(&self) -> usize {
        self.solves
    }

    /// The first stage that it chooses, and a bound on the expected cost of any policy.
    pub fn first_stage(&mut self, settings: &Settings) -> Result<(Vec<f64>, f64), Error> {
        self.root(settings).map(|root| (root.values, root.bound))
    }

    /// One round of stochastic dual dynamic programming (Pereira and Pinto, 1991): forward along a few random paths,
    /// then back with a cut at each state that they met. Returns the bound from before the round.
    pub fn improve(&mut self, settings: &Settings) -> Result<f64, Error> {
        let (graph, root) = (self.workers.graph, self.root(settings)?);
        let mut levels = vec![vec![Visit { future: graph.first_future(), state: root.state }]];
        while let Some(visits) =
            levels.last().filter(|visits| levels.len() + 1 < graph.stages.list.len() && !visits.is_empty())
        {
            let mut tasks = Vec::new();
            for (path, visit) in visits.iter().cycle().take(PATHS).enumerate() {
                let node = self.draw(visit.future);
                tasks.push(self.workers.task(node, &visit.state, path));
            }
            let answers = self.solve(&tasks, Mode::whole(false), settings)?;
            let visit = |(task, answer): (&Task<'_>, Answer)| {
                Some(Visit { future: task.node.future?, state: answer.solved()?.state.clone() })
            };
            let next = tasks.iter().zip(answers).filter_map(visit).collect();
            levels.push(next);
        }
        for mut visits in levels.into_iter().rev() {
            visits.dedup_by(|a, b| a.future == b.future && a.state == b.state);
            let answers = self.expand(&visits, Mode::default(), settings)?;
            self.learn(&visits, &answers);
        }
        Ok(root.bound)
    }

    /// Follows paths from a given first stage. A path holds the data of each later stage, and its run is none if it
    /// meets an infeasible node. The graph must be stagewise independent.
    pub fn simulate(
        &mut self,
        first_stage: &[f64],
        paths: Vec<Vec<Data>>,
        detail: Detail,
        settings: &Settings,
    ) -> Result<Vec<Option<Run>>, Error> {
        let keeps_values = detail == Detail::Values;
        let (graph, (stage, data)) = (self.workers.graph, self.workers.graph.first_stage());
        let values = if keeps_values { vec![first_stage.into()] } else { Vec::new() };
        let start = (Run { cost: stage.cost(data, first_stage), values }, stage.state(first_stage));
        let mut runs = vec![Some(start); paths.len()];
        let mut paths: Vec<_> = paths.into_iter().map(Vec::into_iter).collect();
        let mut met = Some(graph.first_future());
        while let Some(current) = met {
            let Node { stage, future, .. } = graph.nodes[graph.futures[current].branches[0].0];
            let nodes: Vec<Node> =
                paths.iter_mut().map(|path| Node { stage, data: path.next().unwrap_or_default(), future }).collect();
            let alive = nodes.iter().zip(&runs).enumerate();
            let tasks: Vec<Task<'_>> = alive
                .filter_map(|(visit, (node, run))| Some(Task { node, number: None, state: &run.as_ref()?.1, visit }))
                .collect();
            let answers = self.solve(&tasks, Mode::whole(keeps_values), settings)?;
            let means = match detail {
                Detail::SteadyCost => self.mean_bounds(current, &tasks, settings)?,
                _ => vec![Some(f64::NEG_INFINITY); tasks.len()],
            };
            // An integer solve that the clock ended may have left a poor solution.
            if settings.must_stop() {
                return Err(Error::NoSolution(Status::cut_short(settings)));
            }
            for ((run, answer), mean) in runs.iter_mut().filter(|run| run.is_some()).zip(answers).zip(means) {
                *run = run.take().zip(answer.solved()).zip(mean).map(|(((mut run, _), solved), mean)| {
                    run.cost += solved.cost - if mean.is_finite() { solved.bound - mean } else { 0.0 };
                    run.values.extend(keeps_values.then(|| solved.values.clone()));
                    (run, solved.state.clone())
                });
            }
            met = future;
        }
        Ok(runs.into_iter().map(|run| run.map(|run| run.0)).collect())
    }

    /// At each task's state, the mean of the bounds of a future's branches; none if one is infeasible.
    fn mean_bounds(
        &mut self,
        future: usize,
        tasks: &[Task<'_>],
        settings: &Settings,
    ) -> Result<Vec<Option<f64>>, Error> {
        let visits: Vec<Visit> = tasks.iter().map(|task| Visit { future, state: task.state.into() }).collect();
        let answers = self.expand(&visits, Mode::whole(false), settings)?;
        let branches = &self.workers.graph.futures[future].branches;
        let mean = |own: &[Answer]| {
            own.iter().zip(branches).map(|(answer, branch)| Some(branch.1 * answer.solved()?.bound)).sum()
        };
        Ok(answers.chunks(branches.len()).map(mean).collect())
    }

    pub(crate) fn root(&mut self, settings: &Settings) -> Result<Solved, Error> {
        if std::mem::take(&mut self.was_boxed) {
            self.workers.reach *= 2.0;
            if self.workers.reach > FARTHEST {
                return Err(Error::Unbounded);
            }
        }
        let task = self.workers.task(self.workers.graph.root(), &[], 0);
        match self.solve(&[task], Mode::whole(true), settings)?.pop() {
            Some(Answer::Solved(root)) => Ok(root),
            _ => Err(Error::Infeasible),
        }
    }

    pub(crate) fn was_boxed(&self) -> bool {
        self.was_boxed
    }

    fn solve(&mut self, tasks: &[Task<'_>], mode: Mode, settings: &Settings) -> Result<Vec<Answer>, Error> {
        let answers = self.workers.solve(tasks, mode, settings)?;
        self.solves += tasks.len();
        self.was_boxed |= answers.iter().filter_map(Answer::solved).any(|solved| solved.is_boxed);
        Ok(answers)
    }

    /// The answers of all branches of some visits to one stage, visit after visit.
    pub(crate) fn expand(&mut self, visits: &[Visit], mode: Mode, settings: &Settings) -> Result<Vec<Answer>, Error> {
        let numbered = visits.iter().enumerate();
        let tasks: Vec<_> =
            numbered.flat_map(|(at, visit)| self.workers.branches(visit.future, &visit.state, at)).collect();
        self.solve(&tasks, mode, settings)
    }

    /// Keeps the cuts from the relaxed answers to some visits, and says whether any was news.
    pub(crate) fn learn(&mut self, visits: &[Visit], mut answers: &[Answer]) -> bool {
        let (graph, mut is_news) = (self.workers.graph, false);
        for Visit { future, state } in visits {
            let own;
            (own, answers) = answers.split_at(graph.futures[*future].branches.len());
            for cut in self.workers.cuts(*future, state, own) {
                let rounding = if cut.group.is_some() { 0.1 * graph.stages.rounding(cut.at(state)) } else { 1e-9 };
                is_news |= self.workers.pools[*future].add(cut, state, rounding);
            }
        }
        is_news
    }

    fn draw(&mut self, future: usize) -> usize {
        let (branches, mut left) = (&self.workers.graph.futures[future].branches, self.rng.random::<f64>());
        let is_drawn = |branch: &&(usize, f64)| {
            left -= branch.1;
            left < 0.0
        };
        branches.iter().find(is_drawn).unwrap_or(&branches[0]).0
    }
}
