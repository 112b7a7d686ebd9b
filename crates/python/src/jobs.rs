//! The jobs on one delivery day.

use offerstack::{Folder, Strategy};
use pyo3::prelude::*;

use crate::arrays::{Packed, pack};
use crate::call::{Call, to_json};
use crate::case::Case;

/// The name and content of each file of a result.
pub(crate) type Written = Vec<(String, Vec<u8>)>;

/// The summary and the reduced tree.
#[pyfunction]
pub(crate) fn scenarios(py: Python<'_>, call: &Call, case: &Case) -> PyResult<(String, Packed)> {
    case.run(py, call, |case, job| {
        let request = job.options.request();
        job.options.finish()?;
        let study = case.study(&request, &*job.progress)?;
        Ok((to_json(study.summary())?, pack(study.scenarios())))
    })
}

/// The summary and the schedule.
#[pyfunction]
pub(crate) fn solve(py: Python<'_>, call: &Call, case: &Case) -> PyResult<(String, Written)> {
    case.run(py, call, |case, job| {
        let (request, settings, folder) =
            (job.options.request(), job.options.settings(case), job.options.folder(case)?);
        let study = case.study(&request, &*job.progress)?;
        let solved = offerstack::solve(&study, &settings, &*job.progress)?;
        job.options.unless_interrupted()?;
        folder.iter().try_for_each(|folder| solved.write(&study, folder))?;
        Ok((to_json(&solved.summary)?, solved.files(&study)))
    })
}

/// The indicators.
#[pyfunction]
pub(crate) fn vss(py: Python<'_>, call: &Call, case: &Case) -> PyResult<String> {
    case.run(py, call, |case, job| {
        let (request, settings) = (job.options.request(), job.options.settings(case));
        job.options.finish()?;
        to_json(&offerstack::value(&case.study(&request, &*job.progress)?, &settings, &*job.progress)?)
    })
}

/// The summary, the files, and the contenders of a larger out-of-sample test if there can be one.
#[pyfunction]
pub(crate) fn bid(py: Python<'_>, call: &Call, case: &Case) -> PyResult<(String, Written, Option<String>)> {
    case.run(py, call, |case, job| {
        let strategy = job.options.table().choice("strategy", Strategy::NAMES).optional();
        let (request, settings, folder) =
            (job.options.request(), job.options.settings(case), job.options.folder(case)?);
        folder.iter().try_for_each(Folder::set_offers_aside)?;
        let chosen = strategy.map(|strategy| case.clone().with_strategy(strategy));
        let study = chosen.as_ref().unwrap_or(case).study(&request, &*job.progress)?;
        let result = offerstack::bid(&study, &settings, &*job.progress)?;
        job.options.unless_interrupted()?;
        folder.iter().try_for_each(|folder| result.write(&study, folder).map(drop))?;
        let contenders = result.contenders(&study, &settings)?.as_ref().map(to_json).transpose()?;
        Ok((to_json(&result.summary)?, result.files(&study)?, contenders))
    })
}
