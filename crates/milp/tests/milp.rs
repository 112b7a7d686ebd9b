//! Small models with known answers.

use offerstack_milp::{Columns, Error, Expr, Model, Resolver, Rows, Settings, Status, Warm};

fn exactly() -> Settings {
    Settings::default().with_gap(1e-9)
}

#[test]
fn a_variable_may_appear_twice_in_a_row() {
    let mut model = Model::default();
    let x = model.continuous("x", 0.0, 10.0);
    model.add("twice", (x + x + 1.0).leq(8.0 - x + x));
    model.maximise(x + 100.0);
    let solution = model.solve(&exactly()).unwrap();
    assert_eq!((solution.objective(), solution.bound(), solution.status()), (103.5, 103.5, Status::Optimal));
}

#[test]
fn infeasible_unbounded_and_unusable_models_are_told_apart() {
    let solve = |lower: f64, upper: f64| {
        let mut model = Model::default();
        let x = model.integer("x", 0.0, f64::INFINITY);
        model.add("range", Expr::from(x).within(lower, upper));
        model.maximise(x);
        model.solve(&exactly()).unwrap_err()
    };
    assert_eq!(solve(0.2, 0.8), Error::Infeasible);
    assert_eq!(solve(0.0, f64::INFINITY), Error::Unbounded);
    assert!(matches!(solve(f64::NAN, 1.0), Error::Solver(_)));
}

#[test]
fn an_interrupt_stops_a_solve() {
    let mut model = Model::default();
    let x = model.binary("x");
    model.maximise(x);
    let settings = exactly();
    settings.interrupt.raise();
    assert_eq!(model.solve(&settings).unwrap_err(), Error::NoSolution(Status::Interrupted));
}

// 7 x + 3 y - x² - (y - x)² over whole x: y = x + 1.5 at best, leaving 10 x - x² + 2.25, which is 26.25 at x = 4.
#[test]
fn squares_are_solved_to_the_gap() {
    let mut model = Model::default();
    let (x, y) = (model.integer("x", 0.0, 4.6), model.continuous("y", -50.0, 50.0));
    let cost = model.square("x", x.into()) + model.square("y", y - x);
    model.maximise(7.0 * x + 3.0 * y - cost);
    let solution = model.solve(&exactly()).unwrap();
    assert!((solution.objective() - 26.25).abs() < 1e-5 && solution.bound() >= 26.25 - 1e-9);
    assert_eq!(solution.value(x), 4.0);
}

// The linear relaxation is feasible: only a whole `on` leaves nothing between 0 and 40.
#[test]
fn a_conflict_holds_only_the_limits_that_matter() {
    let mut model = Model::default();
    model.within("unit", |model| {
        for t in 0..3 {
            let (on, output) = (model.binary(("on", t)), model.continuous(("output", t), 0.0, 100.0));
            model.add(("least", t), output.geq(40.0 * on));
            model.add(("most", t), output.leq(100.0 * on));
            model.add(("sold", t), output.equals([50.0, 20.0, 0.0][t]));
        }
    });
    let conflict = model.conflict(&exactly()).unwrap();
    let names: Vec<_> =
        conflict.iter().map(|limit| (limit.scopes[0].as_str(), limit.family.as_str(), limit.period)).collect();
    assert_eq!(names, [("unit", "least", Some(1)), ("unit", "most", Some(1)), ("unit", "sold", Some(1))]);
}

// Of two tanks that gain at most 1 a period, only the second is asked to hold more than it can by the end.
#[test]
fn a_large_conflict_holds_its_whole_chain_and_nothing_else() {
    const PERIODS: usize = 3000;
    let mut model = Model::default();
    for (tank, wanted) in [("sound", 2999.0), ("short", 3001.0)] {
        model.within(tank, |model| {
            let mut level = Expr::default();
            for t in 0..PERIODS {
                let inflow = model.continuous(("inflow", t), 0.0, 1.0);
                let next = model.continuous(("level", t), 0.0, f64::INFINITY);
                model.add(("balance", t), next.equals(level + inflow));
                level = next.into();
            }
            model.add("target", level.geq(wanted));
        });
    }
    let conflict = model.conflict(&exactly()).unwrap();
    let count = |family: &str| conflict.iter().filter(|limit| limit.family == family).count();
    assert_eq!(["balance", "inflow", "target", "level"].map(count), [PERIODS, PERIODS, 1, 0]);
    assert!(conflict.iter().all(|limit| limit.scopes == ["short"] && limit.at_least.is_none()));
}

#[test]
fn mps_has_readable_names_and_inert_user_text() {
    let mut model = Model::default();
    let output = model.within("=my unit", |model| {
        let (on, output) = (model.binary(("on", 0)), model.continuous(("output", 0), f64::NEG_INFINITY, 9.0));
        model.add(("range", 0), (output - 4.0 * on).within(-1.0, 2.0));
        output
    });
    model.maximise(3.0 * output + 5.0);
    let mut text = Vec::new();
    model.write_mps("a case", &mut text).unwrap();
    let expected = "NAME a_case\nOBJSENSE\n    MAX\nROWS\n N profit\n G range(_my_unit,1)\nCOLUMNS
 MARKER 'MARKER' 'INTORG'\n on(_my_unit,1) range(_my_unit,1) -4\n MARKER 'MARKER' 'INTEND'
 output(_my_unit,1) profit 3\n output(_my_unit,1) range(_my_unit,1) 1\nRHS\n RHS profit -5\n RHS range(_my_unit,1) -1
RANGES\n RANGE range(_my_unit,1) 3\nBOUNDS\n LO BOUND on(_my_unit,1) 0\n UP BOUND on(_my_unit,1) 1
 MI BOUND output(_my_unit,1)\n UP BOUND output(_my_unit,1) 9\nENDATA\n";
    assert_eq!(String::from_utf8(text).unwrap(), expected);
}

// The knapsack takes the second and third items. Relaxed, it takes the first and 4/5 of the second, whose worth per
// unit of weight is the row's marginal.
#[test]
fn objectives_bounds_and_marginals_keep_their_unit_at_any_scale() {
    for unit in [1e-12, 1e-6, 1.0, 1e12] {
        let mut model = Model::default();
        let [a, b, c] = [0, 1, 2].map(|item| model.binary(("taken", item)));
        model.add("weight", (6.0 * a + 5.0 * b + 5.0 * c).leq(10.0));
        model.maximise(unit * (9.0 * a + 7.0 * b + 6.0 * c + 1.0));
        let whole = model.solve(&exactly()).unwrap();
        model.relax_integers();
        let relaxed = model.solve(&exactly()).unwrap();
        let found = [whole.objective(), whole.bound(), relaxed.objective(), model.marginals(&relaxed, "weight")[0]];
        assert!(found.iter().zip([14.0, 14.0, 15.6, 1.4]).all(|(a, b)| (a / unit - b).abs() < 1e-6), "{found:?}");
    }
}

// Small whole numbers make many ties. Costs, bounds, limits and coefficients all change, and every fifth solve starts
// from an old basis.
#[test]
fn a_resolver_agrees_with_a_fresh_solve_after_any_change() {
    let mut state = 1_u64;
    let mut draw = |low: i64, high: i64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (low + (state >> 33) as i64 % (high - low + 1)) as f64
    };
    let range = |kind: f64, at: f64| match kind as u8 {
        0 => (f64::NEG_INFINITY, at + 4.0),
        1 => (at - 4.0, f64::INFINITY),
        2 => (at, at),
        _ => (at - 3.0, at + 5.0),
    };
    let mut outcomes = [0, 0];
    for size in (2..40).step_by(2) {
        let mut columns: Vec<_> = (0..2 * size).map(|_| (draw(-3, 3), range(draw(0, 9), draw(-1, 1)))).collect();
        let mut rows: Vec<(Vec<(usize, f64)>, _)> = Vec::new();
        for row in 0..size {
            let held: Vec<usize> = (0..2 * size).filter(|&column| column == row || draw(0, 4) == 0.0).collect();
            rows.push((held.into_iter().map(|column| (column, draw(-2, 2))).collect(), range(draw(0, 3), draw(-2, 2))));
        }
        let (mut resolver, mut old) = (None, None);
        for round in 0..40 {
            let (column, row) = (draw(0, 2 * size as i64 - 1) as usize, round % size);
            columns[column] = (draw(-3, 3), range(draw(0, 9), draw(-2, 2)));
            (rows[row].0[0].1, rows[row].1) = (draw(-2, 2), range(draw(0, 3), draw(-6, 6)));
            let (mut listed, mut limits) = (Columns::default(), Rows::default());
            columns.iter().for_each(|&(cost, bounds)| listed.push(cost, bounds, false));
            rows.iter().for_each(|(terms, range)| limits.push(terms.iter().copied(), *range));
            let resolver = resolver.get_or_insert_with(|| Resolver::new(&listed, &limits).unwrap());
            resolver.set_cost(column, columns[column].0);
            resolver.set_bounds(column, columns[column].1);
            resolver.set_limits(row, rows[row].1);
            resolver.set_coefficient(row, rows[row].0[0].0, rows[row].0[0].1).unwrap();
            if round % 5 == 0 {
                std::mem::replace(&mut old, resolver.basis()).inspect(|old| resolver.start_from(old).unwrap());
            }
            match (resolver.solve(&exactly()), Warm::new(&listed, &limits).unwrap().solve(&exactly())) {
                (Ok(found), Ok(wanted)) if (found.cost - wanted.cost).abs() < 1e-6 => outcomes[0] += 1,
                (Err(found), Err(wanted)) if found == wanted => outcomes[1] += 1,
                other => panic!("{size} rows, round {round}: {other:?}"),
            }
        }
    }
    assert!(outcomes[0] > 300 && outcomes[1] > 20, "{outcomes:?}");
}
