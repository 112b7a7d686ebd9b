//! The backward pass: from the best last state to the steps that led to it.

use super::data::UnitPlan;
use super::forward::{Offline, Stop, Values};
use crate::algebra::{peak, value};
use crate::piece::{NEAR, TIE_BREAK};

/// Where a unit stands between two periods.
#[derive(Clone, Copy)]
enum State {
    Online { starts: usize, owed: usize, mw: f64 },
    Offline(Offline),
}

/// One way to reach a state.
struct Step {
    profit: f64,
    from: State,
    holds: bool,
}

impl Values<'_> {
    pub(super) fn trace(&self) -> Option<UnitPlan> {
        let periods = self.earnings.periods();
        let Step { profit, from: mut state, .. } = self.best_end()?;
        let mut plan =
            UnitPlan { profit, on: vec![false; periods], power: vec![0.0; periods], reserve: vec![0.0; periods] };
        let mut next = periods;
        while next > 0 {
            match state {
                State::Offline(Offline { stop: None, .. }) => break,
                State::Offline(Offline { stop: Some(Stop { t, mw, starts }), .. }) => {
                    (next, state) = (t, State::Online { starts, owed: 0, mw })
                }
                State::Online { starts, owed, mw } => {
                    let t = next - 1;
                    let step = self.best_step(t, (starts, owed), mw)?;
                    (plan.on[t], plan.power[t]) = (true, mw);
                    if step.holds || !self.unit.holds_output {
                        plan.reserve[t] = self.earnings.reserve(t, mw);
                    }
                    (next, state) = (t, step.from);
                }
            }
        }
        plan.profit += TIE_BREAK * (0..periods).filter(|&t| plan.on[t] != self.unit.was_on(&plan, t)).count() as f64;
        Some(plan)
    }

    fn best_end(&self) -> Option<Step> {
        let mut best = None;
        for state in &self.offline {
            consider(&mut best, state.profit, State::Offline(*state), false);
        }
        for state in self.before(self.earnings.periods()) {
            if let Some((mw, profit)) = peak(self.function(state), f64::MIN, f64::MAX) {
                consider(&mut best, profit, State::Online { starts: state.starts, owed: state.owed, mw }, false);
            }
        }
        best
    }

    /// The best way to produce `mw` in period `t` and then have used `starts` starts and owe `owed` periods.
    fn best_step(&self, t: usize, (starts, owed): (usize, usize), mw: f64) -> Option<Step> {
        let (moving, holding) = (value(self.earnings.moving(t), mw), value(self.earnings.holding(t), mw));
        let ramp = (mw - self.unit.ramp_up_mw, mw + self.unit.period(t).ramp_down_mw);
        let mut best = None;
        for state in self.before(t).iter().filter(|state| self.staying(t, state) == (starts, owed)) {
            for (earned, (from, to), holds) in [(moving, ramp, false), (holding, (mw, mw), true)] {
                if earned > f64::NEG_INFINITY
                    && let Some((before, profit)) = peak(self.function(state), from, to)
                {
                    let from = State::Online { starts: state.starts, owed: state.owed, mw: before };
                    consider(&mut best, profit + earned, from, holds);
                }
            }
        }
        if let Some(start) = self.startup(t, starts)
            && owed == self.owed_at_start()
            && mw <= self.unit.startup_limit_mw + 2.0 * NEAR
        {
            // On a tie it starts now, and does not run for nothing beforehand.
            consider(&mut best, start.profit + moving + NEAR, State::Offline(start), false);
        }
        best
    }
}

fn consider(best: &mut Option<Step>, profit: f64, from: State, holds: bool) {
    if profit > best.as_ref().map_or(f64::NEG_INFINITY, |best| best.profit) {
        *best = Some(Step { profit, from, holds });
    }
}
