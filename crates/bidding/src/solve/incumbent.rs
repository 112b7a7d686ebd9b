//! The best checked plan and the best bound so far. Neither ever gets worse.

use offerstack_milp::{Error, Settings, Status, relative_gap};

use crate::{Decisions, FoundBy, Plan, Problem, check};

/// Logs at the first level in a command's main solve, and at the second in its many small ones.
macro_rules! narrate {
    ($incumbent:expr, $($line:tt)+) => {
        if $incumbent.settings.is_main { tracing::info!($($line)+) } else { tracing::debug!($($line)+) }
    };
}
pub(super) use narrate;

pub(super) struct Incumbent<'a> {
    pub(super) problem: &'a Problem,
    pub(super) settings: &'a Settings,
    plan: Option<Plan>,
    bound: f64,
    is_optimised: bool,
    /// The last defect, which is the answer if no method finds a plan.
    failure: Option<String>,
}

impl<'a> Incumbent<'a> {
    pub(super) fn new(problem: &'a Problem, earlier: Option<&Plan>, settings: &'a Settings) -> Self {
        let bound = earlier.map_or(f64::INFINITY, Plan::bound);
        Self { problem, settings, plan: earlier.cloned(), bound, is_optimised: false, failure: None }
    }

    pub(super) fn plan(&self) -> Option<&Plan> {
        self.plan.as_ref()
    }

    pub(super) fn gap(&self) -> f64 {
        self.plan.as_ref().map_or(f64::INFINITY, |plan| relative_gap(plan.objective, self.bound))
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.bound.is_finite()
    }

    /// Whether any method but a fallback has brought a plan, the best or not.
    pub(super) fn is_optimised(&self) -> bool {
        self.is_optimised
    }

    pub(super) fn is_closed(&self) -> bool {
        self.earned().is_some()
    }

    /// The status that the gap earns, if it is closed.
    fn earned(&self) -> Option<Status> {
        let status =
            Status::of(self.plan.as_ref()?.objective, self.bound, &Settings::default().with_gap(self.settings.gap));
        (status <= Status::GapReached).then_some(status)
    }

    /// Takes a method's solution, which it says is worth at least `claimed`. If the checker disagrees, that is a defect.
    pub(super) fn accept(&mut self, decisions: Vec<Decisions>, claimed: f64, found_by: FoundBy) -> Result<Plan, Error> {
        let plan = check::plan(self.problem, decisions, found_by)?;
        self.keep(&plan);
        if claimed > plan.objective + plan.rounding() {
            return Err(Error::Solver(format!(
                "it values its solution at {claimed}, the checker at {}",
                plan.objective
            )));
        }
        Ok(plan)
    }

    /// Takes decisions that may well be infeasible, if they are not.
    pub(super) fn consider(&mut self, decisions: Vec<Decisions>, found_by: FoundBy) -> bool {
        check::plan_if_feasible(self.problem, decisions, found_by).inspect(|plan| self.keep(plan)).is_some()
    }

    fn keep(&mut self, plan: &Plan) {
        self.is_optimised |= !plan.found_by.is_fallback();
        let (before, was_fallback) =
            self.plan().map_or((f64::NEG_INFINITY, true), |best| (best.objective, best.found_by.is_fallback()));
        if plan.objective > before {
            narrate!(self, "Better plan: rp = {:.2}, found by {:?}", plan.objective + 0.0, plan.found_by);
        }
        // Of equals an optimised plan is the one to run, since a fallback spills and idles without regard.
        let wins_tie = was_fallback
            && plan.found_by != FoundBy::Trivial
            && plan.objective >= before - 1e-9 * before.abs().max(1.0);
        if plan.objective > before || wins_tie {
            self.plan = Some(plan.clone());
            let bound = std::mem::replace(&mut self.bound, f64::INFINITY);
            self.bound = self.if_sound(bound);
        }
    }

    /// Takes a value that no plan exceeds.
    pub(super) fn prove(&mut self, bound: f64) {
        if self.if_sound(bound) < self.bound {
            self.bound = bound;
            narrate!(self, "Better bound: {bound:.2}");
        }
    }

    /// A bound below a checked plan is a defect, and proves nothing.
    fn if_sound(&self, bound: f64) -> f64 {
        let Some(plan) = self.plan().filter(|plan| plan.objective > bound + plan.rounding()) else { return bound };
        self.settings.defects.report(format!("the bound {bound} is below a checked plan worth {}", plan.objective));
        f64::INFINITY
    }

    /// Reports a method's failure, if the solve can go on after it.
    pub(super) fn survive(&mut self, method: &str, error: Error) -> Result<(), Error> {
        let defect = match error {
            Error::Solver(cause) => format!("{method}: {cause}"),
            Error::Infeasible if self.plan.is_some() => {
                format!("{method} calls a problem infeasible that has a checked plan")
            }
            other => return Err(other),
        };
        self.settings.defects.report(defect.clone());
        self.failure = Some(defect);
        Ok(())
    }

    /// The answer, with the status `otherwise` if its gap is open.
    pub(super) fn finish(mut self, otherwise: Status) -> Result<Plan, Error> {
        let status = self.earned().unwrap_or(otherwise);
        let Some(plan) = self.plan.take() else {
            return Err(self.failure.map_or(Error::NoSolution(status), Error::Solver));
        };
        narrate!(self, "Solved: {:.2} under a bound of {:.2}, {status:?}", plan.objective, self.bound);
        Ok(Plan { bound: self.bound.max(plan.objective), status, ..plan })
    }
}
