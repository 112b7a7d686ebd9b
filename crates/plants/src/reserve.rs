//! Reserve products: what a plant must be able to do for the capacity it sells.

use offerstack_input::Table;

/// The product of one reserve market.
#[derive(Clone, Debug, PartialEq)]
pub struct Reserve {
    pub(crate) market: String,
}

impl Reserve {
    /// Reads the product's keys from the table of the market named `market`.
    pub fn read(market: &str, table: Table<'_>) -> Self {
        table.choice("kind", &[("regulation", ())]).required();
        table.choice("direction", &[("both", ())]).required();
        Self { market: market.into() }
    }

    /// The name of the market.
    pub fn market(&self) -> &str {
        &self.market
    }
}
