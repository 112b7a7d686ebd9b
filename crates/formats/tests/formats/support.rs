//! Made-up prices whose true times are known, and short ways to read a file.

use jiff::{Timestamp, ZonedDateTime};
use offerstack_formats::{HistorySource, Reading, parse_timezone, read_history};
use offerstack_input::{Document, Faults};
use offerstack_series::Horizon;

/// A delivery period with a made-up price.
#[derive(Clone)]
pub(crate) struct Period {
    pub(crate) start: ZonedDateTime,
    pub(crate) end: ZonedDateTime,
    /// Counts the periods of the local day from 1.
    pub(crate) number: usize,
    pub(crate) price: f64,
}

impl Period {
    pub(crate) fn local(&self, format: &str) -> String {
        self.start.strftime(format).to_string()
    }

    pub(crate) fn utc(&self, format: &str) -> String {
        self.start.timestamp().strftime(format).to_string()
    }

    /// The end on a clock that does not change during the period.
    pub(crate) fn wall_end(&self, format: &str) -> String {
        (self.start.datetime() + self.end.duration_since(&self.start)).strftime(format).to_string()
    }

    pub(crate) fn is_second_pass(&self) -> bool {
        self.start.datetime().to_zoned_datetime(self.start.time_zone().clone()).unwrap() != self.start
    }

    pub(crate) fn comma_price(&self) -> String {
        self.price.to_string().replace('.', ",")
    }
}

/// Whole local days of prices that differ from each of their neighbours and go below zero.
pub(crate) fn periods(zone: &str, first_day: &str, days: usize, minutes: u32) -> Vec<Period> {
    let zone = parse_timezone(zone).unwrap();
    let horizon = Horizon::dated(zone.clone(), first_day.parse().unwrap(), days, minutes.min(60)).unwrap();
    let start = |period: usize| horizon.start(period).unwrap().to_zoned_datetime(zone.clone());
    let price = |at: Timestamp| (at.as_second() / 300 * 37 % 1009) as f64 / 4.0 - 20.0;
    let numbered = horizon.periods_by_day().into_iter().flat_map(|day| day.zip(1..));
    let period =
        |(t, number)| Period { start: start(t), end: start(t + 1), number, price: price(start(t).timestamp()) };
    let short: Vec<Period> = numbered.map(period).collect();
    if minutes <= 60 {
        return short;
    }
    let number = |period: &Period| period.start.hour() as usize * 60 / minutes as usize + 1;
    let products = short.chunk_by(|a, b| a.start.date() == b.start.date() && number(a) == number(b));
    products
        .map(|hours| Period { end: hours[hours.len() - 1].end.clone(), number: number(&hours[0]), ..hours[0].clone() })
        .collect()
}

/// A header followed by one or more lines for each period.
pub(crate) fn table(header: &str, periods: &[Period], row: impl Fn(&Period) -> String) -> String {
    periods.iter().fold(format!("{header}\n"), |text, period| text + &row(period) + "\n")
}

/// Reads files in a new folder, with the keys of a `[series.NAME]` table.
pub(crate) fn read_files(files: &[(&str, &[u8])], keys: &str, minutes: Option<u32>) -> Result<Reading, Faults> {
    let folder = tempfile::Builder::new().prefix("prices [new] ").tempdir().unwrap();
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    let history = if keys.contains("history =") { "" } else { "history = '.'" };
    let document = Document::parse(folder.path().join("case.toml"), &format!("{history}\n{keys}"))?;
    let mut source = HistorySource::read(document.root());
    document.finish()?;
    source.period_minutes = minutes;
    read_history(&source)
}

pub(crate) fn read(content: impl AsRef<[u8]>, keys: &str) -> Result<Reading, Faults> {
    read_files(&[("prices.csv", content.as_ref())], keys, None)
}

/// Whether a reading has exactly these periods; if not, what it has.
pub(crate) fn compare(reading: &Result<Reading, Faults>, periods: &[Period]) -> Result<(), String> {
    let history = &reading.as_ref().map_err(Faults::to_string)?.history;
    let wanted = (periods[0].start.timestamp(), periods[periods.len() - 1].end.timestamp(), periods.len());
    let found = (history.start(), history.end(), history.values().len());
    // A price per kWh is rounded once more when it is multiplied.
    let is_right = |(place, (period, value)): &(usize, (&Period, &f64))| {
        (period.price - **value).abs() < 1e-12 && history.start_of(*place) == period.start.timestamp()
    };
    match periods.iter().zip(history.values()).enumerate().find(|pair| !is_right(pair)).map(|pair| pair.1) {
        _ if found != wanted => Err(format!("{found:?} is not {wanted:?}")),
        Some((period, value)) => Err(format!("{value} at {} is not {}", period.start, period.price)),
        None => Ok(()),
    }
}

#[track_caller]
pub(crate) fn assert_reads(content: impl AsRef<[u8]>, keys: &str, periods: &[Period]) -> Reading {
    let reading = read(content, keys);
    assert_eq!(compare(&reading, periods), Ok(()));
    reading.unwrap()
}

#[track_caller]
pub(crate) fn assert_refused<T: std::fmt::Debug>(result: Result<T, Faults>, parts: &[&str]) {
    let message = result.expect_err("the file must be refused").to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} are not all in: {message}");
}

#[track_caller]
pub(crate) fn assert_notice(reading: &Reading, part: &str) {
    assert!(reading.notices.iter().any(|notice| notice.contains(part)), "no `{part}` in {:?}", reading.notices);
}
