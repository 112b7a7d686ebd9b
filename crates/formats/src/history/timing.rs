//! Which columns tell a row's time, and what they say.

use std::collections::HashSet;

use jiff::tz::TimeZone;
use offerstack_input::Fault;

use super::columns::Kind;
use super::frame::Frame;
use super::matching::find_column;
use super::names::{
    DAY, MINUTE, MONTH, YEAR, is_bookkeeping, is_delivery_name, is_end_name, is_start_name, is_time_name,
};
use super::source::HistorySource;
use crate::time::parse::{
    clock, dated, from_hour_and_minute, parse_bare_clock, parse_month, parse_number, parse_offset,
};
use crate::time::stamp::{Day, Pass, Spelling, Stamp};
use crate::time::zone::{is_local_name, names_utc, zone_stated_in};
use crate::words::{listed, quoted};

#[derive(Clone, Copy, Debug)]
enum DateIn {
    Column(usize),
    YearMonthDay([usize; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum TimeIn {
    /// The rows are whole days.
    Nowhere,
    Date,
    /// As in `2025-05-01 13:00-14:00`, where the end could pass for an offset.
    DateWithRange,
    Clock(usize),
    BareClock(usize),
    Number(usize),
    HourAndPart(usize, usize),
    HourAndMinute(usize, usize),
}

#[derive(Debug)]
pub(super) struct Timing {
    date: DateIn,
    time: TimeIn,
    end: Option<usize>,
    zone: Option<usize>,
    repeat_flag: Option<usize>,
}

impl Timing {
    pub(super) fn find(frame: &Frame, kinds: &[Kind], source: &HistorySource) -> Result<Self, Fault> {
        let chosen = source.time_column.as_deref().map(|name| find_column(frame, name)).transpose()?;
        let mut kinds = kinds.to_vec();
        if let Some(column) = chosen.filter(|&c| matches!(kinds[c], Kind::Value | Kind::Label | Kind::Empty)) {
            kinds[column] = kind_of_chosen(frame, column)?;
        }
        let mut columns = Columns { frame, kinds: &kinds, chosen, takes_any_name: false };
        let mut found = columns.time()?;
        if found.is_none() {
            // The only times there are count, even under a name such as `Updated`.
            columns.takes_any_name = true;
            found = columns.time()?.filter(|found| found.1 == TimeIn::Date);
        }
        let (date, time) = found.ok_or_else(|| columns.no_times())?;
        let start = match (date, time) {
            (_, TimeIn::Clock(start) | TimeIn::Number(start) | TimeIn::BareClock(start)) => start,
            (_, TimeIn::HourAndPart(start, _) | TimeIn::HourAndMinute(start, _)) => start,
            (DateIn::Column(start) | DateIn::YearMonthDay([.., start]), _) => start,
        };
        let end = matches!(time, TimeIn::Clock(_) | TimeIn::Date).then(|| columns.end_of(start)).flatten();
        let zone = columns.zone_of(start, date, source.timezone.as_ref());
        Ok(Self { date, time, end, zone, repeat_flag: columns.repeat_flag() })
    }

    /// The columns that the time is read from; the last holds the time of day.
    pub(super) fn columns(&self) -> Vec<usize> {
        let mut columns = match self.date {
            DateIn::Column(column) => vec![column],
            DateIn::YearMonthDay(columns) => columns.to_vec(),
        };
        match self.time {
            TimeIn::Nowhere | TimeIn::Date | TimeIn::DateWithRange => {}
            TimeIn::Clock(column) | TimeIn::BareClock(column) | TimeIn::Number(column) => columns.push(column),
            TimeIn::HourAndPart(hour, finer) | TimeIn::HourAndMinute(hour, finer) => columns.extend([hour, finer]),
        }
        columns
    }

    /// The column that says which time zone the times are in.
    pub(super) fn zone_column(&self) -> Option<usize> {
        self.zone
    }

    /// Whether the rows give dates and nothing finer.
    pub(super) fn is_daily(&self) -> bool {
        self.time == TimeIn::Nowhere
    }

    /// Whether the time of day stands apart from the date.
    pub(super) fn has_clock_column(&self) -> bool {
        matches!(self.time, TimeIn::Clock(_) | TimeIn::BareClock(_))
    }

    /// A row's time. An empty date or hour beside a finer part is that of the row above, as under merged cells.
    pub(super) fn read(&self, frame: &Frame, row: usize, above: Option<&Stamp>) -> Option<Stamp> {
        let cell = |column: usize| frame.cell(row, column);
        let whole = |column: usize| cell(column).trim_end_matches(".0").parse::<i32>().ok();
        let is_apart = !matches!(self.time, TimeIn::Nowhere | TimeIn::Date | TimeIn::DateWithRange);
        let date = match self.date {
            DateIn::Column(column) if is_apart && cell(column).is_empty() => {
                Stamp { day: above?.day, ..Stamp::default() }
            }
            DateIn::Column(column) if self.time == TimeIn::DateWithRange => dated(&spaced_range(cell(column))?)?,
            DateIn::Column(column) => dated(cell(column))?,
            DateIn::YearMonthDay([year, month, day]) => {
                let month = whole(month).or_else(|| parse_month(cell(month)))?;
                Stamp { day: Some(Day::new(whole(year)?, month, whole(day)?, Spelling::Certain)?), ..Stamp::default() }
            }
        };
        let time = match self.time {
            TimeIn::Nowhere => date,
            // Spreadsheets drop the time at midnight.
            TimeIn::Date | TimeIn::DateWithRange => {
                Stamp { minute: date.minute.or(date.number.is_none().then_some(0)), ..date }
            }
            TimeIn::Clock(column) => clock(cell(column))?,
            TimeIn::BareClock(column) => parse_bare_clock(cell(column))?,
            TimeIn::Number(column) => parse_number(cell(column))?,
            TimeIn::HourAndPart(hour, part) => {
                let hour = if cell(hour).is_empty() { *above? } else { parse_number(cell(hour))? };
                Stamp { part: parse_number(cell(part))?.number, ..hour }
            }
            TimeIn::HourAndMinute(hour, minute) => from_hour_and_minute(whole(hour)?, whole(minute)?)?,
        };
        let mut stamp = Stamp { day: date.day, ..time };
        if let Some(end) = self.end.filter(|_| stamp.length.is_none()) {
            stamp.length = dated(cell(end)).or_else(|| clock(cell(end))).and_then(|end| stamp.minutes_until(end));
        }
        stamp.offset = stamp.offset.or_else(|| parse_offset(cell(self.zone?)));
        if let Some(flag) = self.repeat_flag {
            stamp.pass = Some(if is_yes(cell(flag)) { Pass::Second } else { Pass::First });
        }
        Some(stamp)
    }
}

/// What a column holds that `time_column` names, although its own name does not speak of time.
fn kind_of_chosen(frame: &Frame, column: usize) -> Result<Kind, Fault> {
    let cells = || frame.sample(column).filter(|cell| !cell.is_empty());
    let are_all =
        |read: fn(&str) -> Option<Stamp>| cells().next().is_some() && cells().all(|cell| read(cell).is_some());
    if are_all(parse_number) {
        Ok(Kind::PeriodNumber)
    } else if are_all(dated) {
        Ok(if cells().filter_map(dated).any(Stamp::is_within_day) { Kind::Moment } else { Kind::Date })
    } else if are_all(parse_bare_clock) {
        Ok(Kind::BareClock)
    } else {
        let cause = format!("column {} holds no times", quoted(&frame.names[column]));
        Err(frame.fault(cause, "correct `time_column` (`--time-column`)"))
    }
}

fn spaced_range(cell: &str) -> Option<String> {
    cell.rsplit_once('-').map(|(start, end)| format!("{start} - {end}"))
}

fn is_yes(cell: &str) -> bool {
    ["y", "yes", "true", "1"].iter().any(|yes| yes.eq_ignore_ascii_case(cell))
}

/// The search for the columns of a [`Timing`].
struct Columns<'a> {
    frame: &'a Frame,
    kinds: &'a [Kind],
    chosen: Option<usize>,
    takes_any_name: bool,
}

impl Columns<'_> {
    fn time(&self) -> Result<Option<(DateIn, TimeIn)>, Fault> {
        Ok(match (self.best(Kind::Moment), self.date_and_time()) {
            (moment, Ok(Some(apart))) if !self.prefers_moment(&moment) => Some(apart),
            // One time on every row, beside dates that change, is that of the download.
            (Ok(Some(moment)), _) if self.variety(moment) > 1 || self.of(Kind::Date).all(|c| self.variety(c) == 1) => {
                Some((
                    DateIn::Column(moment),
                    if self.has_ranges(moment) { TimeIn::DateWithRange } else { TimeIn::Date },
                ))
            }
            (Err(fault), _) | (_, Err(fault)) => return Err(fault),
            _ => self.date()?.map(|date| (date, TimeIn::Nowhere)),
        })
    }

    fn no_times(&self) -> Fault {
        let frame = self.frame;
        let first = |column: usize| frame.sample(column).find(|cell| !cell.is_empty());
        let unread =
            self.of(Kind::Label).chain(self.of(Kind::Value)).find(|&column| is_time_name(&frame.words[column]));
        let cause = match unread.and_then(|column| Some((column, first(column)?))) {
            Some((column, cell)) => {
                format!("{} in column {} is not a date or time", quoted(cell), quoted(&frame.names[column]))
            }
            None => {
                format!("none of the columns {} holds dates, and no title or file name gives one", listed(&frame.names))
            }
        };
        frame.fault(
            cause,
            "give times in a form such as 2025-06-10 13:00, or name their column with `time_column` (`--time-column`)",
        )
    }

    /// Whether what follows a dash is each time's end. An offset would stay the same from row to row.
    fn has_ranges(&self, column: usize) -> bool {
        let is_range = |cell: &&str| spaced_range(cell).and_then(|range| dated(&range)?.length).is_some();
        let cells = || self.cells(column).filter(|cell| cell.contains(':'));
        let ends: HashSet<&str> =
            cells().filter(|cell| !cell.contains(" - ")).filter_map(|cell| Some(cell.rsplit_once('-')?.1)).collect();
        let is_bare_time = |end: &&str| end.len() <= 8 && end.contains(':') && !end.contains(' ');
        ends.iter().all(is_bare_time) && ends.len() > 2 && 2 * cells().filter(is_range).count() > cells().count()
    }

    fn of(&self, kind: Kind) -> impl Iterator<Item = usize> {
        let is_usable = move |column: usize| {
            self.takes_any_name || Some(column) == self.chosen || !is_bookkeeping(&self.frame.words[column])
        };
        (0..self.kinds.len()).filter(move |&column| self.kinds[column] == kind && is_usable(column))
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.frame.sample(column)
    }

    fn variety(&self, column: usize) -> usize {
        self.cells(column).collect::<HashSet<_>>().len()
    }

    /// The column of a kind that is surest to give the start of delivery. Equally good ones must agree.
    fn best(&self, kind: Kind) -> Result<Option<usize>, Fault> {
        if self.of(kind).nth(1).is_none() {
            return Ok(self.of(kind).next());
        }
        let most_varied = self.of(kind).map(|column| self.variety(column)).max().unwrap_or(0);
        let merit = |column: usize| {
            let name = &self.frame.words[column];
            let has_offsets = self.cells(column).filter_map(dated).all(|stamp| stamp.offset.is_some());
            let is_absolute = kind == Kind::Moment && (has_offsets || names_utc(name));
            let is_varied = 2 * self.variety(column) > most_varied;
            let is_delivery = is_start_name(name) || is_delivery_name(name);
            // The weightiest first.
            (Some(column) == self.chosen, is_varied, is_absolute, !is_end_name(name), is_delivery)
        };
        let top = self.of(kind).map(merit).max();
        let best: Vec<usize> = self.of(kind).filter(|&column| Some(merit(column)) == top).collect();
        let utc_minute = |cell: &str| {
            dated(cell).and_then(|stamp| Some(stamp.day?.midnight()? + i64::from(stamp.minute? - stamp.offset?)))
        };
        let same = |(a, b): (&str, &str)| a == b || utc_minute(a).is_some() && utc_minute(a) == utc_minute(b);
        if best.iter().any(|&other| !self.cells(best[0]).zip(self.cells(other)).all(same)) {
            let names = listed(best.iter().map(|&column| &self.frame.names[column]));
            let cause = format!("the time of delivery could be in any of the columns {names}");
            return Err(self.frame.fault(cause, "name one with `time_column` (`--time-column`)"));
        }
        Ok(best.first().copied())
    }

    fn prefers_moment(&self, moment: &Result<Option<usize>, Fault>) -> bool {
        match (self.chosen, moment) {
            (Some(chosen), _) => self.kinds[chosen] == Kind::Moment,
            (None, Ok(Some(moment))) => self.variety(*moment) > 1,
            (None, _) => false,
        }
    }

    fn named(&self, names: &str) -> Option<usize> {
        (0..self.kinds.len()).find(|&c| self.kinds[c] == Kind::CalendarNumber && self.frame.words[c].is(names))
    }

    fn date(&self) -> Result<Option<DateIn>, Fault> {
        let in_parts = || Some(DateIn::YearMonthDay([self.named(YEAR)?, self.named(MONTH)?, self.named(DAY)?]));
        Ok(self.best(Kind::Date)?.map(DateIn::Column).or_else(in_parts))
    }

    fn date_and_time(&self) -> Result<Option<(DateIn, TimeIn)>, Fault> {
        let date = self.date()?;
        let is_numbered = self.chosen.is_some_and(|c| matches!(self.kinds[c], Kind::HourNumber | Kind::PeriodNumber));
        let clock = self.best(Kind::Clock)?.map(TimeIn::Clock).or(self.best(Kind::BareClock)?.map(TimeIn::BareClock));
        if let Some(time) = clock.filter(|_| !is_numbered) {
            return Ok(date.map(|date| (date, time)));
        }
        let numbers = |column: usize| {
            self.frame.rows.iter().filter_map(move |&row| parse_number(self.frame.cell(row, column))?.number)
        };
        let time = match (self.best(Kind::HourNumber)?, self.best(Kind::PeriodNumber)?, self.named(MINUTE)) {
            (Some(hour), _, Some(minute)) => Some(TimeIn::HourAndMinute(hour, minute)),
            (Some(hour), Some(period), None) => Some(match numbers(period).max() {
                // A file for one interval shows only that one.
                Some(..=12) if self.variety(hour) == 1 && self.variety(period) == 1 => {
                    TimeIn::HourAndPart(hour, period)
                }
                Some(2 | 4 | 6 | 12) if !numbers(hour).eq(numbers(period)) => TimeIn::HourAndPart(hour, period),
                most if most > numbers(hour).max() => TimeIn::Number(period),
                _ => TimeIn::Number(hour),
            }),
            (hour, period, _) => hour.or(period).map(TimeIn::Number),
        };
        Ok(date.zip(time))
    }

    /// The column that ends the periods which `start` begins, in the same time zone. One that stays the same while the
    /// starts change ends the whole list.
    fn end_of(&self, start: usize) -> Option<usize> {
        let words = &self.frame.words;
        let is_end = |&end: &usize| {
            is_end_name(&words[end])
                && names_utc(&words[end]) == names_utc(&words[start])
                && 2 * self.variety(end) > self.variety(start)
        };
        self.of(self.kinds[start]).find(is_end).filter(|_| !is_end_name(&words[start]))
    }

    /// The column of time zones that is nearest to the start's, unless that one's name or the user knows better.
    fn zone_of(&self, start: usize, date: DateIn, given: Option<&TimeZone>) -> Option<usize> {
        let is_for_end =
            |column: usize| is_end_name(&self.frame.words[column]) != is_end_name(&self.frame.words[start]);
        let column = self.of(Kind::Zone).min_by_key(|&c| (is_for_end(c), c.abs_diff(start), c < start))?;
        let has_summer = || match date {
            DateIn::Column(dates) => {
                self.cells(dates).filter_map(|cell| dated(cell)?.day).any(|day| (4..=9).contains(&day.month))
            }
            DateIn::YearMonthDay([_, months, _]) => {
                self.cells(months).filter_map(parse_month).any(|month| (4..=9).contains(&month))
            }
        };
        let label = self.cells(column).next().unwrap_or_default();
        let is_given = self.variety(column) == 1 && given.is_some_and(|zone| is_local_name(label, zone, has_summer()));
        let is_in_utc = names_utc(&self.frame.words[start]) && zone_stated_in(&self.frame.names[start]).is_some();
        (!is_given && !is_in_utc).then_some(column)
    }

    /// A flag that is set on many rows of many times marks summer time, not the repeated hour.
    fn repeat_flag(&self) -> Option<usize> {
        let rows = &self.frame.rows;
        let set = |column: usize| rows.iter().filter(|&&row| is_yes(self.frame.cell(row, column))).count();
        let is_one_hour = || self.of(Kind::HourNumber).any(|hour| self.variety(hour) == 1);
        self.of(Kind::RepeatFlag).find(|&column| 15 * set(column) < rows.len() || is_one_hour())
    }
}
