//! The checker refuses plans that break a market's rules.

use offerstack_bidding::{Decisions, Problem};
use offerstack_series::Scenarios;

use crate::support::{exactly, problem};

/// Three first-stage prices; the dearest has two second-stage ones.
fn case(first_market: &str) -> Problem {
    let case = format!(
        "market = [{{ name = \"first\", price = \"a\", {first_market} }}, {{ name = \"second\", price = \"b\", offer = \"free\" }}]
        thermal = [{{ name = \"gas\", min_mw = 0, max_mw = 10, marginal_cost = 5, commitment = \"before_offers\" }}]"
    );
    let prices = vec![20.0, 20.0, 40.0, 40.0, 60.0, 50.0, 60.0, 70.0];
    problem(&case, 60, Scenarios::new(vec!["a".into(), "b".into()], 1, vec![1.0; 4], prices).unwrap())
}

/// The rules broken when the first market takes `first`, and the second the rest of the unit's 10 MW.
fn broken(problem: &Problem, first: [f64; 4], tamper: impl Fn(&mut [Decisions])) -> Vec<&'static str> {
    let plan = problem.solve(&exactly()).unwrap();
    let mut decisions: Vec<Decisions> = plan.outcomes().iter().map(|outcome| outcome.decisions.clone()).collect();
    for (decided, mw) in decisions.iter_mut().zip(first) {
        (decided.trades[0].mw, decided.trades[1].mw) = (vec![mw], vec![10.0 - mw]);
    }
    tamper(&mut decisions);
    let mut rules: Vec<_> =
        problem.check(decisions).err().unwrap_or_default().iter().map(|violation| violation.rule).collect();
    rules.dedup();
    rules
}

#[test]
fn each_rule_of_an_offer_is_checked() {
    for (keys, first, rules) in [
        ("weight = 1", [1.0, 2.0, 3.0, 3.0], &[][..]),
        ("weight = 1", [2.0, 1.0, 3.0, 3.0], &["monotone"]),
        ("offer = \"free\"", [2.0, 1.0, 3.0, 4.0], &["non_anticipativity"]),
        ("offer = \"quantity\"", [2.0, 2.0, 3.0, 3.0], &["monotone"]),
        ("price_levels = [50]", [1.0, 2.0, 3.0, 3.0], &["monotone"]),
        ("exchange = { name = \"omie\", max_steps = 2 }", [1.0, 2.0, 3.0, 3.0], &["step_limit"]),
        ("max_mw = 2", [1.0, 2.0, 3.0, 3.0], &["max_mw"]),
        ("weight = 1", [1.0, 2.0, 11.0, 11.0], &["position_range"]),
    ] {
        assert_eq!(broken(&case(keys), first, |_| {}), rules, "{keys}");
    }
}

#[test]
fn delivery_prices_and_early_commitments_are_checked() {
    let (problem, first) = (case("weight = 1"), [0.0; 4]);
    assert_eq!(broken(&problem, first, |all| all[1].schedules[0].power[0] = 9.0), ["delivery"]);
    assert_eq!(broken(&problem, first, |all| all[1].trades[0].price[0] = 41.0), ["price"]);
    assert_eq!(broken(&problem, first, |all| all[1].trades[0].mw[0] = f64::NAN), ["shape"]);
    let switch_off = |all: &mut [Decisions]| {
        all[1].schedules[0]
            .details
            .iter_mut()
            .filter(|detail| detail.quantity == "on")
            .for_each(|on| on.values[0] = 0.0)
    };
    assert!(broken(&problem, first, switch_off).contains(&"before_offers"));
}

#[test]
fn a_shared_cap_is_checked() {
    let case = "market = [{ name = \"a\", price = 20, max_mw = 6 }, { name = \"b\", price = 20, min_mw = 0, counts_towards = \"a\" }]
        thermal = [{ name = \"gas\", min_mw = 0, max_mw = 10, marginal_cost = 5 }]";
    let problem = problem(case, 60, Scenarios::certain(1));
    assert_eq!(broken(&problem, [5.0; 4], |all| all[0].schedules[0].power[0] = 10.0), ["counts_towards"]);
}
