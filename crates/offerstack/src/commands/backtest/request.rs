//! What a backtest is asked to do.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use jiff::civil::Date;

use crate::Strategy;

/// Which days to replay, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BacktestRequest {
    /// The first day.
    pub from: Date,
    /// The last day.
    pub to: Date,
    /// The step between the days taken.
    pub every: NonZeroUsize,
    /// Whether each day starts from the case's initial state, and not from the day before's last.
    pub reset_state: bool,
    /// The hours past midnight that each day plans for. By default the case's; else 12, or 0 with `reset_state`.
    pub look_ahead_h: Option<f64>,
    /// The share of days on which the exchange rejects the winning block.
    pub rejection_rate: f64,
    /// The strategies to replay beside perfect foresight; if empty, all that apply.
    pub strategies: Vec<Strategy>,
    /// The seed of the scenarios and the rejections; by default the case's.
    pub seed: Option<u64>,
    /// The time for each set of offers, and for each dispatch.
    pub time_limit: Option<Duration>,
    /// A file that records each finished day, from which the same backtest resumes.
    pub journal: Option<PathBuf>,
}

impl BacktestRequest {
    /// Every day from `from` to `to`, with the state carried.
    pub fn new(from: Date, to: Date) -> Self {
        Self {
            from,
            to,
            every: NonZeroUsize::MIN,
            reset_state: false,
            look_ahead_h: None,
            rejection_rate: 0.0,
            strategies: Vec::new(),
            seed: None,
            time_limit: None,
            journal: None,
        }
    }
}
