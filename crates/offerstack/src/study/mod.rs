//! One delivery day of a case: its scenario tree, and the problem on it.

mod build;
mod cleared;
mod curves;
mod drawn;
mod forecast_errors;
mod fresh;
pub(crate) mod offers;
pub(crate) mod real_day;
mod sampler;
pub(crate) mod solving;
mod stages;
mod table;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use jiff::civil::Date;
use offerstack_bidding::{Outlook, Portfolio, Problem};
use offerstack_generate::Description;
use offerstack_plants::Plant;
use offerstack_reduce::Pass;
use offerstack_series::{Horizon, Scenarios};

use crate::{Case, Error};
use drawn::Drawn;
pub use fresh::Share;
use sampler::Sampler;

/// What to study of a case, beyond what its file says.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The delivery day.
    pub day: Option<Date>,
    /// The seed of the scenarios.
    pub seed: Option<u64>,
    /// The scenarios to keep at each stage.
    pub keep: Vec<usize>,
    /// A table `market,period,mw,price` of the markets that have cleared.
    pub cleared: Option<PathBuf>,
    /// A state file, from which the plants start in place of the case's `initial` keys.
    pub state: Option<PathBuf>,
    /// The hours after the horizon to plan for, though not to offer.
    pub look_ahead_h: Option<f64>,
}

/// A case on one delivery day, with its scenarios drawn and reduced.
#[derive(Clone, Debug)]
pub struct Study<'a> {
    pub(crate) case: &'a Case,
    /// The periods that are offered.
    pub(crate) day: Horizon,
    /// The case's portfolio on that day, before any market has cleared.
    pub(crate) portfolio: Portfolio,
    /// The hours after them, often none.
    pub(crate) outlook: Outlook,
    /// The problem over both.
    pub(crate) problem: Problem,
    /// Its scenarios over the offered periods alone.
    kept: Scenarios,
    pub(crate) summary: ScenarioSummary,
    /// The paths that the first stage was reduced from.
    pub(crate) paths: Scenarios,
    /// Every file behind it.
    pub(crate) inputs: Vec<PathBuf>,
    fresh: Fresh,
    /// How long fitting, drawing and reducing took. Fresh scenarios take no longer, and cannot be cut short either.
    pub(crate) drawn_in: Duration,
}

/// Where scenarios that the offers have not seen come from.
#[derive(Clone, Debug)]
enum Fresh {
    Nowhere,
    Table(Scenarios),
    Model(Arc<Sampler>),
}

/// What a study's scenarios are, and what their reduction cost.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct ScenarioSummary {
    /// The case's name.
    pub case: String,
    /// The currency of all money.
    pub currency: String,
    /// The first delivery day.
    pub day: Option<Date>,
    /// The number of periods.
    pub periods: usize,
    /// Their length.
    pub period_minutes: u32,
    /// The number of scenarios kept.
    pub scenarios: usize,
    /// The seed that they were drawn with.
    pub seed: Option<u64>,
    /// The largest relative distance that any stage's reduction left; 0 without one.
    pub relative_distance: f64,
    /// Each stage's reduction, then the flat second pass if there was one.
    pub reductions: Vec<Pass>,
    /// The fitted models.
    pub models: Vec<Description>,
    /// What the user should know.
    pub notices: Vec<String>,
}

impl Study<'_> {
    /// The problem to be solved.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Its scenarios, without any hours that look ahead.
    pub fn scenarios(&self) -> &Scenarios {
        &self.kept
    }

    /// What its scenarios are.
    pub fn summary(&self) -> &ScenarioSummary {
        &self.summary
    }

    /// Every file that was read, which no output may replace.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// The same day with the plants in another state.
    pub(crate) fn with_plants(&self, plants: &[Arc<dyn Plant>]) -> Self {
        let mut study = self.clone();
        study.problem.portfolio.plants = plants.to_vec();
        study.problem.portfolio = study.problem.portfolio.sized_for(&self.kept);
        study
    }

    /// The study of the next stage, once the markets have cleared as in `cleared` and shown the paths `known`.
    pub(crate) fn after_clearing(&self, cleared: &Problem, known: cleared::Known) -> Result<Self, Error> {
        let (drawn, fresh) = match &self.fresh {
            Fresh::Model(sampler) => {
                let sampler = sampler.given(self.case, &cleared.portfolio, known)?;
                (sampler.grow(sampler.first_paths())?, Fresh::Model(Arc::new(sampler)))
            }
            _ => (Drawn::whole(self.kept.clone()), Fresh::Nowhere),
        };
        let problem = cleared.under(drawn.kept.clone()).looking_ahead(&self.outlook);
        Ok(Self { problem, kept: drawn.kept, paths: self.outlook.extend(&drawn.paths), fresh, ..self.clone() })
    }
}
