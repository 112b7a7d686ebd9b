//! Reading a portfolio from a case.

use std::sync::Arc;

use offerstack_equivalent::Risk;
use offerstack_input::Table;
use offerstack_markets::{Balancing, Contract, Imbalance, Market, OfferForm, Pricing, Product};
use offerstack_plants::{Plant, Reserve, read_plants};
use offerstack_series::Series;

use super::Portfolio;

const MAX_MARKETS: usize = 100;

impl Portfolio {
    /// Reads plants, markets, contracts, imbalance and risk from the top-level table of a case.
    ///
    /// The result means nothing until the document has finished without faults.
    pub fn read(case: Table<'_>) -> Self {
        let market_tables = case.tables("market");
        let (mut markets, reserves) = read_markets(case, &market_tables);
        let read_before = case.series_uses().len();
        let plants = read_plants(case, &reserves);
        let plants_are_random =
            case.series_uses()[read_before..].iter().any(|used| matches!(used.series, Series::Random(_)));
        let contract_tables = case.tables("contract");
        let contracts = read_contracts(&contract_tables, &plants);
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
            balancing: case.table("imbalance").map(Balancing::read).unwrap_or_default(),
            plants_are_random,
            risk: case.table("risk").map_or(Risk::Neutral, read_risk),
        }
    }
}

fn read_markets(case: Table<'_>, tables: &[Table<'_>]) -> (Vec<Market>, Vec<Reserve>) {
    let (mut markets, mut reserves) = (Vec::new(), Vec::new());
    if let Some(table) = tables.get(MAX_MARKETS) {
        table.fault("name", format!("the case has more than {MAX_MARKETS} markets"), "remove some");
    }
    for &table in tables {
        let market = Market::read(table, &markets);
        if market.product != Product::Energy {
            reserves.push(Reserve::read(&market.name, table));
        }
        markets.push(market);
    }
    if !markets.iter().any(|market| market.product == Product::Energy) {
        case.fault("market", "the case has no energy market", "add a [[market]] with a `name` and a `price`");
    }
    check_blocks(&markets, tables);
    (markets, reserves)
}

fn read_contracts(tables: &[Table<'_>], plants: &[Arc<dyn Plant>]) -> Vec<Contract> {
    // A plant behind a connection delivers through it.
    let named = plants
        .iter()
        .enumerate()
        .flat_map(|(index, plant)| [plant].into_iter().chain(plant.members()).map(move |one| (one.name(), index)));
    let (names, owners): (Vec<&str>, Vec<usize>) = named.unzip();
    let mut contracts: Vec<Contract> = tables.iter().map(|&table| Contract::read(table, &names)).collect();
    contracts.iter_mut().for_each(|contract| contract.plant = contract.plant.map(|named| owners[named]));
    for (index, contract) in contracts.iter().enumerate().filter(|(_, contract)| !contract.name.is_empty()) {
        if contracts[..index].iter().any(|earlier| earlier.name == contract.name) {
            let cause = format!("another contract is also named `{}`", contract.name);
            tables[index].fault("name", cause, "rename one of them");
        }
    }
    contracts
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
