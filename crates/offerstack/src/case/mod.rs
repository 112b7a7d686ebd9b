//! A case: its file, and the files that it names.

mod actual;
pub(crate) mod bids;
mod curve_days;
mod curves;
mod days;
pub(crate) mod hash;
mod horizon;
mod known;
pub(crate) mod limits;
mod own_use;
mod portfolio;
mod read;
mod sampling;
mod schema;
mod series;
pub(crate) mod services;
mod size;
pub(crate) mod state;
mod strategy;
mod uses;

use std::path::PathBuf;
use std::time::Duration;

use offerstack_bidding::Portfolio;
use offerstack_generate::SeriesInput;
use offerstack_input::{Fault, SeriesUse};
use offerstack_milp::Settings;
use offerstack_series::Scenarios;

pub(crate) use curve_days::{CurveDay, MarketCurves};
pub(crate) use days::{days_between, days_left_out, stream_of};
use horizon::HorizonSpec;
use known::KnownSeries;
pub(crate) use sampling::{ForecastErrors, Sampling};
pub use strategy::Strategy;

/// A case file with the histories and tables that it names, all read and checked.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) file: PathBuf,
    pub(crate) name: String,
    pub(crate) currency: String,
    /// As the file gives it: see [`Self::portfolio_on`].
    pub(crate) portfolio: Portfolio,
    pub(crate) sampling: Sampling,
    pub(crate) source: Source,
    pub(crate) curves: Vec<MarketCurves>,
    pub(crate) strategy: Strategy,
    /// The probability that the confidence-bound rule's bounds hold the price.
    pub(crate) confidence: f64,
    /// Whether offers are fitted to all the paths after the tree is solved.
    pub(crate) tunes: bool,
    pub(crate) look_ahead_h: Option<f64>,
    /// The hash of the case's text.
    pub(crate) digest: String,
    pub(crate) notices: Vec<String>,
    horizon: HorizonSpec,
    gap: Option<f64>,
    time_limit: Option<Duration>,
    known: Vec<KnownSeries>,
    /// The keys that name a known series, and all others that hold a series.
    known_uses: Vec<SeriesUse>,
    uses: Vec<SeriesUse>,
    inputs: Vec<PathBuf>,
}

/// Where a case's scenarios come from.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    /// Nothing is random.
    Certain,
    /// The user's own, perhaps with others to test the offers on.
    Table { scenarios: Scenarios, fresh: Option<Box<Scenarios>> },
    /// Models fitted to history.
    History(Vec<SeriesInput>),
}

impl Case {
    /// The case's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The currency of its prices and costs.
    pub fn currency(&self) -> &str {
        &self.currency
    }

    /// What was assumed or left out in reading its files.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// Every file that was read, which no output may replace.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// The gap and time limit of its `[solver]` table, with the time counted from now.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.gap, settings.gap_is_demanded) = (self.gap.unwrap_or(settings.gap), self.gap.is_some());
        self.time_limit.map_or(settings.clone(), |limit| settings.with_time_limit(limit))
    }

    /// The time limit of its `[solver]` table.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit
    }

    /// Offers by another strategy than the case's own.
    pub fn with_strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    pub(crate) fn histories(&self) -> Result<&[SeriesInput], Fault> {
        match &self.source {
            Source::History(inputs) => Ok(inputs),
            _ => Err(self.fault("the case fits no model", "give it a [series.NAME] table and no scenario `file`")),
        }
    }

    pub(crate) fn fault(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        Fault::new(cause, remedy).in_file(&self.file)
    }
}
