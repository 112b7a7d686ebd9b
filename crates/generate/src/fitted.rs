//! One series with its model.

use jiff::civil::Date;
use offerstack_input::{Fault, suggest};
use offerstack_series::History;
use serde::Serialize;

use crate::clock::Clock;
use crate::days::Days;
use crate::input::SeriesInput;
use crate::layout::Layout;
use crate::model::Model;
use crate::own::{OwnForecasts, Subject};
use crate::record::Record;
use crate::remarks::Remarks;
use crate::stats::{mean, normal_score};

#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    pub(crate) name: String,
    pub(crate) days: Days,
    pub(crate) model: Model,
    pub(crate) record: Record,
    pub(crate) own: OwnForecasts,
    /// The position of the series over which this one is a spread.
    pub(crate) base: Option<usize>,
    /// The lowest and the highest value of a scenario.
    pub(crate) limits: (f64, f64),
    /// The same of the modelled values. A spread that has never changed sign keeps it, as under a two-price rule.
    pub(crate) modelled_limits: (f64, f64),
    pub(crate) notices: Vec<String>,
}

/// What was fitted to one series, for reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Description {
    /// The series' name.
    pub series: String,
    /// The model, in a few words.
    pub model: String,
    /// The first day of history used.
    pub first_day: Date,
    /// The last whole day of history used.
    pub last_day: Date,
    /// How many missing periods were filled for the fit.
    pub filled_periods: usize,
    /// The mean absolute error of the model's day-ahead forecasts of past days.
    pub past_mae: f64,
    /// The share of past values within their 90% bands. The bands were fitted to those values.
    pub past_coverage_90: f64,
    /// The model's main coefficients and diagnostics.
    pub details: serde_json::Value,
}

impl Fitted {
    pub(crate) fn new(input: &SeriesInput, inputs: &[SeriesInput], clock: &Clock) -> Result<Self, Fault> {
        let (layout, mut remarks) = (Layout { input, clock }, Remarks::new(&input.name));
        let (base, limits) = (find_base(input, inputs, &remarks)?, limits(layout, &remarks)?);
        let days = layout.days(base.map(|base| &inputs[base]), &mut remarks)?;
        let (model, record) = match &input.saved {
            Some(saved) => saved.resume(&input.spec, clock, &days, &remarks)?,
            None => Model::fit(&input.spec, &days, &mut remarks)?,
        };
        let modelled_limits = if base.is_some() { side_of(&days.values) } else { limits };
        let subject = Subject { input, clock, days: &days, model: &*model, record: &record, limits: modelled_limits };
        let own = subject.own_forecasts(&mut remarks)?;
        Ok(Self {
            name: input.name.clone(),
            days,
            model,
            record,
            own,
            base,
            limits,
            modelled_limits,
            notices: remarks.notices,
        })
    }

    pub(crate) fn describe(&self) -> Description {
        let edge = normal_score(0.95);
        let covered: Vec<f64> =
            self.record.scores.values().flatten().map(|score| f64::from(score.abs() <= edge)).collect();
        Description {
            series: self.name.clone(),
            model: self.model.name() + if self.own.is_empty() { "" } else { ", around your own forecast" },
            first_day: self.days.dates[0],
            last_day: self.days.dates[self.days.known() - 1],
            filled_periods: self.days.filled,
            past_mae: mean(&self.record.mean_errors),
            past_coverage_90: mean(&covered),
            details: self.model.details(),
        }
    }
}

/// The side of zero that a spread has kept to, if any.
fn side_of(spreads: &[f64]) -> (f64, f64) {
    /// Two prices that are the same may be published to different decimals.
    const ROUNDING: f64 = 0.011;
    let edge =
        |sign: f64| if spreads.iter().any(|spread| sign * spread > ROUNDING) { sign * f64::INFINITY } else { 0.0 };
    (edge(-1.0), edge(1.0))
}

fn find_base(input: &SeriesInput, inputs: &[SeriesInput], remarks: &Remarks<'_>) -> Result<Option<usize>, Fault> {
    let Some(name) = input.spec.spread_over() else { return Ok(None) };
    let others = inputs.iter().map(|other| &other.name).filter(|other| **other != input.name);
    match inputs.iter().position(|other| other.name == name) {
        None => Err(remarks.fault(format!("there is no series `{name}` for `spread_over`"), suggest(name, others))),
        Some(base) if inputs[base].spec.spread_over.is_some() => {
            Err(remarks.fault(format!("`{name}` is itself a spread"), "name a series without `spread_over`"))
        }
        found => Ok(found),
    }
}

/// The range of a series' scenarios. Without `min`, a series that has never been negative stays so.
fn limits(layout: Layout<'_>, remarks: &Remarks<'_>) -> Result<(f64, f64), Fault> {
    let input = layout.input;
    let (floor, cap) = input.limits.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
    let high = input.spec.max.unwrap_or(f64::INFINITY).min(cap);
    let known = layout.known_history();
    let own = input.forecast.iter().chain(input.quantiles.iter().map(|quantile| &quantile.1));
    let has_been_negative = high < 0.0 || own.chain([&known]).flat_map(History::values).any(|&value| value < 0.0);
    let low = input.spec.min.unwrap_or(if has_been_negative { f64::NEG_INFINITY } else { 0.0 }).max(floor);
    if low > high {
        let cause = format!("no value lies between its limits {low} and {high}");
        return Err(remarks.fault(cause, "correct `min` or `max`"));
    }
    Ok((low, high))
}
