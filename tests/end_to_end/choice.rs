//! Choosing offers on paths that they were not fitted to, and settling them without foresight. All data is made up.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::support::{Desk, assert_close, example, number};

const BID: [&str; 4] = ["bid", "case.toml", "--out", "out"];

fn table(columns: &str, scenarios: usize, periods: usize, mut row: impl FnMut(usize, usize) -> String) -> String {
    let rows = (0..scenarios * periods)
        .map(|at| format!("{},{},{}\n", at / periods, at % periods + 1, row(at / periods, at % periods)));
    format!("scenario,period,{columns}\n{}", rows.collect::<String>())
}

fn has_notice(bid: &Value, words: &str) -> bool {
    bid["notices"].as_array().unwrap().iter().any(|notice| notice.as_str().unwrap().contains(words))
}

fn wind_farm(imbalance: &str, scenarios: &str) -> Desk {
    let case = format!(
        "version = 1\nhorizon.periods = 1\nscenarios.file = 's.csv'\nmarket = [{{ name = 'm', price = 'p' }}]
        renewable = [{{ name = 'farm', max_mw = 100, available_mw = 'wind' }}]\nimbalance = {{ {imbalance} }}\n"
    );
    Desk::with(&[("case.toml", &case), ("s.csv", scenarios)])
}

// A shortfall costs 30 and a surplus 10, so the newsvendor sells the lower quartile of an output from 0 to 100.
#[test]
fn wind_that_the_price_says_nothing_about_is_offered_at_its_quantile() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let scenarios = table("p,short,over,wind", 200, 1, |_, _| {
        let price = random.random_range(40..80);
        format!("{price},{},{},{}", price + 30, price - 10, random.random_range(0..=100))
    });
    let desk = wind_farm("shortfall_price = 'short', surplus_price = 'over'", &scenarios);
    let bid = desk.json(&BID);
    assert_eq!(bid["choice"]["chosen"], "quantile", "{}", bid["choice"]);
    let steps: Vec<(f64, f64)> =
        desk.rows("out/offers.csv").iter().map(|row| (row[4].parse().unwrap(), row[6].parse().unwrap())).collect();
    let sold = steps.iter().rfind(|step| step.0 <= 60.0).unwrap().1;
    assert!((18.0..32.0).contains(&sold), "{steps:?}");
    assert!(desk.read("out/report.html").contains("Chosen: a quantile of the output"));
}

#[test]
fn a_bet_on_one_imbalance_price_is_named_and_can_be_bounded() {
    let scenarios = table("p,imbalance,wind", 2, 1, |scenario, _| format!("50,40,{}", [30, 50][scenario]));
    let prices = "shortfall_price = 'imbalance', surplus_price = 'imbalance'";
    let free = wind_farm(prices, &scenarios).json(&BID);
    assert!(has_notice(&free, "plan an imbalance of 60.0 MW"), "{}", free["notices"]);
    assert_close(&free["rp"], 50.0 * 100.0 - 40.0 * 60.0, 1e-6);
    let bounded = wind_farm(&format!("{prices}, max_expected_mw = 5"), &scenarios).json(&BID);
    assert!(!has_notice(&bounded, "plan an imbalance"));
    assert_close(&bounded["in_sample"]["profit"], 50.0 * 45.0 - 40.0 * 5.0, 1e-3);
}

// The farm has sold 40 MW and has 60. Its surplus was expected to earn 30, and really costs 100.
#[test]
fn the_dispatch_does_not_know_the_imbalance_price_unless_the_case_says_so() {
    for (key, profit) in [("", 2000.0 - 20.0 * 100.0), (", known_to_dispatch = true", 2000.0)] {
        let desk = wind_farm(
            &format!("shortfall_price = 90, surplus_price = 'over'{key}"),
            &table("p,over,wind", 1, 1, |_, _| "50,30,40".into()),
        );
        desk.write("real.csv", &table("p,over,wind", 1, 1, |_, _| "50,-100,60".into()));
        desk.json(&BID);
        assert_close(
            &desk.json(&["settle", "case.toml", "out/offers.csv", "--actual", "real.csv"])["profit"],
            profit,
            1e-3,
        );
    }
}

/// In the tree only one of two reserve prices is high at a time. In the one fresh scenario both are.
fn two_reserves(more: &str) -> Desk {
    let case = format!(
        "version = 1\nhorizon.periods = 1\nscenarios = {{ file = 's.csv', fresh_file = 'fresh.csv' }}\nimbalance.penalty = 99\n{more}
        market = [{{ name = 'energy', price = 0 }}, {{ name = 'a', product = 'reserve', kind = 'spinning', price = 'a', clears_with = 'energy' }},
            {{ name = 'b', product = 'reserve', kind = 'spinning', price = 'b', clears_with = 'a' }}]
        thermal = [{{ name = 'gas', min_mw = 0, max_mw = 10, marginal_cost = 70, reserve_mw = {{ a = 10, b = 10 }} }}]"
    );
    let scenarios = table("a,b", 2, 1, |scenario, _| ["20,1", "1,18"][scenario].into());
    Desk::with(&[
        ("case.toml", &case),
        ("s.csv", &scenarios),
        ("fresh.csv", &table("a,b", 1, 1, |_, _| "20,18".into())),
    ])
}

#[test]
fn reserve_is_sold_once_and_what_is_not_held_is_fined() {
    let chosen = two_reserves("").json(&BID);
    assert_close(&chosen["out_of_sample"]["offers"]["profit"], 200.0, 1e-6);
    let the_trees = two_reserves("bid.tune = false").json(&BID);
    assert_close(&the_trees["out_of_sample"]["offers"]["profit"], 200.0 - 2.0 * 180.0, 1e-6);
    assert!(has_notice(&the_trees, "cannot be held") && !has_notice(&chosen, "cannot be held"));
}

#[test]
fn the_deterministic_plan_is_always_a_candidate_and_the_textbook_figures_do_not_depend_on_the_choice() {
    let desk = example();
    let chosen = desk.json(&BID);
    let candidates = chosen["choice"]["candidates"].as_array().unwrap();
    let plain = candidates.iter().find(|own| own["candidate"] == "deterministic").unwrap();
    assert!(number(&plain["difference"]) <= 0.0 && candidates.len() > 3, "{candidates:?}");
    desk.write("case.toml", &(desk.read("case.toml") + "[bid]\ntune = false\n"));
    let the_trees = desk.json(&BID);
    assert!(the_trees["choice"].is_null());
    for key in ["rp", "eev", "ws"] {
        assert_close(&chosen[key], number(&the_trees[key]), 2e-4 * number(&the_trees[key]).abs());
    }
}

#[test]
fn a_store_without_a_tomorrow_is_told_of_the_look_ahead() {
    let desk = Desk::new();
    desk.run(&["init", ".", "--plant", "battery"]);
    desk.write("case.toml", &(desk.read("case.toml").replace("look_ahead_h = 12", "")));
    assert!(has_notice(&desk.json(&BID), "look_ahead_h"));
}
