//! Scenario trees from fitted models.

use std::ops::Range;
use std::sync::Arc;

use offerstack_bidding::Portfolio;
use offerstack_evaluate::Progress;
use offerstack_exchange::Rules;
use offerstack_generate::{Generator, SeriesInput};
use offerstack_input::LARGEST_NUMBER;
use offerstack_markets::Pricing;
use offerstack_reduce::{Options, Stage, grow_tree};
use offerstack_series::{Horizon, Scenarios, Series};

use super::cleared::Known;
use super::drawn::Drawn;
use super::forecast_errors;
use super::stages::stages;
use crate::case::Sampling;
use crate::{Case, Error};

/// Added to a stream's number, so that fresh scenarios share no draw with the tree.
const FRESH_STREAMS: u64 = 1 << 62;
/// The streams of the paths that offers are chosen on, and of those that go on past the horizon.
const VALIDATION_STREAM: u64 = 1 << 61;
const AHEAD_STREAM: u64 = VALIDATION_STREAM + 1;
/// The most paths of each of those kinds.
const VALIDATION_PATHS: usize = 256;
const AHEAD_PATHS: usize = 400;
/// The draws out of sample unless the case says. With later markets each is a tree, and costs more.
const FRESH_PATHS: usize = 200;
const FRESH_TREES: usize = 50;

/// Fitted models, and all else that decides what is drawn from them.
#[derive(Clone, Debug)]
pub(super) struct Sampler {
    pub(super) generator: Arc<Generator>,
    /// The same fit for the horizon and the days after it, if the plants look ahead.
    ahead: Option<Arc<Generator>>,
    pub(super) sampling: Sampling,
    names: Vec<String>,
    stages: Vec<Stage>,
    known: Known,
    /// The series that are clearing prices, and so fall on an exchange's ticks.
    prices: Vec<(String, Rules)>,
}

/// Refuses before anything is drawn what would be too large once it is.
fn check_size(case: &Case, sampling: &Sampling, stages: &[Stage], series: usize, periods: usize) -> Result<(), Error> {
    let children = |stage: usize| stages[stage].keep.min(sampling.paths_at(stage));
    let leaves = |roots: usize| (1..stages.len()).map(children).fold(roots, usize::saturating_mul);
    let (tree, fresh) = (if stages.is_empty() { 1 } else { leaves(children(0)) }, sampling.fresh.unwrap_or(0));
    let fresh = if case.portfolio.has_later_markets() { leaves(fresh) } else { fresh };
    case.check_scenarios(sampling.reduction.flat_keep.unwrap_or(tree).min(tree).max(fresh), periods)?;
    let most_paths = (0..stages.len().max(1)).map(|stage| sampling.paths_at(stage)).fold(tree.max(fresh), usize::max);
    Ok(case.check_draw(most_paths, series, periods)?)
}

fn stream(stage: usize, node: u64) -> u64 {
    ((stage as u64) << 48) + node
}

impl Sampler {
    pub(super) fn fit(
        case: &Case,
        portfolio: &Portfolio,
        sampling: &Sampling,
        inputs: &[SeriesInput],
        (horizon, look_ahead_h): (&Horizon, f64),
        known: &Known,
    ) -> Result<Self, Error> {
        let names: Vec<String> = inputs.iter().map(|input| input.name.clone()).collect();
        let prices = portfolio.markets.iter().filter_map(|market| match &market.pricing {
            Pricing::Taker { price: Series::Random(name), .. } => Some((name.clone(), market.rules.clone())),
            _ => None,
        });
        let stages = stages(case, portfolio, sampling, &names)?;
        check_size(case, sampling, &stages, names.len(), horizon.periods())?;
        // A day may have only 23 hours. Where the next one cannot be fitted, as with `weekdays_only` on a Friday, this one repeats.
        let both = (look_ahead_h > 0.0)
            .then(|| Generator::fit_looking_ahead(inputs, horizon, (look_ahead_h / 23.0).ceil() as usize));
        let (generator, ahead) = match both {
            Some(Ok([own, ahead])) => (own, Some(Arc::new(ahead))),
            _ => (Generator::fit(inputs, horizon)?, None),
        };
        let mut prices: Vec<(String, Rules)> = prices.collect();
        // A spread of exactly zero must stay so.
        for input in inputs {
            let base = prices.iter().find(|(name, _)| Some(name.as_str()) == input.spec.spread_over()).cloned();
            prices.extend(base.filter(|_| prices.iter().all(|(name, _)| *name != input.name)).map(|(_, mut rules)| {
                (rules.floor, rules.cap) = (-LARGEST_NUMBER, LARGEST_NUMBER);
                (input.name.clone(), rules)
            }));
        }
        Ok(Self {
            stages,
            generator: Arc::new(generator),
            ahead,
            names,
            prices,
            sampling: sampling.clone(),
            known: known.clone(),
        })
    }

    /// The same fit for the markets still open, given the paths that have become known.
    pub(super) fn given(&self, case: &Case, portfolio: &Portfolio, known: Known) -> Result<Self, Error> {
        Ok(Self { stages: stages(case, portfolio, &self.sampling, &self.names)?, known, ..self.clone() })
    }

    /// Refuses as many fresh draws at once as would be too large.
    pub(super) fn check_fresh(&self, case: &Case, draws: usize, periods: usize) -> Result<(), Error> {
        let mut sampling = self.sampling.clone();
        sampling.fresh = Some(draws);
        check_size(case, &sampling, &self.stages, self.names.len(), periods)
    }

    /// Whether nothing is left to draw.
    pub(super) fn is_certain(&self) -> bool {
        self.stages.is_empty() && self.sampling.forecast_errors.is_none()
    }

    /// The scenarios that the case asks for; `inputs` and `horizon` are those of the fit.
    pub(super) fn draw(
        &self,
        case: &Case,
        inputs: &[SeriesInput],
        horizon: &Horizon,
        progress: &dyn Progress,
    ) -> Result<Drawn, Error> {
        progress.begin("Drawing scenarios", 0);
        let paths = self.first_paths();
        if let Some(errors) = self.sampling.forecast_errors {
            let kept =
                forecast_errors::scenarios(case, errors, inputs, horizon, &paths.mean(), self.sampling.seed, progress)?;
            return Ok(Drawn { kept, paths, reductions: Vec::new() });
        }
        progress.begin("Reducing scenarios", 0);
        self.grow(paths)
    }

    pub(super) fn first_paths(&self) -> Scenarios {
        self.sample(&[], self.sampling.paths_at(0), 0)
    }

    /// Independent paths that have no part in the tree, in improving offers or in their test.
    pub(super) fn validation_paths(&self) -> Scenarios {
        let count = self.sampling.paths_at(0).min(VALIDATION_PATHS);
        self.on_ticks(self.generator.sample_given(&self.with_known(&[]), count, self.sampling.seed, VALIDATION_STREAM))
    }

    /// Paths that go on past the horizon, if the plants look ahead.
    pub(super) fn longer_paths(&self) -> Option<Scenarios> {
        Some(self.sampling.draw(self.ahead.as_ref()?, &[], AHEAD_PATHS, AHEAD_STREAM))
    }

    /// The tree whose first stage is reduced from `paths`.
    pub(super) fn grow(&self, paths: Scenarios) -> Result<Drawn, Error> {
        if self.stages.is_empty() {
            return Ok(Drawn::whole(paths.subset(&[0])));
        }
        let tree = grow_tree(&self.stages, &self.sampling.reduction, |stage, given, node| match stage {
            0 => paths.clone(),
            _ => self.sample(given, self.sampling.paths_at(stage), stream(stage, node)),
        })?;
        Ok(Drawn::reduced(tree, paths))
    }

    /// Independent draws. With later markets each draw is a small tree, so that they cannot see the future.
    pub(super) fn fresh(&self, portfolio: &Portfolio, count: Option<usize>) -> Result<Option<Scenarios>, Error> {
        let branches = portfolio.has_later_markets() && self.stages.len() > 1;
        let count = count.or(self.sampling.fresh).unwrap_or(if branches { FRESH_TREES } else { FRESH_PATHS });
        if count == 0 || !branches {
            return Ok((count > 0).then(|| self.fresh_paths(0..count)));
        }
        let mut stages = self.stages.clone();
        stages[0].keep = count;
        let tree = grow_tree(&stages, &Options::default(), |stage, given, node| {
            let paths = if stage == 0 { count } else { self.sampling.paths_at(stage) };
            // Fresh scenarios give confidence intervals, which need independent paths.
            let stream = FRESH_STREAMS + stream(stage, node);
            self.on_ticks(self.generator.sample_given(&self.with_known(given), paths, self.sampling.seed, stream))
        })?;
        Ok(Some(tree.scenarios))
    }

    /// The fresh paths with these indices, where no later market branches from them.
    pub(super) fn fresh_paths(&self, indices: Range<usize>) -> Scenarios {
        self.on_ticks(self.generator.sample_range(&self.with_known(&[]), indices, self.sampling.seed, FRESH_STREAMS))
    }

    fn sample(&self, given: &[(&str, &[f64])], count: usize, stream: u64) -> Scenarios {
        self.on_ticks(self.sampling.draw(&self.generator, &self.with_known(given), count, stream))
    }

    fn with_known<'a>(&'a self, given: &[(&'a str, &'a [f64])]) -> Vec<(&'a str, &'a [f64])> {
        let known = self.known.iter().map(|(name, path)| (name.as_str(), path.as_slice()));
        known.chain(given.iter().copied()).collect()
    }

    fn on_ticks(&self, mut drawn: Scenarios) -> Scenarios {
        for (name, rules) in &self.prices {
            drawn.adjust(name, |price| rules.nearest_price(price));
        }
        drawn
    }
}
