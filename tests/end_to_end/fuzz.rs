//! Damaged cases, from their text to their offers: each ends in a result or an error, never in a panic.
//! `OFFERSTACK_FUZZ=0..20000` runs other seeds than the usual few.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use offerstack::{Case, Error, Request, Settings, Silent, bid};
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::support::{Desk, EVERY_PLANT, every_plant};

const NUMBERS: [&str; 14] =
    ["0", "0", "1", "2", "3", "-1", "0.5", "1e-9", "1e-300", "168", "1000", "1e12", "-1e12", "nan"];
const OTHERS: [&str; 14] = [
    "true",
    "[]",
    "{}",
    "[{}]",
    "[[]]",
    "[0, 0, 0]",
    "[[0, 0], [0, 0]]",
    "[[11, 12]]",
    "'wind'",
    "'lake'",
    "'spot'",
    "'é\u{202e}'",
    "9999-12-31",
    "9223372036854775807",
];

/// One or two changes: a key of the schema is added, a number or a value replaced, or a line lost or repeated.
fn damaged(seed: u64, schema: &Value) -> String {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    // The barrage, which comes last, takes longer than all else.
    let lines = EVERY_PLANT.lines().take_while(|&line| line != "[[tidal]]" || seed.is_multiple_of(10));
    let mut lines: Vec<String> = lines.map(String::from).collect();
    for _ in 0..random.random_range(1..=2) {
        let at = random.random_range(3..lines.len());
        let (number, other) = (*NUMBERS.choose(random).unwrap(), *OTHERS.choose(random).unwrap());
        match random.random_range(0..10) {
            0 => drop(lines.remove(at)),
            1 => lines.insert(at, lines.choose(random).unwrap().clone()),
            2 => lines[at] = format!("{}= {other}", lines[at].split('=').next().unwrap()),
            3..=5 => {
                let words: Vec<&str> = lines[at].split_inclusive([' ', ',', '[', ']']).collect();
                let numeric: Vec<usize> =
                    (0..words.len()).filter(|&k| words[k].starts_with(char::is_numeric)).collect();
                let Some(&k) = numeric.choose(random) else { continue };
                let rest = words[k].trim_start_matches(|c: char| c.is_numeric() || c == '.');
                lines[at] = [&words[..k].concat(), number, rest, &words[k + 1..].concat()].concat();
            }
            _ => {
                let Some(header) = lines[..=at].iter().rfind(|line| line.starts_with('[')) else { continue };
                let table = &schema["properties"][header.trim_matches(['[', ']'])];
                let Some(keys) = table.get("items").unwrap_or(table)["properties"].as_object() else { continue };
                let (key, shape) = keys.iter().nth(random.random_range(0..keys.len())).unwrap();
                let value = match shape["enum"].as_array() {
                    Some(words) => words.choose(random).unwrap().to_string(),
                    None if shape["type"] == "boolean" => "true".into(),
                    None => [number, number, other].choose(random).unwrap().to_string(),
                };
                lines.insert(at + 1, format!("{key} = {value}"));
            }
        }
    }
    lines.join("\n")
}

fn offer(desk: &Desk, text: &str) -> Result<(), Error> {
    let case = Case::parse(desk.path("case.toml"), text)?;
    let settings = Settings::default().with_gap(0.05).with_time_limit(Duration::from_secs(20));
    bid(&case.study(&Request::default(), &Silent)?, &settings, &Silent).map(drop)
}

#[test]
fn no_damaged_case_causes_a_panic() {
    let seeds = std::env::var("OFFERSTACK_FUZZ").unwrap_or("0..200".into());
    let (first, end) = seeds.split_once("..").expect("OFFERSTACK_FUZZ is a range such as 0..20000");
    let (desk, schema) = (every_plant(&[]), Case::schema().unwrap());
    let exit_code = |seed| {
        let text = damaged(seed, &schema);
        let changed: Vec<&str> = text.lines().filter(|line| !EVERY_PLANT.lines().any(|own| own == *line)).collect();
        let ending = catch_unwind(AssertUnwindSafe(|| offer(&desk, &text)));
        match ending.inspect_err(|_| eprintln!("seed {seed} panicked: {changed:?}")).ok()? {
            Ok(()) => Some(0),
            // Numbers many powers of ten apart can defeat the solver, and then the checker must refuse.
            Err(error @ Error::Internal(_)) => {
                eprintln!("seed {seed}: {changed:?}: {error}");
                Some(1)
            }
            Err(error) => Some(error.exit_code()),
        }
    };
    let codes: Vec<Option<u8>> = (first.parse::<u64>().unwrap()..end.parse().unwrap()).map(exit_code).collect();
    let [panics, solved, refused] =
        [None, Some(0), Some(2)].map(|code| codes.iter().filter(|&&own| own == code).count());
    eprintln!("{} cases: {panics} panics, {solved} solved, {refused} refused", codes.len());
    assert_eq!(panics, 0);
    assert!(solved.min(refused) > codes.len() / 10, "the damage is too light or too heavy to test anything");
}
