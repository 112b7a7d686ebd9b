//! A case together with every file that it was read from.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use offerstack::Error;
use offerstack_input::{Files, read_file};
use pyo3::prelude::*;

use crate::call::{Call, Job};

/// A case and its files, which never change once they are read.
#[pyclass(frozen)]
pub(crate) struct Case {
    case: Arc<offerstack::Case>,
    files: Files,
}

#[pymethods]
impl Case {
    /// Reads the case in `file`, or `text` under that name.
    #[new]
    fn new(py: Python<'_>, call: &Call, file: PathBuf, text: Option<String>) -> PyResult<Self> {
        call.run(py, None, move |job| {
            let case =
                text.map_or_else(|| offerstack::Case::read(&file), |text| offerstack::Case::parse(&file, &text))?;
            // A saved auction is read only when the offers are written, and only then is its absence a fault.
            case.inputs().iter().for_each(|input| drop(read_file(input)));
            Ok(Self { case: Arc::new(case), files: job.held.files() })
        })
    }

    fn name(&self) -> &str {
        self.case.name()
    }

    fn currency(&self) -> &str {
        self.case.currency()
    }

    /// The content of each file that was read.
    fn contents(&self) -> BTreeMap<OsString, &[u8]> {
        self.files.contents.iter().map(|(path, content)| (path.into(), &content[..])).collect()
    }

    /// The files that each folder or pattern stood for.
    fn listings(&self) -> BTreeMap<OsString, Vec<OsString>> {
        let names = |files: &[PathBuf]| files.iter().map(OsString::from).collect();
        self.files.listings.iter().map(|(path, files)| (path.into(), names(files))).collect()
    }
}

impl Case {
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        call: &Call,
        work: impl FnOnce(&offerstack::Case, &Job) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let case = self.case.clone();
        call.run(py, Some(&self.files), move |job| work(&case, job))
    }
}
