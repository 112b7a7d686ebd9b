//! A portfolio on a scenario tree, and the smaller problems derived from it.

use std::sync::Arc;

use offerstack_equivalent::{Risk, Tree};
use offerstack_evaluate::{Part, StochasticProgram};
use offerstack_markets::{Market, OfferForm};
use offerstack_milp::{Error, Settings};
use offerstack_plants::{Audit, Delivery, Schedule};
use offerstack_series::{Horizon, Scenarios, Series};

use crate::portfolio::Book;
use crate::{Plan, Portfolio, Trade};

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

impl Problem {
    /// A problem in which nothing is decided yet.
    pub fn new(horizon: Horizon, scenarios: Scenarios, portfolio: Portfolio) -> Self {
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
        Self { start: (plan.outcomes.len() == self.scenarios.count()).then(|| Arc::new(plan.clone())), ..self }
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
        self.expected_value().offering(&OfferForm::Quantity)
    }

    /// What is known at each stage.
    pub fn tree(&self) -> Tree {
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
    pub fn delivery(&self, scenario: usize) -> Delivery<'_> {
        Delivery::new(&self.horizon, self.scenarios.get(scenario), &self.portfolio.reserves)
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

    /// Whether the offered markets' trades leave the position within its range, given a scenario's contracts.
    fn keeps_position(&self, trades: &[Trade], scenario: usize) -> bool {
        let offered = self.portfolio.offered_markets();
        self.portfolio.books().iter().all(|book| {
            let (least, most) = self.portfolio.position_range(book);
            let mut position = self.contracted(book, scenario);
            self.portfolio.energy_markets(book).all(|market| {
                position.iter_mut().zip(&trades[market].mw).for_each(|(position, mw)| *position += mw);
                let range = least - Audit::TOLERANCE..=most + Audit::TOLERANCE;
                !offered.contains(&market) || position.iter().all(|mw| range.contains(mw))
            })
        })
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

impl StochasticProgram for Problem {
    type Solution = Plan;

    fn probabilities(&self) -> &[f64] {
        self.scenarios.probabilities()
    }

    fn solve(&self, settings: &Settings) -> Result<Plan, Error> {
        Problem::solve(self, settings)
    }

    fn scenario(&self, index: usize) -> Self {
        self.under(self.scenarios.subset(&[index]))
    }

    fn expected_value(&self) -> Self {
        self.under(self.scenarios.mean())
    }

    fn combine(&self, probabilities: &[f64], values: &[f64]) -> f64 {
        self.portfolio.risk.value(probabilities, values)
    }

    fn with_first_stage_of(&self, plan: &Plan) -> Vec<Part<Self>> {
        let decided = &plan.outcomes()[0].decisions;
        // A risk measure weighs scenarios against each other, unless, as under CVaR, more profit is always better
        // and nothing is left that ties them.
        let groups = match self.portfolio.risk {
            Risk::Neutral => self.groups_after_clearing(),
            Risk::Cvar { .. } if !self.portfolio.has_later_markets() => self.groups_after_clearing(),
            _ => vec![(0..self.scenarios.count()).collect()],
        };
        let fixed = |group: Vec<usize>| {
            let overtrades = group.iter().any(|&scenario| !self.keeps_position(&decided.trades, scenario));
            let mut part = self.cleared(group, &decided.schedules, |market| decided.trades[market].mw.clone());
            // A cleared market may lie beyond the position's range. One that is held open at its quantity may not.
            for index in self.portfolio.offered_markets().into_iter().filter(|_| overtrades) {
                let (market, mw) = (&mut part.program.portfolio.markets[index], &decided.trades[index].mw);
                market.settle(mw.clone(), decided.trades[index].price.clone());
                (market.accepted, market.offer) = (None, OfferForm::Quantity);
                [market.min_mw, market.max_mw] = [(); 2].map(|()| Some(Series::ByPeriod(mw.clone())));
            }
            part
        };
        groups.into_iter().map(fixed).collect()
    }
}
