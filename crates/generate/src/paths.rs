//! Drawing paths day by day.

use std::borrow::Cow;
use std::ops::Range;

use offerstack_input::LARGEST_NUMBER;
use offerstack_series::Scenarios;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rayon::prelude::*;

use crate::day_model::Memory;
use crate::fitted::Fitted;
use crate::plan::{Draw, Plan};

/// How paths relate to each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pairing {
    Independent,
    /// Every second path mirrors the random numbers of the one before.
    Antithetic,
}

pub(crate) fn draw(plan: &Plan<'_>, indices: Range<usize>, seed: u64, stream: u64, pairing: Pairing) -> Scenarios {
    let (count, periods) = (indices.len(), plan.clock.periods.len());
    let names: Vec<String> = plan.series.iter().map(|fitted| fitted.name.clone()).collect();
    let mut values = vec![0.0; count * names.len() * periods];
    values.par_chunks_mut((names.len() * periods).max(1)).zip(indices).for_each(|(path, index)| {
        let mirrored = pairing == Pairing::Antithetic && index % 2 == 1;
        let mut random = random_numbers(seed, stream, index - usize::from(mirrored));
        let sign = if mirrored { -1.0 } else { 1.0 };
        draw_path(plan, path, || sign * random.sample::<f64, _>(StandardNormal));
    });
    Scenarios::new(names, periods, vec![1.0; count], values)
        .expect("drawn values are clipped, and given ones are finite")
}

/// The random numbers of one path, which no other path shares.
fn random_numbers(seed: u64, stream: u64, index: usize) -> ChaCha8Rng {
    let words = [seed, stream, index as u64, 0].map(u64::to_le_bytes);
    ChaCha8Rng::from_seed(std::array::from_fn(|byte| words[byte / 8][byte % 8]))
}

/// Draws one path of every series, ordered by series, then period.
fn draw_path(plan: &Plan<'_>, path: &mut [f64], mut normal: impl FnMut() -> f64) {
    let (periods, series) = (&plan.clock.periods, plan.series);
    let mut memories: Vec<Cow<'_, Memory>> = plan.memories.iter().map(Cow::Borrowed).collect();
    for (index, step) in plan.steps.iter().enumerate() {
        let noise: Vec<f64> = step.sorted.unknown.iter().map(|_| normal()).collect();
        let mut scores = step.conditional.draw(&step.sorted.known_scores, &noise).into_iter();
        let mut today = step.sorted.known_days.clone();
        for draw in &step.sorted.draws {
            let fitted = &series[draw.series];
            let beneath = fitted.base.map(|base| today[base].as_deref());
            // Where the base of a spread is not known, neither is the sum that the limits hold for.
            let beneath = |slot: usize| beneath.map_or(Some(0.0), |day| Some(day?[slot]));
            let values = draw_day(
                fitted,
                draw,
                (&mut memories[draw.series], index + 1 < plan.steps.len()),
                &mut scores,
                beneath,
            );
            for period in step.periods.clone() {
                let slot = periods[period].slot;
                let value = beneath(slot).unwrap_or(0.0) + values[slot];
                path[draw.series * periods.len() + period] = clip(value, fitted.limits);
            }
            today[draw.series] = Some(values);
        }
    }
    for (drawn, given) in path.chunks_mut(periods.len()).zip(&plan.given) {
        if let Some(given) = given {
            drawn.copy_from_slice(given);
        }
    }
}

/// The modelled values of one series on one day, which also enter its `memory` if another day follows.
fn draw_day(
    fitted: &Fitted,
    draw: &Draw<'_>,
    (memory, is_followed): (&mut Cow<'_, Memory>, bool),
    scores: impl Iterator<Item = f64>,
    beneath: impl Fn(usize) -> Option<f64>,
) -> Vec<f64> {
    let Fitted { days, model, own, limits, modelled_limits, .. } = fitted;
    let forecast =
        draw.forecast.as_ref().map_or_else(|| Cow::Owned(model.forecast(days, draw.day, memory)), Cow::Borrowed);
    let distribution = own.get(&draw.day).unwrap_or(&forecast);
    let mut values = draw.known.clone();
    for (slot, score) in (values.len()..days.slots).zip(scores) {
        let value = clip(distribution.value(slot, score), *modelled_limits);
        values.push(beneath(slot).map_or(value, |base| clip(base + value, *limits) - base));
    }
    if is_followed {
        memory.to_mut().observe(&**model, days, draw.day, &forecast, &values);
    }
    values
}

fn clip(value: f64, (low, high): (f64, f64)) -> f64 {
    value.max(low.max(-LARGEST_NUMBER)).min(high.min(LARGEST_NUMBER))
}
