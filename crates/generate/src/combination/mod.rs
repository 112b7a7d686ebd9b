//! The default model: regressions on several scales and windows, weighted by how they did on days that they had not
//! seen, and a distribution learnt from the errors of that combination.

mod errors;
mod kernel;
mod linear;
mod network;
mod situation;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use self::errors::{ErrorModel, Eve, Inputs, stretched_errors};
use self::kernel::Kernel;
use self::linear::Linear;
use self::situation::{MEMORY_DAYS, Scaling, Situation, Units, movements};
use crate::days::Days;
use crate::forecast::Forecast;
use crate::model::{DayModel, Memory, Record};
use crate::stats::{blend, deviation, dot, fading, last, mean_size};
use crate::transform::Transform;

/// The age at which a day counts half in the weights and the units.
const HALF_LIFE_DAYS: f64 = 180.0;
/// The days whose values show where the series piles up.
const PILE_DAYS: usize = 364;
/// The most days of which the errors are recorded.
const RECORDED_DAYS: usize = 364;

const fn scaling(level_half_life_days: f64, follows_volatility: bool, asinh_from: Option<f64>) -> Scaling {
    Scaling { level_half_life_days, follows_volatility, asinh_from }
}

/// Each member's scaling, with the half-life of a linear one.
const MEMBERS: [(Scaling, Option<f64>); 5] = [
    (scaling(3.0, true, Some(2.0)), Some(365.0)),
    (scaling(1.0, true, None), Some(120.0)),
    (scaling(10.0, false, Some(0.7)), Some(365.0)),
    (scaling(3.0, true, Some(2.0)), None),
    (scaling(3.0, false, Some(1.0)), None),
];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Combination {
    weights: Vec<f64>,
    /// Each member's mean absolute error on days that it had not seen.
    held_out_maes: Vec<f64>,
    units: Units,
    members: Vec<Member>,
    errors: ErrorModel,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Member {
    Regression(Linear),
    SimilarDays(Kernel),
}

impl Combination {
    /// Fits all members, or only the linear ones.
    pub(crate) fn fit(days: &Days, linear_only: bool) -> (Self, Record) {
        let (known, slots) = (days.known(), days.slots);
        let values = &days.values[..known * slots];
        let units = units(days, values);
        let window = |day: usize| days.window(values, day, MEMORY_DAYS);
        let situations: Vec<Situation> =
            (1..known).into_par_iter().map(|day| Situation::new(days, day, &window(day), &units)).collect();
        let chosen = MEMBERS.par_iter().filter(|member| member.1.is_some() || !linear_only);
        let (members, forecasts): (Vec<Member>, Vec<Vec<f64>>) =
            chosen.map(|&(scaling, half_life)| Member::fit(days, &situations, scaling, half_life)).unzip();

        // The first days have too little before them to say much about later errors.
        let scored: Vec<usize> = ((known / 4).min(7)..known).filter(|&day| days.observed[day]).collect();
        let of_day = |day: usize| (day - 1) * slots..day * slots;
        let misses = |forecast: &Vec<f64>| -> Vec<f64> {
            scored
                .iter()
                .flat_map(|&day| days.day(day).iter().zip(&forecast[of_day(day)]).map(|(a, b)| a - b))
                .collect()
        };
        let misses: Vec<Vec<f64>> = forecasts.iter().map(misses).collect();
        let weights = choose_weights(&misses, slots);
        let centres = blend(&forecasts.concat(), &weights);
        let piles = Transform::spreading_piles(last(values, PILE_DAYS * slots));
        let mut errors = stretched_errors(&piles, &values[slots..], &centres);
        // The first day has no forecast, and takes the errors of the second.
        errors.splice(..0, errors[..slots].to_vec());
        let inputs = |&day: &usize| {
            let eve = Eve {
                situation: &situations[day - 1],
                members: forecasts.iter().map(|forecast| &forecast[of_day(day)]).collect(),
                centre: &centres[of_day(day)],
                values: &window(day),
                errors: &days.window(&errors, day, MEMORY_DAYS),
            };
            (Inputs::new(&eve, &piles, least_error(&units)), days.day(day))
        };
        let examples: Vec<_> = scored.par_iter().map(inputs).collect();
        let error_model = ErrorModel::fit(&examples, piles);

        let errors = days.window(&errors, known, MEMORY_DAYS).into_owned();
        let mut record = Record::new(Memory { values: window(known).into_owned(), errors });
        for (&day, (inputs, _)) in scored.iter().zip(examples).skip(scored.len().saturating_sub(RECORDED_DAYS)) {
            record.note(days, day, &error_model.forecast(inputs));
        }
        let held_out_maes = misses.iter().map(|misses| mean_size(last(misses, RECORDED_DAYS * slots))).collect();
        (Self { weights, held_out_maes, units, members, errors: error_model }, record)
    }
}

impl DayModel for Combination {
    fn memory_days(&self, _: &Days) -> usize {
        MEMORY_DAYS
    }

    fn forecast(&self, days: &Days, day: usize, memory: &Memory) -> Forecast<'_> {
        let situation = &Situation::new(days, day, &memory.values, &self.units);
        let forecasts: Vec<f64> = self.members.iter().flat_map(|member| member.forecast(situation)).collect();
        let (members, centre) = (forecasts.chunks(days.slots).collect(), &blend(&forecasts, &self.weights));
        let eve = Eve { situation, members, centre, values: &memory.values, errors: &memory.errors };
        self.errors.forecast(Inputs::new(&eve, self.errors.piles(), least_error(&self.units)))
    }

    fn errors(&self, _: &Days, _: usize, _: &Memory, forecast: &Forecast<'_>, values: &[f64]) -> Vec<f64> {
        stretched_errors(self.errors.piles(), values, &forecast.centre)
    }

    fn name(&self) -> String {
        format!("combination of {} regressions", self.members.len())
    }

    fn details(&self) -> Value {
        let describe = |((member, weight), mae): ((&Member, &f64), &f64)| {
            let name = match member {
                Member::Regression(linear) => linear.name(),
                Member::SimilarDays(kernel) => kernel.name(),
            };
            json!({ "model": name, "weight": weight, "held_out_mae": mae })
        };
        json!({ "members": self.members.iter().zip(&self.weights).zip(&self.held_out_maes).map(describe).collect::<Vec<_>>() })
    }

    fn is_sound(&self, days: &Days) -> bool {
        let is_sound = |member: &Member| match member {
            Member::Regression(linear) => linear.is_sound(days),
            Member::SimilarDays(kernel) => kernel.is_sound(days),
        };
        !self.members.is_empty()
            && self.members.len() == self.weights.len()
            && self.units.exogenous.len() == days.exogenous.len()
            && self.members.iter().all(is_sound)
            && self.errors.is_sound()
    }
}

impl Member {
    fn fit(days: &Days, situations: &[Situation], scaling: Scaling, half_life: Option<f64>) -> (Self, Vec<f64>) {
        if let Some(half_life) = half_life {
            let (linear, forecasts) = Linear::fit(days, situations, scaling, half_life);
            return (Self::Regression(linear), forecasts);
        }
        let (kernel, forecasts) = Kernel::fit(days, situations, scaling);
        (Self::SimilarDays(kernel), forecasts)
    }

    fn forecast(&self, situation: &Situation) -> Vec<f64> {
        match self {
            Self::Regression(linear) => linear.forecast(situation),
            Self::SimilarDays(kernel) => kernel.forecast(situation),
        }
    }
}

fn units(days: &Days, values: &[f64]) -> Units {
    let movements = movements(values, days.slots);
    let positive = |size: f64, values: &[f64]| size.max(1e-9 * mean_size(values)).max(1e-12);
    Units {
        series: positive(dot(&movements, &fading(movements.len(), HALF_LIFE_DAYS)), values),
        exogenous: days
            .exogenous
            .iter()
            .map(|column| &column[..values.len()])
            .map(|past| positive(deviation(past), past))
            .collect(),
    }
}

fn least_error(units: &Units) -> f64 {
    0.01 * units.series
}

/// Weights that sum to 1 and lower the combination's recent absolute error, from each member's errors by day and slot.
///
/// Exponentiated gradient steps start from equal weights and go less far the fewer days there are.
fn choose_weights(misses: &[Vec<f64>], slots: usize) -> Vec<f64> {
    let (table, days) = (misses.concat(), misses[0].len() / slots);
    let recency: Vec<f64> = fading(days, HALF_LIFE_DAYS).into_iter().flat_map(|weight| vec![weight; slots]).collect();
    let rate = 2.0 * days as f64 / (days + 100) as f64;
    let mut weights = vec![1.0 / misses.len() as f64; misses.len()];
    for _ in 0..20 {
        let combined = blend(&table, &weights);
        let signs: Vec<f64> = combined.iter().zip(&recency).map(|(miss, weight)| weight.copysign(*miss)).collect();
        let loss = dot(&signs, &combined).max(f64::MIN_POSITIVE);
        for (weight, misses) in weights.iter_mut().zip(misses) {
            *weight *= (rate * (1.0 - dot(&signs, misses) / loss).clamp(-1.0, 1.0)).exp();
        }
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
    }
    weights
}
