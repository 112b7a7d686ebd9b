//! `score` and `fit`, and the columns that a series can name beside its history.

use jiff::ToSpan;
use jiff::civil::date;

use crate::support::{Desk, assert_close, number};

const CASE: &str = r#"version = 1
horizon = { timezone = "UTC" }
market = [{ name = "day_ahead", price = "day_ahead" }]
thermal = [{ name = "gas", min_mw = 0, max_mw = 10, marginal_cost = 50 }]

[series.day_ahead]
history = "prices.csv"
column = "price"
"#;

/// Made-up prices from 1 January to 1 March 2025 that the wind explains, and forecasts up to the day after.
fn desk(keys: &str) -> Desk {
    let mut table = "time,price,wind,mine,low,high\n".to_owned();
    for hour in 0..61 * 24 {
        let wind = (hour / 6 * (hour / 6) * 7919) % 41;
        let price = if hour < 60 * 24 { (90 - wind + hour * hour % 5).to_string() } else { String::new() };
        table += &format!("{}Z,{price},{wind},140,100,110\n", date(2025, 1, 1).at(0, 0, 0, 0) + hour.hours());
    }
    Desk::with(&[("prices.csv", &table), ("plain.toml", CASE), ("case.toml", &format!("{CASE}{keys}"))])
}

/// The probability-weighted mean of the reduced scenarios.
fn mean_price(desk: &Desk) -> f64 {
    desk.json(&["scenarios", "case.toml", "--out", "tree.csv"]);
    let weighted = |row: &Vec<String>| row[1].parse::<f64>().unwrap() * row[3].parse::<f64>().unwrap();
    desk.rows("tree.csv").iter().map(weighted).sum::<f64>() / 24.0
}

#[test]
fn an_exogenous_column_improves_the_score_and_days_without_prices_are_left_out() {
    let desk = desk("exogenous = [\"wind\"]");
    let score = |case| {
        desk.json(&["score", case, "--from", "2025-02-24", "--to", "2025-03-02", "--every", "2", "--out", "days.csv"])
    };
    let (plain, informed) = (score("plain.toml"), score("case.toml"));
    assert_close(&informed["days"], 3.0, 0.0);
    assert_eq!(informed["skipped_days"][0], "2025-03-02");
    assert_eq!(desk.rows("days.csv").len(), 3);
    assert!(number(&informed["crps"]) < 0.5 * number(&plain["crps"]));
    assert_eq!(informed["naive_mae"], plain["naive_mae"]);
}

#[test]
fn the_users_forecast_or_quantiles_centre_the_scenarios() {
    let point = mean_price(&desk("forecast = { history = \"prices.csv\", column = \"mine\" }\nhistory_days = 14"));
    assert!((point - 140.0).abs() < 10.0, "{point}");
    let band = mean_price(&desk("quantiles = [{ level = 0.1, column = \"low\" }, { level = 0.9, column = \"high\" }]"));
    assert!((band - 105.0).abs() < 1.0, "{band}");
}

#[test]
fn a_saved_fit_gives_the_same_scenarios() {
    let desk = desk("fitted = \"model.json\"");
    desk.json(&["fit", "plain.toml", "--out", "model.json"]);
    desk.json(&["scenarios", "plain.toml", "--out", "fresh.csv"]);
    desk.json(&["scenarios", "case.toml", "--out", "reused.csv"]);
    assert_eq!(desk.read("fresh.csv"), desk.read("reused.csv"));
}

#[test]
fn what_cannot_be_scored_is_refused() {
    let desk = desk("exogenous = [\"price\"]");
    let error = |case, from, to| desk.error(2, &["score", case, "--from", from, "--to", to]);
    assert!(error("case.toml", "2025-02-24", "2025-02-24").contains("names the series' own values"));
    assert!(error("plain.toml", "2025-02-24", "2025-02-20").contains("is after the last day"));
    assert!(error("plain.toml", "2026-01-01", "2026-01-05").contains("has no whole day to score"));
    assert!(error("plain.toml", "2025-01-05", "2025-02-05").contains("the model needs 14"));
}
