//! Markets whose price falls in steps with our own volume.

mod clearing;
mod link;
mod rows;
mod source;

use offerstack_series::{QuotaCurve, Scenario, Series};

pub(crate) use link::limit_values;
pub(crate) use rows::{Step, revenue};
pub use source::CurveSource;

use crate::{Market, OfferForm, Pricing};

impl Market {
    /// Where the price-quota curves come from, and their name among the scenarios, if the market has any.
    pub fn quota(&self) -> Option<(&CurveSource, &str)> {
        match &self.pricing {
            Pricing::Quota { price: Series::Random(name), source } => Some((source, name)),
            _ => None,
        }
    }

    /// A scenario's price-quota curves by period, if the market has any.
    pub fn curves<'a>(&self, scenario: Scenario<'a>) -> Option<&'a [QuotaCurve]> {
        scenario.curves(self.quota()?.1)
    }

    /// Whether the order of the nodes along the offer is itself a decision.
    pub(crate) fn has_unordered_points(&self) -> bool {
        self.quota().is_some() && self.accepted.is_none() && matches!(self.offer, OfferForm::Curve { .. })
    }
}
