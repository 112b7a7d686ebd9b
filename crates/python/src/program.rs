//! Any stochastic program: SMPS files, or one model for each scenario.

use std::path::PathBuf;

use offerstack::Settings;
use offerstack::smps::{self, Method, Probabilities, Problem, SmpsRequest, SmpsStudy};
use pyo3::prelude::*;

use crate::call::{Call, to_json};
use crate::jobs::Written;
use crate::options::Options;

/// A problem that has been read.
#[pyclass(frozen)]
pub(crate) struct Program(Problem);

/// Whether a path names a stochastic program and no case.
#[pyfunction]
pub(crate) fn is_smps(path: PathBuf) -> bool {
    smps::is_smps(&path)
}

#[pymethods]
impl Program {
    #[new]
    fn new(py: Python<'_>, call: &Call, path: PathBuf) -> PyResult<Self> {
        call.run(py, None, move |_| Ok(Self(Problem::read(&path)?)))
    }

    #[staticmethod]
    fn from_scenarios(
        py: Python<'_>,
        call: &Call,
        files: Vec<PathBuf>,
        first_stage: Vec<String>,
        listed: Option<Vec<f64>>,
        table: Option<PathBuf>,
    ) -> PyResult<Self> {
        let probabilities = listed.map(Probabilities::Listed).or(table.map(Probabilities::Table)).unwrap_or_default();
        call.run(py, None, move |_| Ok(Self(Problem::from_scenario_files(&files, &probabilities, &first_stage)?)))
    }

    fn stages(&self) -> usize {
        self.0.stages()
    }

    fn scenarios(&self) -> f64 {
        self.0.scenarios()
    }

    /// The summary and the tables.
    fn solve(&self, py: Python<'_>, call: &Call) -> PyResult<(String, Written)> {
        let problem = self.0.clone();
        call.run(py, None, move |job| {
            let (mut request, settings) = request(&job.options);
            request.tables = job.options.table().flag("tables").or(true);
            let folder = job.options.folder_beside(problem.inputs())?;
            let study = SmpsStudy::new(problem, &request, &settings)?;
            let solved = study.solve(&settings, &*job.progress)?;
            job.options.unless_interrupted()?;
            folder.iter().try_for_each(|folder| folder.write(&solved.summary, &solved.files, study.inputs()))?;
            Ok((to_json(&solved.summary)?, solved.files))
        })
    }

    /// The indicators.
    fn vss(&self, py: Python<'_>, call: &Call) -> PyResult<String> {
        let problem = self.0.clone();
        call.run(py, None, move |job| {
            let (request, settings) = request(&job.options);
            job.options.finish()?;
            to_json(&SmpsStudy::new(problem, &request, &settings)?.value(&settings, &*job.progress)?)
        })
    }
}

fn request(options: &Options) -> (SmpsRequest, Settings) {
    let (mut request, mut settings) = (SmpsRequest::default(), options.limits(Settings::default()));
    request.method = options.table().parsed("method", Method::CHOICES, |name| name.parse().ok()).or(Method::Auto);
    [request.sample, request.keep] = ["sample", "keep"].map(|key| options.positive_count(key).map(usize::from));
    (request.seed, settings.method) = (options.seed(), request.method.into());
    (request, settings)
}
