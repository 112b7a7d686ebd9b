//! The daily routine: examples, known series, states, and days chained by hand.

use serde_json::Value;

use crate::support::{Desk, assert_close, number, project};

/// The example of a kind of plant, on a small tree and a short history.
fn small(plant: &str) -> Desk {
    let desk = Desk::new();
    desk.json(&["init", "--plant", plant]);
    let case =
        desk.read("case.toml").replace("history = \"history.csv\"\n", "history = \"history.csv\"\nhistory_days = 60\n");
    let case = case.replace("[scenarios]\nkeep", "# keep");
    desk.write("case.toml", &(case + "\n[scenarios]\npaths = 40\nkeep = 3\nfresh = 0\n"));
    desk
}

fn summary(desk: &Desk, folder: &str) -> Value {
    serde_json::from_str(&desk.read(&format!("{folder}/summary.json"))).unwrap()
}

/// Asserts that the folders of `days` hold the profits of the backtest in the folder `week`.
#[track_caller]
fn assert_earns_the_backtest(desk: &Desk, days: &[&str]) {
    let table = desk.read("week/days.csv");
    let column = table.lines().next().unwrap().split(',').position(|name| name == "profit").unwrap();
    for day in days {
        let rows = desk.rows("week/days.csv");
        let row = rows.iter().find(|row| row[0] == *day && row.contains(&"stochastic".into())).unwrap();
        assert_close(&summary(desk, &format!("{day}/settled"))["profit"], row[column].parse().unwrap(), 0.006);
    }
}

#[test]
fn the_week_of_the_how_to_earns_what_its_backtest_earns() {
    let page = std::fs::read_to_string(project("docs/daily.md")).unwrap();
    let blocks: Vec<&str> = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert_eq!(blocks[0], "offerstack init --plant battery\n");
    let desk = small("battery");
    let run = desk.shell(&format!("set -e\n{}", blocks[1..].concat()));
    assert_eq!(run.code, 0, "{}", run.stderr);
    assert_earns_the_backtest(
        &desk,
        &["2026-03-26", "2026-03-27", "2026-03-28", "2026-03-29", "2026-03-30", "2026-03-31", "2026-04-01"],
    );

    let stale = desk.error(2, &["bid", "case.toml", "--day", "2026-03-28", "--state", "2026-03-26/settled/state.toml"]);
    assert!(
        stale.contains("state.toml:5: the state is that at the end of 2026-03-26, and delivery is on 2026-03-28"),
        "{stale}"
    );
    desk.write("newer.toml", "version = 2");
    assert!(desk.error(2, &["solve", "case.toml", "--state", "newer.toml"]).contains("install a newer offerstack"));
}

#[test]
fn every_kind_of_plant_chains_across_a_clock_change() {
    let early = ("min_up_h = 4", "min_up_h = 4\ncommitment = 'before_offers'");
    for (plant, (from, to)) in [("gas", ("", "")), ("gas", early), ("solar-battery", ("", "")), ("river", ("", ""))] {
        let (desk, days) = (small(plant), ["2026-03-29", "2026-03-30"]);
        desk.write("case.toml", &desk.read("case.toml").replacen(from, to, 1));
        for (day, state) in days.into_iter().zip([&[][..], &["--state", "2026-03-29/settled/state.toml"]]) {
            let [bid, offers, settled] = ["bid", "bid/offers.csv", "settled"].map(|path| format!("{day}/{path}"));
            desk.json(&[&["bid", "case.toml", "--day", day, "--out", &bid], state].concat());
            desk.json(&[&["settle", "case.toml", &offers, "--out", &settled], state].concat());
        }
        desk.json(&[
            "backtest",
            "case.toml",
            "--from",
            days[0],
            "--to",
            days[1],
            "--strategies",
            "stochastic",
            "--out",
            "week",
        ]);
        assert_earns_the_backtest(&desk, &days);
    }
}

#[test]
fn every_example_gives_an_exchange_file_and_a_report_of_its_own_figures() {
    for (plant, shown) in [
        ("gas", "CO₂"),
        ("battery", "Cycles"),
        ("wind", "Premiums"),
        ("solar-battery", "Curtailment"),
        ("river", "Spill"),
    ] {
        let desk = small(plant);
        let run = desk.shell("offerstack bid case.toml --out out");
        assert!(run.code == 0 && !run.stderr.contains("warning"), "{plant}: {}", run.stderr);
        assert!(summary(&desk, "out")["files"].to_string().contains("nordpool-curveorders"), "{plant}");
        let report = desk.read("out/report.html");
        assert!(report.contains(shown) && report.contains("Profit by source"), "{plant}");
    }
}

/// A unit that must burn 2 MWh of gas in each hour of a Monday, for no revenue.
fn burning(series_keys: &str, gas: &str) -> Desk {
    let case = format!(
        "version = 1\nhorizon = {{ timezone = 'Europe/Madrid', day = 2025-06-09 }}\nmarket = [{{ name = 'spot', price = 0 }}]
        fuel = [{{ name = 'gas', price = 'gas' }}]
        thermal = [{{ name = 'unit', min_mw = 1, max_mw = 1, fuel = 'gas', heat_rate = 2, commitment = 'must_run' }}]
        [series.gas]\nhistory = 'gas.csv'\nknown = true\n{series_keys}"
    );
    Desk::with(&[("case.toml", &case), ("gas.csv", &format!("date,gas\n{gas}"))])
}

#[test]
fn a_known_series_holds_for_its_span_and_shows_nothing_from_after_its_lag() {
    let week =
        "2025-06-04,24\n2025-06-05,25\n2025-06-06,26\n2025-06-07,27\n2025-06-08,28\n2025-06-09,29\n2025-06-10,30\n";
    let paid = |keys: &str, rows: usize| {
        let solved = burning(keys, &week[..14 * rows]).json(&["solve", "case.toml"]);
        (-number(&solved["rp"]) / 48.0, solved["notices"].to_string().contains("no newer value"))
    };
    assert_eq!(paid("", 7), (29.0, false));
    assert_eq!(paid("", 3), (26.0, true));
    assert_eq!(paid("known_lag_h = 0", 7), (28.0, false));
    assert_eq!(paid("known_lag_h = 12", 7), (27.0, false));
    assert_eq!(paid("known_lag_h = 12", 3), (26.0, true));
    let stale = burning("", "2025-05-29,20\n2025-05-30,20\n2025-05-31,20\n").error(2, &["solve", "case.toml"]);
    assert!(
        stale.contains("case.toml:8: the known series `gas` has no value in the 7 days up to 2025-06-09"),
        "{stale}"
    );
}

const TWO_MARKETS: &str = "version = 1\nhorizon = { periods = 4 }\nimbalance = { penalty = 30 }\nbid = { look_ahead_h = 2 }
    market = [{ name = 'day_ahead', price = [20, 30, 90, 100] }, { name = 'intraday', price = [20, 30, 90, 100], max_mw = 0, min_mw = 0 }]
    [[storage]]\nname = 'battery'\ncharge_mw = 10\ndischarge_mw = 10\ncapacity_mwh = 20\ninitial_mwh = 20
    charge_efficiency = 1\ndischarge_efficiency = 1";

// The full battery sells at 90 and 100, and is to be filled again after midnight.
#[test]
fn settle_looks_ahead_and_leaves_the_next_market_open() {
    let desk = Desk::with(&[("case.toml", TWO_MARKETS)]);
    desk.json(&["bid", "case.toml", "--out", "bid"]);
    let settled = desk.json(&["settle", "case.toml", "bid/offers.csv", "--out", "settled"]);
    assert_close(&settled["profit"], 1900.0, 1e-6);
    assert_close(&settled["imbalance_mwh"], 0.0, 1e-6);
    assert!(desk.read("settled/state.toml").ends_with("[plant.battery]\ninitial_mwh = 0\n"));
    assert_eq!(desk.json(&["bid", "case.toml", "--cleared", "settled/cleared.csv"])["markets"][0], "intraday");
}
