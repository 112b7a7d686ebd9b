//! Checked solutions.

use offerstack_evaluate::Solved;
use offerstack_milp::{Error, Status, relative_gap};
use offerstack_plants::{Audit, Schedule};

/// What one market accepted in one scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trade {
    /// The quantity in each period; negative when buying.
    pub mw: Vec<f64>,
    /// The clearing price in each period, after any effect of our own volume.
    pub price: Vec<f64>,
}

impl Trade {
    /// These quantities at these prices.
    pub fn new(mw: Vec<f64>, price: Vec<f64>) -> Self {
        Self { mw, price }
    }
}

/// What is sold and what the plants do in one scenario, not yet checked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decisions {
    /// One trade per market.
    pub trades: Vec<Trade>,
    /// One schedule per plant.
    pub schedules: Vec<Schedule>,
}

impl Decisions {
    /// These trades and schedules, in the portfolio's order.
    pub fn new(trades: Vec<Trade>, schedules: Vec<Schedule>) -> Self {
        Self { trades, schedules }
    }
}

/// One scenario's decisions with what the checker found them to earn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The decisions.
    pub decisions: Decisions,
    /// MW sold and not delivered in each period.
    pub shortfall_mw: Vec<f64>,
    /// MW delivered and not sold in each period.
    pub surplus_mw: Vec<f64>,
    /// MW of reserve that was accepted and could not be held in each period.
    pub unheld_mw: Vec<f64>,
    /// Revenue less cost in each period.
    pub cash: Vec<f64>,
    /// The sum of the cash, plus the value of what is left at the end.
    pub profit: f64,
}

impl Outcome {
    /// Shortfall plus surplus over the horizon.
    pub fn imbalance_mwh(&self, period_hours: f64) -> f64 {
        period_hours * self.shortfall_mw.iter().chain(&self.surplus_mw).sum::<f64>()
    }

    /// Whether the plants could hold only part of the reserve that was accepted.
    pub fn is_short_of_reserve(&self) -> bool {
        self.unheld_mw.iter().any(|&mw| mw > Audit::TOLERANCE)
    }

    pub(crate) fn is_balanced(&self, period: usize) -> bool {
        self.shortfall_mw[period] == 0.0 && self.surplus_mw[period] == 0.0
    }
}

/// The method that found a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FoundBy {
    /// Dynamic programming, plant by plant, in a single scenario.
    Recursion,
    /// Lagrangian decomposition by scenario and plant.
    Decomposition,
    /// Local search, for price-makers and head-dependent rivers.
    Search,
    /// HiGHS, on the extensive form.
    Extensive,
    /// The greedy design of exclusive blocks.
    Blocks,
    /// The mean scenario's plan, followed in every scenario.
    MeanScenario,
    /// No optimisation: the plants do as little as they may, or keep to their schedule.
    Trivial,
}

impl FoundBy {
    /// Whether such a plan only stands in until the scenarios have been optimised over.
    pub fn is_fallback(self) -> bool {
        matches!(self, Self::MeanScenario | Self::Trivial)
    }
}

/// A solution that has passed the checker. Its money is the checker's, not the solver's.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) outcomes: Vec<Outcome>,
    pub(crate) objective: f64,
    pub(crate) expected_profit: f64,
    pub(crate) bound: f64,
    pub(crate) status: Status,
    pub(crate) found_by: FoundBy,
}

impl Plan {
    /// One outcome per scenario.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// Each scenario's profit.
    pub fn profits(&self) -> Vec<f64> {
        self.outcomes.iter().map(|outcome| outcome.profit).collect()
    }

    /// The risk measure of the profits.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The mean profit.
    pub fn expected_profit(&self) -> f64 {
        self.expected_profit
    }

    /// A value that no plan's objective exceeds; infinite if none is proven.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// How far the bound lies above the objective, as a share of it.
    pub fn gap(&self) -> f64 {
        relative_gap(self.objective, self.bound)
    }

    /// What found it.
    pub fn found_by(&self) -> FoundBy {
        self.found_by
    }

    /// Why the solve stopped.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Each scenario's decisions.
    pub(crate) fn decisions(&self) -> Vec<Decisions> {
        self.outcomes.iter().map(|outcome| outcome.decisions.clone()).collect()
    }

    /// Whether a time limit or an interrupt ended its solve.
    pub fn is_cut_short(&self) -> bool {
        self.status >= Status::TimeLimit
    }

    /// How far two sound calculations of the objective can differ: a millionth of the money moved.
    pub(crate) fn rounding(&self) -> f64 {
        let moved = |outcome: &Outcome| outcome.cash.iter().map(|cash| cash.abs()).sum::<f64>() + outcome.profit.abs();
        1e-3 + 1e-6 * self.outcomes.iter().map(moved).fold(0.0, f64::max)
    }
}

impl Solved for Plan {
    fn objective(&self) -> f64 {
        self.objective
    }

    fn bound(&self) -> f64 {
        self.bound
    }

    fn status(&self) -> Status {
        self.status
    }
}

/// `None` for a smaller or altered problem that has no solution, or none in time, which its caller can do without.
pub(crate) fn if_solved<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(error @ (Error::Infeasible | Error::NoSolution(_))) => {
            tracing::debug!("going on without a subproblem: {error}");
            Ok(None)
        }
        other => other.map(Some),
    }
}
