//! Files that earlier releases saved, which every later one must open and read alike.
//!
//! They were fitted to the made-up histories below for 17 January, and rounded to three decimals to keep them small.
//! Never write them again: a new version of the format gets files of its own.

use offerstack_generate::{Generator, SavedModel, SeriesInput};
use offerstack_series::History;

use crate::made_up::{assert_near, column, deviation, horizon, input, mean};

/// Twenty-one days from 1 January, from whole numbers alone, so that they are the same everywhere.
fn history(value: impl Fn(u32) -> u32) -> History {
    let values = (0..21 * 24).map(|hour| f64::from(value(hour))).collect();
    History::new(horizon("2025-01-01", 1, 60).start(0).unwrap(), 60, values).unwrap()
}

fn wind(hour: u32) -> u32 {
    (hour / 7).pow(2) % 23
}

fn price(hour: u32) -> u32 {
    60 + hour % 24 + hour.pow(2) % 13 + (hour / 24).pow(2) % 7 - wind(hour)
}

/// The series of the file for a model.
fn inputs(model: &str) -> Vec<SeriesInput> {
    let mut inputs = vec![input("price", &format!("model = \"{model}\""), history(price))];
    if matches!(model, "combination" | "arima") {
        inputs[0].exogenous.push(("wind".into(), history(wind)));
    }
    if model == "lognormal" {
        // A trend makes each day resemble the one before.
        inputs[0].history = history(|hour| price(hour) + hour / 10);
    }
    if model == "arima" {
        let keys = "model = \"arima\"\nspread_over = \"price\"";
        // The first spread is two cents below zero, or the scenarios would be cut off there.
        let values =
            (0..21 * 24).map(|hour| f64::from(price(hour) + hour.pow(2) % 17) - if hour == 0 { 0.02 } else { 0.0 });
        let start = horizon("2025-01-01", 1, 60).start(0).unwrap();
        inputs.push(input("balancing", keys, History::new(start, 60, values.collect()).unwrap()));
    }
    inputs
}

/// Uses a file three days after its fit. Gives the last series' past error, and its mean and deviation at one noon.
fn figures(model: &str, text: &str) -> [f64; 3] {
    let mut inputs = inputs(model);
    for input in &mut inputs {
        input.saved = Some(SavedModel::parse(text, &input.name).unwrap());
    }
    let generator = Generator::fit(&inputs, &horizon("2025-01-20", 2, 60)).unwrap();
    let last = generator.describe().pop().unwrap();
    let noon = column(&generator.sample(50, 1, 0), &last.series, 36);
    [last.past_mae, mean(&noon), deviation(&noon)]
}

// The figures are those of the release that saved the files: they show a change, not that a model is good. The
// tolerance allows for another system's logarithms.
#[test]
fn files_of_version_1_give_the_scenarios_that_they_always_did() {
    for (model, text, expected) in [
        ("combination", include_str!("version_1/combination.json"), [4.61302, 77.13945, 5.32598]),
        ("regression", include_str!("version_1/regression.json"), [6.65115, 72.14932, 9.24544]),
        ("arima", include_str!("version_1/arima.json"), [4.95824, 84.87143, 11.11501]),
        ("lognormal", include_str!("version_1/lognormal.json"), [8.93509, 101.85511, 17.33017]),
    ] {
        for (found, expected) in figures(model, text).into_iter().zip(expected) {
            assert_near(found, expected, 1e-4);
        }
    }
}
