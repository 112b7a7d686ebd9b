//! Replaying real days, each with only what was known at gate closure.

mod day;
mod journal;
mod notices;
mod parts;
mod replay;
mod request;
mod run;
mod summary;

use offerstack_evaluate::Progress;
use offerstack_milp::Settings;

use crate::{Case, Error};
use journal::Journal;
pub use parts::{BacktestPart, PlayedPart};
pub use request::BacktestRequest;
use run::Run;
pub use summary::{BacktestSummary, Gain, WorstDay};

/// Replays real days with several strategies. The deadline of `settings` is not used.
pub fn backtest(
    case: &Case,
    request: &BacktestRequest,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<BacktestSummary, Error> {
    let case = &case.one_day_at_a_time();
    let run = Run::new(case, request, settings)?;
    let (days, skipped) = run.days()?;
    let (journal, set_aside) = Journal::open(&run)?;
    let results = run.replay(&days, journal, progress)?;
    let mut summary = BacktestSummary::new(&run, days, skipped, results)?;
    summary.notices.extend(set_aside);
    Ok(summary)
}
