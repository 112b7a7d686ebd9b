//! What is known on the eve of a day, summed up as the regressors that all members share.

use serde::{Deserialize, Serialize};

use crate::days::{Days, SATURDAY, SUNDAY};
use crate::stats::{blend, dot, extremes, fading, last, mean};
use crate::transform::{asinh, sinh};

/// The days that a situation sums up.
pub(super) const MEMORY_DAYS: usize = 28;

/// The past values that bear on one slot.
pub(super) const SLOT_NAMES: [&str; 13] = [
    "yesterday",
    "two_days_ago",
    "a_week_ago",
    "yesterday_same_hour",
    "yesterday_hour_before",
    "yesterday_hour_after",
    "week_mean",
    "week_median",
    "week_lowest",
    "week_highest",
    "usual",
    "usual_on_such_days",
    "usual_on_days_like_yesterday",
];
/// The past values that bear on the whole day.
pub(super) const DAY_NAMES: [&str; 15] = [
    "last_period",
    "last_hour",
    "yesterday_21_to_23",
    "yesterday_17_to_21",
    "yesterday_11_to_17",
    "yesterday_0_to_6",
    "yesterday_mean",
    "yesterday_lowest",
    "yesterday_highest",
    "two_days_ago_mean",
    "two_days_ago_last_hour",
    "usual_last_hour",
    "usual_mean",
    "usual_mean_on_such_days",
    "usual_mean_on_days_like_yesterday",
];
pub(super) const CALENDAR_NAMES: [&str; 5] = ["monday", "friday", "saturday", "sunday", "after_sunday"];
/// What is taken of each exogenous column for one slot.
pub(super) const EXOGENOUS_NAMES: [&str; 11] = [
    "today",
    "two_hours_before",
    "two_hours_after",
    "yesterday",
    "two_days_ago",
    "a_week_ago",
    "usual",
    "today_mean",
    "today_highest",
    "yesterday_mean",
    "last_period",
];

/// The past values of one slot, in the order of [`SLOT_NAMES`].
pub(super) type SlotValues = [f64; SLOT_NAMES.len()];

/// The position of a name among [`SLOT_NAMES`].
pub(super) fn slot_value(name: &str) -> usize {
    SLOT_NAMES.iter().position(|known| *known == name).expect("callers name only listed values")
}

/// The sizes that make a series and its exogenous columns free of units.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Units {
    /// The typical movement of the series within and between days.
    pub(super) series: f64,
    /// The standard deviation of each exogenous column.
    pub(super) exogenous: Vec<f64>,
}

/// How a member puts values on its own scale.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Scaling {
    /// Values are measured from the mean of the last days, weighted with this half-life.
    pub(super) level_half_life_days: f64,
    /// Whether the unit is the movement of the last days and not that of the whole history.
    pub(super) follows_volatility: bool,
    /// The units beyond which an asinh damps values; without it they stay as they are.
    pub(super) asinh_from: Option<f64>,
}

/// A [`Scaling`] on one day.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    level: f64,
    unit: f64,
    asinh_from: Option<f64>,
}

impl Scale {
    pub(super) fn apply(self, value: f64) -> f64 {
        let units = (value - self.level) / self.unit;
        self.asinh_from.map_or(units, |knee| knee * asinh(units / knee))
    }

    pub(super) fn invert(self, scaled: f64) -> f64 {
        self.level + self.unit * self.asinh_from.map_or(scaled, |knee| knee * sinh((scaled / knee).clamp(-9.0, 9.0)))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Situation {
    pub(super) by_slot: Vec<SlotValues>,
    pub(super) whole_day: [f64; DAY_NAMES.len()],
    pub(super) calendar: [f64; CALENDAR_NAMES.len()],
    /// By column and slot, free of units.
    pub(super) exogenous: Vec<Vec<[f64; EXOGENOUS_NAMES.len()]>>,
    /// Each slot's mean over the last few days.
    pub(super) recent: Vec<f64>,
    /// The lowest and highest value remembered.
    pub(super) extremes: (f64, f64),
    day_means: Vec<f64>,
    volatility: f64,
    unit: f64,
}

impl Situation {
    /// The situation before `day`, from the `values` of the [`MEMORY_DAYS`] days before it.
    pub(super) fn new(days: &Days, day: usize, values: &[f64], units: &Units) -> Self {
        let (slots, hour) = (days.slots, days.slots / 24);
        let day_means: Vec<f64> = values.chunks(slots).map(mean).collect();
        let volatility = dot(&movements(values, slots), &fading(MEMORY_DAYS - 1, 7.0)).max(0.05 * units.series);
        let level = dot(&day_means, &fading(MEMORY_DAYS, 3.0));
        // Averages are taken of damped values, so that one spike does not raise them for weeks.
        let damped: Vec<f64> = values.iter().map(|value| damp((value - level) / (4.0 * volatility))).collect();
        let average = |weights: &[f64]| -> Vec<f64> {
            let rows = last(&damped, weights.len() * slots);
            blend(rows, weights).into_iter().map(|mean| level + 4.0 * volatility * undamp(mean)).collect()
        };
        let kind = |lag: usize| days.kinds[if lag == 0 { day } else { days.earlier(day, lag) }];
        let usual_like = |like: usize| {
            let mut weights = fading(MEMORY_DAYS, 7.0);
            for (lag, weight) in (1..).zip(weights.iter_mut().rev()) {
                *weight *= if kind(lag).max(SATURDAY - 1) == like.max(SATURDAY - 1) { 1.0 } else { 1e-6 };
            }
            let total: f64 = weights.iter().sum();
            average(&weights.iter().map(|weight| weight / total).collect::<Vec<_>>())
        };
        let (usual, week_mean) = (average(&fading(MEMORY_DAYS, 7.0)), average(&[1.0 / 7.0; 7]));
        let (like_today, like_yesterday) = (usual_like(kind(0)), usual_like(kind(1)));
        let ago = |lag: usize| &values[(MEMORY_DAYS - lag) * slots..][..slots];
        let hours = |values: &[f64], from: usize, to: usize| mean(&values[from * hour..to * hour]);
        let of_slot = |slot: usize| {
            let mut week: [f64; 7] = std::array::from_fn(|lag| ago(lag + 1)[slot]);
            week.sort_unstable_by(f64::total_cmp);
            let around = |at: usize| hours(ago(1), at.min(23), at.min(23) + 1);
            [
                ago(1)[slot],
                ago(2)[slot],
                ago(days.week)[slot],
                around(slot / hour),
                around((slot / hour).saturating_sub(1)),
                around(slot / hour + 1),
                week_mean[slot],
                week[3],
                week[0],
                week[6],
                usual[slot],
                like_today[slot],
                like_yesterday[slot],
            ]
        };
        let whole_day = [
            ago(1)[slots - 1],
            hours(ago(1), 23, 24),
            hours(ago(1), 21, 23),
            hours(ago(1), 17, 21),
            hours(ago(1), 11, 17),
            hours(ago(1), 0, 6),
            mean(ago(1)),
            extremes(ago(1)).0,
            extremes(ago(1)).1,
            mean(ago(2)),
            hours(ago(2), 23, 24),
            hours(&usual, 23, 24),
            mean(&usual),
            mean(&like_today),
            mean(&like_yesterday),
        ];
        let calendar = [kind(0) == 0, kind(0) == 4, kind(0) == SATURDAY, kind(0) == SUNDAY, kind(1) == SUNDAY];
        let columns = days.exogenous.iter().zip(&units.exogenous);
        Self {
            by_slot: (0..slots).map(of_slot).collect(),
            whole_day,
            calendar: calendar.map(f64::from),
            exogenous: columns.map(|(column, &unit)| exogenous(days, day, column, unit)).collect(),
            recent: average(&fading(MEMORY_DAYS, 3.0)),
            extremes: extremes(values),
            day_means,
            volatility,
            unit: units.series,
        }
    }

    pub(super) fn scale(&self, scaling: Scaling) -> Scale {
        Scale {
            level: dot(&self.day_means, &fading(MEMORY_DAYS, scaling.level_half_life_days)),
            unit: if scaling.follows_volatility { self.volatility } else { self.unit },
            asinh_from: scaling.asinh_from,
        }
    }

    /// Keeps a forecast within reach of the values remembered, so that a long run of drawn days cannot explode.
    pub(super) fn restrain(&self, forecast: f64) -> f64 {
        let (low, high) = self.extremes;
        forecast.max(low - (high - low)).min(high + (high - low))
    }
}

/// For each day but the first, the mean deviation from its own mean plus that mean's step from the day before.
pub(super) fn movements(values: &[f64], slots: usize) -> Vec<f64> {
    let movement = |(before, day): (&[f64], &[f64])| {
        let level = mean(day);
        day.iter().map(|value| (value - level).abs()).sum::<f64>() / slots as f64 + (level - mean(before)).abs()
    };
    values.chunks_exact(slots).zip(values.chunks_exact(slots).skip(1)).map(movement).collect()
}

/// Nearly the identity near 0 and a square root far from it: an asinh's job at a fraction of its cost.
#[inline(always)]
pub(super) fn damp(x: f64) -> f64 {
    ((1.0 + 2.0 * x.abs()).sqrt() - 1.0).copysign(x)
}

fn undamp(y: f64) -> f64 {
    y * (1.0 + y.abs() / 2.0)
}

fn exogenous(days: &Days, day: usize, column: &[f64], unit: f64) -> Vec<[f64; EXOGENOUS_NAMES.len()]> {
    let (slots, two_hours) = (days.slots, days.slots / 12);
    let (past, today) = (days.window(column, day, MEMORY_DAYS), &column[day * slots..][..slots]);
    let ago = |lag: usize| &past[(MEMORY_DAYS - lag) * slots..][..slots];
    let usual = blend(&past, &fading(MEMORY_DAYS, 7.0));
    let (level, today_mean, highest, yesterday_mean) = (mean(&usual), mean(today), extremes(today).1, mean(ago(1)));
    let of_slot = |slot: usize| {
        [
            today[slot],
            today[slot.saturating_sub(two_hours)],
            today[(slot + two_hours).min(slots - 1)],
            ago(1)[slot],
            ago(2)[slot],
            ago(days.week)[slot],
            usual[slot],
            today_mean,
            highest,
            yesterday_mean,
            ago(1)[slots - 1],
        ]
        .map(|value| (value - level) / unit)
    };
    (0..slots).map(of_slot).collect()
}

impl Scaling {
    pub(super) fn name(self) -> String {
        let transform = if self.asinh_from.is_some() { "asinh" } else { "no transform" };
        format!("{transform}, {} unit", if self.follows_volatility { "moving" } else { "fixed" })
    }
}
