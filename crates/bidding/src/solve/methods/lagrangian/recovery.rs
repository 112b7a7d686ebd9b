//! Primal recovery: in each scenario the plants take turns at closing the mismatch, under a growing penalty.

use std::sync::Arc;

use offerstack_milp::{Error, Settings};
use offerstack_recursion::Piecewise;
use rayon::prelude::*;

use super::ledger::{Column, Ledger, dot};
use super::mixture::Mixture;
use super::relaxation::Relaxation;
use super::split::{Candidate, Split};
use super::weights::Weights;

/// By variant: the first penalty weight, which is so low that plants follow the prices, and the shortest chord of
/// the penalty as a share of the plant's size.
const VARIANTS: [(f64, f64); 3] = [(0.4, 0.012), (0.05, 0.015), (0.2, 0.006)];
/// The last penalty weight, at which plants follow the sales.
const LAST_WEIGHT: f64 = 100.0;
const WEIGHT_STEP: f64 = 0.3;

pub(super) struct Recovery<'a> {
    pub(super) split: &'a Split<'a>,
    ledgers: Vec<Ledger>,
    weights: Weights,
    /// By scenario and member: at first a mixture's mean, then that of the column.
    supplies: Vec<Vec<Vec<f64>>>,
    pub(super) columns: Vec<Vec<Arc<Column>>>,
    /// The members in the order of their turns, each with its penalty at a slope of 1.
    turns: Vec<(usize, Piecewise)>,
    first_weight: f64,
}

impl<'a> Recovery<'a> {
    /// A recovery from the relaxation's mixtures. Each `variant` takes another path.
    pub(super) fn new(relaxation: &Relaxation<'a>, variant: usize) -> Self {
        let split = relaxation.split;
        let (first_weight, finest) = VARIANTS[variant % VARIANTS.len()];
        let mut turns: Vec<(usize, Piecewise)> =
            split.separable.members.iter().map(|member| penalty(finest * member.size_mw())).enumerate().collect();
        if variant % 2 == 1 {
            turns.reverse();
        }
        let members = turns.len();
        turns.rotate_left(variant / 2 % members);
        let mixtures = || relaxation.mixtures.iter().map(|mixtures| mixtures.iter());
        Self {
            split,
            ledgers: relaxation.ledgers.clone(),
            weights: relaxation.weights.clone(),
            supplies: mixtures().map(|mixtures| mixtures.map(Mixture::supply).collect()).collect(),
            columns: mixtures().map(|mixtures| mixtures.filter_map(Mixture::leader).collect()).collect(),
            turns,
            first_weight,
        }
    }

    /// Gives each plant a turn, then clears the markets. The penalty grows as `progress` goes from 0 to 1.
    pub(super) fn round(&mut self, progress: f64, settings: &Settings) -> Result<(), Error> {
        let penalty_weight = self.first_weight * (LAST_WEIGHT / self.first_weight).powf(progress);
        let (split, turns) = (self.split, &self.turns);
        let scenarios = self.ledgers.par_iter_mut().zip(&mut self.supplies).zip(&mut self.columns).enumerate();
        scenarios.with_min_len(split.scenarios_per_task()).try_for_each(
            |(scenario, ((ledger, supplies), columns))| {
                for &(member, ref penalty) in turns {
                    let supply = &mut supplies[member];
                    let payment = |place: usize, entry: usize| {
                        let wanted = supply[place] + ledger.missing(entry);
                        penalty
                            .clone()
                            .scaled(penalty_weight * split.slopes[entry])
                            .shifted(wanted)
                            .tilted(0.0, ledger.price[entry])
                    };
                    let (column, _) = split.respond(scenario, member, payment, settings)?;
                    for ((&entry, old), new) in split.entries[member].iter().zip(supply).zip(&column.supply) {
                        ledger.supplied[entry] += new - *old;
                        *old = *new;
                    }
                    columns[member] = column;
                }
                Ok(())
            },
        )?;
        let gains =
            split.sell(&mut self.ledgers, &self.weights.values, penalty_weight, true).ok_or(Error::Infeasible)?;
        let profit = |((ledger, columns), gain): ((&Ledger, &Vec<Arc<Column>>), f64)| {
            gain + dot(&ledger.price, &ledger.supplied) - columns.iter().map(|column| column.cost).sum::<f64>()
        };
        let profits: Vec<f64> = self.ledgers.iter().zip(&self.columns).zip(gains).map(profit).collect();
        self.weights.stress_the_worst(&profits, WEIGHT_STEP);
        Ok(())
    }

    /// For each scenario, whether it supplies just what it sells.
    pub(super) fn matches(&self) -> impl Iterator<Item = bool> {
        self.ledgers.iter().map(|ledger| (0..ledger.sold.len()).all(|entry| ledger.missing(entry).abs() < 1e-6))
    }

    /// The present schedules with the best sales that they can deliver, if there are any.
    pub(super) fn settle(&self) -> Option<Candidate> {
        self.split.settle(self.columns.clone(), &self.weights.values)
    }
}

/// Minus half the square, as chords that start this short and triple. The kink at 0 lets a plant hit a target exactly.
fn penalty(finest_mw: f64) -> Piecewise {
    let chords = [1.0, 3.0, 9.0, 27.0].map(|length| (length * finest_mw, -0.5 * (length * finest_mw).powi(2)));
    let (last, value) = chords[3];
    let far = (1e4 * last, value - 1.5 * last * (1e4 - 1.0) * last);
    let right = || chords.into_iter().chain([far]);
    Piecewise::through(right().rev().map(|(mw, value)| (-mw, value)).chain([(0.0, 0.0)]).chain(right()))
}
