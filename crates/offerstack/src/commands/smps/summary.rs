//! What solving any stochastic program reports.

use offerstack_input::Fault;
use offerstack_milp::{Size, Status};
use offerstack_smps::Problem;
use serde_json::{Map, Value};

use crate::{Error, Intervals};

/// A summary, and the tables if they were asked for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SmpsResult {
    /// What the command line prints with `--json`.
    pub summary: SmpsSummary,
    /// The names and contents of `schedule.csv` and `costs.csv`.
    pub files: Vec<(String, Vec<u8>)>,
}

/// The optimum of an SMPS problem, in the sign of its files.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct SmpsSummary {
    /// The expected cost; with `OBJSENSE MAX`, the expected profit.
    pub rp: f64,
    /// For a problem that was sampled, a pair that holds the true optimum 95 times in 100. `rp` is then what the
    /// decision is worth on fresh samples.
    pub rp_interval_95: Option<[f64; 2]>,
    /// A value that no solution betters; infinite, or `null` in JSON, if none is proven.
    pub bound: f64,
    /// How far the bound lies from `rp`, as a share of it.
    pub gap: f64,
    /// Why the solve stopped.
    pub status: Status,
    /// The method that was used, as `--method` names it.
    pub method: String,
    /// The samples, if there is an interval.
    pub sample: Option<SampleSummary>,
    /// The other indicators, if they were asked for.
    #[serde(flatten)]
    pub value: Option<SmpsValue>,
    /// The problem's name.
    pub name: String,
    /// Whether the objective is maximised.
    pub maximises: bool,
    /// The number of stages.
    pub stages: usize,
    /// The number of scenarios solved; with an interval, of outcomes in a stage of one sample.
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
    /// Where each exact figure lies, given the open gaps; for a problem that was sampled, 95 times in 100.
    pub intervals: Intervals,
    /// The same, named as `rp_interval_95` is, if the problem was sampled.
    #[serde(flatten)]
    pub intervals_95: Option<ValueIntervals>,
}

/// The 95% intervals of indicators that come from samples. An open end is infinite, or `null` in JSON.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "named as in SmpsValue")]
pub struct ValueIntervals {
    pub ws_interval_95: Option<[f64; 2]>,
    pub eev_interval_95: Option<[f64; 2]>,
    pub vss_interval_95: Option<[f64; 2]>,
    pub evpi_interval_95: Option<[f64; 2]>,
}

/// The samples behind an interval.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct SampleSummary {
    /// How many sampled problems were solved; 0 if the bound is proven.
    pub batches: usize,
    /// The outcomes of a stage in each.
    pub batch_size: usize,
    /// The fresh scenarios in which the decision was tried.
    pub fresh_scenarios: usize,
}

/// The name in the core file, or else that file's.
pub(super) fn name_of(problem: &Problem) -> String {
    match problem.inputs().first().and_then(|file| file.file_stem()) {
        Some(stem) if problem.name().is_empty() => stem.to_string_lossy().into(),
        _ => problem.name().into(),
    }
}

/// A fault of the problem as a whole.
pub(super) fn blame(problem: &Problem, fault: Fault) -> Error {
    problem.inputs().first().into_iter().fold(fault, Fault::in_file).into()
}

/// Why a solve failed, in words that suit a problem of any kind.
pub(super) fn failure(problem: &Problem, error: offerstack_milp::Error) -> Error {
    let fault = match error {
        offerstack_milp::Error::Unbounded => {
            Fault::new("the problem is unbounded", "check the signs of its costs, and its bounds")
        }
        offerstack_milp::Error::TooLarge(cause) => Fault::new(cause, "make the tree smaller with --sample or --keep"),
        other => return other.into(),
    };
    blame(problem, fault)
}
