//! Telling our own bids from the competitors'.

use std::collections::BTreeSet;

use offerstack_formats::{BidDay, Bids, MarketBid};
use offerstack_input::{Fault, suggest};

use super::merit::MeritOrder;

fn is_own(bid: &MarketBid, own_units: &[String]) -> bool {
    own_units.iter().any(|unit| bid.is_of(unit))
}

/// The merit orders of the standing bids that are not ours.
pub(crate) fn others(day: &BidDay, standing: &[&MarketBid], own_units: &[String]) -> Vec<MeritOrder> {
    MeritOrder::by_period(standing.iter().copied().filter(|bid| !is_own(bid, own_units)), day.periods())
}

/// A misspelt unit would stay among the competitors and depress every curve.
pub(crate) fn check_own_units(bids: &Bids, own_units: &[String]) -> Result<(), Fault> {
    let all = || bids.days.iter().flat_map(|day| &day.offered);
    let units = || all().map(|bid| &bid.unit).filter(|unit| !unit.is_empty());
    let Some(unknown) = own_units.iter().find(|own| !all().any(|bid| bid.is_of(own))) else {
        return Ok(());
    };
    // A whole market's units are too many to list.
    let initial = |unit: &str| unit.chars().take(2).collect::<String>().to_lowercase();
    let alike: BTreeSet<&String> = units().filter(|unit| initial(unit) == initial(unknown)).collect();
    let remedy = if alike.is_empty() { "name it as the bids' `unit` does".into() } else { suggest(unknown, alike) };
    Err(Fault::new(format!("the own unit `{unknown}` has no bid"), remedy))
}

/// The most that our units offer in any period, if they offer anything.
pub(crate) fn most_offered(bids: &Bids, own_units: &[String]) -> Option<f64> {
    let in_day = |day: &BidDay| {
        let own: Vec<&MarketBid> = day.offered.iter().filter(|bid| bid.sells && is_own(bid, own_units)).collect();
        let in_period = |t| own.iter().filter(|bid| bid.period.is_none_or(|own| own == t)).map(|bid| bid.mw).sum();
        (0..day.periods().unwrap_or(1)).map(in_period).fold(0.0, f64::max)
    };
    Some((bids.days.iter().map(in_day).fold(0.0, f64::max) * 1e6).round() / 1e6).filter(|&mw| mw > 0.0)
}
