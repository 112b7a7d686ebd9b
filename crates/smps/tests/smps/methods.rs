//! Every decomposition against the extensive form, on made-up problems of every kind.

use std::time::Duration;

use offerstack_evaluate::Solved;
use offerstack_milp::{Clock, Error, Status};
use offerstack_smps::{Builder, Entry, Method};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::*;

#[derive(Clone, Copy, PartialEq)]
enum Whole {
    Nowhere,
    FirstStage,
    /// With a binary first stage.
    Throughout,
}

/// Any number may be random and revealed early or, if a cost, late. Some rows have no slack, some columns no bound,
/// and rows hold columns of any earlier stage. Money is counted in `unit`s.
fn made_up(seed: u64, stages: usize, whole: Whole, unit: f64) -> Program {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut draw = |low: i32, high: i32| f64::from(rng.random_range(low..=high));
    let sign = if seed.is_multiple_of(3) { -1.0 } else { 1.0 };
    let mut builder = if sign < 0.0 { Builder::maximising("") } else { Builder::minimising("") };
    let (price, mut columns) = (sign / unit, Vec::new());
    for stage in 0..stages {
        let mut entries = Vec::new();
        for _ in 0..4 {
            let (cost, upper) = (price * draw(-6, 6), draw(1, 12));
            let column = match (whole, stage) {
                (Whole::Throughout, 0) => builder.integer(0, "x", cost, 0.0..=1.0),
                (Whole::FirstStage, 0) | (Whole::Throughout, _) => builder.integer(stage, "x", cost, 0.0..=upper),
                _ if upper > 9.0 => builder.column(stage, "x", cost, 0.0..),
                _ => builder.column(stage, "x", cost, -1.0..=upper),
            };
            entries.extend((stage > 0 && draw(0, 5) == 0.0).then_some((Entry::Upper(column), 3, 9, 1.0)));
            columns.push(column);
        }
        entries.push((Entry::Cost(columns[(4 * stage + seed as usize % 2).saturating_sub(1)]), -6, 6, price));
        for _ in 0..if stage == 0 { 1 } else { 4 } {
            let mut terms: Vec<_> = columns.iter().map(|&column| (column, draw(-2, 4) * draw(0, 1))).collect();
            let held = columns[draw(0, columns.len() as i32 - 1) as usize];
            if draw(0, 2) > 0.0 && stage > 0 {
                terms.extend([-1.0, 1.0].map(|way| (builder.column(stage, "slack", price * draw(5, 30), 0.0..), way)));
            }
            let row = match draw(0, 5) as u8 {
                0 if stage > 0 => builder.row(stage, "r", terms, 3.0..=3.0),
                1 => builder.row(stage, "r", terms, -4.0..=9.0),
                _ => builder.row(stage, "r", terms, ..=12.0),
            };
            entries.push((Entry::Side(row), -3, 9, 1.0));
            entries.extend((draw(0, 3) == 0.0).then_some((Entry::Coefficient(row, held), -1, 3, 1.0)));
        }
        if stage > 0 {
            let weights: Vec<f64> =
                (0..if stages == 2 { 9 } else { 3 }).map(|at| draw(i32::from(at == 0), 5)).collect();
            let total: f64 = weights.iter().sum();
            let mut values = || entries.iter().map(|&(_, low, high, unit)| unit * draw(low, high)).collect::<Vec<_>>();
            let outcomes: Vec<_> = weights.iter().map(|weight| (weight / total, values())).collect();
            let known = if seed % 4 == 1 { (stage - 1).max(1) } else { stage };
            builder.random(known, &entries.iter().map(|entry| entry.0).collect::<Vec<_>>(), outcomes);
        }
    }
    builder.finish().unwrap().list().unwrap()
}

/// Compares optima, bounds and failures over many seeds, and has the tables check each solution.
fn assert_agreement(seeds: u64, stages: usize, whole: Whole, methods: &[Method]) {
    let (mut solved, mut infeasible) = (0, 0);
    for seed in 0..seeds {
        let program = made_up(seed, stages, whole, 1.0);
        let wanted = program.solve_by(Method::Extensive, false, &exact());
        for &method in methods {
            match (&wanted, program.solve_by(method, true, &exact())) {
                (Ok(wanted), Ok(found)) => {
                    let errors = [found.objective(), found.bound()].map(|it| (it - wanted.objective()).abs());
                    let allowed = 1e-5 * wanted.objective().abs().max(1.0);
                    assert!(errors.iter().all(|&error| error < allowed), "{seed} {method}: {found:?} {wanted:?}");
                    program.tables(&found).unwrap_or_else(|error| panic!("{seed} {method}: {error}"));
                    solved += 1;
                }
                (Err(Error::Infeasible), Err(Error::Infeasible)) => infeasible += 1,
                // A scenario that is unbounded by itself says nothing of whether another is infeasible.
                (Err(Error::Infeasible | Error::Unbounded), Err(Error::Unbounded)) => {}
                (wanted, found) => panic!("{seed} {method}: {found:?} against {wanted:?}"),
            }
        }
    }
    assert!(solved > seeds / 4 && infeasible > 0, "{solved} solved, {infeasible} infeasible");
}

#[test]
fn two_stages() {
    assert_agreement(300, 2, Whole::Nowhere, &[Method::LShaped, Method::NestedBenders, Method::Sddp]);
}

#[test]
fn an_integer_first_stage() {
    assert_agreement(40, 2, Whole::FirstStage, &[Method::IntegerLShaped]);
}

#[test]
fn integer_recourse() {
    assert_agreement(30, 2, Whole::Throughout, &[Method::IntegerLShaped]);
}

#[test]
fn more_stages() {
    assert_agreement(60, 4, Whole::Nowhere, &[Method::NestedBenders, Method::Sddp]);
}

#[test]
fn integer_recourse_is_never_relaxed_silently() {
    let mut gaps = 0;
    for program in (0..12).map(|seed| made_up(seed, 3, Whole::Throughout, 1.0)) {
        assert!(program.check_method(Method::LShaped).is_err());
        let [wanted, found] = [Method::Extensive, Method::NestedBenders].map(|it| program.solve_by(it, true, &exact()));
        let (Ok(wanted), Ok(found)) = (wanted, found) else { continue };
        assert!(found.objective() - 1e-6 <= wanted.objective() && wanted.objective() <= found.bound() + 1e-6);
        assert!(program.tables(&found).is_ok() && found.notes().iter().any(|note| note.contains("relaxed")));
        gaps += usize::from(found.status() == Status::Stalled);
    }
    assert!(gaps > 0);
}

#[test]
fn the_unit_of_money_changes_nothing() {
    for (stages, method) in [(2, Method::Extensive), (2, Method::LShaped), (4, Method::Extensive), (4, Method::Sddp)] {
        for seed in 0..10 {
            let optimum = |unit| {
                Some(
                    unit * made_up(seed, stages, Whole::Nowhere, unit)
                        .solve_by(method, false, &exact())
                        .ok()?
                        .objective(),
                )
            };
            let found = [1.0, 1e9, 1e-9].map(|unit| optimum(unit).unwrap_or(0.0));
            assert_close(found, [found[0]; 3]);
        }
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let cases = [
        (2, Whole::Nowhere, Method::LShaped),
        (2, Whole::Throughout, Method::IntegerLShaped),
        (5, Whole::Nowhere, Method::Sddp),
    ];
    for ((stages, whole, method), seed) in cases.into_iter().flat_map(|case| (0..6).map(move |seed| (case, seed))) {
        let program = made_up(seed, stages, whole, 1.0);
        let [one, many] =
            [1, 3].map(|threads| on_threads(threads, || format!("{:?}", program.solve_by(method, true, &exact()))));
        assert_eq!(one, many);
    }
}

#[test]
fn a_solve_that_is_cut_short_keeps_a_true_bound() {
    let mut cut_short = 0;
    for (stages, method) in [(2, Method::LShaped), (4, Method::NestedBenders), (4, Method::Sddp)] {
        for (seed, readings) in (0..12).flat_map(|seed| [100, 200, 400, 800].map(|readings| (seed, readings))) {
            let (program, mut settings) = (made_up(seed, stages, Whole::Nowhere, 1.0), exact());
            let Ok(wanted) = program.solve(&exact()) else { continue };
            settings.clock = Clock::ticking(Duration::from_secs(1));
            match on_threads(1, || {
                program.solve_by(method, true, &settings.with_time_limit(Duration::from_secs(readings)))
            }) {
                Ok(found) => {
                    assert!(
                        found.objective() - 1e-6 <= wanted.objective() && wanted.objective() <= found.bound() + 1e-6
                    );
                    program.tables(&found).unwrap();
                    cut_short += usize::from(found.status() == Status::TimeLimit);
                }
                Err(error) => assert_eq!(error, Error::NoSolution(Status::TimeLimit)),
            }
        }
    }
    assert!(cut_short > 5, "{cut_short}");
}

// Demand takes 100,000 even steps up to 100, and money is in millions. The best order is its 2/3 quantile.
#[test]
fn a_hundred_thousand_scenarios_in_millions() {
    let mut builder = Builder::minimising("");
    let (buy, sell) = (builder.column(0, "buy", 1e-6, 0.0..), builder.column(1, "sell", -3e-6, 0.0..));
    builder.row(1, "stock", [(sell, 1.0), (buy, -1.0)], ..=0.0);
    builder.random(1, &[Entry::Upper(sell)], (1..=100_000).map(|step| (1e-5, [f64::from(step) / 1000.0])));
    let program = builder.finish().unwrap().list().unwrap();
    let found = program.solve(&Settings::default()).unwrap();
    assert_eq!(found.method(), Method::LShaped);
    assert!((program.first_stage(&found)[0].1 - 66.667).abs() < 0.02, "{:?}", program.first_stage(&found));
}

#[test]
fn a_builder_reports_its_first_slip() {
    let fault = |slip: fn(&mut Builder)| {
        let mut builder = Builder::minimising("");
        slip(&mut builder);
        builder.finish().unwrap_err().to_string()
    };
    assert!(fault(|_| {}).starts_with("there are no columns"));
    assert!(fault(|it| _ = it.column(0, "x", f64::NAN, 0.0..)).starts_with("the cost of `x` is NaN"));
    let early_row = |it: &mut Builder| {
        let late = it.column(1, "x", 1.0, 0.0..);
        it.row(0, "r", [(late, 1.0)], 1.0..);
    };
    assert!(fault(early_row).starts_with("row `r` holds column `x` of a later stage"));
    let too_likely = |it: &mut Builder| {
        let column = it.column(1, "x", 1.0, 0.0..);
        it.random(1, &[Entry::Cost(column)], [(0.6, [1.0]), (0.6, [2.0])]);
    };
    assert!(fault(too_likely).starts_with("the probabilities of block `1` sum to 1.2"));
}
