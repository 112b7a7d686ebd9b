//! One period's offer, and what an exchange accepts of it.

use crate::rules::{Rules, Shape};
use crate::tick::difference;

/// One period's steps. At a step's price or more, and below the next step's, its total is accepted.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Stack {
    steps: Vec<(f64, f64)>,
}

impl Stack {
    /// A stack of `(price, total_mw)` steps. The first is at the price floor and may be negative.
    /// Nothing is checked or repaired here: see [`Offer::violations`](crate::Offer::violations).
    pub fn new(steps: Vec<(f64, f64)>) -> Self {
        Self { steps }
    }

    /// The `(price, total_mw)` steps.
    pub fn steps(&self) -> &[(f64, f64)] {
        &self.steps
    }

    /// The stack with each total kept within two limits.
    pub(crate) fn clamped(&self, least: f64, most: f64) -> Self {
        Self::new(self.steps.iter().map(|&(price, mw)| (price, mw.clamp(least, most))).collect())
    }

    /// Each price at which the total rises from 0 or from the step before, with that rise.
    pub(crate) fn rises(&self) -> Vec<(f64, f64)> {
        let before = [0.0].into_iter().chain(self.steps.iter().map(|step| step.1));
        self.steps
            .iter()
            .zip(before)
            .filter(|(step, before)| step.1 > *before)
            .map(|(step, before)| (step.0, difference(step.1, before)))
            .collect()
    }
}

impl Rules {
    /// The quantity that the exchange accepts of a stack, as its file holds it, at a clearing price.
    /// A price below the floor counts as the floor.
    pub fn clear(&self, stack: &Stack, price: f64) -> f64 {
        let steps = stack.steps();
        let reached = steps.partition_point(|step| step.0 <= price).max(1);
        let Some(&(_, mw)) = steps.get(reached - 1) else { return 0.0 };
        match steps.get(reached) {
            Some(&(next_price, next_mw)) if self.curve == Shape::Interpolated => {
                let foot = self.tick_below(next_price);
                mw + (next_mw - mw) * ((price - foot) / (next_price - foot)).max(0.0)
            }
            _ => mw,
        }
    }
}
