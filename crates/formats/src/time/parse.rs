//! The ways in which one cell spells a date, a time, a range of times or a period's number.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::scanner::{Scanner, clock_minutes};
use super::stamp::{DAY_MINUTES, Day, Spelling, Stamp, is_period_length};
use super::vocabulary::{PERIOD_WORDS, month_named};

/// A date or time, or a range of them, or a date and a period's number, that fills the whole cell.
pub(crate) fn parse_stamp(cell: &str) -> Option<Stamp> {
    let mut scanner = Scanner(cell);
    let Some(mut stamp) = scanner.stamp(true) else { return date_with_period(cell) };
    if scanner.at_end() {
        return Some(stamp);
    }
    if let Some(period) = stamp.minute.is_none().then(|| period_after_day(scanner.0)).flatten() {
        return Some(Stamp { day: stamp.day, ..period });
    }
    if scanner.attempt(Scanner::range_mark).is_some() {
        let end = scanner.stamp(false)?;
        stamp.length = stamp.minutes_until(end);
        stamp.offset = stamp.offset.or(end.offset.filter(|_| cell.ends_with(['Z', 'z']) || cell.ends_with("UTC")));
    }
    scanner.skip_spaces();
    scanner.one_of(&["h", "hrs", "uhr"]);
    if scanner.at_end() { Some(stamp) } else { date_with_period(cell) }
}

/// The rarer ways to join a date and a period: `20250501 H3`, `H3 2025-05-01` and `13:00 01/05/2025`.
fn date_with_period(cell: &str) -> Option<Stamp> {
    let (first, rest) = cell.split_once([' ', '-', '_']).filter(|_| cell.len() >= 10)?;
    if first.len() == 8
        && let Some(date) = Scanner(first).compact()
    {
        let packed_time = parse_bare_clock(rest).filter(|_| rest.len() == 4);
        return Some(Stamp { day: date.day, ..packed_time.or_else(|| period_after_day(rest))? });
    }
    let (period, date) = cell.rsplit_once(' ')?;
    let mut scanner = Scanner(date);
    let day = scanner.day().filter(|_| scanner.at_end())?;
    let period = period.trim_end_matches([' ', ',', '-']);
    // A bare number would be the day of a date that is not known.
    let is_marked = period.len() <= 13 && period.contains(|c: char| c == ':' || c.is_alphabetic());
    Some(Stamp { day: Some(day), ..is_marked.then(|| slot(period)).flatten()? })
}

/// What follows the date in `2025-05-01 H3`, `2025-05-01 02-03` or `2025-05-01T02`.
fn period_after_day(text: &str) -> Option<Stamp> {
    let mut iso = Scanner(text);
    if let Some((hour, _)) = iso.attempt(|s| s.symbol("T").and(s.digits(2, 2))) {
        let offset = iso.attempt(|s| s.offset(true));
        return iso.at_end().then_some(Stamp { minute: Some(clock_minutes(hour, 0, 0)?), offset, ..Stamp::default() });
    }
    let text = text.trim_matches(|c: char| c.is_whitespace() || ",;_-/|()".contains(c));
    clock(text).or_else(|| parse_number(text))
}

/// A cell of a column of dates, which may be a bare number.
pub(crate) fn dated(cell: &str) -> Option<Stamp> {
    parse_stamp(cell).or_else(|| parse_numeric_stamp(cell)).filter(|stamp| stamp.day.is_some())
}

/// A time of day or a range of them, without a date.
pub(crate) fn clock(cell: &str) -> Option<Stamp> {
    // A period's number may come first, as in `1 (00:00-01:00)`.
    let in_brackets = cell
        .strip_suffix(')')
        .and_then(|rest| rest.split_once('('))
        .filter(|parts| parse_number(parts.0.trim()).is_some());
    let cell = in_brackets.map_or(cell, |parts| parts.1);
    parse_stamp(cell).or_else(|| parse_hour_range(cell)).filter(|stamp| stamp.day.is_none())
}

/// Whether a cell holds a date, with or without a time.
pub(crate) fn is_date(cell: &str) -> bool {
    parse_stamp(cell).is_some_and(|stamp| stamp.day.is_some())
}

/// Whether a cell holds a date and no time but midnight.
pub(crate) fn is_day(cell: &str) -> bool {
    parse_stamp(cell).is_some_and(|stamp| stamp.day.is_some() && !stamp.is_within_day())
}

/// Whether a cell is a date, with or without a time, in digits alone: 20250501, 2025050113 or 202505011300.
pub(crate) fn is_packed_date(cell: &str) -> bool {
    let cell = cell.strip_suffix(".0").unwrap_or(cell);
    let is_packed = matches!(cell.len(), 8 | 10 | 12 | 14) && cell.bytes().all(|byte| byte.is_ascii_digit());
    is_packed
        && dated(cell)
            .and_then(|stamp| stamp.day?.midnight().and(stamp.day))
            .is_some_and(|day| cell[..4] == day.year.to_string())
}

/// A period of a day, by its number or its time.
pub(crate) fn slot(cell: &str) -> Option<Stamp> {
    parse_number(cell).or_else(|| clock(cell))
}

/// The name and the period in a text that holds both, such as `POS_00_04`, `Price H7` or `H7 (MWh)`.
pub(crate) fn split_slot(cell: &str) -> Option<(&str, &str)> {
    const LONGEST: usize = 100;
    if cell.len() > LONGEST || !cell.contains(|c: char| c.is_ascii_digit()) || !cell.contains(char::is_alphabetic) {
        return None;
    }
    let is_mark = |c: char| c.is_whitespace() || "_-.:,".contains(c);
    let pairs = || cell.char_indices().skip(1).zip(cell.chars());
    let is_cut =
        |((_, c), before): &((usize, char), char)| is_mark(*before) || before.is_alphabetic() && c.is_ascii_digit();
    let cuts: Vec<usize> = pairs().filter(is_cut).map(|((at, _), _)| at).collect();
    let halves = |&at: &usize| (cell[..at].trim_matches(is_mark), cell[at..].trim_matches(is_mark));
    let name_first = cuts.iter().map(halves);
    let name_last = cuts.iter().rev().map(halves).map(|(period, name)| (name, period));
    name_first.chain(name_last).find(|(name, period)| name.contains(char::is_alphabetic) && slot(period).is_some())
}

/// A range such as `00 - 01`, `00_04`, `0000-0030` or `00.15-00.30`.
fn parse_hour_range(cell: &str) -> Option<Stamp> {
    let end = |s: &mut Scanner<'_>| {
        s.symbol("hH");
        let minute = match s.digits(1, 4)? {
            (hour, 1 | 2) => {
                let minute = s.attempt(|s| s.symbol(".").and(s.digits(2, 2))).map_or(0, |minute| minute.0);
                clock_minutes(hour, minute, 0)?
            }
            (packed, 4) => clock_minutes(packed / 100, packed % 100, 0)?,
            _ => return None,
        };
        let pass = s.pass();
        s.symbol("hH時时시");
        Some((minute, pass))
    };
    let mut scanner = Scanner(cell);
    let (from, pass) = end(&mut scanner)?;
    // A slash is left to dates without a year.
    if scanner.symbol("_").is_none() && (scanner.0.starts_with('/') || scanner.range_mark().is_none()) {
        return None;
    }
    let (to, end_pass) = end(&mut scanner)?;
    scanner.skip_spaces();
    scanner.one_of(&["h", "uhr"]);
    let length = if to > from || from == to && from > 0 { to - from } else { to + DAY_MINUTES - from };
    // On the day of a clock change, a range may read `02-02`, and says nothing about its length.
    let is_range = is_period_length(length.into()) || length == 0 && from <= 3 * 60;
    (scanner.at_end() && from < DAY_MINUTES && is_range).then_some(Stamp {
        minute: Some(from),
        length: (length > 0).then_some(length),
        pass: pass.or(end_pass),
        ..Stamp::default()
    })
}

/// A time of day that passes for a number, as `1330` and `13.30` do.
pub(crate) fn parse_bare_clock(cell: &str) -> Option<Stamp> {
    let (hour, minute) = match cell.split_once('.') {
        Some((hour, minute)) if minute.len() == 2 => (hour.parse().ok()?, minute.parse().ok()?),
        _ => cell.parse::<i32>().ok().map(|packed| (packed / 100, packed % 100))?,
    };
    Some(Stamp { minute: Some(clock_minutes(hour, minute, 0).filter(|minute| minute % 5 == 0)?), ..Stamp::default() })
}

/// A time from the numbers of its hour and minute.
pub(crate) fn from_hour_and_minute(hour: i32, minute: i32) -> Option<Stamp> {
    Some(Stamp { minute: Some(clock_minutes(hour, minute, 0)?), ..Stamp::default() })
}

/// A month by its number or its name.
pub(crate) fn parse_month(cell: &str) -> Option<i32> {
    parse_number(cell).and_then(|month| month.number).or_else(|| month_named(cell.trim_end_matches('.')))
}

/// A time that is a bare number: 20250501, 202505011300, a spreadsheet's day count or Unix time.
pub(crate) fn parse_numeric_stamp(cell: &str) -> Option<Stamp> {
    const DAY_COUNT_IN_1970: f64 = 25_569.0;
    let number: f64 = cell.parse().or_else(|_| cell.replace(',', ".").parse()).ok()?;
    // Each range is a span of years, about 1970 to 2100, in one of the forms.
    let (unix_seconds, offset) = match number {
        DAY_COUNT_IN_1970..73_051.0 => (((number - DAY_COUNT_IN_1970) * f64::from(DAY_MINUTES)).round() * 60.0, None),
        19_700_101.0..21_000_101.0 | 197_001_010_000.0..210_001_010_000.0 | 1.97e13..2.1e13 => {
            let time = cell.get(8..12).map(|time| format!("T{time}")).unwrap_or_default();
            return Scanner(&format!("{}{time}", cell.get(..8)?)).compact();
        }
        // Before the year 2000, a date with its hour would pass for Unix time.
        2_000_010_100.0..2_100_010_100.0 => {
            let day = Scanner(cell.get(..8)?).compact()?.day;
            return Some(Stamp { day, ..parse_number(cell.get(8..)?).filter(|hour| hour.number <= Some(25))? });
        }
        6e8..2e9 if number % 60.0 == 0.0 => (number, Some(0)),
        6e11..4e12 if number % 60e3 == 0.0 => (number / 1e3, Some(0)),
        _ => return None,
    };
    let moment = TimeZone::UTC.to_datetime(Timestamp::from_second(unix_seconds as i64).ok()?);
    let day = Day { year: moment.year(), month: moment.month(), day: moment.day(), spelling: Spelling::Certain };
    let minute = i32::from(moment.hour()) * 60 + i32::from(moment.minute());
    Some(Stamp { day: Some(day), minute: Some(minute), offset, ..Stamp::default() })
}

/// A period's number within its day, such as `7`, `HE 7`, `Hour 3B`, `H7Q2` or `7시`.
pub(crate) fn parse_number(cell: &str) -> Option<Stamp> {
    let mut scanner = Scanner(cell);
    while !scanner.0.starts_with(|c: char| c.is_ascii_digit()) {
        scanner.one_of(PERIOD_WORDS)?;
        scanner.symbol("_.-");
        scanner.skip_spaces();
    }
    let (number, _) = scanner.digits(1, 3)?;
    // Tools that hold whole numbers as floats write 7.0.
    scanner.attempt(|s| s.symbol(".,").and(s.digits(1, 9)).filter(|zeros| zeros.0 == 0));
    if scanner.0.len() >= 4 && scanner.0.contains("E+0") {
        let whole =
            cell.replace(',', ".").parse::<f64>().ok().filter(|number| number.fract() == 0.0 && *number < 1000.0)?;
        return Some(Stamp { number: Some(whole as i32), ..Stamp::default() });
    }
    scanner.attempt(|s| s.symbol(".°ªº").filter(|_| !s.0.starts_with(|c: char| c.is_ascii_digit())));
    scanner.skip_spaces();
    let pass = scanner.attempt(|s| s.pass().filter(|_| !s.0.starts_with(|c: char| c.is_alphabetic() && c != 'Q')));
    scanner.skip_spaces();
    let part = scanner.attempt(|s| s.symbol("qQ").and(s.digits(1, 1))).map(|part| part.0);
    if !scanner.0.is_empty() {
        scanner.one_of(&["h", "hr", "hrs", "hour", "hodina", "hora", "stunde", "시", "時", "时", "点", "コマ"])?;
    }
    scanner.at_end().then_some(Stamp { number: Some(number), part, pass, ..Stamp::default() })
}

/// Minutes ahead of UTC from `+01:00`, `UTC+1` or an abbreviation such as `EDT`.
pub(crate) fn parse_offset(text: &str) -> Option<i32> {
    let mut scanner = Scanner(text);
    scanner.offset(false).filter(|_| scanner.at_end())
}
