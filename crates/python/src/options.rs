//! A call's keyword arguments, which mean what the command line's flags do.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use offerstack::{
    BacktestRequest, Case, Error, Folder, Interrupt, MAX_LOOK_AHEAD_H, Request, Settings, Status, Strategy,
};
use offerstack_input::{Document, Field, Table, suggest};

/// The file name that faults in options have; the package replaces it.
const NAME: &str = "<options>";
const DAY: &str = "a date such as 2025-06-10";
/// The most draws that one call makes.
pub(crate) const MAX_DRAWS: usize = 10_000_000;

pub(crate) struct Options {
    document: Document,
    /// Those that can change a result, for `summary.json`.
    given: serde_json::Value,
    interrupt: Interrupt,
    /// A time limit covers the whole call.
    started: Instant,
}

impl Options {
    pub(crate) fn parse(text: &str, interrupt: Interrupt, started: Instant) -> Result<Self, Error> {
        let document = Document::parse(NAME, text)?;
        let mut given: toml::Table =
            text.parse().map_err(|error: toml::de::Error| Error::Internal(error.to_string()))?;
        given.remove("out");
        let given = given.into_iter().map(|(key, value)| (key, as_flag(&value))).collect();
        Ok(Self { document, given, interrupt, started })
    }

    pub(crate) fn table(&self) -> Table<'_> {
        self.document.root()
    }

    /// Refuses bad values, and keys that nothing has asked for.
    pub(crate) fn finish(&self) -> Result<(), Error> {
        // Only a table that was opened has its unknown keys reported.
        self.table();
        Ok(self.document.finish()?)
    }

    pub(crate) fn day<T: std::str::FromStr>(&self, key: &str) -> Field<'_, T> {
        self.table().parsed(key, DAY, |text| text.parse().ok())
    }

    pub(crate) fn seed(&self) -> Option<u64> {
        self.table().count("seed", 0..=usize::MAX >> 1).optional().map(|seed| seed as u64)
    }

    pub(crate) fn positive_count(&self, key: &str) -> Option<NonZeroUsize> {
        self.table().count(key, 1..=MAX_DRAWS).optional().and_then(NonZeroUsize::new)
    }

    pub(crate) fn request(&self) -> Request {
        let mut request = Request::default();
        (request.day, request.seed) = (self.day("day").optional(), self.seed());
        request.keep = self.table().counts("keep", 1..=MAX_DRAWS).or(Vec::new());
        request.cleared = self.table().path("cleared").optional();
        request.state = self.table().path("state").optional();
        request
    }

    pub(crate) fn settings(&self, case: &Case) -> Settings {
        let mut settings = self.limits(case.settings());
        let method = self.table().parsed("method", "auto, extensive or decomposition", |name| name.parse().ok());
        settings.method = method.or(settings.method);
        settings
    }

    /// Some settings with the call's gap, time limit and interrupt.
    pub(crate) fn limits(&self, mut settings: Settings) -> Settings {
        let table = self.table();
        if let Some(gap) = table.non_negative("gap").optional() {
            (settings.gap, settings.gap_is_demanded) = (gap, true);
        }
        if let Some(limit) = self.time_limit() {
            settings.deadline = self.started.checked_add(limit);
        }
        settings.interrupt = self.interrupt.clone();
        settings
    }

    /// The folder `out`, with an earlier run's results moved aside. Ask for it last: it finishes the options.
    pub(crate) fn folder(&self, case: &Case) -> Result<Option<Folder>, Error> {
        let given = ["cleared", "state"].into_iter().filter_map(|key| self.table().path(key).optional());
        let inputs: Vec<_> = case.inputs().iter().cloned().chain(given).collect();
        self.folder_beside(&inputs)
    }

    /// As [`Self::folder`], for any inputs.
    pub(crate) fn folder_beside(&self, inputs: &[PathBuf]) -> Result<Option<Folder>, Error> {
        let path = self.table().path("out").optional();
        self.finish()?;
        path.map(|path| Ok(Folder::prepare(path, inputs)?.with_flags(self.given.clone()))).transpose()
    }

    /// The caller of an interrupted job gets no result, so none is written either.
    pub(crate) fn unless_interrupted(&self) -> Result<(), Error> {
        if self.interrupt.is_raised() { Err(Error::NoSolution(Status::Interrupted)) } else { Ok(()) }
    }

    pub(crate) fn backtest(&self, case: &Case) -> BacktestRequest {
        let table = self.table();
        let mut request = BacktestRequest::new(self.day("start").required(), self.day("end").required());
        request.every = self.positive_count("every").unwrap_or(request.every);
        request.reset_state = table.flag("reset_state").or(false);
        let (wanted, allowed) = (format!("hours from 0 to {MAX_LOOK_AHEAD_H}"), 0.0..=MAX_LOOK_AHEAD_H);
        request.look_ahead_h = table.number_where("look_ahead", &wanted, |hours| allowed.contains(&hours)).optional();
        request.rejection_rate = table.number("rejection_rate").or(0.0);
        for name in table.texts("strategies").or(Vec::new()) {
            match Strategy::NAMES.iter().find(|named| named.0 == name) {
                Some(named) => request.strategies.push(named.1),
                None => {
                    let remedy = suggest(&name, Strategy::NAMES.iter().map(|named| named.0));
                    table.fault("strategies", format!("there is no strategy `{name}`"), remedy);
                }
            }
        }
        request.seed = self.seed();
        request.time_limit = self.time_limit().or(case.time_limit());
        request
    }

    fn time_limit(&self) -> Option<Duration> {
        self.table().non_negative("time_limit").optional().map(Duration::from_secs_f64)
    }
}

/// A value as it would be typed on the command line.
fn as_flag(value: &toml::Value) -> String {
    match value {
        toml::Value::String(text) => text.clone(),
        toml::Value::Array(items) => items.iter().map(as_flag).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}
