//! Dates within other text, such as a title or a file's name, and dates that lack a part.

use std::ops::Range;

use super::scanner::{Scanner, clock_minutes};
use super::stamp::{Day, Spelling};
use super::vocabulary::month_named;

/// A date in a text.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub(crate) day: Day,
    /// The time of day that follows it.
    pub(crate) minute: Option<i32>,
    pub(crate) place: Range<usize>,
}

/// The dates in a text. A year of two digits counts only where no date has a whole one: `1-05-01-2026` is in 2026.
pub(crate) fn days_in(text: &str) -> Vec<Mention> {
    let text = text.replace('_', "-");
    let whole_years = search(&text, |s| mention(s, true));
    let found = if whole_years.is_empty() { search(&text, |s| mention(s, false)) } else { whole_years };
    found.into_iter().map(|((day, minute), place)| Mention { day, minute, place }).collect()
}

/// The months in a text, as year and month: `May 2025`, `2025-05`, `05/2025`, `202505` or `2025年5月`.
pub(crate) fn months_in(text: &str) -> Vec<(i32, i32)> {
    let month = |s: &mut Scanner<'_>| {
        let year_first = |s: &mut Scanner<'_>| {
            let year = s.digits(4, 4)?.0;
            s.symbol("年년");
            s.skip_filler();
            Some((year, s.digits(1, 2).map(|month| month.0).or_else(|| month_named(s.word()))?))
        };
        let year_last = |s: &mut Scanner<'_>| {
            let month = s.attempt(|s| s.digits(1, 2).filter(|_| s.date_mark().is_some())).map(|month| month.0);
            let month = month.or_else(|| month_named(s.word()))?;
            s.skip_filler();
            Some((s.digits(4, 4)?.0, month))
        };
        let packed = |s: &mut Scanner<'_>| s.digits(6, 6).map(|(packed, _)| (packed / 100, packed % 100));
        let (year, month) = s.attempt(year_first).or_else(|| s.attempt(year_last)).or_else(|| s.attempt(packed))?;
        (YEARS.contains(&year) && (1..=12).contains(&month)).then_some((year, month))
    };
    search(&text.replace('_', "-"), month).into_iter().map(|found| found.0).collect()
}

/// The years in a text.
pub(crate) fn years_in(text: &str) -> Vec<i32> {
    let year = |s: &mut Scanner<'_>| s.digits(4, 4).map(|year| year.0).filter(|year| YEARS.contains(year));
    search(text, year).into_iter().map(|found| found.0).collect()
}

/// Other numbers of four digits in a title are more likely something else.
const YEARS: Range<i32> = 1990..2100;

/// Tries a reader at the start of each word and number.
fn search<T>(text: &str, read: impl Fn(&mut Scanner<'_>) -> Option<T>) -> Vec<(T, Range<usize>)> {
    const LONGEST: usize = 2000;
    let (mut found, mut free_from, mut before) = (Vec::new(), 0, ' ');
    for (at, letter) in text.char_indices().take(LONGEST) {
        let starts =
            letter.is_ascii_digit() && !before.is_ascii_digit() || letter.is_alphabetic() && !before.is_alphabetic();
        before = letter;
        let mut scanner = Scanner(&text[at..]);
        if let Some(item) = (starts && at >= free_from).then(|| read(&mut scanner)).flatten() {
            free_from = text.len() - scanner.0.len();
            found.push((item, at..free_from));
        }
    }
    found
}

fn mention(scanner: &mut Scanner<'_>, whole_year: bool) -> Option<(Day, Option<i32>)> {
    let text = scanner.0;
    if let Some(packed) = scanner.attempt(packed) {
        return Some(packed);
    }
    let day = scanner.day().filter(|day| day.midnights().next().is_some())?;
    let written = &text[..text.len() - scanner.0.len()];
    // `1.2.10` is a version.
    if if whole_year { !written.contains(&day.year.to_string()) } else { written.len() < 8 } {
        return None;
    }
    let time = scanner.attempt(|s| {
        s.0 = s.0.trim_start_matches([' ', ',', '-', 'T']);
        let (hour, _) = s.digits(1, 2)?;
        let (minute, _) = s.symbol(":").and(s.digits(2, 2))?;
        s.attempt(|s| s.symbol(":").and(s.digits(2, 2)));
        clock_minutes(hour, minute, 0)
    });
    Some((day, time))
}

/// `20250501`, with or without a time, or `01052025`.
fn packed(scanner: &mut Scanner<'_>) -> Option<(Day, Option<i32>)> {
    let (digits, rest) = scanner.0.split_at(scanner.0.bytes().take_while(u8::is_ascii_digit).count());
    if !matches!(digits.len(), 8 | 12 | 14) {
        return None;
    }
    scanner.0 = rest;
    let part = |range: Range<usize>| digits.get(range)?.parse::<i32>().ok();
    let day = |year: i32, month, day, spelling| {
        Day::new(year, month, day, spelling).filter(|day| YEARS.contains(&year) && day.midnights().next().is_some())
    };
    let year_first = day(part(0..4)?, part(4..6)?, part(6..8)?, Spelling::Certain);
    let day = year_first.or_else(|| day(part(4..8)?, part(2..4)?, part(0..2)?, Spelling::Open))?;
    let time = part(8..12).or_else(|| scanner.attempt(|s| s.symbol("-T").and(s.digits(4, 4))).map(|time| time.0));
    Some((day, time.and_then(|time| clock_minutes(time / 100, time % 100, 0))))
}

/// A date without its year, such as `Tue 16/07`, `16 Jul` or `7月16日`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Yearless<'a> {
    /// With the year 2000, which has every day.
    pub(crate) day: Day,
    /// From 0 for Monday.
    pub(crate) weekday: Option<i8>,
    /// What follows the date, such as a time.
    pub(crate) rest: &'a str,
}

/// `16.07` and `16-07` alone are a number and a range of hours, so those need a weekday, a closing dot or a time.
pub(crate) fn parse_yearless(cell: &str) -> Option<Yearless<'_>> {
    let date = |s: &mut Scanner<'_>, has_weekday: bool| {
        let numeric = |s: &mut Scanner<'_>| {
            let (first, mark, second) = (s.digits(1, 2)?.0, s.date_mark()?, s.digits(1, 2)?.0);
            let is_closed = mark == '.' && s.symbol(".").is_some();
            let is_date = mark == '/' || has_weekday || is_closed || s.0.starts_with(' ') && s.0.contains(':');
            let spelling = if mark == '.' { Spelling::Dotted } else { Spelling::Open };
            Day::new(2000, second, first, spelling).filter(|_| is_date)
        };
        let certain = |(month, day)| Day::new(2000, month, day, Spelling::Certain);
        s.attempt(numeric)
            .or_else(|| s.attempt(|s| certain((s.counted(2, "月월")?, s.counted(2, "日일")?))))
            .or_else(|| s.attempt(|s| certain(s.worded_month_and_day()?)))
    };
    let mut scanner = Scanner(cell);
    let (day, weekday) = match date(&mut scanner, false) {
        Some(day) => (day, scanner.weekday_after().flatten()),
        None => scanner.weekday().and_then(|weekday| Some((date(&mut scanner, true)?, weekday)))?,
    };
    let is_whole = scanner.0.is_empty() || scanner.0.starts_with(' ') && scanner.0.contains(':') && cell.len() < 40;
    let has_year = Scanner(cell).attempt(|s| s.day().filter(|_| !s.0.starts_with(':'))).is_some();
    (is_whole && !has_year && day.midnights().next().is_some()).then_some(Yearless { day, weekday, rest: scanner.0 })
}
