//! Improving one plant in one scenario at a time, with the other scenarios' points held still.

use offerstack_markets::{Market, Product, Rung};
use offerstack_milp::Settings;
use offerstack_plants::{Audit, Payoff, Schedule};
use offerstack_recursion::Piecewise;

use crate::{Decisions, Plan, Problem, Trade};

/// The penalty per MWh that does not fit the offer, as a share of the typical price, that no gain outweighs.
pub(super) const FIRM: f64 = 30.0;

/// One scenario's place on the offer in one period.
#[derive(Clone, Copy)]
struct Point {
    mw: f64,
    /// Its place among the period's rungs.
    rung: usize,
}

/// The state of a search in a problem with one market, which takes all that the contracts do not.
#[derive(Clone)]
pub(super) struct Sweeper<'a> {
    problem: &'a Problem,
    market: &'a Market,
    span_mw: f64,
    /// What one MW earns in a period at a typical price.
    typical: f64,
    /// By scenario and period.
    rungs: Vec<Vec<Vec<Rung>>>,
    contracted: Vec<Vec<f64>>,
    points: Vec<Vec<Point>>,
    /// By scenario and plant.
    schedules: Vec<Vec<Option<Schedule>>>,
}

impl<'a> Sweeper<'a> {
    fn new(problem: &'a Problem) -> Option<Self> {
        let (portfolio, hours) = (&problem.portfolio, problem.horizon.period_hours());
        let [market] = &portfolio.markets[..] else { return None };
        if market.product != Product::Energy || portfolio.decides_before_offers() {
            return None;
        }
        let (span_mw, count) = (problem.span_mw(), problem.scenarios.count());
        let rungs = problem.scenarios.iter().map(|scenario| market.rungs(scenario, hours, span_mw));
        let rungs: Vec<Vec<Vec<Rung>>> = rungs.collect::<Option<_>>()?;
        let prices: Vec<f64> = rungs.iter().flatten().flatten().map(|rung| rung.price.abs()).collect();
        let book = &portfolio.books()[0];
        Some(Self {
            problem,
            market,
            span_mw,
            typical: hours * (prices.iter().sum::<f64>() / prices.len() as f64).max(1.0),
            rungs,
            contracted: (0..count).map(|scenario| problem.contracted(book, scenario)).collect(),
            points: vec![Vec::new(); count],
            schedules: vec![vec![None; portfolio.plants.len()]; count],
        })
    }

    /// The state in which every scenario has the mean scenario's schedules, or those that are committed. Equal
    /// quantities lie on any offer. `None` if the problem does not suit, or a plant has no method of its own.
    pub(super) fn started(problem: &'a Problem, settings: &Settings) -> Option<Self> {
        let mut sweeper = Self::new(problem)?;
        let mean = problem.under(problem.scenarios.mean());
        let mut alone = Sweeper::new(&mean)?;
        if let Some(committed) = problem.committed.as_ref().filter(|_| sweeper.market.accepted.is_some()) {
            alone.schedules = vec![committed.iter().cloned().map(Some).collect()];
        }
        alone.sweep(FIRM, settings);
        alone.decisions()?;
        sweeper.schedules.fill(alone.schedules.swap_remove(0));
        for scenario in 0..sweeper.points.len() {
            sweeper.settle(scenario, &sweeper.values(scenario, 0.0));
        }
        Some(sweeper)
    }

    pub(super) fn start_from(&mut self, plan: &Plan) {
        for (scenario, outcome) in plan.outcomes().iter().enumerate() {
            self.schedules[scenario] = outcome.decisions.schedules.iter().cloned().map(Some).collect();
            let trade = &outcome.decisions.trades[0];
            let point = |(t, rungs): (usize, &Vec<Rung>)| {
                let rung = rungs.iter().position(|rung| (rung.price - trade.price[t]).abs() <= Audit::TOLERANCE);
                Point { mw: trade.mw[t], rung: rung.unwrap_or(0) }
            };
            self.points[scenario] = self.rungs[scenario].iter().enumerate().map(point).collect();
        }
    }

    /// Reschedules every plant in every scenario, until time is up.
    pub(super) fn sweep(&mut self, penalty: f64, settings: &Settings) {
        let plants = self.problem.portfolio.plants.len();
        for scenario in 0..self.points.len() {
            if settings.must_stop() {
                break;
            }
            let values = self.values(scenario, penalty);
            let payments: Vec<Piecewise> =
                values.iter().enumerate().map(|(t, by_rung)| self.payment(scenario, t, by_rung)).collect();
            // Several plants go round twice, so that the first can answer the last.
            for plant in (0..plants).cycle().take(if plants > 1 { 2 * plants } else { 1 }) {
                self.improve(scenario, plant, &payments);
            }
            self.settle(scenario, &values);
        }
    }

    /// By period and rung: the revenue by quantity, less the penalty for not fitting the other scenarios' points.
    fn values(&self, scenario: usize, penalty: f64) -> Vec<Vec<Piecewise>> {
        let count = self.points.len();
        let weight = |other: usize| {
            // Even an impossible scenario must lie on the offer.
            penalty * self.typical * (count as f64 * self.problem.scenarios.probabilities()[other]).max(0.5)
        };
        let is_tied = penalty > 0.0 && self.market.accepted.is_none();
        let value = |t: usize, rung: &Rung| {
            let others = (0..count).filter(|&other| is_tied && other != scenario);
            others.fold(rung.revenue.clone(), |value, other| {
                let Some(point) = self.points[other].get(t) else { return value };
                let ranks = self.market.rank(rung.price).zip(self.market.rank(self.rungs[other][t][point.rung].price));
                let Some((ours, theirs)) = ranks else { return value };
                let slope = |applies: bool| if applies { weight(other) } else { 0.0 };
                value.plus(&Piecewise::kinked(point.mw, slope(ours >= theirs), -slope(ours <= theirs)))
            })
        };
        let by_period = self.rungs[scenario].iter().enumerate();
        by_period.map(|(t, rungs)| rungs.iter().map(|rung| value(t, rung)).collect()).collect()
    }

    /// The payment for the portfolio's output: the best rung's value, falling away where the market takes no more.
    fn payment(&self, scenario: usize, t: usize, by_rung: &[Piecewise]) -> Piecewise {
        let best = by_rung.iter().fold(Piecewise::default(), |best, value| best.or(value));
        let ends: Vec<(f64, f64)> = best.pieces().flatten().collect();
        let (Some(&(least, first)), Some(&(most, last))) = (ends.first(), ends.last()) else { return best };
        let (shortfall, surplus) = self.deviation_prices(scenario, t);
        let reach = 3.0 * self.span_mw;
        let below = Piecewise::through([(least - reach, first - shortfall * reach), (least, first)]);
        let above = Piecewise::through([(most, last), (most + reach, last + surplus * reach)]);
        best.or(&below).or(&above).shifted(self.contracted[scenario][t])
    }

    /// What one MW too few costs and one too many earns. Only a market that has cleared is deviated from.
    fn deviation_prices(&self, scenario: usize, t: usize) -> (f64, f64) {
        let forbidding = 10.0 * FIRM * self.typical * self.points.len() as f64;
        let imbalance = self.problem.portfolio.imbalance.as_ref().filter(|_| self.market.accepted.is_some());
        imbalance.map_or((forbidding, -forbidding), |imbalance| {
            let prices: Vec<f64> = self.rungs[scenario].iter().map(|rungs| rungs[0].price).collect();
            let (shortfall, surplus) = imbalance.prices(self.problem.scenarios.get(scenario), &prices)[t];
            (shortfall * self.problem.horizon.period_hours(), surplus * self.problem.horizon.period_hours())
        })
    }

    fn output(&self, scenario: usize, t: usize, without: Option<usize>) -> f64 {
        let others = self.schedules[scenario].iter().enumerate().filter(|(plant, _)| Some(*plant) != without);
        others.filter_map(|(_, schedule)| Some(schedule.as_ref()?.power[t])).sum()
    }

    /// Replaces a plant's schedule if its own method finds a better one.
    fn improve(&mut self, scenario: usize, index: usize, payments: &[Piecewise]) {
        let (plant, delivery) = (&*self.problem.portfolio.plants[index], self.problem.delivery(scenario));
        let own = |(t, payment): (usize, &Piecewise)| {
            let shifted = payment.clone().shifted(-self.output(scenario, t, Some(index)));
            shifted.within(-plant.greatest_consumption(), plant.greatest_output())
        };
        let payoff = Payoff::new(payments.iter().enumerate().map(own).collect(), Vec::new());
        let found = match plant.self_schedule(delivery, &payoff) {
            Some(Ok(response)) => Some(response.schedule),
            // No schedule fits this payoff, so the plant keeps its own.
            Some(Err(_)) => None,
            None => plant.quick_schedule(delivery, &payoff),
        };
        let valued = |schedule: Schedule| {
            let mut audit = Audit::new(payments.len());
            plant.check(delivery, &schedule, &mut audit);
            audit.violations().is_empty().then(|| (audit.profit() + payoff.of(plant, &schedule), schedule))
        };
        let candidates = found.into_iter().chain(self.schedules[scenario][index].take()).filter_map(valued);
        self.schedules[scenario][index] = candidates.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1);
    }

    /// Puts a scenario's output on the rung that values it most.
    fn settle(&mut self, scenario: usize, values: &[Vec<Piecewise>]) {
        let point = |(t, by_rung): (usize, &Vec<Piecewise>)| {
            let sold = || self.output(scenario, t, None) - self.contracted[scenario][t];
            let mw = self.market.accepted.as_ref().map_or_else(sold, |accepted| accepted[t]);
            let value = |rung: usize| by_rung[rung].peak(mw - 1e-6, mw + 1e-6).map_or(f64::NEG_INFINITY, |peak| peak.1);
            Point { mw, rung: (0..by_rung.len()).rev().max_by(|&a, &b| value(a).total_cmp(&value(b))).unwrap_or(0) }
        };
        self.points[scenario] = values.iter().enumerate().map(point).collect();
    }

    /// The present state, which the checker may well refuse; `None` before every plant has a schedule.
    pub(super) fn decisions(&self) -> Option<Vec<Decisions>> {
        let in_scenario = |(scenario, points): (usize, &Vec<Point>)| {
            let schedules = self.schedules[scenario].iter().cloned().collect::<Option<_>>()?;
            let mw: Vec<f64> = points.iter().map(|point| point.mw).collect();
            let prices = match self.market.quota() {
                Some(_) => {
                    points.iter().zip(&self.rungs[scenario]).map(|(point, rungs)| rungs[point.rung].price).collect()
                }
                None => self.market.prices_at(self.problem.scenarios.get(scenario), &mw),
            };
            Some(Decisions::new(vec![Trade::new(mw, prices)], schedules))
        };
        self.points.iter().enumerate().map(in_scenario).collect()
    }
}
