//! `solve` and `vss` on SMPS files, and `export`.

use std::fs::read_to_string;

use serde_json::Value;

use crate::support::{Desk, assert_close, number, project};

/// The shipped newsvendor, with changes to its text.
fn newsvendor(changes: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    for name in ["newsvendor.cor", "newsvendor.tim", "newsvendor.sto"] {
        let text = read_to_string(project(&format!("scenarios/newsvendor/{name}"))).unwrap();
        desk.write(name, &changes.iter().fold(text, |text, (old, new)| text.replace(old, new)));
    }
    desk
}

// RP buys 20 papers at 1 and sells 15 on average at 3. EEV buys 15 and sells 12.5.
#[test]
fn figures_keep_the_sign_of_the_files() {
    let desk = newsvendor(&[]);
    let found = desk.json(&["vss", "."]);
    for (key, wanted) in
        [("rp", -25.0), ("bound", -25.0), ("ws", -30.0), ("ev", -30.0), ("eev", -22.5), ("vss", 2.5), ("evpi", 5.0)]
    {
        assert_close(&found[key], wanted, 1e-9);
    }
    let solved = desk.json(&["solve", "newsvendor.cor", "--out", "out"]);
    assert_eq!((&solved["status"], number(&solved["first_stage"]["BUY"])), (&"optimal".into(), 20.0));
    assert!(desk.read("out/summary.json").contains("first_stage"));
}

#[test]
fn failures_have_their_exit_codes() {
    let infeasible = newsvendor(&[(" L  DEMAND", " E  DEMAND"), ("100.0", "18.0")]);
    assert!(infeasible.error(3, &["solve", "."]).contains("row DEMAND in scenario 2"));
    let unbounded = newsvendor(&[(" L  DEMAND", " G  DEMAND"), ("100.0", "1e30")]);
    assert!(unbounded.error(2, &["solve", "."]).contains("unbounded"));
    assert!(
        newsvendor(&[("20.0", "twenty")])
            .error(2, &["vss", "."])
            .contains("newsvendor.sto:4: `twenty` is not a number")
    );
    newsvendor(&[]).error(4, &["solve", ".", "--time-limit", "0"]);
    newsvendor(&[]).error(2, &["solve", ".", "--day", "2025-06-10"]);
}

// With demand uniform on 0..30 the best order is 20, which earns 20.
#[test]
fn an_endless_tree_is_sampled_on_request() {
    let desk = newsvendor(&[]);
    desk.write("newsvendor.sto", "INDEP UNIFORM\n RHS DEMAND 0 DAY 30\nENDATA");
    assert!(desk.error(2, &["export", ".", "--out", "whole"]).contains("--sample"));
    let flags = ["--sample", "4000", "--keep", "30", "--seed", "3"];
    let found = desk.json(&[&["solve", "."], &flags[..]].concat());
    assert_eq!(found["scenarios"], 30);
    assert_close(&found["rp"], -20.0, 1.0);
    desk.json(&[&["export", ".", "--out", "small"], &flags[..]].concat());
    assert_close(&desk.json(&["solve", "small"])["rp"], number(&found["rp"]), 1e-9);
}

#[test]
fn an_endless_tree_gets_an_interval_within_its_time_limit() {
    let desk = newsvendor(&[]);
    desk.write("newsvendor.sto", "INDEP UNIFORM\n RHS DEMAND 0 DAY 30\nENDATA");
    let found = desk.json(&["solve", ".", "--time-limit", "60", "--gap", "0.01", "--out", "out"]);
    assert_eq!(
        [&found["method"], &found["status"], &found["bound"]],
        [&"sampling".into(), &"gap_reached".into(), &Value::Null]
    );
    assert!(number(&found["rp_interval_95"][0]) <= -20.0 && number(&found["rp_interval_95"][1]) >= -20.0, "{found}");
    assert_eq!(desk.read("out/costs.csv").lines().count(), 101);
    // The mean's order of 15 earns 18.75.
    let valued = desk.json(&["vss", ".", "--method", "sampling", "--sample", "50"]);
    (0..2).for_each(|end| assert_close(&valued["vss_interval_95"][end], 1.25, 0.1));
}

#[test]
fn a_reduction_takes_fewer_draws_when_time_is_short() {
    let desk = newsvendor(&[]);
    desk.write("newsvendor.sto", "INDEP UNIFORM\n RHS DEMAND 0 DAY 30\n SELL COST -4 DAY -2\nENDATA");
    let found = desk.json(&["solve", ".", "--sample", "4000000", "--keep", "20", "--time-limit", "5"]);
    assert!(found["notices"].to_string().contains("the time limit allowed") && found["scenarios"] == 20, "{found}");
}

#[test]
fn out_has_every_stage_and_each_scenarios_cost_by_any_method() {
    for method in ["extensive", "l-shaped", "nested-benders", "sddp"] {
        let desk = newsvendor(&[]);
        assert_eq!(desk.json(&["solve", ".", "--method", method, "--out", "out"])["method"], method);
        assert_eq!(
            desk.read("out/schedule.csv"),
            "stage,scenario,column,value\n1,1,BUY,20\n2,1,SELL,10\n2,2,SELL,20\n"
        );
        assert_eq!(
            desk.read("out/costs.csv"),
            "scenario,probability,cost,stage_1,stage_2\n1,0.5,-10,1,1\n2,0.5,-40,1,2\n"
        );
    }
}

#[test]
fn a_flag_that_does_not_apply_is_named() {
    let desk = newsvendor(&[]);
    let notices = desk.json(&["solve", ".", "--seed", "1", "--sample", "5", "--keep", "5"])["notices"].to_string();
    assert!(["--seed", "--sample", "--keep"].iter().all(|flag| notices.contains(&format!("{flag} does not apply"))));
    let case = project("tests/reference/tied_prices/case.toml");
    assert!(desk.error(2, &["solve", &case, "--method", "sddp"]).contains("--method sddp is for SMPS problems"));
    assert!(desk.error(2, &["solve", "newsvendor.cor", "--method", "simplex"]).contains("l-shaped"));
}

#[test]
fn the_farmer_has_the_textbooks_figures_in_every_form() {
    let at = |name: &str| project(&format!("scenarios/farmer/{name}"));
    let (smps, lp, table) = (at("smps"), at("lp"), at("probabilities.csv"));
    let [bad, average, good] = ["bad", "average", "good"].map(|name| at(&format!("mps/{name}.mps")));
    let forms: [&[&str]; 3] = [
        &["vss", &smps],
        &["vss", &lp, "--first-stage", "acres", "--probabilities", &table],
        &["vss", &bad, &average, &good, "--first-stage", "acres_wheat,acres_*", "--probabilities", "1/3,1/3,1/3"],
    ];
    for found in forms.map(|words| Desk::new().json(words)) {
        for (key, wanted) in [("rp", 108_390.0), ("vss", 1150.0), ("evpi", 7015.56)] {
            assert_close(&found[key], wanted, 0.2);
        }
    }
}

#[test]
fn a_case_in_millions_has_the_same_decisions() {
    let schedule = |unit: f64| {
        let case = format!(
            r#"
            version = 1
            horizon = {{ periods = 6 }}
            scenarios = {{ file = "prices.csv" }}
            market = [{{ name = "day_ahead", price = "spot", offer = "quantity" }}]
            thermal = [{{ name = "gas", min_mw = 400, max_mw = 1000, marginal_cost = {:e}, startup_cost = {:e} }}]
            risk = {{ measure = "cvar", confidence = 0.8, weight = 0.3 }}
            "#,
            42.0 / unit,
            2500.0 / unit
        );
        let price = |at: u32| {
            format!("{},{},{:e}\n", at / 6 + 1, at % 6 + 1, f64::from(22 + at * at * 7 % 41 + at % 6 * 3) / unit)
        };
        let prices = format!("scenario,period,spot\n{}", (0..6 * 40).map(price).collect::<String>());
        let desk = Desk::with(&[("case.toml", &case), ("prices.csv", &prices)]);
        let rp = unit * number(&desk.json(&["solve", "case.toml", "--out", "out"])["rp"]);
        let text = desk.read("out/schedule.csv");
        (rp, text.lines().filter(|line| line.contains("mw")).map(String::from).collect::<Vec<_>>())
    };
    let [plain, millions] = [1.0, 1e6].map(schedule);
    assert!(plain.0 > 10.0 && (plain.0 - millions.0).abs() < 1e-4 * plain.0, "{} {}", plain.0, millions.0);
    assert!(plain.1.len() >= 240 && plain.1 == millions.1);
}

#[test]
fn exported_cases_keep_their_optimum() {
    for name in ["tied_prices", "early_commitment", "three_markets"] {
        let (desk, case) = (Desk::new(), project(&format!("tests/reference/{name}/case.toml")));
        let expected: Value =
            serde_json::from_str(&read_to_string(case.replace("case.toml", "expected.json")).unwrap()).unwrap();
        let rp = number(&expected["rp"]);
        for (out, sign) in [("model.mps", 1.0), ("smps", -1.0)] {
            desk.json(&["export", &case, "--out", out]);
            assert_close(&desk.json(&["solve", out, "--gap", "1e-7"])["rp"], sign * rp, 1e-5 * rp);
        }
    }
    let variance = project("tests/reference/mean_variance/case.toml");
    assert!(Desk::new().error(2, &["export", &variance, "--out", "smps"]).contains("export the case as MPS"));
}

// 10 MW at any price earn -100 or 300. CVaR weighs the mean of 100 by 0.8 and the loss by 0.2.
#[test]
fn an_exported_case_keeps_its_risk_measure() {
    let case = r#"
        version = 1
        horizon = { periods = 1 }
        scenarios = { file = "prices.csv" }
        market = [{ name = "day_ahead", price = "spot", offer = "quantity" }]
        thermal = [{ name = "gas", min_mw = 0, max_mw = 10, marginal_cost = 30 }]
        risk = { measure = "cvar", confidence = 0.5, weight = 0.2 }
    "#;
    let desk = Desk::with(&[("case.toml", case), ("prices.csv", "scenario,period,spot\n1,1,20\n2,1,60\n")]);
    desk.json(&["export", "case.toml", "--out", "smps"]);
    assert_close(&desk.json(&["solve", "smps"])["rp"], -60.0, 1e-6);
}
