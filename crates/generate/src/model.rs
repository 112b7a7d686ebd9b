//! What every model of a series does: forecast a day from the days before it.

use std::ops::{Deref, Range};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::arima::ArimaModel;
use crate::combination::Combination;
use crate::copula::PastScores;
use crate::days::Days;
use crate::forecast::Forecast;
use crate::lognormal::Lognormal;

/// A fitted model of one series.
pub(crate) trait DayModel {
    /// How many past days a forecast reads.
    fn memory_days(&self, days: &Days) -> usize;

    /// The distribution of `days.dates[day]`, which follows the days in `memory`.
    fn forecast(&self, days: &Days, day: usize, memory: &Memory) -> Forecast<'_>;

    /// The errors to remember once the forecast day has taken its `values`.
    fn errors(&self, _: &Days, _day: usize, _: &Memory, forecast: &Forecast<'_>, values: &[f64]) -> Vec<f64> {
        values.iter().zip(&forecast.centre).map(|(value, centre)| value - centre).collect()
    }

    /// The model in a few words.
    fn name(&self) -> String;

    /// The main coefficients and the model's own diagnostics.
    fn details(&self) -> Value;

    /// Whether a model that was read from a file has the shape that `days` needs.
    fn is_sound(&self, days: &Days) -> bool;
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Model {
    Combination(Box<Combination>),
    Arima(Box<ArimaModel>),
    Lognormal(Box<Lognormal>),
}

impl Deref for Model {
    type Target = dyn DayModel;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Combination(model) => &**model,
            Self::Arima(model) => &**model,
            Self::Lognormal(model) => &**model,
        }
    }
}

/// The latest days of a series, real or drawn, by day and slot.
#[derive(Clone, Debug)]
pub(crate) struct Memory {
    pub(crate) values: Vec<f64>,
    pub(crate) errors: Vec<f64>,
}

impl Memory {
    /// The `length` days before `day`, without errors.
    pub(crate) fn before(days: &Days, day: usize, length: usize) -> Self {
        let values = days.window(&days.values, day, length).into_owned();
        Self { errors: vec![0.0; values.len()], values }
    }

    /// Takes in the `values` of a day for which `model` made `forecast`, and forgets the oldest day.
    pub(crate) fn observe(
        &mut self,
        model: &dyn DayModel,
        days: &Days,
        day: usize,
        forecast: &Forecast<'_>,
        values: &[f64],
    ) {
        let errors = model.errors(days, day, self, forecast, values);
        for (kept, new) in [(&mut self.values, values), (&mut self.errors, &errors)] {
            kept.drain(..new.len());
            kept.extend_from_slice(new);
        }
    }

    /// Runs `model` through known days, and shows `visit` each observed one with the memory before it.
    pub(crate) fn replay(
        &mut self,
        model: &dyn DayModel,
        days: &Days,
        range: Range<usize>,
        mut visit: impl FnMut(usize, &Self, &Forecast<'_>),
    ) {
        for day in range {
            let forecast = model.forecast(days, day, self);
            if days.observed[day] {
                visit(day, self, &forecast);
            }
            self.observe(model, days, day, &forecast, days.day(day));
        }
    }
}

/// How a model did on the known days, and where they leave it.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub(crate) memory: Memory,
    pub(crate) scores: PastScores,
    /// The mean absolute error of each of the days in `scores`.
    pub(crate) mean_errors: Vec<f64>,
}

impl Record {
    pub(crate) fn new(memory: Memory) -> Self {
        Self { memory, scores: PastScores::new(), mean_errors: Vec::new() }
    }

    /// The record of `model` from the day `first` on.
    pub(crate) fn of(model: &dyn DayModel, days: &Days, first: usize) -> Self {
        Self::new(Memory::before(days, first, model.memory_days(days))).continued(model, days, first)
    }

    /// Carries on from the day `first`, which follows the memory, to the last known day.
    pub(crate) fn continued(mut self, model: &dyn DayModel, days: &Days, first: usize) -> Self {
        let mut memory = self.memory.clone();
        memory.replay(model, days, first..days.known(), |day, _, forecast| self.note(days, day, forecast));
        Self { memory, ..self }
    }

    pub(crate) fn note(&mut self, days: &Days, day: usize, forecast: &Forecast<'_>) {
        let errors = days.day(day).iter().zip(&forecast.centre).map(|(value, centre)| (value - centre).abs());
        self.mean_errors.push(errors.sum::<f64>() / days.slots as f64);
        self.scores.insert(days.dates[day], forecast.scores_of(days.day(day)));
    }
}
