//! What must hold on any case.

use offerstack_evaluate::{Silent, indicators};
use offerstack_exchange::Form;
use rayon::prelude::*;

use crate::support::{exactly, random_problem};

const CASES: u64 = 80;

#[test]
fn eev_is_at_most_rp_is_at_most_ws() {
    let compared = (0..CASES).into_par_iter().filter(|&seed| {
        let (problem, case) = random_problem(seed);
        let plan = problem.solve(&exactly()).unwrap_or_else(|error| panic!("{seed}: {error}\n{case}"));
        let found = indicators(&problem, &plan, &exactly(), &Silent).unwrap();
        assert!(found.evpi().unwrap().value >= -1e-3, "{seed}\n{case}");
        assert!(found.vss().is_none_or(|vss| vss.value >= -1e-3), "{seed}\n{case}");
        found.vss().is_some_and(|vss| vss.value > 1.0)
    });
    assert!(compared.count() > CASES as usize / 4, "too few cases tell the plans apart");
}

#[test]
fn stacks_rise_obey_the_exchange_and_can_be_delivered() {
    (0..CASES).into_par_iter().for_each(|seed| {
        let (problem, case) = random_problem(seed);
        let plan = problem.solve(&exactly()).unwrap();
        let submission = problem.submit(&plan, &exactly()).unwrap_or_else(|error| panic!("{seed}: {error}\n{case}"));
        let offer = &submission.bid.offers[0];
        assert_eq!(offer.violations(&problem.portfolio.markets[0].rules, &problem.horizon), [], "{seed}\n{case}");
        let Form::Stacks(stacks) = &offer.form else { panic!("a curve is offered as stacks") };
        assert!(stacks.iter().all(|stack| stack.steps().is_sorted_by(|a, b| a.0 < b.0 && a.1 < b.1)), "{seed}\n{case}");
        assert!(submission.deliverable_on_ticks, "{seed}\n{case}");

        // Cleared afresh, the written offers give up no more than a few ticks of 0.1 MW in each period.
        let replay = problem.replay(&submission.bid, &exactly(), &Silent).unwrap();
        let profits =
            replay.outcomes.iter().map(|outcome| outcome.as_ref().unwrap_or_else(|_| panic!("{seed}\n{case}")).profit);
        let earned: f64 =
            profits.zip(problem.scenarios.probabilities()).map(|(profit, probability)| probability * profit).sum();
        assert!(earned >= plan.expected_profit() - 0.3 * 4.0 * 110.0, "{seed}: {earned}\n{case}");
    });
}
