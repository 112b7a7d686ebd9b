//! The rows of a tidal barrage.
//!
//! The sea level is known, so a limit on the head against the sea is a limit on the basin's content: the
//! shape of a single basin costs no binaries.

use offerstack_milp::{Expr, Model, Var};

use super::reach::{Capacity, reachable_contents};
use super::{Basin, MW_PER_M3S_AND_M, Tidal};
use crate::curve::Curve;
use crate::curve::rows::{Span, bands, follow, pick_band};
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

/// A basin's variables.
struct Water<'a> {
    basin: &'a Basin,
    /// At the start, and after each period.
    content: Vec<Expr>,
    reach: Vec<Span>,
    /// Into the basin.
    sluice: Vec<Var>,
    /// Whether the basin ends the period at or below the sea.
    filling: Vec<Var>,
}

pub(super) fn formulate(plant: &Tidal, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
    let sea_m = plant.sea.levels_m(delivery);
    let hm3_per_m3s = HM3_PER_M3S_HOUR * delivery.horizon.period_hours();
    let modes = modes(plant);
    let two_basins = plant.low_basin.is_some();
    let capacity = |basin: &Basin, outward: bool| {
        let most = |wanted: &dyn Fn(&Mode) -> bool| {
            let flows = modes.iter().filter(|mode| mode.outward == outward && wanted(mode));
            hm3_per_m3s * flows.map(|mode| mode.curve.max_m3s()).fold(0.0, f64::max)
        };
        let forced = most(&|mode| mode.pumps || two_basins);
        Capacity { forced, downhill: hm3_per_m3s * basin.sluice_m3s + most(&|_| true) - forced }
    };
    let mut water = |scope, basin, is_low: bool| {
        model.within(scope, |model| {
            Water::new(basin, &sea_m, [capacity(basin, is_low), capacity(basin, !is_low)], model)
        })
    };
    let high = water("basin", &plant.basin, false);
    let low = plant.low_basin.as_ref().map(|basin| water("low_basin", basin, true));

    let (mut power, mut turbine, mut pump, mut in_use) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (t, &sea_m) in sea_m.iter().enumerate() {
        let picked = match &low {
            Some(low) => pick_between_basins(&modes, &high, low, t, model),
            None => pick_against_sea(&modes, &high, sea_m, t, model),
        };
        let running = follow(model, t, modes.iter().zip(&picked).map(|(mode, pick)| (&mode.curve, pick.into())), true);
        let outflow = |pumps: bool| -> Expr {
            let flows = modes.iter().zip(&running.m3s).filter(|(mode, _)| mode.pumps == pumps);
            flows.map(|(mode, flow)| if mode.outward { flow.clone() } else { -flow }).sum()
        };
        let (generating, pumping) = (outflow(false), outflow(true));
        model.within("basin", |model| high.water_balance(t, -(&generating + &pumping), hm3_per_m3s, model));
        if let Some(low) = &low {
            model.within("low_basin", |model| low.water_balance(t, &generating + &pumping, hm3_per_m3s, model));
        }
        power.push(running.mw);
        turbine.push(generating);
        pump.push(-pumping);
        in_use.push(picked);
    }

    let mut operation = Operation::new(power, delivery.reserves.len())
        .with(&plant.name, "sea_level_m", sea_m)
        .with(&plant.name, "turbine_m3s", turbine)
        .with(&plant.name, "pump_m3s", pump);
    for water in [high].into_iter().chain(low) {
        let name = &water.basin.name;
        operation = operation.with(name, "content_hm3", &water.content[1..]).with(name, "sluice_m3s", water.sluice);
        operation = operation.with(name, "filling", water.filling);
    }
    for (k, mode) in modes.iter().enumerate() {
        let unit = format!("{} {}", plant.name, mode.name);
        operation = operation.with(&unit, "in_use", in_use.iter().map(|picked| picked[k]));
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

fn pick_against_sea(modes: &[Mode], water: &Water<'_>, sea_m: f64, t: usize, model: &mut Model) -> Vec<Var> {
    let as_content = |mode: &Mode| mode.head_m.map(|head_m| water.basin.content_at(sea_m + head_m));
    let (content, reach) = water.mean_content(t);
    let picked = pick_band(model, t, &content, reach, &modes.iter().map(as_content).collect::<Vec<_>>());
    model.add(("one_mode", t), picked.iter().sum::<Expr>().leq(1.0));
    let generating = |outward: bool| -> Expr {
        let picks = modes.iter().zip(&picked).filter(|(mode, _)| !mode.pumps && mode.outward == outward);
        picks.map(|(_, pick)| pick).sum()
    };
    model.add(("ebb_downhill", t), generating(true).leq(1.0 - water.filling[t]));
    model.add(("flood_downhill", t), generating(false).leq(water.filling[t]));
    picked
}

fn pick_between_basins(modes: &[Mode], high: &Water<'_>, low: &Water<'_>, t: usize, model: &mut Model) -> Vec<Var> {
    let (high_m, high_reach) = model.within("basin", |model| high.mean_level(t, model));
    let (low_m, low_reach) = model.within("low_basin", |model| low.mean_level(t, model));
    let reach = [high_reach[0] - low_reach[1], high_reach[1] - low_reach[0]];
    let picked =
        pick_band(model, t, &(high_m - low_m), reach, &modes.iter().map(|mode| mode.head_m).collect::<Vec<_>>());
    model.add(("one_mode", t), picked.iter().sum::<Expr>().leq(1.0));
    picked
}

impl<'a> Water<'a> {
    fn new(basin: &'a Basin, sea_m: &[f64], [inward, outward]: [Capacity; 2], model: &mut Model) -> Self {
        let sea_hm3: Vec<f64> = sea_m.iter().map(|&level| basin.content_at(level)).collect();
        let reach = reachable_contents(basin, &sea_hm3, inward, outward);
        let [least, most] = basin.limits_hm3();
        let mut water = Self { basin, content: vec![basin.initial_hm3.into()], reach, sluice: vec![], filling: vec![] };
        for (t, &sea) in sea_hm3.iter().enumerate() {
            let content = model.continuous(("content_hm3", t), least, most);
            let sluice = model.continuous(("sluice_m3s", t), -basin.sluice_m3s, basin.sluice_m3s);
            let filling = model.binary(("filling", t));
            let [lowest, highest] = water.reach[t + 1];
            model.add(("below_sea", t), content.leq(sea.min(highest) * filling + highest * (1.0 - filling)));
            model.add(("above_sea", t), content.geq(lowest * filling + sea.max(lowest) * (1.0 - filling)));
            model.add(("sluice_downhill", t), (sluice - basin.sluice_m3s * filling).within(-basin.sluice_m3s, 0.0));
            water.content.push(content.into());
            water.sluice.push(sluice);
            water.filling.push(filling);
        }
        if let Some(target) = basin.final_hm3 {
            model.add(("cyclic", sea_m.len() - 1), water.content[sea_m.len()].clone().equals(target));
        }
        water
    }

    fn water_balance(&self, t: usize, machines_m3s: Expr, hm3_per_m3s: f64, model: &mut Model) {
        let gained = &self.content[t + 1] - &self.content[t];
        model.add(("water_balance", t), gained.equals(hm3_per_m3s * (self.sluice[t] + machines_m3s)));
    }

    /// The content halfway through a period, and its reach.
    fn mean_content(&self, t: usize) -> (Expr, Span) {
        let reach = [0, 1].map(|end| self.reach[t][end].midpoint(self.reach[t + 1][end]));
        (0.5 * (&self.content[t] + &self.content[t + 1]), reach)
    }

    /// The level halfway through a period, and its reach. Only the bends within reach get binaries.
    fn mean_level(&self, t: usize, model: &mut Model) -> (Expr, Span) {
        let (content, [least, most]) = self.mean_content(t);
        let bends = self.basin.points.iter().map(|point| point[1]).filter(|&hm3| least < hm3 && hm3 < most);
        let ends = [least].into_iter().chain(bends).chain((most > least).then_some(most));
        let shape = Curve { from: 0.0, points: ends.map(|hm3| [hm3, self.basin.level_at(hm3)]).collect() };
        let on_shape = follow(model, t, [(&shape, Expr::from(1.0))], true);
        model.add(("level", t), content.equals(&on_shape.m3s[0]));
        (on_shape.mw, [least, most].map(|hm3| self.basin.level_at(hm3)))
    }
}
