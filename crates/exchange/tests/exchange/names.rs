//! Users' names stay text in every file.

use std::io::Cursor;

use calamine::{Reader, Xlsx};
use offerstack_exchange::{Layout, layout_of, read_submission, write_offers_csv, write_offers_xlsx};

use crate::files::cases;
use crate::*;

const NAMES: [&str; 9] = [
    HOSTILE,
    "@SUM(1);+1",
    "\t=1",
    "a\r\n=1",
    "a\0\u{1}\u{1b}[2J\u{7f}\u{ffff}b",
    "]]><!--&amp;",
    "<r><t>a</t></r>",
    "a,\"contractId\"",
    "ReserveBid_MarketDocument BidSet",
];

fn unit_offer(name: &str, horizon: &Horizon, floor: f64) -> Offer {
    Offer::new(name, Some(name.into()), fifty_from_thirty(horizon, floor).form)
}

#[test]
fn no_cell_is_a_formula_and_the_names_come_back() {
    let horizon = Horizon::undated(1, 60).unwrap();
    for name in NAMES {
        let offers = [unit_offer(name, &horizon, 0.0)];
        let text = write_offers_csv(&offers, &horizon);
        assert_eq!(layout_of(&text), Layout::None);
        assert_eq!(read_table(&text).unwrap().offers, offers);
        assert!(csv_rows(&text).concat().iter().all(|cell| !cell.starts_with(['=', '+', '-', '@', '\t', '\r'])));

        let mut workbook = Xlsx::new(Cursor::new(write_offers_xlsx(&offers, &horizon).unwrap())).unwrap();
        let sheet = workbook.worksheet_range("offers").unwrap();
        let cells: Vec<Vec<String>> = sheet.rows().map(|row| row.iter().map(ToString::to_string).collect()).collect();
        assert_eq!(cells, csv_rows(&text));
        assert!(workbook.worksheet_formula("offers").unwrap().is_empty());
    }
}

#[test]
fn a_name_changes_neither_the_layout_nor_the_elements_of_an_exchanges_file() {
    for (rules, horizon, product, _) in cases().into_iter().filter(|case| case.1.periods() == 23) {
        let shape = |name| {
            let submission = submit(&unit_offer(name, &horizon, rules.floor), &rules, &horizon, product);
            let text = only_text(&submission);
            let orders = read_submission(Path::new("file"), text, &rules).unwrap();
            let tags = text.starts_with('<').then(|| text.matches('<').count());
            (layout_of(text), text.lines().count(), tags, orders[0].clear(&rules, &[40.0; 23]))
        };
        assert_eq!(NAMES.map(shape), ["plain"; NAMES.len()].map(shape), "{}", rules.name);
    }
}

#[test]
fn names_never_become_paths_or_share_a_file() {
    let horizon = day("Europe/Oslo", "2026-06-01", 60);
    let mut names = Vec::new();
    for unit in NAMES.into_iter().chain(["..", "/", "\\", "a b", "a_b", "A_b", &"x".repeat(500)]) {
        let offer = Offer::new(HOSTILE, Some(unit.into()), fifty_from_thirty(&horizon, -600.0).form);
        let name = submit(&offer, &named("nordpool"), &horizon, Service::Energy).files.remove(0).0.to_lowercase();
        assert!(name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c)) && !name.contains(".."));
        assert!(name.len() < 200 && !names.contains(&name));
        names.push(name);
    }
}
