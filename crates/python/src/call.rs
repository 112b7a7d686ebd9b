//! Running work away from the interpreter, which meanwhile only listens for signals.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use offerstack::{Error, Interrupt, Progress, log_to};
use offerstack_input::{Files, Held};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tracing::Level;

use crate::options::Options;

/// How often signals are looked for and progress is told.
const TICK: Duration = Duration::from_millis(50);
/// Solves end soon after an interrupt. A fit or a reduction does not look at it, and is left to end unheard.
const WIND_DOWN: Duration = Duration::from_secs(2);
/// That of a main thread, on which the command line does the same work.
const STACK_BYTES: usize = 8 << 20;
/// The levels of the log, from the most detailed, with their numbers in Python's `logging`.
const LEVELS: [(Level, u8); 3] = [(Level::DEBUG, 10), (Level::INFO, 20), (Level::WARN, 30)];

pyo3::create_exception!(
    offerstack._engine,
    Failure,
    pyo3::exceptions::PyException,
    "An exit code, a message and faults as JSON."
);

/// What every call has: its options, files that exist only in memory, threads and a listener.
#[pyclass(frozen)]
pub(crate) struct Call {
    options: String,
    files: Files,
    threads: usize,
    listener: Option<Py<PyAny>>,
}

/// What the work of a call has to hand.
pub(crate) struct Job {
    pub(crate) options: Options,
    pub(crate) held: Held,
    pub(crate) progress: Arc<Steps>,
}

/// The step under way, with its items done and in all.
#[derive(Default)]
pub(crate) struct Steps(Mutex<(String, usize, usize)>);

#[pymethods]
impl Call {
    #[new]
    fn new(
        options: String,
        contents: BTreeMap<PathBuf, Bound<'_, PyBytes>>,
        listings: BTreeMap<PathBuf, Vec<PathBuf>>,
        threads: usize,
        listener: Option<Py<PyAny>>,
    ) -> Self {
        let mut files = Files::default();
        files.contents = contents.into_iter().map(|(path, bytes)| (path, bytes.as_bytes().into())).collect();
        files.listings = listings;
        Self { options, files, threads, listener }
    }
}

impl Call {
    /// Runs `work` on threads of its own, whose readers find the call's files and those of `case`.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        case: Option<&Files>,
        work: impl FnOnce(&Job) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let mut files = case.cloned().unwrap_or_default();
        files.contents.extend(self.files.contents.clone());
        files.listings.extend(self.files.listings.clone());
        let (held, interrupt, steps) = (Held::new(files), Interrupt::default(), Arc::new(Steps::default()));
        let options = Options::parse(&self.options, interrupt.clone(), Instant::now()).map_err(failure)?;
        let job = Job { options, held: held.clone(), progress: steps.clone() };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES);
        let log = Log::of(py)?;
        let dispatch = log.dispatch.clone();
        let start = move |_| {
            held.serve_this_thread();
            // For the life of the thread, which ends with this call.
            std::mem::forget(tracing::dispatcher::set_default(&dispatch));
        };
        let pool = pool.start_handler(start).build().map_err(internal).map_err(failure)?;

        let (sender, mut receiver) = mpsc::channel();
        pool.spawn(move || {
            let result = catch_unwind(AssertUnwindSafe(move || work(&job)));
            // After an interrupt nobody may be listening any more.
            let _ = sender.send(result.unwrap_or_else(|_| Err(internal("the engine panicked; please report this"))));
        });
        let mut wait = |limit: Duration| {
            let receiver = &mut receiver;
            py.detach(move || receiver.recv_timeout(limit))
        };
        loop {
            let waited = wait(TICK);
            let logged = log.pass_on();
            match waited {
                Ok(result) => {
                    let value = logged.and(result.map_err(failure))?;
                    return self.tell(py, &steps).map(|()| value);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(ended) => return Err(failure(internal(ended))),
            }
            if let Err(raised) = logged.and_then(|()| py.check_signals()).and_then(|()| self.tell(py, &steps)) {
                interrupt.raise();
                drop(wait(WIND_DOWN));
                return Err(raised);
            }
        }
    }

    fn tell(&self, py: Python<'_>, steps: &Steps) -> PyResult<()> {
        let now = steps.lock().clone();
        self.listener.as_ref().map_or(Ok(()), |listener| listener.call1(py, now).map(drop))
    }
}

/// Lines on their way from the engine's threads, which never hold the interpreter, to the logger `offerstack`.
struct Log<'py> {
    logger: Bound<'py, PyAny>,
    dispatch: tracing::Dispatch,
    lines: mpsc::Receiver<(u8, String)>,
}

impl<'py> Log<'py> {
    fn of(py: Python<'py>) -> PyResult<Self> {
        let logger = py.import("logging")?.call_method1("getLogger", ("offerstack",))?;
        let least: i64 = logger.call_method0("getEffectiveLevel")?.extract()?;
        let level = LEVELS.iter().find(|level| i64::from(level.1) >= least).map_or(Level::ERROR, |level| level.0);
        let (sender, lines) = mpsc::channel();
        let dispatch = log_to(level, move |level, line| {
            let number = LEVELS.iter().find(|known| known.0 == level).map_or(40, |known| known.1);
            // After an interrupt nobody may be listening any more.
            let _ = sender.send((number, line.to_owned()));
        });
        Ok(Self { logger, dispatch, lines })
    }

    fn pass_on(&self) -> PyResult<()> {
        self.lines
            .try_iter()
            .try_for_each(|(level, line)| self.logger.call_method1("log", (level, "%s", line)).map(drop))
    }
}

impl Steps {
    fn lock(&self) -> MutexGuard<'_, (String, usize, usize)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress for Steps {
    fn begin(&self, step: &str, items: usize) {
        tracing::info!("{step}");
        *self.lock() = (step.into(), 0, items);
    }

    fn advance(&self) {
        self.lock().1 += 1;
    }
}

fn failure(error: Error) -> PyErr {
    Failure::new_err((error.exit_code(), error.to_string(), to_json(&error.faults()).unwrap_or_else(|_| "[]".into())))
}

pub(crate) fn internal(error: impl ToString) -> Error {
    Error::Internal(error.to_string())
}

pub(crate) fn to_json(value: &impl serde::Serialize) -> Result<String, Error> {
    serde_json::to_string(value).map_err(internal)
}

pub(crate) fn from_json<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, Error> {
    serde_json::from_str(text).map_err(internal)
}
