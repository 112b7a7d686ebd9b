//! Fitted models as versioned JSON.

use std::collections::BTreeMap;

use jiff::civil::Date;
use offerstack_input::{Fault, suggest};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::SeriesInput;
use crate::clock::Clock;
use crate::copula::PastScores;
use crate::days::Days;
use crate::fitted::Fitted;
use crate::model::{Memory, Model, Record};
use crate::stats::last;

const FORMAT: &str = "offerstack fitted models";
const VERSION: u64 = 1;
const REFIT: &str = "save the model again with `offerstack fit`";

/// The fitted model of one series, as [`crate::Generator::save`] wrote it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SavedModel {
    /// The delivery day of the fit, which saw nothing from that day on.
    fitted_for: Date,
    period_minutes: u32,
    timezone: Option<String>,
    days_in_week: usize,
    spread_over: Option<String>,
    exogenous: Vec<String>,
    model: Model,
    last_day: Date,
    /// The errors that the model remembers after `last_day`.
    latest_errors: Vec<f64>,
    past_mean_errors: Vec<f64>,
    past_scores: PastScores,
}

impl SavedModel {
    /// Takes the model of one series from the text of a file.
    pub fn parse(text: &str, series: &str) -> Result<Self, Fault> {
        let mut file: Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|error| Fault::new(format!("this is not JSON: {error}"), REFIT).at_line(error.line().max(1)))?;
        if file["format"] != FORMAT {
            return Err(Fault::new("this is not a file of fitted models", "write one with `offerstack fit`"));
        }
        if file["version"] != VERSION {
            return Err(Fault::new(format!("the file has version {}, not {VERSION}", file["version"]), REFIT));
        }
        let models = file["series"].as_object_mut().ok_or_else(|| Fault::new("the file has no `series`", REFIT))?;
        let Some(model) = models.remove(series) else {
            return Err(Fault::new(format!("the file has no series `{series}`"), suggest(series, models.keys())));
        };
        serde_json::from_value(model).map_err(|error| Fault::new(format!("the model is damaged: {error}"), REFIT))
    }

    fn new(fitted: &Fitted, base: Option<&Fitted>, clock: &Clock) -> Self {
        Self {
            fitted_for: clock.first_day,
            period_minutes: clock.minutes,
            timezone: clock.zone.iana_name().map(Into::into),
            days_in_week: fitted.days.week,
            spread_over: base.map(|base| base.name.clone()),
            exogenous: fitted.days.exogenous_names.clone(),
            model: fitted.model.clone(),
            last_day: fitted.days.dates[fitted.days.known() - 1],
            latest_errors: fitted.record.memory.errors.clone(),
            past_mean_errors: fitted.record.mean_errors.clone(),
            past_scores: fitted.record.scores.clone(),
        }
    }

    /// The model, run through the days that have become known since it was saved.
    pub(crate) fn resume(&self, input: &SeriesInput, clock: &Clock, days: &Days) -> Result<(Model, Record), Fault> {
        self.check(input, clock, days)?;
        let next = days.dates[..days.known()].binary_search(&self.last_day).map(|last| last + 1);
        let Ok(next) = next else { return Ok((self.model.clone(), Record::of(&*self.model, days, 1))) };
        let memory = Memory::before(days, next, self.model.memory_days(days));
        let record = Record {
            memory: Memory { errors: last(&self.latest_errors, memory.errors.len()).to_vec(), ..memory },
            scores: self.past_scores.clone(),
            mean_errors: self.past_mean_errors.clone(),
        };
        Ok((self.model.clone(), record.continued(&*self.model, days, next)))
    }

    fn check(&self, input: &SeriesInput, clock: &Clock, days: &Days) -> Result<(), Fault> {
        let differences = [
            ("`period_minutes`", self.period_minutes != clock.minutes),
            ("`timezone`", self.timezone.as_deref() != clock.zone.iana_name()),
            ("days of the week", self.days_in_week != days.week),
            ("`spread_over`", self.spread_over != input.spec.spread_over),
            ("`exogenous` columns", self.exogenous != days.exogenous_names),
        ];
        if let Some((what, _)) = differences.iter().find(|difference| difference.1) {
            return Err(input.fault(format!("the saved model and the case differ in their {what}"), REFIT));
        }
        if clock.first_day < self.fitted_for {
            let cause = format!("the saved model was fitted for {} and has seen the delivery day", self.fitted_for);
            return Err(input.fault(cause, format!("use a model fitted for {} or earlier", clock.first_day)));
        }
        let is_sound = self.model.is_sound(days)
            && self.latest_errors.len() >= self.model.memory_days(days) * days.slots
            && self.past_scores.values().all(|scores| scores.len() == days.slots);
        if is_sound { Ok(()) } else { Err(input.fault("the saved model is damaged: its sizes do not agree", REFIT)) }
    }
}

/// The file's text, with `summary` first for people to read.
pub(crate) fn write(series: &[Fitted], clock: &Clock, summary: impl Serialize) -> String {
    let saved =
        |fitted: &Fitted| (fitted.name.clone(), SavedModel::new(fitted, fitted.base.map(|base| &series[base]), clock));
    let models: BTreeMap<String, SavedModel> = series.iter().map(saved).collect();
    let file = serde_json::json!({ "format": FORMAT, "version": VERSION, "summary": summary, "series": models });
    let mut text = String::new();
    lay_out(&file, 0, &mut text);
    text + "\n"
}

/// Indents as usual, but keeps a list of plain values on one line.
fn lay_out(value: &Value, depth: usize, text: &mut String) {
    let is_nested = |item: &Value| item.is_array() || item.is_object();
    let (brackets, items): (_, Vec<(String, &Value)>) = match value {
        Value::Object(map) => {
            (['{', '}'], map.iter().map(|(key, item)| (format!("{}: ", Value::from(&**key)), item)).collect())
        }
        Value::Array(list) if list.iter().any(is_nested) => {
            (['[', ']'], list.iter().map(|item| (String::new(), item)).collect())
        }
        plain => return text.push_str(&plain.to_string()),
    };
    text.push(brackets[0]);
    for (index, (label, item)) in items.into_iter().enumerate() {
        text.push_str(&format!("{}\n{}{label}", if index == 0 { "" } else { "," }, "  ".repeat(depth + 1)));
        lay_out(item, depth + 1, text);
    }
    text.push_str(&format!("\n{}{}", "  ".repeat(depth), brackets[1]));
}
