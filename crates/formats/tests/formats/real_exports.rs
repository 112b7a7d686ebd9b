//! Publishers' own files, which cannot be shipped. They are looked for in `../shared/data`.

use std::path::{Path, PathBuf};

use offerstack_formats::{HistorySource, Reading, Sheet, parse_timezone, read_history};
use offerstack_input::Faults;

fn data_folder() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    if !folder.is_dir() {
        eprintln!("skipped: there is no ../shared/data beside the project");
    }
    folder.is_dir().then_some(folder)
}

fn read(file: PathBuf, column: &str, timezone: &str) -> Result<Reading, Faults> {
    let mut source = HistorySource::new([file]);
    source.column = (!column.is_empty()).then(|| column.into());
    source.timezone = parse_timezone(timezone);
    read_history(&source)
}

#[test]
fn every_export_gives_its_expected_figures() {
    let Some(data) = data_folder() else { return };
    let expected = Sheet::read(data.join("expected.csv"), &["file"]).unwrap();
    assert!(expected.rows().len() > 20);
    let mut wrong = Vec::new();
    for row in expected.rows() {
        let cell = |name: &str| row.text(expected.require(name).unwrap());
        let found = read(data.join(cell("file")), cell("column"), cell("timezone")).map(|reading| {
            let found = reading.summary();
            // The expected means are rounded to four decimals.
            let mean_agrees = (found.mean - cell("mean").parse::<f64>().unwrap()).abs() < 5.1e-5;
            format!("{} {} {} {} {mean_agrees}", found.periods, found.first_start, found.last_start, found.missing)
        });
        let wanted = ["periods", "first_start", "last_start", "missing"].map(cell).join(" ") + " true";
        if found.as_ref() != Ok(&wanted) {
            wrong.push(format!("{}: {found:?}, not {wanted}", cell("file")));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn resolutions(reading: &Reading) -> Vec<String> {
    let found = reading.resolutions.iter();
    found.map(|found| format!("{} x {} min, mean {:.4}", found.periods, found.period_minutes, found.mean)).collect()
}

#[test]
fn a_document_across_the_switch_to_quarter_hours_is_usable_at_either_resolution() {
    let Some(data) = data_folder() else { return };
    let mut source = HistorySource::new([data.join("exports/entsoe_a44_es.xml")]);
    for (minutes, periods) in [(None, 384), (Some(15), 384), (Some(60), 96)] {
        source.period_minutes = minutes;
        let reading = read_history(&source).unwrap();
        assert_eq!(resolutions(&reading), ["48 x 60 min, mean 70.9319", "192 x 15 min, mean 86.6301"]);
        assert_eq!((reading.summary().periods, reading.summary().missing), (periods, 0));
        assert!((reading.summary().mean - (70.9319 + 86.6301) / 2.0).abs() < 1e-4);
    }
}

#[test]
fn two_auctions_for_the_same_days_are_not_merged() {
    let Some(data) = data_folder() else { return };
    let read = |column| read(data.join("exports/entsoe_a44_de_overlap.xml"), column, "");
    let refusal = read("").unwrap_err().to_string();
    assert!(refusal.contains("`Sequence 1`, `Sequence 2`"), "{refusal}");
    assert_eq!(resolutions(&read("sequence 1").unwrap()), ["48 x 60 min, mean 69.3090"]);
    assert_eq!(resolutions(&read("PT15M").unwrap()), ["192 x 15 min, mean 72.3935"]);
}

#[test]
fn forecasts_and_reserve_prices_are_read_without_gaps() {
    let Some(data) = data_folder() else { return };
    // 2,184 days of 24 rows, and five years of hours.
    for (file, column, timezone, periods) in [
        ("history/epf_DE.csv", "", "Europe/Berlin", 2184 * 24),
        ("history/epf_DE.csv", "wind", "Europe/Berlin", 2184 * 24),
        ("history/epf_PJM.csv", "system load", "America/New_York", 2184 * 24),
        ("multimarket/es_esios_markets_2014-2018.csv", "precio banda", "", 1826 * 24),
    ] {
        let reading = read(data.join(file), column, timezone).unwrap();
        assert_eq!((reading.summary().periods, reading.summary().missing), (periods, 0), "{file}");
    }
}
