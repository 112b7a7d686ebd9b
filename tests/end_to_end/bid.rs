//! The main job, from history to offers.

use crate::support::{Desk, assert_close, example, number, project, shared};

/// Holds `offers.csv` against OMIE's rules by plain arithmetic, and returns its number of periods.
fn periods_in_omie_offers(desk: &Desk) -> usize {
    let rows = desk.rows("out/offers.csv");
    let stacks: Vec<&[Vec<String>]> = rows.chunk_by(|a, b| a[1] == b[1]).collect();
    for stack in &stacks {
        let column = |index: usize| stack.iter().map(|row| row[index].parse::<f64>().unwrap()).collect::<Vec<_>>();
        let (prices, rises, totals) = (column(4), column(5), column(6));
        let on_ticks = |values: &[f64], per_unit: f64| {
            values.iter().all(|value| (value * per_unit - (value * per_unit).round()).abs() < 1e-6)
        };
        assert!(stack.len() <= 25 && prices[0] == -600.0 && prices.iter().all(|&price| price <= 4000.0));
        assert!(on_ticks(&prices, 100.0) && on_ticks(&totals, 10.0));
        for step in 1..stack.len() {
            assert!(prices[step] > prices[step - 1] && totals[step] > totals[step - 1]);
            assert!((totals[step] - totals[step - 1] - rises[step]).abs() < 1e-6);
        }
    }
    stacks.len()
}

#[test]
fn the_example_gives_offers_that_the_exchange_takes() {
    let desk = example();
    let bid = desk.json(&["bid", "case.toml", "--out", "out"]);
    assert_eq!(bid["day"], "2026-04-15");
    assert_eq!(periods_in_omie_offers(&desk), 24);
    assert!(
        desk.read("out/offers.csv")
            .starts_with("market,period,start,step,price,mw,total_mw\nday_ahead,1,2026-04-14T22:00:00Z,1,-600")
    );
    let slack = 1e-4 * number(&bid["ws"]);
    assert!(number(&bid["eev"]) <= number(&bid["rp"]) + slack && number(&bid["rp"]) <= number(&bid["ws"]) + slack);

    let fresh = &bid["out_of_sample"];
    assert_eq!(fresh["scenarios"], 30);
    assert_close(&fresh["vss"], number(&fresh["offers"]["profit"]) - number(&fresh["deterministic"]["profit"]), 1e-6);
    assert!(
        number(&fresh["vss_interval_95"][0]) < number(&fresh["vss"])
            && number(&fresh["vss"]) < number(&fresh["vss_interval_95"][1])
    );
}

#[test]
fn the_shipped_history_is_the_one_that_init_writes() {
    let shipped = std::fs::read_to_string(project("scenarios/made_up_history.csv")).unwrap();
    assert!(example().read("history.csv") == shipped);
}

#[test]
fn init_replaces_nothing() {
    let desk = Desk::with(&[("case.toml", "mine")]);
    assert!(desk.error(2, &["init"]).contains("exists already"));
    assert_eq!(desk.read("case.toml"), "mine");
}

#[test]
fn days_have_their_real_length_at_any_resolution() {
    let desk = example();
    let case = desk.read("case.toml");
    for (day, keys, periods) in [
        ("2026-03-29", "period_minutes = 60", 23),
        ("2025-10-26", "period_minutes = 30", 50),
        ("2026-03-29", "period_minutes = 15", 92),
        ("2025-10-25", "days = 3", 73),
        ("2025-04-20", "period_minutes = 5", 288),
    ] {
        desk.write("case.toml", &case.replace("period_minutes = 60", keys).replace("paths = 1000", "paths = 40"));
        assert_eq!(desk.json(&["scenarios", "case.toml", "--day", day])["periods"], periods);
    }
}

#[test]
fn threads_change_nothing() {
    let desk = example();
    let outputs = |threads: &str| {
        desk.json(&["bid", "case.toml", "--out", "out", "--threads", threads]);
        ["offers.csv", "schedule.csv", "summary.json"].map(|name| desk.read(&format!("out/{name}")))
    };
    assert!(outputs("1") == outputs("3"));
}

#[test]
fn prices_from_the_delivery_day_on_do_not_reach_the_scenarios() {
    let desk = example();
    let scenarios = || {
        desk.json(&["scenarios", "case.toml", "--day", "2026-02-10", "--out", "tree.csv"]);
        desk.read("tree.csv")
    };
    let (with_future, history) = (scenarios(), desk.read("history.csv"));
    desk.write("history.csv", &history[..history.find("2026-02-10T00").unwrap()]);
    assert!(scenarios() == with_future);
}

#[test]
fn without_imbalance_it_says_how_often_the_plant_cannot_deliver() {
    let desk = example();
    desk.write("case.toml", &desk.read("case.toml").replace("[imbalance]\npenalty = 30", "[bid]\ntune = false"));
    let bid = desk.json(&["bid", "case.toml"]);
    let fresh = &bid["out_of_sample"];
    assert_eq!(bid["in_sample"]["undeliverable_share"], 0.0);
    assert_eq!(fresh["deterministic"]["undeliverable_share"], 0.0);
    assert!(number(&fresh["offers"]["undeliverable_share"]) > 0.0);
    assert_close(&fresh["offers"]["undeliverable_share"], 1.0 - number(&fresh["compared"]) / 30.0, 1e-9);
}

#[test]
fn a_failed_run_leaves_no_offers_that_could_pass_for_its_own() {
    let desk = example();
    desk.json(&["bid", "case.toml", "--out", "out"]);
    let offers = desk.read("out/offers.csv");
    desk.write("out/notes.txt", "mine");
    desk.write("case.toml", "not a case");
    desk.error(2, &["bid", "case.toml", "--out", "out"]);
    assert!(!desk.path("out/offers.csv").exists() && !desk.path("out/summary.json").exists());
    assert_eq!((desk.read("out/previous/offers.csv"), desk.read("out/notes.txt")), (offers, "mine".into()));
}

#[test]
fn an_input_is_never_overwritten() {
    let desk = example();
    let history = desk.read("history.csv");
    assert!(desk.error(2, &["scenarios", "case.toml", "--out", "./history.csv"]).contains("would replace this input"));
    assert!(desk.read("history.csv") == history);
}

#[test]
fn real_spanish_days_get_offers() {
    let Some(benchmarks) = shared("benchmarks").filter(|_| shared("data").is_some()) else { return };
    for (case, day, periods) in [
        ("ccgt", "2025-06-10", 24),
        ("ccgt", "2025-03-30", 23),
        ("ccgt", "2025-10-26", 25),
        ("battery", "2025-06-10", 24),
    ] {
        let desk = Desk::new();
        let bid = desk.json(&["bid", &format!("{benchmarks}/spain_{case}/case.toml"), "--day", day, "--out", "out"]);
        assert_eq!(periods_in_omie_offers(&desk), periods);
        assert_eq!((number(&bid["scenarios"]), number(&bid["out_of_sample"]["scenarios"])), (25.0, 200.0));
    }
}

#[test]
fn the_evening_s_wind_is_not_known_at_gate_closure() {
    let desk = example();
    let farm = "[series.wind]\nhistory = \"history.csv\"\ncolumn = \"wind_mw\"\n[[renewable]]\nname = \"farm\"\nmax_mw = 120\navailable_mw = \"wind\"\n";
    desk.write("case.toml", &(desk.read("case.toml") + farm));
    let history = desk.read("history.csv");
    let scenarios_after_a_gale_at = |hour: &str| {
        let line = history.lines().find(|line| line.starts_with(&format!("2026-04-14T{hour}"))).unwrap();
        desk.write("history.csv", &history.replace(line, &format!("{},119", line.rsplit_once(',').unwrap().0)));
        desk.json(&["scenarios", "case.toml", "--out", "tree.csv"]);
        desk.read("tree.csv")
    };
    let evening = scenarios_after_a_gale_at("23");
    assert!(scenarios_after_a_gale_at("10") == evening && scenarios_after_a_gale_at("09") != evening);
}

#[test]
fn three_real_markets_get_stacks_and_a_vss() {
    let Some(_) = shared("data/multimarket") else { return };
    let desk = Desk::new();
    let bid = desk.json(&[
        "bid",
        &project("benches/cases/spain_three_markets/case.toml"),
        "--keep",
        "3,2,2",
        "--gap",
        "0.02",
        "--out",
        "out",
    ]);
    assert_eq!((periods_in_omie_offers(&desk), number(&bid["scenarios"])), (24, 12.0));
    assert!(number(&bid["intervals"]["vss"][1]) >= 0.0 && number(&bid["classic"]) <= number(&bid["bound"]));
}
