//! Each part of the format, on problems small enough to solve by hand.

use offerstack_evaluate::{Silent, StochasticProgram, indicators};
use offerstack_smps::Problem;

use crate::*;

#[test]
fn the_three_kinds_of_section_say_the_same() {
    let blocks = "BLOCKS DISCRETE\n BL D DAY 0.5\n RHS DEMAND 10\n BL D DAY 0.5\n RHS DEMAND 20\nENDATA";
    let scenarios = "SCENARIOS\n SC A 'ROOT' 0.5 DAWN\n RHS DEMAND 10\n SC B ROOT 0.5 DAWN\n RHS DEMAND 20\nENDATA";
    let added = "INDEP DISCRETE ADD\n RHS DEMAND -2 0.5\n RHS DEMAND 8 0.5\nENDATA";
    let bounded = "INDEP\n UP B SELL 10 DAY 0.5\n UP B SELL 2D1 DAY 0.5\n RHS DEMAND 1e30 DAY 1\nENDATA";
    for stoch in [STOCH, blocks, scenarios, added, bounded] {
        assert_close(figures(&program(CORE, TIME, stoch)), NEWS);
    }
}

#[test]
fn an_explicit_time_file_needs_no_order() {
    let core = "ROWS\n L DEMAND\n N COST\n L CASH\n N SPARE\n L STOCK\nCOLUMNS\n SELL COST -3 STOCK 1\n \
                BUY COST 1 CASH 1\n SELL DEMAND 1 SPARE 7\n BUY STOCK -1\nRHS\n CASH 100\nENDATA";
    let time = "PERIODS EXPLICIT\n DAWN\n DAY\nROWS\n COST DAWN\n DEMAND DAY\n CASH DAWN\n STOCK DAY\n\
                COLUMNS\n SELL DAY\n BUY DAWN\nENDATA";
    assert_close(figures(&program(core, time, STOCH)), NEWS);
}

#[test]
fn layout_does_not_matter() {
    let styles: [fn(&str) -> String; 5] = [
        |text| text.replace("DEMAND", "MY USE").replace("SELL", "S  L"),
        |text| text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join("\t") + "\r").collect(),
        |text| format!("\u{feff}* a comment\n\n{}\u{1a}", text.to_lowercase()),
        |text| text.replace("-1.0\n", "-1.0   $ a remark\n"),
        |text| {
            text.lines()
                .zip(1..)
                .map(
                    |(line, card)| {
                        if line.starts_with(' ') { format!("{line:<72}{card:08}\n") } else { format!("{line}\n") }
                    },
                )
                .collect()
        },
    ];
    for style in styles {
        assert_close(figures(&program(&style(CORE), &style(TIME), &style(STOCH))), NEWS);
    }
}

// The price is 3 or 6, and independently half or all of the papers arrive. Buying 24 sells 12 either
// way: 24 - 4.5 × 12. The mean scenario buys 16, which sells 8 or 12: 16 - 4.5 × 10.
#[test]
fn costs_and_coefficients_can_be_random() {
    let stoch = "INDEP DISCRETE MULTIPLY\n SELL COST 1 DAY 0.5\n SELL COST 2 DAY 0.5\n\
                 INDEP DISCRETE\n BUY STOCK -0.5 DAY 0.5\n BUY STOCK -1 DAY 0.5\nENDATA";
    assert_close(figures(&program(CORE, TIME, stoch)), [-30.0, -36.0, -38.0, -29.0]);
}

// The second realisation keeps the first one's price of 4, not the core file's 3: 20 - 4 × 15.
#[test]
fn a_block_inherits_from_its_first_realisation() {
    let stoch = "BLOCKS\n BL D DAY 0.5\n RHS DEMAND 10\n SELL COST -4\n BL D DAY 0.5\n RHS DEMAND 20\nENDATA";
    assert_close([rp(&program(CORE, TIME, stoch))], [-40.0]);
}

#[test]
fn later_stages_do_not_see_the_future() {
    assert_close(figures(&program(DEEP_CORE, DEEP_TIME, DEEP_STOCH)), DEEP);
}

// The total is 2 or 4. Learnt in T2 it costs 1 + 2 × 2; learnt in T3, 1 + 2 × 3.
#[test]
fn a_number_is_known_from_the_period_that_it_names() {
    for (period, cost) in [("T2", 5.0), ("T3", 7.0), ("", 7.0)] {
        let stoch = format!("INDEP\n RHS TOTAL 2 {period} 0.5\n RHS TOTAL 4 {period} 0.5\nENDATA");
        assert_close([rp(&program(DEEP_CORE, DEEP_TIME, &stoch))], [cost]);
    }
    let from_core = "SCENARIOS\n SC A ROOT 0.5 T3\n RHS TOTAL 2\n SC B ROOT 0.5 T3\n RHS TOTAL 4\nENDATA";
    assert_close([rp(&program(DEEP_CORE, DEEP_TIME, from_core))], [7.0]);
}

/// The least and the greatest value of a column `X` in a row `R`.
fn extremes(row: &str, columns: &str, rest: &str) -> [f64; 2] {
    ["MIN", "MAX"].map(|sense| {
        let core = format!("OBJSENSE {sense}\nROWS\n N C\n {row} R\nCOLUMNS\n{columns}\n{rest}\nENDATA");
        rp(&program(&core, "PERIODS\n X C T\nENDATA", "ENDATA"))
    })
}

#[test]
fn ranges_follow_the_row_type() {
    for (row, range, expected) in
        [("L", -2, [3.0, 5.0]), ("G", -2, [5.0, 7.0]), ("E", 2, [5.0, 7.0]), ("E", -2, [3.0, 5.0])]
    {
        assert_close(extremes(row, " X C 1 R 1", &format!("RHS\n B R 5\nRANGES\n G R {range}")), expected);
    }
    assert_close(extremes("E", " X C 1 R 1", "RHS\n B R 5 C 2"), [3.0, 3.0]);
}

#[test]
fn bounds_and_markers() {
    let (plain, marked) = (" X C 1 R 1", " M 'MARKER' 'INTORG'\n X C 1 R 1\n M 'MARKER' 'INTEND'");
    let cases = [
        (plain, "", [0.0, 9.5]),
        (plain, " LO B X 1.5\n UP B X 2.5", [1.5, 2.5]),
        (plain, " LI X 1.5\n UI X 4.5", [2.0, 4.0]),
        (plain, " FX B X 3", [3.0, 3.0]),
        (plain, " FR B X", [-9.5, 9.5]),
        (plain, " MI X\n UP X inf", [-9.5, 9.5]),
        (plain, " UP B X -2", [-9.5, -2.0]),
        (plain, " BV B X 1", [0.0, 1.0]),
        (marked, "", [0.0, 1.0]),
        (marked, " PL B X", [0.0, 9.0]),
        (marked, " LO B X 2", [2.0, 9.0]),
    ];
    for (columns, bounds, expected) in cases {
        assert_close(extremes("L", columns, &format!("RHS\n B R 9.5\nRANGES\n G R 19\nBOUNDS\n{bounds}")), expected);
    }
}

// If all demand must be met, the 15 papers of the mean scenario fail when it is 20.
#[test]
fn an_infeasible_eev_names_its_scenarios() {
    let program = program(&CORE.replace(" L  DEMAND", " E  DEMAND"), TIME, STOCH);
    let found = indicators(&program, &program.solve(&exact()).unwrap(), &exact(), &Silent).unwrap();
    assert_eq!((found.eev, found.eev_infeasible), (None, vec![1]));
}

#[test]
fn rounded_probabilities_are_scaled_with_a_note() {
    let problem = Problem::parse(CORE, TIME, &STOCH.replace("0.5", "0.4995")).unwrap();
    assert_eq!(
        problem.notes(),
        ["the probabilities of the right-hand side of `DEMAND` sum to 0.999 and are scaled to 1"]
    );
    assert_close(figures(&problem.expand().unwrap()), NEWS);
}

#[test]
fn an_infeasible_problem_names_its_conflict() {
    let program = program(&CORE.replace(" L  DEMAND", " E  DEMAND").replace("100.0", "18.0"), TIME, STOCH);
    let conflict = "these cannot all hold: row CASH, row STOCK in scenario 2, row DEMAND in scenario 2";
    assert_eq!(program.explain_infeasibility(&exact()), conflict);
}
