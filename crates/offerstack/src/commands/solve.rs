//! Solving a study's stochastic problem.

use offerstack_bidding::{FoundBy, Plan};
use offerstack_equivalent::{Risk, tail_mean, variance};
use offerstack_evaluate::Progress;
use offerstack_milp::{Settings, Status};

use crate::output::schedule;
use crate::study::solving::{for_command, for_main_solve, shortfall, solve_explained};
use crate::{Error, Folder, ScenarioSummary, Study};

/// The confidence level at which CVaR is reported: the case's own, if it has one.
pub(crate) fn tail_confidence(risk: Risk) -> f64 {
    if let Risk::Cvar { confidence, .. } = risk { confidence } else { 0.95 }
}

/// The optimum of a study, and how sure it is.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct SolveSummary {
    /// The objective: the expected profit, or with `[risk]` the weighted one.
    pub rp: f64,
    /// A value that no solution exceeds; infinite, or `null` in JSON, if none is proven.
    pub bound: f64,
    /// How far the bound lies above `rp`, as a share of it.
    pub gap: f64,
    /// Why the solve stopped.
    pub status: Status,
    /// What found the solution.
    pub found_by: FoundBy,
    /// The mean profit.
    pub expected_profit: f64,
    /// The standard deviation of profit.
    pub profit_sd: f64,
    /// The mean profit of the worst `1 - cvar_confidence` of probability.
    pub cvar: f64,
    /// The case's confidence level, or 0.95.
    pub cvar_confidence: f64,
    /// The scenarios.
    #[serde(flatten)]
    pub study: ScenarioSummary,
}

/// A checked plan with its summary.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolveResult {
    /// The figures.
    pub summary: SolveSummary,
    /// The decisions in every scenario.
    pub plan: Plan,
}

impl SolveResult {
    /// The name and content of each file of the plan: `schedule.csv`. `study` is the one that was solved.
    pub fn files(&self, study: &Study<'_>) -> Vec<(String, Vec<u8>)> {
        vec![schedule::file(&study.problem, self.plan.outcomes().iter().enumerate())]
    }

    /// Writes those files and the summary.
    pub fn write(&self, study: &Study<'_>, folder: &Folder) -> Result<(), Error> {
        folder.write(&self.summary, &self.files(study), &study.inputs)
    }
}

/// Solves the stochastic problem; for one scenario, the self-schedule.
pub fn solve(study: &Study<'_>, settings: &Settings, progress: &dyn Progress) -> Result<SolveResult, Error> {
    // Unlike offers, a plan is not owed by a gate, so none is made up if the time has gone before the solve begins.
    if settings.must_stop() {
        return Err(Error::NoSolution(Status::cut_short(settings)));
    }
    let settings = for_command(settings).reserving(schedule::writing_time(&study.problem));
    let plan = optimum(study, &settings, progress)?;
    Ok(SolveResult { summary: SolveSummary::of(study, &plan, &settings), plan })
}

pub(super) fn optimum(study: &Study<'_>, settings: &Settings, progress: &dyn Progress) -> Result<Plan, Error> {
    progress.begin("Solving the stochastic problem", 0);
    solve_explained(study.case, &study.problem, &for_main_solve(settings))
}

/// The plan after the time that later steps have left, if it was short of time itself.
pub(super) fn resumed(
    study: &Study<'_>,
    plan: Plan,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Plan, Error> {
    if !plan.is_cut_short() || settings.must_stop() {
        return Ok(plan);
    }
    progress.begin("Solving on with the time that is left", 0);
    Ok(study.problem.resume(&plan, &for_main_solve(settings))?)
}

impl SolveSummary {
    /// Call it last: its notices tell of every defect that `settings` have met.
    pub(super) fn of(study: &Study<'_>, plan: &Plan, settings: &Settings) -> Self {
        let (probabilities, profits) = (study.problem.scenarios.probabilities(), plan.profits());
        let (cvar_confidence, mut study) = (tail_confidence(study.problem.portfolio.risk), study.summary.clone());
        study.notices.extend(shortfall(plan).into_iter().chain(settings.defects.notice()));
        Self {
            rp: plan.objective(),
            bound: plan.bound(),
            gap: plan.gap(),
            status: plan.status(),
            found_by: plan.found_by(),
            expected_profit: plan.expected_profit(),
            profit_sd: variance(probabilities, &profits).sqrt(),
            cvar: tail_mean(probabilities, &profits, cvar_confidence),
            cvar_confidence,
            study,
        }
    }
}
