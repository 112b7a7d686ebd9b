//! Quotas on what a store feeds in, such as a warranty's cycles a day, by branch and price.
//!
//! A toll on discharge stands in for each quota, and column generation finds the tolls and the mixture of plans that
//! uses the quotas up. Where profit is concave in the content, that mixture is itself the best plan. Elsewhere, as
//! where one of its plans charges at a negative price while another discharges, that period's range is split in two.

use std::ops::Range;

use super::data::{Store, StorePlan};
use super::master::{Master, dot};
use crate::Piecewise;
use crate::algebra::bends_down;

/// Past this effort a mixed-integer solver is quicker.
const MOST_NODES: usize = 40;
const MOST_PLANS_PER_QUOTA: usize = 40;
/// By how many MW-periods a plan may overdraw a quota.
const SLACK: f64 = 1e-7;

struct Search<'a> {
    store: &'a Store,
    quotas: &'a [(Range<usize>, f64)],
    best: Option<StorePlan>,
    nodes: usize,
}

/// The best mixture of plans.
struct Relaxed {
    bound: f64,
    parts: Vec<(StorePlan, f64)>,
}

impl Store {
    /// The most profitable plan whose power fed in sums to no more than each quota over that quota's periods.
    ///
    /// `free` is the plan of [`Self::schedule`]. `None` if there is no such plan, or a short search proves none the best.
    pub fn within_quotas(
        &self,
        revenue: &[Piecewise],
        quotas: &[(Range<usize>, f64)],
        free: StorePlan,
    ) -> Option<StorePlan> {
        let mut search = Search { store: self, quotas, best: None, nodes: 0 };
        search.explore(revenue, free)?;
        search.best
    }

    /// A toll that outweighs whatever one more MW fed in could earn, if the revenues have no jumps.
    fn forbidding_toll(&self, revenue: &[Piecewise]) -> f64 {
        let steepest = |function: &Piecewise| function.pieces.iter().map(|piece| piece.slope.abs()).fold(0.0, f64::max);
        let per_mw = revenue.iter().map(steepest).fold(0.0, f64::max);
        let per_mwh = steepest(&self.end_value).max(per_mw / self.gain_per_mw);
        1.0 + 2.0 * (per_mw + per_mwh * self.loss_per_mw)
    }
}

/// Profits closer than this are equal. The master's rounding, with plans that are nearly alike, comes close to it.
fn tolerance(profit: f64) -> f64 {
    1e-6 + 1e-8 * profit.abs()
}

impl Search<'_> {
    /// Looks for a better plan within the domains of `revenue`. `None` if it gives up.
    fn explore(&mut self, revenue: &[Piecewise], free: StorePlan) -> Option<()> {
        self.nodes += 1;
        if self.is_beaten(free.profit) {
            return Some(());
        }
        if self.fits(&free) {
            self.best = Some(free);
            return Some(());
        }
        let relaxed = self.relax(revenue, free)?;
        if self.is_beaten(relaxed.bound) {
            return Some(());
        }
        let mixed = Some(self.mix(revenue, &relaxed.parts)).filter(|mixed| self.fits(mixed))?;
        if !self.is_beaten(mixed.profit) {
            self.best = Some(mixed.clone());
        }
        if self.is_beaten(relaxed.bound - tolerance(relaxed.bound)) {
            return Some(());
        }
        let (t, mw) = self.split(revenue, &relaxed.parts, &mixed).filter(|_| self.nodes < MOST_NODES)?;
        for (from, to) in [(f64::NEG_INFINITY, mw), (mw, f64::INFINITY)] {
            let mut narrowed = revenue.to_vec();
            narrowed[t] = revenue[t].within(from, to);
            if let Some(free) = self.store.schedule(&narrowed) {
                self.explore(&narrowed, free)?;
            }
        }
        Some(())
    }

    fn is_beaten(&self, profit: f64) -> bool {
        profit <= self.best.as_ref().map_or(f64::NEG_INFINITY, |best| best.profit + tolerance(best.profit))
    }

    fn usage(&self, plan: &StorePlan) -> Vec<f64> {
        self.quotas.iter().map(|(periods, _)| plan.power[periods.clone()].iter().map(|mw| mw.max(0.0)).sum()).collect()
    }

    fn fits(&self, plan: &StorePlan) -> bool {
        self.usage(plan).iter().zip(self.quotas).all(|(used, (_, quota))| *used <= quota + SLACK)
    }

    fn relax(&self, revenue: &[Piecewise], free: StorePlan) -> Option<Relaxed> {
        let quotas: Vec<f64> = self.quotas.iter().map(|quota| quota.1).collect();
        let mut master = Master::new(&quotas, self.store.forbidding_toll(revenue), free.profit, &self.usage(&free));
        let (mut bound, mut plans, mut tolls) = (free.profit, vec![free], vec![0.0; revenue.len()]);
        while bound > master.profit() + tolerance(bound) && !self.is_beaten(bound) {
            if plans.len() > MOST_PLANS_PER_QUOTA * quotas.len() {
                return None;
            }
            let prices: Vec<f64> = master.duals()[..quotas.len()].iter().map(|dual| dual.max(0.0)).collect();
            self.quotas.iter().zip(&prices).for_each(|((periods, _), &price)| tolls[periods.clone()].fill(price));
            let plan = self.store.schedule_at_tolls(revenue, &tolls)?;
            let usage = self.usage(&plan);
            bound = bound.min(plan.profit + dot(&prices, &quotas) - dot(&prices, &usage));
            master.add(plan.profit, &usage);
            plans.push(plan);
        }
        Some(Relaxed { bound, parts: master.shares().map(|(plan, share)| (plans[plan].clone(), share)).collect() })
    }

    /// The plan whose contents are the mixture's. It feeds in no more than the mixture does.
    fn mix(&self, revenue: &[Piecewise], parts: &[(StorePlan, f64)]) -> StorePlan {
        let (store, total) = (self.store, parts.iter().map(|part| part.1).sum::<f64>());
        let mut plan = StorePlan { profit: 0.0, power: Vec::new(), stored_mwh: Vec::new() };
        let mut before = store.initial_mwh;
        for (t, revenue) in revenue.iter().enumerate() {
            let level = parts.iter().map(|(plan, share)| share / total * plan.stored_mwh[t]).sum::<f64>();
            let power = store.power_for(level - store.retention * before);
            plan.profit += store.profit_at(revenue, power);
            plan.power.push(power);
            plan.stored_mwh.push(level);
            before = level;
        }
        plan.profit += store.end_value.at(before);
        plan
    }

    /// The period in which mixing loses most, and a power that parts the plans there.
    fn split(&self, revenue: &[Piecewise], parts: &[(StorePlan, f64)], mixed: &StorePlan) -> Option<(usize, f64)> {
        let loss = |t: &usize| {
            let profit = |plan: &StorePlan| self.store.profit_at(&revenue[*t], plan.power[*t]);
            parts.iter().map(|(plan, share)| share * profit(plan)).sum::<f64>() - profit(mixed)
        };
        let t = (0..revenue.len()).max_by(|a, b| loss(a).total_cmp(&loss(b)))?;
        let powers = || parts.iter().map(|(plan, _)| plan.power[t]);
        let (least, most) = (powers().fold(f64::INFINITY, f64::min), powers().fold(f64::NEG_INFINITY, f64::max));
        let joints = revenue[t].pieces.windows(2).filter(|pair| !bends_down(&pair[0], &pair[1]));
        let mut candidates = joints.map(|pair| pair[0].to.midpoint(pair[1].from)).chain([0.0]);
        Some((t, candidates.find(|&mw| least + SLACK < mw && mw < most - SLACK)?))
    }
}
