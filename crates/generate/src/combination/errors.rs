//! The distribution around the combined forecast, learnt from its out-of-sample errors.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::network::Network;
use super::situation::{MEMORY_DAYS, Scaling, Situation, damp};
use crate::forecast::{Forecast, SCORES};
use crate::stats::{blend, deviation, dot, extremes, fading, last, mean};
use crate::transform::{Transform, asinh, sinh};

/// The age at which a past day is picked half as often in training.
const HALF_LIFE_DAYS: f64 = 240.0;
/// Training takes this many batches for each day's worth of weight.
const STEPS_PER_DAY: f64 = 3.0;
/// Errors are damped by an asinh beyond this many typical errors, which gives the quantiles heavy tails.
const ASINH_FROM: f64 = 2.0;
const LEVEL: Scaling = Scaling { level_half_life_days: 3.0, follows_volatility: true, asinh_from: Some(2.0) };

/// All that is known of a day before its values are.
pub(super) struct Eve<'a> {
    pub(super) situation: &'a Situation,
    /// Each member's forecast.
    pub(super) members: Vec<&'a [f64]>,
    /// The combined forecast.
    pub(super) centre: &'a [f64],
    /// The values of the days remembered.
    pub(super) values: &'a [f64],
    /// The [`stretched_errors`] of those days.
    pub(super) errors: &'a [f64],
}

/// A day as the network sees it.
pub(super) struct Inputs {
    centre: Vec<f64>,
    /// The typical error of each slot.
    sizes: Vec<f64>,
    /// The value of each slot that has not moved on the days remembered although others have, as solar output at night.
    fixed: Vec<Option<f64>>,
    /// The network's inputs, by slot.
    rows: Vec<f32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct ErrorModel {
    /// The factor on the distance of each quantile from the median, since new days err more than those learnt from.
    widening: f64,
    /// The factor on the typical error in each hour of the day.
    hour_factors: [f64; 24],
    piles: Transform,
    network: Network,
}

impl ErrorModel {
    /// Learns from `days`, each with the values that followed, the oldest first.
    pub(super) fn fit(days: &[(Inputs, &[f64])], piles: Transform) -> Self {
        let slots = days[0].1.len();
        let scaled = |(inputs, values): &(Inputs, &[f64])| -> Vec<f64> {
            stretched_errors(&piles, values, &inputs.centre)
                .iter()
                .zip(&inputs.sizes)
                .map(|(error, size)| error / size)
                .collect()
        };
        let errors: Vec<f64> = days.iter().flat_map(scaled).collect();
        let hour_factors = hour_factors(&errors, slots);
        let target =
            |(at, error): (usize, &f64)| ASINH_FROM * asinh(error / hour_factors[at % slots * 24 / slots] / ASINH_FROM);
        let targets: Vec<f64> = errors.iter().enumerate().map(target).collect();
        let rate = std::f64::consts::LN_2 / HALF_LIFE_DAYS;
        let mass = 1.0 - (-rate * days.len() as f64).exp();
        let pick = |uniform: f64| {
            let age_in_days = -(1.0 - uniform * mass).ln() / rate;
            targets.len().saturating_sub(1 + (age_in_days * slots as f64) as usize)
        };
        let rows = days.iter().flat_map(|day| &day.0.rows).copied().collect();
        let network = Network::fit(rows, &targets, (STEPS_PER_DAY * mass / rate) as usize, pick);
        Self { widening: 1.04 + 3.0 / days.len() as f64, hour_factors, piles, network }
    }

    pub(super) fn forecast(&self, mut inputs: Inputs) -> Forecast<'_> {
        let width = inputs.rows.len() / inputs.centre.len();
        let of_slot = |(slot, row): (usize, &mut [f32])| {
            if let Some(value) = inputs.fixed[slot] {
                return SCORES.map(|_| self.piles.apply(value));
            }
            let scaled = self.network.quantiles(row).map(|output| ASINH_FROM * sinh(output.min(30.0) / ASINH_FROM));
            let (centre, median) = (self.piles.apply(inputs.centre[slot]), scaled[SCORES.len() / 2]);
            let size = inputs.sizes[slot] * self.hour_factors[slot * 24 / inputs.sizes.len()];
            scaled.map(|error| centre + size * (median + self.widening * (error - median)))
        };
        let quantiles: Vec<_> = inputs.rows.chunks_exact_mut(width).enumerate().map(of_slot).collect();
        Forecast::new(inputs.centre, quantiles.into_iter(), &self.piles)
    }

    pub(super) fn piles(&self) -> &Transform {
        &self.piles
    }

    pub(super) fn is_sound(&self) -> bool {
        self.hour_factors.iter().chain([&self.widening]).all(|&factor| factor >= 0.0)
            && self.piles.is_sound()
            && self.network.is_sound()
    }
}

/// The errors of a forecast on the scale on which `piles` are spread out.
pub(super) fn stretched_errors(piles: &Transform, values: &[f64], centre: &[f64]) -> Vec<f64> {
    values.iter().zip(centre).map(|(&value, &centre)| piles.apply(value) - piles.apply(centre)).collect()
}

/// How large each hour's errors are beside those of all hours, drawn towards 1 when there are few days.
fn hour_factors(errors: &[f64], slots: usize) -> [f64; 24] {
    let sizes: Vec<f64> = errors.iter().map(|error| error.abs().min(5.0)).collect();
    let days = sizes.len() / slots;
    let by_slot = blend(&sizes, &fading(days, HALF_LIFE_DAYS));
    let (all, trust) = (mean(&by_slot).max(1e-9), days as f64 / (days + 15) as f64);
    std::array::from_fn(|hour| 1.0 + trust * (mean(&by_slot[hour * slots / 24..][..slots / 24]) / all - 1.0))
}

impl Inputs {
    /// `least_size` is the smallest typical error to assume.
    pub(super) fn new(eve: &Eve<'_>, piles: &Transform, least_size: f64) -> Self {
        let (situation, centre, slots) = (eve.situation, eve.centre, eve.centre.len());
        let hour = slots / 24;
        let nearby =
            |values: &[f64], slot: usize| mean(&values[slot.saturating_sub(hour)..(slot + hour + 1).min(slots)]);
        let misses: Vec<f64> = eve.errors.iter().map(|error| error.abs()).collect();
        let day_misses: Vec<f64> = misses.chunks(slots).map(mean).collect();
        let [lately, usually] = [3.0, 14.0].map(|half_life| dot(&day_misses, &fading(MEMORY_DAYS, half_life)));
        let slot_misses = blend(&misses, &fading(MEMORY_DAYS, 14.0));
        let bias = blend(eve.errors, &fading(MEMORY_DAYS, 4.0));
        let (yesterday, last_errors, last_misses) =
            (last(eve.values, slots), last(eve.errors, slots), last(&misses, slots));
        let day_sizes = [lately, usually, mean(last_misses), deviation(yesterday)];
        let (fortnight, day) = (extremes(last(eve.values, 14 * slots)), extremes(centre));
        let landmarks = [0.0, situation.whole_day[0], mean(centre), day.0, day.1, fortnight.0, fortnight.1];
        let (level, last_bias) = (situation.scale(LEVEL), mean(last_errors));

        let (mut sizes, mut rows, mut row) = (Vec::with_capacity(slots), Vec::new(), Vec::new());
        for (slot, &here) in centre.iter().enumerate() {
            let size = (nearby(&slot_misses, slot) / 2.0 + (lately + usually) / 4.0).max(least_size);
            let month = (0..MEMORY_DAYS).map(|day| eve.values[day * slots + slot]);
            let month = month.fold((here, here), |(low, high), value| (low.min(value), high.max(value)));
            let others = [centre[slot.saturating_sub(hour)], centre[(slot + hour).min(slots - 1)], month.0, month.1];
            row.clear();
            row.extend(eve.members.iter().map(|member| member[slot]).chain(others).chain(landmarks));
            row.extend(&situation.by_slot[slot]);
            row.iter_mut().for_each(|value| *value -= here);
            row.extend([last_errors[slot], last_bias, bias[slot]]);
            let stretch = |to: f64| piles.apply(to) - piles.apply(here);
            row.extend([stretch(here + size) - size, stretch(here - size) + size, stretch(yesterday[slot])]);
            row.extend([nearby(last_misses, slot), nearby(&slot_misses, slot)]);
            row.extend(day_sizes);
            rows.extend(row.iter().map(|value| damp(value / size) as f32));

            let (sine, cosine) = (TAU * slot as f64 / slots as f64).sin_cos();
            let after_midnight = (1.0 + slot as f64 / (2 * hour) as f64).powi(-2);
            let plain = [sine, cosine, sine * cosine, cosine * cosine, after_midnight, level.apply(here)];
            let exogenous = situation.exogenous.iter().flat_map(|column| column[slot]);
            rows.extend(plain.into_iter().chain(situation.calendar).chain(exogenous).map(|value| value as f32));
            sizes.push(size);
        }
        let fixed = (0..slots).map(|slot| fixed_value(eve, slot)).collect();
        Self { centre: centre.to_vec(), sizes, fixed, rows }
    }
}

fn fixed_value(eve: &Eve<'_>, slot: usize) -> Option<f64> {
    let (first, (low, high)) = (eve.values[slot], eve.situation.extremes);
    (low < high && eve.values[slot..].iter().step_by(eve.centre.len()).all(|&value| value == first)).then_some(first)
}
