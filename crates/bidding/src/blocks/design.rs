//! Designing the profiles of an exclusive group.
//!
//! With each limit price at its profile's cost, the block of greatest surplus is the one of greatest profit,
//! so only the profiles are left to choose. Nodes' own best profiles are the first candidates. Then, as in
//! k-means, each chosen profile's takers get the one profile that serves them best together.

use offerstack_equivalent::{Node, Risk};
use offerstack_exchange::{Block, Form, Offer};
use offerstack_markets::{Market, OfferForm};
use offerstack_milp::{Error, Settings, Status};
use offerstack_plants::Audit;
use offerstack_series::Scenarios;
use rayon::prelude::*;

use super::limits::{Choice, raise_to_the_floor, separating};
use super::select::{Earnings, Take};
use super::tomorrow::{Leftover, Tomorrow};
use crate::bid::tradable;
use crate::plan::if_solved;
use crate::{Plan, Problem, check};

/// The most nodes whose own profiles are candidates, times the number of plants.
const FIRST_CANDIDATES: usize = 300;
const REFITS: usize = 4;
/// Where more than the price is random, a profile is fitted to this many of its takers' scenarios at most.
const FITTED_SCENARIOS: usize = 12;

/// The best single profile for some nodes.
pub(crate) struct Profile {
    pub(crate) mw: Vec<f64>,
    /// Its revenue less the profit that it leaves.
    cost: f64,
    leftover: Leftover,
    problem: Problem,
    plan: Plan,
}

/// A profile on the exchange's ticks.
struct Rounded<'a> {
    mw: Vec<f64>,
    cost: f64,
    takers: &'a [usize],
    is_deliverable: bool,
}

/// A problem whose early decisions are taken, seen from its block market.
pub(crate) struct Designer<'a> {
    problem: &'a Problem,
    market: usize,
    pub(crate) nodes: Vec<Node>,
    tomorrow: Tomorrow,
    settings: &'a Settings,
}

/// The profiles of a group.
pub(crate) struct Design {
    /// Each with the nodes that take it.
    pub(crate) profiles: Vec<(Profile, Vec<usize>)>,
    /// The profit if no block is taken.
    without: f64,
    /// Whether the takers come from a plan, and not from the profiles' costs.
    is_planned: bool,
}

impl<'a> Designer<'a> {
    pub(crate) fn new(problem: &'a Problem, market: usize, settings: &'a Settings) -> Self {
        let nodes = problem.tree().nodes(problem.portfolio.markets[market].stage).to_vec();
        Self { problem, market, nodes, tomorrow: Tomorrow::new(problem, market), settings }
    }

    /// At most `count` profiles.
    pub(crate) fn design(&self, count: usize) -> Result<Design, Error> {
        let most = (FIRST_CANDIDATES / self.problem.portfolio.plants.len().pow(2)).max(2 * count);
        let mut groups: Vec<Vec<usize>> = (0..self.nodes.len().min(most)).map(|node| vec![node]).collect();
        let probabilities: Vec<f64> = self.nodes.iter().map(|node| node.probability).collect();
        let (mut candidates, mut profits, mut tried) = (Vec::new(), Vec::new(), Vec::new());
        let (mut chosen, mut without) = (Vec::new(), Vec::new());
        for _ in 0..=REFITS {
            groups.retain(|group| !group.is_empty() && !tried.contains(group));
            for profile in self.fit_all(&groups)? {
                profits.push(self.takes_of(&profile));
                candidates.push(Some(profile));
            }
            tried.append(&mut groups);
            if without.is_empty() {
                without = self.without_blocks(&profits)?;
            }
            let earnings = Earnings {
                takes: &profits,
                without: &without,
                probabilities: &probabilities,
                risk: self.problem.portfolio.risk,
            };
            chosen = earnings.select(chosen, count);
            groups = earnings.takers(&chosen);
        }
        let taken = chosen.into_iter().zip(groups).filter(|(_, takers)| !takers.is_empty());
        let profiles = taken.filter_map(|(candidate, takers)| Some((candidates[candidate].take()?, takers))).collect();
        Ok(Design { profiles, without: without[0].surplus, is_planned: false })
    }

    /// The profiles of a plan of this problem.
    pub(crate) fn of_plan(&self, plan: &Plan) -> Result<Design, Error> {
        let sold = |node: usize| &plan.outcomes[self.nodes[node].scenarios[0]].decisions.trades[self.market].mw;
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for node in (0..self.nodes.len()).filter(|&node| sold(node).iter().any(|mw| mw.abs() > Audit::TOLERANCE)) {
            let alike = |group: &&mut Vec<usize>| {
                sold(group[0]).iter().zip(sold(node)).all(|(a, b)| (a - b).abs() <= Audit::TOLERANCE)
            };
            match groups.iter_mut().find(alike) {
                Some(group) => group.push(node),
                None => groups.push(vec![node]),
            }
        }
        let profile = |takers: Vec<usize>| -> Result<_, Error> {
            let members = self.scenarios_of(&takers);
            let problem = self.one_quantity_under(self.problem.scenarios.subset(&members));
            let decisions = members.iter().map(|&scenario| plan.outcomes[scenario].decisions.clone()).collect();
            let own = check::plan(&problem, decisions, plan.found_by)?;
            Ok((self.profile(problem, own)?, takers))
        };
        let profiles = groups.into_iter().map(profile).collect::<Result<Vec<_>, _>>()?;
        let takes: Vec<Vec<Take>> = profiles.iter().map(|(profile, _)| self.takes_of(profile)).collect();
        let without = if profiles.is_empty() { 0.0 } else { self.without_blocks(&takes)?[0].surplus };
        Ok(Design { profiles, without, is_planned: true })
    }

    /// The group as the exchange takes it, and whether every profile can be delivered on its ticks.
    pub(crate) fn offer(&self, design: &Design) -> Result<(Offer, bool), Error> {
        let (market, hours) = (self.market(), self.problem.horizon.period_hours());
        let rounded: Vec<_> =
            design.profiles.par_iter().map(|(profile, takers)| self.on_ticks(profile, takers)).collect();
        let mut traded = rounded.into_iter().collect::<Result<Vec<_>, Error>>()?;
        let deliverable = traded.iter().all(|block| block.is_deliverable);
        traded.retain(|block| block.mw.iter().any(|&mw| mw != 0.0));
        // The exchange compares a block's surplus with 0, so a limit also carries what no block would earn.
        let mut limits: Vec<f64> = traded.iter().map(|block| block.cost + design.without).collect();
        if design.is_planned && !traded.is_empty() {
            let choice = |(index, node): (usize, &Node)| Choice {
                revenues: traded.iter().map(|block| self.revenue(self.problem, node.scenarios[0], &block.mw)).collect(),
                takes: traded.iter().position(|block| block.takers.contains(&index)),
            };
            let traded_mwh = |block: &Rounded<'_>| hours * block.mw.iter().map(|mw| mw.abs()).sum::<f64>();
            let most_mwh = traded.iter().map(traded_mwh).fold(0.0, f64::max);
            let choices: Vec<Choice> = self.nodes.iter().enumerate().map(choice).collect();
            limits = separating(&limits, &choices, 2.0 * market.rules.price_tick * most_mwh, &Settings::default())?;
        }
        limits.iter_mut().for_each(|limit| *limit /= market.weight.max(1e-9));
        raise_to_the_floor(&mut limits, traded.iter().map(|block| &block.mw[..]), hours, &market.rules);
        let blocks = traded.iter().zip(limits).enumerate().map(|(index, (Rounded { mw, .. }, limit))| {
            Block::costing(format!("block_{}", index + 1), limit, mw, hours, &market.rules)
        });
        Ok((Offer::new(market.name.clone(), None, Form::Blocks(blocks.collect())), deliverable))
    }

    fn on_ticks<'b>(&self, profile: &Profile, takers: &'b [usize]) -> Result<Rounded<'b>, Error> {
        let Profile { problem, plan, .. } = profile;
        let submission = problem.submit(plan, self.settings)?;
        let mw = self.market().clear(&submission.bid.offers[0], problem.scenarios.get(0));
        let draws = submission.replay.draws(problem.scenarios.probabilities(), |outcome| outcome.profit);
        let profit: Option<f64> = draws.into_iter().map(|draw| draw.map(|(weight, profit)| weight * profit)).sum();
        let cost = profit
            .map_or(profile.cost, |profit| self.mean_revenue(problem, &mw) - profit + profile.leftover.extra_cost);
        Ok(Rounded { mw, cost, takers, is_deliverable: submission.deliverable_on_ticks })
    }

    fn market(&self) -> &Market {
        &self.problem.portfolio.markets[self.market]
    }

    /// Groups that no one profile suits, or that time did not allow, give none.
    fn fit_all(&self, groups: &[Vec<usize>]) -> Result<Vec<Profile>, Error> {
        let fitted: Vec<_> = groups.par_iter().map(|group| self.fit(group)).collect();
        fitted.into_iter().filter_map(|fit| if_solved(fit).transpose()).collect()
    }

    fn fit(&self, group: &[usize]) -> Result<Profile, Error> {
        if self.settings.must_stop() {
            return Err(Error::NoSolution(Status::cut_short(self.settings)));
        }
        let problem = self.one_quantity_for(group);
        let plan = problem.solve(self.settings)?;
        self.profile(problem, plan)
    }

    fn profile(&self, problem: Problem, plan: Plan) -> Result<Profile, Error> {
        let mw = plan.outcomes[0].decisions.trades[self.market].mw.clone();
        let leftover = self.tomorrow.after(&problem, &plan, self.settings)?;
        let cost = self.mean_revenue(&problem, &mw) - plan.expected_profit + leftover.extra_cost;
        Ok(Profile { cost, mw, leftover, problem, plan })
    }

    fn scenarios_of(&self, group: &[usize]) -> Vec<usize> {
        group.iter().flat_map(|&node| &self.nodes[node].scenarios).copied().collect()
    }

    /// The problem of selling the same at each of some nodes.
    fn one_quantity_for(&self, group: &[usize]) -> Problem {
        let mut members = self.scenarios_of(group);
        // Revenue is linear in the price, so if nothing else is random the mean stands for them all.
        let scenarios = if self.problem.has_only_its_price_random() && !self.problem.portfolio.plants_are_random {
            self.problem.scenarios.subset(&members).mean()
        } else {
            members.truncate(FITTED_SCENARIOS.max(self.nodes[group[0]].scenarios.len()));
            self.problem.scenarios.subset(&members)
        };
        self.one_quantity_under(scenarios)
    }

    fn one_quantity_under(&self, scenarios: Scenarios) -> Problem {
        let mut problem = self.problem.under(scenarios).offering(&OfferForm::Quantity);
        problem.portfolio.risk = Risk::Neutral;
        problem
    }

    /// Taken at the node with least to gain, since that is where no block will be taken.
    fn without_blocks(&self, profits: &[Vec<Take>]) -> Result<Vec<Take>, Error> {
        let best_at = |node: usize| profits.iter().map(|own| own[node].surplus).fold(f64::NEG_INFINITY, f64::max);
        let poorest = (0..self.nodes.len()).min_by(|&a, &b| best_at(a).total_cmp(&best_at(b))).unwrap_or(0);
        let mut problem = self.one_quantity_for(&[poorest]);
        let may_sell_nothing = tradable(&problem, self.market).iter().all(|&(least, most)| least <= 0.0 && 0.0 <= most);
        problem.portfolio.markets[self.market].accepted = Some(vec![0.0; problem.horizon.periods()]);
        match if may_sell_nothing { problem.solve(self.settings) } else { Err(Error::Infeasible) } {
            Ok(plan) => Ok(self.takes_of(&self.profile(problem, plan)?)),
            // Selling nothing is not possible, so the blocks are priced to be taken far below any scenario.
            Err(Error::Infeasible) if !profits.is_empty() => {
                let all = || profits.iter().flatten().map(|take| take.surplus);
                let (worst, best) = (all().fold(f64::INFINITY, f64::min), all().fold(f64::NEG_INFINITY, f64::max));
                let profit = worst - (best - worst).max(worst.abs()).max(1.0);
                Ok(vec![Take { surplus: profit, profit }; self.nodes.len()])
            }
            Err(Error::Infeasible) => Err(Error::NoSolution(Status::cut_short(self.settings))),
            Err(error) => Err(error),
        }
    }

    fn takes_of(&self, profile: &Profile) -> Vec<Take> {
        let take = |node: &Node| {
            let surplus = self.revenue(self.problem, node.scenarios[0], &profile.mw) - profile.cost;
            let scenario = self.problem.scenarios.get(node.scenarios[0]);
            Take { surplus, profit: surplus + self.tomorrow.surprise(&profile.leftover, self.problem, scenario) }
        };
        self.nodes.iter().map(take).collect()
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
