//! The indicators of a study.

use offerstack_bidding::{Plan, Problem};
use offerstack_evaluate::{
    Bracket, Indicators, Progress, Silent, StochasticProgram, fixed_first_stage, indicators_from,
};
use offerstack_milp::{Settings, Status};

use super::solve::{optimum, resumed};
use crate::study::solving::for_command;
use crate::{Error, SolveSummary, Study};

/// What the stochastic solution is worth on its own scenarios. A figure that is infeasible, or that ran
/// out of time, is `None`.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct ValueSummary {
    /// The mean of each scenario's own optimum.
    pub ws: Option<f64>,
    /// The optimum of the mean scenario.
    pub ev: Option<f64>,
    /// What the mean scenario's plan earns across the scenarios.
    pub eev: Option<f64>,
    /// `rp - eev`.
    pub vss: Option<f64>,
    /// `ws - rp`.
    pub evpi: Option<f64>,
    /// With later markets, `eev` for a plan that ignores them.
    pub classic: Option<f64>,
    /// With price-quota curves, the objective of offers that take the price as given.
    pub price_taker: Option<f64>,
    /// `rp - price_taker`.
    pub price_making_gain: Option<f64>,
    /// The scenarios in which the mean scenario's plan cannot be delivered.
    pub eev_infeasible_scenarios: Vec<String>,
    /// Where each exact figure lies, given the open gaps.
    pub intervals: Intervals,
    /// The stochastic problem itself.
    #[serde(flatten)]
    pub solve: SolveSummary,
}

/// The lowest and highest value that each indicator can have.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "named as in ValueSummary")]
pub struct Intervals {
    pub rp: [f64; 2],
    pub ws: Option<[f64; 2]>,
    pub ev: Option<[f64; 2]>,
    pub eev: Option<[f64; 2]>,
    pub vss: Option<[f64; 2]>,
    pub evpi: Option<[f64; 2]>,
}

impl Intervals {
    /// The intervals of `rp`, and of `ws`, `ev`, `eev`, `vss` and `evpi` in that order.
    pub(crate) fn of(rp: Bracket, others: [Option<Bracket>; 5]) -> Self {
        let [ws, ev, eev, vss, evpi] = others.map(|bracket| bracket.map(|bracket| [bracket.low, bracket.high]));
        Self { rp: [rp.low, rp.high], ws, ev, eev, vss, evpi }
    }
}

/// The one-scenario plans that the offers are compared with.
pub(super) struct Rivals {
    deterministic: Result<Plan, offerstack_milp::Error>,
    /// With later markets, the plan that ignores them.
    classic: Option<Plan>,
}

impl Rivals {
    pub(super) fn solve(
        study: &Study<'_>,
        optimum: &Plan,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let (problem, settings) = (&study.problem, &settings.without_fallback());
        progress.begin("Solving the mean scenario", 0);
        let in_time = |mean: Problem| {
            if settings.must_stop() {
                Err(offerstack_milp::Error::NoSolution(Status::cut_short(settings)))
            } else {
                mean.solve(settings)
            }
        };
        let deterministic =
            if problem.scenarios.count() == 1 { Ok(optimum.clone()) } else { in_time(problem.expected_value()) };
        let classic =
            problem.portfolio.has_later_markets().then(|| in_time(problem.without_later_markets().expected_value()));
        Ok(Self { deterministic, classic: classic.map(if_finished).transpose()?.flatten() })
    }

    /// The deterministic and the classic plan, where they were finished.
    pub(super) fn plans(&self) -> [Option<&Plan>; 2] {
        [self.deterministic.iter().find(|plan| !plan.is_cut_short()), self.classic.as_ref()]
    }
}

/// `None` for a plan that does not exist or was cut short, either of which the summary's notices tell of.
fn if_finished(solved: Result<Plan, offerstack_milp::Error>) -> Result<Option<Plan>, Error> {
    match solved {
        Ok(plan) => Ok(Some(plan).filter(|plan| !plan.is_cut_short())),
        Err(offerstack_milp::Error::Infeasible | offerstack_milp::Error::NoSolution(_)) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// The figures that stand beside RP.
pub(super) struct Yardsticks {
    found: Indicators<Plan>,
    classic: Option<Bracket>,
    price_taker: Option<f64>,
    is_cut_short: bool,
}

/// Solves a study and works out RP, WS, EV, EEV, VSS and EVPI.
pub fn value(study: &Study<'_>, settings: &Settings, progress: &dyn Progress) -> Result<ValueSummary, Error> {
    let settings = &for_command(settings);
    let plan = optimum(study, &settings.leaving_time(), progress)?;
    let yardsticks =
        Yardsticks::of(study, &plan, &Rivals::solve(study, &plan, settings, progress)?, settings, progress)?;
    Ok(yardsticks.beside(study, &resumed(study, plan, settings, progress)?, settings))
}

impl Yardsticks {
    /// Each figure in turn gets all the time that is left, so one is missing only if that has run out.
    pub(super) fn of(
        study: &Study<'_>,
        optimum: &Plan,
        rivals: &Rivals,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let problem = &study.problem;
        let found = indicators_from(problem, optimum, rivals.deterministic.clone(), settings, progress)?;
        let classic =
            rivals.classic.as_ref().map(|plan| fixed_first_stage(problem, plan, settings, &Silent)).transpose()?;
        let taker =
            (!settings.must_stop()).then(|| problem.as_price_taker(&settings.without_fallback()).transpose()).flatten();
        let price_taker = taker.map(if_finished).transpose()?.flatten().map(|plan| plan.objective());
        let classic = classic.and_then(|(value, _)| value);
        let has_quota =
            problem.portfolio.markets.iter().any(|market| market.quota().is_some() && market.accepted.is_none());
        let lacks = found.ws.is_none()
            || found.eev.is_none()
            || (problem.portfolio.has_later_markets() && classic.is_none())
            || (has_quota && price_taker.is_none());
        Ok(Self { found, classic, price_taker, is_cut_short: lacks && settings.must_stop() })
    }

    /// The summary, with the best plan that there was time for.
    pub(super) fn beside(self, study: &Study<'_>, plan: &Plan, settings: &Settings) -> ValueSummary {
        let Self { mut found, classic, price_taker, is_cut_short } = self;
        found.rp = Bracket::of(plan);
        if study.problem.scenarios.count() == 1 {
            [found.ws, found.ev, found.eev] = [Some(found.rp); 3];
        }
        let mut solve = SolveSummary::of(study, plan, settings);
        if matches!(found.ev_solution, Err(offerstack_milp::Error::Infeasible)) {
            solve
                .study
                .notices
                .push("the mean scenario has no feasible schedule, so there is no EV, EEV or VSS".into());
        }
        solve.study.notices.extend(is_cut_short.then(|| "time ran out before every indicator was known".into()));
        let value = |bracket: Option<Bracket>| bracket.map(|bracket| bracket.value);
        ValueSummary {
            ws: value(found.ws),
            ev: value(found.ev),
            eev: value(found.eev),
            vss: value(found.vss()),
            evpi: value(found.evpi()),
            classic: value(classic),
            price_taker,
            price_making_gain: price_taker.map(|taker| plan.objective() - taker),
            eev_infeasible_scenarios: found
                .eev_infeasible
                .iter()
                .map(|&index| study.problem.scenarios.ids()[index].clone())
                .collect(),
            intervals: Intervals::of(found.rp, [found.ws, found.ev, found.eev, found.vss(), found.evpi()]),
            solve,
        }
    }
}
