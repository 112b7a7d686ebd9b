//! What each column holds, judged from its name and a sample of its cells.

use super::frame::Frame;
use super::stamp::{Stamp, parse_hour_range, parse_number, parse_numeric_stamp, parse_offset, parse_stamp};
use crate::number::{is_missing, is_number};
use crate::words::Words;

pub(super) const YEAR: &str = "year yyyy ano anno jahr annee";
pub(super) const MONTH: &str = "month mm mes mese monat mois";
pub(super) const DAY: &str = "day dd dia giorno tag jour";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A date with a time of day.
    Moment,
    Date,
    /// A time of day, or a range of them.
    Clock,
    HourNumber,
    PeriodNumber,
    /// Another number that tells the time, such as a year or a minute.
    CalendarNumber,
    /// An offset from UTC, or an abbreviation such as `EDT`.
    Offset,
    /// Marks the hour that is repeated.
    RepeatFlag,
    Value,
    Label,
    Empty,
}

pub(super) fn is_time_name(name: &Words) -> bool {
    name.has_part("date time datum fecha zeit unix epoch")
        || name.has_word("data dato day dia mtu start ts utc hour hora period interval")
        || [YEAR, MONTH, DAY].iter().any(|part| name.is(part))
}

/// Whether a name speaks of time alone, so that 45,000 under it is a day count and not a day-ahead load.
pub(super) fn is_only_time_name(name: &Words) -> bool {
    const TIME_WORDS: &str = "data dato datum day dia fecha hour hora zeit period interval mtu ts stamp unix epoch \
                              seconds ms start end begin beginning ending von bis delivery settlement trading market \
                              utc gmt cet cest ept local";
    let is_about_time = |word: &String| {
        word.contains("date") || word.contains("time") || TIME_WORDS.split(' ').any(|known| known == word)
    };
    is_time_name(name) && name.words().iter().all(is_about_time)
}

pub(super) fn is_price_name(name: &Words) -> bool {
    name.has_part("price precio preco preis prix prezzo pris prijs cena lmp lbmp")
        || name.has_word("eur gbp usd dollar spp rrp mcp")
}

/// Whether the numbers in a column of this name identify something and measure nothing.
pub(super) fn is_identifier(name: &Words) -> bool {
    let by_word = name.has_word("id ptid geoid version nbr sequence code unnamed") && !is_price_name(name);
    by_word || name.is("group pos index node intervention runno")
}

pub(super) fn kinds(frame: &Frame) -> Vec<Kind> {
    let mut kinds: Vec<Kind> = (0..frame.names.len()).map(|column| kind(frame, column)).collect();
    // Without a header, a date is followed by its period's number.
    if !frame.has_header && matches!(kinds[..], [Kind::Date, Kind::Value, Kind::Value, ..]) {
        kinds[1] = Kind::PeriodNumber;
    }
    kinds
}

/// The first rows and others from all over the table.
pub(super) fn sample(rows: &[usize]) -> impl Iterator<Item = usize> + Clone {
    // An odd step does not keep landing on the same hour.
    let (first, rest) = rows.split_at(rows.len().min(24));
    first.iter().chain(rest.iter().step_by((rest.len() / 40) | 1)).copied()
}

/// A cell of a column of dates, which may be a bare number.
pub(super) fn dated(cell: &str) -> Option<Stamp> {
    parse_stamp(cell).or_else(|| parse_numeric_stamp(cell)).filter(|stamp| stamp.day.is_some())
}

pub(super) fn clock(cell: &str) -> Option<Stamp> {
    parse_stamp(cell).or_else(|| parse_hour_range(cell)).filter(|stamp| stamp.day.is_none())
}

fn kind(frame: &Frame, column: usize) -> Kind {
    let name = &frame.words[column];
    let all = || frame.rows.iter().map(|&row| frame.cell(row, column)).filter(|cell| !is_missing(cell));
    let mut cells: Vec<&str> =
        sample(&frame.rows).map(|row| frame.cell(row, column)).filter(|c| !is_missing(c)).collect();
    if cells.len() < 8 {
        cells = all().take(24).collect();
    }
    let mostly = |test: &dyn Fn(&str) -> bool| 2 * cells.iter().filter(|cell| test(cell)).count() >= cells.len();
    let may_be_time = !is_price_name(name);
    if cells.is_empty() {
        Kind::Empty
    } else if mostly(&|cell| dated(cell).is_some() && (!is_number(cell) || is_only_time_name(name))) {
        let has_time = all().filter_map(dated).any(|stamp| stamp.minute > Some(0) || stamp.length.is_some());
        if has_time { Kind::Moment } else { Kind::Date }
    } else if name.has_part("timezone offset") && mostly(&|cell| parse_offset(cell).is_some()) {
        Kind::Offset
    } else if mostly(&|cell| clock(cell).is_some()) {
        Kind::Clock
    } else if name.has_part("repeated dstflag") {
        Kind::RepeatFlag
    } else if let Some(kind) = counter(name).filter(|_| may_be_time && mostly(&|cell| parse_number(cell).is_some())) {
        kind
    } else if name.is(YEAR) || is_row_counter(frame, column) {
        Kind::CalendarNumber
    } else if !is_identifier(name) && (mostly(&is_number) || is_price_name(name) && mostly(&starts_like_a_number)) {
        Kind::Value
    } else {
        Kind::Label
    }
}

fn counter(name: &Words) -> Option<Kind> {
    if name.is(MONTH) || name.is(DAY) || name.is("minute minutes minuto week weekday dayofweek") {
        Some(Kind::CalendarNumber)
    } else if name.has_part("period interval quarter viertelstunde halfhour") || name.is("mtu qh sp isp slot block") {
        Some(Kind::PeriodNumber)
    } else if name.has_part("hour stunde heure") || name.has_word("hora ora hr he h uur godzina time") {
        Some(Kind::HourNumber)
    } else {
        None
    }
}

/// The unnamed index that data-frame libraries write first.
fn is_row_counter(frame: &Frame, column: usize) -> bool {
    let numbers: Vec<Option<i64>> =
        frame.rows.iter().take(24).map(|&row| frame.cell(row, column).parse().ok()).collect();
    let counts_up = numbers.windows(2).all(|pair| pair[0].is_some() && pair[0] < pair[1]);
    column == 0 && frame.has_header && frame.words[0].is("column1") && counts_up
}

fn starts_like_a_number(cell: &str) -> bool {
    cell.split_whitespace().next().is_some_and(is_number)
}
