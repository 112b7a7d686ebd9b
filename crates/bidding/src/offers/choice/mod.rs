//! The tree proposes, the paths decide: candidate offers are improved on training paths, and one is chosen on others.
//!
//! With a few dozen scenarios each has its own point on every curve, so the tree's offers in effect see which one comes
//! true. Only paths that they were not fitted to can say whether they beat a plain schedule.

mod candidates;
mod holdable;
mod quantiles;
mod race;
mod slide;
mod verdict;

use offerstack_milp::{Error, Settings, Status};
use offerstack_series::Scenarios;

use super::from_plan::submit;
use super::submission::Submission;
use crate::dispatch::as_foreseen;
use crate::{Bid, Plan, Problem};
use candidates::{Sources, needs_tree};
use holdable::holdable;
use race::{Heat, race};
pub use verdict::{Candidate, Choice, Judged};

/// A table with fewer different prices than this is taken to list all that can happen, and not to be a sample.
const FEWEST_TO_VALIDATE: usize = 12;

/// The settings for the first solve of a tree whose offers will be judged on drawn paths. Its sampling error is far wider than
/// the gap that this leaves. A tree that proposes nothing gets the settings as they are.
pub fn for_proposal(problem: &Problem, settings: &Settings) -> Settings {
    const GAP: f64 = 2e-3;
    let proposes = needs_tree(problem, true) && !problem.portfolio.hides_imbalance_prices();
    if proposes && !settings.must_close_gap() { settings.with_gap(settings.gap.max(GAP)) } else { settings.clone() }
}

pub(crate) struct Chosen {
    pub(crate) bid: Bid,
    pub(crate) choice: Choice,
    /// The tree's own offers as they clear in it, if they were made.
    tree: Option<Submission>,
}

pub(crate) fn submit_best(
    problem: &Problem,
    plan: &Plan,
    training: &Scenarios,
    validation: Option<&Scenarios>,
    settings: &Settings,
) -> Result<(Submission, Choice), Error> {
    let Chosen { bid, mut choice, tree } = choose(problem, Some(plan), training, validation, &settings.leaving_time())?;
    let is_foreseen = as_foreseen(problem).is_none();
    if let Some(tree) = tree.as_ref().filter(|tree| tree.bid.offers == bid.offers && is_foreseen) {
        return Ok((tree.clone(), choice));
    }
    let submission = Submission::of(problem, bid, settings)?;
    if submission.replay.is_whole() {
        return Ok((submission, choice));
    }
    // Offers that no schedule has been checked under give way to the plan's, which need no time.
    let own = tree.map_or_else(|| submit(problem, plan, settings), Ok)?;
    if holdable(problem, own.bid.clone())?.offers != own.bid.offers {
        return Ok((submission, choice));
    }
    choice = Choice::unjudged(Candidate::Tree, true);
    Ok((own, choice))
}

/// `plan` is the problem's own, if it has been solved.
pub(crate) fn choose(
    whole: &Problem,
    plan: Option<&Plan>,
    training: &Scenarios,
    validation: Option<&Scenarios>,
    settings: &Settings,
) -> Result<Chosen, Error> {
    // The offers must not count on knowing the imbalance prices.
    let foreseen = as_foreseen(whole);
    let (problem, plan) = foreseen.as_ref().map_or((whole, plan), |foreseen| (foreseen, None));
    let draws = whole.under(training.clone()).first_stage_nodes();
    let is_sample = validation.is_some() || draws.len() >= FEWEST_TO_VALIDATE;
    let mut own = if validation.is_some() { for_proposal(problem, settings) } else { settings.clone() }.leaving_time();
    own.is_main = plan.is_none() && foreseen.is_none();
    let needs_tree = !is_sample || needs_tree(problem, validation.is_some()) || settings.must_stop();
    let solved = (plan.is_none() && needs_tree).then(|| problem.solve(&own)).transpose()?;
    let plan = plan.filter(|_| needs_tree).or(solved.as_ref());
    let sources = Sources::new(problem, plan, training, (is_sample, validation.is_some()), settings)?;

    let (candidates, heats) = match validation {
        _ if !is_sample => {
            let candidates = sources.candidates(None, settings)?;
            (candidates.clone(), vec![Heat::whole(whole.clone(), candidates)])
        }
        Some(validation) => {
            let candidates = sources.candidates(Some(&whole.under(training.clone())), &settings.leaving_time())?;
            (candidates.clone(), vec![Heat::sampled(whole, validation, training, candidates)])
        }
        None => {
            let half = |parity: usize| {
                training.subset(&draws.iter().skip(parity).step_by(2).flatten().copied().collect::<Vec<_>>())
            };
            let (mut heats, fitting) = (Vec::new(), settings.leaving_time());
            let candidates = sources.candidates(Some(&whole.under(training.clone())), &fitting)?;
            for parity in 0..2 {
                let fitted = sources.held_out(&whole.under(half(parity)), &candidates, &fitting)?;
                heats.push(Heat::sampled(whole, &half(1 - parity), training, fitted));
            }
            (candidates, heats)
        }
    };
    let first = candidates.first().ok_or(Error::NoSolution(Status::cut_short(settings)))?.0;
    let fallback = candidates.iter().map(|own| own.0).find(|&own| own == Candidate::Tree).unwrap_or(first);
    let mut choice =
        race(&heats, is_sample, settings)?.unwrap_or_else(|| Choice::unjudged(fallback, settings.must_stop()));
    choice.is_cut_short |= plan.is_some_and(Plan::is_cut_short);
    tracing::info!("Chose {} among {} candidates", choice.chosen, candidates.len());
    let bid = candidates.into_iter().find(|own| own.0 == choice.chosen).map(|own| own.1);
    let bid = bid.ok_or_else(|| Error::Solver("the chosen offers are no candidate".into()))?;
    let bid = sources.completed(choice.chosen, bid, training, settings)?;
    Ok(Chosen { bid, choice, tree: sources.into_tree() })
}
