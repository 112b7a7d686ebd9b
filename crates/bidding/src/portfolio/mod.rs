//! What a producer owns, where she sells, and how she weighs risk.

mod read;
mod spreads;

use std::cell::Cell;
use std::sync::Arc;

use offerstack_equivalent::Risk;
use offerstack_markets::{Balancing, Contract, Imbalance, Market, Pricing, Product};
use offerstack_plants::{Delivery, Plant, Reserve, Substitute};
use offerstack_series::{Horizon, Scenarios, Series};

/// All of a case but its periods and scenarios.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Portfolio {
    /// The plants.
    pub plants: Vec<Arc<dyn Plant>>,
    /// The markets in clearing order; with offers per unit, each once for every plant.
    pub markets: Vec<Market>,
    /// The products of the reserve markets.
    pub reserves: Vec<Reserve>,
    /// What is already sold.
    pub contracts: Vec<Contract>,
    /// How deviations are settled; without it, output must equal the position.
    pub imbalance: Option<Imbalance>,
    /// The rest of the `[imbalance]` table.
    pub balancing: Balancing,
    /// How uncertain profits are ranked.
    pub risk: Risk,
    pub(crate) plants_are_random: bool,
}

/// Plants that deliver one position: the whole portfolio, or with offers per unit a single plant.
#[derive(Clone, Debug)]
pub(crate) struct Book {
    pub(crate) name: String,
    pub(crate) plants: Vec<usize>,
    pub(crate) markets: Vec<usize>,
    pub(crate) contracts: Vec<usize>,
}

impl Portfolio {
    /// The number of stages at which markets clear.
    pub fn stages(&self) -> usize {
        self.markets.last().map_or(0, |market| market.stage + 1)
    }

    /// The first stage that has yet to clear: the one that offers are made for.
    pub fn open_stage(&self) -> Option<usize> {
        self.markets.iter().find(|market| is_open(market)).map(|market| market.stage)
    }

    /// The indices of the markets that offers are made for.
    pub fn offered_markets(&self) -> Vec<usize> {
        let offered = |market: &Market| is_open(market) && Some(market.stage) == self.open_stage();
        (0..self.markets.len()).filter(|&index| offered(&self.markets[index])).collect()
    }

    /// Whether markets remain to be decided after the offered ones.
    pub fn has_later_markets(&self) -> bool {
        self.markets.iter().any(|market| is_open(market) && Some(market.stage) > self.open_stage())
    }

    /// The names of the random series that become known at a stage, and at no earlier one.
    pub fn revealed_at(&self, stage: usize) -> Vec<&str> {
        let mut seen: Vec<(&str, usize)> = Vec::new();
        for market in &self.markets {
            for series in market.reveals() {
                if let Series::Random(name) = series
                    && seen.iter().all(|(known, _)| known != name)
                {
                    seen.push((name, market.stage));
                }
            }
        }
        seen.into_iter().filter(|(_, at)| *at == stage).map(|(name, _)| name).collect()
    }

    /// With offers per unit, the name of the plant whose offer one of the markets is.
    pub fn unit_of(&self, market: &Market) -> Option<&str> {
        market.plant.map(|plant| self.plants[plant].name())
    }

    /// A name that tells one of the markets from all others: its own, with its unit's after a dot if it has one.
    pub fn full_name_of(&self, market: &Market) -> String {
        self.unit_of(market).map_or_else(|| market.name.clone(), |unit| format!("{}.{unit}", market.name))
    }

    /// The plants' greatest output plus their greatest consumption.
    pub fn size_mw(&self) -> f64 {
        self.plants.iter().map(|plant| plant.greatest_output() + plant.greatest_consumption()).sum()
    }

    /// Whether a trade is larger than the plants, by more than a volume tick, with no contract to explain it.
    pub fn is_beyond_the_plants(&self, mw: f64) -> bool {
        self.contracts.is_empty() && mw.abs() > self.size_mw() + 0.1
    }

    /// Whether any plant has decisions that are taken before the offers.
    pub fn decides_before_offers(&self) -> bool {
        self.plants.iter().any(|plant| !plant.decided_before_offers().is_empty())
    }

    /// The portfolio with other series in place of some of its own.
    #[must_use]
    pub fn with_series(&self, substitute: Substitute<'_>) -> Self {
        let (mut portfolio, stay_random) = (self.clone(), Cell::new(false));
        let watching = |series: &Series| {
            let other = substitute(series);
            stay_random.set(stay_random.get() || matches!(other.as_ref().unwrap_or(series), Series::Random(_)));
            other
        };
        portfolio.plants = self.plants.iter().map(|plant| plant.with_series(&watching)).collect();
        portfolio.plants_are_random = stay_random.get();
        let mut others: Vec<&mut Series> =
            portfolio.contracts.iter_mut().flat_map(|one| [&mut one.mw, &mut one.price]).collect();
        if let Some(Imbalance::Prices { shortfall, surplus }) = &mut portfolio.imbalance {
            others.extend([shortfall, surplus]);
        }
        for market in &mut portfolio.markets {
            match &mut market.pricing {
                Pricing::Taker { price, buy_price, .. } => others.extend([price].into_iter().chain(buy_price)),
                Pricing::Slope { price, slope, .. } => others.extend([price, slope]),
                _ => {}
            }
        }
        for series in others {
            *series = substitute(series).unwrap_or_else(|| series.clone());
        }
        portfolio
    }

    /// What the plants' owner should know, going by the mean of some scenarios.
    pub fn notices(&self, horizon: &Horizon, scenarios: &Scenarios) -> Vec<String> {
        let mean = scenarios.mean();
        let energy = self.markets.iter().find(|market| market.product == Product::Energy);
        let prices = energy.map(|market| mean.get(0).values(market.price())).unwrap_or_default();
        let typical_price = prices.iter().sum::<f64>() / horizon.periods() as f64;
        let delivery = Delivery::new(horizon, mean.get(0), &self.reserves);
        let mut notices: Vec<String> =
            self.plants.iter().flat_map(|plant| plant.notices(delivery, typical_price)).collect();
        notices.dedup();
        notices
    }

    /// The portfolio whose plants have the size that their series have in these scenarios.
    #[must_use]
    pub fn sized_for(mut self, scenarios: &Scenarios) -> Self {
        for plant in &mut self.plants {
            *plant = plant.sized_for(scenarios).unwrap_or_else(|| plant.clone());
        }
        self
    }

    pub(crate) fn books(&self) -> Vec<Book> {
        let book = |name: &str, plant: Option<usize>| Book {
            name: name.into(),
            plants: plant.map_or_else(|| (0..self.plants.len()).collect(), |plant| vec![plant]),
            markets: (0..self.markets.len()).filter(|&index| self.markets[index].plant == plant).collect(),
            contracts: (0..self.contracts.len())
                .filter(|&index| plant.is_none() || self.contracts[index].plant == plant)
                .collect(),
        };
        if self.markets.iter().all(|market| market.plant.is_none()) {
            return vec![book("portfolio", None)];
        }
        self.plants.iter().enumerate().map(|(index, plant)| book(plant.name(), Some(index))).collect()
    }

    /// The least and the greatest position of a book in a period: no virtual bids.
    pub(crate) fn position_range(&self, book: &Book, period: usize) -> (f64, f64) {
        let ranges = book.plants.iter().map(|&plant| self.plants[plant].position_range(period));
        ranges.fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1))
    }

    /// The least and the most power of a book's plants, whatever the period.
    pub(crate) fn power_range(&self, book: &Book) -> (f64, f64) {
        let plants = || book.plants.iter().map(|&plant| &self.plants[plant]);
        (
            -plants().map(|plant| plant.greatest_consumption()).sum::<f64>(),
            plants().map(|plant| plant.greatest_output()).sum(),
        )
    }

    /// The energy markets of a book, in clearing order.
    pub(crate) fn energy_markets<'a>(&'a self, book: &'a Book) -> impl Iterator<Item = usize> + 'a {
        book.markets.iter().copied().filter(|&market| self.markets[market].product == Product::Energy)
    }
}

/// Whether an offer will be made in the market.
fn is_open(market: &Market) -> bool {
    market.accepted.is_none() && market.follows.is_none()
}
