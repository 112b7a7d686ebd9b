//! What the page of `bid` is made from.

use crate::{Estimate, Heading};

/// More scenarios than this crowd a plot or a list.
const MOST_SCENARIOS: usize = 50;

/// A day's offers. Whatever is "by scenario" follows the order of `scenarios`, and holds a value for each period.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BidReport {
    /// What the report is about.
    pub heading: Heading,
    /// Each period's name, such as `18:00`.
    pub periods: Vec<String>,
    /// The length of a period in hours.
    pub period_hours: f64,
    /// The name and probability of each scenario that the offers were made for.
    pub scenarios: Vec<(String, f64)>,
    /// The profit of the offers in each of those scenarios.
    pub profits: Vec<f64>,
    /// The markets, in clearing order.
    pub markets: Vec<MarketView>,
    /// Output and position, in MW.
    pub dispatch: Vec<Trace>,
    /// What stores and reservoirs hold at the end of each period.
    pub levels: Vec<Trace>,
    /// What else the plants do in each period, such as spill or burn fuel, each under the title of its plot.
    pub flows: Vec<(String, Trace)>,
    /// The plants' totals over the offered periods, such as a store's cycles, each under its name. They have one value
    /// for each scenario.
    pub totals: Vec<(String, Trace)>,
    /// Each source of profit, with what it brings by scenario; a cost is negative.
    pub sources: Vec<(String, Vec<f64>)>,
    /// The value of the stochastic solution in sample, with the interval that the solver's gaps leave.
    pub vss: Option<Estimate>,
    /// The expected value of perfect information in sample, likewise.
    pub evpi: Option<Estimate>,
    /// The offers' results on scenarios that they were not made for.
    pub out_of_sample: Option<OutOfSample>,
    /// The name of the offers that were chosen, if there were several candidates.
    pub chosen: Option<String>,
    /// Each other candidate, and how much more it earned on the scenarios kept for choosing.
    pub candidates: Vec<(String, Estimate)>,
    /// For each number of scenarios kept, the distance to the whole sample as a share of that with one kept.
    pub reduction: Vec<(usize, f64)>,
}

/// One market's prices and offers.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MarketView {
    /// The market's name.
    pub name: String,
    /// Whether prices are per MW and hour of reserve, not per MWh.
    pub is_reserve: bool,
    /// The prices by scenario.
    pub prices: Vec<Vec<f64>>,
    /// Equally likely price paths of the model that the scenarios came from. Without them the fan is the scenarios'.
    pub sampled_prices: Vec<Vec<f64>>,
    /// What is submitted now.
    pub offers: Vec<OfferView>,
}

/// The offer of the portfolio or of one unit: stacks or blocks.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OfferView {
    /// The unit; `None` for the portfolio.
    pub unit: Option<String>,
    /// Each period's `(price, total_mw)` steps, the first at the price floor.
    pub stacks: Vec<Vec<(f64, f64)>>,
    /// The blocks of an exclusive group.
    pub blocks: Vec<BlockView>,
    /// The accepted MW by scenario.
    pub accepted: Vec<Vec<f64>>,
}

/// One block of an exclusive group.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlockView {
    /// The block's name.
    pub name: String,
    /// Its limit price.
    pub limit_price: f64,
    /// The MW of each period; selling is positive.
    pub mw: Vec<f64>,
    /// The probability that it is the one accepted.
    pub chance: f64,
}

/// One quantity by scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// Whose it is, such as a plant's name.
    pub name: String,
    /// Its unit, such as `MWh`.
    pub unit: String,
    /// Its values by scenario.
    pub values: Vec<Vec<f64>>,
}

/// Results on fresh scenarios.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OutOfSample {
    /// The offers' `(profit, probability)` in each.
    pub profits: Vec<(f64, f64)>,
    /// The same for the plan made for the mean forecast; empty if it cannot be carried out.
    pub deterministic_profits: Vec<(f64, f64)>,
    /// The mean difference between the two, with its 95% interval.
    pub vss: Option<Estimate>,
}

impl BlockView {
    /// A block, its values in the order of the fields.
    pub fn new(name: impl Into<String>, limit_price: f64, mw: Vec<f64>, chance: f64) -> Self {
        Self { name: name.into(), limit_price, mw, chance }
    }
}

impl Trace {
    /// A quantity with its values by scenario.
    pub fn new(name: impl Into<String>, unit: impl Into<String>, values: Vec<Vec<f64>>) -> Self {
        Self { name: name.into(), unit: unit.into(), values }
    }
}

impl BidReport {
    /// A report with nothing in it yet.
    pub fn new(heading: Heading, periods: Vec<String>, period_hours: f64) -> Self {
        Self { heading, periods, period_hours, ..Self::default() }
    }

    pub(super) fn probabilities(&self) -> Vec<f64> {
        self.scenarios.iter().map(|scenario| scenario.1).collect()
    }

    /// The likeliest scenarios, as many as a plot or a list can show.
    pub(super) fn shown_scenarios(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.scenarios.len()).collect();
        order.sort_by(|&a, &b| self.scenarios[b].1.total_cmp(&self.scenarios[a].1));
        order.truncate(MOST_SCENARIOS);
        order
    }

    pub(super) fn price_title(&self, market: &MarketView) -> String {
        self.heading.titled("Price", if market.is_reserve { "/MW/h" } else { "/MWh" })
    }
}
