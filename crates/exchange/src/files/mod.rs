//! The files that exchanges take: writing them, and reading them back.

mod day;
mod draft;
mod ercot;
mod nordpool;
mod omie;
mod order;
mod read;
mod reserve_bid;
mod write;
mod xml;

pub(crate) use day::local_time;
pub use draft::ExchangeFiles;
pub use order::Order;
pub use read::{layout_of, read_submission};
pub use write::submission_files;
