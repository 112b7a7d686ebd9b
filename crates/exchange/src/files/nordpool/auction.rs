//! A saved response of Nord Pool's `GET /auctions`: the auction's id, price limits and contracts.

use std::path::Path;

use jiff::Timestamp;
use offerstack_input::{Fault, read_text, suggest};
use serde::Deserialize;

use super::ids::contract_id;
use super::json;
use crate::Rules;
use crate::files::day::{Day, Period};

/// The ids that an order refers to.
pub(super) struct Ids {
    pub(super) auction: String,
    /// The contracts of each period of the day: several where they are shorter than the period.
    pub(super) contracts: Vec<Vec<String>>,
}

#[derive(Deserialize)]
struct Auction {
    id: String,
    #[serde(default)]
    currencies: Vec<Currency>,
    contracts: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Currency {
    currency_code: String,
    min_price: f64,
    max_price: f64,
}

/// Older responses list contracts, newer ones list areas with their contracts.
#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "a contract with `id`, `deliveryStart` and `deliveryEnd`, or an area with such contracts"
)]
enum Entry {
    Area {
        #[serde(rename = "areaCode")]
        code: String,
        contracts: Vec<Contract>,
    },
    Contract(Contract),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Contract {
    id: String,
    delivery_start: Timestamp,
    delivery_end: Timestamp,
}

impl Ids {
    /// Ids after the pattern seen in Nord Pool's own.
    pub(super) fn built(product: &str, day: &Day, minutes: u32) -> Self {
        let contract = |period: &Period| vec![contract_id(product, day.date, day.number_of(period), minutes)];
        let auction = format!("{product}-{}", day.eve().strftime("%Y%m%d"));
        Self { auction, contracts: day.periods.iter().map(contract).collect() }
    }

    /// The ids of the one auction in the file whose contracts cover the day, matched by their times.
    pub(super) fn saved(file: &Path, rules: &Rules, day: &Day, currency: &str) -> Result<Self, Fault> {
        let text = read_text(file)?;
        let auctions: Vec<Auction> = json::parse(&text, "save the response of GET /auctions/{auctionId}")?;
        let wanted =
            |auction: &&Auction| rules.details.product.as_ref().is_none_or(|name| auction.id.starts_with(name));
        let covering = auctions.iter().filter(wanted).filter_map(|auction| {
            let contracts = auction.contracts(rules.details.area.as_deref());
            let ids = day.periods.iter().map(|period| tiling(&contracts, period)).collect::<Option<_>>()?;
            Some((auction, ids))
        });
        let mut covering: Vec<_> = covering.collect();
        if covering.len() > 1 {
            let cause = format!("{} auctions deliver on {}", covering.len(), day.date);
            return Err(Fault::new(cause, "choose one with `product`"));
        }
        let Some((auction, contracts)) = covering.pop() else {
            let area = rules.details.area.as_ref().map(|area| format!(" in area {area}")).unwrap_or_default();
            let cause = format!("no auction has contracts for every period of {}{area}", day.date);
            return Err(Fault::new(cause, "save that day's auction, and check `area` and `product`"));
        };
        auction.check_limits(rules, currency)?;
        Ok(Self { auction: auction.id.clone(), contracts })
    }
}

impl Auction {
    fn contracts(&self, area: Option<&str>) -> Vec<&Contract> {
        let entries = self.contracts.iter().flat_map(|entry| match entry {
            Entry::Area { code, contracts } if area.is_none_or(|area| area == code) => contracts.as_slice(),
            Entry::Area { .. } => &[],
            Entry::Contract(contract) => std::slice::from_ref(contract),
        });
        entries.collect()
    }

    /// A curve must run from exactly the auction's floor to exactly its cap.
    fn check_limits(&self, rules: &Rules, currency: &str) -> Result<(), Fault> {
        match self.currencies.iter().find(|listed| listed.currency_code.eq_ignore_ascii_case(currency)) {
            Some(&Currency { min_price, max_price, .. }) if (min_price, max_price) != (rules.floor, rules.cap) => {
                let cause = format!(
                    "the auction's prices run from {min_price} to {max_price}, not from {} to {}",
                    rules.floor, rules.cap
                );
                Err(Fault::new(cause, format!("set floor = {min_price} and cap = {max_price} in the `exchange` table")))
            }
            None if !self.currencies.is_empty() => {
                let listed = self.currencies.iter().map(|listed| &listed.currency_code);
                let cause = format!("the auction has no prices in the case's `currency`, {currency}");
                Err(Fault::new(cause, suggest(currency, listed)))
            }
            _ => Ok(()),
        }
    }
}

/// The fewest contracts that fill a period exactly.
fn tiling(contracts: &[&Contract], period: &Period) -> Option<Vec<String>> {
    let (mut ids, mut reached) = (Vec::new(), period.start);
    while reached < period.end {
        let fits =
            |c: &&&Contract| c.delivery_start == reached && reached < c.delivery_end && c.delivery_end <= period.end;
        let longest = contracts.iter().filter(fits).max_by_key(|contract| contract.delivery_end)?;
        ids.push(longest.id.clone());
        reached = longest.delivery_end;
    }
    Some(ids)
}
