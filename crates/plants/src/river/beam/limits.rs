//! The choices that one dam has in one period.

use super::dam::{Choice, Dam};
use crate::Delivery;
use crate::curve::rows::bands;
use crate::physics::HM3_PER_M3S_HOUR;
use crate::river::data::River;

/// Room for rounding.
pub(super) const NOISE_HM3: f64 = 1e-10;

/// What one dam must keep to in one period.
pub(super) struct Limits {
    least_hm3: f64,
    most_hm3: f64,
    /// The content from which the inflow to come just meets the end target.
    just_enough_hm3: f64,
    min_spill_m3s: f64,
    min_release_m3s: f64,
    max_release_m3s: f64,
    available_mw: f64,
    hm3_per_m3s: f64,
}

impl Limits {
    pub(super) fn new(river: &River, dam: &Dam<'_>, delivery: Delivery<'_>, t: usize) -> Self {
        let (reservoir, scenario) = (&river.reservoirs[dam.reservoir], delivery.scenario);
        let is_last = t + 1 == delivery.horizon.periods();
        let spillways = river.spillways.iter().filter(|spillway| spillway.route.from == dam.reservoir);
        let available = dam.turbine.and_then(|turbine| turbine.available_mw.as_ref());
        Self {
            least_hm3: if is_last { dam.final_least_hm3 } else { dam.allowed_hm3[t][0] },
            most_hm3: reservoir.final_hm3.filter(|_| is_last).unwrap_or(dam.allowed_hm3[t][1]),
            just_enough_hm3: dam.final_least_hm3 - dam.inflow_hm3[t + 1..].iter().sum::<f64>(),
            min_spill_m3s: spillways.map(|spillway| scenario.values(&spillway.min_m3s)[t]).sum(),
            min_release_m3s: reservoir.min_release_m3s.as_ref().map_or(0.0, |least| scenario.values(least)[t]),
            max_release_m3s: reservoir.max_release_m3s.as_ref().map_or(f64::INFINITY, |most| scenario.values(most)[t]),
            available_mw: available.map_or(f64::INFINITY, |mw| scenario.values(mw)[t]),
            hm3_per_m3s: HM3_PER_M3S_HOUR * delivery.horizon.period_hours(),
        }
    }

    /// Visits rest, and on each curve its points, the flows that give a target power or reach a limit, and those that leave
    /// the content at either end of the curve's band or at just enough. Only what must be spilled is.
    pub(super) fn for_each_choice(
        &self,
        dam: &Dam<'_>,
        water_hm3: f64,
        targets_mw: impl Iterator<Item = f64> + Clone,
        mut visit: impl FnMut(Choice),
    ) {
        let flow_down_to = |content: f64| (water_hm3 - content) / self.hm3_per_m3s;
        let mut offer = |curve: Option<usize>, flow_m3s: f64, mw: f64, [least, most]: [f64; 2]| {
            let spill_m3s = (flow_down_to(self.most_hm3).max(self.min_release_m3s) - flow_m3s).max(self.min_spill_m3s);
            let content_hm3 = water_hm3 - (flow_m3s + spill_m3s) * self.hm3_per_m3s;
            let is_allowed = mw <= self.available_mw && flow_m3s + spill_m3s <= self.max_release_m3s + NOISE_HM3;
            if is_allowed && (least - NOISE_HM3..=most + NOISE_HM3).contains(&content_hm3) {
                visit(Choice { curve, flow_m3s, mw, spill_m3s, content_hm3 });
            }
        };
        offer(None, 0.0, 0.0, [self.least_hm3, self.most_hm3]);
        let curves = dam.turbine.filter(|_| self.available_mw > 0.0).map_or(&[][..], |turbine| &turbine.curves);
        for (k, (curve, [from, to])) in curves.iter().zip(bands(curves)).enumerate() {
            let band = [from.max(self.least_hm3), to.min(self.most_hm3)];
            if flow_down_to(band[0] - NOISE_HM3) < curve.min_m3s()
                || (to < self.most_hm3 && flow_down_to(to) > curve.max_m3s())
            {
                continue;
            }
            let at_ends =
                band.into_iter().chain([self.just_enough_hm3]).map(|end| flow_down_to(end) - self.min_spill_m3s);
            let at_ends = at_ends
                .chain([self.max_release_m3s - self.min_spill_m3s])
                .filter_map(|m3s| Some([m3s, curve.mw_at(m3s)?]));
            let on_target = targets_mw
                .clone()
                .chain([self.available_mw])
                .filter(|&mw| mw > 0.0 && mw.is_finite())
                .filter_map(|mw| Some([curve.least_flow_for(mw)?, mw]));
            for [m3s, mw] in curve.points.iter().copied().chain(at_ends).chain(on_target) {
                offer(Some(k), m3s, mw, band);
            }
        }
    }
}
