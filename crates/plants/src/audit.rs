//! The checker's notebook: broken rules and recomputed costs.

use std::fmt;

use crate::Schedule;

/// A rule that a schedule or an offer breaks.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The plant, or its part, or the market.
    pub subject: String,
    /// The rule, by its name in the formulation or the case.
    pub rule: &'static str,
    /// The period, counted from 0.
    pub period: usize,
    /// The values at fault.
    pub found: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} breaks {} in period {}: {}", self.subject, self.rule, self.period + 1, self.found)
    }
}

/// What a plant's cost is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CostKind {
    /// Marginal and no-load costs, a store's wear and its fees.
    Running,
    /// Starts and stops, without their fuel.
    Starts,
    /// Fuel, without its carbon.
    Fuel,
    /// The carbon in the fuel.
    Carbon,
    /// Premiums and contracts for difference, as a negative cost.
    Support,
    /// Spilled water.
    Spill,
    /// A soft target for the end that is missed.
    EndTarget,
}

/// What a checker finds in one scenario.
#[derive(Clone, Debug)]
pub struct Audit {
    subject: String,
    violations: Vec<Violation>,
    costs: Vec<f64>,
    by_kind: [f64; CostKind::EndTarget as usize + 1],
    end_value: f64,
}

impl Audit {
    /// How far a value may miss a limit: a hundredth of a kW, and a hundred times the solver's slack.
    pub const TOLERANCE: f64 = 1e-5;

    /// An empty audit of a horizon with this many periods.
    pub fn new(periods: usize) -> Self {
        Self {
            subject: String::new(),
            violations: Vec::new(),
            costs: vec![0.0; periods],
            by_kind: Default::default(),
            end_value: 0.0,
        }
    }

    /// Names what the following checks are about.
    pub fn about(&mut self, subject: &str) {
        subject.clone_into(&mut self.subject);
    }

    /// Notes a violation unless `holds`.
    pub fn require(&mut self, rule: &'static str, period: usize, holds: bool, found: impl FnOnce() -> String) {
        if !holds {
            self.violations.push(Violation { subject: self.subject.clone(), rule, period, found: found() });
        }
    }

    /// Requires `value <= limit`.
    pub fn at_most(&mut self, rule: &'static str, period: usize, value: f64, limit: f64) {
        self.require(rule, period, value <= limit + Self::TOLERANCE, || format!("{value} is above {limit}"));
    }

    /// Requires `value >= limit`.
    pub fn at_least(&mut self, rule: &'static str, period: usize, value: f64, limit: f64) {
        self.require(rule, period, value >= limit - Self::TOLERANCE, || format!("{value} is below {limit}"));
    }

    /// Requires `value == wanted`.
    pub fn equal(&mut self, rule: &'static str, period: usize, value: f64, wanted: f64) {
        self.require(rule, period, (value - wanted).abs() <= Self::TOLERANCE, || format!("{value} is not {wanted}"));
    }

    /// A detail of a schedule. If it is missing or too short, that is noted and zeros stand in.
    pub fn detail(&mut self, schedule: &Schedule, unit: &str, quantity: &'static str) -> Vec<f64> {
        let periods = self.costs.len();
        let values = schedule.detail(unit, quantity).filter(|values| values.len() == periods);
        self.require(quantity, 0, values.is_some(), || "the schedule does not give it for every period".into());
        values.map_or_else(|| vec![0.0; periods], <[f64]>::to_vec)
    }

    /// A detail that must be 0 or 1 in each period.
    pub(crate) fn switch(&mut self, schedule: &Schedule, unit: &str, quantity: &'static str) -> Vec<bool> {
        let values = self.detail(schedule, unit, quantity);
        for (period, &value) in values.iter().enumerate() {
            self.equal(quantity, period, value, value.round().clamp(0.0, 1.0));
        }
        values.iter().map(|&value| value > 0.5).collect()
    }

    /// Requires that a plant which sells no reserve holds none.
    pub(crate) fn no_reserve(&mut self, schedule: &Schedule) {
        for (period, &held) in schedule.reserve.iter().flat_map(|product| product.iter().enumerate()) {
            self.equal("reserve_mw", period, held, 0.0);
        }
    }

    /// Books a cost in a period; revenue is a negative cost.
    ///
    /// # Panics
    /// If the period is beyond the horizon.
    pub fn charge(&mut self, period: usize, cost: f64) {
        self.costs[period] += cost;
    }

    /// Books a plant's cost in a period.
    pub(crate) fn charge_for(&mut self, kind: CostKind, period: usize, cost: f64) {
        self.by_kind[kind as usize] += cost;
        self.charge(period, cost);
    }

    /// The plants' costs of one kind over the horizon.
    pub fn cost_of(&self, kind: CostKind) -> f64 {
        self.by_kind[kind as usize]
    }

    /// Books the value of what is left at the end of the horizon, such as water.
    pub(crate) fn value_at_end(&mut self, value: f64) {
        self.end_value += value;
    }

    /// The broken rules.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The net cost booked in each period.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// The value of what is left at the end.
    pub fn end_value(&self) -> f64 {
        self.end_value
    }

    /// The value at the end less all costs.
    pub fn profit(&self) -> f64 {
        self.end_value - self.costs.iter().sum::<f64>()
    }
}
