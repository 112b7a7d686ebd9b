//! A series as whole clock days, cut at what is known before delivery.

use std::borrow::Cow;

use jiff::civil::Date;
use jiff::{SignedDuration, Span};
use offerstack_input::Fault;
use offerstack_series::History;

use crate::clock::{Clock, dates};
use crate::holidays::Holiday;
use crate::{SeriesInput, gaps};

/// The most days that may be missing between the end of a history and the delivery day.
const MOST_MISSING_DAYS: usize = 14;
/// The fewest whole days from which any model is fitted.
const FEWEST_DAYS: usize = 14;
pub(crate) const SATURDAY: usize = 5;
pub(crate) const SUNDAY: usize = 6;

/// The days of one series, from the first that is fitted to the end of the horizon.
#[derive(Clone, Debug)]
pub(crate) struct Days {
    pub(crate) slots: usize,
    /// The days in a week: 7, or 5 or 2 with `weekdays_only`.
    pub(crate) week: usize,
    pub(crate) dates: Vec<Date>,
    /// Each date's weekday from Monday as 0. A holiday counts as a Sunday.
    pub(crate) kinds: Vec<usize>,
    /// The known values by day and slot, gaps filled. The last day may be a part of one.
    pub(crate) values: Vec<f64>,
    /// Whether most of each whole day's values are real and not filled in.
    pub(crate) observed: Vec<bool>,
    /// Each exogenous column by day and slot, for all dates.
    pub(crate) exogenous: Vec<Vec<f64>>,
    pub(crate) exogenous_names: Vec<String>,
    /// How many of the values are filled in.
    pub(crate) filled: usize,
}

impl Days {
    /// Lays out the last `window` days of `input`, less the history of `base` if it is a spread.
    pub(crate) fn new(
        input: &SeriesInput,
        base: Option<&SeriesInput>,
        clock: &Clock,
        window: usize,
        notices: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        let (week, mut dates) = calendar(input, clock, window)?;
        let slots = clock.slots();
        let mut values = clock.lay_out(&known_history(input, clock), &dates);
        if let Some(base) = base {
            let base = clock.lay_out(&known_history(base, clock), &dates);
            values.iter_mut().zip(base).for_each(|(value, base)| *value -= base);
        }
        let past = dates.partition_point(|&date| date < clock.first_day);
        values.truncate(values[..past * slots].iter().rposition(|value| !value.is_nan()).map_or(0, |last| last + 1));
        let empty_days = values.iter().position(|value| !value.is_nan()).unwrap_or(0) / slots;
        values.drain(..empty_days * slots);
        dates.drain(..empty_days);

        let holidays = input.spec.holidays.clone().unwrap_or_else(|| Holiday::usual(&clock.zone));
        let kind = |&date: &Date| if holidays.iter().any(|day| day.falls_on(date)) { SUNDAY } else { weekday(date) };
        let missing = |values: &[f64]| values.iter().filter(|value| value.is_nan()).count();
        let mut days = Self {
            slots,
            week,
            kinds: dates.iter().map(kind).collect(),
            dates,
            observed: values.chunks_exact(slots).map(|day| 4 * missing(day) <= slots).collect(),
            filled: missing(&values),
            values,
            exogenous: Vec::new(),
            exogenous_names: input.exogenous.iter().map(|column| column.0.clone()).collect(),
        };
        if input.history.period_minutes() > clock.minutes {
            let minutes = input.history.period_minutes();
            notices.push(
                input.notice(format!("the history has {minutes}-minute periods, so it shows no shape within them")),
            );
        }
        days.check_end(input, clock, notices)?;
        days.check_length(input, FEWEST_DAYS)?;
        notices.extend(check_gaps(input, "history", &days.values)?);
        gaps::fill(&mut days.values, slots, week);
        for (name, history) in &input.exogenous {
            let column = days.lay_out_exogenous(input, name, history, clock, notices)?;
            days.exogenous.push(column);
        }
        Ok(days)
    }

    /// The number of whole days that are known.
    pub(crate) fn known(&self) -> usize {
        self.observed.len()
    }

    /// The known values of a day: all, some or none of its slots.
    pub(crate) fn day(&self, day: usize) -> &[f64] {
        let end = self.values.len();
        &self.values[(day * self.slots).min(end)..((day + 1) * self.slots).min(end)]
    }

    /// The day `lag` days before `day`, which is not the first. Before the history starts, its first week stands in.
    pub(crate) fn earlier(&self, day: usize, lag: usize) -> usize {
        day.checked_sub(lag).unwrap_or_else(|| (day + lag * (self.week - 1)) % self.week % day)
    }

    /// The `length` days before `day` of a table by day and slot.
    pub(crate) fn window<'a>(&self, table: &'a [f64], day: usize, length: usize) -> Cow<'a, [f64]> {
        if day >= length {
            return Cow::Borrowed(&table[(day - length) * self.slots..day * self.slots]);
        }
        (1..=length)
            .rev()
            .flat_map(|lag| &table[self.earlier(day, lag) * self.slots..][..self.slots])
            .copied()
            .collect()
    }

    /// Refuses a history of fewer than `needed` whole days.
    pub(crate) fn check_length(&self, input: &SeriesInput, needed: usize) -> Result<(), Fault> {
        let have = self.observed.iter().filter(|&&observed| observed).count();
        if have >= needed {
            return Ok(());
        }
        let kind = if self.week == 7 { "" } else { " of the delivery day's kind" };
        let cause = format!("the history is too short: it has {have} whole days{kind} before the delivery day");
        let other = if input.spec.history_days.is_some() { "raise `history_days`" } else { "choose a later day" };
        Err(input.fault(cause, format!("the model needs {needed}: add {} more, or {other}", needed - have)))
    }

    fn check_end(&self, input: &SeriesInput, clock: &Clock, notices: &mut Vec<String>) -> Result<(), Fault> {
        let lag = (input.spec.known_lag_h * 60.0 / f64::from(clock.minutes)).ceil() as usize;
        let past = self.dates.partition_point(|&date| date < clock.first_day);
        // An hour's grace, since a lag across a clock change covers an hour more or less of the clock.
        let grace = if lag > 0 { self.slots / 24 } else { 0 };
        let missing = (past * self.slots - self.values.len()).saturating_sub(lag);
        let known = known_history(input, clock);
        let Some(last) = known.values().iter().rposition(|value| !value.is_nan()) else { return Ok(()) };
        let end = clock.zone.to_datetime(known.start_of(last + 1)).strftime("%Y-%m-%d %H:%M");
        if missing > MOST_MISSING_DAYS * self.slots {
            let cause = format!("the history ends at {end}, too long before the delivery day {}", clock.first_day);
            let remedy = format!("bring it to within {MOST_MISSING_DAYS} days of that day, or choose an earlier day");
            return Err(input.fault(cause, remedy));
        }
        if missing > grace {
            let hours = missing as f64 * 24.0 / self.slots as f64;
            notices.push(input.notice(format!(
                "the history before {} ends at {end}; the missing {hours} hours are simulated, which widens the \
                 scenarios",
                clock.first_day
            )));
        }
        Ok(())
    }

    fn lay_out_exogenous(
        &self,
        input: &SeriesInput,
        name: &str,
        history: &History,
        clock: &Clock,
        notices: &mut Vec<String>,
    ) -> Result<Vec<f64>, Fault> {
        let mut column = clock.lay_out(history, &self.dates);
        let first = self.dates.partition_point(|&date| date < clock.first_day);
        let (past, ahead) = column.split_at(first * self.slots);
        if ahead[..self.slots].iter().any(|value| value.is_nan()) {
            let cause = format!("the exogenous column `{name}` does not cover the delivery day {}", clock.first_day);
            return Err(input.fault(cause, "add its forecast for that day, or drop it from `exogenous`"));
        }
        if ahead.iter().any(|value| value.is_nan()) {
            notices.push(input.notice(format!("`{name}` does not cover the later days; the week before stands in")));
        }
        notices.extend(check_gaps(input, &format!("exogenous column `{name}`"), past)?);
        gaps::fill(&mut column, self.slots, self.week);
        Ok(column)
    }
}

/// The history without what is not yet known when the offers are made.
pub(crate) fn known_history(input: &SeriesInput, clock: &Clock) -> History {
    let lag = SignedDuration::from_secs_f64(input.spec.known_lag_h * 3600.0);
    input.history.before(clock.start.checked_sub(lag).unwrap_or(clock.start))
}

fn weekday(date: Date) -> usize {
    date.weekday().to_monday_zero_offset() as usize
}

/// The length of the series' week, and its dates from `window` days before the horizon to the horizon's end.
fn calendar(input: &SeriesInput, clock: &Clock, window: usize) -> Result<(usize, Vec<Date>), Fault> {
    let works = |date: Date| weekday(date) < SATURDAY;
    let kept = |&date: &Date| !input.spec.weekdays_only || works(date) == works(clock.first_day);
    if !dates(clock.first_day, clock.last_day).all(|date| kept(&date)) {
        let cause = "with `weekdays_only` a horizon cannot hold both weekdays and weekend days";
        return Err(input.fault(cause, "drop `weekdays_only` or shorten the horizon"));
    }
    let before = |days: usize| clock.first_day.saturating_sub(Span::new().days(days as i64));
    let week = dates(before(6), clock.first_day).filter(kept).count();
    let lag_days = (input.spec.known_lag_h / 24.0).ceil() as usize;
    let mut dates: Vec<Date> =
        dates(before(window.div_ceil(week) * 7 + lag_days), clock.last_day).filter(kept).collect();
    let past = dates.partition_point(|&date| date < before(lag_days));
    dates.drain(..past.saturating_sub(window));
    Ok((week, dates))
}

/// Refuses more gaps than the series allows, and gives a notice of fewer.
fn check_gaps(input: &SeriesInput, what: &str, values: &[f64]) -> Result<Option<String>, Fault> {
    let missing = values.iter().filter(|value| value.is_nan()).count();
    let share = missing as f64 / values.len() as f64;
    let found = format!("the {what} lacks {missing} of the {} periods fitted ({:.1}%)", values.len(), 100.0 * share);
    if share > input.spec.max_gap_share {
        let cause = format!("{found}, and at most {}% are filled", 100.0 * input.spec.max_gap_share);
        return Err(input.fault(cause, "complete it, leave old gaps out with `history_days`, or raise `max_gap_share`"));
    }
    Ok((missing > 0).then(|| input.notice(format!("{found}; they are filled from their neighbours"))))
}
