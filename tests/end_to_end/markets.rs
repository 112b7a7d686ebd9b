//! Market rules on cases small enough to work out by hand.

use serde_json::Value;

use crate::support::{Desk, assert_close, number, project};

/// Any output up to 10 MW at 50 per MWh.
const GAS: &str = "thermal = [{ name = \"gas\", min_mw = 0, max_mw = 10, marginal_cost = 50 }]\n";

/// A one-period case with equally likely scenarios: `columns` names the series, and each row gives them.
fn one_period(body: &str, columns: &str, rows: &[&str]) -> Desk {
    let table: String = rows.iter().enumerate().map(|(index, row)| format!("{},1,{row}\n", index + 1)).collect();
    let case = format!("version = 1\nhorizon = {{ periods = 1 }}\nscenarios = {{ file = \"s.csv\" }}\n{body}");
    Desk::with(&[("case.toml", &case), ("s.csv", &format!("scenario,period,{columns}\n{table}"))])
}

fn exact(desk: &Desk, command: &str, more: &[&str]) -> Value {
    desk.json(&[&[command, "case.toml", "--gap", "1e-9"], more].concat())
}

/// The `(price, total_mw)` steps of `out/offers.csv`.
fn steps(desk: &Desk) -> Vec<(f64, f64)> {
    desk.rows("out/offers.csv").iter().map(|row| (row[4].parse().unwrap(), row[6].parse().unwrap())).collect()
}

// At 20 or 60 a curve earns 0.5 × 10 × 10; at the mean price of 40 the unit stays off.
#[test]
fn a_curve_beats_the_mean_plan_and_steps_at_cost_between_the_two_prices() {
    let desk = one_period(
        &format!("{GAS}market = [{{ name = \"m\", price = \"p\", exchange = \"omie\" }}]"),
        "p",
        &["20", "60"],
    );
    let bid = exact(&desk, "bid", &["--out", "out"]);
    for (key, wanted) in [("rp", 50.0), ("ws", 50.0), ("ev", 0.0), ("eev", 0.0), ("vss", 50.0), ("evpi", 0.0)] {
        assert_close(&bid[key], wanted, 1e-6);
    }
    assert_eq!(steps(&desk), [(-600.0, 0.0), (50.0, 10.0)]);
}

// Blocks of 1 MW at 10, 20 and 30 under prices 15, 25 and 39 would take three steps and earn (5 + 20 + 57) / 3.
// With two, selling 1, 1, 3 MW earns 5 + 15 + 57 = 77, selling 1, 2, 2 earns 73, and 2, 2, 3 earns 0 + 20 + 57 = 77.
#[test]
fn the_step_limit_is_part_of_the_optimisation() {
    let body = "thermal = [{ name = \"gas\", min_mw = 0, max_mw = 3, marginal_cost = [{ up_to_mw = 1, cost = 10 }, { up_to_mw = 2, cost = 20 }, { up_to_mw = 3, cost = 30 }] }]
        market = [{ name = \"m\", price = \"p\", exchange = { name = \"omie\", max_steps = 2 } }]";
    let desk = one_period(body, "p", &["15", "25", "39"]);
    let bid = exact(&desk, "bid", &["--out", "out"]);
    assert_close(&bid["rp"], 77.0 / 3.0, 1e-6);
    assert_close(&bid["in_sample"]["profit"], 77.0 / 3.0, 1e-6);
    assert_eq!(steps(&desk).len(), 2);
}

// The nearest ticks, 160.0 and 400.1 MW, are both outside the unit's range.
#[test]
fn rounding_keeps_quantities_within_what_the_plant_can_run_at() {
    let body = "thermal = [{ name = \"gas\", min_mw = 160.04, max_mw = 400.06, marginal_cost = 50, commitment = \"must_run\", initial = { on = true, hours = 9, mw = 200 } }]
        market = [{ name = \"m\", price = \"p\", exchange = \"omie\" }]";
    for imbalance in ["", "\nimbalance = { penalty = 30 }"] {
        let desk = one_period(&format!("{body}{imbalance}"), "p", &["20", "60"]);
        exact(&desk, "bid", &["--out", "out"]);
        assert_eq!(steps(&desk), [(-600.0, 160.1), (50.0, 400.0)]);
    }
}

// Wind of 2 or 8 MW at a price of 40. A further MW sold between them gains 40 - 30 half the time and loses
// 70 - 40 the other half, so 2 MW is sold: 80 + 0.5 × 6 × 30. The mean's 5 MW earns 200 - 0.5 × 3 × 70 + 0.5 × 3 × 30.
#[test]
fn imbalance_settles_at_its_own_prices() {
    let body = "renewable = [{ name = \"farm\", max_mw = 10, available_mw = \"wind\" }]
        market = [{ name = \"m\", price = 40 }]
        imbalance = { shortfall_price = \"short\", surplus_price = 30 }";
    let value = exact(&one_period(body, "wind,short", &["2,70", "8,70"]), "vss", &[]);
    assert_close(&value["rp"], 170.0, 1e-6);
    assert_close(&value["eev"], 140.0, 1e-6);
}

// A surplus pays 60 and a shortfall costs 10: selling 10 MW at 40 and buying it all back earns 300, not without end.
#[test]
fn inverted_imbalance_prices_print_no_money() {
    let body = format!(
        "{GAS}market = [{{ name = \"m\", price = \"p\" }}]\nimbalance = {{ shortfall_price = 10, surplus_price = 60 }}"
    );
    assert_close(&exact(&one_period(&body, "p", &["40"]), "solve", &[])["rp"], 300.0, 1e-6);
}

#[test]
fn an_undeliverable_mean_plan_has_no_eev_and_names_its_scenarios() {
    let body = "renewable = [{ name = \"farm\", max_mw = 10, available_mw = \"wind\" }]\nmarket = [{ name = \"m\", price = 40 }]";
    let value = exact(&one_period(body, "wind", &["8", "2"]), "vss", &[]);
    assert_close(&value["rp"], 80.0, 1e-6);
    assert!(value["eev"].is_null() && value["vss"].is_null());
    assert_eq!(value["eev_infeasible_scenarios"], serde_json::json!(["2"]));
}

// A contract of 6 MW at 70. Buying at 45 beats making at 50; buying at 55 does not, and selling at 40 never pays.
#[test]
fn purchases_cost_the_buying_price() {
    let body = format!(
        "{GAS}contract = [{{ name = \"c\", mw = 6, price = 70 }}]\nmarket = [{{ name = \"m\", price = 40, buy_price = \"b\", offer = \"free\" }}]"
    );
    assert_close(&exact(&one_period(&body, "b", &["45", "55"]), "solve", &[])["rp"], 6.0 * (25.0 + 20.0) / 2.0, 1e-6);
}

// Day-ahead pays 60; balancing then pays 40 or 70. All 10 MW go day-ahead (100), and are bought back at 40 half the
// time (+50). Seeing the balancing price first would earn 200 either way.
const TWO_MARKETS: &str = "market = [{ name = \"first\", price = \"a\" }, { name = \"second\", price = \"b\" }]";

#[test]
fn a_market_does_not_see_the_next_one_s_price() {
    let value = exact(&one_period(&format!("{GAS}{TWO_MARKETS}"), "a,b", &["60,40", "60,70"]), "vss", &[]);
    for (key, wanted) in [("rp", 150.0), ("ws", 200.0), ("eev", 150.0), ("classic", 150.0)] {
        assert_close(&value[key], wanted, 1e-6);
    }
}

// Cleared together, each quantity follows its own price alone: the first stays 10 MW, and the second may buy back.
#[test]
fn markets_that_clear_together_are_offered_together() {
    let markets = TWO_MARKETS.replace("price = \"b\"", "price = \"b\", clears_with = \"first\"");
    let bid = exact(&one_period(&format!("{GAS}{markets}"), "a,b", &["60,40", "60,70"]), "bid", &[]);
    assert_eq!(bid["markets"], serde_json::json!(["first", "second"]));
    assert_close(&bid["rp"], 150.0, 1e-6);
}

// With 4 MW sold at 61: at 40 they are bought back (244 - 160), at 70 six more are sold (244 + 420 - 500).
#[test]
fn once_a_market_has_cleared_the_next_is_offered() {
    let desk = one_period(&format!("{GAS}{TWO_MARKETS}"), "a,b", &["60,40", "60,70", "20,10"]);
    desk.write("results.csv", "market,period,mw,price\nfirst,1,4,61\n");
    let bid = exact(&desk, "bid", &["--cleared", "results.csv", "--out", "out"]);
    assert_eq!(bid["markets"], serde_json::json!(["second"]));
    assert_close(&bid["rp"], (84.0 + 164.0) / 2.0, 1e-6);
    assert_eq!(steps(&desk).iter().map(|step| step.1).collect::<Vec<_>>(), [-4.0, 6.0]);
}

// Revenue (70 - q) q less 50 q peaks at 10 MW with 100; at an intercept of 58 it peaks at 4 MW with 16.
#[test]
fn a_sloped_price_is_offered_so_that_the_stack_clears_as_planned() {
    let body = format!(
        "{GAS}market = [{{ name = \"m\", price = \"p\", price_slope = 1, min_mw = 0, max_mw = 10, segments = 10 }}]"
    );
    let bid = exact(&one_period(&body, "p", &["58", "70"]), "bid", &[]);
    assert_close(&bid["rp"], 58.0, 1e-6);
    assert_close(&bid["in_sample"]["profit"], 58.0, 1e-6);
}

// Together, gas covers the wind's shortfall: 8 MW at 40 earns 320 - 0.5 × 6 × 50 = 170. Alone, the farm's
// shortfall costs 70, so it sells 2 MW and its surplus at 10: 80 + 0.5 × 6 × 10 = 110.
#[test]
fn offers_per_unit_cannot_cover_for_each_other() {
    let body = |per_unit: bool| {
        format!(
            "{GAS}renewable = [{{ name = \"farm\", max_mw = 10, available_mw = \"wind\" }}]\nimbalance = {{ penalty = 30 }}\nmarket = [{{ name = \"m\", price = 40, per_unit = {per_unit} }}]"
        )
    };
    assert_close(&exact(&one_period(&body(false), "wind", &["2", "8"]), "solve", &[])["rp"], 170.0, 1e-6);
    let desk = one_period(&body(true), "wind", &["2", "8"]);
    assert_close(&exact(&desk, "bid", &["--out", "out"])["rp"], 110.0, 1e-6);
    assert!(desk.read("out/offers.csv").contains("gas") && desk.read("out/offers.csv").contains("farm"));
}

// Prices 40 and 80 have mean 60 and variance 400, so σ² = ln(1 + 1/9) and the median is 56.921; the 99% bounds
// are 56.921 exp(∓2.5758 × 0.32459) = 24.669 and 131.34. At 60 the cheaper 6 MW run, earning 6 × (60 - 50) ± 6 × 20.
#[test]
fn the_confidence_bound_rule_offers_two_blocks() {
    let body = "thermal = [{ name = \"gas\", min_mw = 0, max_mw = 10, marginal_cost = [{ up_to_mw = 6, cost = 50 }, { up_to_mw = 10, cost = 65 }] }]
        market = [{ name = \"m\", price = \"p\", exchange = \"omie\" }]";
    let desk = one_period(body, "p", &["40", "80"]);
    let bid = exact(&desk, "bid", &["--strategy", "confidence_bounds", "--out", "out"]);
    let found = steps(&desk);
    assert_eq!(found.iter().map(|step| step.1).collect::<Vec<_>>(), [0.0, 6.0, 10.0]);
    assert!((found[1].0 - 24.669).abs() < 0.02 && (found[2].0 - 131.34).abs() < 0.02, "{found:?}");
    assert_close(&bid["in_sample"]["profit"], 60.0, 1e-6);
    assert_close(&bid["in_sample"]["profit_variance"], 14_400.0, 1e-6);
}

// Selling q at 40 or 80 has mean 10 q and variance 400 q², so 10 q - 400 w q² peaks at q = 1 / (80 w).
#[test]
fn the_variance_frontier_is_the_parabola_s() {
    let desk = one_period(
        &format!("{GAS}market = [{{ name = \"m\", price = \"p\", offer = \"quantity\" }}]"),
        "p",
        &["40", "80"],
    );
    let frontier = exact(&desk, "frontier", &["--measure", "variance", "--weights", "0,0.0025,0.0125"]);
    for (point, mw) in frontier["points"].as_array().unwrap().iter().zip([10.0, 5.0, 1.0]) {
        assert_close(&point["expected_profit"], 10.0 * mw, 0.02);
        assert_close(&point["profit_sd"], 20.0 * mw, 0.04);
    }
}

#[test]
fn along_a_cvar_frontier_the_mean_falls_as_the_tail_rises() {
    let frontier = Desk::new().json(&[
        "frontier",
        &project("tests/reference/cvar/case.toml"),
        "--weights",
        "0,0.6,0.95",
        "--gap",
        "1e-5",
    ]);
    let column =
        |key: &str| frontier["points"].as_array().unwrap().iter().map(|point| number(&point[key])).collect::<Vec<_>>();
    assert!(
        column("expected_profit").is_sorted_by(|a, b| a + 10.0 >= *b)
            && column("cvar").is_sorted_by(|a, b| *a <= b + 10.0)
    );
    assert!(column("cvar")[2] > column("cvar")[0] + 100.0);
    assert_close(&frontier["points"][1]["objective"], 102_734.159, 2.0);
}

// Wind of 100 MW at a price of 40, or of 20 MW at 80. Any block that the first scenario takes, the second takes too, so
// only 20 MW can be offered: 0.5 × 20 × (40 + 80).
#[test]
fn no_block_is_offered_that_another_scenario_would_take_and_could_not_deliver() {
    let body = "renewable = [{ name = \"farm\", max_mw = 100, available_mw = \"wind\" }]
        market = [{ name = \"m\", price = \"p\", offer = \"exclusive_blocks\" }]";
    let bid = exact(&one_period(body, "p,wind", &["40,100", "80,20"]), "bid", &[]);
    assert_close(&bid["rp"], 1200.0, 1e-3);
    assert_close(&bid["in_sample"]["profit"], 1200.0, 0.1);
    assert_eq!(bid["in_sample"]["undeliverable_share"], 0.0);
}

// 15 MW are owed and the unit has 10, so the one block must buy in any case. At a mean price of 40 it buys all 15.
#[test]
fn a_block_that_must_be_taken_is_priced_so() {
    let body = format!(
        "{GAS}contract = [{{ name = \"c\", mw = 15, price = 70 }}]\nimbalance = {{ penalty = 100 }}
        market = [{{ name = \"m\", price = \"p\", offer = \"exclusive_blocks\", max_blocks = 1 }}]"
    );
    let bid = exact(&one_period(&body, "p", &["20", "60"]), "bid", &[]);
    assert_close(&bid["rp"], 15.0 * 30.0, 1e-3);
    assert_close(&bid["in_sample"]["profit"], 15.0 * 30.0, 1e-3);
}

#[test]
fn a_group_without_blocks_passes_the_check_and_settles_to_nothing() {
    let desk = one_period(
        &format!("{GAS}market = [{{ name = \"m\", price = 20, offer = \"exclusive_blocks\" }}]"),
        "p",
        &["0"],
    );
    assert_eq!(exact(&desk, "bid", &["--out", "out"])["blocks"], 0);
    assert_eq!(desk.json(&["check", "out/offers.csv", "--exchange", "generic"])["offers"], 0);
    assert_eq!(desk.json(&["settle", "case.toml", "out/offers.csv"])["profit"], 0.0);
}

#[test]
fn rounding_keeps_within_the_market_s_own_limits() {
    let body =
        format!("{GAS}market = [{{ name = \"m\", price = \"p\", exchange = \"omie\", min_mw = 2.04, max_mw = 7.06 }}]");
    let desk = one_period(&body, "p", &["20", "60"]);
    exact(&desk, "bid", &["--out", "out"]);
    assert_eq!(steps(&desk), [(-600.0, 2.1), (50.0, 7.0)]);
}

// At prices of 40 and 80, 1 MW at any price is worth 10 - 0.0125 × 400.
#[test]
fn under_the_variance_curves_are_no_worse_than_one_quantity() {
    let body = format!(
        "{GAS}imbalance = {{ penalty = 30 }}\nrisk = {{ measure = \"variance\", weight = 0.0125 }}\nmarket = [{{ name = \"m\", price = \"p\" }}]"
    );
    assert!(number(&exact(&one_period(&body, "p", &["40", "80"]), "solve", &[])["rp"]) >= 5.0 - 1e-4);
}
