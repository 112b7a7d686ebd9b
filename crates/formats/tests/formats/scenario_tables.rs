//! Scenario tables and price-quota tables.

use std::path::Path;

use offerstack_formats::{read_price_quota, read_scenario_table, read_scenario_table_for, write_scenario_table};
use offerstack_input::Faults;
use offerstack_series::Scenarios;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::support::assert_refused;

pub(crate) const TABLE: &str =
    "scenario,probability,period,spot\nlow,0.25,1,10.5\nlow,0.25,2,11\nhigh,0.75,1,1200\nhigh,0.75,2,-3\n";
pub(crate) const QUOTA: &str = "scenario,period,up_to_mw,price\n1,1,200,40\n1,1,100,50\n2,1,150,45\n";

pub(crate) fn with_file<T>(content: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    read(file.path())
}

fn read(content: impl AsRef<[u8]>) -> Result<Scenarios, Faults> {
    with_file(content, |path| read_scenario_table(path))
}

fn probabilities(cells: &[&str]) -> Result<Vec<f64>, Faults> {
    let rows: String = (1..).zip(cells).map(|(id, cell)| format!("{id},{cell},1,5\n")).collect();
    Ok(read(format!("scenario,probability,period,spot\n{rows}"))?.probabilities().to_vec())
}

#[test]
fn a_table_saved_by_a_spreadsheet_reads_the_same() {
    let plain = read(TABLE).unwrap();
    assert_eq!((plain.values(), plain.probabilities()), (&[10.5, 11.0, 1200.0, -3.0][..], &[0.25, 0.75][..]));
    let resaved = "\u{feff}sep=;\r\nMy scenarios\r\n\r\nPeriod;SPOT (EUR/MWh);Scenario;Note;Probability;\r\n-;EUR/MWh\r\n\
                   2;11;low;;\r\n1;1.200,0;high;peak;75%\r\n;;;;\r\n1;10,5;low;;25 %\r\n2;-3;high;;\r\n2;-3;high;;\r\n;1218,5;Total";
    assert_eq!(with_file(resaved, |path| read_scenario_table_for(path, &["spot"])), Ok(plain));
}

#[test]
fn probabilities_are_normalised_within_rounding_and_refused_beyond() {
    for cells in [&["0.33"; 3][..], &["0.17"; 6], &["0.142857"; 7]] {
        assert!(probabilities(cells).unwrap().iter().all(|p| (p * cells.len() as f64 - 1.0).abs() < 1e-12));
    }
    for cells in [&["0.3"; 3][..], &["0.5", "0.49"], &["0.501", "0.503"], &["1", "1"], &["0", "0"]] {
        assert_refused(probabilities(cells), &["sum to", "not 1"]);
    }
    assert_refused(probabilities(&["1.5", "-0.5"]), &[":2:", ":3:", "between 0 and 1"]);
    assert_eq!(read("scenario,period,spot\na,1,5\nb,1,6").unwrap().probabilities(), [0.5, 0.5]);
    assert_eq!(read(TABLE.replace("probability", "probabilty")), read(TABLE));
}

#[test]
fn a_broken_table_names_the_line() {
    assert_refused(read(TABLE.replace("high,0.75,2,-3\n", "")), &[":4:", "`high` has no row for period 2"]);
    assert_refused(read(format!("{TABLE}low,0.25,2,12")), &[":6:", "12 here but 11 on line 3"]);
    assert_refused(read(TABLE.replace("0.25,2", "0.2,2")), &[":3:", "probability is 0.2 here but 0.25 on line 2"]);
    assert_refused(read(TABLE.replace(",1,10.5", ",0,10.5")), &[":2:", "from 1"]);
    assert_refused(read(TABLE.replace("11", "NaN").replace("-3", "")), &[":3:", "not a number", ":5:", "empty"]);
    assert_refused(read(TABLE.replace("period", "hour")), &[":1:", "no column `period`"]);
    assert_refused(read("scenario,period,spot\n1,1,"), &["no column holds the numbers"]);
    assert_refused(read("scenario,period,a,a\n1,1,2,3"), &["two columns"]);
}

#[test]
fn a_written_table_reads_back_exactly() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..100 {
        let (count, periods) = (rng.random_range(1..8), rng.random_range(1..4));
        let weights = (0..count).map(|_| rng.random_range(0.0..1.0)).collect();
        let scale = 10_f64.powi(rng.random_range(1..20));
        let values = (0..count * 2 * periods).map(|_| (rng.random_range(-9.0..9.0) * scale).round() / scale).collect();
        let ids = ["mean", "a, \"b\"", "7", "007", "x;y", "Total", "é"][..count].iter().map(|&id| id.into()).collect();
        let written = Scenarios::new(vec!["spot".into(), "Wind (MW)".into()], periods, weights, values).unwrap();
        let (written, mut bytes) = (written.with_ids(ids).unwrap(), Vec::new());
        write_scenario_table(&written, &mut bytes).unwrap();
        assert_eq!(read(bytes), Ok(written));
    }
}

#[test]
fn quota_steps_may_come_in_any_order_but_must_fall() {
    let read = |text: &str| with_file(text, |path| read_price_quota(path, "spot"));
    assert_eq!(read(QUOTA).unwrap().get(0).curves("spot").unwrap()[0].steps(), [(100.0, 50.0), (200.0, 40.0)]);
    assert_refused(read(&QUOTA.replace("200,40", "200,60")), &[":2:", "falling"]);
    assert_refused(read(&QUOTA.replace("150", "0")), &[":4:", "above 0 MW"]);
}

#[test]
fn two_columns_that_differ_only_in_their_unit_are_not_chosen_between() {
    let table = "scenario,period,spot (EUR),spot (GBP)\n1,1,5,4";
    assert_refused(with_file(table, |path| read_scenario_table_for(path, &["spot"])), &["two columns", "`spot`"]);
    assert_eq!(read(table).unwrap().names(), ["spot (EUR)", "spot (GBP)"]);
}

#[test]
fn a_table_as_it_was_typed_reads_the_same() {
    let quoted: String = TABLE.lines().map(|line| format!("\"{line}\"\n")).collect();
    let in_percent = TABLE.replace("probability", "Probability (%)").replace("0.25", "25").replace("0.75", "75");
    for text in [
        quoted,
        in_percent,
        TABLE.replace(',', " "),
        TABLE.replace("low", "“low”"),
        TABLE.replace("-3", "3-").replace("10.5", "１０．５"),
    ] {
        assert_eq!(read(&text), read(TABLE), "{text}");
    }
}

#[test]
fn a_table_in_another_shape_or_with_two_spellings_says_so() {
    assert_refused(read("scenario,probability,1,2,3\nlow,1,5,6,7"), &["a column for each period"]);
    assert_refused(read("period,s1,s2,s3\n1,5,6,7"), &["a column for each scenario"]);
    assert_refused(read(TABLE.replacen("low", "Low", 1)), &["`Low`", "`low`", "spelt almost alike"]);
}
