//! Any stochastic program, from SMPS files; and a case in that format.

use std::path::{Path, PathBuf};

use offerstack_evaluate::{Bracket, Progress, StochasticProgram, indicators};
use offerstack_input::Fault;
use offerstack_milp::{Settings, Size, Status, relative_gap};
use offerstack_smps::{Problem, Program, Solution};
pub use offerstack_smps::{Sampling, is_smps};
use serde_json::{Map, Value};

use crate::{Error, Intervals, Study};

/// An SMPS problem with its scenarios listed.
#[derive(Clone, Debug)]
pub struct Smps {
    problem: Problem,
    program: Program,
}

/// The optimum of an SMPS problem, in the sign of its files.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct SmpsSummary {
    /// The expected cost; with `OBJSENSE MAX`, the expected profit.
    pub rp: f64,
    /// A value that no solution betters; infinite, or `null` in JSON, if none is proven.
    pub bound: f64,
    /// How far the bound lies from `rp`, as a share of it.
    pub gap: f64,
    /// Why the solve stopped.
    pub status: Status,
    /// The other indicators, if they were asked for.
    #[serde(flatten)]
    pub value: Option<SmpsValue>,
    /// The problem's name.
    pub name: String,
    /// Whether the objective is maximised.
    pub maximises: bool,
    /// The number of stages.
    pub stages: usize,
    /// The number of scenarios solved.
    pub scenarios: usize,
    /// How large the deterministic equivalent is.
    pub size: Size,
    /// Each first-stage column's value.
    pub first_stage: Map<String, Value>,
    /// What the user should know.
    pub notices: Vec<String>,
}

/// The indicators of an SMPS problem. One that is infeasible, unbounded or out of time is `None`.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct SmpsValue {
    /// The mean of each scenario's own optimum.
    pub ws: Option<f64>,
    /// The optimum of the mean scenario.
    pub ev: Option<f64>,
    /// The optimum with the mean scenario's first stage.
    pub eev: Option<f64>,
    /// `eev - rp` of a minimisation.
    pub vss: Option<f64>,
    /// `rp - ws` of a minimisation.
    pub evpi: Option<f64>,
    /// The scenarios in which the mean scenario's first stage is infeasible.
    pub eev_infeasible_scenarios: Vec<String>,
    /// Where each exact figure lies, given the open gaps.
    pub intervals: Intervals,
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
        let stem = || self.inputs()[0].file_stem().unwrap_or_default().to_string_lossy().into();
        if self.problem.name().is_empty() { stem() } else { self.problem.name().into() }
    }

    /// Solves the stochastic problem.
    pub fn solve(&self, settings: &Settings, progress: &dyn Progress) -> Result<SmpsSummary, Error> {
        Ok(self.summary(&self.solution(settings, progress)?))
    }

    /// Solves it and works out WS, EV, EEV, VSS and EVPI.
    pub fn value(&self, settings: &Settings, progress: &dyn Progress) -> Result<SmpsSummary, Error> {
        let solution = self.solution(&settings.with_time_share(0.6), progress)?;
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
            value: Some(SmpsValue { ws, ev, eev, vss, evpi, eev_infeasible_scenarios, intervals }),
            ..summary
        })
    }

    fn solution(&self, settings: &Settings, progress: &dyn Progress) -> Result<Solution, Error> {
        progress.begin("Solving the stochastic problem", 0);
        self.program.solve(settings).map_err(|error| match error {
            offerstack_milp::Error::Infeasible => Error::Infeasible(self.program.explain_infeasibility(settings)),
            offerstack_milp::Error::Unbounded => {
                Fault::new("the problem is unbounded", "check the signs of its costs, and its bounds")
                    .in_file(&self.inputs()[0])
                    .into()
            }
            other => other.into(),
        })
    }

    fn summary(&self, solution: &Solution) -> SmpsSummary {
        let (found, maximises) = (Bracket::of(solution), self.program.maximises());
        let own = self.program.in_own_sign(found);
        SmpsSummary {
            rp: own.value,
            bound: if maximises { own.high } else { own.low },
            gap: relative_gap(found.value, found.high),
            status: found.status,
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
            notices: self.problem.notes().to_vec(),
        }
    }
}

impl Study<'_> {
    /// The study as a two-stage program that minimises minus its objective.
    pub fn to_smps(&self) -> Result<Program, Error> {
        self.problem.check_extensive_size()?;
        let (model, objectives) = self.problem.model_by_scenario();
        Ok(Program::from_model(&model, &objectives).map_err(|fault| self.case.fault(fault.cause, fault.remedy))?)
    }
}
