//! The record of finished days, from which a backtest that was stopped resumes with the same result.
//!
//! The first line says which backtest it is; each further line is one day, as JSON.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use jiff::civil::Date;
use serde_json::json;

use super::day::Played;
use super::run::Run;
use crate::Error;
use crate::case::hash::sha256;
use crate::output::write_file;

#[derive(serde::Serialize, serde::Deserialize)]
struct Entry {
    day: Date,
    played: Vec<Played>,
}

#[derive(Default)]
pub(super) struct Journal {
    file: Option<(PathBuf, File)>,
    finished: Vec<Entry>,
}

impl Journal {
    /// Keeps the whole lines of a journal of this very backtest, and starts afresh otherwise.
    pub(super) fn open(run: &Run<'_>) -> Result<Self, Error> {
        let Some(path) = &run.request.journal else { return Ok(Self::default()) };
        let header = identity(run).to_string();
        let earlier = offerstack_input::read_from_disk(path)
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
            .unwrap_or_default();
        let lines = earlier.strip_prefix(&header).and_then(|rest| rest.strip_prefix('\n')).unwrap_or_default().lines();
        let whole = |line| {
            Some((
                line,
                serde_json::from_str::<Entry>(line).ok().filter(|entry| entry.played.len() == run.players.len())?,
            ))
        };
        let (kept, finished): (Vec<&str>, Vec<Entry>) = lines.map_while(whole).unzip();
        let text: String = [header.as_str()].into_iter().chain(kept).flat_map(|line| [line, "\n"]).collect();
        write_file(path, text.as_bytes(), run.case.inputs())?;
        let file = File::options().append(true).open(path).map_err(Error::writing(path))?;
        Ok(Self { file: Some((path.clone(), file)), finished })
    }

    /// The results of the first of `days`, as far as they are recorded.
    pub(super) fn take_finished(&mut self, days: &[Date]) -> Vec<Vec<Played>> {
        let entries = std::mem::take(&mut self.finished).into_iter().zip(days);
        entries.map_while(|(entry, &day)| (entry.day == day).then_some(entry.played)).collect()
    }

    pub(super) fn record(&mut self, day: Date, played: &[Played]) -> Result<(), Error> {
        let Some((path, file)) = &mut self.file else { return Ok(()) };
        let line = serde_json::to_string(&Entry { day, played: played.to_vec() }).map_err(Error::internal)?;
        file.write_all((line + "\n").as_bytes()).map_err(Error::writing(path))
    }
}

/// All that a day's result depends on. The last day is not part of it, so a backtest can be lengthened.
fn identity(run: &Run<'_>) -> serde_json::Value {
    let request = run.request;
    json!({
        "format_version": 1,
        "offerstack_version": env!("CARGO_PKG_VERSION"),
        "case": run.case.digest,
        "inputs": run.case.inputs().iter().map(|file| sha256(file)).collect::<Vec<_>>(),
        "from": request.from,
        "every": request.every,
        "reset_state": request.reset_state,
        "look_ahead_h": run.look_ahead_h,
        "rejection_rate": request.rejection_rate,
        "players": run.players,
        "seed": request.seed,
        "time_limit": request.time_limit,
        "gap": run.settings.gap,
        "method": format!("{:?}", run.settings.method),
    })
}
