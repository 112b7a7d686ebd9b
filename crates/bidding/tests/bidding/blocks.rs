//! Exclusive blocks against brute force.

use offerstack_bidding::Problem;
use offerstack_equivalent::mean;
use offerstack_exchange::Form;
use offerstack_series::Scenarios;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::support::{exactly, problem};

const GAS: &str = "thermal = [{ name = \"gas\", min_mw = 10, max_mw = 30, marginal_cost = 45, startup_cost = 300, ramp_up_mw_per_h = 10, min_up_h = 2 }]";
const STORE: &str = "storage = [{ name = \"store\", charge_mw = 10, discharge_mw = 10, capacity_mwh = 20, initial_mwh = 0, charge_efficiency = 1, discharge_efficiency = 1, discharge_cost = 3 }]";

fn offering(plant: &str, offer: &str, scenarios: Scenarios) -> Problem {
    problem(
        &format!("{plant}\nmarket = [{{ name = \"m\", price = \"p\", exchange = \"nordpool\", {offer} }}]"),
        60,
        scenarios,
    )
}

fn prices(seed: u64, count: usize) -> Scenarios {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let weights = (0..count).map(|_| random.random_range(1.0..3.0)).collect();
    Scenarios::new(
        vec!["p".into()],
        4,
        weights,
        (0..4 * count).map(|_| f64::from(random.random_range(0..100))).collect(),
    )
    .unwrap()
}

/// Tries every way to share the scenarios among two blocks and none. A block's best profile is the schedule for its
/// takers' mean price.
fn best_two_blocks(plant: &str, scenarios: &Scenarios) -> f64 {
    let sets = 1_usize << scenarios.count();
    let worth = |set: usize| {
        let members: Vec<usize> = (0..scenarios.count()).filter(|member| set >> member & 1 == 1).collect();
        let share: f64 = members.iter().map(|&member| scenarios.probabilities()[member]).sum();
        share
            * offering(plant, "offer = \"quantity\"", scenarios.subset(&members).mean())
                .solve(&exactly())
                .unwrap()
                .objective()
    };
    let worths: Vec<f64> = [0.0].into_iter().chain((1..sets).map(worth)).collect();
    let pairs = (0..sets)
        .flat_map(|first| (0..sets).filter(move |second| first & second == 0).map(move |second| (first, second)));
    pairs.map(|(first, second)| worths[first] + worths[second]).fold(0.0, f64::max)
}

#[test]
fn two_blocks_are_the_best_two_and_earn_that_as_written() {
    for (seed, plant) in (0..6).zip([GAS, STORE].into_iter().cycle()) {
        let scenarios = prices(seed, 5);
        let best = best_two_blocks(plant, &scenarios);
        let problem = offering(plant, "offer = \"exclusive_blocks\", max_blocks = 2", scenarios);
        let plan = problem.solve(&exactly()).unwrap();
        assert!(
            (plan.objective() - best).abs() < 1e-4 && plan.gap() < 1e-6,
            "{seed}: {} against {best}",
            plan.objective()
        );

        let submission = problem.submit(&plan, &exactly()).unwrap();
        let offer = &submission.bid.offers[0];
        assert!(matches!(&offer.form, Form::Blocks(blocks) if blocks.len() <= 2));
        assert_eq!(offer.violations(&problem.portfolio.markets[0].rules, &problem.horizon), []);
        let profits: Vec<f64> =
            submission.replay.outcomes.iter().map(|outcome| outcome.as_ref().unwrap().profit).collect();
        // A limit price is rounded to a cent, which can swap two blocks that are within 120 MWh × 0.01 of each other.
        assert!((mean(problem.scenarios.probabilities(), &profits) - best).abs() < 1.2, "{seed}");
    }
}

#[test]
fn a_block_for_each_scenario_earns_what_foresight_does() {
    let scenarios = prices(9, 6);
    let foresight = offering(GAS, "offer = \"free\"", scenarios.clone()).solve(&exactly()).unwrap().objective();
    let blocks = offering(GAS, "offer = \"exclusive_blocks\", max_blocks = 6", scenarios).solve(&exactly()).unwrap();
    assert!((blocks.objective() - foresight).abs() < 1e-6);
}

// The store's two best profiles, each given to the other's scenario: whatever the limits, one scenario would swap back.
#[test]
fn the_checker_refuses_too_many_blocks_and_a_choice_that_no_limit_prices_give() {
    let scenarios =
        Scenarios::new(vec!["p".into()], 4, vec![1.0; 2], vec![0.0, 90.0, 50.0, 50.0, 50.0, 50.0, 0.0, 90.0]).unwrap();
    let with = |count: usize| {
        offering(STORE, &format!("offer = \"exclusive_blocks\", max_blocks = {count}"), scenarios.clone())
    };
    let mut decisions: Vec<_> =
        with(2).solve(&exactly()).unwrap().outcomes().iter().map(|outcome| outcome.decisions.clone()).collect();
    assert_eq!(with(1).check(decisions.clone()).unwrap_err()[0].rule, "max_blocks");
    decisions.swap(0, 1);
    for (decided, scenario) in decisions.iter_mut().zip(scenarios.iter()) {
        decided.trades[0].price = scenario.row().to_vec();
    }
    assert_eq!(with(2).check(decisions).unwrap_err()[0].rule, "greatest_surplus");
}
