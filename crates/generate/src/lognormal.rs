//! Lognormal values: the logarithm of each slot is normal about its mean for that kind of day.

use offerstack_input::Fault;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::SeriesInput;
use crate::days::{Days, SATURDAY};
use crate::forecast::{Forecast, SCORES};
use crate::model::{DayModel, Memory};
use crate::stats::{deviation, dot, extremes, mean};
use crate::transform::Transform;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Lognormal {
    transform: Transform,
    /// The share of yesterday's deviation from the mean logarithm that is left today.
    persistence: f64,
    /// The mean logarithm of each slot on working days, Saturdays, and Sundays with holidays.
    means: [Vec<f64>; 3],
    /// The standard deviation of each slot's logarithm.
    deviations: Vec<f64>,
}

impl Lognormal {
    pub(crate) fn fit(input: &SeriesInput, days: &Days, notices: &mut Vec<String>) -> Result<Self, Fault> {
        Ok(Self::with_shift(days, choose_shift(input, days, notices)?))
    }

    fn with_shift(days: &Days, shift: f64) -> Self {
        let (transform, slots) = (Transform::Log { shift }, days.slots);
        let log = |day: usize, slot: usize| transform.apply(days.day(day)[slot]);
        let observed: Vec<usize> = (0..days.known()).filter(|&day| days.observed[day]).collect();
        let means: [Vec<f64>; 3] = std::array::from_fn(|kind| {
            let alike: Vec<usize> = observed.iter().copied().filter(|&day| class(days, day) == kind).collect();
            let chosen = if alike.len() < 2 { &observed } else { &alike };
            (0..slots).map(|slot| mean(&chosen.iter().map(|&day| log(day, slot)).collect::<Vec<_>>())).collect()
        });
        let gaps = |lag: usize| -> Vec<f64> {
            let days_and_slots = observed[1..].iter().flat_map(|day| (0..slots).map(move |slot| (day - lag, slot)));
            days_and_slots.map(|(day, slot)| log(day, slot) - means[class(days, day)][slot]).collect()
        };
        let (today, yesterday) = (gaps(0), gaps(1));
        let persistence = (dot(&today, &yesterday) / dot(&yesterday, &yesterday).max(1e-18)).clamp(0.0, 0.99);
        // Each kind of day's mean uses up one day's worth of freedom.
        let freedom = observed.len() as f64 - 4.0;
        let deviation_of = |slot: usize| {
            let squares =
                (slot..today.len()).step_by(slots).map(|at| (today[at] - persistence * yesterday[at]).powi(2));
            (squares.sum::<f64>() / freedom).sqrt()
        };
        Self { transform, persistence, means, deviations: (0..slots).map(deviation_of).collect() }
    }
}

fn class(days: &Days, day: usize) -> usize {
    days.kinds[day].saturating_sub(SATURDAY - 1)
}

/// The number to add before taking logarithms: the user's, or else the one under which the history is likeliest.
pub(crate) fn choose_shift(input: &SeriesInput, days: &Days, notices: &mut Vec<String>) -> Result<f64, Fault> {
    let lowest = extremes(&days.values).0;
    if let Some(shift) = input.spec.shift {
        if lowest + shift <= 0.0 {
            let cause = format!("the history falls to {lowest}, which has no logarithm with `shift` = {shift}");
            return Err(input.fault(cause, format!("raise `shift` above {}, or leave it out", 0.0 - lowest)));
        }
        return Ok(shift);
    }
    let (values, size) = (&days.values[..days.known() * days.slots], deviation(&days.values).max(1e-3));
    let cost = |shift: f64| {
        let spread: f64 = Lognormal::with_shift(days, shift).deviations.iter().map(|sd| sd.max(1e-9).ln()).sum();
        spread / days.slots as f64 + values.iter().map(|value| (value + shift).ln()).sum::<f64>() / values.len() as f64
    };
    // Values that keep well away from zero are taken as they are.
    if lowest > 0.1 * mean(values).abs() {
        return Ok(0.0);
    }
    let shifts = [0.5, 1.0, 2.0, 4.0, 8.0].map(|margin| margin * size - lowest.min(0.0));
    let costs = (lowest > 0.0).then_some(0.0).into_iter().chain(shifts).map(|shift| (cost(shift), shift));
    let shift = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1);
    let text = format!("the history falls to {lowest}, so {shift:.3} is added before taking logarithms");
    notices.extend((shift > 0.0).then(|| input.notice(text)));
    Ok(shift)
}

impl DayModel for Lognormal {
    fn memory_days(&self, _: &Days) -> usize {
        1
    }

    fn forecast(&self, days: &Days, day: usize, memory: &Memory) -> Forecast<'_> {
        let (today, yesterday) = (&self.means[class(days, day)], &self.means[class(days, day - 1)]);
        let log = |slot: usize| {
            today[slot] + self.persistence * (self.transform.apply(memory.values[slot]) - yesterday[slot])
        };
        let quantiles = (0..days.slots).map(|slot| SCORES.map(|score| log(slot) + score * self.deviations[slot]));
        Forecast::new(
            (0..days.slots).map(|slot| self.transform.invert(log(slot))).collect(),
            quantiles,
            &self.transform,
        )
    }

    fn name(&self) -> String {
        "lognormal".into()
    }

    fn details(&self) -> Value {
        json!({ "transform": self.transform, "persistence": self.persistence, "mean_log_deviation": mean(&self.deviations) })
    }

    fn is_sound(&self, days: &Days) -> bool {
        self.transform.is_sound() && self.means.iter().chain([&self.deviations]).all(|row| row.len() == days.slots)
    }
}
