//! `check`, and the files that `bid` writes for exchanges and people.

use serde_json::json;

use crate::support::Desk;

const HEADER: &str = "market,period,start,step,price,mw,total_mw\n";

/// A made-up day of 25 hours, in which a gas unit offers energy and regulation at two price levels.
fn desk(timezone: &str, day: &str, exchange: &str) -> Desk {
    let case = format!(
        r#"
        version = 1
        name = "</title><script>"
        currency = "EUR"
        horizon = {{ timezone = "{timezone}", day = {day} }}
        scenarios = {{ file = "scenarios.csv" }}
        [[market]]
        name = "day_ahead"
        price = "spot"
        exchange = {exchange}
        [[market]]
        name = "regulation"
        product = "reserve"
        kind = "regulation"
        direction = "both"
        price = "spot"
        exchange = "reserve_bid"
        clears_with = "day_ahead"
        [[thermal]]
        name = "gas"
        min_mw = 10
        max_mw = 50
        marginal_cost = 40
        reserve_mw = {{ regulation = 5 }}
        "#
    );
    let row = |name: &str, price: f64| (1..=25).map(|t| format!("{name},0.5,{t},{price}\n")).collect::<String>();
    let scenarios = format!("scenario,probability,period,spot\n{}{}", row("low", 10.0), row("high", 60.0));
    Desk::with(&[("case.toml", &case), ("scenarios.csv", &scenarios)])
}

#[test]
fn every_file_of_offers_that_bid_writes_passes_the_check() {
    for (exchange, timezone, day, kind) in [
        ("nordpool", "Europe/Oslo", "2026-10-25", "nordpool-curveorders.day_ahead.2026-10-25.json"),
        ("ercot", "America/Chicago", "2026-11-01", "ercot-bidset.day_ahead.2026-11-01.xml"),
    ] {
        let desk = desk(timezone, day, &format!("\"{exchange}\""));
        let answer = desk.json(&["bid", "case.toml", "--out", "out"]);
        assert!(answer["notices"].to_string().contains("placeholders"));
        let reserve = format!("reservebid.regulation.{day}.xml");
        for (file, offers) in [("offers.csv", 2), ("offers.xlsx", 2), (kind, 1), (&reserve, 2)] {
            let found = desk.json(&["check", &format!("out/{file}"), "--case", "case.toml"]);
            assert_eq!((&found["violations"], &found["offers"]), (&json!([]), &json!(offers)), "{file}");
        }
        assert_eq!(desk.json(&["check", &format!("out/{kind}")])["exchanges"], json!([exchange]));
        assert!(desk.read(&format!("out/{reserve}")).contains("<quantity.quantity>5<"));
    }
}

// At 60 the unit sells 45 MW at a margin of 20 and holds 5 MW at 60, for 25 hours: 30,000.
// At 10 it stays off, so the mean is half of that.
#[test]
fn the_report_has_the_profit_of_the_offers_and_both_repeated_hours() {
    let desk = desk("Europe/Oslo", "2026-10-25", "\"nordpool\"");
    desk.json(&["bid", "case.toml", "--out", "out"]);
    let report = desk.read("out/report.html");
    for phrase in
        ["<h1>&lt;/title&gt;&lt;script&gt;</h1>", "expected to earn 15,000 EUR", ">02:00 CEST<", ">02:00 CET<"]
    {
        assert!(report.contains(phrase), "{phrase}");
    }
}

#[test]
fn a_breach_is_listed_with_exit_code_2() {
    let rows = "spot,1,,1,-600,0,0\nspot,1,,2,4500,10,10\n";
    let desk = Desk::with(&[("offers.csv", &format!("{HEADER}{rows}"))]);
    let run = desk.run(&["check", "offers.csv", "--exchange", "omie"]);
    assert_eq!(run.code, 2);
    assert!(run.stdout.contains("spot, period 1: the price 4500 is above the cap 4000"), "{}", run.stdout);

    let case = "version = 1\nhorizon = { periods = 1 }\nrenewable = [{ name = 'wind', max_mw = 1, available_mw = 1 }]
        market = [{ name = 'spot', price = 1, exchange = { name = 'omie', cap = 5000 } }]";
    desk.write("case.toml", case);
    assert_eq!(desk.json(&["check", "offers.csv", "--case", "case.toml"])["violations"], json!([]));
    assert!(desk.error(2, &["check", "offers.csv"]).contains("--exchange"));
    assert!(desk.error(2, &["check", "offers.csv", "--exchange", "omei"]).contains("did you mean `omie`?"));
    assert!(desk.error(2, &["check", "offers.csv", "--exchange", "omie", "--market", "spto"]).contains("`spot`"));
}

#[test]
fn a_table_that_a_spreadsheet_saved_is_read_as_meant() {
    let saved = "\u{feff}Offers\r\n\r\nMarket;Period;Start;Step;Price;MW;Total MW\r\n\
        spot;1;2026-06-01 22:00:00;1;-600,00;0,0;0,0\r\nspot;1;2026-06-01 22:00:00;2;1.250,505;10,5;10,5\r\n";
    let run = Desk::with(&[("offers.csv", saved)]).run(&["check", "offers.csv", "--exchange", "omie"]);
    assert!(
        run.stdout.contains("1 violation of") && run.stdout.contains("1250.505 is not a multiple"),
        "{}{}",
        run.stdout,
        run.stderr
    );
    assert!(run.stdout.contains("from 2026-06-02 00:00 to 2026-06-02 01:00"), "{}", run.stdout);
}

const ONE_UNIT: &str = "version = 1
horizon = { timezone = 'Europe/Oslo', day = 2026-06-10, period_minutes = 60 }
thermal = [{ name = 'gas', min_mw = 0, max_mw = 10.04, marginal_cost = 50, reserve_mw.fast = 3.04 }]
[[market]]\nname = 'spot'\nprice = 51\nexchange = 'omie'
[[market]]\nname = 'fast'\nproduct = 'reserve'\nkind = 'spinning'\nprice = 9\nclears_with = 'spot'\n";

#[test]
fn no_reserve_file_is_written_that_its_own_rules_refuse() {
    let (desk, file) = (Desk::with(&[("case.toml", ONE_UNIT)]), "out/reservebid.fast.2026-06-10.xml");
    let notices = desk.json(&["bid", "case.toml", "--out", "out"])["notices"].to_string();
    assert!(notices.contains("no ReserveBid file is written") && !desk.path(file).exists(), "{notices}");
    desk.write("case.toml", &format!("{ONE_UNIT}exchange = 'reserve_bid'"));
    desk.json(&["bid", "case.toml", "--out", "out"]);
    desk.json(&["check", file]);
}

#[test]
fn a_quantity_beyond_the_plants_is_called_out_and_a_refused_market_has_its_line() {
    let offers = "market,period,start,step,price,mw,total_mw\nspot,1,,1,-600,100,100\n";
    let desk = Desk::with(&[("case.toml", ONE_UNIT), ("offers.csv", offers)]);
    let notices = desk.json(&["check", "offers.csv", "--case", "case.toml"])["notices"].to_string();
    assert!(notices.contains("offers 100 MW in period 1, and the plants span 10.04 MW"), "{notices}");
    desk.write("case.toml", &ONE_UNIT.replace("'omie'", "'ercot'").replace("= 60", "= 30"));
    assert!(desk.error(2, &["bid", "case.toml"]).contains("case.toml:7: the exchange would refuse"));
}
