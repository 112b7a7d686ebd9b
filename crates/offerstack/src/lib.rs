//! Offer stacks for electricity producers by stochastic programming.
//!
//! This crate is the whole chain as a library: a [`Case`] gives a [`Study`] of one delivery day, on which
//! [`solve`], [`value`], [`bid`] and [`frontier`] work. Each returns a summary that serialises to what the
//! command line prints with `--json`.
//!
//! ```
//! use offerstack::{Case, Request, Silent};
//!
//! let case = Case::parse("case.toml", r#"
//!     version = 1
//!     horizon = { periods = 2 }
//!     market = [{ name = "day_ahead", price = [20, 60] }]
//!     thermal = [{ name = "gas", min_mw = 0, max_mw = 10, marginal_cost = 50 }]
//! "#)?;
//! let study = case.study(&Request::default(), &Silent)?;
//! assert_eq!(offerstack::solve(&study, &case.settings(), &Silent)?.summary.rp, 100.0);
//! # Ok::<(), offerstack::Error>(())
//! ```

mod case;
mod commands;
mod error;
mod output;
mod study;

/// Backtests and out-of-sample tests in parts that several machines can share. Their stored forms are for one release
/// alone.
pub mod parts {
    pub use crate::commands::backtest::{BacktestPart, PlayedPart};
    pub use crate::commands::bid::{Contenders, Evaluation, TriedPart};
    pub use crate::study::Share;
}

pub use case::limits::MAX_LOOK_AHEAD_H;
pub use case::{Case, Strategy};
pub use commands::backtest::{BacktestRequest, BacktestSummary, Gain, WorstDay, backtest};
pub use commands::bid::{BidResult, BidSummary, OutOfSample, Performance, bid};
pub use commands::check::{CheckRequest, CheckSummary, check};
pub use commands::curves::{CurveRequest, CurveSummary, PeriodCurve, curves};
pub use commands::example::{ExamplePlant, write_example};
pub use commands::fit::{FitResult, FitSummary, fit};
pub use commands::frontier::{Frontier, FrontierPoint, FrontierRequest, Measure, frontier};
pub use commands::reduction::{reduction_summary, tree_summary};
pub use commands::score::{ScoreRequest, ScoreSummary, score};
pub use commands::settle::{Accepted, SettleRequest, Settlement, settle};
pub use commands::smps;
pub use commands::solve::{SolveResult, SolveSummary, solve};
pub use commands::stability::{StabilityPoint, stability};
pub use commands::value::{Intervals, ValueSummary, value};
pub use error::Error;
pub use offerstack_bidding::{Candidate, Choice};
pub use offerstack_evaluate::{Progress, Silent};
pub use offerstack_formats::HistorySource;
pub use offerstack_input::{Fault, Faults};
pub use offerstack_milp::{Clock, Interrupt, Method, Settings, Status};
pub use output::{Folder, log_to, write_file};
pub use study::{Request, ScenarioSummary, Study};
