//! The integer L-shaped method (Laporte and Louveaux, 1993). A first stage is solved with whole numbers in every
//! scenario only once the cuts from the relaxations fail to rule it out (Angulo, Ahmed and Dey, 2016).

use std::collections::HashMap;

use offerstack_milp::{Error, Settings};

use crate::branching::Branching;
use crate::cut::Cut;
use crate::graph::Graph;
use crate::incumbent::{Found, Incumbent, Options};
use crate::subproblem::Mode;
use crate::trust_region::descend;
use crate::two_stage::{Trial, TwoStage};

/// The master is solved at many nodes in each round, and drops no cut.
const MOST_GROUPS: usize = 16;
/// How closely the relaxation is solved for its cuts before any branching.
const RELAXED_GAP: f64 = 1e-2;
/// How many integer subproblems are solved between two looks at whether the first stage can still be the best.
const WAVE: usize = 16;
/// After this many rounds without a solution, the most promising first stage so far is made one.
const ROUNDS_WITHOUT_SOLUTION: usize = 300;

/// Solves a program of two stages with integer columns. If the second stage has any, all that it sees of the first
/// must be binary.
///
/// # Errors
/// As a model's solve does, and if the program is not of that kind.
pub fn integer_l_shaped(graph: &Graph<'_>, options: &Options, settings: &Settings) -> Result<Found, Error> {
    let problem = TwoStage::new(graph, MOST_GROUPS, options)?;
    if graph.stages.list[1].has_integers() && !problem.master.stage.passes_on_binaries() {
        return Err(Error::Solver("integer recourse needs a binary first stage".into()));
    }
    let incumbent = Incumbent::new(graph.stages, options, settings);
    let mut search = Search { problem, incumbent, attempts: HashMap::new(), promising: None };
    let ended = search.run(options, settings);
    search.incumbent.finish(ended, settings)
}

struct Search<'a> {
    problem: TwoStage<'a>,
    incumbent: Incumbent<'a>,
    /// How often each binary state was solved with whole numbers.
    attempts: HashMap<Vec<bool>, usize>,
    /// The cheapest trial that is still only relaxed.
    promising: Option<Trial>,
}

impl Search<'_> {
    fn run(&mut self, options: &Options, settings: &Settings) -> Result<(), Error> {
        let patience = settings.with_time_share(0.3);
        if let Some(start) = &options.start {
            let trial = self.problem.try_out(start.clone(), settings)?;
            self.note(&trial);
        }
        self.relax(options, &patience)?;
        let mut branching = Branching::new(&self.problem.master);
        loop {
            let is_overdue = patience.must_stop() || self.incumbent.rounds >= ROUNDS_WITHOUT_SOLUTION;
            if let Some(trial) = self.promising.take_if(|_| is_overdue && self.incumbent.cost().is_infinite()) {
                self.make_whole(trial, settings)?;
            }
            let Some(proposal) = branching.propose(&mut self.problem.master, settings)? else {
                return Err(Error::Infeasible);
            };
            self.incumbent.prove(proposal.bound);
            if self.incumbent.ends_round() {
                return Ok(());
            }
            let record = self.promising.as_ref().map_or(f64::INFINITY, |best| best.cost).min(self.incumbent.cost());
            let probed = self.problem.probe(&proposal.values, settings)?;
            if probed.is_some_and(|cost| cost >= record) {
                continue;
            }
            let trial = self.problem.try_out(proposal.values, settings)?;
            let is_whole = self.note(&trial);
            if probed.is_none() && !trial.is_news && (is_whole || !self.make_whole(trial, settings)?) {
                return Ok(());
            }
        }
    }

    /// Gathers the cuts of the relaxation, whose bound holds for the problem too.
    fn relax(&mut self, options: &Options, settings: &Settings) -> Result<(), Error> {
        let (plain, mut rough) = (Options::default(), settings.with_gap(RELAXED_GAP));
        rough.is_main = false;
        let mut relaxed = Incumbent::new(self.problem.graph.stages, &plain, &rough);
        let ended = descend(&mut self.problem, &mut relaxed, options, settings);
        self.incumbent.prove(relaxed.bound);
        if matches!(ended, Err(Error::NoSolution(_))) { Ok(()) } else { ended }
    }

    /// Takes a trial as a solution if its scenarios came out whole, and says whether they did.
    fn note(&mut self, trial: &Trial) -> bool {
        let is_whole = trial.answers.iter().all(|answer| answer.solved().is_some_and(|solved| solved.is_whole));
        if is_whole {
            self.incumbent.offer(trial.cost, &trial.first_stage, || trial.plan());
        } else if trial.cost < self.promising.as_ref().map_or(f64::INFINITY, |best| best.cost) {
            self.promising = Some(trial.clone());
        }
        is_whole
    }

    /// Solves a trial's fractional scenarios with whole numbers, and gives the master a cut that is exact at this
    /// state. Returns false if that can tell nothing new.
    fn make_whole(&mut self, mut trial: Trial, settings: &Settings) -> Result<bool, Error> {
        let ((stage, data), problem) = (self.problem.graph.first_stage(), &mut self.problem);
        let state = stage.state(&trial.first_stage);
        let attempts = self.attempts.entry(state.iter().map(|&value| value > 0.5).collect()).or_default();
        *attempts += 1;
        // A state that comes back was cut too loosely, through the subproblems' gaps or by giving up on it early.
        let (gap, cutoff) = match *attempts {
            1 => (settings.gap / 4.0, self.incumbent.cost() - stage.cost(data, &trial.first_stage)),
            2 => (0.0, f64::INFINITY),
            _ => return Ok(false),
        };
        let (mode, settings) = (Mode::whole(problem.keeps_values), &settings.with_gap(gap));
        let tasks = problem.workers.branches(problem.graph.first_future(), &state, 0);
        let is_fractional = |&at: &usize| trial.answers[at].solved().is_some_and(|solved| !solved.is_whole);
        let fractional: Vec<usize> = (0..tasks.len()).filter(is_fractional).collect();
        for wave in fractional.chunks(WAVE) {
            if problem.expected(&trial.answers, |solved| solved.bound) >= cutoff {
                break;
            }
            let answers =
                problem.workers.solve(&wave.iter().map(|&at| tasks[at]).collect::<Vec<_>>(), mode, settings)?;
            wave.iter().zip(answers).for_each(|(&at, answer)| trial.answers[at] = answer);
        }
        trial.cost = problem.cost(&trial.first_stage, &trial.answers);
        let future_cost = problem.expected(&trial.answers, |solved| solved.bound);
        if trial.answers.iter().all(|answer| answer.solved().is_some_and(|solved| solved.is_whole)) {
            self.incumbent.offer(trial.cost, &trial.first_stage, || trial.plan());
        }
        // Falls by `drop` for each column that differs from the state.
        let slope = |drop: f64| state.iter().map(|&value| if value > 0.5 { drop } else { -drop }).collect();
        if trial.cost.is_infinite() {
            problem.master.add(vec![Cut::through(None, &state, 1.0, slope(1.0))], &state)?;
        } else if future_cost.is_finite() {
            let drop = (future_cost - problem.master.least_future_cost(settings)?).max(0.0);
            problem.master.add_total(Cut::through(None, &state, future_cost, slope(drop)))?;
        }
        Ok(true)
    }
}
