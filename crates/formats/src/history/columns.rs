//! What each column holds, judged from its name and a sample of its cells.

use std::collections::HashSet;

use super::frame::{FIRST_ROWS, Frame};
use super::names::{
    DAY, MINUTE, MONTH, YEAR, is_end_name, is_hour_name, is_identifier, is_only_time_name, is_period_name,
    is_price_name, is_quantity_name, is_time_zone_name, may_be_identifier,
};
use crate::number::{is_missing, is_number};
use crate::time::parse::{clock, dated, is_packed_date, parse_bare_clock, parse_month, parse_number, parse_offset};
use crate::time::zone::parse_timezone;
use crate::words::Words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A date with a time of day or a period's number.
    Moment,
    Date,
    /// A time of day, or a range of them.
    Clock,
    /// A time of day that passes for a number, such as `1330`.
    BareClock,
    HourNumber,
    PeriodNumber,
    /// Another number that tells the time, such as a year or a minute.
    CalendarNumber,
    /// An offset from UTC, an abbreviation such as `EDT`, or a time zone's name.
    Zone,
    /// Marks the hour that is repeated.
    RepeatFlag,
    Value,
    Label,
    Empty,
}

pub(super) fn kinds(frame: &Frame) -> Vec<Kind> {
    let mut kinds: Vec<Kind> = (0..frame.names.len()).map(|column| kind(frame, column)).collect();
    let has_any = |kinds: &[Kind], wanted: &[Kind]| kinds.iter().any(|kind| wanted.contains(kind));
    // Where no name says which column holds a part of the time, the cells may show it.
    let unnamed = |kinds: &[Kind], test: &dyn Fn(usize) -> bool| {
        let is_open = |&column: &usize| {
            matches!(kinds[column], Kind::Value | Kind::Label) && !is_price_name(&frame.words[column])
        };
        (0..kinds.len())
            .filter(is_open)
            .filter(|&column| test(column))
            .min_by_key(|&column| is_end_name(&frame.words[column]))
    };
    let has_packed_dates = |column: usize| mostly(&cells(frame, column), is_packed_date);
    if !has_any(&kinds, &[Kind::Moment, Kind::Date])
        && let Some(column) = unnamed(&kinds, &has_packed_dates)
    {
        kinds[column] = date_kind(frame, column);
    }
    let periods = [Kind::Moment, Kind::Clock, Kind::BareClock, Kind::HourNumber, Kind::PeriodNumber];
    if !has_any(&kinds, &periods)
        && let Some(column) = unnamed(&kinds, &|column| counts_periods(frame, &kinds, column))
    {
        kinds[column] = Kind::PeriodNumber;
    }
    kinds
}

fn cells(frame: &Frame, column: usize) -> Vec<&str> {
    let cells: Vec<&str> = frame.sample(column).filter(|cell| !is_missing(cell)).collect();
    if cells.len() >= 8 {
        return cells;
    }
    frame.rows.iter().map(|&row| frame.cell(row, column)).filter(|cell| !is_missing(cell)).take(FIRST_ROWS).collect()
}

/// Whether half of the cells or more pass. It stops as soon as that is settled.
fn mostly(cells: &[&str], test: impl Fn(&str) -> bool) -> bool {
    let (needed, mut passed) = (cells.len().div_ceil(2), 0);
    for (tried, cell) in (1..).zip(cells) {
        passed += usize::from(test(cell));
        if passed >= needed || passed + cells.len() - tried < needed {
            break;
        }
    }
    passed >= needed
}

fn kind(frame: &Frame, column: usize) -> Kind {
    let (name, cells) = (&frame.words[column], cells(frame, column));
    if cells.is_empty() {
        return Kind::Empty;
    }
    let is_flag = || name.has_part("repeated dstflag");
    if mostly(&cells, is_number) {
        return if is_flag() { Kind::RepeatFlag } else { kind_of_numbers(frame, column, &cells) };
    }
    if mostly(&cells, |cell| dated(cell).is_some()) {
        date_kind(frame, column)
    } else if mostly(&cells, |cell| is_zone(cell, name)) {
        Kind::Zone
    } else if mostly(&cells, |cell| clock(cell).is_some()) {
        Kind::Clock
    } else if is_flag() {
        Kind::RepeatFlag
    } else if let Some(kind) = counter(name).filter(|_| mostly(&cells, |cell| parse_number(cell).is_some())) {
        kind
    } else if name.is(MONTH) && mostly(&cells, |cell| parse_month(cell).is_some()) {
        Kind::CalendarNumber
    } else if mostly(&cells, starts_like_a_number) && is_price_name(name) {
        Kind::Value
    } else {
        Kind::Label
    }
}

fn kind_of_numbers(frame: &Frame, column: usize, cells: &[&str]) -> Kind {
    let name = &frame.words[column];
    let is_whole =
        |cell: &&str| cell.trim_end_matches('0').trim_end_matches('.').bytes().all(|byte| byte.is_ascii_digit());
    let is_clock = || {
        let is_bare = |cell: &&str| parse_number(cell).is_none() && parse_bare_clock(cell).is_some();
        cells.iter().any(is_bare) && cells.iter().all(|cell| parse_bare_clock(cell).is_some())
    };
    let is_dated = || mostly(cells, |cell| dated(cell).is_some());
    if is_dated() && is_only_time_name(name) {
        date_kind(frame, column)
    } else if name.is(YEAR) || is_row_counter(frame, column) {
        Kind::CalendarNumber
    } else if name.is("hours") && cells.iter().all(|cell| ["23", "24", "25"].contains(cell)) {
        Kind::Label
    } else if is_clock() && is_only_time_name(name) {
        Kind::BareClock
    } else if mostly(cells, |cell| parse_offset(cell).is_some()) && is_time_zone_name(name) {
        Kind::Zone
    } else if let Some(kind) = mostly(cells, |cell| parse_number(cell).is_some()).then(|| counter(name)).flatten() {
        kind
    } else if cells.iter().all(is_whole) && (is_identifier(name) || may_be_identifier(name) && is_coded(cells)) {
        Kind::Label
    } else {
        Kind::Value
    }
}

fn date_kind(frame: &Frame, column: usize) -> Kind {
    let mut stamps = frame.rows.iter().filter_map(|&row| dated(frame.cell(row, column)));
    if stamps.any(|stamp| stamp.is_within_day()) { Kind::Moment } else { Kind::Date }
}

/// `WEST` is also a price zone, and a lone letter anything, unless the column's name says that it holds time zones.
fn is_zone(cell: &str, name: &Words) -> bool {
    let is_named = || {
        cell.contains('/')
            && cell.starts_with(char::is_alphabetic)
            && cell.len() < 40
            && cell.split('/').all(|part| part.len() > 3)
            && parse_timezone(cell).is_some()
    };
    let is_unmistakable = cell.len() > 1 && !cell.eq_ignore_ascii_case("west");
    parse_offset(cell).is_some() && (is_unmistakable || is_time_zone_name(name))
        || is_named()
        || is_time_zone_name(name) && !name.has_part("offset")
}

fn counter(name: &Words) -> Option<Kind> {
    let kind = if name.is(MONTH) || name.is(DAY) || name.is(MINUTE) || name.is("week weekday dayofweek") {
        return Some(Kind::CalendarNumber);
    } else if is_period_name(name) {
        Kind::PeriodNumber
    } else if is_hour_name(name) || name.is("from von start desde") {
        Kind::HourNumber
    } else {
        return None;
    };
    (!is_price_name(name) && !is_quantity_name(name)).then_some(kind)
}

/// Whether a column runs through the periods of a day: from 0 or 1 to 23 or beyond, one by one.
fn counts_periods(frame: &Frame, kinds: &[Kind], column: usize) -> bool {
    const ENOUGH: usize = 3000;
    let rows = frame.rows.iter().take(ENOUGH);
    let mut numbers: Vec<i32> = rows.clone().filter_map(|&row| parse_number(frame.cell(row, column))?.number).collect();
    let is_full = 2 * numbers.len() > rows.len();
    numbers.dedup();
    let by_one = numbers.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) == 1).count();
    let (lowest, highest) = (numbers.iter().min().copied(), numbers.iter().max().copied());
    // Beside a date for each row, such numbers count the rows.
    let dates = kinds
        .iter()
        .position(|&kind| kind == Kind::Date)
        .map(|dates| rows.clone().map(move |&row| frame.cell(row, dates)));
    let shares_dates = dates.is_none_or(|dates| 2 * dates.collect::<HashSet<_>>().len() <= rows.len());
    let is_second = !frame.has_header && column == 1 && kinds.len() > 2;
    let says_block = frame.sample(column).all(|cell| Words::new(cell).has_part("block efa period"));
    let is_a_day = lowest <= Some(1) && (highest >= Some(23) || says_block) && 4 * by_one >= 3 * numbers.len();
    is_full && shares_dates && (is_a_day || is_second)
}

/// Whether whole numbers repeat or count up as codes do.
fn is_coded(cells: &[&str]) -> bool {
    let numbers: Vec<i64> = cells.iter().filter_map(|cell| cell.parse().ok()).collect();
    numbers.is_sorted() || 4 * numbers.iter().collect::<HashSet<_>>().len() <= numbers.len()
}

/// The unnamed index that data-frame libraries write first.
fn is_row_counter(frame: &Frame, column: usize) -> bool {
    if column > 0 || !frame.has_header || !frame.words[0].is("column1") {
        return false;
    }
    let numbers: Vec<Option<i64>> =
        frame.rows.iter().take(FIRST_ROWS).map(|&row| frame.cell(row, 0).parse().ok()).collect();
    let has_other_times = || {
        (1..frame.names.len()).any(|other| {
            counter(&frame.words[other]).is_some()
                || frame
                    .sample(other)
                    .any(|cell| clock(cell).or_else(|| dated(cell).filter(|stamp| stamp.is_within_day())).is_some())
        })
    };
    let is_added = frame.words.last().is_some_and(|name| name.is("deliveryday section"));
    numbers.windows(2).all(|pair| pair[0].is_some() && pair[0] < pair[1]) && (!is_added || has_other_times())
}

fn starts_like_a_number(cell: &str) -> bool {
    cell.split_whitespace().next().is_some_and(is_number)
}
