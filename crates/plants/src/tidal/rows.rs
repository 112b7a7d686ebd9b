//! The rows of a tidal barrage.
//!
//! The sea level is known, so a limit on the head against the sea is a limit on the basin's content: the
//! shape of a single basin costs no binaries.

use offerstack_milp::{Expr, Model, Var};

use super::energy::{self, Stage};
use super::hull::Choice;
use super::reach::Capacity;
use super::water::Water;
use super::{Basin, MW_PER_M3S_AND_M, Tidal};
use crate::curve::Curve;
use crate::curve::rows::{Running, Span, bands, follow, pick_band};
use crate::river::HM3_PER_M3S_HOUR;
use crate::{Delivery, Formulation, Operation};

/// One way for the machines to run: generating or pumping, in one direction and one band of head.
struct Mode {
    name: String,
    pumps: bool,
    /// Whether water leaves the basin.
    outward: bool,
    /// The basin's level less the level outside.
    head_m: Span,
    curve: Curve,
}

struct Barrage<'a> {
    modes: Vec<Mode>,
    sea_m: Vec<f64>,
    hm3_per_m3s: f64,
    high: Water<'a>,
    low: Option<Water<'a>>,
}

pub(super) fn formulate(plant: &Tidal, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
    let barrage = Barrage::new(plant, delivery, model);
    let periods: Vec<(Vec<Var>, Running)> = (0..barrage.sea_m.len()).map(|t| barrage.run(t, model)).collect();
    barrage.guide(&periods, model);
    let outflow = |running: &Running, pumps: bool| -> Expr {
        let flows = barrage.modes.iter().zip(&running.m3s).filter(|(mode, _)| mode.pumps == pumps);
        flows.map(|(mode, flow)| if mode.outward { flow.clone() } else { -flow }).sum()
    };
    let mut operation = Operation::new(periods.iter().map(|(_, running)| &running.mw), delivery.reserves.len())
        .with(&plant.name, "sea_level_m", barrage.sea_m.iter().copied())
        .with(&plant.name, "turbine_m3s", periods.iter().map(|(_, running)| outflow(running, false)))
        .with(&plant.name, "pump_m3s", periods.iter().map(|(_, running)| -outflow(running, true)));
    for water in [&barrage.high].into_iter().chain(&barrage.low) {
        operation = water.add_details(operation);
    }
    for (k, mode) in barrage.modes.iter().enumerate() {
        let unit = format!("{} {}", plant.name, mode.name);
        operation = operation.with(&unit, "in_use", periods.iter().map(|(picked, _)| picked[k]));
    }
    Formulation { operation, cost: Expr::default() }
}

fn modes(plant: &Tidal) -> Vec<Mode> {
    let mut modes = Vec::new();
    for (side, curves, ebb) in [("ebb", &plant.ebb, true), ("flood", &plant.flood, false)] {
        let signed = |[from, to]: Span| if ebb { [from, to] } else { [-to, -from] };
        for (k, (curve, band)) in curves.iter().zip(bands(curves)).enumerate() {
            let name = format!("{side} curve {}", k + 1);
            modes.push(Mode { name, pumps: false, outward: ebb, head_m: signed(band), curve: curve.clone() });
        }
        let Some(pump) = plant.pump.as_ref().filter(|_| !curves.is_empty()) else { continue };
        let mut from = f64::NEG_INFINITY;
        for (k, &to) in pump.heads_m.iter().enumerate() {
            let curve = Curve::proportional(from, -MW_PER_M3S_AND_M * to / pump.efficiency, 0.0, pump.max_m3s);
            let name = format!("{side} pump {}", k + 1);
            modes.push(Mode { name, pumps: true, outward: !ebb, head_m: signed([from, to]), curve });
            from = to;
        }
    }
    modes
}

impl<'a> Barrage<'a> {
    fn new(plant: &'a Tidal, delivery: Delivery<'_>, model: &mut Model) -> Self {
        let (modes, sea_m) = (modes(plant), plant.sea.levels_m(delivery));
        let hm3_per_m3s = HM3_PER_M3S_HOUR * delivery.horizon.period_hours();
        let mut water = |scope, basin: &'a Basin, is_low: bool| {
            let capacities = [is_low, !is_low].map(|outward| {
                let most = |wanted: &dyn Fn(&Mode) -> bool| {
                    let flows = modes.iter().filter(|mode| mode.outward == outward && wanted(mode));
                    hm3_per_m3s * flows.map(|mode| mode.curve.max_m3s()).fold(0.0, f64::max)
                };
                let forced = most(&|mode| mode.pumps || plant.low_basin.is_some());
                Capacity { forced, downhill: hm3_per_m3s * basin.sluice_m3s + (most(&|_| true) - forced) }
            });
            model.within(scope, |model| Water::new(basin, &sea_m, hm3_per_m3s, capacities, model))
        };
        let high = water("basin", &plant.basin, false);
        let low = plant.low_basin.as_ref().map(|basin| water("low_basin", basin, true));
        Self { modes, sea_m, hm3_per_m3s, high, low }
    }

    /// One period's rows. Returns the binary of each mode, and the machines' flows and power.
    fn run(&self, t: usize, model: &mut Model) -> (Vec<Var>, Running) {
        let picked = match &self.low {
            Some(low) => self.pick_between_basins(low, t, model),
            None => self.pick_against_sea(t, model),
        };
        model.add(("one_mode", t), picked.iter().sum::<Expr>().leq(1.0));
        let curves = self.modes.iter().zip(&picked).map(|(mode, pick)| (&mode.curve, pick.into()));
        let running = follow(model, t, curves, true);

        let mut move_water = |scope, water: &Water<'_>, side: f64, other_m: Span| {
            let choice = |((mode, &pick), flow): ((&Mode, &Var), &Expr)| {
                (self.choice(mode, water, side, other_m), pick, self.hm3_per_m3s * flow)
            };
            let choices: Vec<_> = self.modes.iter().zip(&picked).zip(&running.m3s).map(choice).collect();
            model.within(scope, |model| {
                water.water_balance(t, choices.iter().map(|(choice, _, moved)| choice.inward * moved).sum(), model);
                water.period(t).add_hull(&choices, model);
            });
        };
        move_water(
            "basin",
            &self.high,
            1.0,
            self.low.as_ref().map_or([self.sea_m[t]; 2], |low| low.halfway_reach_m(t)),
        );
        if let Some(low) = &self.low {
            move_water("low_basin", low, -1.0, self.high.halfway_reach_m(t));
        }
        (picked, running)
    }

    /// Gives the solver a bound on a single basin's energy, and a schedule to start from.
    fn guide(&self, periods: &[(Vec<Var>, Running)], model: &mut Model) {
        // Over a longer horizon one row and one start help too little to pay for their time.
        const MOST_PERIODS: usize = 200;
        if self.low.is_some() || periods.len() > MOST_PERIODS {
            return;
        }
        let stage = |(t, &sea_m): (usize, &f64)| Stage {
            period: self.high.period(t),
            modes: self
                .modes
                .iter()
                .map(|mode| (self.choice(mode, &self.high, 1.0, [sea_m; 2]), &mode.curve))
                .collect(),
            hm3_per_m3s: self.hm3_per_m3s,
        };
        let stages: Vec<Stage<'_>> = self.sea_m.iter().enumerate().map(stage).collect();
        if let Some(most_mw) = energy::most_mw(&stages) {
            model.add("most_energy", periods.iter().map(|(_, running)| &running.mw).sum::<Expr>().leq(most_mw));
        }
        for (t, good) in energy::good_moves(&stages).unwrap_or_default().into_iter().enumerate() {
            model.suggest(self.high.filling[t], f64::from(good.filling));
            for (k, &pick) in periods[t].0.iter().enumerate() {
                model.suggest(pick, f64::from(good.mode == Some(k)));
            }
        }
    }

    /// A mode as one basin sees it. `side` is -1 for the low basin; `other_m` bounds the level across the machines.
    fn choice(&self, mode: &Mode, water: &Water<'_>, side: f64, other_m: Span) -> Choice {
        let above_other_m = if side > 0.0 { mode.head_m } else { [-mode.head_m[1], -mode.head_m[0]] };
        Choice {
            inward: if mode.outward { -side } else { side },
            moved_hm3: [mode.curve.min_m3s(), mode.curve.max_m3s()].map(|m3s| self.hm3_per_m3s * m3s),
            halfway_hm3: [0, 1].map(|end| water.basin.content_at(other_m[end] + above_other_m[end])),
            filling: (self.low.is_none() && !mode.pumps).then_some(!mode.outward),
        }
    }

    fn pick_against_sea(&self, t: usize, model: &mut Model) -> Vec<Var> {
        let as_content = |mode: &Mode| mode.head_m.map(|head_m| self.high.basin.content_at(self.sea_m[t] + head_m));
        let (content, reach) = self.high.halfway_hm3(t);
        let picked = pick_band(model, t, &content, reach, &self.modes.iter().map(as_content).collect::<Vec<_>>());
        let generating = |outward: bool| -> Expr {
            let picks = self.modes.iter().zip(&picked).filter(|(mode, _)| !mode.pumps && mode.outward == outward);
            picks.map(|(_, pick)| pick).sum()
        };
        model.add(("ebb_downhill", t), generating(true).leq(1.0 - self.high.filling[t]));
        model.add(("flood_downhill", t), generating(false).leq(self.high.filling[t]));
        picked
    }

    fn pick_between_basins(&self, low: &Water<'_>, t: usize, model: &mut Model) -> Vec<Var> {
        let high_m = model.within("basin", |model| self.high.halfway_m(t, model));
        let low_m = model.within("low_basin", |model| low.halfway_m(t, model));
        let (high_reach, low_reach) = (self.high.halfway_reach_m(t), low.halfway_reach_m(t));
        let reach = [high_reach[0] - low_reach[1], high_reach[1] - low_reach[0]];
        pick_band(model, t, &(high_m - low_m), reach, &self.modes.iter().map(|mode| mode.head_m).collect::<Vec<_>>())
    }
}
