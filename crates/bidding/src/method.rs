//! The choice of method. The sizes here count plant-periods: scenarios × plants × periods.

use offerstack_decomposition::Decomposition;
use offerstack_equivalent::Risk;
use offerstack_milp::{Error, Method, Settings, Status};
use offerstack_plants::Schedule;

use crate::decomposed::Decomposed;
use crate::extensive::Extensive;
use crate::{FoundBy, Plan, Problem};

/// Up to here HiGHS usually closes the gap in about a second.
const SMALL: usize = 400;
/// Beyond this the extensive form takes gigabytes, and minutes for its first relaxation.
const HUGE: usize = 40_000;
/// The searches of one solve together cover about this size, within the limits below.
const SEARCHED: usize = 20_000;
const MOST_SEARCHES: usize = 3;
const PATIENT_SEARCHES: usize = 6;
/// From this many scenarios the decomposition pays even if HiGHS must schedule some of the plants.
const MANY_SCENARIOS: usize = 100;
const POLISHING_NODES: u32 = 50;

impl Problem {
    /// Finds the best plan to within the gap, or the best by the deadline.
    ///
    /// Unless the settings are patient, a large problem may end as stalled with a wider gap.
    pub fn solve(&self, settings: &Settings) -> Result<Plan, Error> {
        if settings.must_stop() {
            return Err(Error::NoSolution(Status::cut_short(settings)));
        }
        if let Some(blocks) = self.block_market() {
            return self.solve_blocks(blocks, settings);
        }
        let decomposed = if settings.method == Method::Extensive { None } else { Decomposed::new(self) };
        let Some(decomposed) = decomposed else { return self.solve_extensive(None, settings) };
        if let Some(found) = decomposed.program.solve_directly() {
            let optimum = found.value;
            if let Some(plan) = decomposed.plan(found, optimum, FoundBy::Recursion, settings) {
                return Ok(plan);
            }
        }
        let pays = || self.scenarios.count() >= MANY_SCENARIOS || decomposed.program.has_exact_plants();
        if settings.method == Method::Decomposition || pays() {
            self.decompose(&decomposed, settings)
        } else {
            self.solve_extensive(None, settings)
        }
    }

    fn plant_periods(&self) -> usize {
        self.scenarios.count() * self.portfolio.plants.len() * self.horizon.periods()
    }

    /// The decomposition, then as much of the extensive form as the gap needs and the size allows.
    fn decompose(&self, decomposed: &Decomposed<'_>, settings: &Settings) -> Result<Plan, Error> {
        let size = self.plant_periods();
        let branches =
            if settings.is_patient() { size <= HUGE } else { size <= SMALL && settings.method == Method::Auto };
        let searches = match (size <= SMALL && branches, settings.is_patient()) {
            (true, _) => 1,
            (false, true) => PATIENT_SEARCHES,
            (false, false) => (SEARCHED / size).clamp(1, MOST_SEARCHES),
        };
        let Some(Decomposition { found, unbalanced, bound, .. }) = decomposed.program.decompose(searches, settings)?
        else {
            return self.solve_extensive(None, settings);
        };
        let mut best = found.and_then(|found| decomposed.plan(found, bound, FoundBy::Decomposition, settings));
        let is_open = |best: &Option<Plan>| {
            !settings.must_stop() && best.as_ref().is_none_or(|plan| plan.status > Status::GapReached)
        };

        // The search finds the best dispatch for its commitments, except that it only approximates a tail's weights.
        let needs_polish = best.is_none() || (self.portfolio.risk != Risk::Neutral && size <= SEARCHED);
        if is_open(&best) && needs_polish {
            let schedules = best.as_ref().map_or(unbalanced, |plan| {
                plan.outcomes.iter().map(|outcome| outcome.decisions.schedules.clone()).collect()
            });
            let polished = self.polish(&schedules, bound, settings);
            best = better(best, polished, settings)?;
        }
        if is_open(&best) && (branches || best.is_none()) {
            let branched = self.solve_extensive(best.as_ref(), settings);
            if best.is_none() {
                return branched;
            }
            best = better(best, branched, settings)?;
        }
        best.ok_or(Error::NoSolution(Status::cut_short(settings)))
    }

    /// The best plan with the whole-numbered decisions of these schedules.
    fn polish(&self, schedules: &[Vec<Schedule>], bound: f64, settings: &Settings) -> Result<Plan, Error> {
        if schedules.is_empty() {
            return Err(Error::Infeasible);
        }
        let mut form = Extensive::build(self);
        for (var, value) in form.integers_of(schedules.iter()) {
            form.model.set_bounds(var, value, value);
        }
        let limited = settings.with_node_limit(POLISHING_NODES);
        let mut solution = form.model.solve(&limited)?;
        if !self.within_step_limits(&form.decisions(&solution)) {
            form.limit_steps();
            solution = form.model.solve(&limited)?;
        }
        Ok(Plan { found_by: FoundBy::Decomposition, ..self.plan_from(&form, &solution, bound, settings)? })
    }
}

/// The better of a plan in hand and a new attempt, with the lower of their bounds.
pub(crate) fn better(
    best: Option<Plan>,
    attempt: Result<Plan, Error>,
    settings: &Settings,
) -> Result<Option<Plan>, Error> {
    let attempt = match attempt {
        Ok(plan) => Some(plan),
        Err(Error::Infeasible | Error::NoSolution(_)) => None,
        Err(error) => return Err(error),
    };
    let bound = best.iter().chain(&attempt).map(Plan::bound).fold(f64::INFINITY, f64::min);
    let Some(plan) = attempt.into_iter().chain(best).max_by(|a, b| a.objective.total_cmp(&b.objective)) else {
        return Ok(None);
    };
    plan.bounded_by(bound, settings).map(Some)
}
