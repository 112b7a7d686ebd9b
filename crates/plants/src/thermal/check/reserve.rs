//! Checks that a thermal unit could deliver the reserve that it holds.

use super::moment::Moment;
use super::phase::Phase;
use crate::reserve::Kind;
use crate::{Audit, Reserve};

impl Moment<'_> {
    pub(super) fn reserves(self, audit: &mut Audit) {
        let Self { unit, t, now, .. } = self;
        for ((product, &mw), &limit) in self.delivery.reserves.iter().zip(&now.reserve).zip(&unit.reserve_mw) {
            let able = match now.phase {
                Phase::Dispatchable => product.is_held_online(),
                Phase::Off => product.is_held_offline(),
                _ => false,
            };
            audit.at_least("reserve_mw", t, mw, 0.0);
            audit.at_most("reserve_mw", t, mw, if able { limit } else { 0.0 });
        }
        if now.phase == Phase::Dispatchable {
            self.regulation(audit);
            self.response(audit);
        } else if now.phase == Phase::Off {
            let most = if self.leeway.is_out { 0.0 } else { unit.max_mw.min(self.leeway.available_mw) };
            audit.at_most("standby_max_mw", t, self.upward(now), most);
            let promised = self.held(now, |product| product.kind == Kind::NonSpinning);
            if promised > Audit::TOLERANCE {
                audit.at_least("standby_min_mw", t, promised, unit.min_mw);
            }
        }
    }

    fn regulation(self, audit: &mut Audit) {
        let Self { unit, t, was, now, .. } = self;
        let up = self.held(now, |product| product.kind == Kind::Regulation && product.is_up());
        let down = self.held(now, |product| product.kind == Kind::Regulation && product.is_down());
        if up.max(down) <= Audit::TOLERANCE {
            return;
        }
        audit.at_least("agc_min_mw", t, now.mw - down, unit.agc.min_mw);
        audit.at_most("agc_max_mw", t, now.mw + up, unit.agc.max_mw);
        if unit.agc.holds_output {
            let kept = was.phase == Phase::Dispatchable && (now.mw - was.mw).abs() <= Audit::TOLERANCE;
            audit.require("holds_output", t, kept, || format!("it regulates at {} after {}", now.mw, was.mw));
        }
    }

    fn response(self, audit: &mut Audit) {
        for minutes in self.delivery.reserves.iter().filter_map(|product| product.response_minutes) {
            let due = |product: &Reserve| product.response_minutes.is_some_and(|own| own <= minutes);
            let up = self.held(self.now, |product| due(product) && product.is_up());
            let down = self.held(self.now, |product| due(product) && product.is_down());
            audit.at_most("response_up", self.t, up, self.unit.ramp_up_mw_per_h / 60.0 * minutes);
            audit.at_most("response_down", self.t, down, self.unit.ramp_down_mw_per_h / 60.0 * minutes);
        }
    }
}
