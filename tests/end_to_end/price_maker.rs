//! Price-quota markets on cases small enough to work out by hand.

use serde_json::Value;

use crate::support::{Desk, assert_close, number, project};

/// Any output up to 20 MW at 20 per MWh, for one hour.
const START: &str = "version = 1\nhorizon = { periods = 1 }
    thermal = [{ name = \"gas\", min_mw = 0, max_mw = 20, marginal_cost = 20 }]\n";
const MARKET: &str = "[[market]]\nname = \"m\"\nexchange = \"omie\"\n";
const FROM_TABLE: &str = "price_quota = \"q.csv\"\n";
const HEADER: &str = "scenario,period,up_to_mw,price\n";
/// 10 MW earn 300 and 20 MW earn 200.
const STEEP: &str = "a,1,10,50\na,1,20,30\n";

fn desk(top: &str, market: &str, curves: &str) -> Desk {
    Desk::with(&[("case.toml", &format!("{START}{top}\n{MARKET}{market}")), ("q.csv", &format!("{HEADER}{curves}"))])
}

fn exact(desk: &Desk, command: &str, more: &[&str]) -> Value {
    desk.json(&[&[command, "case.toml", "--gap", "1e-9"], more].concat())
}

#[track_caller]
fn assert_figures(found: &Value, wanted: &[(&str, f64)]) {
    wanted.iter().for_each(|&(key, value)| assert_close(found.pointer(key).unwrap(), value, 1e-6));
}

// A price-taker sees 30 above her cost and sells all 20 MW.
#[test]
fn a_price_maker_withholds_where_a_price_taker_sells_all() {
    let value = exact(&desk("", FROM_TABLE, STEEP), "vss", &[]);
    assert_figures(&value, &[("/rp", 300.0), ("/price_taker", 200.0), ("/price_making_gain", 100.0)]);
}

// Alone, b sells 20 MW at 40 for 400 and a sells 10 MW at 50: more at a lower price. On one stack both sell
// 20 MW (200 + 400) or both 10 MW (300 + 200).
#[test]
fn one_stack_cannot_sell_more_at_a_lower_price() {
    let curves = format!("{STEEP}b,1,20,40\n");
    assert_figures(&exact(&desk("", FROM_TABLE, &curves), "vss", &[]), &[("/rp", 300.0), ("/ws", 350.0)]);
    assert_figures(
        &exact(&desk("", &format!("{FROM_TABLE}offer = \"free\""), &curves), "solve", &[]),
        &[("/rp", 350.0)],
    );
}

// The stack sells 10 MW at 50 in a and 20 MW at 60 in b: (300 + 800) / 2. The mean curve pays 45 for 20 MW, and
// those earn (200 + 800) / 2. The fresh curve takes 15 MW down to 52, so our step at 55 sets the price: 15 × 35.
// The fixed 20 MW earn 20 × 32 there.
#[test]
fn the_stack_is_cleared_against_fresh_curves() {
    let desk = desk("", "price_quota = { file = \"q.csv\", fresh_file = \"f.csv\" }", &format!("{STEEP}b,1,20,60\n"));
    desk.write("f.csv", &format!("{HEADER}c,1,15,70\nc,1,20,52\n"));
    let bid = exact(&desk, "bid", &["--out", "out"]);
    assert_figures(&bid, &[("/rp", 550.0), ("/vss", 50.0), ("/in_sample/profit", 550.0)]);
    assert_figures(&bid, &[("/out_of_sample/offers/profit", 525.0), ("/out_of_sample/deterministic/profit", 640.0)]);
    let step = |row: &Vec<String>| [4, 6].map(|at| row[at].parse::<f64>().unwrap());
    assert_eq!(
        desk.rows("out/offers.csv").iter().map(step).collect::<Vec<_>>(),
        [[-600.0, 0.0], [20.0, 10.0], [55.0, 20.0]]
    );
}

// The edge is at 9.97 MW. Rounded to 10 MW the sale would earn 30 a MWh; 9.9 MW earn 50.
#[test]
fn rounding_to_ticks_does_not_cross_an_edge() {
    let bid = exact(&desk("", FROM_TABLE, "a,1,9.97,50\na,1,20,30\n"), "bid", &["--out", "out"]);
    assert_figures(&bid, &[("/rp", 299.1), ("/in_sample/profit", 297.0)]);
}

// Beside 10 MW at 50, a surplus of 10 MW earns 25. Made to sell 15 MW, the price is 30 and a surplus earns only 5.
#[test]
fn imbalance_is_settled_around_the_price_that_we_cause() {
    let top = "imbalance = { penalty = 25 }";
    assert_figures(&exact(&desk(top, FROM_TABLE, STEEP), "solve", &[]), &[("/rp", 350.0)]);
    assert_figures(
        &exact(&desk(top, &format!("{FROM_TABLE}min_mw = 15\nmax_mw = 15"), STEEP), "solve", &[]),
        &[("/rp", 150.0)],
    );
}

// a1 and a2 share a curve, and so sell the same 10 MW; a2 then sells 5 MW more at 45. b sells 20 MW at 60.
// Once 10 MW have cleared at 50, b is ruled out.
#[test]
fn a_later_market_follows_the_curves_and_their_result() {
    let later = format!("{FROM_TABLE}[[market]]\nname = \"later\"\nprice = \"p\"\nmin_mw = 0\nmax_mw = 5");
    let curves = format!("{}{}b,1,20,60\n", STEEP.replace('a', "a1"), STEEP.replace('a', "a2"));
    let desk = desk("scenarios = { file = \"s.csv\" }", &later, &curves);
    desk.write("s.csv", "scenario,period,p\nb,1,10\na1,1,10\na2,1,45\n");
    assert_figures(&exact(&desk, "solve", &[]), &[("/rp", (300.0 + 425.0 + 800.0) / 3.0)]);
    desk.write("cleared.csv", "market,period,mw,price\nm,1,10,50\n");
    let bid = exact(&desk, "bid", &["--cleared", "cleared.csv", "--out", "out"]);
    assert_figures(&bid, &[("/scenarios", 2.0), ("/rp", 362.5)]);
}

// Competitors offer 100 MW at 30 and 100 MW at 50. A demand of 110 MW gives the steep curve, one of 150 MW pays 50
// for all 20 MW.
#[test]
fn curves_come_from_competitors_and_a_random_demand() {
    let desk = desk("scenarios = { file = \"s.csv\" }", "price_quota = { bids = \"b.csv\", demand_mw = \"load\" }", "");
    desk.write("b.csv", "price,mw\n30,100\n50,100\n");
    desk.write("s.csv", "scenario,period,load\n1,1,110\n2,1,150\n");
    assert_figures(&exact(&desk, "bid", &["--out", "out"]), &[("/rp", 450.0), ("/in_sample/profit", 450.0)]);
    desk.write("s.csv", "scenario,period,load\n1,1,210\n");
    assert!(desk.error(2, &["solve", "case.toml"]).contains("10.0 MW short of demand"));
}

// Moved to start at 25 the curve earns 10 × 5; at 90 it earns 20 × 50.
#[test]
fn one_curve_is_shifted_with_the_price_scenarios() {
    let desk = desk("scenarios = { file = \"s.csv\" }", "price_quota = { file = \"q.csv\", shift_to = \"p\" }", STEEP);
    desk.write("s.csv", "scenario,period,p\n1,1,25\n2,1,90\n");
    assert_figures(&exact(&desk, "solve", &[]), &[("/rp", 525.0)]);
}

// a and b are nearly alike, so two scenarios are one of them with two thirds, and c.
#[test]
fn scenarios_of_curves_are_reduced() {
    let desk = desk("scenarios = { keep = 2 }", FROM_TABLE, &format!("{STEEP}b,1,10,50\nb,1,20,29\nc,1,20,80\n"));
    assert_figures(&exact(&desk, "solve", &[]), &[("/scenarios", 2.0), ("/rp", 600.0)]);
}

#[test]
fn curves_that_do_not_fit_the_case_are_refused() {
    let refused = |desk: Desk, words: &str| {
        desk.write("s.csv", "scenario,period,p\na,1,25\nz,1,90\n");
        let message = desk.error(2, &["solve", "case.toml"]);
        assert!(message.contains(words), "{message}");
    };
    refused(desk("", &format!("{FROM_TABLE}price = 40"), STEEP), "`price` has no effect");
    refused(desk("", FROM_TABLE, &format!("{STEEP}a,2,10,50\n")), "have 2 periods and the horizon has 1");
    refused(desk("", "price_quota = { steps = 3 }", STEEP), "either `file` or `bids`");
    refused(desk("scenarios = { file = \"s.csv\" }", FROM_TABLE, &format!("{STEEP}b,1,20,40\n")), "scenario `z`");
}

// Too hard to branch on in a test: what is asked is a checked plan near the relaxation's bound.
#[test]
fn a_head_dependent_price_maker_gets_a_plan_from_the_search() {
    let solved = Desk::new().json(&["solve", &project("cases/price_maker_hydro/case.toml"), "--gap", "0.05"]);
    assert_eq!(solved["found_by"], "search");
    assert!(number(&solved["gap"]) <= 0.05);
}
