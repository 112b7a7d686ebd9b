//! Readers for price exports, scenario tables and the bids of a market.
//!
//! A file is read as its publisher or a spreadsheet saved it. What cannot be settled from the file
//! is refused with a [`Fault`](offerstack_input::Fault) that names the setting to give, and every
//! decision that a user might not expect is among the [`Reading::notices`].
//!
//! ```
//! use offerstack_formats::{HistorySource, read_history};
//!
//! let folder = tempfile::tempdir()?;
//! let file = folder.path().join("prices.csv");
//! std::fs::write(&file, "Time (UTC);North;South\n13.05.2025 00:00;41,5;40\n13.05.2025 01:00;38,25;39\n")?;
//!
//! let mut source = HistorySource::new([file]);
//! source.column = Some("north".into());
//! assert_eq!(read_history(&source)?.history.values(), [41.5, 38.25]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bids;
mod files;
mod grid;
mod history;
mod load;
mod notices;
mod number;
mod scenarios;
mod sheet;
mod time;
mod words;

pub use bids::{BidDay, Bids, Condition, MarketBid, read_bids};
pub use files::SET_ASIDE;
pub use history::{
    DateOrder, Gap, HistorySource, Reading, Resolution, Stamps, Summary, read_history, write_history_csv,
    write_history_parquet,
};
pub use load::is_decoding;
pub use number::DecimalMark;
pub use scenarios::{read_price_quota, read_scenario_table, read_scenario_table_for, write_scenario_table};
pub use sheet::{Row, Sheet};
pub use time::zone::parse_timezone;
