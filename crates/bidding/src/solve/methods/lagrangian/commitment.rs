//! Decisions before the offers: priced like a balance for the bound, then rounded to one plan for the recovery.

use offerstack_milp::{Error, Model, Settings};
use offerstack_plants::{Schedule, respond};
use offerstack_recursion::Piecewise;

use super::relaxation::Relaxation;
use crate::solve::separable::{Balance, Good, Member, Sale, Separable, Stage};

/// What agreeing with the relaxation pays: far more than any plant's costs, which only break ties.
const AGREEMENT: f64 = 1e8;

impl<'a> Separable<'a> {
    /// The problem with a balance for each early decision that is still open; `None` if there is none.
    pub(super) fn with_priced_commitments(&self) -> Option<Self> {
        let is_open =
            |member: &Member<'_>| member.committed.is_none() && !member.plant.decided_before_offers().is_empty();
        if self.deliveries.len() == 1 || !self.members.iter().any(is_open) {
            return None;
        }
        let mut priced = self.clone();
        for member in priced.members.iter_mut().filter(|member| is_open(member)) {
            let operation = member.plant.formulate(self.deliveries[0], &mut Model::default()).operation;
            for _ in operation.early(member.plant) {
                member.balances.push(priced.balances.len());
                priced.balances.push(self.agreement(member.size_mw()));
            }
        }
        Some(priced)
    }

    /// The problem in which the members with a plan here must keep to it.
    pub(super) fn committed_to(&self, plans: &'a [Option<Schedule>]) -> Self {
        let mut committed = self.clone();
        for (member, plan) in committed.members.iter_mut().zip(plans) {
            member.committed = member.committed.or(plan.as_ref());
        }
        committed
    }

    /// A balance that makes one plant's decision the same in every scenario, and pays nothing.
    fn agreement(&self, size_mw: f64) -> Balance {
        let (scenarios, range) = (self.deliveries.len(), (-size_mw, size_mw));
        let sale = Sale { revenue: Piecewise::zero_on(range.0, range.1), rank: None, position: range };
        let sales = vec![vec![sale]; self.periods()];
        let stage = Stage { node_of: vec![0; scenarios], offer_of: vec![0], sales, max_steps: None };
        let zeros = vec![vec![0.0; self.periods()]; scenarios];
        Balance { good: Good::Commitment, range, owed: zeros.clone(), prices: zeros, stages: vec![stage] }
    }
}

impl Relaxation<'_> {
    /// For each member with open early decisions, the feasible plan that comes nearest to taking those
    /// whose agreed value is above `threshold`.
    pub(super) fn rounded_plans(&self, threshold: f64, settings: &Settings) -> Result<Vec<Option<Schedule>>, Error> {
        let (separable, periods) = (self.split.separable, self.split.periods);
        let delivery = separable.deliveries[0];
        let plan = |member: &Member<'_>| {
            let early = &member.balances[1 + delivery.reserves.len()..];
            if early.is_empty() {
                return Ok(None);
            }
            let mut payoff = separable.unpaid();
            let agreed = |&balance: &usize| &self.ledgers[0].sold[balance * periods..][..periods];
            let paid =
                |values: &[f64]| values.iter().map(|value| Piecewise::line(AGREEMENT * (value - threshold))).collect();
            payoff.early = early.iter().map(agreed).map(paid).collect();
            Ok(Some(respond(member.plant, delivery, &payoff, settings)?.schedule))
        };
        separable.members.iter().map(plan).collect()
    }
}
