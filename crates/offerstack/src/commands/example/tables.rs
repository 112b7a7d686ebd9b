//! The made-up hours as the files that a desk would download.

use super::history::Hour;

/// Day-ahead, regulation and balancing prices, and the output of a 120 MW wind farm.
pub(super) fn three_markets(hours: &[Hour]) -> String {
    table("start,day_ahead,agc,balancing,wind_mw", past(hours), |hour| {
        format!(
            "{},{:.2},{:.2},{:.2},{:.1}",
            hour.stamp,
            hour.day_ahead,
            hour.agc,
            hour.balancing,
            120.0 * hour.wind[0]
        )
    })
}

pub(super) fn prices(hours: &[Hour]) -> String {
    table("start,day_ahead", past(hours), |hour| format!("{},{:.2}", hour.stamp, hour.day_ahead))
}

pub(super) fn wind(hours: &[Hour]) -> String {
    with_output("start,day_ahead,wind_mw,wind_forecast_mw", hours, |hour| hour.wind.map(|share| 120.0 * share))
}

pub(super) fn sun(hours: &[Hour]) -> String {
    with_output("start,day_ahead,sun_mw,sun_forecast_mw", hours, |hour| hour.sun.map(|share| 60.0 * share))
}

/// Each day's closing prices, per MWh of gas and per tonne of carbon.
pub(super) fn fuel(hours: &[Hour]) -> String {
    let closes = past(hours).filter(|hour| hour.local.hour() == 17);
    table("date,gas,carbon", closes, |hour| {
        format!("{},{:.2},{:.2}", hour.local.date(), 30.0 * hour.fuel, 70.0 * hour.fuel.sqrt())
    })
}

pub(super) fn inflow(hours: &[Hour]) -> String {
    let noons = hours.iter().filter(|hour| hour.local.hour() == 12);
    table("date,inflow_m3s", noons, |hour| format!("{},{:.1}", hour.local.date(), 35.0 * (0.3 * hour.wetness).exp()))
}

/// Prices and output, with a forecast that reaches a day further.
fn with_output(header: &str, hours: &[Hour], mw: impl Fn(&Hour) -> [f64; 2]) -> String {
    table(header, hours.iter(), |hour| {
        let [output, forecast] = mw(hour);
        let real = if hour.is_ahead { ",".into() } else { format!("{:.2},{output:.1}", hour.day_ahead) };
        format!("{},{real},{forecast:.1}", hour.stamp)
    })
}

fn past(hours: &[Hour]) -> impl Iterator<Item = &Hour> {
    hours.iter().filter(|hour| !hour.is_ahead)
}

fn table<'a>(header: &str, hours: impl Iterator<Item = &'a Hour>, row: impl Fn(&Hour) -> String) -> String {
    hours.fold(format!("{header}\n"), |text, hour| text + &row(hour) + "\n")
}
