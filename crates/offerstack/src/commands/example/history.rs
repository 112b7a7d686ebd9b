//! A made-up history of a sunny, windy market: a merit order under random weather and gas prices.

use std::f64::consts::TAU;

use jiff::civil::{DateTime, Weekday};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ToSpan};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// Midnight in Madrid before 2025-03-01, and 410 days from then on, less the hour of the odd clock change.
const START: Timestamp = Timestamp::constant(1_740_783_600, 0);
const HOURS: i64 = 410 * 24 - 1;

/// One made-up hour.
pub(super) struct Hour {
    /// Its start, as a file gives it.
    pub(super) stamp: String,
    pub(super) local: DateTime,
    /// Whether it lies in the day after the history, for which there are only forecasts.
    pub(super) is_ahead: bool,
    pub(super) day_ahead: f64,
    pub(super) agc: f64,
    pub(super) balancing: f64,
    /// Shares of a wind farm's and of a solar park's capacity: what came, and what was forecast.
    pub(super) wind: [f64; 2],
    pub(super) sun: [f64; 2],
    /// The cost of gas and of carbon as a multiple of their usual one.
    pub(super) fuel: f64,
    /// How wet the last days have been, as a standard normal number.
    pub(super) wetness: f64,
}

/// The history to the end of the day of `now`, if that is after its 410 days, and one day more.
///
/// A longer history begins with the same hours as a shorter one.
pub(super) fn made_up(now: Option<Timestamp>) -> Vec<Hour> {
    let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap_or(TimeZone::UTC);
    let usual = zone.to_datetime(START + SignedDuration::from_hours(HOURS - 1)).date();
    let last_day = now.map_or(usual, |now| usual.max(zone.to_datetime(now).date()));
    let mut random = ChaCha8Rng::seed_from_u64(2025);
    let [mut wind, mut cloud, mut gas, mut demand, mut noise, mut reserve, mut balance] = [0.0; 7];
    let (mut forecasting, [mut wind_error, mut cloud_error, mut wetness]) = (ChaCha8Rng::seed_from_u64(2026), [0.0; 3]);
    let mut hours = Vec::new();
    for start in START.series(1.hour()).take_while(|start| (zone.to_datetime(*start).date() - last_day).get_days() < 2)
    {
        let memories = [
            (&mut wind, 40.0),
            (&mut cloud, 30.0),
            (&mut gas, 900.0),
            (&mut demand, 70.0),
            (&mut noise, 3.0),
            (&mut reserve, 20.0),
            (&mut balance, 4.0),
        ];
        for (state, hours) in memories {
            drift(state, hours, &mut random);
        }
        for (state, hours) in [(&mut wind_error, 8.0), (&mut cloud_error, 8.0), (&mut wetness, 200.0)] {
            drift(state, hours, &mut forecasting);
        }
        let local = zone.to_datetime(start);
        let [wind_share, wind_forecast] =
            [wind, wind + 0.35 * wind_error].map(|wind| 1.0 / (1.0 + (0.7 - 1.1 * wind).exp()));
        let residual_gw =
            load_gw(local) + 0.9 * demand - sun_gw(local) * (0.85 + 0.12 * cloud).min(1.0) - 15.0 * wind_share;
        let price = merit_order(residual_gw + 0.5 * noise, 88.0 * (0.12 * gas).exp());
        let agc = (9.0 + 0.04 * (price - 70.0).abs()) * (0.35 * reserve).exp();
        hours.push(Hour {
            stamp: start.display_with_offset(zone.to_offset(start)).to_string(),
            local,
            is_ahead: local.date() > last_day,
            day_ahead: price,
            agc,
            balancing: price + 9.0 * balance,
            wind: [wind_share, wind_forecast],
            sun: [cloud, cloud + 0.5 * cloud_error]
                .map(|cloud| sun_gw(local) / 20.0 * (0.75 + 0.15 * cloud).clamp(0.1, 1.0)),
            fuel: (0.12 * gas).exp(),
            wetness,
        });
    }
    hours
}

/// Moves a standard normal state on by an hour; it forgets its past over about `hours`.
fn drift(state: &mut f64, hours: f64, random: &mut ChaCha8Rng) {
    let shock = (0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0;
    let kept = 1.0 - 1.0 / hours;
    *state = kept * *state + (1.0 - kept * kept).sqrt() * shock;
}

fn load_gw(local: DateTime) -> f64 {
    let bump = |peak: f64, width: f64| (-((f64::from(local.hour()) - peak) / width).powi(2)).exp();
    let weekend = match local.weekday() {
        Weekday::Saturday => 2.5,
        Weekday::Sunday => 4.0,
        _ => 0.0,
    };
    let season = 1.5 * (2.0 * TAU * f64::from(local.day_of_year() - 15) / 365.0).cos();
    22.5 + 5.5 * bump(9.0, 2.6) + 6.0 * bump(14.0, 3.5) + 8.5 * bump(20.5, 2.8) + season - weekend
}

fn sun_gw(local: DateTime) -> f64 {
    let summer = (TAU * f64::from(local.day_of_year() - 172) / 365.0).cos();
    let from_noon = (f64::from(local.hour()) - 13.5) / (6.0 + 1.4 * summer);
    (16.0 + 4.0 * summer) * (1.0 - from_noon * from_noon).max(0.0)
}

/// Below zero in a glut, flat at zero for a while, then hydro, gas and scarcity.
fn merit_order(residual_gw: f64, gas_cost: f64) -> f64 {
    match residual_gw {
        ..3.0 => 0.8 * (residual_gw - 3.0) - 0.01,
        ..6.0 => 0.0,
        ..16.0 => gas_cost * (residual_gw - 6.0) / 10.0,
        _ => gas_cost + 1.5 * (residual_gw - 16.0) + 0.35 * (residual_gw - 16.0).powi(2),
    }
}
