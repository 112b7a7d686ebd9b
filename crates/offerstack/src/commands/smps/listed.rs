//! A problem with every scenario listed, and its exact figures.

use std::path::{Path, PathBuf};
use std::time::Duration;

use offerstack_evaluate::{Bracket, Progress, StochasticProgram, indicators};
use offerstack_input::Fault;
use offerstack_milp::{Settings, relative_gap};
use offerstack_smps::{Method, Problem, Program, Sampling, Solution};

use super::summary::{SmpsResult, SmpsSummary, SmpsValue, blame, failure, name_of};
use crate::{Error, Intervals};

/// What checking, formatting and storing one value of `schedule.csv` takes on a slow machine.
const TIME_PER_VALUE: Duration = Duration::from_nanos(400);

/// An SMPS problem with its scenarios listed.
#[derive(Clone, Debug)]
pub struct Smps {
    pub(super) problem: Problem,
    pub(super) program: Program,
}

impl Smps {
    /// Reads a problem from its folder or one of its files, shrinks its tree as asked, and expands it.
    pub fn read(path: &Path, sampling: &Sampling, progress: &dyn Progress) -> Result<Self, Error> {
        progress.begin("Building the scenario tree", 0);
        let in_file = |fault: Fault| fault.in_file(path);
        let problem = Problem::read(path)?.sampled(sampling).map_err(in_file)?;
        Ok(Self { program: problem.expand().map_err(in_file)?, problem })
    }

    /// The problem as its files state it, after any sampling.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The problem with its scenarios listed.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Every file that was read, which no output may replace.
    pub fn inputs(&self) -> &[PathBuf] {
        self.problem.inputs()
    }

    /// The name in the core file, or else that file's.
    pub fn name(&self) -> String {
        name_of(&self.problem)
    }

    /// Solves the stochastic problem.
    pub fn solve(&self, settings: &Settings, progress: &dyn Progress) -> Result<SmpsSummary, Error> {
        Ok(self.solve_by(settings.method.into(), false, settings, progress)?.summary)
    }

    /// Solves it and works out WS, EV, EEV, VSS and EVPI.
    pub fn value(&self, settings: &Settings, progress: &dyn Progress) -> Result<SmpsSummary, Error> {
        self.value_by(settings.method.into(), settings, progress)
    }

    pub(super) fn solve_by(
        &self,
        method: Method,
        tables: bool,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<SmpsResult, Error> {
        let writing = TIME_PER_VALUE.mul_f64(if tables { self.program.size().variables as f64 } else { 0.0 });
        let solution = self.solution(method, tables, &settings.reserving(writing), progress)?;
        let files = if tables { self.program.tables(&solution)? } else { Vec::new() };
        Ok(SmpsResult { summary: self.summary(&solution), files })
    }

    pub(super) fn value_by(
        &self,
        method: Method,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<SmpsSummary, Error> {
        let solution = self.solution(method, false, &settings.with_time_share(0.6), progress)?;
        let found = indicators(&self.program, &solution, settings, progress)?;
        let mut summary = self.summary(&solution);
        if let Err(error) = &found.ev_solution {
            summary.notices.push(format!("there is no EV, EEV or VSS, because in the mean scenario {error}"));
        } else if found.eev.is_none() && found.eev_infeasible.is_empty() {
            summary.notices.push("time ran out before EEV was known".into());
        }
        if found.ws.is_none() {
            summary.notices.push("there is no WS or EVPI: a scenario is unbounded by itself, or time ran out".into());
        }
        let own = |figure: Option<Bracket>| figure.map(|figure| self.program.in_own_sign(figure));
        let figures = [own(found.ws), own(found.ev), own(found.eev), found.vss(), found.evpi()];
        let [ws, ev, eev, vss, evpi] = figures.map(|figure| figure.map(|figure| figure.value));
        let intervals = Intervals::of(self.program.in_own_sign(found.rp), figures);
        let eev_infeasible_scenarios =
            found.eev_infeasible.iter().map(|&index| self.program.scenario_name(index).into()).collect();
        Ok(SmpsSummary {
            value: Some(SmpsValue { ws, ev, eev, vss, evpi, eev_infeasible_scenarios, intervals, intervals_95: None }),
            ..summary
        })
    }

    fn solution(
        &self,
        method: Method,
        tables: bool,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<Solution, Error> {
        self.program.check_method(method).map_err(|fault| blame(&self.problem, fault))?;
        progress.begin("Solving the stochastic problem", 0);
        let mut main = settings.clone();
        main.is_main = true;
        self.program.solve_by(method, tables, &main).map_err(|error| match error {
            offerstack_milp::Error::Infeasible => Error::Infeasible(self.program.explain_infeasibility(settings)),
            other => failure(&self.problem, other),
        })
    }

    fn summary(&self, solution: &Solution) -> SmpsSummary {
        let (found, maximises) = (Bracket::of(solution), self.program.maximises());
        let own = self.program.in_own_sign(found);
        SmpsSummary {
            rp: own.value,
            rp_interval_95: None,
            bound: if maximises { own.high } else { own.low },
            gap: relative_gap(found.value, found.high),
            status: found.status,
            method: solution.method().to_string(),
            sample: None,
            value: None,
            name: self.name(),
            maximises,
            stages: self.problem.stages(),
            scenarios: self.program.probabilities().len(),
            size: self.program.size(),
            first_stage: self
                .program
                .first_stage(solution)
                .into_iter()
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            notices: [self.problem.notes(), solution.notes()].concat(),
        }
    }
}
