//! Finding and decoding the files.

use std::fs;

use offerstack_smps::{Problem, is_smps};

use crate::*;

#[test]
fn any_of_the_files_or_their_folder_names_the_problem() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let optimum = |name: &str| {
        Problem::read(&at(name)).map(|problem| rp(&problem.expand().unwrap())).map_err(|faults| faults.to_string())
    };
    assert!(!is_smps(folder.path()));
    fs::write(at("news.COR"), [b"* caf\xe9\n", CORE.as_bytes()].concat()).unwrap();
    assert!(is_smps(folder.path()));
    assert!(optimum("").unwrap_err().contains("the problem has no time file"));

    let utf16: Vec<u8> = format!("\u{feff}{TIME}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(at("news.time"), utf16).unwrap();
    fs::write(at("news_2.sto"), STOCH).unwrap();
    assert_eq!(["", "news.COR", "news.time", "news_2.sto"].map(optimum), [const { Ok(-25.0) }; 4]);

    fs::write(at("news_1.sto"), "ENDATA").unwrap();
    assert!(optimum("news.COR").unwrap_err().contains("there are several stoch files: news_1.sto, news_2.sto"));
    assert_eq!(optimum("news_1.sto"), Ok(-24.0));
}

#[test]
fn another_problems_files_are_not_borrowed() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in
        [("a.cor", CORE), ("a.tim", TIME), ("a.sto", STOCH), ("b.cor", CORE), ("b.tim", TIME), ("c.mps", CORE)]
    {
        fs::write(folder.path().join(name), text).unwrap();
    }
    assert!(Problem::read(&folder.path().join("b.cor")).unwrap_err().to_string().contains("no stoch file"));
    assert_eq!(Problem::read(&folder.path().join("c.mps")).unwrap().stages(), 1);
}

#[test]
fn a_stoch_file_goes_with_the_longest_names_that_it_extends() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["f.cor", "g.cor", "f.tim", "f-3.tim", "f-31.tim", "f-3-6.sto"] {
        let text = [("cor", CORE), ("tim", TIME), ("sto", STOCH)].into_iter().find(|kind| name.ends_with(kind.0));
        fs::write(folder.path().join(name), text.unwrap().1).unwrap();
    }
    let problem = Problem::read(&folder.path().join("f-3-6.sto")).unwrap();
    assert_eq!(problem.inputs(), ["f.cor", "f-3.tim", "f-3-6.sto"].map(|name| folder.path().join(name)));
}

fn read_from(files: &[(&str, &str)], given: &str) -> Problem {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    Problem::read(&folder.path().join(given)).unwrap_or_else(|faults| panic!("{files:?}: {faults}"))
}

#[test]
fn the_layouts_of_public_collections_are_read() {
    let indented = |text: &str| text.lines().map(|line| format!(" {line}\n")).collect::<String>();
    let [open_core, open_time] = [CORE, TIME].map(|text| text.replace("ENDATA", ""));
    let (spaced_time, spaced_stoch) =
        ("PERIODS\n BUY CASH Stage 1\n SELL STOCK\tStage 2\nENDATA", STOCH.replace("DAY", "Stage  2"));
    let repeated = CORE.replace("ENDATA", " RHS CASH 100\nENDATA");
    let layouts: [&[(&str, &str)]; 9] = [
        &[("n.mps", &[CORE, TIME, STOCH].concat())],
        &[("n.mps", &[&open_core, &open_time, STOCH].concat())],
        &[("n.mps", &indented(&[CORE, TIME, STOCH].concat()))],
        &[("n.cor", &[CORE, TIME].concat()), ("n.sto", STOCH)],
        &[("n.cor", CORE), ("n.tim", &[TIME, STOCH].concat())],
        &[("n.cor", &indented(CORE)), ("n.tim", &indented(TIME)), ("n.sce", &indented(STOCH))],
        &[("n.cor", CORE), ("n.tim", spaced_time), ("n.sto", &spaced_stoch)],
        &[("n.cor", &repeated), ("n.tim", TIME), ("n.sto", STOCH)],
        &[("n3.sto", STOCH), ("n3.mps", DEEP_CORE), ("n.cor", CORE), ("n.tim", TIME)],
    ];
    for (files, given) in layouts.iter().flat_map(|files| [(files, files[0].0), (files, "")]) {
        let problem = read_from(files, given);
        assert_eq!((rp(&problem.expand().unwrap()), problem.notes()), (-25.0, &[][..]), "{files:?}");
    }
}

#[test]
fn a_doubtful_end_gets_a_note() {
    let (time, stoch) = (TIME.replace("ENDATA", ""), format!("{STOCH} RHS DEMAND 30 DAY 0.5"));
    let problem = read_from(&[("n.cor", CORE), ("n.tim", &time), ("n.sto", &stoch)], "");
    let notes = [
        "`n.tim` ends without ENDATA; check that it is whole",
        "`n.sto` goes on after ENDATA, and is not read from line 6 on",
    ];
    assert_eq!(problem.notes(), notes);
}
