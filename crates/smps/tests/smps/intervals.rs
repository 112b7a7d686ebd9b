//! Intervals from samples, against optima that are known.

use offerstack_smps::{Builder, Entry, Estimated, Estimates, Survey};

use crate::*;

fn estimate(problem: &Problem, size: usize, seed: u64, indicators: bool) -> Estimates {
    let mut survey = Survey::default();
    (survey.size, survey.seed, survey.indicators, survey.tables) = (Some(size), seed, indicators, seed == 0);
    problem.estimate(&survey, &Settings::default(), &Silent).unwrap()
}

fn holds(figure: Estimated, truth: f64) -> bool {
    (figure.interval_95[0]..=figure.interval_95[1]).contains(&truth)
}

/// A store that is filled ahead of each stage's demands, or at a higher price after them. Demand is a sum of skewed
/// parts, so that a Latin hypercube leaves some spread.
fn store(stages: usize, parts: usize) -> Problem {
    let mut builder = Builder::minimising("store");
    let mut stock = builder.column(0, "stock", 1.0, 0.0..);
    for stage in 1..stages {
        let left = builder.column(stage, "left", 0.2, 0.0..);
        let mut terms = vec![(stock, 1.0), (builder.column(stage, "rush", 3.0, 0.0..), 1.0), (left, -1.0)];
        for part in 0..parts {
            let demand = builder.column(stage, "demand", 0.0, 0.0..);
            let row = builder.row(stage, "demand", [(demand, 1.0)], 0.0..=0.0);
            builder.random(stage, &[Entry::Side(row)], [(0.6, [1.0]), (0.3, [3.0 + part as f64]), (0.1, [12.0])]);
            terms.push((demand, -1.0));
        }
        builder.row(stage, "balance", terms, 0.0..=0.0);
        stock = builder.column(stage, "stock", 0.0, 0.0..);
        let bought = builder.column(stage, "bought", 1.5, 0.0..);
        builder.row(stage, "refill", [(left, 1.0), (bought, 1.0), (stock, -1.0)], 0.0..=0.0);
    }
    builder.finish().unwrap()
}

// A true coverage of 95% gives fewer than 90 of 100 once in 90 times.
#[test]
fn the_interval_holds_the_optimum_95_times_in_100() {
    let problem = store(2, 5);
    let truth = rp(&problem.expand().unwrap());
    let found: Vec<Estimated> = (0..100).map(|seed| estimate(&problem, 30, seed, false).rp).collect();
    let held = found.iter().filter(|figure| holds(**figure, truth)).count();
    let width = found.iter().map(|figure| figure.interval_95[1] - figure.interval_95[0]).sum::<f64>() / 100.0;
    println!("{held} of 100, {:.1}% wide", 100.0 * width / truth);
    assert!(held >= 90 && width < 0.1 * truth, "{held} of 100, {width} wide");
}

#[test]
fn the_indicators_have_intervals_too() {
    for (problem, seeds) in [(store(2, 5), 2), (store(3, 2), 2)] {
        let [rp, ws, ev, eev] = figures(&problem.expand().unwrap());
        let mut missed = 0;
        for found in (0..seeds).map(|seed| estimate(&problem, 6, seed, true)) {
            assert_close([found.ev.unwrap().value], [ev]);
            let pairs =
                [(Some(found.rp), rp), (found.ws, ws), (found.eev, eev), (found.vss, eev - rp), (found.evpi, rp - ws)];
            missed += pairs.iter().filter(|(figure, truth)| !holds(figure.unwrap(), *truth)).count();
        }
        assert!(missed as u64 <= seeds, "{missed} of {}", 5 * seeds);
    }
}

#[test]
fn sddp_proves_its_bound_where_each_stage_can_be_listed() {
    let problem = store(5, 2);
    let (truth, found) = (rp(&problem.list().unwrap()), estimate(&problem, 9, 0, false));
    assert!(found.batches == 0 && found.bound <= truth + 1e-6 && found.bound > 0.999 * truth, "{truth} {found:?}");
    assert!(holds(found.rp, truth) && found.tables.len() == 2);
}

// The best order is demand's 2/3 quantile: 50 + 4 × 0.4307 earns 95.637. A maximisation has the same figures negated.
#[test]
fn continuous_demand_in_either_sign() {
    let maximising =
        CORE.replace("ROWS", "OBJSENSE MAX\nROWS").replace("COST      1.0", "COST -1").replace("-3.0", "3");
    for (core, truth) in [(CORE, -95.637), (&maximising, 95.637)] {
        let problem = Problem::parse(core, TIME, "INDEP NORMAL\n RHS DEMAND 50 DAY 16\nENDATA").unwrap();
        let found = estimate(&problem, 200, 0, false);
        assert!(found.rp.interval_95.iter().all(|end| (end - truth).abs() < 0.05), "{:?}", found.rp);
        assert!((found.first_stage[0].1 - 51.723).abs() < 0.1 && found.bound.is_infinite());
    }
}

// All demand must be met from stock, so only an order of 30 is always feasible, and no sample holds a demand of 30.
#[test]
fn a_decision_that_can_be_infeasible_leaves_the_interval_open() {
    let core = CORE.replace(" L  DEMAND", " E  DEMAND");
    let found =
        estimate(&Problem::parse(&core, TIME, "INDEP UNIFORM\n RHS DEMAND 0 DAY 30\nENDATA").unwrap(), 8, 1, false);
    let is_open = found.rp.interval_95[1].is_infinite();
    assert!(found.first_stage[0].1 > 29.9 && is_open == found.notes.iter().any(|note| note.contains("infeasible")));
}

#[test]
fn samples_do_not_depend_on_the_threads() {
    for problem in [store(2, 8), store(3, 3)] {
        let [one, many] =
            [1, 3].map(|threads| on_threads(threads, || format!("{:?}", estimate(&problem, 12, 0, false))));
        assert_eq!(one, many);
    }
}

// A stake of 0 to 1 costs -1 or 3 a unit, which is learnt a stage later. Only a policy that peeked would stake anything.
#[test]
fn a_policy_does_not_see_a_cost_that_is_learnt_later() {
    let mut builder = Builder::minimising("");
    let [_, stake, _] = [0, 1, 2].map(|stage| builder.column(stage, "x", 1.0, 0.0..=1.0));
    builder.random(2, &[Entry::Cost(stake)], [(0.5, [-1.0]), (0.5, [3.0])]);
    let problem = builder.finish().unwrap();
    assert_eq!([1, 2].map(|size| estimate(&problem, size, 1, false).rp.interval_95), [[0.0; 2]; 2]);
}
