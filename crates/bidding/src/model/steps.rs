//! Meeting an exchange's limit on steps without binaries, by deciding beforehand which nodes share a step.

use offerstack_milp::{Model, Var};
use offerstack_plants::Audit;

use super::form::Extensive;
use crate::Decisions;

/// Nodes that are to sell the same in a period, with their probability and their mean quantity and price.
struct Step {
    sales: Vec<Var>,
    probability: f64,
    mw: f64,
    price: f64,
}

/// `same_step`: neighbours on the curves of `free`, a solution without the limit, are merged until they keep it.
pub(crate) fn pool_steps(form: &Extensive<'_>, free: &[Decisions], model: &mut Model) {
    let markets = form.problem.portfolio.markets.iter().enumerate();
    for (index, market) in markets.filter(|(_, market)| market.accepted.is_none() && market.rank(0.0).is_some()) {
        let Some(limit) = market.rules.max_steps() else { continue };
        let nodes = form.tree.nodes(market.stage);
        for siblings in form.tree.siblings(market.stage) {
            for t in 0..form.problem.horizon.periods() {
                let alone = |&node: &usize| {
                    let (trade, sales) =
                        (&free[nodes[node].scenarios[0]].trades[index], vec![form.sales[index][node].mw[t]]);
                    Step {
                        sales,
                        probability: nodes[node].probability.max(1e-12),
                        mw: trade.mw[t],
                        price: trade.price[t],
                    }
                };
                for step in merged(siblings.iter().map(alone).collect(), limit) {
                    step.sales.windows(2).for_each(|pair| model.add(("same_step", t), pair[0].equals(pair[1])));
                }
            }
        }
    }
}

fn merged(mut steps: Vec<Step>, limit: usize) -> Vec<Step> {
    steps.sort_by(|a, b| {
        let level = |step: &Step| (step.mw / Audit::TOLERANCE).round() + 0.0;
        level(a).total_cmp(&level(b)).then(a.price.total_cmp(&b.price))
    });
    while steps.len() > limit.max(1) {
        let loss = |&low: &usize| steps[low].loss_on_joining(&steps[low + 1]);
        let low = (0..steps.len() - 1).min_by(|a, b| loss(a).total_cmp(&loss(b))).unwrap_or(0);
        let high = steps.remove(low + 1);
        steps[low].join(high);
    }
    steps
}

impl Step {
    /// The triangle under the supply curve that one step for both gives up, as in Ward's clustering.
    fn loss_on_joining(&self, higher: &Self) -> f64 {
        let weight = self.probability * higher.probability / (self.probability + higher.probability);
        weight * (higher.mw - self.mw) * (higher.price - self.price).abs()
    }

    fn join(&mut self, other: Self) {
        self.probability += other.probability;
        let share = other.probability / self.probability;
        self.mw += share * (other.mw - self.mw);
        self.price += share * (other.price - self.price);
        self.sales.extend(other.sales);
    }
}
