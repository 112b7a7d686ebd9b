//! Fitting all series of a case for one horizon.

use std::ops::Range;

use offerstack_input::Faults;
use offerstack_series::{Horizon, Scenarios};
use rayon::prelude::*;

use crate::clock::Clock;
use crate::copula::Copula;
use crate::fitted::Fitted;
use crate::plan::Plan;
use crate::{Description, SeriesInput, saved};

/// Fitted models of one or more series, ready to draw scenarios for one horizon.
#[derive(Clone, Debug)]
pub struct Generator {
    pub(crate) clock: Clock,
    pub(crate) series: Vec<Fitted>,
    pub(crate) copula: Copula,
}

impl Generator {
    /// Fits every series to what is known before the horizon starts.
    pub fn fit(inputs: &[SeriesInput], horizon: &Horizon) -> Result<Self, Faults> {
        let clock = Clock::new(horizon)?;
        let fits: Vec<_> = inputs.par_iter().map(|input| Fitted::new(input, inputs, &clock)).collect();
        Faults::check(fits.iter().filter_map(|fit| fit.as_ref().err().cloned()).collect())?;
        let series: Vec<Fitted> = fits.into_iter().flatten().collect();
        let copula = Copula::fit(&series.iter().map(|fitted| &fitted.record.scores).collect::<Vec<_>>(), clock.slots());
        Ok(Self { clock, series, copula })
    }

    /// What the user should know about the fit, such as gaps that were filled.
    pub fn notices(&self) -> Vec<String> {
        self.series.iter().flat_map(|fitted| fitted.notices.clone()).collect()
    }

    /// What was fitted to each series.
    pub fn describe(&self) -> Vec<Description> {
        self.series.iter().map(Fitted::describe).collect()
    }

    /// The fitted models as JSON that [`crate::SavedModel::parse`] reads.
    pub fn save(&self) -> String {
        saved::write(&self.series, &self.clock, self.describe())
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
        Plan::new(self, given).draw(indices, seed, stream, false)
    }

    /// Draws as [`Self::sample_given`] does, but every second path mirrors the random numbers of the one before.
    ///
    /// Means then vary far less from seed to seed. The paths are not independent, so take no confidence interval
    /// from them.
    ///
    /// # Panics
    /// As [`Self::sample_given`].
    pub fn sample_antithetic(&self, given: &[(&str, &[f64])], count: usize, seed: u64, stream: u64) -> Scenarios {
        Plan::new(self, given).draw(0..count.max(1), seed, stream, true)
    }
}
