//! The `[horizon]` table.

use std::num::NonZeroUsize;

use jiff::ToSpan;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use offerstack_input::{Fault, Table};
use offerstack_series::{Horizon, MAX_PERIODS, Series};

use super::{Case, Source};

#[derive(Clone, Debug, Default)]
pub(super) struct HorizonSpec {
    pub(super) period_minutes: u32,
    pub(super) periods: Option<usize>,
    pub(super) timezone: Option<TimeZone>,
    day: Option<Date>,
    days: usize,
    line: usize,
}

impl HorizonSpec {
    pub(super) fn read(case: Table<'_>) -> Self {
        let Some(table) = case.table("horizon") else {
            if !case.has("horizon") {
                case.fault("horizon", "the case has no [horizon]", "add one, with `timezone` or with `periods`");
            }
            return Self::default();
        };
        let divides_an_hour = |minutes: f64| minutes.fract() == 0.0 && minutes >= 1.0 && 60.0 % minutes == 0.0;
        let spec = Self {
            period_minutes: table
                .number_where("period_minutes", "5, 15, 30, 60 or another whole part of an hour", divides_an_hour)
                .or(60.0) as u32,
            periods: table.count("periods", 1..=MAX_PERIODS).optional(),
            timezone: table
                .parsed("timezone", "a time zone such as \"Europe/Madrid\"", |name| TimeZone::get(name).ok())
                .optional(),
            day: table.parsed("day", "a date such as 2025-06-10", |text| text.parse().ok()).optional(),
            days: table.count("days", 1..=366).or(1),
            line: case.line("horizon"),
        };
        match ["timezone", "day", "days"].into_iter().find(|key| table.has(key)) {
            Some(key) if table.has("periods") => {
                table.fault(
                    key,
                    format!("`periods` makes an undated study, which has no `{key}`"),
                    "remove one of the two",
                );
            }
            _ if !table.has("periods") && !table.has("timezone") => {
                table.fault(
                    "timezone",
                    "the horizon has no length",
                    "add `timezone` for real days, or `periods` for an undated study",
                );
            }
            _ => {}
        }
        spec
    }
}

/// Each `every`th day from `from` to `to`.
pub(crate) fn days_between(from: Date, to: Date, every: NonZeroUsize) -> Result<impl Iterator<Item = Date>, Fault> {
    if from > to {
        return Err(Fault::new(format!("the first day {from} is after the last day {to}"), "swap them"));
    }
    Ok(from.series(1.day()).take_while(move |&day| day <= to).step_by(every.get()))
}

impl Case {
    /// The periods of a delivery day: the one given, else the case's own, else the day after the history.
    pub fn horizon(&self, day: Option<Date>) -> Result<Horizon, Fault> {
        let spec = &self.horizon;
        let fault = |cause: String, remedy: &str| self.fault(cause, remedy).at_line(spec.line);
        let built = match (&spec.timezone, day) {
            (None, Some(day)) => {
                return Err(fault(
                    format!("an undated study has no day {day}"),
                    "replace `periods` by `timezone`, or leave the day out",
                ));
            }
            (None, None) => Horizon::undated(spec.periods.unwrap_or(0), spec.period_minutes),
            (Some(zone), _) => {
                let day = day.or(spec.day).or_else(|| self.day_after_history(zone));
                let day =
                    day.ok_or_else(|| fault("the delivery day is not given".into(), "add `day`, or pass --day"))?;
                Horizon::dated(zone.clone(), day, spec.days, spec.period_minutes)
            }
        };
        built.map_err(|error| fault(error.to_string(), "change the horizon"))
    }

    /// The case with a horizon of one day, which is what an exchange takes each morning.
    pub(crate) fn one_day_at_a_time(&self) -> Self {
        let mut case = self.clone();
        case.horizon.days = 1;
        case
    }

    /// The delivery day that an instant lies in.
    pub(crate) fn day_of(&self, instant: jiff::Timestamp) -> Option<Date> {
        Some(self.horizon.timezone.as_ref()?.to_datetime(instant).date())
    }

    /// Goes by the first market's price, since later markets' histories lag behind it.
    fn day_after_history(&self, zone: &TimeZone) -> Option<Date> {
        let Source::History(inputs) = &self.source else { return None };
        let first_price = self.portfolio.markets.first().map(|market| market.price());
        let leading = inputs.iter().find(|input| first_price == Some(&Series::Random(input.name.clone())));
        let history = &leading.or(inputs.first())?.history;
        let last = history.values().iter().rposition(|value| !value.is_nan())?;
        zone.to_datetime(history.start_of(last)).date().tomorrow().ok()
    }
}
