//! The bound: prices on the balances, found by letting each plant run a mixture of its schedules.
//!
//! This is the alternating direction method of multipliers on the convex hull of each plant's schedules,
//! which is explored by asking the plant for its best schedule at the present prices.

use offerstack_milp::{Error, Settings};
use offerstack_recursion::Piecewise;
use rayon::prelude::*;

use super::ledger::{Ledger, dot};
use super::mixture::Mixture;
use super::split::Split;
use super::weights::Weights;

/// The penalty on the mismatch, as a multiple of the split's slopes.
const PENALTY_WEIGHT: f64 = 3.0;
const WEIGHT_STEP: f64 = 1.0;
/// How often a scenario's plants take turns at remixing in a round, and the most shifts in a turn.
const TURNS: usize = 3;
const SHIFTS: usize = 3;

pub(super) struct Relaxation<'a> {
    pub(super) split: &'a Split<'a>,
    pub(super) ledgers: Vec<Ledger>,
    /// By scenario and member.
    pub(super) mixtures: Vec<Vec<Mixture>>,
    pub(super) weights: Weights,
    /// By scenario, what the markets gain at the present prices, which is the most that they can.
    market_gains: Option<Vec<f64>>,
    /// The best bound after each round.
    bounds: Vec<f64>,
    /// The worth of the mixtures at the present prices, which meets the bound as the method converges.
    estimate: f64,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(split: &'a Split<'a>) -> Self {
        let scenarios = 0..split.probabilities.len();
        Self {
            split,
            ledgers: scenarios.clone().map(|scenario| split.opening(scenario)).collect(),
            mixtures: scenarios.map(|_| split.entries.iter().map(|_| Mixture::default()).collect()).collect(),
            weights: split.weights.clone(),
            market_gains: None,
            bounds: Vec::new(),
            estimate: f64::NEG_INFINITY,
        }
    }

    /// A value that no solution exceeds.
    pub(super) fn bound(&self) -> f64 {
        self.bounds.last().copied().unwrap_or(f64::INFINITY)
    }

    /// Whether more rounds would lower the bound by less than about this share.
    pub(super) fn has_settled(&self, tolerance: f64) -> bool {
        let allowed = tolerance * self.bound().abs().max(1.0);
        let earlier = self.bounds.iter().rev().nth(5).copied().unwrap_or(f64::INFINITY);
        earlier - self.bound() <= allowed && (self.bound() - self.estimate).abs() <= 2.0 * allowed
    }

    /// Asks each plant for a schedule, remixes, and clears the markets.
    pub(super) fn round(&mut self, settings: &Settings) -> Result<(), Error> {
        let split = self.split;
        let scenarios = self.ledgers.par_iter_mut().zip(&mut self.mixtures).enumerate();
        let answers = scenarios.with_min_len(split.scenarios_per_task()).map(|(scenario, (ledger, mixtures))| {
            let mut gain = 0.0;
            for (member, mixture) in mixtures.iter_mut().enumerate() {
                let (column, bound) =
                    split.respond(scenario, member, |_, entry| Piecewise::line(ledger.price[entry]), settings)?;
                mixture.add(column);
                gain += bound;
            }
            remix(split, ledger, mixtures);
            Ok(gain)
        });
        let plant_gains: Vec<f64> = answers.collect::<Result<_, Error>>()?;
        let mut bound = self.bound();
        if let Some(market_gains) = &self.market_gains {
            bound = bound.min(dot(&self.weights.values, market_gains) + dot(&self.weights.values, &plant_gains));
            let profits = self.profits(market_gains);
            self.weights.stress_the_worst(&profits, WEIGHT_STEP);
        }
        self.bounds.push(bound);
        let market_gains =
            split.sell(&mut self.ledgers, &self.weights.values, PENALTY_WEIGHT, false).ok_or(Error::Infeasible)?;
        self.estimate = dot(&self.weights.values, &self.profits(&market_gains));
        self.market_gains = Some(market_gains);
        Ok(())
    }

    fn profits(&self, market_gains: &[f64]) -> Vec<f64> {
        let profit = |((ledger, mixtures), gain): ((&Ledger, &Vec<Mixture>), &f64)| {
            gain + dot(&ledger.price, &ledger.supplied) - mixtures.iter().map(Mixture::cost).sum::<f64>()
        };
        self.ledgers.iter().zip(&self.mixtures).zip(market_gains).map(profit).collect()
    }
}

/// Shifts shares toward what earns most when missing the sales is penalised.
fn remix(split: &Split<'_>, ledger: &mut Ledger, mixtures: &mut [Mixture]) {
    if !mixtures.iter().any(Mixture::has_choice) {
        ledger.supplied = split.total(mixtures.iter().map(Mixture::supply));
        return;
    }
    let (mut prices, mut slopes, mut moved) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..TURNS {
        for (mixture, entries) in mixtures.iter_mut().zip(&split.entries).filter(|(mixture, _)| mixture.has_choice()) {
            slopes.clear();
            slopes.extend(entries.iter().map(|&entry| PENALTY_WEIGHT * split.slopes[entry]));
            prices.clear();
            prices.extend(
                entries.iter().zip(&slopes).map(|(&entry, slope)| ledger.price[entry] + slope * ledger.missing(entry)),
            );
            moved.clear();
            moved.resize(entries.len(), 0.0);
            for _ in 0..SHIFTS {
                if !mixture.shift(&mut prices, &slopes, &mut moved) {
                    break;
                }
            }
            entries.iter().zip(&moved).for_each(|(&entry, mw)| ledger.supplied[entry] += mw);
        }
    }
}
