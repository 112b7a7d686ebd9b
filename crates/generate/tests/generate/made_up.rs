//! Made-up histories, and statistics of the scenarios drawn from them.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use offerstack_generate::{Generator, ModelSpec, SeriesInput};
use offerstack_input::Document;
use offerstack_series::{History, Horizon, Scenarios};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

pub(crate) fn zone() -> TimeZone {
    TimeZone::get("Europe/Madrid").unwrap()
}

pub(crate) fn horizon(day: &str, days: usize, minutes: u32) -> Horizon {
    Horizon::dated(zone(), day.parse().unwrap(), days, minutes).unwrap()
}

pub(crate) fn normals(count: usize, seed: u64) -> Vec<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| random.sample(StandardNormal)).collect()
}

/// Noise of variance 1 whose neighbours have the correlation `memory`.
pub(crate) fn noise(count: usize, memory: f64, seed: u64) -> Vec<f64> {
    let step = |state: &mut f64, shock: f64| {
        *state = memory * *state + (1.0 - memory * memory).sqrt() * shock;
        Some(*state)
    };
    normals(count, seed).into_iter().scan(0.0, step).collect()
}

/// 60, or 90 from 18:00 to 22:00 by the clock.
pub(crate) fn shape(hour: i8) -> f64 {
    if (18..22).contains(&hour) { 90.0 } else { 60.0 }
}

/// The [`shape`] plus noise of standard deviation 5, for the `days` days before `end`.
pub(crate) fn prices(end: &str, days: usize, minutes: u32, seed: u64) -> History {
    let first = end.parse::<Date>().unwrap() - jiff::Span::new().days(days as i64);
    let span = Horizon::dated(zone(), first, days, minutes).unwrap();
    let noise = noise(span.periods(), 0.9_f64.powf(span.period_hours()), seed);
    let price = |t: usize| shape(zone().to_datetime(span.start(t).unwrap()).hour()) + 5.0 * noise[t];
    History::new(span.start(0).unwrap(), minutes, (0..span.periods()).map(price).collect()).unwrap()
}

/// The history with each value replaced by `change(period, value)`.
pub(crate) fn changed(history: &History, change: impl Fn(usize, f64) -> f64) -> History {
    let values = history.values().iter().enumerate().map(|(t, &value)| change(t, value)).collect();
    History::new(history.start(), history.period_minutes(), values).unwrap()
}

pub(crate) fn input(name: &str, keys: &str, history: History) -> SeriesInput {
    let document = Document::parse("case.toml", keys).unwrap();
    let spec = ModelSpec::read(document.root());
    document.finish().unwrap();
    SeriesInput::new(name, spec, history)
}

pub(crate) fn fit(keys: &str, history: History, horizon: &Horizon) -> Generator {
    Generator::fit(&[input("price", keys, history)], horizon).unwrap()
}

pub(crate) fn refusal(keys: &str, history: History, horizon: &Horizon) -> String {
    Generator::fit(&[input("price", keys, history)], horizon).unwrap_err().to_string()
}

/// A series' value in one period of every scenario.
pub(crate) fn column(paths: &Scenarios, name: &str, period: usize) -> Vec<f64> {
    paths.iter().map(|scenario| scenario.path(name).unwrap()[period]).collect()
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn covariance(a: &[f64], b: &[f64]) -> f64 {
    mean(&a.iter().zip(b).map(|(a, b)| a * b).collect::<Vec<_>>()) - mean(a) * mean(b)
}

pub(crate) fn deviation(values: &[f64]) -> f64 {
    covariance(values, values).sqrt()
}

pub(crate) fn correlation(a: &[f64], b: &[f64]) -> f64 {
    covariance(a, b) / deviation(a) / deviation(b)
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}
