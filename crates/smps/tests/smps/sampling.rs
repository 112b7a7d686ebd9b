//! Trees too large to expand.

use offerstack_evaluate::StochasticProgram;
use offerstack_smps::{Problem, Sampling};

use crate::*;

fn shrunk(problem: &Problem, draws: Option<usize>, keep: Option<usize>, seed: u64) -> Program {
    let mut sampling = Sampling::default();
    (sampling.draws, sampling.keep, sampling.seed) = (draws, keep, seed);
    problem.sampled(&sampling).unwrap().expand().unwrap()
}

// Fifty newsvendors side by side have 2^50 scenarios, and the optimum 50 × -25. One draw's cost has a
// standard deviation of 15 √50 = 106, so the mean of 200 is within 30 but for one seed in 15,000.
#[test]
fn a_huge_tree_is_refused_with_its_size_and_can_be_sampled() {
    let each = |line: &dyn Fn(usize) -> String| (0..50).map(line).collect::<String>();
    let core = format!(
        "ROWS\n N C\n{}COLUMNS\n{}{}ENDATA",
        each(&|i| format!(" L S{i}\n")),
        each(&|i| format!(" B{i} C 1 S{i} -1\n")),
        each(&|i| format!(" Y{i} C -3 S{i} 1\n"))
    );
    let stoch = format!("INDEP\n{}ENDATA", each(&|i| format!(" UP U Y{i} 10 0.5\n UP U Y{i} 20 0.5\n")));
    let problem = Problem::parse(&core, "PERIODS\n B0 C T1\n Y0 S0 T2\nENDATA", &stoch).unwrap();
    let fault = problem.expand().unwrap_err();
    assert_eq!(fault.cause, "the tree is too large to expand: 1.1e15 scenarios, 5.6e16 columns and 5.6e16 rows");

    let [first, again, other] = [1, 1, 2].map(|seed| rp(&shrunk(&problem, Some(200), None, seed)));
    assert!(first == again && first != other && (first + 1250.0).abs() < 30.0, "{first} {other}");
    assert_eq!(shrunk(&problem, Some(500), Some(20), 1).probabilities().len(), 20);
}

// The best order is demand's 2/3 quantile. Uniform on 0..30: 20 - 3 × (20 - 20² / 60) = -20.
// Normal with mean 50 and variance 16: -2 × 50 + 3 × 4 × φ(0.4307) = -95.64.
#[test]
fn continuous_distributions_are_sampled() {
    for (law, expected) in [("UNIFORM\n RHS DEMAND 0 DAY 30", -20.0), ("NORMAL\n RHS DEMAND 50 DAY 16", -95.64)] {
        let problem = Problem::parse(CORE, TIME, &format!("INDEP {law}\nENDATA")).unwrap();
        assert!(problem.expand().unwrap_err().cause.contains("infinitely many"));
        let found = rp(&shrunk(&problem, None, Some(50), 7));
        assert!((found - expected).abs() < 0.6, "{found}");
    }
}

#[test]
fn every_stage_keeps_branching() {
    let stoch = "INDEP UNIFORM\n RHS FIRST 0 T2 4\n RHS TOTAL 4 T3 9\nENDATA";
    let program = shrunk(&Problem::parse(DEEP_CORE, DEEP_TIME, stoch).unwrap(), Some(100), Some(6), 1);
    assert_eq!(program.probabilities().len(), 36);
    let [rp, ws, ..] = figures(&program);
    assert!(rp > ws + 1.0, "{rp} {ws}");
}

#[test]
fn a_tree_that_is_small_enough_is_left_exact() {
    assert_close(figures(&shrunk(&Problem::parse(CORE, TIME, STOCH).unwrap(), Some(2), Some(2), 1)), NEWS);
    let deep = Problem::parse(DEEP_CORE, DEEP_TIME, DEEP_STOCH).unwrap();
    assert_close(figures(&shrunk(&deep, None, Some(2), 1)), DEEP);
    assert_eq!(shrunk(&deep, None, Some(1), 1).probabilities(), [1.0]);
}
