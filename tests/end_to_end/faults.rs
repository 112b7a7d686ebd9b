//! What users are told when a case is wrong or impossible.

use crate::support::{Desk, project};

const HEAD: &str = "version = 1\n[horizon]\nperiods = 3\n[[market]]\nname = \"spot\"\n";

fn message(code: i32, rest: &str) -> String {
    Desk::with(&[("case.toml", &format!("{HEAD}{rest}"))]).error(code, &["solve", "case.toml"])
}

#[test]
fn all_faults_of_a_case_come_at_once_with_their_lines() {
    let rest = "price = [1, 2]\n[[storage]]\nname = \"a\"\ncharge_mw = nan\ndischarge_mw = -1\ncapacity_mwh = 5\n\
        charge_efficiency = 1\ndischarge_efficiency = 1\ninitial_mwh = 6\ndischarge_cots = 1\n\
        [[renewable]]\nname = \"a\"\nmax_mw = 1\navailable_mw = \"wind\"\n";
    assert_eq!(
        message(2, rest),
        "error: case.toml:6: `price` has 2 values for 3 periods; give one for each period, or a single number
case.toml:9: `charge_mw` cannot be NaN; give a number from 0 to 1e12
case.toml:10: `discharge_mw` cannot be -1; give a number from 0 to 1e12
case.toml:14: initial_mwh 6 exceeds capacity_mwh 5; lower initial_mwh or raise capacity_mwh
case.toml:15: unknown key `discharge_cots`; did you mean `discharge_cost`?
case.toml:17: the name `a` is also used on line 8; rename one of them
case.toml:19: `available_mw` names the unknown series `wind`; add a [series.wind] table or a [scenarios] file
"
    );
}

#[test]
fn a_newer_format_is_refused_without_guessing_at_its_keys() {
    let desk = Desk::with(&[("case.toml", "version = 2\nnovelty = 1")]);
    let run = desk.run(&["solve", "case.toml", "--json"]);
    let answer: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, answer["faults"].as_array().unwrap().len()), (2, 1));
    assert_eq!(answer["faults"][0]["remedy"], "install a newer offerstack");
}

// From 100 MW the unit can fall to 80 and then 60 MW, but the market takes 50 MW at most in period 2.
#[test]
fn an_infeasible_case_names_plant_limit_and_period() {
    let rest = "price = 50\nmax_mw = [100, 50, 100]\n[[thermal]]\nname = \"coal\"\nmin_mw = 40\nmax_mw = 100\nmarginal_cost = 1\n\
        ramp_down_mw_per_h = 20\ncommitment = \"must_run\"\ninitial = { on = true, hours = 5, mw = 100 }\n";
    let message = message(3, rest);
    assert!(message.contains("spot: accepted_mw at most 50 in period 2"), "{message}");
    assert!(message.lines().any(|line| line.contains("coal: ramp_down") && line.ends_with("periods 1-2")), "{message}");
}

#[test]
fn no_solution_in_time_is_exit_4() {
    Desk::new().error(4, &["solve", &project("tests/reference/pumped_hydro/case.toml"), "--time-limit", "0"]);
}
