//! An exclusive group of blocks: a block for every node gives the bound, and a greedy design the plan.

use offerstack_equivalent::Risk;
use offerstack_evaluate::{Part, Silent, solve_parts};
use offerstack_markets::OfferForm;
use offerstack_milp::{Error, Settings, Status};

use crate::blocks::Designer;
use crate::plan::if_solved;
use crate::solve::budget::Budget;
use crate::solve::incumbent::Incumbent;
use crate::solve::interface::Declined;
use crate::{Decisions, FoundBy, Problem};

pub(super) fn improve(problem: &Problem, incumbent: &mut Incumbent<'_>, budget: &Budget) -> Result<(), Declined> {
    let group = problem.block_group().ok_or(Declined::Unsuited("no market takes blocks"))?;
    // Only decisions before the offers need the bound's solve to come first.
    let untied = match solve_untied(problem, group.market, &budget.settings.leaving_time()) {
        Err(Error::NoSolution(_)) if !problem.portfolio.decides_before_offers() => None,
        solved => Some(solved?),
    };
    let mut committed = problem.clone();
    if let Some((each_own, bound)) = untied {
        incumbent.prove(bound);
        committed = problem.with_commitments(&each_own[0].schedules);
        if incumbent.consider(each_own, FoundBy::Blocks) {
            return Ok(());
        }
    }
    let designing = budget.settings.leaving_time();
    let designer = Designer::new(&committed, group.market, &designing);
    let mut sold = vec![vec![0.0; problem.horizon.periods()]; designer.nodes.len()];
    for (profile, takers) in designer.design(group.max_blocks)?.profiles {
        takers.into_iter().for_each(|node| sold[node].clone_from(&profile.mw));
    }
    let hurried = designing.must_stop();
    let parts = designer
        .nodes
        .iter()
        .zip(sold)
        .map(|(node, mw)| committed.cleared(node.scenarios.clone(), &[], |_| mw.clone()));
    // The plants may not deliver a profile at every node that takes it, or no limit prices make the nodes take them.
    if let Some((decisions, _)) = if_solved(gather(problem, parts.collect(), &budget.settings))? {
        incumbent.consider(decisions, FoundBy::Blocks);
    }
    if hurried || !incumbent.is_bounded() && budget.settings.deadline.is_some() {
        return Err(Error::NoSolution(Status::TimeLimit).into());
    }
    Ok(())
}

/// The decisions and the bound if each node may sell what it likes.
fn solve_untied(problem: &Problem, market: usize, settings: &Settings) -> Result<(Vec<Decisions>, f64), Error> {
    let untied = problem.offering(&OfferForm::Free);
    let has_early = problem.committed.is_none() && problem.portfolio.decides_before_offers();
    if has_early || problem.portfolio.risk != Risk::Neutral {
        let plan = untied.solve(settings)?;
        return Ok((plan.decisions(), plan.bound));
    }
    let tree = problem.tree();
    let nodes = tree.nodes(problem.portfolio.markets[market].stage).iter();
    let parts =
        nodes.map(|node| Part::new(node.scenarios.clone(), untied.under(problem.scenarios.subset(&node.scenarios))));
    gather(problem, parts.collect(), settings)
}

/// The decisions of parts that cover all scenarios, each solved for its mean profit, and that mean's bound.
fn gather(
    problem: &Problem,
    mut parts: Vec<Part<Problem>>,
    settings: &Settings,
) -> Result<(Vec<Decisions>, f64), Error> {
    parts.iter_mut().for_each(|part| part.program.portfolio.risk = Risk::Neutral);
    let (mut decisions, mut bound) = (Vec::new(), 0.0);
    for (part, solved) in parts.iter().zip(solve_parts(&parts, settings, &Silent)) {
        let plan = solved?;
        bound += part.probability(problem.scenarios.probabilities()) * plan.bound;
        decisions
            .extend(part.scenarios.iter().copied().zip(plan.outcomes.into_iter().map(|outcome| outcome.decisions)));
    }
    decisions.sort_by_key(|(scenario, _)| *scenario);
    Ok((decisions.into_iter().map(|(_, decided)| decided).collect(), bound))
}
