//! A problem's model, and the way between its variables and decisions.

use std::time::Instant;

use offerstack_equivalent::{Equivalent, Tree};
use offerstack_markets::{Market, Sale};
use offerstack_milp::{Error, Expr, Model, Settings, Solution, Status, Var};
use offerstack_plants::Schedule;

use super::rows::{Builder, Dispatch};
use crate::{Decisions, Problem, Trade};

/// The most plant-periods in one model. Its solve then takes some gigabytes.
const MAX_SIZE: usize = 500_000;

pub(crate) fn fits(problem: &Problem) -> bool {
    problem.plant_periods() <= MAX_SIZE
}

pub(crate) fn check_size(problem: &Problem) -> Result<(), Error> {
    let size = problem.plant_periods();
    let cause = || {
        format!(
            "this needs one model of {size} plant-periods (scenarios × plants × periods), and the limit is {MAX_SIZE}"
        )
    };
    if fits(problem) { Ok(()) } else { Err(Error::TooLarge(cause())) }
}

/// A problem's model, with the way back from its variables to decisions.
pub(crate) struct Extensive<'a> {
    pub(crate) model: Model,
    pub(crate) tree: Tree,
    /// By market and node.
    pub(crate) sales: Vec<Vec<Sale>>,
    /// By scenario.
    pub(crate) deliveries: Vec<Dispatch>,
    /// By scenario.
    pub(crate) profits: Vec<Expr>,
    pub(crate) problem: &'a Problem,
}

impl<'a> Extensive<'a> {
    /// The model without the exchanges' step limits, which seldom bind and cost many binaries.
    pub(crate) fn build(problem: &'a Problem) -> Self {
        let tree = problem.tree();
        let mut equivalent = Equivalent::new(&tree);
        let span = problem.span_mw();
        let sales = problem.portfolio.markets.iter().map(|market| {
            equivalent.per_node(market.stage, |model, node| {
                let scenario = problem.scenarios.get(node.scenarios[0]);
                model.within(&problem.portfolio.full_name_of(market), |model| {
                    market.formulate(model, scenario, problem.horizon.period_hours(), span)
                })
            })
        });
        let sales: Vec<Vec<Sale>> = sales.collect();
        let builder = Builder::new(problem, &tree, &sales);
        builder.for_each_offer(equivalent.model(), |model, market, siblings| market.link(model, siblings, span));
        builder.limit_positions(&mut equivalent);
        builder.share_caps(&mut equivalent);
        let (mut common, is_common) = (None, problem.has_one_dispatch());
        let (deliveries, profits): (Vec<_>, Vec<_>) = equivalent
            .per_scenario(|model, scenario| {
                let mut deliver = || builder.deliver(model, scenario);
                let (dispatch, cost) = if is_common { common.get_or_insert_with(deliver).clone() } else { deliver() };
                (dispatch, builder.revenue(scenario) - cost)
            })
            .into_iter()
            .unzip();
        builder.limit_expected_imbalance(&mut equivalent, &deliveries);
        builder.commit_before_offers(equivalent.model(), &deliveries);
        Self {
            model: equivalent.finish(profits.clone(), problem.portfolio.risk),
            tree,
            sales,
            deliveries,
            profits,
            problem,
        }
    }

    /// As [`Self::build`], unless there is no time to build and load it, neither of which can be cut short.
    pub(crate) fn build_in_time(problem: &'a Problem, settings: &Settings) -> Result<Self, Error> {
        /// Loading, copying and dropping a model take about this many times as long as building it.
        const HANDLING: u32 = 4;
        check_size(problem)?;
        if let Some(left) = settings.time_left().filter(|_| problem.scenarios.count() > 1) {
            let started = Instant::now();
            Extensive::build(&problem.under(problem.scenarios.subset(&[0])));
            if started.elapsed() * HANDLING * problem.scenarios.count() as u32 > left {
                return Err(Error::NoSolution(Status::TimeLimit));
            }
        }
        Ok(Self::build(problem))
    }

    pub(crate) fn with_step_limits(problem: &'a Problem) -> Self {
        let mut form = Self::build(problem);
        let mut model = std::mem::take(&mut form.model);
        form.limit_steps(&mut model);
        form.model = model;
        form
    }

    /// Adds the step limits to this form's model, or to a copy of it.
    pub(crate) fn limit_steps(&self, model: &mut Model) {
        let span = self.problem.span_mw();
        let builder = Builder::new(self.problem, &self.tree, &self.sales);
        builder.for_each_offer(model, |model, market, siblings| market.limit_steps(model, siblings, span));
    }

    pub(crate) fn decisions(&self, solution: &Solution) -> Vec<Decisions> {
        let in_scenario = |(scenario, dispatch): (usize, &Dispatch)| {
            let trade = |(market, sales): (&Market, &Vec<Sale>)| {
                let sale = &sales[self.tree.node_of(market.stage, scenario)];
                Trade::new(
                    sale.mw.iter().map(|mw| solution.value(mw)).collect(),
                    sale.price.iter().map(|price| solution.value(price)).collect(),
                )
            };
            let trades = self.problem.portfolio.markets.iter().zip(&self.sales).map(trade).collect();
            let plants = self.problem.portfolio.plants.iter().zip(&dispatch.operations);
            Decisions::new(trades, plants.map(|(plant, operation)| plant.schedule(operation, solution)).collect())
        };
        self.deliveries.iter().enumerate().map(in_scenario).collect()
    }

    /// Starts this form's model, or a copy of it, from the integers of these decisions.
    pub(crate) fn suggest(&self, decisions: &[Decisions], model: &mut Model) {
        self.integers_in(decisions).into_iter().for_each(|(var, value)| model.suggest(var, value));
    }

    /// The integer variables that each scenario's decisions give values for: the plants', then the curves'.
    pub(crate) fn integers_in(&self, decisions: &[Decisions]) -> Vec<(Var, f64)> {
        [self.integers_of(decisions.iter().map(|decided| &decided.schedules[..])), self.steps_of(decisions)].concat()
    }

    /// The binaries of price-quota curves that each scenario's trades give values for.
    pub(crate) fn steps_of(&self, decisions: &[Decisions]) -> Vec<(Var, f64)> {
        let mut steps = Vec::new();
        for (index, (market, sales)) in self.problem.portfolio.markets.iter().zip(&self.sales).enumerate() {
            for (node, sale) in self.tree.nodes(market.stage).iter().zip(sales) {
                steps.extend(sale.steps_at(&decisions[node.scenarios[0]].trades[index].price));
            }
        }
        steps
    }

    /// The integer variables that each scenario's schedules give values for.
    pub(crate) fn integers_of<'b>(&self, schedules: impl Iterator<Item = &'b [Schedule]>) -> Vec<(Var, f64)> {
        let plants = self
            .deliveries
            .iter()
            .zip(schedules)
            .flat_map(|(dispatch, schedules)| dispatch.operations.iter().zip(schedules));
        let values = plants.flat_map(|(operation, schedule)| operation.zip(schedule));
        values
            .filter_map(|(expr, value)| Some((expr.as_var().filter(|&var| self.model.is_integer(var))?, value.round())))
            .collect()
    }
}
