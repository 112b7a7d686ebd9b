//! Plants on one side of each balance, sales on the other.

use offerstack_equivalent::Risk;
use offerstack_plants::{Delivery, Payoff, Plant, Schedule};
use offerstack_recursion::Piecewise;

use crate::follow::only;

/// Plants and balances under weighted scenarios.
#[derive(Clone, Debug)]
pub(crate) struct Separable<'a> {
    /// One per scenario, at least one.
    pub(crate) deliveries: Vec<Delivery<'a>>,
    /// The plants.
    pub(crate) members: Vec<Member<'a>>,
    /// What ties the plants together.
    pub(crate) balances: Vec<Balance>,
    /// By scenario, the revenue that no decision changes.
    pub(crate) fixed_revenue: Vec<f64>,
    /// How uncertain profits are ranked.
    pub(crate) risk: Risk,
}

/// A plant, and the balances that it feeds.
#[derive(Clone, Debug)]
pub(crate) struct Member<'a> {
    /// The plant.
    pub(crate) plant: &'a dyn Plant,
    /// The balance of its power, then that of each reserve product.
    pub(crate) balances: Vec<usize>,
    /// Once they are taken, its decisions before the offers, within any schedule that has them.
    pub(crate) committed: Option<&'a Schedule>,
}

/// In each scenario and period, what the plants deliver equals `owed` plus the stages' sales.
#[derive(Clone, Debug)]
pub(crate) struct Balance {
    /// What is delivered.
    pub(crate) good: Good,
    /// The least and the most that the plants could deliver.
    pub(crate) range: (f64, f64),
    /// By scenario and period, what was sold beforehand.
    pub(crate) owed: Vec<Vec<f64>>,
    /// By scenario and period, a first guess at the worth of one more unit, such as the first market's price.
    pub(crate) prices: Vec<Vec<f64>>,
    /// The outlets in the order of their decisions, at least one. Each knows all that those before it knew.
    pub(crate) stages: Vec<Stage>,
}

/// What a balance is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Good {
    /// Power.
    Energy,
    /// Reserve, which a plant that could hold it may also leave unsold.
    Reserve,
    /// A decision before the offers, which all scenarios must agree on. The decomposition adds these itself.
    Commitment,
}

/// A market, or the settlement of imbalances.
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    /// The node of each scenario.
    pub(crate) node_of: Vec<usize>,
    /// For each node, the offer that it answers.
    pub(crate) offer_of: Vec<usize>,
    /// By period and node.
    pub(crate) sales: Vec<Vec<Sale>>,
    /// The most different quantities that one offer may have in a period.
    pub(crate) max_steps: Option<usize>,
}

/// What one node can sell in one period.
#[derive(Clone, Debug)]
pub(crate) struct Sale {
    /// The revenue by quantity, on a bounded domain.
    pub(crate) revenue: Piecewise,
    /// Among the nodes of one offer, equal ranks sell the same and higher ones no less. `None` is not tied.
    pub(crate) rank: Option<f64>,
    /// The limits on the sum of this sale and those of earlier stages.
    pub(crate) position: (f64, f64),
}

/// Decisions that meet every balance.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    /// By scenario and member.
    pub(crate) schedules: Vec<Vec<Schedule>>,
    /// The quantities by balance, period, stage and node.
    pub(crate) sold: Vec<Vec<Vec<Vec<f64>>>>,
    /// What they are worth.
    pub(crate) value: f64,
}

impl Separable<'_> {
    pub(crate) fn periods(&self) -> usize {
        self.deliveries[0].horizon.periods()
    }

    /// The payoff that pays nothing for power or reserve.
    pub(crate) fn unpaid(&self) -> Payoff {
        let nothing = vec![Piecewise::line(0.0); self.periods()];
        Payoff::new(nothing.clone(), vec![nothing; self.deliveries[0].reserves.len()])
    }

    pub(crate) fn probabilities(&self) -> Vec<f64> {
        self.deliveries.iter().map(|delivery| delivery.scenario.probability()).collect()
    }
}

impl Member<'_> {
    /// The width of its power range, taken as at least 1 MW.
    pub(crate) fn size_mw(&self) -> f64 {
        (self.plant.greatest_output() + self.plant.greatest_consumption()).max(1.0)
    }

    /// The payoff that allows only the early decisions of `schedule`.
    pub(crate) fn held_to(&self, schedule: &Schedule) -> Vec<Vec<Piecewise>> {
        schedule.early(self.plant).map(only).collect()
    }
}
