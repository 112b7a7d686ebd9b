//! The offers table, `offers.csv`: one row for each step, or for each period of a block.

mod read;
mod workbook;
mod write;

pub use read::{OfferTable, read_offer_rows, read_offers_csv};
pub use workbook::write_offers_xlsx;
pub use write::write_offers_csv;

/// The columns that every table has. `unit` and `block` follow where an offer needs them.
const COLUMNS: [&str; 7] = ["market", "period", "start", "step", "price", "mw", "total_mw"];

/// A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// A user's name as a table cell that no spreadsheet takes for a formula.
pub fn inert(name: &str) -> String {
    if name.starts_with(FORMULA_STARTS) { format!("'{name}") } else { name.into() }
}

fn from_inert(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| name.starts_with(FORMULA_STARTS)).unwrap_or(cell)
}
