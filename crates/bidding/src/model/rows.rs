//! The rows that join plants and markets: positions, delivery and early commitments.

use offerstack_equivalent::{Equivalent, Tree};
use offerstack_markets::{Deviation, Imbalance, Market, Product, Sale};
use offerstack_milp::{Expr, Model};
use offerstack_plants::Operation;
use offerstack_series::Scenario;

use super::merit_order;
use crate::Problem;
use crate::portfolio::Book;

/// One scenario's part of the model.
#[derive(Clone)]
pub(crate) struct Dispatch {
    /// By plant.
    pub(crate) operations: Vec<Operation<Expr>>,
    /// By book; empty where output must equal the position.
    pub(crate) deviations: Vec<Deviation>,
}

/// The rows that join a problem's plants and sales.
pub(super) struct Builder<'a> {
    problem: &'a Problem,
    tree: &'a Tree,
    sales: &'a [Vec<Sale>],
    books: Vec<Book>,
    span: f64,
}

impl<'a> Builder<'a> {
    /// `sales` are by market and node.
    pub(super) fn new(problem: &'a Problem, tree: &'a Tree, sales: &'a [Vec<Sale>]) -> Self {
        Self { problem, tree, sales, books: problem.portfolio.books(), span: problem.span_mw() }
    }

    fn sale(&self, market: usize, scenario: usize) -> &Sale {
        &self.sales[market][self.tree.node_of(self.problem.portfolio.markets[market].stage, scenario)]
    }

    /// Calls `add_rows` for each group of nodes that answer one submitted offer.
    pub(super) fn for_each_offer(
        &self,
        model: &mut Model,
        add_rows: impl Fn(&mut Model, &Market, &[(Scenario<'_>, &Sale)]),
    ) {
        for (market, sales) in self.problem.portfolio.markets.iter().zip(self.sales) {
            let nodes = self.tree.nodes(market.stage);
            for (parent, siblings) in self.tree.siblings(market.stage).into_iter().enumerate() {
                let siblings: Vec<_> = siblings
                    .into_iter()
                    .map(|node| (self.problem.scenarios.get(nodes[node].scenarios[0]), &sales[node]))
                    .collect();
                model.within(&format!("n{}", parent + 1), |model| {
                    model.within(&self.problem.portfolio.full_name_of(market), |model| {
                        add_rows(model, market, &siblings)
                    });
                });
            }
        }
    }

    /// `position_range`: after each energy market, `-consumption <= contracts + Σ accepted <= output`.
    pub(super) fn limit_positions(&self, equivalent: &mut Equivalent<'_>) {
        let portfolio = &self.problem.portfolio;
        for book in &self.books {
            let markets: Vec<usize> = portfolio.energy_markets(book).collect();
            for (count, &last) in markets.iter().enumerate() {
                let market = &portfolio.markets[last];
                if market.accepted.is_some() {
                    continue;
                }
                equivalent.per_node(market.stage, |model, node| {
                    model.within(&portfolio.full_name_of(market), |model| {
                        self.limit_position(model, book, &markets[..=count], &node.scenarios);
                    });
                });
            }
        }
    }

    /// The range must hold under the contracts of each of a node's scenarios.
    fn limit_position(&self, model: &mut Model, book: &Book, markets: &[usize], scenarios: &[usize]) {
        let contracted: Vec<_> = scenarios.iter().map(|&scenario| self.problem.contracted(book, scenario)).collect();
        for t in 0..self.problem.horizon.periods() {
            let (least, most) = self.problem.portfolio.position_range(book, t);
            let sold: Expr = markets.iter().map(|&market| self.sale(market, scenarios[0]).mw[t]).sum();
            let least_contracted = contracted.iter().map(|mw| mw[t]).fold(f64::INFINITY, f64::min);
            let most_contracted = contracted.iter().map(|mw| mw[t]).fold(f64::NEG_INFINITY, f64::max);
            model.add(("position_range", t), sold.within(least - least_contracted, most - most_contracted));
        }
    }

    /// `counts_towards`: a market's `max_mw` bounds its sum with the markets that count towards it,
    /// until the last of them has cleared.
    pub(super) fn share_caps(&self, equivalent: &mut Equivalent<'_>) {
        let markets = &self.problem.portfolio.markets;
        for (index, capped) in markets.iter().enumerate() {
            let counts =
                |market: &Market| market.plant == capped.plant && market.counts_towards.as_ref() == Some(&capped.name);
            let others: Vec<usize> = (0..markets.len()).filter(|&other| counts(&markets[other])).collect();
            let open = others.last().map(|&last| &markets[last]).filter(|last| last.accepted.is_none());
            let (Some(last), Some(max_mw)) = (open, &capped.max_mw) else { continue };
            equivalent.per_node(last.stage, |model, node| {
                let scenario = node.scenarios[0];
                model.within(&self.problem.portfolio.full_name_of(capped), |model| {
                    for (t, &cap) in self.problem.scenarios.get(scenario).values(max_mw).iter().enumerate() {
                        let sold = others.iter().chain([&index]).map(|&market| self.sale(market, scenario).mw[t]);
                        model.add(("counts_towards", t), sold.sum::<Expr>().leq(cap));
                    }
                });
            });
        }
    }

    /// What one scenario's markets and contracts pay.
    pub(super) fn revenue(&self, scenario: usize) -> Expr {
        let markets = 0..self.problem.portfolio.markets.len();
        markets.map(|market| &self.sale(market, scenario).revenue).sum::<Expr>()
            + self.problem.contract_revenue(scenario)
    }

    /// One scenario's plants and balances, and what they cost.
    pub(super) fn deliver(&self, model: &mut Model, scenario: usize) -> (Dispatch, Expr) {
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
                    merit_order::add_rows(model, place, sale, &dispatch.operations, deviation.as_ref());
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

    /// `max_expected_mw`: at each node of the last market, `|E[surplus - shortfall]| <= max_expected_mw`.
    pub(super) fn limit_expected_imbalance(&self, equivalent: &mut Equivalent<'_>, deliveries: &[Dispatch]) {
        let Some((most, stage)) = self.problem.expected_imbalance_limit() else { return };
        equivalent.per_node(stage, |model, node| {
            for t in (0..self.problem.horizon.periods()).filter(|_| node.probability > 0.0) {
                let excess = |&scenario: &usize| {
                    let deviations = deliveries[scenario].deviations.iter();
                    let share = self.problem.scenarios.probabilities()[scenario] / node.probability;
                    share * deviations.map(|deviation| deviation.surplus[t] - deviation.shortfall[t]).sum::<Expr>()
                };
                model.add(("max_expected_mw", t), node.scenarios.iter().map(excess).sum::<Expr>().within(-most, most));
            }
        });
    }

    /// `before_offers`: such a decision is the same in every scenario, or is the one already taken.
    pub(super) fn commit_before_offers(&self, model: &mut Model, deliveries: &[Dispatch]) {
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
