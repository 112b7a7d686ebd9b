//! The extensive form: every scenario's plants and every node's sales in one model.

use offerstack_equivalent::{Equivalent, Tree};
use offerstack_markets::{Deviation, Imbalance, Market, Product, Sale};
use offerstack_milp::{Expr, Model, Solution, Var};
use offerstack_plants::{Operation, Schedule};
use offerstack_series::Scenario;

use crate::portfolio::Book;
use crate::{Decisions, Outcome, Problem, Trade};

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
    problem: &'a Problem,
}

/// One scenario's part of the model.
#[derive(Clone)]
pub(crate) struct Dispatch {
    /// By plant.
    pub(crate) operations: Vec<Operation<Expr>>,
    /// By book; empty where output must equal the position.
    pub(crate) deviations: Vec<Deviation>,
}

impl<'a> Extensive<'a> {
    /// The model without the exchanges' step limits, which seldom bind and cost many binaries.
    pub(crate) fn build(problem: &'a Problem) -> Self {
        let tree = problem.tree();
        let mut equivalent = Equivalent::new(&tree);
        let span = span_mw(problem);
        let sales = problem.portfolio.markets.iter().map(|market| {
            equivalent.per_node(market.stage, |model, node| {
                let scenario = problem.scenarios.get(node.scenarios[0]);
                model.within(&scope_of(problem, market), |model| {
                    market.formulate(model, scenario, problem.horizon.period_hours(), span)
                })
            })
        });
        let sales: Vec<Vec<Sale>> = sales.collect();
        let builder = Builder { problem, tree: &tree, sales: &sales, books: problem.portfolio.books(), span };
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

    pub(crate) fn limit_steps(&mut self) {
        let span = span_mw(self.problem);
        let builder = Builder { problem: self.problem, tree: &self.tree, sales: &self.sales, books: Vec::new(), span };
        builder.for_each_offer(&mut self.model, |model, market, siblings| market.limit_steps(model, siblings, span));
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

    /// The whole-numbered variables that the outcomes' schedules give values for.
    pub(crate) fn integers_in(&self, outcomes: &[Outcome]) -> Vec<(Var, f64)> {
        self.integers_of(outcomes.iter().map(|outcome| &outcome.decisions.schedules[..]))
    }

    /// The binaries of price-quota curves that each scenario's trades give values for.
    pub(crate) fn steps_of<'b>(&self, decisions: impl Iterator<Item = &'b Decisions>) -> Vec<(Var, f64)> {
        let decisions: Vec<&Decisions> = decisions.collect();
        let mut steps = Vec::new();
        for (index, (market, sales)) in self.problem.portfolio.markets.iter().zip(&self.sales).enumerate() {
            for (node, sale) in self.tree.nodes(market.stage).iter().zip(sales) {
                steps.extend(
                    decisions
                        .get(node.scenarios[0])
                        .into_iter()
                        .flat_map(|one| sale.steps_at(&one.trades[index].price)),
                );
            }
        }
        steps
    }

    /// The whole-numbered variables that each scenario's schedules give values for.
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

struct Builder<'a> {
    problem: &'a Problem,
    tree: &'a Tree,
    sales: &'a [Vec<Sale>],
    books: Vec<Book>,
    span: f64,
}

impl Builder<'_> {
    fn sale(&self, market: usize, scenario: usize) -> &Sale {
        &self.sales[market][self.tree.node_of(self.problem.portfolio.markets[market].stage, scenario)]
    }

    /// Calls `add_rows` for each group of nodes that answer one submitted offer.
    fn for_each_offer(&self, model: &mut Model, add_rows: impl Fn(&mut Model, &Market, &[(Scenario<'_>, &Sale)])) {
        for (market, sales) in self.problem.portfolio.markets.iter().zip(self.sales) {
            let nodes = self.tree.nodes(market.stage);
            for (parent, siblings) in self.tree.siblings(market.stage).into_iter().enumerate() {
                let siblings: Vec<_> = siblings
                    .into_iter()
                    .map(|node| (self.problem.scenarios.get(nodes[node].scenarios[0]), &sales[node]))
                    .collect();
                model.within(&format!("n{}", parent + 1), |model| {
                    model.within(&scope_of(self.problem, market), |model| add_rows(model, market, &siblings));
                });
            }
        }
    }

    /// `position_range`: after each energy market, `-consumption <= contracts + Σ accepted <= output`.
    fn limit_positions(&self, equivalent: &mut Equivalent<'_>) {
        let portfolio = &self.problem.portfolio;
        for book in &self.books {
            let (least, most) = portfolio.position_range(book);
            let markets: Vec<usize> = portfolio.energy_markets(book).collect();
            for (count, market) in markets
                .iter()
                .map(|&market| &portfolio.markets[market])
                .enumerate()
                .filter(|(_, market)| market.accepted.is_none())
            {
                equivalent.per_node(market.stage, |model, node| {
                    let contracted: Vec<Vec<f64>> =
                        node.scenarios.iter().map(|&scenario| self.problem.contracted(book, scenario)).collect();
                    model.within(&scope_of(self.problem, market), |model| {
                        for t in 0..self.problem.horizon.periods() {
                            let sold: Expr = markets[..=count]
                                .iter()
                                .map(|&market| self.sale(market, node.scenarios[0]).mw[t])
                                .sum();
                            let (low, high) =
                                contracted.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), mw| {
                                    (low.min(mw[t]), high.max(mw[t]))
                                });
                            model.add(("position_range", t), sold.within(least - low, most - high));
                        }
                    });
                });
            }
        }
    }

    /// `counts_towards`: a market's `max_mw` bounds its sum with the markets that count towards it,
    /// until the last of them has cleared.
    fn share_caps(&self, equivalent: &mut Equivalent<'_>) {
        let markets = &self.problem.portfolio.markets;
        for (index, capped) in markets.iter().enumerate() {
            let counts =
                |market: &Market| market.plant == capped.plant && market.counts_towards.as_ref() == Some(&capped.name);
            let others: Vec<usize> = (0..markets.len()).filter(|&other| counts(&markets[other])).collect();
            let open = others.last().map(|&last| &markets[last]).filter(|last| last.accepted.is_none());
            let (Some(last), Some(max_mw)) = (open, &capped.max_mw) else { continue };
            equivalent.per_node(last.stage, |model, node| {
                let scenario = node.scenarios[0];
                model.within(&scope_of(self.problem, capped), |model| {
                    for (t, &cap) in self.problem.scenarios.get(scenario).values(max_mw).iter().enumerate() {
                        let sold = others.iter().chain([&index]).map(|&market| self.sale(market, scenario).mw[t]);
                        model.add(("counts_towards", t), sold.sum::<Expr>().leq(cap));
                    }
                });
            });
        }
    }

    /// What one scenario's markets and contracts pay.
    fn revenue(&self, scenario: usize) -> Expr {
        let markets = 0..self.problem.portfolio.markets.len();
        markets.map(|market| &self.sale(market, scenario).revenue).sum::<Expr>()
            + self.problem.contract_revenue(scenario)
    }

    /// One scenario's plants and balances, and what they cost.
    fn deliver(&self, model: &mut Model, scenario: usize) -> (Dispatch, Expr) {
        let (portfolio, delivery) = (&self.problem.portfolio, self.problem.delivery(scenario));
        let mut cost = Expr::default();
        let mut dispatch = Dispatch { operations: Vec::new(), deviations: Vec::new() };
        for plant in &portfolio.plants {
            let formulation = model.within(plant.name(), |model| plant.formulate(delivery, model));
            cost += formulation.cost;
            dispatch.operations.push(formulation.operation);
        }
        for book in &self.books {
            model.within(&book.name, |model| {
                let deviation = self.deviation(model, book, scenario);
                self.balance_energy(model, book, scenario, &dispatch.operations, deviation.as_ref());
                self.balance_reserves(model, book, scenario, &dispatch.operations);
                if let [market] = portfolio.energy_markets(book).collect::<Vec<_>>()[..] {
                    let (place, sale) = ((self.problem, book, scenario), self.sale(market, scenario));
                    crate::merit_order::add_rows(model, place, sale, &dispatch.operations, deviation.as_ref());
                }
                dispatch.deviations.extend(deviation);
            });
        }
        cost -= dispatch.deviations.iter().map(|deviation| &deviation.revenue).sum::<Expr>();
        (dispatch, cost)
    }

    fn deviation(&self, model: &mut Model, book: &Book, scenario: usize) -> Option<Deviation> {
        let (portfolio, values) = (&self.problem.portfolio, self.problem.scenarios.get(scenario));
        let (imbalance, first) = (portfolio.imbalance.as_ref()?, portfolio.energy_markets(book).next()?);
        let (hours, market_prices) =
            (self.problem.horizon.period_hours(), values.values(portfolio.markets[first].price()));
        let mut deviation = Deviation::formulate(model, &imbalance.prices(values, &market_prices), hours, self.span);
        for (t, &assumed) in market_prices.iter().enumerate().filter(|_| matches!(imbalance, Imbalance::Penalty(_))) {
            let excess = deviation.surplus[t] - deviation.shortfall[t];
            deviation.revenue += hours * self.sale(first, scenario).resettle(model, t, excess, assumed, self.span);
        }
        Some(deviation)
    }

    /// `delivery`: `Σ power + shortfall - surplus = contracts + Σ accepted`.
    fn balance_energy(
        &self,
        model: &mut Model,
        book: &Book,
        scenario: usize,
        operations: &[Operation<Expr>],
        deviation: Option<&Deviation>,
    ) {
        for (t, contracted) in self.problem.contracted(book, scenario).into_iter().enumerate() {
            let power: Expr = book.plants.iter().map(|&plant| &operations[plant].power[t]).sum();
            let missing =
                deviation.map_or_else(Expr::default, |deviation| deviation.shortfall[t] - deviation.surplus[t]);
            let sold: Expr =
                self.problem.portfolio.energy_markets(book).map(|market| self.sale(market, scenario).mw[t]).sum();
            model.add(("delivery", t), (power + missing).equals(contracted + sold));
        }
    }

    /// `reserve_delivery`: `Σ reserve = accepted`.
    fn balance_reserves(&self, model: &mut Model, book: &Book, scenario: usize, operations: &[Operation<Expr>]) {
        for &market in &book.markets {
            let Product::Reserve(product) = self.problem.portfolio.markets[market].product else { continue };
            for (t, accepted) in self.sale(market, scenario).mw.iter().enumerate() {
                let held: Expr = book.plants.iter().map(|&plant| &operations[plant].reserve[product][t]).sum();
                model.add(("reserve_delivery", t, product), held.equals(accepted));
            }
        }
    }

    /// `before_offers`: such a decision is the same in every scenario, or is the one already taken.
    fn commit_before_offers(&self, model: &mut Model, deliveries: &[Dispatch]) {
        for (index, plant) in self.problem.portfolio.plants.iter().enumerate() {
            let first = &deliveries[0].operations[index];
            let early = first
                .details
                .iter()
                .enumerate()
                .filter(|(_, detail)| plant.decided_before_offers().contains(&detail.quantity));
            for (position, detail) in early {
                let taken = self
                    .problem
                    .committed
                    .as_ref()
                    .and_then(|schedules| schedules[index].detail(&detail.unit, detail.quantity));
                model.within(&detail.unit, |model| {
                    for (t, decision) in detail.values.iter().enumerate() {
                        if let Some(taken) = taken {
                            model.add(("before_offers", t, 0), decision.clone().equals(taken[t]));
                        }
                        for (scenario, other) in deliveries.iter().enumerate().skip(1) {
                            model.add(
                                ("before_offers", t, scenario),
                                decision.clone().equals(&other.operations[index].details[position].values[t]),
                            );
                        }
                    }
                });
            }
        }
    }
}

fn scope_of(problem: &Problem, market: &Market) -> String {
    match market.plant {
        Some(plant) => format!("{}.{}", market.name, problem.portfolio.plants[plant].name()),
        None => market.name.clone(),
    }
}

/// More than any trade, deviation, or difference between two trades can be.
pub(crate) fn span_mw(problem: &Problem) -> f64 {
    let largest = |values: &[f64]| values.iter().fold(0.0_f64, |largest, value| largest.max(value.abs()));
    let portfolio = &problem.portfolio;
    let plants: f64 = portfolio.plants.iter().map(|plant| plant.greatest_output() + plant.greatest_consumption()).sum();
    let cleared: f64 = portfolio.markets.iter().filter_map(|market| market.accepted.as_deref()).map(largest).sum();
    let contracts = portfolio.contracts.iter().map(|contract| {
        problem.scenarios.iter().map(|scenario| largest(&scenario.values(&contract.mw))).fold(0.0, f64::max)
    });
    plants + cleared + contracts.sum::<f64>()
}
