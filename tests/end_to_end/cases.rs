//! Every shipped case solves.

use crate::support::{Desk, number, project};

#[test]
fn every_shipped_case_gives_a_checked_solution() {
    let mut count = 0;
    for folder in std::fs::read_dir(project("cases")).unwrap() {
        let case = folder.unwrap().path().join("case.toml");
        if case.exists() {
            // A wide gap keeps this quick; the benchmarks time each case at its own.
            let solved = Desk::new().json(&["solve", case.to_str().unwrap(), "--gap", "0.05"]);
            assert!(number(&solved["rp"]) <= number(&solved["bound"]), "{case:?}");
            count += 1;
        }
    }
    assert!(count > 0);
}
