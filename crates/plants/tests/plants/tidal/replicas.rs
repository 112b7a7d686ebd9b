//! A made-up estuary, scheduled by a dynamic program and run minute by minute, with none of the plant's code.

use std::f64::consts::TAU;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::price_taker::PriceTaker;

const SCHEMES: [(&str, &[f64]); 3] = [("ebb", &[1.0]), ("flood", &[-1.0]), ("double_effect", &[1.0, -1.0])];
/// One tide, and a little more.
const HOURS: usize = 14;
/// `[level_m, hm3]`.
const SHAPE: [[f64; 2]; 4] = [[-4.0, 0.0], [-1.5, 25.0], [1.0, 65.0], [4.5, 135.0]];
const INITIAL_HM3: f64 = 49.0;
const SLUICE_M3S: f64 = 8000.0;
const TURBINE_M3S: [f64; 2] = [1000.0, 4000.0];
const PUMP_M3S: f64 = 2000.0;
const PUMP_HEADS_M: [f64; 2] = [0.5, 1.5];
/// Each band is 1 m high, the last open, and is rated at its lower edge.
const BANDS_FROM_M: [f64; 5] = [1.0, 2.0, 3.0, 4.0, 5.0];
const WEIGHT_MN_PER_M3: f64 = 0.010_055_25;
const TURBINE_EFFICIENCY: f64 = 0.85;
const PUMP_EFFICIENCY: f64 = 0.7;

fn sea_m(hour: f64) -> f64 {
    3.0 * (TAU * hour / 12.42).sin()
}

fn level_m(hm3: f64) -> f64 {
    let pair = SHAPE.windows(2).find(|pair| hm3 <= pair[1][1]).unwrap_or(&SHAPE[2..]);
    pair[0][0] + (hm3 - pair[0][1]) / (pair[1][1] - pair[0][1]) * (pair[1][0] - pair[0][0])
}

fn mw_per_m3s(band_from_m: f64) -> f64 {
    TURBINE_EFFICIENCY * WEIGHT_MN_PER_M3 * band_from_m
}

struct Day {
    scheme: &'static str,
    /// 1 if it generates on the ebb, -1 if on the flood.
    directions: &'static [f64],
    /// Each hour's mean.
    sea_m: Vec<f64>,
    prices: Vec<f64>,
}

impl Day {
    fn new((scheme, directions): (&'static str, &'static [f64])) -> Self {
        let hours = (0..HOURS).map(|hour| hour as f64);
        let mean_sea =
            |hour: f64| (0..60).map(|minute| sea_m(hour + (f64::from(minute) + 0.5) / 60.0)).sum::<f64>() / 60.0;
        let price = |hour: f64| 50.0 - 30.0 * (TAU * hour / 24.0).cos() + 25.0 * (TAU * hour / 7.0).sin();
        Self { scheme, directions, sea_m: hours.clone().map(mean_sea).collect(), prices: hours.map(price).collect() }
    }

    fn case(&self) -> PriceTaker {
        let curve = |from| {
            format!("{{ from_head_m = {from}, points = {:?} }}", TURBINE_M3S.map(|m3s| [m3s, m3s * mw_per_m3s(from)]))
        };
        let (scheme, sea_m, curves) = (self.scheme, &self.sea_m, BANDS_FROM_M.map(curve).join(", "));
        let text = format!(
            "[[tidal]]\nname = 'bay'\nscheme = '{scheme}'\nsea_level_m = {sea_m:?}\ncurves = [{curves}]\n\
             basin = {{ points = {SHAPE:?}, initial_m = {}, sluice_m3s = {SLUICE_M3S} }}\n\
             pump = {{ max_m3s = {PUMP_M3S}, efficiency = {PUMP_EFFICIENCY}, heads_m = {PUMP_HEADS_M:?} }}",
            level_m(INITIAL_HM3)
        );
        PriceTaker::new(&text, &self.prices)
    }

    /// The most that hour `t` earns with this net inflow and these levels halfway and at its end.
    fn best_hour(&self, t: usize, inflow_m3s: f64, halfway_m: f64, end_m: f64) -> f64 {
        let below_sea = end_m <= self.sea_m[t];
        let machines =
            if below_sea { [inflow_m3s - SLUICE_M3S, inflow_m3s] } else { [inflow_m3s, inflow_m3s + SLUICE_M3S] };
        let mut best = f64::NEG_INFINITY;
        // `inward` is the sign of the flow, which lies between `least` and `most`.
        let mut consider = |inward: f64, [least, most]: [f64; 2], mw_per_m3s: f64| {
            let ends = machines.map(|flow| inward * flow);
            let (least, most) = (least.max(ends[0].min(ends[1])), most.min(ends[0].max(ends[1])));
            if least <= most {
                best = best.max(self.prices[t] * mw_per_m3s * least).max(self.prices[t] * mw_per_m3s * most);
            }
        };
        consider(1.0, [0.0, 0.0], 0.0);
        for &ebb in self.directions {
            let head_m = ebb * (halfway_m - self.sea_m[t]);
            if let Some(&from) = BANDS_FROM_M.iter().rfind(|&&from| from <= head_m && below_sea == (ebb < 0.0)) {
                consider(-ebb, TURBINE_M3S, mw_per_m3s(from));
            }
            if let Some(lift_m) = PUMP_HEADS_M.iter().find(|&&lift_m| lift_m >= head_m) {
                consider(ebb, [0.0, PUMP_M3S], -WEIGHT_MN_PER_M3 * lift_m / PUMP_EFFICIENCY);
            }
        }
        best
    }

    /// The best profit when the content is a multiple of 1 / `steps_per_hm3` after each hour.
    fn dynamic_program(&self, steps_per_hm3: f64) -> f64 {
        let (states, start) = ((SHAPE[3][1] * steps_per_hm3) as usize + 1, (INITIAL_HM3 * steps_per_hm3) as usize);
        let by_half_step: Vec<f64> = (0..2 * states).map(|half| level_m(half as f64 / 2.0 / steps_per_hm3)).collect();
        let m3s_per_step = 1e6 / 3600.0 / steps_per_hm3;
        let widest = ((SLUICE_M3S + TURBINE_M3S[1]) / m3s_per_step) as usize;
        let mut value = vec![f64::NEG_INFINITY; states];
        value[start] = 0.0;
        for t in 0..self.prices.len() {
            let best_into = |to: usize| {
                let via = |from: usize| {
                    let inflow_m3s = (to as f64 - from as f64) * m3s_per_step;
                    value[from] + self.best_hour(t, inflow_m3s, by_half_step[from + to], by_half_step[2 * to])
                };
                let sources = to.saturating_sub(widest)..states.min(to + widest + 1);
                sources.filter(|&from| value[from].is_finite()).map(via).fold(f64::NEG_INFINITY, f64::max)
            };
            value = (0..states).map(best_into).collect();
        }
        value[start]
    }
}

// The program's schedules are feasible, so it cannot be ahead. Its grid of 0.1 hm3 is 0.7% of an hour's discharge.
#[test]
fn a_fine_dynamic_program_comes_just_short_of_the_optimum() {
    for named @ (scheme, _) in SCHEMES {
        let day = Day::new(named);
        let (optimum, on_grid) = (day.case().profit(), day.dynamic_program(10.0));
        println!("{scheme}: optimum {optimum:.0}, on the grid {on_grid:.0}");
        assert!(on_grid <= optimum + 1e-3 && on_grid >= 0.993 * optimum, "{scheme}: {on_grid} against {optimum}");
    }
}

// A row that cut off a real schedule would let the program get ahead.
#[test]
fn no_schedule_on_a_grid_beats_the_optimum_of_a_random_day() {
    for seed in 0..30 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut draw = |range: std::ops::Range<f64>| (0..5).map(|_| rng.random_range(range.clone())).collect();
        let day = Day { sea_m: draw(-4.5..5.0), prices: draw(-40.0..100.0), ..Day::new(SCHEMES[seed as usize % 3]) };
        let (optimum, on_grid) = (day.case().profit(), day.dynamic_program(2.0));
        assert!(on_grid <= optimum + 1e-3, "seed {seed}: {on_grid} against {optimum}");
    }
}

// The sea moves, the power follows the true head, and nothing runs uphill: turbines and gates shut when the
// levels meet. The plan gives away at most the height of a band on each m3 through the machines.
#[test]
fn a_simulation_by_the_minute_bears_out_the_schedule() {
    for named @ (scheme, _) in SCHEMES {
        let schedule = Day::new(named).case().schedule();
        let detail = |unit, quantity| schedule.detail(unit, quantity).unwrap();
        let (mut hm3, mut mwh, mut given_away_mwh, mut worst_m) = (INITIAL_HM3, 0.0, 0.0, 0.0_f64);
        for t in 0..HOURS {
            let (turbine, pump) = (detail("bay", "turbine_m3s")[t], detail("bay", "pump_m3s")[t]);
            given_away_mwh += WEIGHT_MN_PER_M3 * (TURBINE_EFFICIENCY * turbine.abs() + pump.abs() / PUMP_EFFICIENCY);
            let mut to_sluice_m3 = detail("bay basin", "sluice_m3s")[t] * 3600.0;
            for minute in 0..60 {
                let head_m = level_m(hm3) - sea_m(t as f64 + (f64::from(minute) + 0.5) / 60.0);
                let turbine = if turbine * head_m > 0.0 { turbine } else { 0.0 };
                let net_m3s_m = TURBINE_EFFICIENCY * turbine * head_m - (pump * head_m).max(0.0) / PUMP_EFFICIENCY;
                mwh += WEIGHT_MN_PER_M3 * net_m3s_m / 60.0;
                let most_m3 = if to_sluice_m3 * head_m < 0.0 { 60.0 * SLUICE_M3S } else { 0.0 };
                let sluiced_m3 = to_sluice_m3.clamp(-most_m3, most_m3);
                to_sluice_m3 -= sluiced_m3;
                hm3 += (sluiced_m3 + 60.0 * (pump - turbine)) / 1e6;
            }
            worst_m = worst_m.max((level_m(hm3) - level_m(detail("bay basin", "content_hm3")[t])).abs());
        }
        let planned: f64 = schedule.power.iter().sum();
        println!("{scheme}: planned {planned:.0} MWh, simulated {mwh:.0} MWh, levels within {worst_m:.2} m");
        assert!((planned..=planned + given_away_mwh).contains(&mwh), "{scheme}: {mwh} against {planned}");
        assert!(worst_m < 0.3, "{scheme}: the level strays by {worst_m} m");
    }
}
