//! Designing the profiles of an exclusive group.
//!
//! With each limit price at its profile's cost, the block of greatest surplus is the one of greatest profit,
//! so only the profiles are left to choose. Nodes' own best profiles are the first candidates. Then, as in
//! k-means, each chosen profile's takers get the one profile that serves them best together.

use offerstack_equivalent::{Node, Risk};
use offerstack_exchange::{Block, Form, Offer};
use offerstack_markets::{Market, OfferForm};
use offerstack_milp::{Error, Settings};
use rayon::prelude::*;

use super::select::Earnings;
use crate::{Plan, Problem};

/// The most nodes whose own profiles are candidates, times the number of plants.
const FIRST_CANDIDATES: usize = 300;
const REFITS: usize = 4;
/// Where more than the price is random, a profile is fitted to this many of its takers' scenarios at most.
const FITTED_SCENARIOS: usize = 12;

/// The best single profile for some nodes.
pub(super) struct Profile {
    pub(super) mw: Vec<f64>,
    /// Its revenue less the profit that it leaves.
    cost: f64,
    problem: Problem,
    plan: Plan,
}

/// A problem whose early decisions are taken, seen from its block market.
pub(super) struct Designer<'a> {
    problem: &'a Problem,
    market: usize,
    pub(super) nodes: Vec<Node>,
    settings: &'a Settings,
}

/// The profiles of a group.
pub(super) struct Design {
    /// Each with the nodes that take it.
    pub(super) profiles: Vec<(Profile, Vec<usize>)>,
    /// The profit if no block is taken.
    without: f64,
}

impl<'a> Designer<'a> {
    pub(super) fn new(problem: &'a Problem, market: usize, settings: &'a Settings) -> Self {
        let nodes = problem.tree().nodes(problem.portfolio.markets[market].stage).to_vec();
        Self { problem, market, nodes, settings }
    }

    /// At most `count` profiles. The groups of nodes in `seeds` give candidates besides the single nodes.
    pub(super) fn design(&self, count: usize, seeds: Vec<Vec<usize>>) -> Result<Design, Error> {
        let most = (FIRST_CANDIDATES / self.problem.portfolio.plants.len().pow(2)).max(2 * count);
        let mut groups = seeds;
        groups.extend((0..self.nodes.len().min(most)).map(|node| vec![node]));
        let probabilities: Vec<f64> = self.nodes.iter().map(|node| node.probability).collect();
        let (mut candidates, mut profits, mut tried) = (Vec::new(), Vec::new(), Vec::new());
        let (mut chosen, mut without) = (Vec::new(), None);
        for _ in 0..=REFITS {
            groups.retain(|group| !group.is_empty() && !tried.contains(group));
            for profile in self.fit_all(&groups)? {
                profits.push(self.profits_of(&profile.mw, profile.cost));
                candidates.push(Some(profile));
            }
            tried.append(&mut groups);
            let without = match without {
                Some(known) => known,
                None => *without.insert(self.profit_without_blocks(&profits)?),
            };
            let earnings = Earnings {
                profits: &profits,
                without,
                probabilities: &probabilities,
                risk: self.problem.portfolio.risk,
            };
            chosen = earnings.select(chosen, count);
            groups = earnings.takers(&chosen);
        }
        let taken = chosen.into_iter().zip(groups).filter(|(_, takers)| !takers.is_empty());
        let profiles = taken.filter_map(|(candidate, takers)| Some((candidates[candidate].take()?, takers))).collect();
        Ok(Design { profiles, without: without.unwrap_or(0.0) })
    }

    /// The group as the exchange takes it, and whether every profile can be delivered on its ticks.
    pub(super) fn offer(&self, design: &Design) -> Result<(Offer, bool), Error> {
        let (market, hours) = (self.market(), self.problem.horizon.period_hours());
        let on_ticks = |(profile, _): &(Profile, Vec<usize>)| -> Result<_, Error> {
            let submission = profile.problem.submit(&profile.plan, self.settings)?;
            let mw = market.clear(&submission.bid.offers[0], profile.problem.scenarios.get(0));
            let draws = submission.replay.draws(profile.problem.scenarios.probabilities(), |outcome| outcome.profit);
            let profit: Option<f64> = draws.into_iter().map(|draw| draw.map(|(weight, profit)| weight * profit)).sum();
            let cost = profit.map_or(profile.cost, |profit| self.mean_revenue(&profile.problem, &mw) - profit);
            Ok((mw, cost, submission.deliverable_on_ticks))
        };
        let rounded: Vec<_> = design.profiles.par_iter().map(on_ticks).collect();
        let rounded = rounded.into_iter().collect::<Result<Vec<_>, Error>>()?;
        let traded = rounded.iter().filter(|(mw, ..)| mw.iter().any(|&mw| mw != 0.0));
        // The exchange compares a block's surplus with 0, so a limit also carries what no block would earn.
        let blocks = traded.enumerate().map(|(index, (mw, cost, _))| {
            Block::costing(
                format!("block_{}", index + 1),
                (cost + design.without) / market.weight.max(1e-9),
                mw,
                hours,
                &market.rules,
            )
        });
        Ok((
            Offer::new(market.name.clone(), None, Form::Blocks(blocks.collect())),
            rounded.iter().all(|profile| profile.2),
        ))
    }

    fn market(&self) -> &Market {
        &self.problem.portfolio.markets[self.market]
    }

    /// Groups that no one profile suits, or that time did not allow, give none.
    fn fit_all(&self, groups: &[Vec<usize>]) -> Result<Vec<Profile>, Error> {
        let fitted: Vec<_> = groups.par_iter().map(|group| self.fit(group)).collect();
        fitted.into_iter().filter(|fit| !matches!(fit, Err(Error::Infeasible | Error::NoSolution(_)))).collect()
    }

    fn fit(&self, group: &[usize]) -> Result<Profile, Error> {
        let problem = self.one_quantity_for(group);
        let plan = problem.solve(self.settings)?;
        let mw = plan.outcomes[0].decisions.trades[self.market].mw.clone();
        Ok(Profile { cost: self.mean_revenue(&problem, &mw) - plan.expected_profit, mw, problem, plan })
    }

    /// The problem of selling the same at each of some nodes.
    fn one_quantity_for(&self, group: &[usize]) -> Problem {
        let mut members: Vec<usize> = group.iter().flat_map(|&node| &self.nodes[node].scenarios).copied().collect();
        // Revenue is linear in the price, so if nothing else is random the mean stands for them all.
        let scenarios = if self.problem.has_only_its_price_random() {
            self.problem.scenarios.subset(&members).mean()
        } else {
            members.truncate(FITTED_SCENARIOS.max(self.nodes[group[0]].scenarios.len()));
            self.problem.scenarios.subset(&members)
        };
        let mut problem = self.problem.under(scenarios);
        problem.portfolio.markets[self.market].offer = OfferForm::Quantity;
        problem.portfolio.risk = Risk::Neutral;
        problem
    }

    /// Taken at the node with least to gain, since that is where no block will be taken.
    fn profit_without_blocks(&self, profits: &[Vec<f64>]) -> Result<f64, Error> {
        let best_at = |node: usize| profits.iter().map(|own| own[node]).fold(f64::NEG_INFINITY, f64::max);
        let poorest = (0..self.nodes.len()).min_by(|&a, &b| best_at(a).total_cmp(&best_at(b))).unwrap_or(0);
        let mut problem = self.one_quantity_for(&[poorest]);
        problem.portfolio.markets[self.market].accepted = Some(vec![0.0; problem.horizon.periods()]);
        match problem.solve(&self.settings.with_grace()) {
            Ok(plan) => Ok(plan.expected_profit),
            // The plants cannot stand still, so the blocks are priced to be taken far below any scenario.
            Err(Error::Infeasible) if !profits.is_empty() => {
                let all = || profits.iter().flatten().copied();
                let (worst, best) = (all().fold(f64::INFINITY, f64::min), all().fold(f64::NEG_INFINITY, f64::max));
                Ok(worst - (best - worst).max(worst.abs()).max(1.0))
            }
            Err(error) => Err(error),
        }
    }

    fn profits_of(&self, mw: &[f64], cost: f64) -> Vec<f64> {
        self.nodes.iter().map(|node| self.revenue(self.problem, node.scenarios[0], mw) - cost).collect()
    }

    fn mean_revenue(&self, problem: &Problem, mw: &[f64]) -> f64 {
        problem
            .scenarios
            .probabilities()
            .iter()
            .enumerate()
            .map(|(scenario, probability)| probability * self.revenue(problem, scenario, mw))
            .sum()
    }

    fn revenue(&self, problem: &Problem, scenario: usize, mw: &[f64]) -> f64 {
        let prices = problem.scenarios.get(scenario).values(self.market().price());
        self.market().weight
            * problem.horizon.period_hours()
            * prices.iter().zip(mw).map(|(price, mw)| price * mw).sum::<f64>()
    }
}
