//! Trees, links and risk measures against hand arithmetic.

use offerstack_equivalent::{Equivalent, Risk, Tree, link_monotone, tail_mean};
use offerstack_milp::{Expr, Model, Settings};

#[test]
fn scenarios_that_have_parted_never_meet_again() {
    let seen = [("a", 1), ("b", 1), ("a", 2), ("a", 1)];
    let tree = Tree::new(vec![0.1, 0.2, 0.3, 0.4]).branch(|s| seen[s].0).branch(|s| seen[s].1);
    let members: Vec<_> = tree.nodes(1).iter().map(|node| (node.scenarios.clone(), node.probability)).collect();
    assert_eq!(members, [(vec![0, 3], 0.5), (vec![1], 0.2), (vec![2], 0.3)]);
    assert_eq!(tree.siblings(1), [vec![0, 2], vec![1]]);
}

// Alone the decisions would be 1, 0, 1, 0. The tie binds the last two (gain 3 - 1), and the first can be 1 only if
// the second is (gain 1 - 2).
#[test]
fn linked_decisions_rise_with_their_key_and_agree_on_ties() {
    let mut model = Model::default();
    let decisions: Vec<_> = [10.0, 20.0, 30.0, 30.0].map(|key| (key, model.continuous("q", 0.0, 1.0))).into();
    link_monotone(&mut model, 0, &decisions);
    model.maximise(
        [1.0, -2.0, 3.0, -1.0].into_iter().zip(&decisions).map(|(gain, decision)| gain * decision.1).sum::<Expr>(),
    );
    let solution = model.solve(&Settings::default()).unwrap();
    assert_eq!(decisions.iter().map(|decision| solution.value(decision.1)).collect::<Vec<_>>(), [0.0, 0.0, 1.0, 1.0]);
}

// The worst 25% is all of the 10% at -10 and 15% of the scenario at 20: (-1 + 3) / 0.25.
#[test]
fn the_tail_may_split_a_scenario() {
    assert!((tail_mean(&[0.5, 0.1, 0.4], &[50.0, -10.0, 20.0], 0.75) - 8.0).abs() < 1e-12);
}

#[test]
fn the_rows_of_each_measure_find_the_best_stake_on_a_fine_grid() {
    let (probabilities, returns) = ([0.5, 0.1, 0.4], [5.0, -9.0, 1.0]);
    let profit = |stake: f64| returns.map(|gain| gain * stake + 2.0 * (1.0 - stake) * f64::from(gain < 0.0));
    for risk in [Risk::Neutral, Risk::Cvar { confidence: 0.75, weight: 0.7 }, Risk::Variance { weight: 0.1 }] {
        let tree = Tree::new(probabilities.into());
        let mut equivalent = Equivalent::new(&tree);
        let stake = equivalent.model().continuous("stake", 0.0, 1.0);
        let profits = equivalent.per_scenario(|_, s| profit(0.0)[s] + (profit(1.0)[s] - profit(0.0)[s]) * stake);
        let found = equivalent.finish(profits, risk).solve(&Settings::default().with_gap(1e-9)).unwrap().objective();
        let best = (0..=20_000)
            .map(|step| risk.value(&probabilities, &profit(f64::from(step) / 20_000.0)))
            .fold(f64::MIN, f64::max);
        assert!((found - best).abs() < 1e-4, "{risk:?}: {found} against {best}");
    }
}

/// How much a newsvendor buys when money is counted in `unit`s. Demand takes `count` even steps up to 100.
fn order(count: usize, unit: f64, risk: Risk) -> f64 {
    let tree = Tree::new(vec![1.0 / count as f64; count]);
    let mut equivalent = Equivalent::new(&tree);
    let bought = equivalent.model().continuous("bought", 0.0, 100.0);
    let profits = equivalent.per_scenario(|model, scenario| {
        let sold = model.continuous("sold", 0.0, 100.0 * (scenario + 1) as f64 / count as f64);
        model.add("stock", sold.leq(bought));
        1.0 / unit * (3.0 * sold - bought)
    });
    equivalent.finish(profits, risk).solve(&Settings::default().with_gap(1e-9)).unwrap().value(bought)
}

// The best order is demand's 2/3 quantile. Under CVaR alone it is that of the worst half.
#[test]
fn decisions_do_not_depend_on_the_unit_of_money() {
    for unit in [1e-9, 1.0, 1e6, 1e12] {
        assert!((order(1000, unit, Risk::Neutral) - 66.7).abs() < 1e-6, "{unit}");
    }
    for unit in [1.0, 1e6, 1e12] {
        assert!((order(200, unit, Risk::Cvar { confidence: 0.5, weight: 1.0 }) - 33.5).abs() < 1e-6, "{unit}");
    }
}
