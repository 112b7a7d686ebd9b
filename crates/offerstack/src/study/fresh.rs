//! A study's fresh scenarios, whole or in shares.

use std::ops::Range;

use offerstack_bidding::Problem;
use offerstack_series::Scenarios;

use super::{Fresh, Study};
use crate::Error;

/// One of several near-equal runs of the fresh draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Share {
    pub(crate) draws: Option<usize>,
    pub(crate) index: usize,
    parts: usize,
}

/// The scenarios of a share, perhaps among others.
pub(crate) struct FreshShare {
    pub(crate) problem: Problem,
    /// The share's draws, as scenarios of `problem`.
    pub(crate) groups: Vec<Vec<usize>>,
    /// The draws of all shares.
    pub(crate) all: usize,
    /// Where the scenarios of `problem` begin among all fresh ones, and their probabilities there.
    pub(crate) first: usize,
    pub(crate) probabilities: Vec<f64>,
}

impl Share {
    /// Run `index`, from 0, of `parts` runs of `draws` draws; by default, of the case's own fresh scenarios.
    pub fn new(draws: Option<usize>, index: usize, parts: usize) -> Self {
        Self { draws, index, parts }
    }

    fn of(self, all: usize) -> Range<usize> {
        let edge = |index: usize| all.min(all * index / self.parts.max(1));
        edge(self.index)..edge(self.index + 1)
    }
}

impl Study<'_> {
    pub(crate) fn has_fresh_scenarios(&self) -> bool {
        !matches!(self.fresh, Fresh::Nowhere)
    }

    pub(crate) fn has_model(&self) -> bool {
        matches!(self.fresh, Fresh::Model(_))
    }

    /// Scenarios that had no part in the tree, if the case has a source of them. A model gives `count` draws, or else
    /// the case's number.
    pub(crate) fn fresh_scenarios(&self, count: Option<usize>) -> Result<Option<Scenarios>, Error> {
        match &self.fresh {
            Fresh::Nowhere => Ok(None),
            Fresh::Table(scenarios) => Ok(Some(self.outlook.extend(scenarios))),
            Fresh::Model(sampler) => {
                sampler.check_fresh(self.case, count.unwrap_or(0), self.day.periods())?;
                sampler.fresh(&self.problem.portfolio, count)?.map(|drawn| self.completed(drawn)).transpose()
            }
        }
    }

    /// The paths that offers are chosen on, if a model can draw them.
    pub(super) fn validation_paths(&self) -> Result<Option<Scenarios>, Error> {
        let Fresh::Model(sampler) = &self.fresh else { return Ok(None) };
        self.completed(sampler.validation_paths()).map(Some)
    }

    /// Drawn paths with their price-quota curves and the hours that look ahead.
    fn completed(&self, drawn: Scenarios) -> Result<Scenarios, Error> {
        Ok(self.outlook.extend(&self.case.drawn_with_curves(&self.problem.portfolio, &self.day, drawn)?))
    }

    /// `None` if the share holds no draw.
    pub(crate) fn fresh_share(&self, share: Share) -> Result<Option<FreshShare>, Error> {
        match (&self.fresh, share.draws) {
            // Paths that stand alone can be drawn from any number on, so a share costs only its own.
            (Fresh::Model(sampler), Some(all)) if !self.problem.portfolio.has_later_markets() => {
                let own = share.of(all);
                if own.is_empty() {
                    return Ok(None);
                }
                sampler.check_fresh(self.case, own.len(), self.day.periods())?;
                let problem = self.problem.under(self.completed(sampler.fresh_paths(own.clone()))?);
                let (groups, probabilities) = (problem.groups_after_clearing(), vec![1.0 / all as f64; own.len()]);
                Ok(Some(FreshShare { problem, groups, all, first: own.start, probabilities }))
            }
            (Fresh::Table(_), Some(_)) => {
                Err(self.case.fault("the fresh scenarios are those of `fresh_file`", "give no number of them").into())
            }
            _ => {
                let none = || self.case.fault("the case has no fresh scenarios", "give a number of them");
                let problem = self.problem.under(self.fresh_scenarios(share.draws)?.ok_or_else(none)?);
                let (all, probabilities) =
                    (problem.groups_after_clearing(), problem.scenarios.probabilities().to_vec());
                Ok(Some(FreshShare {
                    groups: all[share.of(all.len())].to_vec(),
                    all: all.len(),
                    problem,
                    first: 0,
                    probabilities,
                }))
            }
        }
    }
}
