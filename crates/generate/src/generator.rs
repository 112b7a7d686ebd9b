//! Fitting all series of a case for one horizon.

use std::ops::Range;

use offerstack_input::{Fault, Faults};
use offerstack_series::{Horizon, Scenarios};
use rayon::prelude::*;

use crate::clock::Clock;
use crate::copula::Copula;
use crate::fitted::{Description, Fitted};
use crate::input::SeriesInput;
use crate::paths::{self, Pairing};
use crate::plan::Plan;
use crate::saved::{self, SavedModel};

/// The most periods of a day in all series together. The copula's memory grows with their square, to over 1 GB here.
const MOST_JOINT_PERIODS: usize = 6000;

/// Fitted models of one or more series, ready to draw scenarios for one horizon.
#[derive(Clone, Debug)]
pub struct Generator {
    clock: Clock,
    series: Vec<Fitted>,
    copula: Copula,
}

impl Generator {
    /// Fits every series to what is known before the horizon starts.
    ///
    /// # Errors
    /// If the horizon has no dates or the series are too many; or else with the first fault of each series.
    pub fn fit(inputs: &[SeriesInput], horizon: &Horizon) -> Result<Self, Faults> {
        let clock = Clock::new(horizon)?;
        if inputs.len() * clock.slots() > MOST_JOINT_PERIODS {
            let (count, slots) = (inputs.len(), clock.slots());
            let cause = format!("{count} series of {slots} periods a day are too many to draw together");
            let remedy = format!("use at most {} series, or longer periods", MOST_JOINT_PERIODS / slots);
            return Err(Fault::new(cause, remedy).into());
        }
        let fits: Vec<_> = inputs.par_iter().map(|input| Fitted::new(input, inputs, &clock)).collect();
        Faults::check(fits.iter().filter_map(|fit| fit.as_ref().err().cloned()).collect())?;
        let series: Vec<Fitted> = fits.into_iter().flatten().collect();
        let copula = Copula::fit(&series.iter().map(|fitted| &fitted.record.scores).collect::<Vec<_>>(), clock.slots());
        Ok(Self { clock, series, copula })
    }

    /// The same fit as for `horizon`, as two generators: for it, and for it with some more days. Forecasts of those days
    /// are published after the gate, and are not read.
    ///
    /// # Errors
    /// As [`Self::fit`].
    pub fn fit_looking_ahead(inputs: &[SeriesInput], horizon: &Horizon, more_days: usize) -> Result<[Self; 2], Faults> {
        let (clock, end) = (Clock::new(horizon)?, horizon.following().start(0));
        let days = horizon.days().unwrap_or(1);
        let longer = Horizon::dated(clock.zone.clone(), clock.first_day, days + more_days, clock.minutes);
        let longer = longer.map_err(|error| Fault::new(error.to_string(), "look ahead for fewer hours"))?;
        let mut inputs = inputs.to_vec();
        for (input, end) in inputs.iter_mut().filter_map(|input| Some((input, end?))) {
            let columns = input.exogenous.iter_mut().map(|column| &mut column.1);
            let own = input.forecast.iter_mut().chain(input.quantiles.iter_mut().map(|quantile| &mut quantile.1));
            columns.chain(own).for_each(|history| *history = history.before(end));
        }
        let ahead = Self::fit(&inputs, &longer)?;
        let mut own = Self { clock, ..ahead.clone() };
        for fitted in own.series.iter_mut().filter(|_| days == 1) {
            fitted.notices.retain(|notice| !notice.contains("the later days"));
        }
        Ok([own, ahead])
    }

    /// What the user should know about the fit, such as gaps that were filled.
    pub fn notices(&self) -> Vec<String> {
        self.series.iter().flat_map(|fitted| fitted.notices.clone()).collect()
    }

    /// What was fitted to each series.
    pub fn describe(&self) -> Vec<Description> {
        self.series.iter().map(Fitted::describe).collect()
    }

    /// The fitted models as JSON that [`SavedModel::parse`] reads.
    pub fn save(&self) -> String {
        let saved = |Fitted { model, record, days, base, .. }: &Fitted| {
            SavedModel::new(model, record, days, base.map(|base| self.series[base].name.as_str()), &self.clock)
        };
        let models = self.series.iter().map(|fitted| (fitted.name.as_str(), saved(fitted))).collect();
        saved::write(&models, self.describe())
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
        self.sample_range(given, 0..count.max(1), seed, stream)
    }

    /// Those paths of [`Self::sample_given`] that have these indices, without drawing the others.
    ///
    /// # Panics
    /// As [`Self::sample_given`], and if the range is empty.
    pub fn sample_range(&self, given: &[(&str, &[f64])], indices: Range<usize>, seed: u64, stream: u64) -> Scenarios {
        paths::draw(&self.plan(given), indices, seed, stream, Pairing::Independent)
    }

    /// Draws as [`Self::sample_given`] does, but every second path mirrors the random numbers of the one before.
    ///
    /// Means then vary far less from seed to seed. The paths are not independent, so take no confidence interval
    /// from them.
    ///
    /// # Panics
    /// As [`Self::sample_given`].
    pub fn sample_antithetic(&self, given: &[(&str, &[f64])], count: usize, seed: u64, stream: u64) -> Scenarios {
        paths::draw(&self.plan(given), 0..count.max(1), seed, stream, Pairing::Antithetic)
    }

    fn plan<'a>(&'a self, given: &[(&str, &'a [f64])]) -> Plan<'a> {
        Plan::new(&self.clock, &self.series, &self.copula, given)
    }
}
