//! What a time limit may and may not do, on a clock that ticks with the work, so that nothing here is timed.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use offerstack::{BacktestRequest, BidSummary, Case, Clock, Request, Settings, Silent, Strategy, Study, log_to};

use crate::support::{Desk, EVERY_PLANT, ITS_SCENARIOS, every_plant, example, number, project};

const TICK: Duration = Duration::from_secs(1);
/// From no time at all to more than any of these cases needs.
const LIMITS: [u32; 6] = [0, 8, 40, 200, 1_500, 10_000_000];

fn ticking() -> Settings {
    let mut settings = Settings::default();
    settings.clock = Clock::ticking(TICK);
    settings
}

fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(work)
}

/// A bid's figures, the ticks that it left, and the worth of each better plan that it logged.
fn bid_within(study: &Study<'_>, ticks: u32) -> (BidSummary, u64, Vec<f64>) {
    let (settings, plans) = (ticking().with_time_limit(TICK * ticks), Arc::new(Mutex::new(Vec::new())));
    let heard = plans.clone();
    let log = log_to(tracing::Level::INFO, move |_, line| {
        let worth = line.strip_prefix("Better plan: rp = ").and_then(|rest| rest.split(',').next());
        heard.lock().unwrap().extend(worth.map(|worth| worth.parse::<f64>().unwrap()));
    });
    let result =
        on_one_thread(|| tracing::dispatcher::with_default(&log, || offerstack::bid(study, &settings, &Silent)));
    let result =
        result.unwrap_or_else(|error| panic!("{} has no offers after {ticks} ticks: {error}", study.summary().case));
    assert!(!result.files(study).unwrap().is_empty());
    let plans = plans.lock().unwrap().clone();
    (result.summary, settings.time_left().unwrap().as_secs(), plans)
}

fn keeps_the_guarantees(file: &str) {
    let case = Case::read(file).unwrap();
    let study = case.study(&Request::default(), &Silent).unwrap();
    let (ample, ..) = bid_within(&study, LIMITS[LIMITS.len() - 1]);
    let close = |found: f64, wanted: f64| (found - wanted).abs() <= 1e-6 * wanted.abs().max(1.0);
    let figures = |bid: &BidSummary| [bid.value.ev, bid.value.ws, bid.value.eev];
    assert!(!ample.value.solve.study.notices.iter().any(|notice| notice.contains("time ran out")), "{file}");
    assert!(ample.value.ws.is_some() && ample.in_sample.profit.is_some(), "{file}");
    for &ticks in &LIMITS[..LIMITS.len() - 1] {
        let (bid, left, plans) = bid_within(&study, ticks);
        let (solve, notices) = (&bid.value.solve, &bid.value.solve.study.notices);
        let about = format!("{file} after {ticks} ticks, {left} left: {notices:?}");
        let ran_out = notices.iter().any(|notice| notice.contains("time ran out"));
        assert!(!notices.iter().any(|notice| notice.contains("defect")), "{about}");
        assert!(
            plans.is_sorted() && plans.last().is_some_and(|best| (best - solve.rp).abs() < 0.011),
            "{plans:?} {about}"
        );
        assert!(solve.bound >= ample.value.solve.rp - 1e-6 * solve.rp.abs(), "{about}");
        assert!(!ran_out || left <= u64::from(ticks) / 20 + 30, "{about}");
        assert!(ran_out || (close(solve.rp, ample.value.solve.rp) && figures(&bid) == figures(&ample)), "{about}");
        assert!(ticks > 0 || notices.iter().any(|notice| notice.contains("only the trivial plan")), "{about}");
        for (found, wanted) in figures(&bid).into_iter().zip(figures(&ample)) {
            assert!(found.is_none_or(|found| close(found, wanted.unwrap())), "{found:?} is not {wanted:?}: {about}");
        }
        if let (Some(eev), Some(profit), true) =
            (bid.value.eev, bid.in_sample.profit, solve.rp == solve.expected_profit)
        {
            assert!(profit >= eev - 2e-3 * eev.abs(), "{profit} is below {eev}: {about}");
        }
        if let Some(fresh) = &bid.out_of_sample {
            let whole = ample.out_of_sample.as_ref().unwrap();
            assert!(fresh.scenarios >= whole.scenarios.min(30), "{about}");
        }
    }
}

macro_rules! guarantees {
    ($($name:ident: $changes:expr,)+) => {$(
        #[test]
        fn $name() {
            let desk = every_plant(&$changes);
            keeps_the_guarantees(desk.path("case.toml").to_str().unwrap());
        }
    )+};
}

const NEUTRAL: (&str, &str) = ("[risk]\nmeasure = \"cvar\"\nconfidence = 0.5\nweight = 0.2", "");

guarantees! {
    every_plant_under_cvar: [],
    every_plant_for_its_mean: [NEUTRAL],
    every_plant_under_the_variance: [("\"cvar\"\nconfidence = 0.5\nweight = 0.2", "\"variance\"\nweight = 0.0001")],
    every_plant_with_blocks: [NEUTRAL, ("exchange = \"omie\"", "offer = \"exclusive_blocks\"")],
    every_plant_with_a_slope: [NEUTRAL, ("exchange = \"omie\"", "price_slope = 0.1\nmin_mw = -20\nmax_mw = 90\nsegments = 4\noffer = \"curve\"")],
    every_plant_committed_early: [NEUTRAL, ("min_up_h = 2", "min_up_h = 2\ncommitment = \"before_offers\"")],
    every_plant_with_one_step: [NEUTRAL, ("exchange = \"omie\"", "exchange = { name = \"omie\", max_steps = 1 }")],
}

#[test]
fn reference_cases_keep_the_guarantees() {
    for name in ["thermal_no_imbalance", "storage_negative_prices", "wind_and_contract"] {
        keeps_the_guarantees(&project(&format!("tests/reference/{name}/case.toml")));
    }
}

#[test]
fn a_price_maker_and_a_later_market_keep_the_guarantees() {
    let curves: String = (0..12)
        .map(|row| {
            format!(
                "{},{},{},{}\n",
                ["low", "high"][row / 6],
                row / 2 % 3 + 1,
                [30, 99][row % 2],
                70 - 25 * (row % 2) + row
            )
        })
        .collect();
    let maker = every_plant(&[NEUTRAL, ("price = \"spot\"", "price_quota = \"q.csv\"")]);
    maker.write("q.csv", &format!("scenario,period,up_to_mw,price\n{curves}"));
    let later = every_plant(&[
        NEUTRAL,
        ("[imbalance]", "[[market]]\nname = 'intraday'\nprice = 'wind'\nmin_mw = -5\nmax_mw = 5\n[imbalance]"),
    ]);
    for desk in [maker, later] {
        keeps_the_guarantees(desk.path("case.toml").to_str().unwrap());
    }
}

#[test]
fn a_case_with_a_history_keeps_the_guarantees() {
    let desk = example();
    desk.write("case.toml", &(desk.read("case.toml").replace("fresh = 30", "fresh = 70") + "[bid]\ntune = false\n"));
    keeps_the_guarantees(desk.path("case.toml").to_str().unwrap());
}

#[test]
fn one_scenario_has_no_vss_and_no_evpi_at_any_gap() {
    let one: String = ITS_SCENARIOS.lines().take(4).map(|line| line.replace("0.4", "1") + "\n").collect();
    let found =
        Desk::with(&[("case.toml", EVERY_PLANT), ("scenarios.csv", &one)]).json(&["vss", "case.toml", "--gap", "0.5"]);
    for key in ["ev", "eev", "ws"] {
        assert_eq!(found[key], found["rp"]);
    }
    assert_eq!([&found["vss"], &found["evpi"], &found["intervals"]["vss"][1]].map(number), [0.0; 3]);
}

#[test]
fn a_backtest_counts_and_names_the_days_on_which_time_ran_out() {
    let desk = example();
    let case = Case::read(desk.path("case.toml")).unwrap();
    let mut request = BacktestRequest::new("2026-03-30".parse().unwrap(), "2026-03-31".parse().unwrap());
    request.strategies = vec![Strategy::Stochastic];
    for (ticks, days) in [(20, 2), (10_000_000, 0)] {
        request.time_limit = Some(TICK * ticks);
        let found = on_one_thread(|| offerstack::backtest(&case, &request, &ticking(), &Silent)).unwrap();
        assert_eq!((found.days, found.time_limited_days["stochastic"].len()), (2, days));
        let is_named = found.notices.iter().any(|notice| notice.contains("on 2 of 2 days (2026-03-30, 2026-03-31)"));
        assert_eq!(is_named, days > 0, "{:?}", found.notices);
    }
}

#[test]
fn the_log_goes_to_standard_error_and_changes_no_result() {
    let desk = every_plant(&[]);
    let [quiet, told, detailed] =
        [&[][..], &["-v"], &["-vv"]].map(|flag| desk.run(&[&["solve", "case.toml", "--json"], flag].concat()));
    assert!(quiet.stderr.is_empty() && quiet.stdout == told.stdout && quiet.stdout == detailed.stdout);
    for words in ["Method: the mean scenario's plan, because", "Better plan: rp = ", "Better bound: ", "After "] {
        assert!(told.stderr.contains(words), "{}", told.stderr);
    }
    assert!(!told.stderr.contains("HiGHS: ") && detailed.stderr.contains("HiGHS: "));
}

// The market takes at least 5 MW and there is no [imbalance], so an idle unit is no answer.
#[test]
fn with_no_time_there_are_offers_only_if_a_trivial_plan_is_feasible() {
    let case =
        "version = 1\nhorizon.periods = 1\nscenarios.file = 's.csv'\nmarket = [{ name = 'm', price = 'p', min_mw = 5 }]
        thermal = [{ name = 'gas', min_mw = 0, max_mw = 10, marginal_cost = 50 }]\n";
    let desk = Desk::with(&[("case.toml", case), ("s.csv", "scenario,probability,period,p\n1,0.5,1,20\n2,0.5,1,60\n")]);
    desk.error(4, &["bid", "case.toml", "--time-limit", "0"]);
    desk.write("case.toml", &format!("{case}imbalance.penalty = 30"));
    assert_eq!(desk.json(&["bid", "case.toml", "--time-limit", "0"])["found_by"], "trivial");
}
