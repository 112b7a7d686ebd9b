//! The markets' side of one balance in one period: the best sales, given what delivering them costs.
//!
//! The worth of a position is carried up the tree as a concave function. Where nodes answer one offer,
//! neighbours whose best quantities are out of order are pooled until none are, which is optimal for
//! concave functions.

use std::mem::take;
use std::ops::Range;

use super::marginal::Marginal;
use crate::solve::separable::{Balance, Stage};

/// One period of a balance, prepared for clearing many times.
pub(super) struct Auction {
    levels: Vec<Level>,
}

/// A stage in one period.
struct Level {
    /// For each node, its node at the stage before.
    parents: Vec<usize>,
    revenues: Vec<Marginal>,
    positions: Vec<(f64, f64)>,
    /// The nodes by offer and rank.
    order: Vec<usize>,
    /// The runs of `order` with one rank in one offer.
    ties: Vec<Range<usize>>,
    /// The runs of `ties` in one offer.
    chains: Vec<Range<usize>>,
    max_steps: usize,
}

/// Neighbouring nodes that sell the same.
struct Pool {
    /// A run of the level's order.
    nodes: Range<usize>,
    /// The worth of the position after the sale.
    after: Marginal,
    revenue: Marginal,
    /// The best position after the sale; `None` if the pool is alone in its offer.
    best: Option<f64>,
}

impl Auction {
    /// `None` unless every revenue is concave, and linear where a later stage has an offer curve.
    pub(super) fn new(balance: &Balance, t: usize) -> Option<Self> {
        let before = [None].into_iter().chain(balance.stages.iter().map(Some));
        let levels = balance.stages.iter().zip(before).map(|(stage, before)| Level::new(stage, before, t));
        Some(Self { levels: levels.collect::<Option<_>>()? })
    }

    /// The mean difference between the last stage's prices for its first unit and its last.
    pub(super) fn last_price_range(&self) -> f64 {
        let revenues = &self.levels[self.levels.len() - 1].revenues;
        revenues.iter().map(Marginal::loss_range).sum::<f64>() / revenues.len() as f64
    }

    /// The quantities by stage and node that maximise the weighted revenue plus each scenario's worth of
    /// its final position; `None` if there are none. Only if `limit_steps` do offers keep to their step limits.
    pub(super) fn clear(
        &self,
        balance: &Balance,
        weights: &[Vec<f64>],
        worth: Vec<Marginal>,
        limit_steps: bool,
    ) -> Option<Vec<Vec<f64>>> {
        let last = self.levels.len() - 1;
        let mut after =
            gather(balance.stages[last].node_of.iter().copied().zip(worth), self.levels[last].parents.len())?;
        let mut pools: Vec<Vec<Pool>> = Vec::with_capacity(self.levels.len());
        for (stage, level) in self.levels.iter().enumerate().rev() {
            let pooled = level.pool(take(&mut after), &weights[stage], stage == 0, limit_steps)?;
            if let Some(earlier) = stage.checked_sub(1) {
                let parts = pooled.iter().map(|pool| (level.parent_of(pool), pool.after.before(&pool.revenue)));
                after = gather(parts, self.levels[earlier].parents.len())?;
            }
            pools.push(pooled);
        }

        let mut positions = vec![0.0];
        let mut sold = Vec::with_capacity(self.levels.len());
        for (level, pools) in self.levels.iter().zip(pools.iter().rev()) {
            let (mut quantities, mut reached) = (vec![0.0; level.parents.len()], vec![0.0; level.parents.len()]);
            for pool in pools {
                let before = positions[level.parent_of(pool)];
                let best =
                    pool.best.or_else(|| Some(pool.after.plus(&pool.revenue.shifted(before))?.quantity_at(0.0)))?;
                let (least, most) = pool.revenue.domain();
                let quantity = (best - before).max(least).min(most);
                if !pool.after.reaches(before + quantity) {
                    return None;
                }
                for &node in &level.order[pool.nodes.clone()] {
                    (quantities[node], reached[node]) = (quantity, before + quantity);
                }
            }
            positions = reached;
            sold.push(quantities);
        }
        Some(sold)
    }
}

/// Sums functions by node. Every node has at least one.
fn gather(parts: impl Iterator<Item = (usize, Marginal)>, nodes: usize) -> Option<Vec<Option<Marginal>>> {
    let mut parts: Vec<(usize, Marginal)> = parts.collect();
    parts.sort_by_key(|part| part.0);
    let mut parts = parts.into_iter().peekable();
    let mut sums = Vec::with_capacity(nodes);
    while let Some((node, first)) = parts.next() {
        let mut others: Vec<Marginal> =
            std::iter::from_fn(|| parts.next_if(|part| part.0 == node)).map(|part| part.1).collect();
        sums.push(Some(if others.is_empty() {
            first
        } else {
            others.push(first);
            Marginal::total(others)?
        }));
    }
    Some(sums)
}

impl Level {
    fn new(stage: &Stage, before: Option<&Stage>, t: usize) -> Option<Self> {
        let sales = &stage.sales[t];
        let mut parents = vec![0; sales.len()];
        for (&node, &parent) in stage.node_of.iter().zip(before.map_or(&[][..], |before| &before.node_of)) {
            parents[node] = parent;
        }
        let rank = |node: usize| sales[node].rank.unwrap_or(0.0) + 0.0;
        let mut order: Vec<usize> = (0..sales.len()).collect();
        order.sort_by(|&a, &b| stage.offer_of[a].cmp(&stage.offer_of[b]).then(rank(a).total_cmp(&rank(b))));
        let linked =
            |a: usize, b: usize| stage.offer_of[a] == stage.offer_of[b] && sales[a].rank.and(sales[b].rank).is_some();
        let ties = runs(&order, |&a, &b| linked(a, b) && rank(a) == rank(b));
        let chains = runs(&ties, |a, b| linked(order[a.start], order[b.start]));

        // A later curve is pooled once for all earlier positions, which needs a revenue without bends.
        let in_curves = chains.iter().filter(|chain| chain.len() > 1).flat_map(|chain| &ties[chain.clone()]);
        let bends = in_curves.flat_map(|tie| &order[tie.clone()]).any(|&node| sales[node].revenue.pieces().len() > 1);
        let revenues = sales.iter().map(|sale| Marginal::of(&sale.revenue)).collect::<Option<_>>()?;
        let positions = sales.iter().map(|sale| sale.position).collect();
        let max_steps = stage.max_steps.unwrap_or(usize::MAX).max(1);
        (before.is_none() || !bends).then_some(Self { parents, revenues, positions, order, ties, chains, max_steps })
    }

    fn parent_of(&self, pool: &Pool) -> usize {
        self.parents[self.order[pool.nodes.start]]
    }

    fn pool(
        &self,
        mut after: Vec<Option<Marginal>>,
        weights: &[f64],
        is_first: bool,
        limit_steps: bool,
    ) -> Option<Vec<Pool>> {
        let mut pools: Vec<Pool> = Vec::with_capacity(self.ties.len());
        for chain in &self.chains {
            let start = pools.len();
            for tie in &self.ties[chain.clone()] {
                let mut part = |node: usize| {
                    Some((
                        after[node].take()?.within(self.positions[node])?,
                        self.revenues[node].weighted(weights[node]),
                    ))
                };
                let (after, revenue) = if let &[node] = &self.order[tie.clone()] {
                    part(node)?
                } else {
                    let (after, revenue) =
                        self.order[tie.clone()].iter().map(|&node| part(node)).collect::<Option<(Vec<_>, Vec<_>)>>()?;
                    (Marginal::total(after)?, Marginal::total(revenue)?)
                };
                let mut pool = Pool { nodes: tie.clone(), after, revenue, best: None };
                if chain.len() > 1 {
                    pool.aim(is_first)?;
                    let clashes =
                        |low: &Pool, high: &Pool| low.best > high.best || (limit_steps && low.best == high.best);
                    while pools.len() > start && clashes(&pools[pools.len() - 1], &pool) {
                        pool = pools.pop()?.joined(&pool, is_first)?;
                    }
                }
                pools.push(pool);
            }
            while limit_steps && pools.len() - start > self.max_steps {
                let loss = |&low: &usize| pools[low].loss_on_joining(&pools[low + 1]);
                let low = (start..pools.len() - 1).min_by(|a, b| loss(a).total_cmp(&loss(b)))?;
                let high = pools.remove(low + 1);
                pools[low] = pools[low].joined(&high, is_first)?;
            }
        }
        Some(pools)
    }
}

impl Pool {
    fn aim(&mut self, is_first: bool) -> Option<()> {
        let best = if is_first && self.revenue.loss_range() > 0.0 {
            self.after.plus(&self.revenue)?.quantity_at(0.0)
        } else {
            self.after.quantity_at(-self.revenue.loss_at(0.0))
        };
        self.best = Some(best);
        Some(())
    }

    fn joined(&self, higher: &Self, is_first: bool) -> Option<Self> {
        let (after, revenue) = (self.after.plus(&higher.after)?, self.revenue.plus(&higher.revenue)?);
        let mut pool = Self { nodes: self.nodes.start..higher.nodes.end, after, revenue, best: None };
        pool.aim(is_first)?;
        Some(pool)
    }

    /// Roughly what is lost by giving two neighbours one quantity: the fewer nodes move by their distance.
    fn loss_on_joining(&self, higher: &Self) -> f64 {
        let distance = higher.best.zip(self.best).map_or(0.0, |(high, low)| high - low);
        distance * self.nodes.len().min(higher.nodes.len()) as f64
    }
}

/// The ranges of neighbouring items that belong together.
fn runs<T>(items: &[T], together: impl FnMut(&T, &T) -> bool) -> Vec<Range<usize>> {
    let mut end = 0;
    let range = |run: &[T]| {
        end += run.len();
        end - run.len()..end
    };
    items.chunk_by(together).map(range).collect()
}
