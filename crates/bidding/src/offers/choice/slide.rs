//! Improving a curve on training paths: each step in turn slides past the paths nearest to it, and the plants' dynamic
//! programs say what each path gains or loses by that, imbalance included.
//!
//! The tree decides each period's quantities, but places a step only somewhere between two of its few prices.

use offerstack_equivalent::{Risk, mean};
use offerstack_exchange::{Form, Stack};
use offerstack_markets::{Market, OfferForm, Pricing, Product};
use offerstack_milp::{Error, Settings};
use offerstack_plants::Payoff;
use offerstack_recursion::Piecewise;

use crate::bid::{offer_of, tradable};
use crate::follow::{has_dynamic_program, only};
use crate::plan::if_solved;
use crate::{Bid, Problem};

/// Beyond this, more paths cost time and move the steps little.
const MOST_PATHS: usize = 600;
/// A step slides on until this many paths in a row have brought no new best.
const LOOK_PAST: usize = 12;
const SWEEPS: usize = 2;

/// The bid with its steps where they earn most on the problem's scenarios. `None` unless one curve of energy is the last
/// offer to be made, with imbalance allowed, for one plant that has a dynamic program or for one beside wind and sun.
pub(super) fn slide(problem: &Problem, bid: &Bid, settings: &Settings) -> Result<Option<Bid>, Error> {
    let (Some(mut slider), Form::Stacks(stacks)) = (Slider::new(problem, bid), &bid.offers[0].form) else {
        return Ok(None);
    };
    let index = slider.index;
    let mut improve = || {
        slider.start(bid)?;
        let ranges = tradable(problem, index).into_iter().enumerate();
        let mut stairs: Vec<Stairs> =
            stacks.iter().zip(ranges).map(|(stack, (t, range))| slider.stairs(t, stack, range)).collect();
        for _ in 0..SWEEPS {
            slider.weigh();
            for stairs in stairs.iter_mut().take_while(|_| !settings.must_stop()) {
                for step in 1..stairs.levels.len() {
                    slider.slide(stairs, step)?;
                }
            }
        }
        Ok(Bid::new(vec![offer_of(problem, index, |t| slider.stack(&stairs[t]))], bid.committed.clone()))
    };
    if_solved(improve())
}

/// One period's stack as a division of the paths.
struct Stairs {
    period: usize,
    /// The paths by rising price.
    order: Vec<usize>,
    /// Rising quantities.
    levels: Vec<f64>,
    /// Where in `order` each level starts, and the end.
    starts: Vec<usize>,
}

/// The plant that ties periods together, or else the first, if the steps can be slid.
pub(super) fn leader(problem: &Problem) -> Option<usize> {
    let (portfolio, delivery) = (&problem.portfolio, problem.delivery(0));
    let (&[index], Some(_)) = (&portfolio.offered_markets()[..], &portfolio.imbalance) else { return None };
    let market = &portfolio.markets[index];
    let is_plain = matches!(
        (&market.offer, &market.pricing),
        (OfferForm::Curve { levels: None, .. }, Pricing::Taker { buy_price: None, .. })
    );
    let tied: Vec<usize> =
        (0..portfolio.plants.len()).filter(|&plant| portfolio.plants[plant].ties_periods(delivery)).collect();
    let is_quick = portfolio.plants.iter().all(|plant| has_dynamic_program(&**plant, delivery));
    let shares_reserve = portfolio.plants.len() > 1 && !portfolio.reserves.is_empty();
    if !is_plain
        || market.product != Product::Energy
        || portfolio.has_later_markets()
        || tied.len() > 1
        || !is_quick
        || shares_reserve
    {
        return None;
    }
    Some(tied.first().copied().unwrap_or(0))
}

struct Slider<'a> {
    problem: &'a Problem,
    index: usize,
    market: &'a Market,
    /// By plant, a payoff that holds it to its reserve and its early decisions.
    duties: Vec<Payoff>,
    /// The plant that answers last, and so takes up what the others miss by.
    leader: usize,
    paths: Vec<Path>,
}

struct Path {
    scenario: usize,
    prices: Vec<f64>,
    /// By period, what output earns by its excess over the accepted quantity.
    payments: Vec<Piecewise>,
    accepted: Vec<f64>,
    profit: f64,
    /// How much its profit counts in the objective.
    weight: f64,
}

impl<'a> Slider<'a> {
    fn new(problem: &'a Problem, bid: &Bid) -> Option<Self> {
        let (portfolio, leader) = (&problem.portfolio, leader(problem)?);
        let index = portfolio.offered_markets()[0];
        let market = &portfolio.markets[index];
        let held = portfolio
            .markets
            .iter()
            .filter(|market| market.product != Product::Energy)
            .filter_map(|market| market.accepted.as_deref());
        let duty = |plant: usize| {
            let mut payoff = Payoff::new(Vec::new(), held.clone().map(only).collect());
            payoff.early = bid.committed[plant].early(&*portfolio.plants[plant]).map(only).collect();
            payoff
        };
        let duties = (0..portfolio.plants.len()).map(duty).collect();
        Some(Self { problem, index, market, duties, leader, paths: Vec::new() })
    }

    /// Clears the bid in each path. The other plants give what is best at the path's prices, whatever is accepted.
    fn start(&mut self, bid: &Bid) -> Result<(), Error> {
        let (problem, hours) = (self.problem, self.problem.horizon.period_hours());
        let (portfolio, book) = (&problem.portfolio, &problem.portfolio.books()[0]);
        for (scenario, values) in problem.scenarios.iter().enumerate().take(MOST_PATHS) {
            let (prices, mut owed) =
                (values.values(self.market.price()).into_owned(), problem.sold_before(book, scenario));
            for plant in (0..portfolio.plants.len()).filter(|&plant| plant != self.leader) {
                let mut payoff = self.duties[plant].clone();
                payoff.power = prices.iter().map(|price| Piecewise::line(hours * price)).collect();
                let best = portfolio.plants[plant]
                    .self_schedule(problem.delivery(scenario), &payoff)
                    .ok_or(Error::Infeasible)??;
                owed.iter_mut().zip(best.schedule.power).for_each(|(owed, mw)| *owed -= mw);
            }
            let first = portfolio
                .energy_markets(book)
                .next()
                .map(|first| values.values(portfolio.markets[first].price()))
                .unwrap_or_default();
            let settled = portfolio.imbalance.iter().flat_map(|imbalance| imbalance.prices(values, &first));
            // In the hours that look ahead the plants sell freely.
            let payment = |(t, (shortfall, surplus)): (usize, (f64, f64))| match t < problem.scenarios.listed_periods()
            {
                true => Piecewise::kinked(owed[t], hours * shortfall, hours * surplus),
                false => Piecewise::line(hours * first[t]),
            };
            let (payments, accepted) =
                (settled.enumerate().map(payment).collect(), self.market.clear(&bid.offers[0], values));
            let mut path = Path { scenario, prices, payments, accepted, profit: 0.0, weight: 0.0 };
            path.profit = self.profit(&path, &path.accepted)?;
            self.paths.push(path);
        }
        Ok(())
    }

    /// Gives each path the slope of the risk measure in its profit.
    fn weigh(&mut self) {
        let mut shares: Vec<f64> =
            self.paths.iter().map(|path| self.problem.scenarios.probabilities()[path.scenario]).collect();
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
        let profits: Vec<f64> = self.paths.iter().map(|path| path.profit).collect();
        let centre = mean(&shares, &profits);
        let below = |profit: f64| {
            profits.iter().zip(&shares).filter(|(other, _)| **other < profit).map(|(_, share)| share).sum::<f64>()
        };
        for (path, share) in self.paths.iter_mut().zip(&shares) {
            path.weight = share
                * match self.problem.portfolio.risk {
                    Risk::Cvar { confidence, weight } if below(path.profit) < 1.0 - confidence => {
                        1.0 - weight + weight / (1.0 - confidence)
                    }
                    Risk::Cvar { weight, .. } => 1.0 - weight,
                    Risk::Variance { weight } => (1.0 - 2.0 * weight * (path.profit - centre)).max(0.0),
                    _ => 1.0,
                };
        }
    }

    /// A path's profit if these quantities are accepted, less what does not depend on them.
    fn profit(&self, path: &Path, accepted: &[f64]) -> Result<f64, Error> {
        let mut payoff = self.duties[self.leader].clone();
        payoff.power = path.payments.iter().zip(accepted).map(|(payment, &mw)| payment.clone().shifted(mw)).collect();
        let plant = &self.problem.portfolio.plants[self.leader];
        let best = plant.self_schedule(self.problem.delivery(path.scenario), &payoff).ok_or(Error::Infeasible)??;
        let sales: f64 = path.prices.iter().zip(accepted).map(|(price, mw)| price * mw).sum();
        Ok(self.market.weight * self.problem.horizon.period_hours() * sales + best.profit)
    }

    /// The stack's levels, with empty ones at the least and the most that can be sold where it has room for them.
    fn stairs(&self, period: usize, stack: &Stack, (least, most): (f64, f64)) -> Stairs {
        let mut order: Vec<usize> = (0..self.paths.len()).collect();
        order.sort_by(|&a, &b| self.paths[a].prices[period].total_cmp(&self.paths[b].prices[period]));
        let mut levels: Vec<f64> = stack.steps().iter().map(|step| step.1).collect();
        for extra in [0.0_f64.max(least).min(most), least, most].map(|mw| self.market.rules.nearest_volume(mw)) {
            if !levels.contains(&extra) && self.market.rules.max_steps().is_none_or(|steps| levels.len() < steps) {
                levels.push(extra);
            }
        }
        levels.sort_by(f64::total_cmp);
        let start = |&level: &f64| order.partition_point(|&path| self.paths[path].accepted[period] < level);
        let starts = levels.iter().map(start).chain([order.len()]).collect();
        Stairs { period, order, levels, starts }
    }

    /// Moves the start of a level down or up, as far as that gains most.
    fn slide(&mut self, stairs: &mut Stairs, step: usize) -> Result<(), Error> {
        let start = stairs.starts[step];
        let raised = self.best_run(stairs, (0..start).rev(), stairs.levels[step])?;
        if !raised.is_empty() {
            stairs.starts[..=step].iter_mut().for_each(|own| *own = (*own).min(start - raised.len()));
            self.apply(stairs.period, stairs.levels[step], raised);
            return Ok(());
        }
        let lowered = self.best_run(stairs, start..stairs.order.len(), stairs.levels[step - 1])?;
        stairs.starts[step..].iter_mut().for_each(|own| *own = (*own).max(start + lowered.len()));
        self.apply(stairs.period, stairs.levels[step - 1], lowered);
        Ok(())
    }

    /// The first paths at `ranks` that together gain most by selling `mw`, each with its new profit.
    fn best_run(
        &self,
        stairs: &Stairs,
        ranks: impl Iterator<Item = usize>,
        mw: f64,
    ) -> Result<Vec<(usize, f64)>, Error> {
        let mut ranks = ranks.map(|rank| stairs.order[rank]).peekable();
        let (mut run, mut gain, mut best) = (Vec::new(), 0.0, (0, 0.0));
        while let Some(index) = ranks.next().filter(|_| run.len() < best.0 + LOOK_PAST) {
            let path = &self.paths[index];
            let mut accepted = path.accepted.clone();
            accepted[stairs.period] = mw;
            let profit = self.profit(path, &accepted)?;
            gain += path.weight * (profit - path.profit);
            run.push((index, profit));
            // No step can part equal prices, so a run ends only after the last of them.
            let is_tied =
                ranks.peek().is_some_and(|&next| self.paths[next].prices[stairs.period] == path.prices[stairs.period]);
            if !is_tied && gain > best.1 + 1e-6 {
                best = (run.len(), gain);
            }
        }
        run.truncate(best.0);
        Ok(run)
    }

    fn apply(&mut self, period: usize, mw: f64, moved: Vec<(usize, f64)>) {
        for (index, profit) in moved {
            (self.paths[index].accepted[period], self.paths[index].profit) = (mw, profit);
        }
    }

    fn stack(&self, stairs: &Stairs) -> Stack {
        let points: Vec<(f64, f64)> =
            self.paths.iter().map(|path| (path.prices[stairs.period], path.accepted[stairs.period])).collect();
        self.market.stack_through(&points)
    }
}
