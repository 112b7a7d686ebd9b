//! What users are told when a case is wrong or impossible.

use offerstack::{Case, Request, Silent};

use crate::support::{Desk, every_plant, example, project};

const HEAD: &str = "version = 1\n[horizon]\nperiods = 3\n[[market]]\nname = \"spot\"\n";

fn message(code: i32, rest: &str) -> String {
    Desk::with(&[("case.toml", &format!("{HEAD}{rest}"))]).error(code, &["solve", "case.toml"])
}

#[test]
fn all_faults_of_a_case_come_at_once_with_their_lines() {
    let rest = "price = [1, 2]\n[[storage]]\nname = \"a\"\ncharge_mw = nan\ndischarge_mw = -1\ncapacity_mwh = 5\n\
        charge_efficiency = 1\ndischarge_efficiency = 1\nfinal_min_mwh = 6\ndischarge_cots = 1\ninitial_mwh = 1\n\
        [[renewable]]\nname = \"a\"\nmax_mw = 1\navailable_mw = \"wind\"\n";
    assert_eq!(
        message(2, rest),
        "error: case.toml:6: `price` has 2 values for 3 periods; give one for each period, or a single number
case.toml:9: `charge_mw` cannot be NaN; give a number from 0 to 1e12
case.toml:10: `discharge_mw` cannot be -1; give a number from 0 to 1e12
case.toml:14: final_min_mwh 6 exceeds capacity_mwh 5; lower final_min_mwh or raise capacity_mwh
case.toml:15: unknown key `discharge_cots`; did you mean `discharge_cost`?
case.toml:18: the name `a` is also used on line 8; rename one of them
case.toml:20: `available_mw` names the unknown series `wind`; add a [series.wind] table or a [scenarios] file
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

/// A change to the case with every plant, where it is then at fault, and words of the cause.
const SLIPS: [(&str, &str, &str, &str); 13] = [
    ("price = \"spot\"", "price = \"spto\"", "case.toml:12", "unknown series `spto`"),
    ("[4, 9, 6]", "[4, 9]", "case.toml:18", "2 values for 3 periods"),
    ("min_mw = 10", "min_mw = 50", "case.toml:31", "exceeds max_mw 40"),
    ("min_up_h", "min_upp_h", "case.toml:36", "unknown key `min_upp_h`"),
    ("name = \"battery\"", "name = \"gas\"", "case.toml:40", "also used on line 30"),
    ("charge_mw = 5", "charge_mw = nan", "case.toml:41", "cannot be NaN"),
    ("max_mw = 20", "max_mw = -20", "case.toml:49", "cannot be -20"),
    ("initial_hm3 = 1", "initial_hm3 = -1", "case.toml:54", "cannot be -1"),
    ("from = \"pond\"", "from = \"pnod\"", "case.toml:69", "no reservoir `pnod`"),
    ("hours = 4, mw = 15", "hours = 4, mw = 4", "case.toml:38", "10 to 40 MW, not 4"),
    ("initial_hm3 = 0.2\n[[hydro]]", "initial_hm3 = 0.2\nspills_to = \"lake\"\n[[hydro]]", "case.toml:61", "in a loop"),
    ("high,0.6,2,90,0\n", "", "scenarios.csv:5", "no row for period 2"),
    ("high,0.6,1,60,3\nhigh,0.6,2,90,0\nhigh,0.6,3,45,7\n", "", "scenarios.csv:1", "sum to 0.4"),
];

#[track_caller]
fn assert_reported(slips: &[(&str, &str, &str, &str)]) {
    let changes: Vec<(&str, &str)> = slips.iter().map(|slip| (slip.0, slip.1)).collect();
    let message = every_plant(&changes).error(2, &["bid", "case.toml"]);
    for (_, _, place, cause) in slips {
        let reports = |line: &str| line.contains(&format!("{place}: ")) && line.contains(cause) && line.contains("; ");
        assert!(message.lines().any(reports), "{place}: {cause}\n{message}");
    }
}

#[test]
fn each_common_slip_is_reported_alone_and_among_others() {
    SLIPS.chunks(1).for_each(assert_reported);
    assert_reported(&SLIPS[..9]);
    assert_reported(&[SLIPS[1], SLIPS[9], SLIPS[10], SLIPS[11]]);
}

#[test]
fn sizes_past_the_limits_are_refused_within_little_memory() {
    let desk = example();
    let case = desk.read("case.toml");
    let (minutes, long_comment) = ("period_minutes = 60", format!("#{}", "x".repeat(4 << 20)));
    for (changes, limit) in [
        (&[("paths = 1000", "paths = 100001")][..], "from 1 to 100000"),
        (&[(minutes, "period_minutes = 5\ndays = 366")], "outside 1 to 35136"),
        (&[(minutes, "days = 366"), ("paths = 1000", "paths = 100000")], "limit of 50000000"),
        (&[(minutes, "days = 366"), ("min_up_h = 4", "count = 1000")], "limit of 10000000"),
        (&[(minutes, "days = 7"), ("min_up_h = 4", "count = 1000")], "limit is 500000"),
        (&[(minutes, &long_comment)], "limit of 4 MiB"),
    ] {
        desk.write("case.toml", &changes.iter().fold(case.clone(), |case, (from, to)| case.replace(from, to)));
        let run = desk.shell("ulimit -v 1500000; offerstack bid case.toml --method extensive --threads 2");
        assert!(run.code == 2 && run.stderr.contains(limit), "{limit}: {}", run.stderr);
    }
}

#[test]
fn past_errors_cannot_come_from_a_saved_model() {
    let desk = example();
    let case = desk.read("case.toml").replace("paths = 1000", "forecast_errors = { days = 3 }");
    desk.write("case.toml", &case.replace("[series.day_ahead]", "[series.day_ahead]\nfitted = 'model.json'"));
    assert!(desk.error(2, &["bid", "case.toml"]).contains("`forecast_errors` refits past days"));
}

#[test]
fn the_library_refuses_what_the_flags_would() {
    let desk = every_plant(&[]);
    let case = Case::read(desk.path("case.toml")).unwrap();
    let (mut keeps_none, mut looks_far) = (Request::default(), Request::default());
    (keeps_none.keep, looks_far.look_ahead_h) = (vec![0], Some(1e9));
    for (request, cause) in [(keeps_none, "cannot keep 0"), (looks_far, "look-ahead cannot be")] {
        assert!(case.study(&request, &Silent).unwrap_err().faults()[0].cause.contains(cause));
    }
}

#[test]
fn a_bad_flag_is_a_fault_in_json_too() {
    let run = Desk::new().run(&["bid", "case.toml", "--json", "--keep", "0"]);
    let answer: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, &answer["exit_code"]), (2, &2.into()));
    assert!(answer["faults"][0]["cause"].as_str().unwrap().contains("--keep") && run.stderr.contains("--keep"));
}

#[test]
fn a_list_that_fits_no_day_is_reported_with_the_other_faults() {
    let desk = example();
    desk.write("case.toml", &desk.read("case.toml").replace("min_up_h", "available_mw = [1, 2, 3]\nmin_upp_h"));
    let message = desk.error(2, &["bid", "case.toml"]);
    assert!(message.contains("3 values for 24 periods") && message.contains("unknown key"), "{message}");
}
