//! What each market trades, in its exchange's terms.

use offerstack_bidding::Portfolio;
use offerstack_exchange::{Direction, Process, Service};
use offerstack_markets::{Market, Product};
use offerstack_plants::Reserve;

/// The portfolio with each reserve market under the limits of its own product, such as a floor of 0 or whole MW.
pub(super) fn with_product_rules(mut portfolio: Portfolio) -> Portfolio {
    for index in 0..portfolio.markets.len() {
        let market = &portfolio.markets[index];
        portfolio.markets[index].rules = market.rules.for_offers_of(service_of(&portfolio, market));
    }
    portfolio
}

pub(crate) fn service_of(portfolio: &Portfolio, market: &Market) -> Service {
    match market.product {
        Product::Reserve(index) => portfolio.reserves.get(index).map_or(Service::Energy, reserve_product),
        _ => Service::Energy,
    }
}

/// The European reserve nearest to a product; `process_type` in the market's `exchange` table overrides it.
fn reserve_product(reserve: &Reserve) -> Service {
    let process = match (reserve.is_regulation(), reserve.is_held_offline()) {
        (true, _) => Process::Automatic,
        (false, false) => Process::Containment,
        (false, true) => Process::Manual,
    };
    let direction = match (reserve.is_up(), reserve.is_down()) {
        (true, true) => Direction::Both,
        (true, false) => Direction::Up,
        (false, _) => Direction::Down,
    };
    Service::Reserve(process, direction)
}
