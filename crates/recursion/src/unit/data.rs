//! A thermal unit as the dynamic program sees it, and its plan.

use std::ops::Range;

use crate::Piecewise;

/// A thermal unit. Durations are in periods, and round up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unit {
    /// Minus the cost of a period online, by output. Its domain, which is bounded, is the output range.
    pub running: Piecewise,
    /// The greatest rise between two online periods.
    pub ramp_up_mw: f64,
    /// The greatest fall between two online periods.
    pub ramp_down_mw: f64,
    /// The highest output in the first online period.
    pub startup_limit_mw: f64,
    /// The highest output in the last online period.
    pub shutdown_limit_mw: f64,
    /// The shortest time online.
    pub min_up: f64,
    /// The shortest time offline.
    pub min_down: f64,
    /// `(time offline, cost)` in order of time: the last tier reached prices a start, or else the first.
    pub startup_tiers: Vec<(f64, f64)>,
    /// The cost of a shut-down.
    pub shutdown_cost: f64,
    /// The state before the first period.
    pub initial: Initial,
    /// Whether it must be online in every period.
    pub must_run: bool,
    /// The most reserve that it can hold while online.
    pub reserve_mw: f64,
    /// Where its output must leave as much room as the reserve that it holds.
    pub room: Room,
    /// Whether holding reserve ties the output to that of the period before.
    pub holds_output: bool,
    /// The fuel burnt in a period online, by output; no domain if it burns none.
    pub fuel: Piecewise,
    /// The fuel burnt by a start.
    pub startup_fuel: f64,
    /// Runs of periods that cover the horizon in order, each with the most starts in it. It may be empty.
    pub start_limits: Vec<(Range<usize>, usize)>,
    /// What holds in each period, in place of [`Self::usual_period`]. It may be empty.
    pub by_period: Vec<UnitPeriod>,
}

/// What may differ from one of a unit's periods to the next.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct UnitPeriod {
    /// The most output and upward reserve. Below the output range, the unit is offline.
    pub available_mw: f64,
    /// Whether it must be online.
    pub must_run: bool,
    /// The greatest fall from the period before.
    pub ramp_down_mw: f64,
    /// The highest output in the period before, if it stops in this one.
    pub shutdown_limit_mw: f64,
    /// The cost of a unit of fuel.
    pub fuel_price: f64,
}

/// Where a reserve needs room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Room {
    /// Above the output.
    Above,
    /// Below the output.
    Below,
    /// On both sides.
    Both,
}

/// A unit's state before the first period.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Initial {
    /// The output, if it is online.
    pub mw: Option<f64>,
    /// How many periods it has been online or offline; it may be infinite.
    pub periods: f64,
}

/// What a unit does in each period.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct UnitPlan {
    /// Revenue less cost.
    pub profit: f64,
    /// Whether it is online.
    pub on: Vec<bool>,
    /// Its output.
    pub power: Vec<f64>,
    /// The reserve that it holds.
    pub reserve: Vec<f64>,
}

impl Unit {
    /// A unit with these costs of [`running`](Self::running), no other limit or cost and no reserve, long offline.
    pub fn new(running: Piecewise) -> Self {
        Self {
            running,
            ramp_up_mw: f64::INFINITY,
            ramp_down_mw: f64::INFINITY,
            startup_limit_mw: f64::MAX,
            shutdown_limit_mw: f64::MAX,
            min_up: 0.0,
            min_down: 0.0,
            startup_tiers: Vec::new(),
            shutdown_cost: 0.0,
            initial: Initial::new(None, f64::INFINITY),
            must_run: false,
            reserve_mw: 0.0,
            room: Room::Both,
            holds_output: false,
            fuel: Piecewise::default(),
            startup_fuel: 0.0,
            start_limits: Vec::new(),
            by_period: Vec::new(),
        }
    }

    /// A period under the unit's own limits, in which fuel is free.
    pub fn usual_period(&self) -> UnitPeriod {
        let Self { must_run, ramp_down_mw, shutdown_limit_mw, .. } = *self;
        UnitPeriod { available_mw: f64::INFINITY, must_run, ramp_down_mw, shutdown_limit_mw, fuel_price: 0.0 }
    }

    pub(super) fn period(&self, t: usize) -> UnitPeriod {
        self.by_period.get(t).copied().unwrap_or_else(|| self.usual_period())
    }

    /// Whether a plan has the unit online in the period before `t`.
    pub(super) fn was_on(&self, plan: &UnitPlan, t: usize) -> bool {
        t.checked_sub(1).map_or(self.initial.mw.is_some(), |before| plan.on[before])
    }

    /// The range that output and reserve must stay within in period `t`.
    pub(super) fn available_range(&self, t: usize) -> (f64, f64) {
        let (min_mw, max_mw) = self.output_range();
        (min_mw, max_mw.min(self.period(t).available_mw))
    }

    pub(super) fn output_range(&self) -> (f64, f64) {
        let pieces = &self.running.pieces;
        (pieces.first().map_or(0.0, |piece| piece.from), pieces.last().map_or(0.0, |piece| piece.to))
    }

    pub(super) fn startup_cost(&self, periods_off: f64) -> f64 {
        let reached = self.startup_tiers.iter().rfind(|tier| has_lasted(periods_off, tier.0));
        reached.or(self.startup_tiers.first()).map_or(0.0, |tier| tier.1)
    }
}

impl Initial {
    /// Online at `mw`, or offline without it, for so many periods.
    pub fn new(mw: Option<f64>, periods: f64) -> Self {
        Self { mw, periods }
    }
}

/// Durations come from dividing hours, so they may miss an integer by this much.
const ROUNDING: f64 = 1e-9;

pub(super) fn has_lasted(periods: f64, wanted: f64) -> bool {
    periods >= wanted - ROUNDING
}

/// A duration in whole periods; 0 if it is negative.
pub(super) fn whole(periods: f64) -> usize {
    (periods - ROUNDING).ceil() as usize
}
