//! What a producer owns, where she sells, and how she weighs risk.

use std::sync::Arc;

use offerstack_equivalent::Risk;
use offerstack_input::Table;
use offerstack_markets::{Contract, Imbalance, Market, OfferForm, Pricing, Product};
use offerstack_plants::{Plant, Reserve, read_plants};
use offerstack_series::Series;

const MAX_MARKETS: usize = 100;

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
    /// Reads plants, markets, contracts, imbalance and risk from the top-level table of a case.
    ///
    /// The result means nothing until the document has finished without faults.
    pub fn read(case: Table<'_>) -> Self {
        let (mut markets, mut reserves) = (Vec::new(), Vec::new());
        let market_tables = case.tables("market");
        if let Some(table) = market_tables.get(MAX_MARKETS) {
            table.fault("name", format!("the case has more than {MAX_MARKETS} markets"), "remove some");
        }
        for &table in &market_tables {
            let market = Market::read(table, &markets);
            if market.product != Product::Energy {
                reserves.push(Reserve::read(&market.name, table));
            }
            markets.push(market);
        }
        if !markets.iter().any(|market| market.product == Product::Energy) {
            case.fault("market", "the case has no energy market", "add a [[market]] with a `name` and a `price`");
        }
        check_blocks(&markets, &market_tables);
        let read_before = case.document().series_uses().len();
        let plants = read_plants(case, &reserves);
        let plants_are_random =
            case.document().series_uses()[read_before..].iter().any(|used| matches!(used.series, Series::Random(_)));
        let names: Vec<&str> = plants.iter().map(|plant| plant.name()).collect();
        let contract_tables = case.tables("contract");
        let contracts: Vec<Contract> = contract_tables.iter().map(|&table| Contract::read(table, &names)).collect();
        for (index, contract) in contracts.iter().enumerate().filter(|(_, contract)| !contract.name.is_empty()) {
            if contracts[..index].iter().any(|earlier| earlier.name == contract.name) {
                let cause = format!("another contract is also named `{}`", contract.name);
                contract_tables[index].fault("name", cause, "rename one of them");
            }
        }
        if markets.len() <= MAX_MARKETS && markets.iter().any(|market| market.per_unit) {
            check_per_unit(&markets, &market_tables, &contract_tables);
            markets =
                markets.iter().flat_map(|market| (0..plants.len()).map(|plant| for_plant(market, plant))).collect();
        }
        let imbalance = case.table("imbalance").map(Imbalance::read);
        Self {
            plants,
            markets,
            reserves,
            contracts,
            imbalance,
            plants_are_random,
            risk: case.table("risk").map_or(Risk::Neutral, read_risk),
        }
    }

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

    /// The least and the greatest position of a book: no virtual bids.
    pub(crate) fn position_range(&self, book: &Book) -> (f64, f64) {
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

/// The blocks' design weighs a profile's revenue at one price against its cost.
fn check_blocks(markets: &[Market], tables: &[Table<'_>]) {
    let blocks =
        markets.iter().zip(tables).filter(|(market, _)| matches!(market.offer, OfferForm::ExclusiveBlocks { .. }));
    for (market, table) in blocks {
        let is_alone_first = market.stage == 0 && markets.iter().filter(|other| other.stage == 0).count() == 1;
        let is_plain =
            market.product == Product::Energy && matches!(market.pricing, Pricing::Taker { buy_price: None, .. });
        if !is_alone_first || !is_plain || market.per_unit {
            let cause =
                "exclusive blocks are for the whole portfolio's energy, at one given price, in the first market alone";
            table.fault("offer", cause, "offer a curve here");
        }
    }
}

fn for_plant(market: &Market, plant: usize) -> Market {
    let mut own = market.clone();
    own.plant = Some(plant);
    own
}

fn check_per_unit(markets: &[Market], market_tables: &[Table<'_>], contract_tables: &[Table<'_>]) {
    for (market, table) in markets.iter().zip(market_tables) {
        if !market.per_unit {
            table.fault(
                "per_unit",
                "another market takes offers per unit, and this one does not",
                "set per_unit = true in every market",
            );
        } else if !matches!(market.pricing, Pricing::Taker { .. }) {
            table.fault(
                "per_unit",
                "a price that our volume moves needs one offer for the portfolio",
                "remove `per_unit`",
            );
        }
    }
    for table in contract_tables.iter().filter(|table| !table.has("plant")) {
        table.fault("plant", "with offers per unit, a contract must say which plant delivers it", "add `plant`");
    }
}

fn read_risk(table: Table<'_>) -> Risk {
    let is_cvar = table.choice("measure", &[("cvar", true), ("variance", false)]).needed();
    let confidence = table
        .number_where("confidence", "a share from 0 to below 1, such as 0.95", |share| (0.0..1.0).contains(&share));
    if is_cvar == Some(true) {
        let weight = table.number_where("weight", "a share from 0 to 1", |share| (0.0..=1.0).contains(&share));
        return Risk::Cvar { confidence: confidence.required(), weight: weight.required() };
    }
    if is_cvar == Some(false) && table.has("confidence") {
        table.fault("confidence", "the variance has no confidence level", "remove it, or set measure = \"cvar\"");
    }
    Risk::Variance { weight: table.non_negative("weight").required() }
}
