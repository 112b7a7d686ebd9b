//! Fitting all series of a case for one horizon.

use jiff::civil::Date;
use offerstack_input::{Fault, Faults, suggest};
use offerstack_series::{Horizon, Scenarios};
use rayon::prelude::*;
use serde::Serialize;

use crate::SeriesInput;
use crate::clock::Clock;
use crate::copula::{Copula, PastScores};
use crate::days::{Days, known_history};
use crate::model::{DayModel, Memory};
use crate::regression::Regression;
use crate::simulate::Simulation;

/// Fitted models of one or more series, ready to draw scenarios for one horizon.
#[derive(Clone, Debug)]
pub struct Generator {
    pub(crate) clock: Clock,
    pub(crate) series: Vec<Fitted>,
    pub(crate) copula: Copula,
}

/// One series with its model.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    pub(crate) name: String,
    pub(crate) days: Days,
    pub(crate) model: Regression,
    /// The position of the series over which this one is a spread.
    pub(crate) base: Option<usize>,
    pub(crate) limits: (f64, f64),
    /// The state after the last whole known day.
    pub(crate) memory: Memory,
    pub(crate) scores: PastScores,
    notices: Vec<String>,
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
}

impl Generator {
    /// Fits every series to what is known before the horizon starts.
    pub fn fit(inputs: &[SeriesInput], horizon: &Horizon) -> Result<Self, Faults> {
        let clock = Clock::new(horizon)?;
        let fits: Vec<_> = inputs.par_iter().map(|input| Fitted::new(input, inputs, &clock)).collect();
        Faults::check(fits.iter().filter_map(|fit| fit.as_ref().err().cloned()).collect())?;
        let series: Vec<Fitted> = fits.into_iter().flatten().collect();
        let copula = Copula::fit(&series.iter().map(|fitted| &fitted.scores).collect::<Vec<_>>(), clock.slots());
        Ok(Self { clock, series, copula })
    }

    /// What the user should know about the fit, such as gaps that were filled.
    pub fn notices(&self) -> Vec<String> {
        self.series.iter().flat_map(|fitted| fitted.notices.clone()).collect()
    }

    /// What was fitted to each series.
    pub fn describe(&self) -> Vec<Description> {
        let describe = |fitted: &Fitted| Description {
            series: fitted.name.clone(),
            model: "regression".into(),
            first_day: fitted.days.dates[0],
            last_day: fitted.days.dates[fitted.days.known() - 1],
            filled_periods: fitted.days.filled,
        };
        self.series.iter().map(describe).collect()
    }

    /// Draws `count` (at least one) independent, equally likely paths of all series, in the order of the inputs.
    ///
    /// A path depends only on `seed`, `stream` and its index. Different streams are independent.
    pub fn sample(&self, count: usize, seed: u64, stream: u64) -> Scenarios {
        self.sample_given(&[], count, seed, stream)
    }

    /// Draws as [`Self::sample`] does, given whole paths of some series, which come back unchanged.
    ///
    /// A spread informs the other series only if the series beneath it is given too.
    ///
    /// # Panics
    /// If a given name is not a series, or its path is not one finite value for each period.
    pub fn sample_given(&self, given: &[(&str, &[f64])], count: usize, seed: u64, stream: u64) -> Scenarios {
        Simulation::new(self, given).run(count.max(1), seed, stream)
    }
}

impl Fitted {
    fn new(input: &SeriesInput, inputs: &[SeriesInput], clock: &Clock) -> Result<Self, Fault> {
        let base = find_base(input, inputs)?;
        let mut notices = Vec::new();
        let window = input.spec.history_days.unwrap_or(364);
        let days = Days::new(input, base.map(|base| &inputs[base]), clock, window, &mut notices)?;
        let model = Regression::fit(&days);
        let mut memory = Memory::before(&days, 1, model.memory_days(&days));
        let mut scores = PastScores::new();
        for day in 1..days.known() {
            let (forecast, values) = (model.forecast(&days, day, &memory), days.day(day));
            if days.observed[day] {
                scores
                    .insert(days.dates[day], (0..days.slots).map(|slot| forecast.score(slot, values[slot])).collect());
            }
            memory.observe(&model, &days, day, &forecast, values);
        }
        let limits = limits(input, clock)?;
        Ok(Self { name: input.name.clone(), days, model, base, limits, memory, scores, notices })
    }
}

fn find_base(input: &SeriesInput, inputs: &[SeriesInput]) -> Result<Option<usize>, Fault> {
    let Some(name) = input.spec.spread_over() else { return Ok(None) };
    let others = inputs.iter().map(|other| &other.name).filter(|other| **other != input.name);
    match inputs.iter().position(|other| other.name == name) {
        None => Err(input.fault(format!("there is no series `{name}` for `spread_over`"), suggest(name, others))),
        Some(base) if inputs[base].spec.spread_over.is_some() => {
            Err(input.fault(format!("`{name}` is itself a spread"), "name a series without `spread_over`"))
        }
        found => Ok(found),
    }
}

/// The range of a series' scenarios. Without `min`, a series that has never been negative stays so.
fn limits(input: &SeriesInput, clock: &Clock) -> Result<(f64, f64), Fault> {
    let (floor, cap) = input.limits.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
    let high = input.spec.max.unwrap_or(f64::INFINITY).min(cap);
    let has_been_negative = high < 0.0 || known_history(input, clock).values().iter().any(|&value| value < 0.0);
    let low = input.spec.min.unwrap_or(if has_been_negative { f64::NEG_INFINITY } else { 0.0 }).max(floor);
    if low > high {
        return Err(input.fault(format!("no value lies between its limits {low} and {high}"), "correct `min` or `max`"));
    }
    Ok((low, high))
}
