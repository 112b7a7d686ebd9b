//! Branch and bound on an extensive form, whole or with some integers fixed, within the exchanges' step limits.

use offerstack_equivalent::Risk;
use offerstack_milp::{Error, Model, Settings, Solution, Status, Var};

use super::incumbent::Incumbent;
use crate::check::within_step_limits;
use crate::model::{Extensive, pool_steps};
use crate::plan::if_solved;
use crate::{FoundBy, Plan};

/// How to use a model.
#[derive(Clone, Copy)]
pub(super) struct Branching {
    pub(super) found_by: FoundBy,
    /// Whether nothing in it is fixed, so that its bound holds for the problem.
    pub(super) is_whole: bool,
    /// Whether to branch on which nodes share a step even if pooling them gives a plan.
    pub(super) places_steps: bool,
}

impl Branching {
    /// For a model in which integers are fixed.
    pub(super) fn restricted(found_by: FoundBy) -> Self {
        Self { found_by, is_whole: false, places_steps: false }
    }

    /// Solves `model`, which is the form's own or a restriction of it, and gives its plans to the incumbent.
    pub(super) fn run(
        self,
        form: &Extensive<'_>,
        model: &Model,
        incumbent: &mut Incumbent<'_>,
        settings: &Settings,
    ) -> Result<Plan, Error> {
        let problem = form.problem;
        let may_bind = problem.portfolio.markets.iter().any(|market| {
            market.accepted.is_none() && market.rules.max_steps().is_some_and(|steps| steps < problem.scenarios.count())
        });
        // The limits seldom bind and cost many binaries, so they are left out at first.
        let first = if may_bind { settings.leaving_time() } else { settings.clone() };
        let free = match model.solve(&first) {
            Err(Error::NoSolution(_)) if first.must_stop() && !settings.must_stop() => model.solve(settings)?,
            found => found?,
        };
        self.prove(&free, incumbent);
        let decisions = form.decisions(&free);
        let mut best = if may_bind && !within_step_limits(problem, &decisions) {
            let mut pooled = model.clone();
            pool_steps(form, &decisions, &mut pooled);
            if_solved(pooled.solve(settings))?.map(|found| self.take(form, &found, incumbent, settings)).transpose()?
        } else {
            Some(self.take(form, &free, incumbent, settings)?)
        };
        let is_unfinished = may_bind && free.status() >= Status::TimeLimit;
        let goes_on = is_unfinished || (self.places_steps && may_bind && !within_step_limits(problem, &decisions));
        if best.is_none() || (goes_on && !incumbent.is_closed()) {
            let mut exact = model.clone();
            if !within_step_limits(problem, &decisions) {
                form.limit_steps(&mut exact);
            }
            best.iter().for_each(|plan| form.suggest(&plan.decisions(), &mut exact));
            let found = exact.solve(settings)?;
            self.prove(&found, incumbent);
            if within_step_limits(problem, &form.decisions(&found)) {
                best = Some(self.take(form, &found, incumbent, settings)?);
            }
        }
        best.ok_or(Error::NoSolution(Status::cut_short(settings)))
    }

    fn prove(self, solution: &Solution, incumbent: &mut Incumbent<'_>) {
        if self.is_whole {
            incumbent.prove(solution.bound());
        }
    }

    fn take(
        self,
        form: &Extensive<'_>,
        solution: &Solution,
        incumbent: &mut Incumbent<'_>,
        settings: &Settings,
    ) -> Result<Plan, Error> {
        // Under the variance the model can lower a lucky scenario's profit with costs that no schedule has.
        let claimed = match form.problem.portfolio.risk {
            Risk::Variance { .. } => f64::NEG_INFINITY,
            _ => solution.objective() - settings.gap * solution.objective().abs(),
        };
        incumbent.accept(form.decisions(solution), claimed, self.found_by)
    }
}

/// The best plan that keeps these integer values; `None` if none is found in a few nodes.
pub(super) fn with_fixed(
    form: &Extensive<'_>,
    fixed: impl IntoIterator<Item = (Var, f64)>,
    found_by: FoundBy,
    incumbent: &mut Incumbent<'_>,
    settings: &Settings,
) -> Result<Option<Plan>, Error> {
    const NODES: u32 = 50;
    let mut model = form.model.clone();
    fixed.into_iter().for_each(|(var, value)| model.set_bounds(var, value, value));
    if_solved(Branching::restricted(found_by).run(form, &model, incumbent, &settings.with_node_limit(NODES)))
}
