//! The page of `bid`: the offers, why they are what they are, and what they are worth.

mod content;
mod offers;
mod operation;
mod totals;
mod value;

pub use content::{BidReport, BlockView, MarketView, OfferView, OutOfSample, Trace};

use crate::html::join;
use crate::page::page;

impl BidReport {
    /// The page.
    pub fn html(&self) -> String {
        let markets =
            self.markets.iter().flat_map(|market| [self.prices_section(market), self.offers_sections(market)]);
        let rest = [
            self.operation_section(),
            self.totals_section(),
            self.profit_section(),
            self.sources_section(),
            self.value_section(),
            self.choice_section(),
            self.reduction_section(),
        ];
        page("offers", &self.heading, &self.headline(), self.figures(), join(markets.chain(rest)))
    }
}
