//! A market as the case describes it.

use offerstack_exchange::Rules;
use offerstack_series::{Scenario, Series};

use crate::CurveSource;

/// One auction, or with offers per unit one plant's part in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Market {
    /// The user's name for it.
    pub name: String,
    /// What is sold.
    pub product: Product,
    /// Its place in the clearing order, from 0. Markets that clear together share a stage.
    pub stage: usize,
    /// What it pays.
    pub pricing: Pricing,
    /// A factor on its revenue in the objective.
    pub weight: f64,
    /// How the accepted quantity may depend on the price.
    pub offer: OfferForm,
    /// The least that may be accepted in a period.
    pub min_mw: Option<Series>,
    /// The most that may be accepted in a period.
    pub max_mw: Option<Series>,
    /// The name of an earlier market whose `max_mw` bounds the sum of both.
    pub counts_towards: Option<String>,
    /// Reserve that is accepted and not held earns nothing, and costs this many times its price.
    pub shortfall_factor: f64,
    /// The exchange's rules.
    pub rules: Rules,
    /// The line of the case that names the exchange.
    pub line: usize,
    /// Whether the model tells prices apart only as finely as the exchange's ticks, floor and cap do.
    pub prices_on_ticks: bool,
    /// Whether each plant makes its own offer.
    pub per_unit: bool,
    /// With offers per unit, the plant whose offer this is.
    pub plant: Option<usize>,
    /// The quantity in each period, once the market has cleared.
    pub accepted: Option<Vec<f64>>,
    /// For a market that only stands for another in hours that look ahead, that one's name.
    pub follows: Option<String>,
}

/// What a market trades.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Product {
    /// Energy, which adds to the position.
    Energy,
    /// Capacity held ready: the case's reserve product at this index.
    Reserve(usize),
}

/// What a market pays.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Pricing {
    /// A price that our volume does not move.
    #[non_exhaustive]
    Taker {
        /// The clearing price.
        price: Series,
        /// What a purchase costs, if that differs.
        buy_price: Option<Series>,
    },
    /// `price - slope × quantity`, with the revenue replaced by its chords.
    #[non_exhaustive]
    Slope {
        /// The price without us.
        price: Series,
        /// Its fall per MW sold.
        slope: Series,
        /// The number of equal chords from `min_mw` to `max_mw`.
        segments: usize,
    },
    /// A price that falls in steps with the quantity.
    #[non_exhaustive]
    Quota {
        /// The name of the curves among the scenarios. As a series, it is their price at 0 MW.
        price: Series,
        /// Where the curves come from.
        source: Box<CurveSource>,
        /// Whether each MW counts at its own step's price, as a price-taker sees it.
        is_overlooked: bool,
    },
}

/// How the accepted quantity may depend on the price.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum OfferForm {
    /// It never falls as the price rises.
    #[non_exhaustive]
    Curve {
        /// If given, the only prices at which it may rise.
        levels: Option<Vec<f64>>,
    },
    /// Not at all.
    Quantity,
    /// In any way.
    Free,
    /// It follows one of a few whole-horizon profiles, or is nothing: the one with the greatest surplus.
    #[non_exhaustive]
    ExclusiveBlocks {
        /// The most profiles.
        max_blocks: usize,
        /// Whether a node must prefer its profile by enough to outlast rounding to the exchange's ticks.
        without_ties: bool,
    },
}

impl Market {
    /// The price, before any effect of our own volume.
    pub fn price(&self) -> &Series {
        match &self.pricing {
            Pricing::Taker { price, .. } | Pricing::Slope { price, .. } | Pricing::Quota { price, .. } => price,
        }
    }

    /// The series that become known when the market clears.
    pub fn reveals(&self) -> Vec<&Series> {
        match &self.pricing {
            Pricing::Taker { price, buy_price } => [price].into_iter().chain(buy_price).collect(),
            Pricing::Slope { price, slope, .. } => vec![price, slope],
            Pricing::Quota { price, source, .. } => [price].into_iter().chain(source.drivers()).collect(),
        }
    }

    /// `(min_mw, max_mw)` in each period; infinite where there is none.
    pub fn limits(&self, scenario: Scenario<'_>) -> Vec<(f64, f64)> {
        let values = |limit: &Option<Series>, none: f64| {
            scenario.values(limit.as_ref().unwrap_or(&Series::Constant(none))).into_owned()
        };
        values(&self.min_mw, f64::NEG_INFINITY).into_iter().zip(values(&self.max_mw, f64::INFINITY)).collect()
    }

    /// The least and the most that is accepted in each period: the limits, until the market has cleared.
    pub(crate) fn ranges(&self, scenario: Scenario<'_>) -> Vec<(f64, f64)> {
        self.accepted.as_ref().map_or_else(|| self.limits(scenario), |mw| mw.iter().map(|&mw| (mw, mw)).collect())
    }

    /// Records the auction's result: these quantities at these clearing prices.
    pub fn settle(&mut self, accepted: Vec<f64>, prices: Vec<f64>) {
        let buy_price = match &self.pricing {
            Pricing::Taker { buy_price, .. } => buy_price.clone().filter(|price| !matches!(price, Series::Random(_))),
            Pricing::Slope { .. } | Pricing::Quota { .. } => None,
        };
        self.pricing = Pricing::Taker { price: Series::ByPeriod(prices), buy_price };
        self.accepted = Some(accepted);
    }

    /// Records the auction's result at the prices of a scenario.
    pub fn settle_in(&mut self, accepted: Vec<f64>, scenario: Scenario<'_>) {
        let prices = self.prices_at(scenario, &accepted);
        if let Pricing::Taker { buy_price: Some(price), .. } = &mut self.pricing {
            *price = Series::ByPeriod(scenario.values(price).into_owned());
        }
        self.settle(accepted, prices);
    }

    /// This market as a file of offers can express it: a curve on the exchange's price ticks.
    pub fn as_submitted(&self) -> Self {
        let offer = match self.offer {
            OfferForm::Free => OfferForm::ANY_CURVE,
            OfferForm::ExclusiveBlocks { max_blocks, .. } => {
                OfferForm::ExclusiveBlocks { max_blocks, without_ties: true }
            }
            _ => self.offer.clone(),
        };
        Self { offer, prices_on_ticks: true, ..self.clone() }
    }
}

impl OfferForm {
    /// A curve that may step at any price.
    pub const ANY_CURVE: Self = Self::Curve { levels: None };
}
