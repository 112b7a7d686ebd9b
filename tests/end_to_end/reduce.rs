//! `offerstack reduce`.

use serde_json::json;

use crate::support::{Desk, assert_close};

/// Alone, `c` is 4.2 away. With `d` the distance is 1.4, and with `b` in place of `c` it is 1.
const TABLE: &str = "scenario,probability,period,price\na,0.2,1,0\nb,0.2,1,1\nc,0.2,1,3\nd,0.2,1,10\ne,0.2,1,12\n";

#[test]
fn reduces_by_count_or_by_distance() {
    let desk = Desk::with(&[("paths.csv", TABLE)]);
    let reduce = |flags: &[&str]| desk.json(&[&["reduce", "paths.csv"], flags].concat());
    let two = reduce(&["--keep", "2", "--out", "kept.csv"]);
    assert_eq!(two["kept"], json!(["c", "d"]));
    assert_close(&two["probabilities"][0], 0.6, 1e-12);
    assert_close(&two["distance"], 1.4, 1e-12);
    assert_close(&two["losses"][0]["mean_shift"], 0.6, 1e-12);
    assert_eq!(desk.rows("kept.csv").iter().map(|row| &row[3]).collect::<Vec<_>>(), ["3", "10"]);

    assert_eq!(reduce(&["--relative-distance", "0.5"])["kept"], two["kept"]);
    assert_eq!(reduce(&["--keep", "2", "--swap", "--norm", "max"])["kept"], json!(["b", "d"]));
    assert_close(&reduce(&["--keep", "2", "--method", "backward"])["distance"], 1.0, 1e-12);
    assert_eq!(reduce(&["--keep", "99"])["kept"].as_array().unwrap().len(), 5);
}

#[test]
fn bundles_a_fan_into_a_tree() {
    let fan = "scenario,period,price,wind\n1,1,10,0\n2,1,11,5\n3,1,12,5\n4,1,50,7\n";
    let desk = Desk::with(&[("fan.csv", fan)]);
    desk.json(&["reduce", "fan.csv", "--stage", "price=2", "--stage", "wind=2", "--out", "tree.csv"]);
    let leaves: Vec<String> = desk.rows("tree.csv").iter().map(|row| row[1..].join(" ")).collect();
    assert_eq!(leaves, ["0.5 1 11 5", "0.25 1 11 0", "0.25 1 50 7"]);
    assert!(desk.error(2, &["reduce", "fan.csv", "--stage", "prize=2"]).contains("did you mean `price`?"));
}

// Text of this size is streamed, and these rows come period by period.
#[test]
fn reads_a_large_table_in_any_order() {
    let row = |cell: usize| format!("{},{},{:0>100}\n", cell % 5, cell / 5 + 1, [0, 1, 3, 10, 12][cell % 5]);
    let table = format!("\"scenario\",\"period\",\"price\"\n{}", (0..5 * 8100).map(row).collect::<String>());
    assert!(table.len() > 4 << 20);
    let found = Desk::with(&[("paths.csv", &table)]).json(&["reduce", "paths.csv", "--keep", "2"]);
    assert_eq!(found["kept"][0], "2");
    assert_close(&found["distance"], 1.4 * 90.0, 1e-9);
}

#[test]
fn refuses_bad_requests() {
    let desk = Desk::with(&[("paths.csv", TABLE), ("bare.csv", "scenario,period\n1,1\n")]);
    assert!(desk.error(2, &["reduce", "paths.csv"]).contains("--keep"));
    assert!(desk.error(2, &["reduce", "paths.csv", "--keep", "0"]).contains("from 1 up"));
    assert!(desk.error(2, &["reduce", "paths.csv", "--relative-distance", "40"]).contains("from 0 to 1"));
    assert!(desk.error(2, &["reduce", "bare.csv", "--keep", "1"]).contains("no column holds the numbers of a series"));
    assert!(
        desk.error(2, &["reduce", "paths.csv", "--keep", "1", "--out", "paths.csv"]).contains("replace this input")
    );
}
