//! Moving the steps of a single plant's curves to where they earn most over many price paths.
//!
//! The tree decides each period's quantities, but places a step only somewhere between two of its few prices,
//! and says nothing about prices beyond them. Here each step in turn slides past the paths nearest to it, and
//! the plant's exact method says what each path gains or loses by that, imbalance included.

use offerstack_equivalent::Risk;
use offerstack_exchange::{Form, Stack};
use offerstack_markets::{Imbalance, Market, OfferForm, Pricing};
use offerstack_milp::Settings;
use offerstack_plants::{Payoff, Plant};
use offerstack_recursion::Piecewise;

use crate::bid::{offer_of, tradable};
use crate::{Bid, Problem};

/// Beyond this, more paths cost time and move the steps little.
const MOST_PATHS: usize = 600;
/// A step slides on until this many paths in a row have brought no new best.
const PATIENCE: usize = 12;
const SWEEPS: usize = 2;

/// A bid with its steps tuned to this problem's scenarios. `None` unless a single plant with an exact method
/// sells curves for their mean profit, with a penalty on imbalance.
pub(super) fn tune_curves(problem: &Problem, bid: &Bid, settings: &Settings) -> Option<Bid> {
    let from_tree = Tuner::new(problem, bid)?;
    // A store's curves can fit the tree's few scenarios so closely that one fixed schedule is the better start.
    let mean = problem.fixed_for_the_mean();
    let fixed = mean.solve(settings).and_then(|plan| mean.submit(&plan, settings)).ok().map(|submitted| submitted.bid);
    let from_mean = fixed.as_ref().and_then(|fixed| Some((Tuner::new(problem, fixed)?, fixed)));
    let (mut tuner, bid) = from_mean.filter(|(tuner, _)| tuner.total() > from_tree.total()).unwrap_or((from_tree, bid));
    let Form::Stacks(stacks) = &bid.offers.first()?.form else { return None };
    let mut stairs: Vec<Stairs> = stacks
        .iter()
        .zip(tradable(problem, 0))
        .enumerate()
        .map(|(t, (stack, range))| tuner.stairs(t, stack, range))
        .collect();
    for _ in 0..SWEEPS {
        for stairs in stairs.iter_mut().take_while(|_| !settings.must_stop()) {
            for step in 1..stairs.levels.len() {
                tuner.slide(stairs, step)?;
            }
        }
    }
    Some(Bid::new(vec![offer_of(problem, 0, |t| tuner.stack(&stairs[t]))], bid.committed.clone()))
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

struct Tuner<'a> {
    problem: &'a Problem,
    market: &'a Market,
    plant: &'a dyn Plant,
    penalty: f64,
    contracted: Vec<f64>,
    early: Vec<Vec<Piecewise>>,
    /// The periods from this one on only look ahead, and the plant sells freely in them.
    offered_periods: usize,
    paths: Vec<Path>,
}

struct Path {
    scenario: usize,
    prices: Vec<f64>,
    accepted: Vec<f64>,
    profit: f64,
}

impl<'a> Tuner<'a> {
    fn new(problem: &'a Problem, bid: &Bid) -> Option<Self> {
        let portfolio = &problem.portfolio;
        let ([plant], [market, others @ ..], Some(Imbalance::Penalty(penalty))) =
            (&portfolio.plants[..], &portfolio.markets[..], &portfolio.imbalance)
        else {
            return None;
        };
        let is_plain = matches!(market.offer, OfferForm::Curve { levels: None, .. })
            && matches!(market.pricing, Pricing::Taker { buy_price: None, .. });
        if !is_plain
            || market.weight != 1.0
            || portfolio.risk != Risk::Neutral
            || others.iter().any(|other| other.follows.is_none())
        {
            return None;
        }
        let held = |values: &[f64]| values.iter().map(|&value| Piecewise::zero_on(value, value)).collect();
        let mut tuner = Self {
            problem,
            market,
            plant: &**plant,
            penalty: *penalty,
            contracted: problem.contracted(&portfolio.books()[0], 0),
            early: bid.committed[0].early(&**plant).map(held).collect(),
            offered_periods: problem.scenarios.listed_periods(),
            paths: Vec::new(),
        };
        for (scenario, values) in problem.scenarios.iter().enumerate().take(MOST_PATHS) {
            let mut path = Path {
                scenario,
                prices: values.values(market.price()).into_owned(),
                accepted: market.clear(&bid.offers[0], values),
                profit: 0.0,
            };
            path.profit = tuner.profit(&path, &path.accepted)?;
            tuner.paths.push(path);
        }
        Some(tuner)
    }

    fn total(&self) -> f64 {
        self.paths.iter().map(|path| path.profit).sum()
    }

    /// A path's share of the mean profit if these quantities are accepted, less what contracts pay.
    fn profit(&self, path: &Path, accepted: &[f64]) -> Option<f64> {
        let hours = self.problem.horizon.period_hours();
        let payment = |(t, (&price, &mw)): (usize, (&f64, &f64))| {
            let penalty = if t < self.offered_periods { self.penalty } else { 0.0 };
            Piecewise::kinked(mw + self.contracted[t], hours * (price + penalty), hours * (price - penalty))
        };
        let mut payoff = Payoff::new(path.prices.iter().zip(accepted).enumerate().map(payment).collect(), Vec::new());
        payoff.early.clone_from(&self.early);
        let delivery = self.problem.delivery(path.scenario);
        let sales: f64 = path.prices.iter().zip(accepted).map(|(price, mw)| hours * price * mw).sum();
        Some(delivery.scenario.probability() * (sales + self.plant.self_schedule(delivery, &payoff)?.ok()?.profit))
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
    fn slide(&mut self, stairs: &mut Stairs, step: usize) -> Option<()> {
        let start = stairs.starts[step];
        let raised = self.best_run(stairs, (0..start).rev(), stairs.levels[step])?;
        if !raised.is_empty() {
            stairs.starts[..=step].iter_mut().for_each(|own| *own = (*own).min(start - raised.len()));
            self.apply(stairs.period, stairs.levels[step], raised);
            return Some(());
        }
        let lowered = self.best_run(stairs, start..stairs.order.len(), stairs.levels[step - 1])?;
        stairs.starts[step..].iter_mut().for_each(|own| *own = (*own).max(start + lowered.len()));
        self.apply(stairs.period, stairs.levels[step - 1], lowered);
        Some(())
    }

    /// The first paths at `ranks` that together gain most by selling `mw`, each with its new profit.
    fn best_run(&self, stairs: &Stairs, ranks: impl Iterator<Item = usize>, mw: f64) -> Option<Vec<(usize, f64)>> {
        let mut ranks = ranks.map(|rank| stairs.order[rank]).peekable();
        let (mut run, mut gain, mut best) = (Vec::new(), 0.0, (0, 0.0));
        while let Some(index) = ranks.next().filter(|_| run.len() < best.0 + PATIENCE) {
            let path = &self.paths[index];
            let mut accepted = path.accepted.clone();
            accepted[stairs.period] = mw;
            let profit = self.profit(path, &accepted)?;
            gain += profit - path.profit;
            run.push((index, profit));
            // No step can part equal prices, so a run ends only after the last of them.
            let is_tied =
                ranks.peek().is_some_and(|&next| self.paths[next].prices[stairs.period] == path.prices[stairs.period]);
            if !is_tied && gain > best.1 + 1e-6 {
                best = (run.len(), gain);
            }
        }
        run.truncate(best.0);
        Some(run)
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
