//! The indicators of a study.

use offerstack_bidding::Plan;
use offerstack_evaluate::{Bracket, Progress, Silent, StochasticProgram, fixed_first_stage, indicators};
use offerstack_milp::Settings;

use crate::{Error, SolveResult, SolveSummary, Study, solve};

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

/// The indicators, and the one-scenario plans that they rest on.
pub(crate) struct Valuation {
    pub(crate) summary: ValueSummary,
    pub(crate) deterministic: Option<Plan>,
    pub(crate) classic: Option<Plan>,
}

/// Solves a study and works out RP, WS, EV, EEV, VSS and EVPI.
pub fn value(study: &Study<'_>, settings: &Settings, progress: &dyn Progress) -> Result<ValueSummary, Error> {
    let solved = solve(study, &settings.with_time_share(0.6), progress)?;
    Ok(around(study, &solved, settings, progress)?.summary)
}

pub(crate) fn around(
    study: &Study<'_>,
    solved: &SolveResult,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Valuation, Error> {
    let problem = &study.problem;
    let has_classic = problem.portfolio.has_later_markets();
    let price_taker = match problem.as_price_taker(&settings.with_time_share(0.4)) {
        Err(error @ offerstack_milp::Error::Solver(_)) => return Err(error.into()),
        other => other.ok().flatten().map(|plan| plan.objective()),
    };
    let found =
        indicators(problem, &solved.plan, &settings.with_time_share(if has_classic { 0.7 } else { 1.0 }), progress)?;
    let classic = match has_classic.then(|| problem.without_later_markets().expected_value().solve(settings)) {
        Some(Err(error @ offerstack_milp::Error::Solver(_))) => return Err(error.into()),
        other => other.and_then(Result::ok),
    };
    let classic_value = classic
        .as_ref()
        .map(|plan| fixed_first_stage(problem, plan, settings, &Silent))
        .transpose()?
        .and_then(|(value, _)| value);

    let mut solve = solved.summary.clone();
    if matches!(found.ev_solution, Err(offerstack_milp::Error::Infeasible)) {
        solve.study.notices.push("the mean scenario has no feasible schedule, so there is no EV, EEV or VSS".into());
    } else if found.ws.is_none() || (found.eev.is_none() && found.eev_infeasible.is_empty()) {
        solve.study.notices.push("time ran out before every indicator was known".into());
    }
    let value = |bracket: Option<Bracket>| bracket.map(|bracket| bracket.value);

    let summary = ValueSummary {
        ws: value(found.ws),
        ev: value(found.ev),
        eev: value(found.eev),
        vss: value(found.vss()),
        evpi: value(found.evpi()),
        classic: value(classic_value),
        price_taker,
        price_making_gain: price_taker.map(|taker| solved.plan.objective() - taker),
        eev_infeasible_scenarios: found
            .eev_infeasible
            .iter()
            .map(|&index| problem.scenarios.ids()[index].clone())
            .collect(),
        intervals: Intervals::of(found.rp, [found.ws, found.ev, found.eev, found.vss(), found.evpi()]),
        solve,
    };
    Ok(Valuation { summary, deterministic: found.ev_solution.ok(), classic })
}
