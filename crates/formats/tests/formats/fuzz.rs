//! Damaged files are read or refused, and never cause a panic. `FUZZ_ROUNDS` lengthens the run.

use offerstack_formats::{read_bids, read_price_quota, read_scenario_table};
use offerstack_input::{Document, decode_text};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::layout_writer::Layout;
use crate::scenario_tables::{QUOTA, TABLE, with_file};
use crate::support::{periods, read_files};
use crate::{binary_files, fixtures, publishers};

const SPLINTERS: &str = "\"|,|;|\t|\n|\r|\0|-|.|:|<|>|{|]|é|€|\u{feff}|0|9999999999|1e308|NaN|24:00|2199-12-31|1900-01-01|\
                         31/02/25| PM|+14:00|Z|3B|Q0|Q9|H999|(CET)|n/e|Total|hour|end|price|kWh|sep=é|<td colspan=999>|\
                         \n\n|,,|2A|POS_00_04|00-24|23-03|Tue 16/07|Forecast|UTC|年|時|１|“|\\|Day|Date\n|.1|<tr>|<td rowspan=9>";

fn mutate(bytes: &mut Vec<u8>, rng: &mut ChaCha8Rng) {
    let splinters: Vec<&str> = SPLINTERS.split('|').collect();
    // Half of the damage goes to the header and first rows, where the layout is decided.
    let reach = if rng.random_bool(0.5) { bytes.len().min(300) } else { bytes.len() };
    let start = rng.random_range(0..=reach);
    let span = start..bytes.len().min(start + rng.random_range(0..12));
    match rng.random_range(0..7) {
        0 => bytes.truncate(start),
        1 => drop(bytes.drain(span)),
        2 => bytes[span].iter_mut().take(2).for_each(|byte| *byte = rng.random()),
        3 => {
            bytes[span].iter_mut().filter(|byte| byte.is_ascii_digit()).for_each(|b| *b = rng.random_range(b'0'..=b'9'))
        }
        4 => drop(bytes.splice(start..start, bytes[span].repeat(rng.random_range(1..40)))),
        5 => drop(bytes.splice(start..start, splinters[rng.random_range(0..splinters.len())].bytes())),
        _ => drop(bytes.splice(span, splinters[rng.random_range(0..splinters.len())].bytes())),
    }
}

/// Checks damaged copies of the corpus, and that the damage is neither always nor never fatal.
fn fuzz(corpus: &[(Vec<u8>, &str)], is_read: impl Fn(&[u8], &str, u64) -> bool + std::panic::RefUnwindSafe) {
    let rounds: u64 = std::env::var("FUZZ_ROUNDS").map_or(1500, |rounds| rounds.parse().unwrap());
    let (mut read, mut panicked) = (0, Vec::new());
    for seed in 0..rounds {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (mut bytes, keys) = corpus[rng.random_range(0..corpus.len())].clone();
        (0..rng.random_range(1..5)).for_each(|_| mutate(&mut bytes, &mut rng));
        match std::panic::catch_unwind(|| is_read(&bytes, keys, seed)) {
            Ok(is_read) => read += u64::from(is_read),
            Err(_) => panicked.push(seed),
        }
    }
    assert!(panicked.is_empty(), "panicked on seeds {panicked:?}");
    assert!(0 < read && read < rounds, "{read} of {rounds} were read");
}

fn reads_history(bytes: &[u8], keys: &str, seed: u64) -> bool {
    let minutes = [None, Some(60), Some(20)][seed as usize % 3];
    let Ok(reading) = read_files(&[("prices", bytes)], keys, minutes) else { return false };
    let summary = reading.summary();
    assert!(summary.mean.is_finite() && summary.first_start <= summary.last_start);
    assert_eq!(summary.gaps.iter().map(|gap| gap.periods).sum::<usize>(), summary.missing);
    true
}

#[test]
fn damaged_text_histories() {
    let corpus: Vec<_> = fixtures::all().into_iter().map(|fixture| (fixture.text.into_bytes(), fixture.keys)).collect();
    fuzz(&corpus, reads_history);
}

#[test]
fn damaged_downloads() {
    let corpus: Vec<_> = publishers::all().map(|(_, bytes, keys, _)| (bytes, keys)).collect();
    fuzz(&corpus, reads_history);
}

#[test]
fn damaged_sections_blocks_and_products() {
    let file = |seed| Layout::random(&mut ChaCha8Rng::seed_from_u64(seed)).files().swap_remove(0).1;
    let short = (0..600).map(file).filter(|bytes| bytes.len() < 6000);
    fuzz(&short.map(|bytes| (bytes, "timezone = 'Europe/Madrid'")).collect::<Vec<_>>(), reads_history);
}

#[test]
fn damaged_case_files() {
    let case =
        "history = “prices.csv”\u{a0}# a ‘note’\nscale = −0,5\nfilter = { zone = 'a\\b', table = 2 }\nColumn: DK2\n";
    let sound = "history = \"prices.csv\" # a note\nscale = -0.5\nfilter = { zone = 'North', table = 2 }\n";
    fuzz(&[(case.into(), ""), (sound.into(), "")], |bytes, _, _| {
        decode_text(bytes).is_ok_and(|text| Document::parse("case.toml", &text).is_ok())
    });
}

#[test]
fn damaged_binary_histories() {
    let hours = periods("UTC", "2025-06-01", 2, 60);
    let files =
        [binary_files::workbook(&[&hours], "hh:mm"), binary_files::parquet(&hours, None), binary_files::zipped(&hours)];
    fuzz(&files.map(|bytes| (bytes, "timezone = 'UTC'")), reads_history);
}

#[test]
fn damaged_scenario_tables() {
    fuzz(&[(TABLE.into(), ""), (QUOTA.into(), "")], |bytes, _, _| {
        with_file(bytes, |path| read_scenario_table(path).is_ok() | read_price_quota(path, "spot").is_ok())
    });
}

#[test]
fn damaged_bids() {
    let table = "day,period,side,price,mw\na,1,sell,10.5,100\na,2,buy,40,50\nb,,sell,-3,20\n";
    let curve = "Hora;Fecha;Pais;Unidad;Tipo;Energia;Precio;Ofertada (O)/Casada (C)\n\
                 1;01/06/2025;MI;;V;1.200,5;10,00;O\nH2Q3;01/06/2025;ES;;C;80,0;40,00;C\n";
    fuzz(&[(table.into(), ""), (curve.into(), "")], |bytes, _, _| {
        with_file(bytes, |path| read_bids(&[path.into()], Some("ES")).is_ok())
    });
}
