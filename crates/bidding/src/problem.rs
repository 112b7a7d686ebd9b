//! A portfolio on a scenario tree, and the smaller problems derived from it.

use std::sync::Arc;

use offerstack_equivalent::Tree;
use offerstack_evaluate::Part;
use offerstack_markets::{Market, OfferForm};
use offerstack_plants::{Delivery, Schedule};
use offerstack_series::{Horizon, Scenarios, Series};

use crate::portfolio::Book;
use crate::{Outcome, Plan, Portfolio};

/// A portfolio to be offered over a horizon, under weighted scenarios.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The periods.
    pub horizon: Horizon,
    /// The scenarios. Those that agree on the prices of the markets so far share a node.
    pub scenarios: Scenarios,
    /// The plants and markets.
    pub portfolio: Portfolio,
    /// Once they are taken, each plant's decisions before the offers, within any schedule that has them.
    pub committed: Option<Vec<Schedule>>,
    /// The plan of a similar problem, from which the extensive form starts.
    pub(crate) start: Option<Arc<Plan>>,
}

/// An exclusive group that is to be offered.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    /// The market's index.
    pub(crate) market: usize,
    pub(crate) max_blocks: usize,
}

impl Problem {
    /// A problem in which nothing is decided yet.
    pub fn new(horizon: Horizon, scenarios: Scenarios, portfolio: Portfolio) -> Self {
        let portfolio = portfolio.sized_for(&scenarios);
        Self { horizon, scenarios, portfolio, committed: None, start: None }
    }

    /// The same problem under other scenarios.
    pub fn under(&self, scenarios: Scenarios) -> Self {
        Self {
            horizon: self.horizon.clone(),
            scenarios,
            portfolio: self.portfolio.clone(),
            committed: self.committed.clone(),
            start: None,
        }
    }

    /// The same problem, with the on/off decisions of a similar problem's plan as a warm start. A plan for another
    /// number of scenarios is not used.
    pub fn starting_from(self, plan: &Plan) -> Self {
        Self { start: Some(Arc::new(plan.clone())), ..self }
    }

    /// The problem of a producer who stays out of every market after the offered ones.
    pub fn without_later_markets(&self) -> Self {
        let mut problem = self.clone();
        let open_stage = self.portfolio.open_stage();
        for market in problem
            .portfolio
            .markets
            .iter_mut()
            .filter(|market| Some(market.stage) > open_stage && market.follows.is_none())
        {
            market.accepted.get_or_insert_with(|| vec![0.0; self.horizon.periods()]);
        }
        problem
    }

    /// The problem of the mean scenario, whose offers sell one schedule at any price.
    pub fn fixed_for_the_mean(&self) -> Self {
        self.under(self.scenarios.mean()).offering(&OfferForm::Quantity)
    }

    /// The bound on expected imbalance, with the stage whose prices it is expected at, while a position is still to be taken.
    pub(crate) fn expected_imbalance_limit(&self) -> Option<(f64, usize)> {
        self.portfolio.open_stage().and(self.portfolio.imbalance.as_ref())?;
        let last = self.portfolio.markets.iter().rfind(|market| market.follows.is_none())?;
        Some((self.portfolio.balancing.max_expected_mw?, last.stage))
    }

    /// This problem with another form of offer in the offered markets.
    pub(crate) fn offering(&self, form: &OfferForm) -> Self {
        let mut problem = self.clone();
        for market in self.portfolio.offered_markets() {
            problem.portfolio.markets[market].offer = form.clone();
        }
        problem
    }

    /// This problem with the early decisions of these schedules, unless it has its own.
    pub(crate) fn with_commitments(&self, schedules: &[Schedule]) -> Self {
        let mut problem = self.clone();
        problem.committed.get_or_insert_with(|| schedules.to_vec());
        problem
    }

    /// The open market that takes exclusive blocks.
    pub(crate) fn block_group(&self) -> Option<Group> {
        self.portfolio.markets.iter().enumerate().find_map(|(index, market)| match market.offer {
            OfferForm::ExclusiveBlocks { max_blocks, .. } if market.accepted.is_none() => {
                Some(Group { market: index, max_blocks })
            }
            _ => None,
        })
    }

    /// The size that effort and limits go by: scenarios × plants × periods.
    pub(crate) fn plant_periods(&self) -> usize {
        self.scenarios.count() * self.portfolio.plants.len() * self.horizon.periods()
    }

    /// More than any trade, deviation, or difference between two trades can be.
    pub(crate) fn span_mw(&self) -> f64 {
        let largest = |values: &[f64]| values.iter().fold(0.0_f64, |largest, value| largest.max(value.abs()));
        let cleared = self.portfolio.markets.iter().filter_map(|market| market.accepted.as_deref()).map(largest);
        let contracts = self.portfolio.contracts.iter().map(|contract| {
            self.scenarios.iter().map(|scenario| largest(&scenario.values(&contract.mw))).fold(0.0, f64::max)
        });
        self.portfolio.size_mw() + cleared.sum::<f64>() + contracts.sum::<f64>()
    }

    /// The risk measure of one outcome for each scenario.
    pub(crate) fn objective_of<'a>(&self, outcomes: impl IntoIterator<Item = &'a Outcome>) -> f64 {
        let profits: Vec<f64> = outcomes.into_iter().map(|outcome| outcome.profit).collect();
        self.portfolio.risk.value(self.scenarios.probabilities(), &profits)
    }

    /// What is known at each stage.
    pub(crate) fn tree(&self) -> Tree {
        (0..self.portfolio.stages()).fold(Tree::new(self.scenarios.probabilities().to_vec()), |tree, stage| {
            // The hours that look ahead are traded after delivery, when the whole scenario is known.
            if self.portfolio.markets.iter().any(|market| market.stage == stage && market.follows.is_some()) {
                return tree.branch(|index| index);
            }
            let names = self.portfolio.revealed_at(stage);
            tree.branch(|index| {
                let values = names.iter().filter_map(|name| self.scenarios.get(index).path(name)).flatten();
                let curves = names.iter().filter_map(|name| self.scenarios.get(index).curves(name)).flatten();
                let steps = curves.flat_map(|curve| curve.steps()).flat_map(|(mw, price)| [mw, price]);
                // Adding 0 turns -0 into 0, which has other bits.
                values.chain(steps).map(|value| (value + 0.0).to_bits()).collect::<Vec<u64>>()
            })
        })
    }

    /// One scenario as the plants see it.
    pub(crate) fn delivery(&self, scenario: usize) -> Delivery<'_> {
        Delivery::new(&self.horizon, self.scenarios.get(scenario), &self.portfolio.reserves)
            .looking_ahead_from(self.scenarios.listed_periods())
    }

    /// Whether the plants face the same task in every scenario, so that one least-cost dispatch serves all.
    ///
    /// That is a smaller model, and under the variance a truer one: with a dispatch of its own, a lucky
    /// scenario could fill its dearest cost block first just to bring its profit nearer the mean.
    pub(crate) fn has_one_dispatch(&self) -> bool {
        let portfolio = &self.portfolio;
        let sells_alike =
            |market: &Market| market.accepted.is_some() || (market.offer == OfferForm::Quantity && market.stage == 0);
        portfolio.imbalance.is_none()
            && !portfolio.plants_are_random
            && portfolio.markets.iter().all(sells_alike)
            && portfolio.contracts.iter().all(|contract| !matches!(contract.mw, Series::Random(_)))
    }

    /// Whether one offered market's price is all that differs between the scenarios.
    pub(crate) fn has_only_its_price_random(&self) -> bool {
        match (self.scenarios.names(), &self.portfolio.offered_markets()[..]) {
            ([name], &[market]) => *self.portfolio.markets[market].price() == Series::Random(name.clone()),
            _ => false,
        }
    }

    /// The scenarios that must be solved together once the offered markets have cleared.
    pub fn groups_after_clearing(&self) -> Vec<Vec<usize>> {
        match self.portfolio.open_stage().filter(|_| self.portfolio.has_later_markets()) {
            Some(stage) => self.tree().nodes(stage).iter().map(|node| node.scenarios.clone()).collect(),
            None => (0..self.scenarios.count()).map(|scenario| vec![scenario]).collect(),
        }
    }

    /// The groups of scenarios that the offered markets cannot tell apart.
    pub(crate) fn first_stage_nodes(&self) -> Vec<Vec<usize>> {
        let tree = self.tree();
        tree.nodes(self.portfolio.open_stage().unwrap_or(0)).iter().map(|node| node.scenarios.clone()).collect()
    }

    /// Some scenarios, after the offered markets have accepted `accepted(market index)`.
    pub(crate) fn cleared(
        &self,
        scenarios: Vec<usize>,
        committed: &[Schedule],
        accepted: impl Fn(usize) -> Vec<f64>,
    ) -> Part<Self> {
        let mut problem = self.under(self.scenarios.subset(&scenarios));
        for market in self.portfolio.offered_markets() {
            problem.portfolio.markets[market].accepted = Some(accepted(market));
        }
        problem.committed.get_or_insert_with(|| committed.to_vec());
        Part::new(scenarios, problem)
    }

    /// What the contracts pay over the horizon in a scenario.
    pub(crate) fn contract_revenue(&self, scenario: usize) -> f64 {
        let scenario = self.scenarios.get(scenario);
        let per_hour = self.portfolio.contracts.iter().map(|contract| {
            let (mw, price) = (scenario.values(&contract.mw), scenario.values(&contract.price));
            mw.iter().zip(price.iter()).map(|(mw, price)| mw * price).sum::<f64>()
        });
        self.horizon.period_hours() * per_hour.sum::<f64>()
    }

    /// What contracts and cleared markets have sold of a book's output in each period of a scenario.
    pub(crate) fn sold_before(&self, book: &Book, scenario: usize) -> Vec<f64> {
        let mut sold = self.contracted(book, scenario);
        for accepted in
            self.portfolio.energy_markets(book).filter_map(|market| self.portfolio.markets[market].accepted.as_ref())
        {
            sold.iter_mut().zip(accepted).for_each(|(sold, mw)| *sold += mw);
        }
        sold
    }

    /// The MW that a book's contracts have sold in each period of a scenario.
    pub(crate) fn contracted(&self, book: &Book, scenario: usize) -> Vec<f64> {
        let mut total = vec![0.0; self.horizon.periods()];
        for &contract in &book.contracts {
            let sold = self.scenarios.get(scenario).values(&self.portfolio.contracts[contract].mw);
            total.iter_mut().zip(sold.iter()).for_each(|(total, mw)| *total += mw);
        }
        total
    }
}
