//! Reads dates, times and offsets from the front of a text.

use super::stamp::{DAY_MINUTES, Day, Pass, Spelling, Stamp};
use super::vocabulary::{abbreviation, month_named, weekday_named};

const DATE_MARKS: &str = "-/.–‐‑";

/// The text that is still to be read.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a>(pub(super) &'a str);

impl<'a> Scanner<'a> {
    /// Runs a step, and takes back what it read if it fails.
    pub(super) fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        let found = step(&mut trial)?;
        *self = trial;
        Some(found)
    }

    pub(super) fn skip_spaces(&mut self) {
        if !self.0.as_bytes().first().is_none_or(u8::is_ascii_graphic) {
            self.0 = self.0.trim_start();
        }
    }

    pub(super) fn at_end(&self) -> bool {
        self.0.trim_start().is_empty()
    }

    #[inline(always)]
    pub(super) fn symbol(&mut self, symbols: &str) -> Option<char> {
        // No byte of another letter is ASCII, so most symbols are found without decoding any.
        let next = match *self.0.as_bytes().first()? {
            byte @ ..0x80 => symbols.bytes().any(|symbol| symbol == byte).then_some(char::from(byte))?,
            _ => self.0.chars().next().filter(|&next| symbols.contains(next))?,
        };
        self.0 = &self.0[next.len_utf8()..];
        Some(next)
    }

    /// A whole run of at most nine digits: its value and its length.
    #[inline]
    pub(super) fn digits(&mut self, fewest: usize, most: usize) -> Option<(i32, usize)> {
        let (mut value, mut count) = (0, 0);
        for digit in self.0.bytes().take_while(u8::is_ascii_digit) {
            if count == most {
                return None;
            }
            (value, count) = (value * 10 + i32::from(digit - b'0'), count + 1);
        }
        self.0 = self.0.get(count..).filter(|_| count >= fewest)?;
        Some((value, count))
    }

    pub(super) fn word(&mut self) -> &'a str {
        let (word, rest) = self.0.split_at(self.0.find(|c: char| !c.is_alphabetic()).unwrap_or(self.0.len()));
        self.0 = rest;
        word
    }

    pub(super) fn pass(&mut self) -> Option<Pass> {
        self.symbol("aA").map(|_| Pass::First).or_else(|| self.symbol("bBxX*").map(|_| Pass::Second))
    }

    /// Passes over one of these words, in any letter case.
    pub(super) fn one_of(&mut self, words: &[&str]) -> Option<()> {
        self.attempt(|s| {
            let word = s.word();
            words.iter().any(|known| known.eq_ignore_ascii_case(word)).then_some(())
        })
    }

    pub(super) fn range_mark(&mut self) -> Option<()> {
        self.skip_spaces();
        if self.symbol("-–—/~～〜").is_none() {
            self.one_of(&["to", "bis", "a"])?;
        }
        self.skip_spaces();
        Some(())
    }

    pub(super) fn stamp(&mut self, may_start_range: bool) -> Option<Stamp> {
        let mut stamp = self.attempt(Self::compact).filter(|stamp| stamp.minute.is_some()).unwrap_or_default();
        let text = self.0;
        if stamp.day.is_none() {
            stamp.day = self.attempt(Self::day);
            let time = self.attempt(|s| s.time(stamp.day.is_some()));
            (stamp.minute, stamp.pass) = time.map_or((None, None), |time| (Some(time.0), time.1));
        }
        if stamp.minute.is_some() {
            // Without a date, the `-01:00` of `00:00-01:00` ends a range. After seconds it must end a short one.
            let ends_range = may_start_range
                && stamp.day.is_none()
                && self.clone().attempt(|s| s.symbol("-").and(s.time(false))).is_some_and(|(end, _)| {
                    let length = stamp.minutes_until(Stamp { minute: Some(end), ..stamp });
                    text.matches(':').count() != 3 || length.is_some_and(|length| length <= 60)
                });
            stamp.offset = if ends_range { None } else { self.attempt(|s| s.offset(true)) };
        }
        (stamp.day.is_some() || stamp.minute.is_some()).then_some(stamp)
    }

    /// `20250501` or `20250501T1300`.
    pub(super) fn compact(&mut self) -> Option<Stamp> {
        let (date, _) = self.digits(8, 8)?;
        let day = Day::new(date / 10_000, date / 100 % 100, date % 100, Spelling::Certain)?;
        let minute = match self.attempt(|s| s.symbol("T").and(s.digits(4, 6))) {
            Some((hhmm, 4)) => Some(clock_minutes(hhmm / 100, hhmm % 100, 0)?),
            Some((hhmmss, 6)) => Some(clock_minutes(hhmmss / 10_000, hhmmss / 100 % 100, hhmmss % 100)?),
            Some(_) => return None,
            None => self.attempt(|s| s.time(true)).map(|(minute, _)| minute),
        };
        Some(Stamp { day: Some(day), minute, ..Stamp::default() })
    }

    /// A date with its year, and any weekday before or after it.
    pub(super) fn day(&mut self) -> Option<Day> {
        let date = |s: &mut Self| {
            s.attempt(Self::numeric_day)
                .or_else(|| s.attempt(Self::east_asian_day))
                .or_else(|| s.attempt(Self::worded_day))
        };
        let day = self.attempt(date).or_else(|| self.weekday().and_then(|_| date(self)))?;
        if !matches!(self.0.as_bytes(), [] | [b' ' | b'T', b'0'..=b'9', ..]) {
            self.weekday_after();
        }
        Some(day)
    }

    /// The day of the week, from 0 for Monday, if it is named in English. Other languages share too many short forms.
    pub(super) fn weekday(&mut self) -> Option<Option<i8>> {
        self.attempt(|s| {
            let weekday = weekday_named(s.word())?;
            s.0 = s.0.trim_start_matches([' ', '\u{a0}', '\n', ',', '.']);
            Some(weekday)
        })
    }

    pub(super) fn weekday_after(&mut self) -> Option<Option<i8>> {
        self.attempt(|s| {
            s.skip_spaces();
            let bracketed = s.symbol("(（").is_some();
            let word = s.word();
            // Bare, only a longer word is sure to be no label of an hour.
            let weekday = weekday_named(word).filter(|_| bracketed || word.len() >= 3)?;
            (!bracketed || s.symbol(")）").is_some()).then_some(weekday)
        })
    }

    fn numeric_day(&mut self) -> Option<Day> {
        let (first, first_length) = self.digits(1, 4)?;
        let mark = self.date_mark()?;
        let (second, _) = self.digits(1, 2)?;
        self.date_mark().filter(|&again| again == mark)?;
        let day = if first_length == 4 {
            Day::new(first, second, self.digits(1, 2)?.0, Spelling::Certain)
        } else {
            Day::new(self.year()?, second, first, if mark == '.' { Spelling::Dotted } else { Spelling::Open })
        };
        if mark == '.' {
            self.symbol(".");
        }
        day
    }

    /// Czech, Hungarian and Korean set a space after each dot.
    pub(super) fn date_mark(&mut self) -> Option<char> {
        let mark = self.symbol(DATE_MARKS)?;
        if mark == '.' {
            self.skip_spaces();
        }
        Some(mark)
    }

    /// A number that one of `signs` follows, as in `5月`.
    pub(super) fn counted(&mut self, most_digits: usize, signs: &str) -> Option<i32> {
        self.attempt(|s| {
            s.skip_spaces();
            let (number, _) = s.digits(1, most_digits)?;
            s.symbol(signs).map(|_| number)
        })
    }

    fn east_asian_day(&mut self) -> Option<Day> {
        Day::new(self.counted(4, "年년")?, self.counted(2, "月월")?, self.counted(2, "日일")?, Spelling::Certain)
    }

    /// `1 May 2025`, `01-MAY-25`, `May 1st, 2025` or `1 de mayo de 2025`.
    fn worded_day(&mut self) -> Option<Day> {
        let (month, day) = self.worded_month_and_day()?;
        self.skip_filler();
        Day::new(self.year()?, month, day, Spelling::Certain)
    }

    pub(super) fn worded_month_and_day(&mut self) -> Option<(i32, i32)> {
        let day = |s: &mut Self| {
            let (day, _) = s.digits(1, 2)?;
            s.one_of(&["st", "nd", "rd", "th", "er"]);
            Some(day)
        };
        let leading_day = day(self);
        if leading_day.is_some() {
            self.skip_filler();
        }
        let month = month_named(self.word())?;
        if leading_day.is_none() {
            self.skip_filler();
        }
        Some((month, leading_day.or_else(|| day(self))?))
    }

    pub(super) fn skip_filler(&mut self) {
        let marks = [' ', '\u{a0}', '-', '/', '.', ','];
        self.0 = self.0.trim_start_matches(marks);
        self.one_of(&["de", "del", "of"]);
        self.0 = self.0.trim_start_matches(marks);
    }

    fn year(&mut self) -> Option<i32> {
        match self.digits(2, 4)? {
            (year, 2) => Some(year + if year < 70 { 2000 } else { 1900 }),
            (year, _) => Some(year),
        }
    }

    /// A time in minutes since midnight. Only after a date is `13.30` a time and no number.
    fn time(&mut self, after_date: bool) -> Option<(i32, Option<Pass>)> {
        self.symbol(if after_date { "Tt,_:" } else { "Tt,_" });
        self.skip_spaces();
        let half_first = if self.0.starts_with(|c: char| c.is_ascii()) { None } else { Some(self.east_asian_half()?) };
        let (mut hour, _) = self.digits(1, 2)?;
        let pass = self.attempt(|s| s.pass().filter(|_| s.0.starts_with(':')));
        let marks = if after_date { ":hH時时시：." } else { ":hH時时시：" };
        let minute = self.attempt(|s| {
            if s.symbol(marks)? == '시' {
                s.skip_spaces();
            }
            let (minute, _) = s.digits(2, 2)?;
            s.symbol("分분");
            Some(minute)
        });
        let second = self.attempt(|s| s.symbol(":").and(s.digits(2, 2))).map_or(0, |second| second.0);
        self.attempt(|s| s.symbol(".").and(s.digits(1, 9)));
        match half_first.or_else(|| self.attempt(Self::is_afternoon)) {
            Some(afternoon) if hour <= 12 => hour = hour % 12 + if afternoon { 12 } else { 0 },
            None if minute.is_some() => {}
            _ => return None,
        }
        let pass = pass.or_else(|| self.attempt(|s| s.pass().filter(|_| !s.0.starts_with(char::is_alphanumeric))));
        Some((clock_minutes(hour, minute.unwrap_or(0), second)?, pass))
    }

    /// Whether the word before a time on a 12-hour clock says afternoon.
    fn east_asian_half(&mut self) -> Option<bool> {
        let afternoon = match self.word() {
            "오전" | "上午" | "午前" => false,
            "오후" | "下午" | "午後" => true,
            _ => return None,
        };
        self.skip_spaces();
        Some(afternoon)
    }

    fn is_afternoon(&mut self) -> Option<bool> {
        self.skip_spaces();
        let half = self.symbol("aApP")?;
        self.symbol(".");
        self.skip_spaces();
        self.symbol("mM")?;
        self.symbol(".");
        Some(half.eq_ignore_ascii_case(&'p'))
    }

    pub(super) fn offset(&mut self, after_time: bool) -> Option<i32> {
        self.skip_spaces();
        let bracketed = self.symbol("(").is_some();
        let name = self.word();
        let named = if name.is_empty() { None } else { Some(abbreviation(name)?) };
        let signed = self.attempt(|s| {
            let sign = if s.symbol("+-−")? == '+' { 1 } else { -1 };
            let (hours, minutes) = match s.digits(if after_time && named.is_none() { 2 } else { 1 }, 4)? {
                (packed, 3 | 4) => (packed / 100, packed % 100),
                (hours, _) => (hours, s.attempt(|s| s.symbol(":").and(s.digits(2, 2))).map_or(0, |minutes| minutes.0)),
            };
            (hours <= 14 && minutes % 15 == 0 && minutes < 60).then_some(sign * (hours * 60 + minutes))
        });
        if bracketed {
            self.symbol(")")?;
        }
        // A zone's name in square brackets may follow its offset.
        self.attempt(|s| s.symbol("[").and(s.0.split_once(']')).map(|(_, rest)| s.0 = rest));
        signed.or(named)
    }
}

/// Minutes since midnight, up to 24:00. Seconds must be next to a whole minute, where spreadsheets leave them.
pub(super) fn clock_minutes(hour: i32, minute: i32, second: i32) -> Option<i32> {
    let is_time = (0..=24).contains(&hour) && (0..60).contains(&minute) && matches!(second, 0..=2 | 58 | 59);
    is_time.then(|| hour * 60 + minute + i32::from(second >= 58)).filter(|&total| total <= DAY_MINUTES)
}
