//! The record of finished days, from which a backtest that was stopped resumes with the same result.
//!
//! The first line says which backtest it is; each further line is one day, as JSON.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use jiff::civil::Date;
use serde_json::json;

use super::day::Played;
use super::run::Run;
use crate::Error;
use crate::case::hash::sha256;
use crate::output::write_file;

/// Raised whenever the same inputs give other offers. The first engine wrote no number.
const ENGINE: u32 = 3;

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
    /// Keeps the whole lines of a journal of this very backtest, and starts afresh otherwise. Any other journal is moved
    /// aside, and a notice says where to.
    pub(super) fn open(run: &Run<'_>) -> Result<(Self, Option<String>), Error> {
        let Some(path) = &run.request.journal else { return Ok((Self::default(), None)) };
        let header = identity(run).to_string();
        let earlier = offerstack_input::read_from_disk(path)
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
            .unwrap_or_default();
        let is_other = !earlier.starts_with(&header) && earlier.lines().count() > 1;
        let notice = is_other.then(|| set_aside(path, &earlier)).transpose()?;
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
        Ok((Self { file: Some((path.clone(), file)), finished }, notice))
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

fn set_aside(path: &Path, earlier: &str) -> Result<String, Error> {
    let mut names = (1..u32::MAX).map(|copy| path.with_extension(format!("{copy}.jsonl")));
    let kept = names.find(|name| !name.exists()).unwrap_or_default();
    std::fs::rename(path, &kept).map_err(Error::writing(&kept))?;
    let header: serde_json::Value =
        serde_json::from_str(earlier.lines().next().unwrap_or_default()).unwrap_or_default();
    let whose = if header["engine"] == ENGINE { "other inputs or flags" } else { "an engine that bids otherwise" };
    Ok(format!("the journal that was there is from {whose}; it is not used, and is kept as {}", kept.display()))
}

/// All that a day's result depends on. The last day is not part of it, so a backtest can be lengthened.
fn identity(run: &Run<'_>) -> serde_json::Value {
    let request = run.request;
    json!({
        "format_version": 1,
        "engine": ENGINE,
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
