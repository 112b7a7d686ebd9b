//! What a profile leaves for the hours that look ahead.
//!
//! A block has one limit price, which must value the state at midnight alike for every node: by the mean tomorrow. What
//! that state is worth to one node differs, to first order, by its own prices times the schedule that the mean calls for.

use offerstack_milp::{Error, Settings};
use offerstack_series::{Scenario, Scenarios};

use crate::plan::if_solved;
use crate::{Plan, Problem};

pub(super) struct Tomorrow {
    /// The mean scenario, unless no hours look ahead.
    mean: Option<Scenarios>,
    market: usize,
}

/// A profile under the mean tomorrow.
#[derive(Default)]
pub(super) struct Leftover {
    /// How much less it earns than under its own takers' tomorrow.
    pub(super) extra_cost: f64,
    /// The output in each period.
    mw: Vec<f64>,
}

impl Tomorrow {
    pub(super) fn new(problem: &Problem, market: usize) -> Self {
        let looks_ahead = problem.scenarios.listed_periods() < problem.horizon.periods();
        Self { mean: looks_ahead.then(|| problem.scenarios.mean()), market }
    }

    /// `plan` sells one profile in all scenarios of `problem`.
    pub(super) fn after(&self, problem: &Problem, plan: &Plan, settings: &Settings) -> Result<Leftover, Error> {
        let Some(mean) = &self.mean else { return Ok(Leftover::default()) };
        let (mut common, today) = (problem.clone(), mean.listed_periods());
        common.portfolio.markets[self.market].accepted =
            Some(plan.outcomes[0].decisions.trades[self.market].mw.clone());
        for (name, path) in mean.names().iter().zip(mean.values().chunks(mean.periods())) {
            common.scenarios.adjust_paths(name, |own| own[today..].copy_from_slice(&path[today..]));
        }
        let Some(again) = if_solved(common.solve(&settings.without_fallback()))?.filter(|again| !again.is_cut_short())
        else {
            return Ok(Leftover::default());
        };
        let output = |t: usize| again.outcomes[0].decisions.schedules.iter().map(|schedule| schedule.power[t]).sum();
        Ok(Leftover {
            extra_cost: plan.expected_profit - again.expected_profit,
            mw: (0..mean.periods()).map(output).collect(),
        })
    }

    /// How much more than under the mean tomorrow a leftover earns in a scenario of `problem`.
    pub(super) fn surprise(&self, leftover: &Leftover, problem: &Problem, scenario: Scenario<'_>) -> f64 {
        let Some(mean) = &self.mean else { return 0.0 };
        let [own, expected] =
            [scenario, mean.get(0)].map(|path| path.values(problem.portfolio.markets[self.market].price()));
        let gains = (mean.listed_periods()..leftover.mw.len()).map(|t| (own[t] - expected[t]) * leftover.mw[t]);
        problem.horizon.period_hours() * gains.sum::<f64>()
    }
}
