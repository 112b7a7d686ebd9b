//! Fitting a case's price models for one day.

use jiff::civil::Date;
use offerstack_generate::{Description, Generator};
use offerstack_series::Scenarios;

use crate::case::limits::check_draw;
use crate::{Case, Error};

/// What was fitted.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct FitSummary {
    /// Each series' model.
    pub models: Vec<Description>,
    /// What the user should know.
    pub notices: Vec<String>,
}

/// Fitted models with their summary.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitResult {
    /// The figures.
    pub summary: FitSummary,
    /// The models, which can be sampled and saved.
    pub generator: Generator,
    periods: usize,
}

impl FitResult {
    /// Independent, equally likely paths of every series, unless they would be past the limit on one draw.
    pub fn sample(&self, count: usize, seed: u64) -> Result<Scenarios, Error> {
        check_draw(count, self.summary.models.len(), self.periods)?;
        Ok(self.generator.sample(count, seed, 0))
    }
}

/// Fits a case's series for a delivery day: the one given, else the case's own.
pub fn fit(case: &Case, day: Option<Date>) -> Result<FitResult, Error> {
    let (inputs, horizon) = (case.histories()?, case.horizon(day)?);
    let generator = Generator::fit(inputs, &horizon)?;
    let summary = FitSummary { models: generator.describe(), notices: [case.notices(), &generator.notices()].concat() };
    Ok(FitResult { summary, generator, periods: horizon.periods() })
}
