//! The flags that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use jiff::civil::Date;
use offerstack::{Case, Error, Method, Progress, Request, Settings};

use super::Context;
use super::values::{count, non_negative};

/// Which case, and which day of it.
#[derive(clap::Args)]
pub(super) struct StudyFlags {
    /// The case file; solve, vss and export also take SMPS files, scenarios' MPS or LP files, or their folder
    pub(super) case: PathBuf,
    /// The delivery day, as 2025-06-10 [default: the case's, or the day after its history]
    #[arg(long)]
    day: Option<Date>,
    /// The seed of the scenarios [default: the case's]
    #[arg(long)]
    seed: Option<u64>,
    /// Scenarios to keep; for a tree, one count per stage, as 10,3,3 [default: the case's]
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = count)]
    keep: Vec<usize>,
    /// A table market,period,mw,price of the markets that have cleared
    #[arg(long, value_name = "FILE")]
    cleared: Option<PathBuf>,
    /// The state.toml of the day before, from which the plants start [default: the case's initial keys]
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
}

impl StudyFlags {
    pub(super) fn request(&self) -> Request {
        let mut request = Request::default();
        (request.day, request.seed) = (self.day, self.seed);
        request.keep.clone_from(&self.keep);
        request.cleared.clone_from(&self.cleared);
        request.state.clone_from(&self.state);
        request
    }
}

/// Which past days.
#[derive(clap::Args)]
pub(super) struct DaysFlags {
    /// The first day, as 2025-01-01
    #[arg(long, value_name = "DAY")]
    pub(super) from: Date,
    /// The last day
    #[arg(long, value_name = "DAY")]
    pub(super) to: Date,
    /// Take each Nth day
    #[arg(long, value_name = "N", default_value = "1")]
    pub(super) every: NonZeroUsize,
}

/// When solving may stop.
#[derive(clap::Args)]
pub(super) struct SolverFlags<M: MethodName = Method> {
    /// The relative gap at which a solution is good enough [default: the case's, or 0.0001 with bounded effort]
    #[arg(long, value_parser = non_negative, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// Seconds for the whole command, after which the best solution so far is returned
    #[arg(long, value_name = "SECONDS", value_parser = non_negative, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// How to solve: auto, extensive or decomposition
    #[arg(long, default_value = "auto")]
    pub(super) method: M,
}

/// The values of `--method`, of which `solve` and `vss` have more.
pub(super) trait MethodName: FromStr<Err = String> + Into<Method> + Copy + Send + Sync + 'static {}

impl MethodName for Method {}

impl MethodName for offerstack::smps::Method {}

impl<M: MethodName> SolverFlags<M> {
    pub(super) fn time_limit(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.time_limit?).ok()
    }

    /// Reads a case within the time limit.
    pub(super) fn read(&self, case: &Path, context: &Context) -> Result<Case, Error> {
        let mut settings = Settings::default();
        settings.deadline = self.time_limit().and_then(|limit| context.started.checked_add(limit));
        context.bars.begin("Reading the case", 0);
        context.unless_stopped(&settings, || Case::read(case))
    }

    /// The flags on top of `defaults`. From here on Ctrl-C ends the solving, and a second one the command.
    pub(super) fn settings(&self, defaults: Settings, context: &Context) -> Settings {
        let mut settings = defaults;
        settings.gap = self.gap.unwrap_or(settings.gap);
        settings.gap_is_demanded |= self.gap.is_some();
        settings.method = self.method.into();
        if self.time_limit.is_some() {
            settings.deadline = self.time_limit().and_then(|limit| context.started.checked_add(limit));
        } else {
            // The case's own limit was counted from when it had been read.
            settings = settings.reserving(context.started.elapsed());
        }
        let interrupt = settings.interrupt.clone();
        // Without a handler Ctrl-C just ends the command, which is no reason not to run it.
        let _ =
            ctrlc::set_handler(move || if interrupt.is_raised() { std::process::exit(130) } else { interrupt.raise() });
        settings
    }
}
