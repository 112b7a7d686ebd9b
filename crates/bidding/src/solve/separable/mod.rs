//! A problem as plants and markets that meet only in balances, and the way back to its decisions.

mod data;

use offerstack_equivalent::Tree;
use offerstack_markets::Product;
use offerstack_recursion::Piecewise;

use crate::portfolio::Book;
use crate::{Decisions, Portfolio, Problem, Trade};
pub(super) use data::{Balance, Found, Good, Member, Sale, Separable, Stage};

const UNLIMITED: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// A problem in separable form.
pub(super) struct Decomposed<'a> {
    pub(super) separable: Separable<'a>,
    problem: &'a Problem,
    /// For each market, its balance and its stage in that.
    places: Vec<(usize, usize)>,
}

impl<'a> Decomposed<'a> {
    /// `None` if a market cannot be put in the decomposition's terms.
    pub(super) fn new(problem: &'a Problem) -> Option<Self> {
        // Every field is named, so that a new one must be handled here or declined.
        let Problem { horizon: _, scenarios, portfolio, committed, start: _ } = problem;
        let Portfolio {
            plants,
            markets,
            reserves,
            contracts: _,
            imbalance: _,
            balancing: _,
            risk,
            plants_are_random: _,
        } = portfolio;
        let builder = Builder { problem, tree: problem.tree(), span: problem.span_mw() };
        // A bound on the mean imbalance ties scenarios together, unless each is alone at its prices.
        if let Some((_, stage)) = problem.expected_imbalance_limit()
            && (builder.tree.nodes(stage).len() < scenarios.count() || portfolio.books().len() > 1)
        {
            return None;
        }
        let member = |index: usize| Member {
            plant: &*plants[index],
            balances: Vec::new(),
            committed: committed.as_ref().map(|schedules| &schedules[index]),
        };
        let mut separable = Separable {
            deliveries: (0..scenarios.count()).map(|scenario| problem.delivery(scenario)).collect(),
            members: (0..plants.len()).map(member).collect(),
            balances: Vec::new(),
            fixed_revenue: (0..scenarios.count()).map(|scenario| problem.contract_revenue(scenario)).collect(),
            risk: *risk,
        };
        let mut places = vec![(0, 0); markets.len()];
        for book in portfolio.books() {
            for product in [Product::Energy].into_iter().chain((0..reserves.len()).map(Product::Reserve)) {
                let outlets: Vec<usize> =
                    book.markets.iter().copied().filter(|&market| markets[market].product == product).collect();
                let balance = separable.balances.len();
                outlets.iter().enumerate().for_each(|(stage, &market)| places[market] = (balance, stage));
                book.plants.iter().for_each(|&plant| separable.members[plant].balances.push(balance));
                separable.balances.push(builder.balance(&book, product, &outlets)?);
            }
        }
        (!plants.is_empty()).then_some(Self { separable, problem, places })
    }

    pub(super) fn decisions(&self, found: Found) -> Vec<Decisions> {
        let Found { schedules, sold, .. } = found;
        let decisions = schedules.into_iter().enumerate().map(|(scenario, schedules)| {
            let trades = self.problem.portfolio.markets.iter().zip(&self.places).map(|(market, &(balance, stage))| {
                let node = self.separable.balances[balance].stages[stage].node_of[scenario];
                let mw = market
                    .accepted
                    .clone()
                    .unwrap_or_else(|| sold[balance].iter().map(|period| period[stage][node]).collect());
                let price = market.prices_at(self.problem.scenarios.get(scenario), &mw);
                Trade::new(mw, price)
            });
            Decisions::new(trades.collect(), schedules)
        });
        decisions.collect()
    }
}

struct Builder<'a> {
    problem: &'a Problem,
    tree: Tree,
    span: f64,
}

impl Builder<'_> {
    fn balance(&self, book: &Book, product: Product, markets: &[usize]) -> Option<Balance> {
        let (problem, &first) = (self.problem, markets.first()?);
        let scenarios = 0..problem.scenarios.count();
        let (least, most) = problem.portfolio.power_range(book);
        let prices = problem.scenarios.iter().map(|scenario| {
            let per_hour = scenario.values(problem.portfolio.markets[first].price());
            per_hour.iter().map(|price| price * problem.horizon.period_hours()).collect()
        });
        let prices = prices.collect();
        if product != Product::Energy {
            let owed = vec![vec![0.0; problem.horizon.periods()]; scenarios.len()];
            let stages = vec![self.market(first, |_, _| UNLIMITED)?];
            return Some(Balance { good: Good::Reserve, range: (0.0, most - least), owed, prices, stages });
        }
        let owed: Vec<Vec<f64>> = scenarios.map(|scenario| problem.contracted(book, scenario)).collect();
        let position = |scenarios: &[usize], t: usize| {
            let (least, most) = problem.portfolio.position_range(book, t);
            let limits = scenarios.iter().map(|&scenario| (least - owed[scenario][t], most - owed[scenario][t]));
            limits.fold(UNLIMITED, |all, own| (all.0.max(own.0), all.1.min(own.1)))
        };
        let mut stages: Vec<Stage> =
            markets.iter().map(|&market| self.market(market, position)).collect::<Option<_>>()?;
        stages.extend(self.imbalance(first));
        Some(Balance { good: Good::Energy, range: (least, most), owed, prices, stages })
    }

    /// `position` gives the limits on the total sold, for a node's scenarios in a period.
    fn market(&self, index: usize, position: impl Fn(&[usize], usize) -> (f64, f64)) -> Option<Stage> {
        let Problem { horizon, scenarios, portfolio, .. } = self.problem;
        let market = &portfolio.markets[index];
        let (nodes, is_open) = (self.tree.nodes(market.stage), market.accepted.is_none());
        let mut sales = vec![Vec::new(); horizon.periods()];
        for node in nodes {
            let scenario = scenarios.get(node.scenarios[0]);
            let revenues = market.revenue_by_quantity(scenario, horizon.period_hours(), self.span)?;
            for (t, (revenue, &price)) in revenues.into_iter().zip(scenario.values(market.price()).iter()).enumerate() {
                let (rank, position) =
                    if is_open { (market.rank(price), position(&node.scenarios, t)) } else { (None, UNLIMITED) };
                sales[t].push(Sale { revenue, rank, position });
            }
        }
        Some(Stage {
            node_of: (0..scenarios.count()).map(|scenario| self.tree.node_of(market.stage, scenario)).collect(),
            offer_of: nodes.iter().map(|node| node.parent).collect(),
            sales,
            max_steps: market.rules.max_steps(),
        })
    }

    /// The settlement of imbalances as a last market, in which each scenario sells its surplus.
    fn imbalance(&self, first_market: usize) -> Option<Stage> {
        let Problem { horizon, scenarios, portfolio, .. } = self.problem;
        let imbalance = portfolio.imbalance.as_ref()?;
        let widest = self.problem.expected_imbalance_limit().map_or(self.span, |(most, _)| most.min(self.span));
        let mut sales = vec![Vec::new(); horizon.periods()];
        for scenario in scenarios.iter() {
            let prices = imbalance.prices(scenario, &scenario.values(portfolio.markets[first_market].price()));
            for (sales, (shortfall, surplus)) in sales.iter_mut().zip(prices) {
                let revenue = Piecewise::kinked(0.0, shortfall, surplus).within(-widest, widest);
                sales.push(Sale { revenue: revenue.scaled(horizon.period_hours()), rank: None, position: UNLIMITED });
            }
        }
        let each: Vec<usize> = (0..scenarios.count()).collect();
        Some(Stage { node_of: each.clone(), offer_of: each, sales, max_steps: None })
    }
}
