//! Energy sold before the markets open.

use offerstack_input::Table;
use offerstack_series::Series;

/// A delivery that is part of the position whatever the markets do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Contract {
    /// The user's name for it.
    pub name: String,
    /// What was sold; negative if bought.
    pub mw: Series,
    /// What it pays per MWh.
    pub price: Series,
    /// With offers per unit, the plant that delivers it.
    pub plant: Option<usize>,
}

impl Contract {
    /// Reads a `[[contract]]` table; `plants` are the portfolio's names.
    pub fn read(table: Table<'_>, plants: &[&str]) -> Self {
        Self {
            name: table.text("name").required(),
            mw: table.series("mw").required(),
            price: table.series("price").or(Series::Constant(0.0)),
            plant: table.reference("plant", "plant", plants).optional(),
        }
    }
}
