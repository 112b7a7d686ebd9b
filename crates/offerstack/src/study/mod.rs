//! One delivery day of a case: its scenario tree, and the problem on it.

mod cleared;
mod curves;
mod forecast_errors;
mod sampler;
mod share;
mod table;

use std::path::PathBuf;
use std::sync::Arc;

use jiff::civil::Date;
use offerstack_bidding::{Outlook, Portfolio, Problem};
use offerstack_evaluate::Progress;
use offerstack_generate::Description;
use offerstack_plants::Plant;
use offerstack_reduce::{Pass, Stage, Tree};
use offerstack_series::{Horizon, Scenarios};

use crate::case::Source;
use crate::case::sampling::Sampling;
use crate::{Case, Error};
use sampler::Sampler;
pub use share::Share;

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
    /// The hours after the horizon to plan for, though not to offer.
    pub look_ahead_h: Option<f64>,
}

/// A case on one delivery day, with its scenarios drawn and reduced.
#[derive(Clone, Debug)]
pub struct Study<'a> {
    pub(crate) case: &'a Case,
    /// The periods that are offered.
    pub(crate) day: Horizon,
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

impl Case {
    /// Fits the models, draws the scenarios and reduces them.
    pub fn study(&self, request: &Request, progress: &dyn Progress) -> Result<Study<'_>, Error> {
        let mut portfolio = self.portfolio.clone();
        let horizon = self.horizon(request.day)?;
        let mut known = request
            .cleared
            .as_deref()
            .map(|file| cleared::apply(file, &mut portfolio, &horizon))
            .transpose()?
            .unwrap_or_default();
        self.infer_shifts(&portfolio, &horizon, &mut known)?;
        let mut sampling = self.sampling.clone();
        sampling.seed = request.seed.unwrap_or(sampling.seed);
        if !request.keep.is_empty() {
            sampling.keep.clone_from(&request.keep);
        }
        let mut notices = self.notices.clone();
        let mut drawn = match &*self.source_with_curves(&portfolio, &horizon, &mut notices)? {
            Source::Certain => Drawn::whole(Scenarios::certain(horizon.periods()), Fresh::Nowhere),
            Source::Table { scenarios, fresh } => {
                [scenarios]
                    .into_iter()
                    .chain(fresh.as_deref())
                    .try_for_each(|table| self.check_series(&horizon, table))?;
                table::draw(self, &portfolio, &sampling, (scenarios, fresh.as_deref()), &known, &mut notices)?
            }
            Source::History(inputs) => sampler::draw(self, &portfolio, sampling, inputs, &horizon, known, progress)?,
        };
        if !matches!(self.source, Source::Table { .. }) {
            self.check_series(&horizon, &drawn.paths)?;
        }
        self.check_scenarios(drawn.kept.count(), horizon.periods())?;
        if matches!(self.source, Source::History(_)) {
            drawn.kept = self.drawn_with_curves(&portfolio, &horizon, drawn.kept)?;
            drawn.paths = self.drawn_with_curves(&self.portfolio, &horizon, drawn.paths)?;
        }
        let sampler = if let Fresh::Model(sampler) = &drawn.fresh { Some(sampler) } else { None };
        notices.extend(sampler.iter().flat_map(|sampler| sampler.generator.notices()));
        if let Some(hours) = self.look_ahead_h.filter(|&hours| hours > 0.0) {
            notices
                .push(format!("every profit includes the {hours} hours of look-ahead, for which nothing is offered"));
        }
        let summary = ScenarioSummary {
            case: self.name.clone(),
            currency: self.currency.clone(),
            day: horizon.first_day(),
            periods: horizon.periods(),
            period_minutes: horizon.period_minutes(),
            scenarios: drawn.kept.count(),
            seed: sampler.map(|sampler| sampler.sampling.seed),
            relative_distance: drawn.reductions.iter().map(|pass| pass.relative_distance).fold(0.0, f64::max),
            reductions: drawn.reductions,
            models: sampler.map(|sampler| sampler.generator.describe()).unwrap_or_default(),
            notices,
        };
        let inputs = self.inputs().iter().chain(&request.cleared).cloned().collect();
        let extra = horizon.periods_covering(request.look_ahead_h.or(self.look_ahead_h).unwrap_or(0.0));
        let outlook = Outlook::new(&horizon, extra, &drawn.paths, &self.portfolio);
        Ok(Study {
            case: self,
            problem: Problem::new(horizon.clone(), drawn.kept.clone(), portfolio).looking_ahead(&outlook),
            day: horizon,
            kept: drawn.kept,
            summary,
            paths: outlook.extend(&drawn.paths),
            outlook,
            inputs,
            fresh: drawn.fresh,
        })
    }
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

    /// Scenarios that had no part in the tree, if the case has a source of them.
    pub(crate) fn fresh_scenarios(&self) -> Result<Option<Scenarios>, Error> {
        self.fresh_draws(None)
    }

    /// The same, with another number of draws from a model than the case's.
    fn fresh_draws(&self, count: Option<usize>) -> Result<Option<Scenarios>, Error> {
        match &self.fresh {
            Fresh::Nowhere => Ok(None),
            Fresh::Table(scenarios) => Ok(Some(self.outlook.extend(scenarios))),
            Fresh::Model(sampler) => {
                sampler.fresh(&self.problem.portfolio, count)?.map(|drawn| self.completed(drawn)).transpose()
            }
        }
    }

    /// Drawn paths with their price-quota curves and the hours that look ahead.
    fn completed(&self, drawn: Scenarios) -> Result<Scenarios, Error> {
        Ok(self.outlook.extend(&self.case.drawn_with_curves(&self.problem.portfolio, &self.day, drawn)?))
    }

    /// The same day with the plants in another state.
    pub(crate) fn with_plants(&self, plants: &[Arc<dyn Plant>]) -> Self {
        let mut study = self.clone();
        study.problem.portfolio.plants = plants.to_vec();
        study
    }

    /// The study of the next stage, once the markets have cleared as in `cleared` and shown the paths `known`.
    pub(crate) fn after_clearing(&self, cleared: &Problem, known: cleared::Known) -> Result<Self, Error> {
        let drawn = match &self.fresh {
            Fresh::Model(sampler) => sampler.redraw(self.case, &cleared.portfolio, known)?,
            _ => Drawn::whole(self.kept.clone(), Fresh::Nowhere),
        };
        let problem = cleared.under(drawn.kept.clone()).looking_ahead(&self.outlook);
        Ok(Self {
            problem,
            kept: drawn.kept,
            paths: self.outlook.extend(&drawn.paths),
            fresh: drawn.fresh,
            ..self.clone()
        })
    }
}

/// The scenarios that one source gives.
struct Drawn {
    kept: Scenarios,
    paths: Scenarios,
    reductions: Vec<Pass>,
    fresh: Fresh,
}

impl Drawn {
    fn whole(scenarios: Scenarios, fresh: Fresh) -> Self {
        Self { kept: scenarios.clone(), paths: scenarios, reductions: Vec::new(), fresh }
    }

    fn reduced(tree: Tree, paths: Scenarios, fresh: Fresh) -> Self {
        Self { kept: tree.scenarios, paths, reductions: tree.stages.into_iter().chain(tree.flat).collect(), fresh }
    }
}

/// The stages of the tree: those of the markets that reveal anything, then delivery, which reveals the rest.
fn stages(case: &Case, portfolio: &Portfolio, sampling: &Sampling, names: &[String]) -> Result<Vec<Stage>, Error> {
    let mut revealed: Vec<Vec<&str>> = (0..portfolio.stages()).map(|stage| portfolio.revealed_at(stage)).collect();
    // Price-quota curves that other series move are not drawn themselves.
    revealed.iter_mut().for_each(|stage| stage.retain(|name| names.iter().any(|known| known == name)));
    // A market that has cleared no longer names its price, which is not random any more.
    let by_markets: Vec<&str> = (0..portfolio.stages()).flat_map(|stage| case.portfolio.revealed_at(stage)).collect();
    revealed.push(
        names
            .iter()
            .map(String::as_str)
            .filter(|name| case.random_series().contains(name) && !by_markets.contains(name))
            .collect(),
    );
    // Counts go to the stages that are still open, in order; those for the whole case may be more.
    let whole = (0..portfolio.stages())
        .map(|stage| !case.portfolio.revealed_at(stage).is_empty())
        .chain([!revealed[portfolio.stages()].is_empty()]);
    let random: Vec<Vec<&str>> =
        revealed.into_iter().zip(whole).filter(|(_, is_random)| *is_random).map(|(names, _)| names).collect();
    if let Some((key, counts)) = [("keep", &sampling.keep), ("paths", &sampling.paths)]
        .into_iter()
        .find(|(_, counts)| counts.len() > random.len().max(1))
    {
        let cause = format!("`{key}` has {} counts, and the tree has {} stages", counts.len(), random.len());
        return Err(case.fault(cause, "give one count for each stage").at_line(sampling.line).into());
    }
    let open: Vec<Vec<&str>> = random.into_iter().filter(|names| !names.is_empty()).collect();
    Ok(open
        .iter()
        .enumerate()
        .map(|(stage, names)| Stage::new(names.iter().copied(), sampling.keep_at(stage, open.len())))
        .collect())
}
