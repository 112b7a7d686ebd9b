//! A market's revenue at each of the prices that it can clear at, for searches that need no rows.

use offerstack_recursion::Piecewise;
use offerstack_series::{QuotaCurve, Scenario};

use super::rows::{pieces, reachable, revenue_ends};
use crate::Market;

/// One price that a period can clear at, with the revenue by quantity where it does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rung {
    /// The price that gives the sale its [`Market::rank`].
    pub price: f64,
    /// The revenue, on the quantities that clear at that price.
    pub revenue: Piecewise,
}

impl Market {
    /// Each period's rungs: one for each step of a price-quota curve, and otherwise the one of
    /// [`Self::revenue_by_quantity`], if the market has that.
    pub fn rungs(&self, scenario: Scenario<'_>, period_hours: f64, span_mw: f64) -> Option<Vec<Vec<Rung>>> {
        let Some(curves) = self.curves(scenario) else {
            let revenues = self.revenue_by_quantity(scenario, period_hours, span_mw)?;
            let prices = scenario.values(self.price());
            return Some(
                revenues
                    .into_iter()
                    .zip(prices.iter())
                    .map(|(revenue, &price)| vec![Rung { price, revenue }])
                    .collect(),
            );
        };
        let on_curve = |(curve, range): (&QuotaCurve, (f64, f64))| {
            let rung = |piece @ (from_mw, to_mw, price)| {
                let [first, last] = revenue_ends(curve, piece, self.overlooks_own_effect());
                let revenue = Piecewise::through([(from_mw, first), (to_mw, last)]);
                Rung { price, revenue: revenue.scaled(self.weight * period_hours) }
            };
            pieces(curve, reachable(range, span_mw)).into_iter().map(rung).collect()
        };
        Some(curves.iter().zip(self.ranges(scenario)).map(on_curve).collect())
    }
}
