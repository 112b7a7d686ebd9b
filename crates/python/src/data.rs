//! Histories, fitted models and scenario tables.

use std::path::PathBuf;
use std::sync::Arc;

use offerstack::{FitResult, Progress, reduction_summary, tree_summary};
use offerstack_formats::{HistorySource, read_history, read_scenario_table};
use offerstack_input::{Fault, Table};
use offerstack_reduce::{Options, Stage, tree_from_fan};
use pyo3::prelude::*;

use crate::arrays::{Given, Packed, bytes, pack};
use crate::call::{Call, to_json};
use crate::case::Case;
use crate::options::MAX_DRAWS;

/// The summary, each period's start in Unix seconds, and the values.
#[pyfunction]
pub(crate) fn read_prices(py: Python<'_>, call: &Call) -> PyResult<(String, Vec<u8>, Vec<u8>)> {
    call.run(py, None, |job| {
        let table = job.options.table();
        let mut source = HistorySource::read(table);
        source.period_minutes = table.count("period_minutes", 1..=1440).optional().map(|minutes| minutes as u32);
        job.options.finish()?;
        let reading = read_history(&source)?;
        let history = &reading.history;
        let starts: Vec<f64> =
            (0..history.values().len()).map(|period| history.start_of(period).as_second() as f64).collect();
        Ok((to_json(&reading.summary())?, bytes(&starts), bytes(history.values())))
    })
}

/// The scenarios of a table.
#[pyfunction]
pub(crate) fn read_scenarios(py: Python<'_>, call: &Call, file: PathBuf) -> PyResult<Packed> {
    call.run(py, None, move |_| Ok(pack(&read_scenario_table(file)?)))
}

/// The summary and the kept scenarios.
#[pyfunction]
pub(crate) fn reduce(py: Python<'_>, call: &Call, given: Given) -> PyResult<(String, Packed)> {
    call.run(py, None, move |job| {
        let (options, stages) = reduction_options(job.options.table());
        job.options.finish()?;
        if options.keep.is_none() && options.relative_distance.is_none() && stages.is_empty() {
            return Err(Fault::new("the reduction has no limit", "give `keep`, `relative_distance` or `stages`").into());
        }
        let scenarios = given.unpack()?;
        job.progress.begin("Reducing", 0);
        if stages.is_empty() {
            let reduction = offerstack_reduce::reduce(&scenarios, &options);
            return Ok((reduction_summary(&reduction).to_string(), pack(&reduction.scenarios)));
        }
        let tree = tree_from_fan(&scenarios, &stages, &options)?;
        Ok((tree_summary(&tree).to_string(), pack(&tree.scenarios)))
    })
}

fn reduction_options(table: Table<'_>) -> (Options, Vec<Stage>) {
    let mut options = Options::read(table);
    options.keep = table.count("keep", 1..=MAX_DRAWS).optional();
    let stage = |stage: Table<'_>| {
        Stage::new(stage.texts("series").required(), stage.count("keep", 1..=MAX_DRAWS).needed().unwrap_or(1))
    };
    let stages: Vec<Stage> = table.tables("stages").into_iter().map(stage).collect();
    if options.keep.is_some() && !stages.is_empty() {
        table.fault("keep", "each of `stages` has its own count", "remove `keep`");
    }
    if options.flat_keep.is_some() && stages.is_empty() {
        table.fault("flat_keep", "`flat_keep` is for a tree", "add `stages`, or use `keep`");
    }
    (options, stages)
}

/// The fitted models of a case's series.
#[pyclass(frozen)]
pub(crate) struct Model {
    fitted: Arc<FitResult>,
    #[pyo3(get)]
    summary: String,
}

#[pymethods]
impl Model {
    #[new]
    fn new(py: Python<'_>, call: &Call, case: &Case) -> PyResult<Self> {
        case.run(py, call, |case, job| {
            let day = job.options.day("day").optional();
            job.options.finish()?;
            job.progress.begin("Fitting the price models", 0);
            let fitted = offerstack::fit(case, day)?;
            Ok(Self { summary: to_json(&fitted.summary)?, fitted: Arc::new(fitted) })
        })
    }

    fn sample(&self, py: Python<'_>, call: &Call) -> PyResult<Packed> {
        let fitted = self.fitted.clone();
        call.run(py, None, move |job| {
            let (count, seed) = (job.options.table().count("count", 1..=MAX_DRAWS).required(), job.options.seed());
            job.options.finish()?;
            Ok(pack(&fitted.sample(count, seed.unwrap_or(1))?))
        })
    }

    fn save(&self) -> String {
        self.fitted.generator.save()
    }
}
