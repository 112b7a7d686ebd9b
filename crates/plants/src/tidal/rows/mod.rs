//! The rows of a tidal barrage.
//!
//! The sea level is known, so a limit on the head against the sea is a limit on the basin's content: the
//! shape of a single basin costs no binaries.

mod energy;
mod hull;
mod mode;
mod reach;
mod water;

use offerstack_milp::{Expr, Model, Var};

use super::data::{Basin, Tidal};
use crate::curve::rows::{Running, follow, pick_band};
use crate::physics::HM3_PER_M3S_HOUR;
use crate::rows::Span;
use crate::{Delivery, Formulation, Operation};
use energy::Stage;
use hull::Choice;
use mode::{Mode, Side, modes};
use reach::Capacity;
use water::Water;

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
        water.add_details(&mut operation);
    }
    for (k, mode) in barrage.modes.iter().enumerate() {
        let unit = format!("{} {}", plant.name, mode.name);
        operation.add(&unit, "in_use", periods.iter().map(|(picked, _)| picked[k]));
    }
    let pumped =
        periods.iter().flat_map(|(_, running)| barrage.modes.iter().zip(&running.m3s)).filter(|(mode, _)| mode.pumps);
    model.avoid(barrage.hm3_per_m3s * pumped.map(|(_, flow)| flow).sum::<Expr>());
    Formulation { operation, cost: Expr::default() }
}

impl<'a> Barrage<'a> {
    fn new(plant: &'a Tidal, delivery: Delivery<'_>, model: &mut Model) -> Self {
        let (modes, sea_m) = (modes(plant), plant.sea.levels_m(delivery));
        let hm3_per_m3s = HM3_PER_M3S_HOUR * delivery.horizon.period_hours();
        let mut water = |side: Side, basin: &'a Basin| {
            let capacities = [true, false].map(|inward| {
                let most_hm3 = |wanted: &dyn Fn(&Mode) -> bool| {
                    let flows = modes.iter().filter(|mode| mode.fills(side) == inward && wanted(mode));
                    hm3_per_m3s * flows.map(|mode| mode.curve.max_m3s()).fold(0.0, f64::max)
                };
                let forced = most_hm3(&|mode| mode.pumps || plant.low_basin.is_some());
                Capacity { forced, downhill: hm3_per_m3s * basin.sluice_m3s + (most_hm3(&|_| true) - forced) }
            });
            model.within(side.scope(), |model| Water::new(basin, &sea_m, hm3_per_m3s, capacities, model))
        };
        let high = water(Side::High, &plant.basin);
        let low = plant.low_basin.as_ref().map(|basin| water(Side::Low, basin));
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

        let mut move_water = |water: &Water<'_>, side: Side, other_m: Span| {
            let choice = |((mode, &pick), flow): ((&Mode, &Var), &Expr)| {
                (self.choice(mode, water, side, other_m), pick, self.hm3_per_m3s * flow)
            };
            let choices: Vec<_> = self.modes.iter().zip(&picked).zip(&running.m3s).map(choice).collect();
            model.within(side.scope(), |model| {
                water.water_balance(t, choices.iter().map(|(choice, _, moved)| choice.inward * moved).sum(), model);
                water.period(t).add_hull(&choices, model);
            });
        };
        let outside_m = self.low.as_ref().map_or([self.sea_m[t]; 2], |low| low.halfway_reach_m(t));
        move_water(&self.high, Side::High, outside_m);
        if let Some(low) = &self.low {
            move_water(low, Side::Low, self.high.halfway_reach_m(t));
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
                .map(|mode| (self.choice(mode, &self.high, Side::High, [sea_m; 2]), &mode.curve))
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

    /// A mode as one basin sees it. `other_m` bounds the level across the machines.
    fn choice(&self, mode: &Mode, water: &Water<'_>, side: Side, other_m: Span) -> Choice {
        let above_other_m = if side == Side::High { mode.head_m } else { [-mode.head_m[1], -mode.head_m[0]] };
        Choice {
            inward: if mode.fills(side) { 1.0 } else { -1.0 },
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
        let high_m = model.within(Side::High.scope(), |model| self.high.halfway_m(t, model));
        let low_m = model.within(Side::Low.scope(), |model| low.halfway_m(t, model));
        let (high_reach, low_reach) = (self.high.halfway_reach_m(t), low.halfway_reach_m(t));
        let reach = [high_reach[0] - low_reach[1], high_reach[1] - low_reach[0]];
        pick_band(model, t, &(high_m - low_m), reach, &self.modes.iter().map(|mode| mode.head_m).collect::<Vec<_>>())
    }
}
