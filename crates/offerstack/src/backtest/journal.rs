//! The record of finished days, from which a backtest that was stopped resumes with the same result.
//!
//! The first line says which backtest it is; each further line is one day, as JSON.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use jiff::civil::Date;
use serde_json::json;

use super::Run;
use super::day::Played;
use crate::Error;
use crate::output::{sha256, write_file};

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
        let earlier = fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).unwrap_or_default();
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
        let line = serde_json::to_string(&Entry { day, played: played.to_vec() })
            .map_err(|error| Error::Internal(error.to_string()))?;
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

/// Schedules as `(power, reserve, [(unit, quantity, values)])`.
pub(crate) mod schedules {
    use std::collections::BTreeSet;
    use std::sync::{Mutex, PoisonError};

    use offerstack_plants::Schedule;
    use serde::{Deserialize, Deserializer, Serializer};

    type Stored = (Vec<f64>, Vec<Vec<f64>>, Vec<(String, String, Vec<f64>)>);

    pub(crate) fn serialize<S: Serializer>(schedules: &[Schedule], out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(schedules.iter().map(|schedule| {
            let details: Vec<_> =
                schedule.details.iter().map(|detail| (&detail.unit, detail.quantity, &detail.values)).collect();
            (&schedule.power, &schedule.reserve, details)
        }))
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Schedule>, D::Error> {
        let restore = |(power, reserve, details): Stored| {
            let mut schedule = Schedule::new(power, 0);
            schedule.reserve = reserve;
            details
                .into_iter()
                .fold(schedule, |schedule, (unit, quantity, values)| schedule.with(&unit, lasting(quantity), values))
        };
        Ok(Vec::<Stored>::deserialize(from)?.into_iter().map(restore).collect())
    }

    /// A detail's quantity is one of a few static names, so each is kept once for the life of the program.
    fn lasting(name: String) -> &'static str {
        static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = names.get(name.as_str()).copied().unwrap_or_else(|| name.leak());
        names.insert(kept);
        kept
    }
}
