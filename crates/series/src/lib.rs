//! Delivery periods, time zones, price histories and scenario sets.
//!
//! These are the values that the other crates pass around. Nothing here reads a file or calls a
//! solver.
//!
//! ```
//! use jiff::{civil::date, tz::TimeZone};
//! use offerstack_series::Horizon;
//!
//! let madrid = TimeZone::get("Europe/Madrid")?;
//! let autumn_change = Horizon::dated(madrid, date(2025, 10, 26), 1, 15)?;
//! assert_eq!(autumn_change.periods(), 100);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod history;
mod horizon;
mod quota;
mod scenarios;
mod thinning;

pub use history::History;
pub use horizon::{Horizon, MAX_PERIODS};
pub use quota::QuotaCurve;
pub use scenarios::{Scenario, Scenarios, Series};

/// Why a horizon, history, curve or scenario set cannot be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The period length does not divide an hour.
    #[error("a period of {0} minutes does not divide an hour")]
    PeriodLength(u32),
    /// The horizon is empty or too long.
    #[error("a horizon of {0} periods is outside 1 to {MAX_PERIODS}")]
    PeriodCount(usize),
    /// The dates do not exist or do not hold whole periods.
    #[error("{0}")]
    Calendar(String),
    /// The values do not fit the stated shape, or are not finite.
    #[error("{0}")]
    Values(String),
}

fn check_period_minutes(minutes: u32) -> Result<(), Error> {
    if minutes > 0 && 60 % minutes == 0 { Ok(()) } else { Err(Error::PeriodLength(minutes)) }
}
