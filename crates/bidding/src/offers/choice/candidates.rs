//! The candidate offers, and the plans that they come from.

use std::sync::Arc;

use offerstack_equivalent::Risk;
use offerstack_evaluate::Silent;
use offerstack_exchange::{Form, Stack};
use offerstack_markets::{Market, OfferForm, Pricing};
use offerstack_milp::{Error, Settings};
use offerstack_plants::Plant;
use offerstack_series::Scenarios;

use super::holdable::holdable;
use super::quantiles::{has_weather, quantiles};
use super::slide::{leader, slide};
use super::verdict::Candidate;
use crate::bid::offer_of;
use crate::dispatch::as_foreseen;
use crate::follow::has_dynamic_program;
use crate::offers::at_cost::complete;
use crate::offers::blocks::designed;
use crate::offers::from_plan::{bid_through, submit};
use crate::offers::submission::Submission;
use crate::plan::if_solved;
use crate::{Bid, Outcome, Plan, Problem};

/// The steps of a thinned curve.
const FEW_STEPS: usize = 3;

/// Whether the tree's offers are worth making. Wind and sun alone, and blocks under one random price, are served better by
/// the paths. So is a store if a model drew them: curves that trade on its picture of the day's shape lose on real days.
pub(super) fn needs_tree(problem: &Problem, is_drawn: bool) -> bool {
    let (portfolio, delivery) = (&problem.portfolio, problem.delivery(0));
    let is_untied = |plant: &Arc<dyn Plant>| !plant.ties_periods(delivery) && has_dynamic_program(&**plant, delivery);
    let has_one_market = portfolio.markets.iter().filter(|market| market.follows.is_none()).count() == 1;
    let is_weather = has_weather(problem) && portfolio.plants.iter().all(is_untied) && has_one_market;
    let is_store =
        is_drawn && leader(problem).is_some_and(|plant| portfolio.plants[plant].greatest_consumption() > 0.0);
    let has_plain_blocks =
        problem.block_group().is_some() && problem.has_only_its_price_random() && !portfolio.decides_before_offers();
    !(has_plain_blocks || ((is_weather || is_store) && portfolio.risk == Risk::Neutral))
}

pub(super) struct Sources<'a> {
    problem: &'a Problem,
    plan: Option<&'a Plan>,
    /// The tree's offers, made with every care, where they may well be the ones submitted.
    tree: Option<Submission>,
    /// The problem of the mean of all paths, with its offers at cost.
    mean: Option<(Problem, Submission)>,
    /// The deterministic plan's, at any price.
    deterministic: Option<(Problem, Submission)>,
}

impl<'a> Sources<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        plan: Option<&'a Plan>,
        training: &Scenarios,
        (is_sample, is_drawn): (bool, bool),
        settings: &Settings,
    ) -> Result<Self, Error> {
        // Among drawn paths a sliver of imbalance is lost in the noise, and plain rounding will do.
        let rounds =
            is_drawn && problem.portfolio.imbalance.is_some() && problem.block_group().is_none() && is_taker(problem);
        let tree = plan.filter(|_| !rounds).map(|plan| submit(problem, plan, settings)).transpose()?;
        let own = settings.leaving_time().without_fallback();
        let submitted = |mean: Problem, plan: &Plan| Ok::<_, Error>((mean.clone(), submit(&mean, plan, settings)?));
        let solved = |mean: &Problem| Ok::<_, Error>(if_solved(mean.solve(&own))?.filter(|plan| !plan.is_cut_short()));
        // With all that can happen listed, the optimum is no worse than the mean's plan, unless its offers had to be cut.
        let is_settled =
            |tree: &Submission| holdable(problem, tree.bid.clone()).map(|held| held.offers == tree.bid.offers);
        if !is_sample
            && plan.is_some_and(|plan| plan.gap() <= settings.gap)
            && tree.as_ref().map(is_settled).transpose()? == Some(true)
        {
            return Ok(Self { problem, plan, tree, mean: None, deterministic: None });
        }
        let (fixed, at_cost) = (problem.fixed_for_the_mean(), problem.under(training.mean()));
        let of_tree = if settings.must_stop() { None } else { solved(&fixed)? };
        let is_same = fixed.scenarios.values() == at_cost.scenarios.values();
        let of_paths =
            if is_same || settings.must_stop() { of_tree.clone().filter(|_| is_same) } else { solved(&at_cost)? };
        let deterministic =
            of_tree.filter(|_| problem.block_group().is_none()).map(|plan| submitted(fixed, &plan)).transpose()?;
        Ok(Self {
            problem,
            plan,
            tree,
            mean: of_paths.map(|plan| submitted(at_cost, &plan)).transpose()?,
            deterministic,
        })
    }

    pub(super) fn into_tree(self) -> Option<Submission> {
        self.tree
    }

    /// The candidates from the simplest, of which some are fitted to the `training` problem's scenarios.
    pub(super) fn candidates(
        &self,
        training: Option<&Problem>,
        settings: &Settings,
    ) -> Result<Vec<(Candidate, Bid)>, Error> {
        let tree = self
            .tree
            .as_ref()
            .map(|tree| tree.bid.clone())
            .or(self.plan.map(|plan| bid_through(self.problem, &plan.outcomes)));
        self.around(tree, training, settings)
    }

    /// The same for one fold of a cross-validation. The tree is not solved again, but its curves pass only through the
    /// points of the scenarios in `training`.
    pub(super) fn held_out(
        &self,
        training: &Problem,
        whole: &[(Candidate, Bid)],
        settings: &Settings,
    ) -> Result<Vec<(Candidate, Bid)>, Error> {
        let is_kept = |(id, _): &(&String, &Outcome)| training.scenarios.ids().contains(id);
        let is_reduced =
            self.problem.scenarios.count() < 2 * training.scenarios.count() - training.scenarios.count() / 2;
        let kept: Vec<Outcome> = self
            .plan
            .iter()
            .flat_map(|plan| self.problem.scenarios.ids().iter().zip(&plan.outcomes))
            .filter(is_kept)
            .map(|own| own.1.clone())
            .collect();
        let own = whole.iter().find(|own| own.0 == Candidate::Tree).map(|own| own.1.clone());
        let tree = if is_reduced || kept.is_empty() || self.problem.block_group().is_some() {
            own
        } else {
            let outcomes: Vec<(usize, &Outcome)> = self
                .problem
                .scenarios
                .ids()
                .iter()
                .enumerate()
                .filter(|(_, id)| training.scenarios.ids().contains(id))
                .map(|own| own.0)
                .zip(&kept)
                .collect();
            Some(complete(self.problem, bid_through(self.problem, &kept), &outcomes, &training.scenarios, settings)?)
        };
        self.around(tree, Some(training), settings)
    }

    fn around(
        &self,
        tree: Option<Bid>,
        training: Option<&Problem>,
        settings: &Settings,
    ) -> Result<Vec<(Candidate, Bid)>, Error> {
        let [mean, deterministic] =
            [&self.mean, &self.deterministic].map(|own| own.as_ref().map(|(_, submission)| submission.bid.clone()));
        let tree = tree.map(|tree| holdable(self.problem, tree)).transpose()?;
        let mut all = vec![
            (Candidate::MeanAtCost, mean.clone()),
            (Candidate::Deterministic, deterministic),
            (Candidate::Tree, tree.clone()),
        ];
        if let Some(training) = training.filter(|_| !settings.must_stop()) {
            let foreseen = as_foreseen(training);
            let foreseen = foreseen.as_ref().unwrap_or(training);
            if let Some(group) = self.problem.block_group() {
                // In a fan of several series, each path's price would give away its wind or its later prices.
                let committed = tree.as_ref().or(mean.as_ref()).filter(|_| training.has_only_its_price_random());
                all.push((
                    Candidate::DesignedBlocks,
                    committed.map(|bid| designed(training, group, &bid.committed, settings)).transpose()?.flatten(),
                ));
            } else if is_taker(self.problem) {
                let schedules = self.mean.as_ref().map(|(_, submission)| &submission.bid.committed[..]);
                let [flat, curve] =
                    schedules.map(|schedules| quantiles(training, schedules)).transpose()?.unwrap_or_default();
                all.extend([(Candidate::Quantile, flat), (Candidate::QuantileCurve, curve)]);
                // These know nothing of a bound on the expected imbalance.
                if self.problem.expected_imbalance_limit().is_none() {
                    let improved = |bid: &Option<Bid>| {
                        bid.as_ref().map(|bid| slide(foreseen, bid, settings)).transpose().map(Option::flatten)
                    };
                    let (from_mean, from_tree) = rayon::join(|| improved(&mean), || improved(&tree));
                    all.extend([(Candidate::MeanImproved, from_mean?), (Candidate::TreeImproved, from_tree?)]);
                    all.push((Candidate::TreeThinned, tree.as_ref().map(|tree| thinned(training, tree))));
                }
            }
        }
        let mut all: Vec<(Candidate, Bid)> =
            all.into_iter().filter_map(|(candidate, bid)| Some((candidate, bid?))).collect();
        all.sort_by_key(|own| own.0);
        Ok(all)
    }

    /// The chosen bid with tails at cost beyond the prices of `seen`, unless it has them.
    pub(super) fn completed(
        &self,
        chosen: Candidate,
        bid: Bid,
        seen: &Scenarios,
        settings: &Settings,
    ) -> Result<Bid, Error> {
        let from_mean = if chosen == Candidate::Deterministic { &self.deterministic } else { &self.mean };
        match (chosen, self.plan, from_mean) {
            (Candidate::MeanAtCost | Candidate::DesignedBlocks, ..) => Ok(bid),
            (Candidate::Tree, ..) if self.tree.is_some() => Ok(bid),
            (Candidate::Tree | Candidate::TreeThinned | Candidate::TreeImproved, Some(plan), _) => {
                complete(self.problem, bid, &plan.outcomes.iter().enumerate().collect::<Vec<_>>(), seen, settings)
            }
            (_, _, Some((mean, submission))) => {
                // When one price is extreme so are its neighbours, and with them what a departure from the plan costs.
                if leader(self.problem).is_some() {
                    let replay = self.problem.replay(&bid, settings, &Silent)?;
                    if let Ok(outcomes) = replay.outcomes.iter().map(Result::as_ref).collect::<Result<Vec<_>, _>>() {
                        return complete(
                            self.problem,
                            bid,
                            &outcomes.into_iter().enumerate().collect::<Vec<_>>(),
                            seen,
                            settings,
                        );
                    }
                }
                let outcomes: Vec<(usize, &Outcome)> =
                    submission.replay.outcomes.iter().flatten().enumerate().collect();
                complete(&self.problem.under(mean.scenarios.clone()), bid, &outcomes, seen, settings)
            }
            _ => Ok(bid),
        }
    }
}

/// Whether every offer is a curve or a quantity at a price that it does not move.
fn is_taker(problem: &Problem) -> bool {
    let is_plain = |market: &Market| matches!(market.pricing, Pricing::Taker { .. }) && market.offer != OfferForm::Free;
    problem.portfolio.offered_markets().into_iter().all(|index| is_plain(&problem.portfolio.markets[index]))
}

/// The curves without the steps that matter least: those whose paths are fewest and nearest to a neighbour's quantity.
fn thinned(training: &Problem, bid: &Bid) -> Bid {
    let offers = training.portfolio.offered_markets().into_iter().zip(&bid.offers).map(|(index, offer)| {
        let (Form::Stacks(stacks), market) = (&offer.form, &training.portfolio.markets[index]) else {
            return offer.clone();
        };
        let paths: Vec<_> =
            training.scenarios.iter().map(|path| (path.probability(), path.values(market.price()))).collect();
        offer_of(training, index, |t| {
            let mut steps: Vec<(f64, f64, f64)> =
                stacks[t].steps().iter().map(|&(price, mw)| (price, mw, 0.0)).collect();
            for (probability, prices) in &paths {
                let reached = steps.partition_point(|step| step.0 <= prices[t]).max(1);
                steps[reached - 1].2 += probability;
            }
            while steps.len() > FEW_STEPS {
                let loss = |&low: &usize| (steps[low + 1].1 - steps[low].1) * steps[low].2.min(steps[low + 1].2);
                let low = (0..steps.len() - 1).min_by(|a, b| loss(a).total_cmp(&loss(b))).unwrap_or(0);
                let (_, mw, weight) = steps.remove(low + 1);
                steps[low] =
                    (steps[low].0, if weight > steps[low].2 { mw } else { steps[low].1 }, steps[low].2 + weight);
            }
            Stack::new(steps.into_iter().map(|(price, mw, _)| (price, mw)).collect())
        })
    });
    Bid::new(offers.collect(), bid.committed.clone())
}
