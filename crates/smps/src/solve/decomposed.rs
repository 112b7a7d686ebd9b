//! A listed tree as a graph for the decompositions, and their answers as solutions.

use std::sync::Arc;

use offerstack_benders::{Found, Graph, GraphBuilder, Options, integer_l_shaped, l_shaped, nested_benders, sddp};
use offerstack_milp::{Error, Settings, Status};

use crate::factor::mean_of;
use crate::method::Method;
use crate::program::Program;
use crate::solution::{Decisions, Solution};
use crate::staged::Staged;

impl Program {
    pub(super) fn graph<'a>(&self, staged: &'a Staged<'_>) -> Graph<'a> {
        // A cost may be learnt after its decision, which then sees its mean.
        let data = |stage: usize, scenarios: &[usize]| match scenarios {
            [only] => staged.data(stage, &self.scenarios[*only].values),
            _ => staged.data(stage, &mean_of(scenarios.iter().map(|&scenario| &self.scenarios[scenario]))),
        };
        let (mut builder, mut futures) = (GraphBuilder::new(&staged.stages), Vec::new());
        for stage in (1..self.tree.stages()).rev() {
            let nodes = self.tree.nodes(stage);
            let mut future = |siblings: Vec<usize>| {
                let total: f64 = siblings.iter().map(|&node| nodes[node].probability).sum();
                let mut branch = |&node: &usize| {
                    let share = if total > 0.0 { nodes[node].probability / total } else { 1.0 / siblings.len() as f64 };
                    (builder.node(stage, data(stage, &nodes[node].scenarios), futures.get(node).copied()), share)
                };
                let branches = siblings.iter().map(&mut branch).collect();
                builder.future(branches)
            };
            futures = self.tree.siblings(stage).into_iter().map(&mut future).collect();
        }
        builder.root(data(0, &self.tree.nodes(0)[0].scenarios), futures[0])
    }

    pub(super) fn solve_decomposed(
        &self,
        graph: &Graph<'_>,
        method: Method,
        mut options: Options,
        settings: &Settings,
    ) -> Result<Solution, Error> {
        if method == Method::LShaped && options.start.is_none() {
            options.start = self.sampled_start(settings)?;
            options.start_is_near = options.start.is_some();
        }
        if matches!(method, Method::LShaped | Method::IntegerLShaped) && options.start.is_none() {
            options.start = self.start(settings)?;
        }
        let Found { cost, bound, first_stage, plan, stop, .. } = match method {
            Method::LShaped => l_shaped(graph, &options, settings),
            Method::IntegerLShaped => integer_l_shaped(graph, &options, settings),
            Method::Sddp => sddp(graph, &options, settings),
            _ => nested_benders(graph, &options, settings),
        }?;
        let earned = Status::of(-cost, -bound, settings);
        Ok(Solution {
            objective: 0.0 - cost,
            bound: 0.0 - bound,
            status: if earned <= Status::GapReached { earned } else { stop },
            first_stage: first_stage.iter().map(|value| value + 0.0).collect(),
            decisions: self.decisions(plan),
            method,
            notes: Vec::new(),
        })
    }

    /// With many scenarios, the first stage that is best for a tenth of them. It saves the long first steps.
    fn sampled_start(&self, settings: &Settings) -> Result<Option<Vec<f64>>, Error> {
        const MANY: usize = 500;
        const GAP: f64 = 1e-5;
        // Multiples of the golden ratio spread evenly, and fall in step with no pattern in the scenarios' order.
        const GOLDEN: f64 = 0.618_033_988_749_895;
        if self.scenarios.len() < MANY {
            return Ok(None);
        }
        let picked: Vec<usize> = (0..self.scenarios.len()).filter(|&at| (at as f64 * GOLDEN).fract() < 0.1).collect();
        let (sample, mut settings) = (self.given(&picked), settings.with_gap(GAP).with_time_share(0.2));
        (settings.gap_is_demanded, settings.is_main) = (true, false);
        let staged = Staged::new(&self.matrix, &self.scenarios[0].values, self.decided.as_deref());
        match sample.solve_decomposed(&sample.graph(&staged), Method::LShaped, Options::default(), &settings) {
            Ok(solution) => Ok(Some(solution.first_stage.to_vec())),
            Err(Error::Infeasible | Error::Unbounded | Error::NoSolution(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// The first stage of the mean scenario or, if that has none, of the first.
    fn start(&self, settings: &Settings) -> Result<Option<Vec<f64>>, Error> {
        const ROUGH_GAP: f64 = 1e-2;
        const NODES: u32 = 100;
        let mut settings = settings.with_gap(ROUGH_GAP).with_node_limit(NODES).with_time_share(0.1);
        settings.is_main = false;
        for program in [self.mean(), self.given(&[0])] {
            match program.solve_extensive(false, &settings) {
                Ok(solution) => return Ok(Some(solution.first_stage.to_vec())),
                Err(Error::Infeasible | Error::Unbounded | Error::NoSolution(_)) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    /// The steps of a plan at the nodes of the tree, several of which may share one.
    fn decisions(&self, plan: Vec<Vec<offerstack_benders::Step>>) -> Decisions {
        let (mut decisions, mut first_branches) = (Vec::new(), vec![0]);
        for (stage, steps) in plan.into_iter().enumerate() {
            let mut step_of = vec![0; self.tree.nodes(stage).len()];
            for (siblings, first) in self.tree.siblings(stage).iter().zip(&first_branches) {
                siblings.iter().enumerate().for_each(|(branch, &node)| step_of[node] = first + branch);
            }
            first_branches = step_of.iter().map(|&step| steps[step].branches).collect();
            let values: Vec<Arc<[f64]>> = steps.into_iter().map(|step| step.values.into()).collect();
            decisions.push(step_of.iter().map(|&step| values[step].clone()).collect());
        }
        decisions
    }
}
