//! A store as the dynamic program sees it, and its plan.

use crate::Piecewise;

/// A store that charges or discharges in each period, never both. Powers are at the grid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Store {
    /// The most that it draws.
    pub charge_mw: f64,
    /// The most that it feeds in.
    pub discharge_mw: f64,
    /// The most that it holds.
    pub capacity_mwh: f64,
    /// MWh stored by drawing 1 MW for a period.
    pub gain_per_mw: f64,
    /// MWh spent by feeding in 1 MW for a period.
    pub loss_per_mw: f64,
    /// The cost of drawing 1 MW for a period.
    pub charge_cost: f64,
    /// The cost of feeding in 1 MW for a period.
    pub discharge_cost: f64,
    /// The share, above 0, of the content before a period that the period starts from.
    pub retention: f64,
    /// What it holds before the first period.
    pub initial_mwh: f64,
    /// The worth of what it holds at the end; the domain is what it may hold then.
    pub end_value: Piecewise,
    /// The limits of each period, in place of those above. It may be empty.
    pub by_period: Vec<StorePeriod>,
}

/// A store's limits in one period.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StorePeriod {
    /// The most that it draws.
    pub charge_mw: f64,
    /// The most that it feeds in.
    pub discharge_mw: f64,
    /// The least that it holds at the period's end.
    pub min_mwh: f64,
    /// The most that it holds then.
    pub max_mwh: f64,
}

/// What a store does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StorePlan {
    /// Revenue and end value less cost.
    pub profit: f64,
    /// Power in each period; negative when charging.
    pub power: Vec<f64>,
    /// The content at the end of each period.
    pub stored_mwh: Vec<f64>,
}

impl Store {
    /// An empty store without losses or costs, in periods of an hour, that may end with any content.
    pub fn new(charge_mw: f64, discharge_mw: f64, capacity_mwh: f64) -> Self {
        Self {
            charge_mw,
            discharge_mw,
            capacity_mwh,
            gain_per_mw: 1.0,
            loss_per_mw: 1.0,
            charge_cost: 0.0,
            discharge_cost: 0.0,
            retention: 1.0,
            initial_mwh: 0.0,
            end_value: Piecewise::line(0.0),
            by_period: Vec::new(),
        }
    }

    pub(super) fn period(&self, t: usize) -> StorePeriod {
        let usual = || StorePeriod::new([self.charge_mw, self.discharge_mw], [0.0, self.capacity_mwh]);
        self.by_period.get(t).copied().unwrap_or_else(usual)
    }

    pub(super) fn profit_at(&self, revenue: &Piecewise, power: f64) -> f64 {
        revenue.at(power) - power * if power > 0.0 { self.discharge_cost } else { -self.charge_cost }
    }

    /// By how much a period at this power raises the content.
    pub(super) fn gain_at(&self, power: f64) -> f64 {
        -power * if power > 0.0 { self.loss_per_mw } else { self.gain_per_mw }
    }

    /// The power that raises the content by so much in a period.
    pub(super) fn power_for(&self, gain_mwh: f64) -> f64 {
        (0.0 - gain_mwh) / if gain_mwh > 0.0 { self.gain_per_mw } else { self.loss_per_mw }
    }
}

impl StorePeriod {
    /// These limits on power and on content.
    pub fn new([charge_mw, discharge_mw]: [f64; 2], [min_mwh, max_mwh]: [f64; 2]) -> Self {
        Self { charge_mw, discharge_mw, min_mwh, max_mwh }
    }
}
