//! One MPS or LP file for each scenario, and the LP format.

use std::fs;

use offerstack_smps::Probabilities;

use crate::*;

fn read(files: &[(&str, &str)], first_stage: &str, probabilities: Option<&str>) -> Result<Program, String> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let table = folder.path().join("p.csv");
    let probabilities = probabilities.map_or(Probabilities::Equal, |text| {
        fs::write(&table, text).unwrap();
        Probabilities::Table(table)
    });
    let problem = Problem::from_scenario_files(&[folder.path().into()], &probabilities, &[first_stage.into()]);
    let within = format!("{}/", folder.path().display());
    problem.map(|problem| problem.list().unwrap()).map_err(|faults| faults.to_string().replace(&within, ""))
}

fn day(demand: u32) -> String {
    format!(
        "Minimize\n cost: buy[1] - 3 sell\nSubject To\n stock: sell - buy[1] <= 0\n demand: sell <= {demand}\nEnd\n"
    )
}

#[test]
fn files_are_matched_by_name_and_need_not_be_alike() {
    let other = "min\n - 3 sell + buy[1] + 0 extra\nst\n stock: -buy[1] + sell <= 0\nbounds\n sell <= 20\nend";
    for (high, name) in [(&day(20)[..], "buy"), (other, "buy(1)"), (other, "b*y*")] {
        let program = read(&[("s10.lp", high), ("s9.lp", &day(10))], name, None).unwrap();
        assert_close([rp(&program), figures(&program)[1]], [NEWS[0], NEWS[1]]);
        assert_eq!(program.scenario_name(0), "s9");
    }
}

// With at most 12 papers in one scenario, 12 are bought in both: 12 - 3 × 11.
#[test]
fn the_first_stage_keeps_every_scenarios_rows_and_bounds() {
    for limit in ["Bounds\n buy[1] <= 12\nEnd", " cash: buy[1] <= 12\nEnd"] {
        let limited = day(20).replace("End", limit);
        assert_close([rp(&read(&[("a.lp", &day(10)), ("b.lp", &limited)], "buy", None).unwrap())], [-21.0]);
    }
}

// High demand is too unlikely to buy for: 10 - 30.
#[test]
fn probabilities_come_from_a_table_as_spreadsheets_save_it() {
    for table in
        ["file,probability\nhigh.lp,0.2\nlow.lp,0.8\n", "\u{feff}\"low\";0,8\r\n\r\n\"high\";0,2", "low 0.8\nhigh\t0.2"]
    {
        assert_close([rp(&read(&[("high.lp", &day(20)), ("low.lp", &day(10))], "buy", Some(table)).unwrap())], [-20.0]);
    }
}

#[test]
fn files_that_do_not_fit_together_are_refused() {
    let low = day(10);
    for (high, name, table, expected) in [
        (day(20), "bu", None, "no scenario has a column `bu`; write `bu*`"),
        (day(20).replace("Minimize", "Maximize"), "buy", None, "b.lp: one scenario minimises and another maximises"),
        (day(20).replace("End", "General\n sell\nEnd"), "buy", None, "b.lp: `sell` is integer in one scenario"),
        (day(20), "buy", Some("a,0.5\nb,0.4"), "the probabilities of the scenarios sum to 0.9"),
        (day(20), "buy", Some("a,0.5\nc,0.5"), "p.csv:2: `c` is none of the scenarios' files"),
        (day(20), "buy", Some("a,1"), "p.csv: `b` has no probability"),
        (day(20).replace("End", ""), "buy", None, "b.lp:5: the file ends without End"),
        (day(20).replace("20", "2,5"), "buy", None, "b.lp:5: `2,5` is not a number"),
        (day(20).replace("3 sell", "[ sell ^ 2 ] / 2"), "buy", None, "b.lp:2: products of columns are not supported"),
        (day(20).replace("<= 0", "0"), "buy", None, "b.lp:4: 0 is out of place"),
        (day(20).replace("End", "SOS\n s1: S1:: sell:1\nEnd"), "buy", None, "b.lp:7: special ordered sets are not"),
    ] {
        let found = read(&[("a.lp", &low), ("b.lp", &high)], name, table).unwrap_err();
        assert!(found.starts_with(expected), "{found}\nis not\n{expected}");
    }
}

#[test]
fn each_form_of_the_lp_format() {
    for (rest, expected) in [
        ("c: 2x <= 5", 2.5),
        ("c: x + x + 1 =< 6", 2.5),
        ("c: -2 <= x <= 2.5e0\n d: y >= -1", 2.5),
        ("5 >= 2 x\n x >= 1", 2.5),
        ("c:\n+2 x\n<= 5\n\n empty: >= -1", 2.5),
        ("c: x <= 2.5\nGenerals\n x", 2.0),
        ("Binaries x\nsemi-continuous", 1.0),
        ("c: x + y = 0\nBounds\n y free\n -inf <= x <= 4 \\ a comment", 4.0),
        ("c: x + y = 0\nBounds\n -3 <= y\n 0 <= x <= +infinity", 3.0),
        ("c: x - bin <= 2\nBounds\n x >= 1\nBinary\n bin", 3.0),
    ] {
        let text = format!("\\* title *\\\nMAXIMIZE obj: x + 10\nsubject to\n{rest}\nEND");
        assert_close(
            [rp(&read(&[("a.lp", &text)], "x", None).unwrap_or_else(|fault| panic!("{rest}: {fault}")))],
            [10.0 + expected],
        );
    }
}

#[test]
fn no_piece_of_an_lp_file_panics() {
    let text =
        "Max\n é: 1e3x + .5 y(é,-1) - 2\nst\n -1 <= x - y(é,-1) <= 4\nBounds\n x free\n 1 >= y(é,-1)\nGen\n x\nEnd";
    let ends: Vec<usize> = text.char_indices().map(|(at, _)| at).collect();
    let without = |(at, gap): (usize, usize)| {
        format!("{}{}", &text[..ends[at]], &text[ends.get(at + gap).copied().unwrap_or(text.len())..])
    };
    let pieces = (0..ends.len()).flat_map(|at| [1, 4, 200].map(|gap| (at, gap))).map(without);
    assert!(pieces.filter(|piece| read(&[("a.lp", piece)], "*", None).is_err()).count() > 100);
}
