//! Fix and optimise: moving all scenarios together, with the integers of all but a few periods fixed.

use offerstack_milp::{Error, Settings};

use crate::model::Extensive;
use crate::plan::if_solved;
use crate::solve::branch::Branching;
use crate::solve::incumbent::Incumbent;
use crate::{Decisions, FoundBy, Plan};

/// A gain of less than this share is not worth another round.
pub(super) const PROGRESS: f64 = 1e-4;
const NODES: u32 = 20;
/// The periods that are freed at a time: first for price steps alone, then for the plants too.
const WINDOWS: [(usize, bool); 2] = [(3, false), (1, true)];

/// An integer variable that decisions give a value for.
pub(super) struct Choice {
    period: Option<usize>,
    is_of_plant: bool,
}

/// The best plan that keeps these decisions' on/off states, curves and price steps, save the free ones.
pub(super) fn best_near(
    form: &Extensive<'_>,
    decisions: &[Decisions],
    is_free: impl Fn(Choice) -> bool,
    incumbent: &mut Incumbent<'_>,
    settings: &Settings,
) -> Result<Option<Plan>, Error> {
    let mut model = form.model.clone();
    let plants = form.integers_of(decisions.iter().map(|decided| &decided.schedules[..]));
    for (values, is_of_plant) in [(plants, true), (form.steps_of(decisions), false)] {
        for (var, value) in values {
            if is_free(Choice { period: model.period_of(var), is_of_plant }) {
                model.suggest(var, value);
            } else {
                model.set_bounds(var, value, value);
            }
        }
    }
    let settings = settings.with_gap(settings.gap.min(PROGRESS)).with_node_limit(NODES);
    if_solved(Branching::restricted(FoundBy::Search).run(form, &model, incumbent, &settings))
}

/// Frees one window of the incumbent after another, once through the horizon for each kind, or until the gap closes.
pub(super) fn free_windows(
    form: &Extensive<'_>,
    incumbent: &mut Incumbent<'_>,
    settings: &Settings,
) -> Result<(), Error> {
    let has_steps = form.problem.portfolio.markets[0].quota().is_some();
    for (width, with_plants) in WINDOWS.into_iter().filter(|(_, with_plants)| has_steps || *with_plants) {
        for first in (0..form.problem.horizon.periods()).step_by(width) {
            let Some(best) = incumbent.plan().filter(|_| !incumbent.is_closed() && !settings.must_stop()) else {
                return Ok(());
            };
            let is_free = |choice: Choice| {
                (with_plants || !choice.is_of_plant)
                    && choice.period.is_some_and(|t| (first..first + width).contains(&t))
            };
            best_near(form, &best.decisions(), is_free, incumbent, settings)?;
        }
    }
    Ok(())
}
