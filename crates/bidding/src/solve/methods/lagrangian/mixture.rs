//! A plant's schedules in one scenario, run side by side in shares.

use std::sync::Arc;

use super::ledger::{Column, dot};

/// A column that has had no share for this many rounds is forgotten.
const IDLE_ROUNDS: u32 = 5;
/// Differences in MW or money below this are rounding.
const ROUNDING: f64 = 1e-6;

/// Columns with shares that sum to 1.
#[derive(Default)]
pub(super) struct Mixture {
    parts: Vec<Part>,
}

struct Part {
    column: Arc<Column>,
    share: f64,
    idle_rounds: u32,
}

impl Mixture {
    /// Starts a round with one more column to choose from.
    pub(super) fn add(&mut self, column: Arc<Column>) {
        self.parts.retain_mut(|part| {
            part.idle_rounds = if part.share > 0.0 { 0 } else { part.idle_rounds + 1 };
            part.idle_rounds <= IDLE_ROUNDS
        });
        let same = |a: &f64, b: &f64| (a - b).abs() < ROUNDING;
        let known = |part: &Part| {
            same(&part.column.cost, &column.cost)
                && part.column.supply.iter().zip(&column.supply).all(|(a, b)| same(a, b))
        };
        if !self.parts.iter().any(known) {
            self.parts.push(Part { column, share: f64::from(self.parts.is_empty()), idle_rounds: 0 });
        }
    }

    pub(super) fn has_choice(&self) -> bool {
        self.parts.len() > 1
    }

    /// Moves the best amount of share from the worst column in use to the best column, where each price
    /// falls by its slope as supply rises. Adds the change in supply to `moved`; false if nothing pays.
    pub(super) fn shift(&mut self, prices: &mut [f64], slopes: &[f64], moved: &mut [f64]) -> bool {
        let (mut best, mut worst) = ((0, f64::NEG_INFINITY), (0, f64::INFINITY));
        for (index, part) in self.parts.iter().enumerate() {
            let profit = dot(prices, &part.column.supply) - part.column.cost;
            if profit > best.1 {
                best = (index, profit);
            }
            if part.share > 0.0 && profit < worst.1 {
                worst = (index, profit);
            }
        }
        if best.1 - worst.1 <= ROUNDING {
            return false;
        }
        let (to, from) = (&self.parts[best.0].column.supply, &self.parts[worst.0].column.supply);
        let changes = || to.iter().zip(from).map(|(to, from)| to - from).zip(slopes);
        let curvature: f64 = changes().map(|(change, slope)| slope * change * change).sum();
        let share = ((best.1 - worst.1) / curvature).min(self.parts[worst.0].share);
        for (((change, slope), price), moved) in changes().zip(prices).zip(moved) {
            *moved += share * change;
            *price -= slope * share * change;
        }
        self.parts[best.0].share += share;
        self.parts[worst.0].share -= share;
        true
    }

    /// The mean cost.
    pub(super) fn cost(&self) -> f64 {
        self.parts.iter().map(|part| part.share * part.column.cost).sum()
    }

    /// The mean supply.
    pub(super) fn supply(&self) -> Vec<f64> {
        let mut mean = vec![0.0; self.parts.first().map_or(0, |part| part.column.supply.len())];
        for part in &self.parts {
            mean.iter_mut().zip(&part.column.supply).for_each(|(mean, mw)| *mean += part.share * mw);
        }
        mean
    }

    /// The column with the greatest share.
    pub(super) fn leader(&self) -> Option<Arc<Column>> {
        self.parts.iter().max_by(|a, b| a.share.total_cmp(&b.share)).map(|part| part.column.clone())
    }
}
