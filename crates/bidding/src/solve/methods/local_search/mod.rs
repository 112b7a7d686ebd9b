//! Local search, for a good plan where branching finds none for minutes: price-makers and head-dependent rivers.
//!
//! One schedule for all scenarios comes first. Then scenarios are rescheduled one at a time by their plants' own quick
//! methods (block coordinate ascent), and all together with most integers fixed (fix and optimise). Meanwhile the linear
//! relaxation of the extensive form gives the bound.

mod neighbourhood;
mod sweep;

use offerstack_markets::OfferForm;
use offerstack_milp::{Error, Model, Settings};

use crate::model::Extensive;
use crate::plan::if_solved;
use crate::solve::budget::{Budget, MANY_INTEGERS};
use crate::solve::incumbent::Incumbent;
use crate::solve::interface::Declined;
use crate::{FoundBy, Problem};
use neighbourhood::{PROGRESS, best_near, free_windows};
use sweep::{FIRM, Sweeper};

/// The penalties of successive sweeps. The first series stays near the common schedule, which suits plants that
/// cannot follow just any quantity. The second starts from each scenario's own best.
const PENALTIES: [&[f64]; 2] = [&[0.4, 1.5, FIRM], &[0.0, 0.03, 0.1, 0.3, 1.0, FIRM]];
/// The most rounds of polishing and sweeping again.
const ROUNDS: usize = 3;

pub(super) fn improve(problem: &Problem, incumbent: &mut Incumbent<'_>, budget: &Budget) -> Result<(), Declined> {
    let settings = &budget.settings;
    let start = Sweeper::started(problem, settings)
        .ok_or(Declined::Unsuited("it needs one energy market and a quick method for each plant"))?;
    if let Some(decisions) = start.decisions() {
        incumbent.consider(decisions, FoundBy::Search);
    }
    let form = Extensive::build_in_time(problem, settings)?;
    let tracks = if problem.scenarios.count() > 1 { &PENALTIES[..] } else { &[] };
    let sweep = || {
        [&[][..]].iter().chain(tracks).take_while(|_| !settings.must_stop()).try_for_each(|penalties| {
            let mut sweeper = start.clone();
            penalties.iter().for_each(|&penalty| sweeper.sweep(penalty, settings));
            polish_in_rounds(&form, sweeper, incumbent, settings)
        })
    };
    let (swept, bound) = rayon::join(sweep, || relaxed_bound(&form, settings));
    incumbent.prove(bound?);
    swept?;
    // Windows are for models on which branching would not get as far.
    if settings.must_close_gap() && problem.scenarios.count() > 1 && form.model.size().integers > MANY_INTEGERS {
        free_windows(&form, incumbent, settings)?;
    }
    Ok(())
}

/// The relaxation's optimum; if time runs out, the weaker one without the rows that tie the scenarios.
fn relaxed_bound(form: &Extensive<'_>, settings: &Settings) -> Result<f64, Error> {
    let bound_of = |mut model: Model| {
        model.relax_integers();
        if_solved(model.solve(settings)).map(|solved| solved.map_or(f64::INFINITY, |solution| solution.bound()))
    };
    let mut weak = f64::INFINITY;
    if settings.deadline.is_some() && form.problem.scenarios.count() > 1 && !settings.must_stop() {
        let mut untied = form.problem.clone();
        untied.portfolio.markets.iter_mut().for_each(|market| market.offer = OfferForm::Free);
        weak = bound_of(Extensive::build(&untied).model)?;
    }
    Ok(weak.min(bound_of(form.model.clone())?))
}

fn polish_in_rounds(
    form: &Extensive<'_>,
    mut sweeper: Sweeper<'_>,
    incumbent: &mut Incumbent<'_>,
    settings: &Settings,
) -> Result<(), Error> {
    let mut reached = f64::NEG_INFINITY;
    for round in 0..ROUNDS {
        if round > 0 {
            sweeper.sweep(FIRM, settings);
        }
        let Some(decisions) = sweeper.decisions() else { break };
        let polished = best_near(form, &decisions, |_| false, incumbent, settings)?;
        incumbent.consider(decisions, FoundBy::Search);
        let Some(plan) = polished.filter(|plan| plan.objective - reached > PROGRESS * plan.objective.abs()) else {
            break;
        };
        reached = plan.objective;
        sweeper.start_from(&plan);
    }
    Ok(())
}
