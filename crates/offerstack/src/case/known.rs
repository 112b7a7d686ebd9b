//! Series that are read for the horizon and not modelled, such as a gas price or a maintenance plan.

use jiff::{SignedDuration, Timestamp};
use offerstack_formats::HistorySource;
use offerstack_input::{Fault, Table};
use offerstack_series::{History, Horizon};

/// How long the latest value holds where the file has no newer one.
const HOLDS_FOR: SignedDuration = SignedDuration::from_hours(7 * 24);

/// A `[series.NAME]` table with `known = true`.
#[derive(Clone, Debug)]
pub(super) struct KnownSpec {
    pub(super) name: String,
    pub(super) source: HistorySource,
    lag: Option<SignedDuration>,
    pub(super) line: usize,
}

/// A known series with its values, each over the span that its file gives it.
#[derive(Clone, Debug)]
pub(super) struct KnownSeries {
    pub(super) spec: KnownSpec,
    pub(super) history: History,
}

impl KnownSpec {
    pub(super) fn read_all(case: Table<'_>) -> Vec<Self> {
        let Some(all) = case.table("series") else { return Vec::new() };
        let tables = all.keys().filter_map(|name| Some((name, all.table(name)?)));
        tables.filter(|&(_, table)| is_known(table)).map(|(name, table)| Self::read(name, table)).collect()
    }

    fn read(name: &str, table: Table<'_>) -> Self {
        let lag = table.number_where("known_lag_h", "hours from 0 to 8760", |hours| (0.0..=8760.0).contains(&hours));
        let lag = lag.optional().map(|hours| SignedDuration::from_secs_f64(3600.0 * hours));
        Self { name: name.into(), source: HistorySource::read(table), lag, line: table.line("known") }
    }
}

pub(super) fn is_known(series: Table<'_>) -> bool {
    series.flag("known").or(false)
}

impl KnownSeries {
    /// The value of each period of a dated horizon, and a notice if an earlier value stands in for a missing one.
    pub(super) fn over(&self, horizon: &Horizon) -> Result<(Vec<f64>, Option<String>), Fault> {
        let name = &self.spec.name;
        let shown = |instant: Timestamp| {
            let zone = horizon.timezone().cloned().unwrap_or(jiff::tz::TimeZone::UTC);
            zone.to_datetime(instant).strftime("%Y-%m-%d %H:%M").to_string()
        };
        let mut notice = None;
        let mut value_at = |instant: Timestamp, latest: Option<usize>| {
            let is_recent = |&span: &usize| instant.duration_since(self.history.start_of(span + 1)) < HOLDS_FOR;
            let spans = (0..latest.map_or(0, |latest| latest + 1)).rev().take_while(is_recent);
            let span = spans.into_iter().find(|&span| !self.history.values()[span].is_nan()).ok_or_else(|| {
                let cause = format!("the known series `{name}` has no value in the 7 days up to {}", shown(instant));
                Fault::new(cause, "add newer values to its file").at_line(self.spec.line)
            })?;
            let usual_length = SignedDuration::from_mins(self.history.period_minutes().into());
            let allowed = if self.spec.lag.is_some() { usual_length } else { SignedDuration::ZERO };
            if notice.is_none() && instant.duration_since(self.history.start_of(span + 1)) >= allowed {
                let (wanted, taken) = (shown(instant), shown(self.history.start_of(span)));
                notice =
                    Some(format!("series `{name}`: there is no newer value for {wanted}, so that of {taken} holds"));
            }
            Ok::<f64, Fault>(self.history.values()[span])
        };
        let start = |period| {
            horizon.start(period).ok_or_else(|| Fault::new("a known series needs real days", "add a `timezone`"))
        };
        let values = if let Some(lag) = self.spec.lag {
            let cut_off = start(0)? - lag;
            vec![value_at(cut_off, self.bounds_up_to(cut_off).checked_sub(2))?; horizon.periods()]
        } else {
            // Values that are finer than the periods are averaged, minute by minute where the two do not line up.
            let (own, theirs) = (horizon.period_minutes(), self.history.period_minutes());
            let step =
                (1..=own).rev().find(|&step| own.is_multiple_of(step) && theirs.is_multiple_of(step)).unwrap_or(1);
            let mut mean = |period: usize| -> Result<f64, Fault> {
                let from = start(period)?;
                let instants = (0..own / step).map(|k| from + SignedDuration::from_mins((k * step).into()));
                let span_at = |instant| self.bounds_up_to(instant).min(self.history.values().len()).checked_sub(1);
                let values: Vec<f64> =
                    instants.map(|instant| value_at(instant, span_at(instant))).collect::<Result<_, _>>()?;
                Ok(values.iter().sum::<f64>() / values.len() as f64)
            };
            (0..horizon.periods()).map(&mut mean).collect::<Result<_, _>>()?
        };
        Ok((values, notice))
    }

    /// How many of the spans' starts, and the last one's end, lie at or before an instant.
    fn bounds_up_to(&self, instant: Timestamp) -> usize {
        let (mut low, mut high) = (0, self.history.values().len() + 1);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if self.history.start_of(middle) <= instant { (middle + 1, high) } else { (low, middle) };
        }
        low
    }
}
