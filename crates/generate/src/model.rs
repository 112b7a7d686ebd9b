//! What every model of a series does: forecast a day from the days before it.

use crate::days::Days;
use crate::forecast::Forecast;

/// A fitted model of one series.
pub(crate) trait DayModel {
    /// How many past days a forecast reads.
    fn memory_days(&self, days: &Days) -> usize;

    /// The distribution of `days.dates[day]`, which follows the days in `memory`.
    fn forecast(&self, days: &Days, day: usize, memory: &Memory) -> Forecast;

    /// The errors to remember once the forecast day has taken its `values`.
    fn errors(&self, _: &Days, _day: usize, _: &Memory, forecast: &Forecast, values: &[f64]) -> Vec<f64> {
        values.iter().enumerate().map(|(slot, value)| value - forecast.median(slot)).collect()
    }
}

/// The latest days of a series, real or drawn, by day and slot.
#[derive(Clone, Debug)]
pub(crate) struct Memory {
    pub(crate) values: Vec<f64>,
    pub(crate) errors: Vec<f64>,
}

impl Memory {
    /// The `length` days before `day`, without errors. Before the history starts its first week repeats.
    pub(crate) fn before(days: &Days, day: usize, length: usize) -> Self {
        let source = |lag: usize| day.checked_sub(lag).unwrap_or_else(|| (day + lag * (days.week - 1)) % days.week);
        let values: Vec<f64> = (1..=length).rev().flat_map(|lag| days.day(source(lag))).copied().collect();
        Self { errors: vec![0.0; values.len()], values }
    }

    /// Takes in a day and forgets the oldest.
    pub(crate) fn push(&mut self, values: &[f64], errors: &[f64]) {
        for (kept, new) in [(&mut self.values, values), (&mut self.errors, errors)] {
            kept.drain(..new.len());
            kept.extend_from_slice(new);
        }
    }

    /// Takes in the `values` of a day for which `model` made `forecast`.
    pub(crate) fn observe(
        &mut self,
        model: &dyn DayModel,
        days: &Days,
        day: usize,
        forecast: &Forecast,
        values: &[f64],
    ) {
        let errors = model.errors(days, day, self, forecast, values);
        self.push(values, &errors);
    }
}
