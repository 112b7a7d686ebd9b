//! The flags that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use jiff::civil::Date;
use offerstack::{Error, Folder, Method, Request, Settings, Strategy};

/// A time limit covers the whole command, reading included.
static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);

pub(super) fn start_clock() {
    LazyLock::force(&STARTED);
}

static GIVEN: OnceLock<serde_json::Value> = OnceLock::new();

/// Notes the command and those of its arguments that can change a result, defaults included, for `summary.json`.
pub(super) fn note_given(cli: &clap::Command, matches: &clap::ArgMatches) {
    let Some((name, matches)) = matches.subcommand() else { return };
    let mut given = serde_json::json!({ "command": name });
    let ids =
        cli.find_subcommand(name).into_iter().flat_map(|command| command.get_arguments()).map(|flag| flag.get_id());
    for id in ids.map(clap::Id::as_str).filter(|id| !["out", "mps", "json", "threads"].contains(id)) {
        if let Ok(Some(values)) = matches.try_get_raw(id) {
            given[id] = values.map(|value| value.to_string_lossy()).collect::<Vec<_>>().join(",").into();
        }
    }
    GIVEN.get_or_init(|| given);
}

/// The folder of `--out`, cleared of an earlier run's results.
pub(super) fn results_folder(out: Option<&Path>) -> Result<Option<Folder>, Error> {
    let given = GIVEN.get().cloned().unwrap_or_default();
    let texts = given.as_object().into_iter().flatten().filter_map(|(_, value)| value.as_str());
    let inputs: Vec<PathBuf> = texts.flat_map(|text| text.split(',').chain([text])).map(PathBuf::from).collect();
    out.map(|path| Ok(Folder::prepare_for(path, &inputs)?.with_flags(given))).transpose()
}

/// Which case, and which day of it.
#[derive(clap::Args)]
pub(super) struct StudyFlags {
    /// The case file; solve, vss and export also take SMPS files or their folder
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
}

impl StudyFlags {
    pub(super) fn request(&self) -> Request {
        let mut request = Request::default();
        (request.day, request.seed) = (self.day, self.seed);
        request.keep.clone_from(&self.keep);
        request.cleared.clone_from(&self.cleared);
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
pub(super) struct SolverFlags {
    /// The relative gap at which a solution is good enough [default: the case's, or 0.0001 with bounded effort]
    #[arg(long, value_parser = non_negative, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// Seconds for the whole command, after which the best solution so far is returned
    #[arg(long, value_name = "SECONDS", value_parser = non_negative, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// How to solve: auto, extensive or decomposition
    #[arg(long, default_value = "auto")]
    method: Method,
}

impl SolverFlags {
    pub(super) fn time_limit(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.time_limit?).ok()
    }

    /// The flags on top of `defaults`. From here on Ctrl-C ends the solving, and a second one the command.
    pub(super) fn settings(&self, defaults: Settings) -> Settings {
        let mut settings = defaults;
        settings.gap = self.gap.unwrap_or(settings.gap);
        settings.gap_is_demanded |= self.gap.is_some();
        settings.method = self.method;
        if let Some(seconds) = self.time_limit {
            settings.deadline = Duration::try_from_secs_f64(seconds).ok().and_then(|limit| STARTED.checked_add(limit));
        }
        let interrupt = settings.interrupt.clone();
        // Without a handler Ctrl-C just ends the command, which is no reason not to run it.
        let _ =
            ctrlc::set_handler(move || if interrupt.is_raised() { std::process::exit(130) } else { interrupt.raise() });
        settings
    }
}

pub(super) fn strategy() -> impl TypedValueParser<Value = Strategy> {
    let named = |name: String| {
        Strategy::NAMES.iter().find(|known| known.0 == name).map_or(Strategy::default(), |known| known.1)
    };
    PossibleValuesParser::new(Strategy::NAMES.iter().map(|known| known.0)).map(named)
}

pub(super) fn look_ahead(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|hours| (0.0..=168.0).contains(hours)).ok_or_else(|| "give hours from 0 to 168".into())
}

pub(super) fn count(text: &str) -> Result<usize, String> {
    text.parse().ok().filter(|&count| count > 0).ok_or_else(|| "give a whole number from 1 up".into())
}

fn non_negative(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or_else(|| "give a number from 0 up".into())
}
