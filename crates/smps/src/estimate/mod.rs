//! A problem too large to list: a decision from samples, and intervals on what it and the textbook figures are worth.

mod draws;
mod interval;
mod many_stages;
mod trial;
mod two_stages;

use offerstack_benders::{Detail, Policy};
use offerstack_evaluate::{Progress, StochasticProgram};
use offerstack_input::Fault;
use offerstack_milp::{Error, Settings, Size, Status};
use rayon::prelude::*;

use self::draws::{Draws, Purpose, mean_scenario};
pub use self::interval::Estimated;
use self::interval::{Between, Mean};
use self::trial::{Sampled, Trial, in_batches, independent_graph};
use self::two_stages::{Search, usual_size};
use crate::factor::{Factor, Outcome};
use crate::matrix::Place;
use crate::method::Method;
use crate::problem::Problem;
use crate::program::Program;
use crate::staged::Staged;

/// What to estimate, and from which samples.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Survey {
    /// The outcomes of a stage in one sample; by default, as many as suit the problem and the time.
    pub size: Option<usize>,
    /// The seed of all samples.
    pub seed: u64,
    /// Whether to estimate WS, EV, EEV, VSS and EVPI too.
    pub indicators: bool,
    /// Whether to give the decisions along some fresh paths.
    pub tables: bool,
}

/// What samples tell of a problem, in its own sign. A figure that is infeasible, unbounded or out of time is `None`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimates {
    /// The optimum.
    pub rp: Estimated,
    /// A value that no solution betters; infinite unless one is proven.
    pub bound: f64,
    /// [`Status::GapReached`] if the interval is as narrow as the gap; otherwise what ended the sampling.
    pub status: Status,
    /// [`Method::Sampling`] for two stages, and [`Method::Sddp`] for more.
    pub method: Method,
    /// The first stage's columns and their values.
    pub first_stage: Vec<(String, f64)>,
    /// How many sampled problems were solved; 0 if no stage had to be sampled for the bound.
    pub batches: usize,
    /// The outcomes of a stage in each.
    pub batch_size: usize,
    /// The fresh scenarios in which the decision was tried.
    pub tried: usize,
    /// How large the deterministic equivalent of `batch_size` separate paths is.
    pub size: Size,
    /// The mean of each scenario's own optimum.
    pub ws: Option<Estimated>,
    /// The optimum of the mean scenario, between its solution and its bound.
    pub ev: Option<Estimated>,
    /// The optimum with the mean scenario's first stage.
    pub eev: Option<Estimated>,
    /// How much worse that is than `rp`.
    pub vss: Option<Estimated>,
    /// How much better `ws` is than `rp`.
    pub evpi: Option<Estimated>,
    /// As [`Program::tables`], along fresh paths.
    pub tables: Vec<(String, Vec<u8>)>,
    /// What a user should know.
    pub notes: Vec<String>,
}

impl Problem {
    /// Refuses a problem that [`Self::estimate`] cannot take.
    ///
    /// # Errors
    /// Unless it has two stages, or more that are independent of each other.
    pub fn check_estimable(&self) -> Result<(), Fault> {
        let is_in_its_stage = |factor: &Factor| {
            let suits = |place: Place| match place {
                Place::ObjectiveSide => true,
                // A cost that is learnt after its decision counts at its mean.
                Place::Cost(_) => factor.stage() >= Some(self.matrix.stage(place)),
                _ => factor.stage() == Some(self.matrix.stage(place)),
            };
            let is_certain = |at: usize| {
                factor.outcomes().is_some_and(|all| all.iter().all(|it| it.values[at] == all[0].values[at]))
            };
            factor.stage().is_some()
                && factor.slots.iter().enumerate().all(|(at, &slot)| suits(self.matrix.random[slot]) || is_certain(at))
        };
        let cause = match self.stages() {
            1 => "there is one stage",
            3.. if !self.factors.iter().all(is_in_its_stage) => "what one stage reveals tells of a later one",
            _ => return Ok(()),
        };
        Err(Fault::new(format!("sampling gives no interval here: {cause}"), "leave out --method"))
    }

    /// Finds a first stage from Latin hypercube samples, and an interval on the optimum from independent ones. It uses
    /// the time until the deadline, or else a fixed effort that repeats exactly.
    ///
    /// # Errors
    /// As a model's solve does, and as [`Self::check_estimable`].
    pub fn estimate(&self, survey: &Survey, settings: &Settings, progress: &dyn Progress) -> Result<Estimates, Error> {
        self.check_estimable().map_err(|fault| Error::Solver(fault.cause))?;
        let (mean, sign) = (mean_scenario(self), self.matrix.sign());
        let draws = Draws { problem: self, mean: &mean, seed: survey.seed, level: 0 };
        let staged = Staged::new(&self.matrix, &mean, None);
        let own = if survey.indicators { settings.with_time_share(0.6) } else { settings.clone() };
        progress.begin("Solving samples of the problem", 0);
        let method = if self.stages() == 2 { Method::Sampling } else { Method::Sddp };
        tracing::info!("Method {method}: scenarios are drawn from the {:.1e} that there are", self.scenarios());
        let sampled = match method {
            Method::Sampling => Search::new(draws, &staged).run(survey.size, survey.tables, &own)?,
            _ => many_stages::run(draws, &staged, survey.size, survey.tables, &own)?,
        };
        let rp = Between::new(sampled.lower, sampled.tried.upper());
        if !rp.value.is_finite() {
            return Err(Error::NoSolution(Status::cut_short(&own)));
        }
        let status = match settings.deadline {
            _ if rp.width() <= settings.gap * rp.value.abs() => Status::GapReached,
            Some(_) if !settings.interrupt.is_raised() && survey.size.is_none() => Status::TimeLimit,
            _ => Status::cut_short(&own),
        };
        let names = self.matrix.columns_of(0).map(|column| column.name.clone());
        let nodes: Vec<f64> =
            (0..self.stages()).map(|stage| if stage == 0 { 1.0 } else { sampled.size as f64 }).collect();
        let mut estimates = Estimates {
            rp: rp.signed(sign),
            bound: sign * if sampled.batches == 0 { sampled.lower.value } else { f64::NEG_INFINITY },
            status,
            method,
            first_stage: names.zip(sampled.first_stage.iter().map(|value| value + 0.0)).collect(),
            batches: sampled.batches,
            batch_size: sampled.size,
            tried: sampled.tried.paths,
            size: self.matrix.size(&nodes),
            ws: None,
            ev: None,
            eev: None,
            vss: None,
            evpi: None,
            tables: sampled
                .illustration
                .as_ref()
                .map_or(Ok(Vec::new()), |(program, solution)| program.tables(solution))?,
            notes: self.notes_on(&sampled, survey),
        };
        if survey.indicators {
            add_indicators(&mut estimates, rp, Draws { level: u16::MAX, ..draws }, survey.size, settings, progress)?;
        }
        Ok(estimates)
    }

    fn notes_on(&self, sampled: &Sampled, survey: &Survey) -> Vec<String> {
        let (tried, mut notes) = (&sampled.tried, Vec::new());
        if tried.infeasible > 0 {
            notes.push(format!(
                "the decision is infeasible in {} of {} fresh scenarios, so RP is its mean over the others and the \
                 interval is open at one end",
                tried.infeasible, tried.paths
            ));
        }
        if self.stages() > 2 && self.matrix.columns.iter().any(|column| column.integer && column.stage > 0) {
            notes
                .push("decisions are whole, but cuts come from the relaxed recourse, which widens the interval".into());
        }
        match &sampled.illustration {
            Some((program, _)) => notes.push(format!("the tables show {} fresh scenarios", program.scenarios.len())),
            None if survey.tables => notes.push("time ran out before the tables were made".into()),
            None => {}
        }
        notes
    }
}

fn add_indicators(
    estimates: &mut Estimates,
    rp: Between,
    draws: Draws<'_>,
    size: Option<usize>,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<(), Error> {
    let (matrix, sign) = (&draws.problem.matrix, draws.problem.matrix.sign());
    progress.begin("Solving the mean scenario", 0);
    match Program::certain(matrix.clone(), "mean", draws.mean.into()).solve(&settings.with_time_share(0.3)) {
        Err(error @ Error::Solver(_)) => return Err(error),
        Err(error) => estimates.notes.push(format!("there is no EV, EEV or VSS, because in the mean scenario {error}")),
        Ok(plan) => {
            estimates.ev = Some(Between::new(Mean::exact(-plan.bound), Mean::exact(-plan.objective)).signed(sign));
            progress.begin("Valuing the deterministic plan", 0);
            match with_first_stage(draws, &plan.first_stage, size, rp, &settings.with_time_share(0.5)) {
                Ok(eev) => (estimates.eev, estimates.vss) = (Some(eev.signed(sign)), Some(eev.minus(rp).signed(1.0))),
                Err(Error::Infeasible) => estimates.notes.push(
                    "there is no EEV or VSS: the mean scenario's first stage was infeasible in a sampled scenario"
                        .into(),
                ),
                Err(Error::NoSolution(_)) => estimates.notes.push("time ran out before EEV was known".into()),
                Err(error) => return Err(error),
            }
        }
    }
    progress.begin("Solving sampled scenarios with foresight", 0);
    match with_foresight(draws, rp, settings) {
        Ok(ws) => (estimates.ws, estimates.evpi) = (Some(ws.signed(sign)), Some(rp.minus(ws).signed(1.0))),
        Err(Error::NoSolution(_) | Error::Unbounded) => {
            estimates.notes.push("there is no WS or EVPI: a scenario is unbounded by itself, or time ran out".into());
        }
        Err(error) => return Err(error),
    }
    Ok(())
}

/// A mean that is compared with the optimum need not be much surer than that is.
fn is_as_sure_as(rp: Between) -> impl Fn(Mean) -> bool {
    move |mean| 10.0 * mean.margin <= rp.width()
}

fn with_first_stage(
    draws: Draws<'_>,
    decided: &[f64],
    size: Option<usize>,
    rp: Between,
    settings: &Settings,
) -> Result<Between, Error> {
    let staged = Staged::new(&draws.problem.matrix, draws.mean, Some(decided));
    let (lower, tried) = if draws.problem.stages() == 2 {
        let graph = independent_graph(&staged, draws.mean, &[vec![Outcome::unnamed(1.0, draws.mean.into())]]);
        let mut trial = Trial { draws, staged: &staged, policy: &mut Policy::new(&graph, 0), first_stage: decided };
        let tried = trial.run(usual_size(draws), Detail::Cost, is_as_sure_as(rp), settings)?;
        (tried.cost, tried)
    } else {
        let sampled = many_stages::run(draws, &staged, size, false, settings)?;
        (sampled.lower, sampled.tried)
    };
    if tried.infeasible > 0 { Err(Error::Infeasible) } else { Ok(Between::new(lower, tried.cost)) }
}

fn with_foresight(draws: Draws<'_>, rp: Between, settings: &Settings) -> Result<Between, Error> {
    let (size, mut bounds) = ((usual_size(draws) / 4).max(5), Vec::new());
    let costs = in_batches(settings, is_as_sure_as(rp), |batch| {
        let solve = |path: Vec<f64>| Program::certain(draws.problem.matrix.clone(), "", path).solve(settings);
        let solved: Vec<_> = draws.batch(Purpose::Foresight, batch, size).into_par_iter().map(solve).collect();
        let solved = solved.into_iter().collect::<Result<Vec<_>, _>>()?;
        if settings.must_stop() {
            return Err(Error::NoSolution(Status::cut_short(settings)));
        }
        bounds.push(solved.iter().map(|solution| -solution.bound).sum::<f64>() / size as f64);
        Ok(solved.iter().map(|solution| -solution.objective).sum::<f64>() / size as f64)
    })?;
    Ok(Between::new(Mean::of(&bounds), Mean::of(&costs)))
}
