//! The round that both L-shaped methods make: try a first stage in every scenario, and give the master the cuts.

use offerstack_milp::{Error, Settings};

use crate::graph::Graph;
use crate::incumbent::{Options, Step};
use crate::master::Master;
use crate::subproblem::{Answer, Mode, Solved};
use crate::workers::Workers;

pub(crate) struct TwoStage<'a> {
    pub(crate) graph: &'a Graph<'a>,
    pub(crate) master: Master<'a>,
    pub(crate) workers: Workers<'a>,
    pub(crate) keeps_values: bool,
}

/// A first stage, and how the scenarios answered it.
#[derive(Clone)]
pub(crate) struct Trial {
    pub(crate) first_stage: Vec<f64>,
    pub(crate) answers: Vec<Answer>,
    /// Infinite if a scenario is infeasible.
    pub(crate) cost: f64,
    /// Whether the master learnt anything from it.
    pub(crate) is_news: bool,
}

impl<'a> TwoStage<'a> {
    /// More groups of scenarios need fewer rounds and make the master slower. With a limit on them, time grows no faster
    /// than the scenarios.
    pub(crate) fn new(graph: &'a Graph<'a>, most_groups: usize, options: &Options) -> Result<Self, Error> {
        if graph.stages.list.len() != 2 {
            return Err(Error::Solver("the L-shaped methods need two stages".into()));
        }
        let workers = Workers::new(graph, most_groups);
        let master = Master::new(graph, workers.pools[graph.first_future()].weights.clone())?;
        Ok(Self { graph, master, workers, keeps_values: options.keeps_plan })
    }

    /// Solves every scenario's relaxation.
    pub(crate) fn try_out(&mut self, first_stage: Vec<f64>, settings: &Settings) -> Result<Trial, Error> {
        let (future, state) = (self.graph.first_future(), self.master.stage.state(&first_stage));
        let mode = Mode { keeps_values: self.keeps_values, ..Mode::default() };
        let answers = self.workers.solve(&self.workers.branches(future, &state, 0), mode, settings)?;
        let is_news = self.master.add(self.workers.cuts(future, &state, &answers), &state)?;
        Ok(Trial { cost: self.cost(&first_stage, &answers), first_stage, answers, is_news })
    }

    /// Cuts for a whole-numbered first stage, and about what it costs if they are news. At a corner of its bounds many
    /// cuts are exact and most say little of any other corner. Those from a small step inside say most (Magnanti and
    /// Wong, 1981).
    pub(crate) fn probe(&mut self, first_stage: &[f64], settings: &Settings) -> Result<Option<f64>, Error> {
        const STEP: f64 = 1e-4;
        let inside = |&column: &usize| {
            let (value, (lower, upper)) = (first_stage[column], self.master.columns[column].bounds);
            value + STEP * (upper - lower).min(1.0) * (f64::from(value <= lower) - f64::from(value >= upper))
        };
        let (future, stage) = (self.graph.first_future(), self.master.stage);
        let inside: Vec<f64> = stage.outgoing.iter().map(inside).collect();
        let mode = Mode { has_jumped: true, ..Mode::default() };
        let answers = self.workers.solve(&self.workers.branches(future, &inside, 0), mode, settings)?;
        let cost = self.cost(first_stage, &answers);
        let is_news = cost.is_finite()
            && self.master.add(self.workers.cuts(future, &inside, &answers), &stage.state(first_stage))?;
        Ok(is_news.then_some(cost))
    }

    pub(crate) fn cost(&self, first_stage: &[f64], answers: &[Answer]) -> f64 {
        let (stage, data) = self.graph.first_stage();
        stage.cost(data, first_stage) + self.expected(answers, |solved| solved.cost)
    }

    /// The mean of a figure over the scenarios; infinite if one is infeasible.
    pub(crate) fn expected(&self, answers: &[Answer], figure: fn(&Solved) -> f64) -> f64 {
        let term = |(answer, &(_, probability)): (&Answer, &(usize, f64))| match answer.solved() {
            Some(solved) if probability > 0.0 => probability * figure(solved),
            Some(_) => 0.0,
            None => f64::INFINITY,
        };
        answers.iter().zip(&self.graph.futures[self.graph.first_future()].branches).map(term).sum()
    }
}

impl Trial {
    pub(crate) fn plan(&self) -> Vec<Vec<Step>> {
        let step = |values: &Vec<f64>| Step { values: values.clone(), branches: 0 };
        let recourse = self.answers.iter().filter_map(Answer::solved).map(|solved| step(&solved.values));
        vec![vec![step(&self.first_stage)], recourse.collect()]
    }
}
