//! Drawing paths day by day, from the last known value to the end of the horizon.

use std::borrow::Cow;
use std::sync::Arc;

use jiff::civil::Date;
use offerstack_input::LARGEST_NUMBER;
use offerstack_series::Scenarios;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rayon::prelude::*;

use crate::Generator;
use crate::clock::dates;
use crate::copula::Conditional;
use crate::forecast::Forecast;
use crate::generator::Fitted;
use crate::model::{DayModel, Memory};

/// All that the paths of one call share.
pub(crate) struct Simulation<'a> {
    generator: &'a Generator,
    given: Vec<Option<&'a [f64]>>,
    steps: Vec<Step>,
    /// Each series' state before its first day with a drawn value.
    memories: Vec<Memory>,
}

/// One date.
struct Step {
    date: Date,
    /// The series that have a value to draw on this date, spreads last.
    draws: Vec<Draw>,
    /// The scores of all values of this date that are known.
    known_scores: Vec<f64>,
    conditional: Arc<Conditional>,
    /// The values of each series, if they are known for the whole date.
    known_days: Vec<Option<Vec<f64>>>,
}

/// One series on one date.
struct Draw {
    series: usize,
    day: usize,
    /// The modelled values of the first slots, where those are known.
    known: Vec<f64>,
    /// The forecast, if no drawn value precedes it.
    forecast: Option<Forecast>,
}

impl<'a> Simulation<'a> {
    pub(crate) fn new(generator: &'a Generator, given: &[(&str, &'a [f64])]) -> Self {
        let (clock, series) = (&generator.clock, &generator.series);
        let mut paths = vec![None; series.len()];
        for &(name, path) in given {
            let position = series.iter().position(|fitted| fitted.name == name);
            assert!(path.len() == clock.periods.len(), "the given path of `{name}` does not fit the horizon");
            paths[position.unwrap_or_else(|| panic!("`{name}` is not a fitted series"))] = Some(path);
        }
        let memories = series.iter().map(|fitted| fitted.memory.clone()).collect();
        let mut simulation = Self { generator, given: paths, steps: Vec::new(), memories };
        let first = series.iter().map(|fitted| fitted.days.dates[fitted.days.known()]).min();
        let mut drawn = vec![false; series.len()];
        let mut factorised = None;
        for date in dates(first.unwrap_or(clock.first_day), clock.last_day) {
            let step = simulation.plan(date, &mut drawn, &mut factorised);
            simulation.steps.push(step);
        }
        simulation
    }

    /// Sorts the values of a date into known and drawn. `drawn` marks the series whose past is already random.
    fn plan(&mut self, date: Date, drawn: &mut [bool], factorised: &mut Option<Factorised>) -> Step {
        let (series, slots) = (&self.generator.series, self.generator.clock.slots());
        let mut order: Vec<usize> = (0..series.len()).collect();
        order.sort_by_key(|&index| series[index].base.is_some());
        let (mut known, mut known_scores, mut unknown, mut draws) = (vec![], vec![], vec![], vec![]);
        let mut known_days: Vec<Option<Vec<f64>>> = vec![None; series.len()];
        for index in order {
            let Fitted { days, model, scores, base, .. } = &series[index];
            let Ok(day) = days.dates.binary_search(&date) else { continue };
            let coordinates = |range: std::ops::Range<usize>| range.map(move |slot| index * slots + slot);
            if day < days.known() {
                let past = scores.get(&date).map_or(&[][..], Vec::as_slice);
                known.extend(coordinates(0..past.len()));
                known_scores.extend(past);
                known_days[index] = Some(days.day(day).to_vec());
                continue;
            }
            let values = self.given_day(index, date, base.map(|base| known_days[base].as_deref()));
            let values = values.unwrap_or_else(|| days.day(day).to_vec());
            let forecast =
                (!drawn[index] || !values.is_empty()).then(|| model.forecast(days, day, &self.memories[index]));
            if let Some(forecast) = &forecast {
                known.extend(coordinates(0..values.len()));
                known_scores.extend(values.iter().enumerate().map(|(slot, &value)| forecast.score(slot, value)));
                if values.len() == slots {
                    self.memories[index].observe(model, days, day, forecast, &values);
                    known_days[index] = Some(values);
                    continue;
                }
                if self.is_followed(index) {
                    // A given series has no drawn past: its missing days take their medians.
                    let fill = |slot: usize| values.get(slot).copied().unwrap_or_else(|| forecast.median(slot));
                    let values: Vec<f64> = (0..slots).map(fill).collect();
                    self.memories[index].observe(model, days, day, forecast, &values);
                    continue;
                }
            }
            drawn[index] = true;
            unknown.extend(coordinates(values.len()..slots));
            draws.push(Draw { series: index, day, known: values, forecast });
        }
        let pattern = (known, unknown);
        let conditional = match factorised {
            Some((last, conditional)) if *last == pattern => conditional.clone(),
            _ => Arc::new(self.generator.copula.conditional(&pattern.0, &pattern.1)),
        };
        *factorised = Some((pattern, conditional.clone()));
        Step { date, draws, known_scores, conditional, known_days }
    }

    /// Whether the modelled values of a series follow from the given paths.
    fn is_followed(&self, series: usize) -> bool {
        self.given[series].is_some() && self.generator.series[series].base.is_none_or(|base| self.given[base].is_some())
    }

    /// The modelled values of a given series on a delivery day, by slot. `base` is there for a spread.
    fn given_day(&self, series: usize, date: Date, base: Option<Option<&[f64]>>) -> Option<Vec<f64>> {
        let clock = &self.generator.clock;
        let path = self.given[series].filter(|_| self.is_followed(series))?;
        let mut day = vec![f64::NAN; clock.slots()];
        for (&(_, slot), &value) in clock.periods.iter().zip(path).filter(|(period, _)| period.0 == date) {
            day[slot] = value;
        }
        // The slots of an hour that the clock skips repeat the value before them.
        let mut last = day.iter().copied().find(|value| !value.is_nan())?;
        for (slot, value) in day.iter_mut().enumerate() {
            last = if value.is_nan() { last } else { *value };
            *value = last - base.flatten().map_or(0.0, |base| base[slot]);
        }
        Some(day)
    }

    pub(crate) fn run(&self, count: usize, seed: u64, stream: u64) -> Scenarios {
        let path = |index: usize| {
            let mut key = [0; 32];
            key[..16].copy_from_slice([seed.to_le_bytes(), stream.to_le_bytes()].as_flattened());
            key[16..24].copy_from_slice(&(index as u64).to_le_bytes());
            let mut random = ChaCha8Rng::from_seed(key);
            self.path(&mut || random.sample(StandardNormal))
        };
        let values = (0..count).into_par_iter().flat_map_iter(path).collect();
        let names = self.generator.series.iter().map(|fitted| fitted.name.clone()).collect();
        Scenarios::new(names, self.generator.clock.periods.len(), vec![1.0; count], values)
            .expect("drawn values are clipped to finite limits, and given ones must be finite")
    }

    /// One path of every series, ordered by series, then period.
    fn path(&self, normal: &mut dyn FnMut() -> f64) -> Vec<f64> {
        let (clock, series) = (&self.generator.clock, &self.generator.series);
        let (periods, slots) = (clock.periods.len(), clock.slots());
        let mut path = vec![0.0; series.len() * periods];
        let mut memories: Vec<Cow<'_, Memory>> = self.memories.iter().map(Cow::Borrowed).collect();
        for step in &self.steps {
            let unknown = step.draws.iter().map(|draw| slots - draw.known.len()).sum();
            let noise: Vec<f64> = std::iter::repeat_with(&mut *normal).take(unknown).collect();
            let mut scores = step.conditional.draw(&step.known_scores, &noise).into_iter();
            let mut today = step.known_days.clone();
            for draw in &step.draws {
                let Fitted { days, model, base, limits, .. } = &series[draw.series];
                let memory = &mut memories[draw.series];
                let forecast = draw
                    .forecast
                    .as_ref()
                    .map_or_else(|| Cow::Owned(model.forecast(days, draw.day, memory)), Cow::Borrowed);
                let beneath = base.map(|base| today[base].clone());
                let beneath = |slot: usize| beneath.as_ref().map_or(Some(0.0), |day| Some(day.as_ref()?[slot]));
                let mut values = draw.known.clone();
                for (slot, score) in (values.len()..slots).zip(&mut scores) {
                    let value = forecast.value(slot, score);
                    values.push(beneath(slot).map_or(value, |base| clip(base + value, *limits) - base));
                }
                let first = clock.periods.partition_point(|period| period.0 < step.date);
                for (period, &(_, slot)) in
                    (first..).zip(clock.periods[first..].iter().take_while(|period| period.0 == step.date))
                {
                    path[draw.series * periods + period] = clip(beneath(slot).unwrap_or(0.0) + values[slot], *limits);
                }
                if step.date < clock.last_day {
                    memory.to_mut().observe(model, days, draw.day, &forecast, &values);
                }
                today[draw.series] = Some(values);
            }
        }
        for (drawn, given) in path.chunks_mut(periods).zip(&self.given) {
            if let Some(given) = given {
                drawn.copy_from_slice(given);
            }
        }
        path
    }
}

/// The known and the unknown coordinates of a date, and the factor for them.
type Factorised = ((Vec<usize>, Vec<usize>), Arc<Conditional>);

fn clip(value: f64, (low, high): (f64, f64)) -> f64 {
    value.max(low.max(-LARGEST_NUMBER)).min(high.min(LARGEST_NUMBER))
}
