//! The hours after the horizon, by hand.

use offerstack_bidding::{Outlook, Problem};
use offerstack_series::Scenarios;

use crate::support::{exactly, problem};

/// An empty store without losses, under two equally likely paths of two prices.
fn store_for_a_day(prices: [f64; 4], offer: &str) -> Problem {
    let case = format!(
        "market = [{{ name = 'm', price = 'p', exchange = 'generic', offer = '{offer}' }}]
        [[storage]]\nname = 'store'\ncharge_mw = 1\ndischarge_mw = 1\ncapacity_mwh = 1\ninitial_mwh = 0
        charge_efficiency = 1\ndischarge_efficiency = 1"
    );
    problem(&case, 60, Scenarios::new(vec!["p".into()], 2, vec![0.5, 0.5], prices.into()).unwrap())
}

/// The same with an hour of look-ahead.
fn store_under(prices: [f64; 4], offer: &str) -> Problem {
    let day = store_for_a_day(prices, offer);
    day.looking_ahead(&Outlook::new(&day.horizon, 1, &day.scenarios, &day.portfolio))
}

// The paths lie 20 and then 10 from their means of 30 and 40, so half of a deviation lasts an hour. The hour after the
// day repeats the first mean, 30, moved by half of 10.
#[test]
fn the_share_of_a_deviation_that_lasts_is_carried_past_the_horizon() {
    let problem = store_under([10.0, 30.0, 50.0, 50.0], "curve");
    assert_eq!(problem.scenarios.values(), [10.0, 30.0, 25.0, 50.0, 50.0, 35.0]);
}

// Tomorrow lies 100 above the day's first price, which its last price does not show.
#[test]
fn longer_paths_give_each_scenario_its_own_tomorrow() {
    let day = store_for_a_day([10.0, 30.0, 50.0, 30.0], "curve");
    let longer = Scenarios::new(
        vec!["p".into()],
        3,
        vec![0.25; 4],
        vec![0., 30., 100., 20., 30., 120., 40., 30., 140., 60., 30., 160.],
    );
    let outlook = Outlook::new(&day.horizon, 1, &day.scenarios, &day.portfolio).as_in(&day.horizon, &longer.unwrap());
    let found = outlook.extend(&day.scenarios);
    assert!((found.values()[2] - 110.0).abs() < 0.5 && (found.values()[5] - 150.0).abs() < 0.5, "{:?}", found.values());
}

// Prices are 10 all day or 50 all day. Against one forecast of 30, buying at 10 would seem to earn 0.5 × 20.
#[test]
fn a_cheap_day_is_no_bargain_if_it_stays_cheap() {
    let seeming_profit =
        |offer| store_under([10.0, 10.0, 50.0, 50.0], offer).solve(&exactly()).unwrap().expected_profit();
    assert!(seeming_profit("curve").abs() < 1e-6);
    assert!(seeming_profit("exclusive_blocks").abs() < 1e-6);
}

// The same paths, once the market has cleared at the lower one and the scenarios no longer hold its price. The store
// bought 1 MWh at 10, and sells it after the day at 25.
#[test]
fn after_the_market_has_cleared_its_prices_are_carried() {
    let day = store_for_a_day([10.0, 30.0, 50.0, 50.0], "curve");
    let outlook = Outlook::new(&day.horizon, 1, &day.scenarios, &day.portfolio);
    let mut cleared = day.under(Scenarios::certain(2));
    assert!(cleared.solve(&exactly()).unwrap_err().to_string().contains("no prices for `m`"));
    cleared.portfolio.markets[0].settle(vec![-1.0, 0.0], vec![10.0, 30.0]);
    assert_eq!(cleared.looking_ahead(&outlook).solve(&exactly()).unwrap().expected_profit(), 15.0);
}

// A shortfall costs more than the price in every period of both paths. Had the dear path's price been carried past the
// day, to 50 against the shortfall's mean of 31, selling what the idle unit never makes would pay.
#[test]
fn the_look_ahead_opens_no_trade_between_two_prices() {
    let case = "market = [{ name = 'm', price = 'p' }]\nimbalance = { shortfall_price = 'short', surplus_price = 0 }
        thermal = [{ name = 'gas', min_mw = 0, max_mw = 1, marginal_cost = 999 }]";
    let paths = vec![10.0, 10.0, 11.0, 60.0, 50.0, 50.0, 51.0, 60.0];
    let day = problem(case, 60, Scenarios::new(vec!["p".into(), "short".into()], 2, vec![0.5, 0.5], paths).unwrap());
    let ahead = day.looking_ahead(&Outlook::new(&day.horizon, 1, &day.scenarios, &day.portfolio));
    assert!(ahead.solve(&exactly()).unwrap().expected_profit().abs() < 1e-6);
}
