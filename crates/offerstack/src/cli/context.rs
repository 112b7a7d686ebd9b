//! What every command has beside its own flags.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use offerstack::{Case, Error, Folder, Request, Settings, Status, Study, log_to};
use offerstack_input::{Files, Held};
use serde_json::{Value, json};
use tracing::Level;

use super::answer::Answer;
use super::progress::Bars;

/// How often a stop is looked for while scenarios are made.
const TICK: Duration = Duration::from_millis(50);
const LEEWAY: Duration = Duration::from_millis(250);
/// The flags that cannot change a result.
const UNRECORDED: [&str; 5] = ["out", "mps", "json", "threads", "verbose"];

pub(super) struct Context {
    pub(super) bars: Bars,
    /// A time limit covers the whole command, reading included.
    pub(super) started: Instant,
    /// The command and its arguments, defaults included, for `summary.json`.
    given: Value,
    as_json: bool,
}

impl Context {
    pub(super) fn new(cli: &clap::Command, matches: &clap::ArgMatches, as_json: bool) -> Self {
        let given = matches.subcommand().and_then(|(name, matches)| Some(given(cli.find_subcommand(name)?, matches)));
        Self { bars: Bars::default(), started: Instant::now(), given: given.unwrap_or_default(), as_json }
    }

    /// Sends the log to standard error, each line with the seconds since the command began, if `-v` is given.
    pub(super) fn log(&self, verbosity: u8) -> Result<(), Error> {
        let level = match verbosity {
            0 => return Ok(()),
            1 => Level::INFO,
            _ => Level::DEBUG,
        };
        let (bars, started) = (self.bars.clone(), self.started);
        let log =
            log_to(level, move |_, line| bars.tell(&format!("{:8.3} s  {line}", started.elapsed().as_secs_f64())));
        tracing::dispatcher::set_global_default(log).map_err(|error| Error::Internal(error.to_string()))?;
        tracing::info!(
            "offerstack {} on {} threads: {}",
            env!("CARGO_PKG_VERSION"),
            rayon::current_num_threads(),
            self.given
        );
        Ok(())
    }

    /// Prints how the command ended, and gives its exit code.
    pub(super) fn finish(&self, result: Result<Answer, Error>) -> u8 {
        self.bars.clear();
        tracing::info!("Done");
        let answer = result.unwrap_or_else(|error| {
            self.tell(&format!("error: {error}"));
            Answer::failure(&error)
        });
        answer.print(self.as_json)
    }

    /// A line on standard error.
    pub(super) fn tell(&self, line: &str) {
        self.bars.tell(line);
    }

    /// The study of a case, unless the time limit or an interrupt ends the command first.
    pub(super) fn study<'a>(&self, case: &'a Case, request: &Request, settings: &Settings) -> Result<Study<'a>, Error> {
        self.unless_stopped(settings, || case.study(request, &self.bars))
    }

    /// Does work that cannot be cut short, such as reading or drawing. A stop during it leaves nothing to return, so it
    /// ends the command.
    pub(super) fn unless_stopped<T>(&self, settings: &Settings, work: impl FnOnce() -> T) -> T {
        // Work that ends just after the deadline still leads to offers.
        let mut settings = settings.clone();
        settings.deadline = settings.deadline.and_then(|deadline| deadline.checked_add(LEEWAY));
        std::thread::scope(|scope| {
            let (working, ended) = channel::<()>();
            scope.spawn(move || {
                while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    if settings.must_stop() {
                        std::process::exit(self.finish(Err(Error::NoSolution(Status::cut_short(&settings)))).into());
                    }
                }
            });
            let done = work();
            drop(working);
            done
        })
    }

    /// The folder of `--out`, cleared of an earlier run's results unless an argument names one of them.
    pub(super) fn results_folder(&self, out: Option<&Path>) -> Result<Option<Folder>, Error> {
        let Some(out) = out else { return Ok(None) };
        // Each input is read once, so that its hash in the summary is of what was used even if the file then changes.
        let held = Held::new(Files::default());
        held.serve_this_thread();
        rayon::broadcast(|_| held.serve_this_thread());

        Ok(Some(Folder::prepare(out, &self.named_files())?.with_flags(self.given.clone())))
    }

    /// Every argument, as a path.
    fn named_files(&self) -> Vec<PathBuf> {
        let texts = self.given.as_object().into_iter().flatten().filter_map(|(_, value)| value.as_str());
        texts.flat_map(|text| text.split(',').chain([text])).map(PathBuf::from).collect()
    }
}

fn given(command: &clap::Command, matches: &clap::ArgMatches) -> Value {
    let mut given = json!({ "command": command.get_name() });
    for id in command.get_arguments().map(|flag| flag.get_id().as_str()).filter(|id| !UNRECORDED.contains(id)) {
        if let Ok(Some(values)) = matches.try_get_raw(id) {
            given[id] = values.map(|value| value.to_string_lossy()).collect::<Vec<_>>().join(",").into();
        }
    }
    given
}
