//! The recursions and the decomposition against the extensive form.

use std::time::Duration;

use offerstack_bidding::{FoundBy, Plan, Problem};
use offerstack_evaluate::StochasticProgram;
use offerstack_milp::{Error, Method, Settings, Status};
use offerstack_series::Scenarios;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::random::random_problem;
use crate::support::{by, exactly, problem};

const CASES: u64 = 80;

fn optimum(problem: &Problem) -> Result<f64, Error> {
    problem.solve(&by(Method::Extensive, exactly())).map(|plan| plan.objective())
}

fn decomposed(problem: &Problem) -> Plan {
    problem.solve(&by(Method::Decomposition, Settings::default())).unwrap()
}

#[test]
fn single_scenarios_match_the_extensive_form_with_and_without_a_fixed_position() {
    let by_recursion = (0..CASES).into_par_iter().map(|seed| {
        let (problem, case) = random_problem(seed);
        let mean_plan = problem.expected_value().solve(&exactly()).unwrap();
        let free = problem.scenario(seed as usize % 6);
        let fixed = free.with_first_stage_of(&mean_plan).remove(0).program;
        let by_recursion = |single: &&Problem| match (single.solve(&exactly()), optimum(single)) {
            (Ok(plan), Ok(optimum)) => {
                assert!((plan.objective() - optimum).abs() < 1e-3, "{seed}: {plan:?} is not {optimum}\n{case}");
                plan.found_by() == FoundBy::Recursion
            }
            (Err(Error::Infeasible), Err(Error::Infeasible)) => false,
            both => panic!("{seed}: {both:?}\n{case}"),
        };
        [free, fixed].iter().filter(by_recursion).count()
    });
    let count: usize = by_recursion.sum();
    assert!(count > CASES as usize * 3 / 4, "only {count} were solved by recursion");
}

#[test]
fn the_optimum_lies_between_the_decompositions_plan_and_its_bound() {
    let close = (0..CASES).into_par_iter().filter(|&seed| {
        let (problem, case) = random_problem(seed);
        let (plan, optimum) = (decomposed(&problem), optimum(&problem).unwrap());
        assert!(plan.objective() <= optimum + 1e-3 && optimum <= plan.bound() + 1e-3, "{seed}: {optimum}\n{case}");
        plan.found_by() == FoundBy::Decomposition && optimum - plan.objective() <= 0.01 * optimum.abs()
    });
    let count = close.count();
    assert!(count > CASES as usize * 3 / 4, "only {count} came within 1%");
}

/// Three units and a store under made-up prices: a daily swing, a level for each scenario, and noise.
fn fleet(scenarios: usize, extra: &str) -> Problem {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut prices = Vec::new();
    for _ in 0..scenarios {
        let level = random.random_range(45.0..85.0);
        prices.extend((0..24).map(|t| level + 25.0 * (f64::from(t) / 2.0).sin() + random.random_range(-12.0..12.0)));
    }
    let unit = |cost: u32| {
        format!(
            "[[thermal]]\nname = 'at_{cost}'\nmin_mw = 40\nmax_mw = 100\nmarginal_cost = {cost}\nstartup_cost = 900
            ramp_up_mw_per_h = 45\nramp_down_mw_per_h = 45\nmin_up_h = 3\nmin_down_h = 2\n"
        )
    };
    let case = format!(
        "[[market]]\nname = 'spot'\nprice = 'spot'\n[imbalance]\npenalty = 20\n{extra}\n{}
        [[storage]]\nname = 'store'\ncharge_mw = 30\ndischarge_mw = 30\ncapacity_mwh = 90\ninitial_mwh = 30
        charge_efficiency = 0.9\ndischarge_efficiency = 0.9",
        [45, 60, 75].map(unit).concat()
    );
    problem(&case, 60, Scenarios::new(vec!["spot".into()], 24, vec![1.0; scenarios], prices).unwrap())
}

#[test]
fn a_fleet_is_decomposed_to_a_narrow_gap_and_says_that_it_stalled() {
    for (risk, widest_gap) in [("", 0.01), ("[risk]\nmeasure = 'cvar'\nconfidence = 0.8\nweight = 0.5", 0.015)] {
        let plan = fleet(30, risk).solve(&Settings::default()).unwrap();
        assert_eq!((plan.found_by(), plan.status()), (FoundBy::Decomposition, Status::Stalled));
        assert!(plan.gap() < widest_gap, "{}", plan.gap());
    }
}

#[test]
fn a_fleet_with_a_fixed_position_is_dispatched_nearly_as_well_as_by_branching() {
    let problem = fleet(6, "");
    let mean_plan = problem.expected_value().solve(&exactly()).unwrap();
    for part in problem.with_first_stage_of(&mean_plan) {
        let (plan, optimum) = (decomposed(&part.program), optimum(&part.program).unwrap());
        assert_eq!(plan.found_by(), FoundBy::Decomposition);
        assert!(plan.objective() > optimum - 0.005 * optimum.abs(), "{} is far below {optimum}", plan.objective());
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let problem = fleet(12, "");
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| decomposed(&problem))
    });
    assert_eq!((one.outcomes(), one.bound()), (three.outcomes(), three.bound()));
}

#[test]
fn a_deadline_leaves_checked_offers() {
    let plan = fleet(100, "").solve(&exactly().with_time_limit(Duration::from_secs(2))).unwrap();
    assert!(plan.status() > Status::GapReached);
    assert!(plan.objective() > 0.0);
}
