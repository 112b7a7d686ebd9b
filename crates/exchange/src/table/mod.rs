//! The offers table, `offers.csv`: one row for each step, or for each period of a block.

mod read;
mod workbook;
mod write;

pub use read::{OfferTable, read_offer_rows, read_offers_csv};
pub use workbook::write_offers_xlsx;
pub use write::write_offers_csv;

/// The columns that every table has. `unit` and `block` follow where an offer needs them.
const COLUMNS: [&str; 7] = ["market", "period", "start", "step", "price", "mw", "total_mw"];
