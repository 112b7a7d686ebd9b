//! Tides predicted from harmonic constituents.

use std::path::Path;

use jiff::{civil::date, tz::TimeZone};
use offerstack_milp::Model;
use offerstack_series::Horizon;

use super::barrage;
use crate::price_taker::{PriceTaker, assert_close};

fn case(tide: &str, periods: usize) -> PriceTaker {
    PriceTaker::new(&barrage("ebb", &format!("tide = {{ {tide} }}"), "cyclic = false"), &vec![0.0; periods])
}

fn sea_m(case: &PriceTaker) -> Vec<f64> {
    let operation = case.plant.formulate(case.delivery(), &mut Model::default()).operation;
    let constants = Model::default().solve(&Default::default()).unwrap();
    operation.detail("bay", "sea_level_m").unwrap().iter().map(|level| constants.value(level)).collect()
}

fn wave(name: &str, phase_deg: f64) -> String {
    format!("constituents = [{{ name = '{name}', amplitude_m = 1, phase_deg = {phase_deg} }}]")
}

// S2 peaks at midnight UTC plus its lag of an hour for each 30 degrees. Its mean over the next hour is sin 30° / (π/6).
#[test]
fn the_solar_tide_follows_the_clock() {
    let levels = sea_m(&case(&format!("start = 2025-03-01T00:00:00Z, mean_m = 2, {}", wave("S2", 60.0)), 9));
    assert_close(levels[2], 2.0 + 3.0 / std::f64::consts::PI);
    assert_close(levels[8], 2.0 - 3.0 / std::f64::consts::PI);
}

// The moon's orbit was at its steepest in early 2025 and its flattest in late 2015: M2 is 3.7% down, then 3.8% up.
#[test]
fn the_lunar_tide_swells_and_shrinks_with_the_node() {
    for (day, factor) in [("2025-02-01", 0.963), ("2015-10-15", 1.038)] {
        let levels = sea_m(&case(&format!("start = {day}T00:00:00Z, {}", wave("M2", 0.0)), 780).with_minutes(1));
        let highest = levels.into_iter().fold(0.0, f64::max);
        assert!((highest - factor).abs() < 1e-3, "{day}: {highest}");
    }
}

#[test]
fn a_dated_horizon_and_the_next_day_keep_time() {
    let undated = case(&format!("start = 2025-06-10T00:00:00+02:00, {}", wave("K1", 10.0)), 24);
    let horizon = Horizon::dated(TimeZone::get("Europe/Paris").unwrap(), date(2025, 6, 10), 1, 60).unwrap();
    assert_eq!(sea_m(&PriceTaker { horizon, ..case(&wave("K1", 10.0), 24) }), sea_m(&undated));
    let plant = undated.plant.after(undated.delivery(), &undated.schedule(), 5);
    assert_close(sea_m(&PriceTaker { plant, ..undated.clone() })[0], sea_m(&undated)[5]);
}

#[test]
fn a_station_file_may_be_in_feet_in_utf_16_and_in_noaa_s_own_layout() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("station.json");
    let listed = r#"{"name": "M2", "amplitude": 10, "phase_GMT": 40, "phase_local": 255}"#;
    let text = format!(r#"{{"units": "feet", "HarmonicConstituents": [{listed}]}}"#);
    let utf_16: Vec<u8> = [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    std::fs::write(&file, utf_16).unwrap();
    let with = |source: String| sea_m(&case(&format!("start = 2025-03-01T00:00:00Z, {source}"), 1))[0];
    assert_close(with(format!("file = '{}'", file.display())), 3.048 * with(wave("M2", 40.0)));
}

// The station's datums come from its observations, not from its constituents.
#[test]
fn portland_s_prediction_meets_its_published_datums() {
    let file =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data/history/tide_portland_me_noaa_8418150.json");
    let Ok(text) = std::fs::read_to_string(&file) else { return println!("skipped: ../shared/data is absent") };
    let station: serde_json::Value = serde_json::from_str(&text).unwrap();
    let above_mean =
        |datum: &str| station["datums"][datum].as_f64().unwrap() - station["datums"]["MSL"].as_f64().unwrap();
    // In 2011 the node factor of M2 is close to its mean of 1.
    let tide = format!("start = 2011-01-01T00:00:00Z, file = '{}'", file.display());
    let levels = sea_m(&case(&tide, 17_520).with_minutes(30));
    let peaks: Vec<f64> = levels.windows(3).filter(|w| w[0] < w[1] && w[1] >= w[2]).map(|w| w[1]).collect();
    let mean_high = peaks.iter().sum::<f64>() / peaks.len() as f64;
    println!("{} high waters of {mean_high:.3} m on average; published {:.3}", peaks.len(), above_mean("MHW"));
    assert!((705..=706).contains(&peaks.len()), "{} high waters in a year", peaks.len());
    assert!((mean_high - above_mean("MHW")).abs() < 0.04, "mean high water {mean_high}");
}
