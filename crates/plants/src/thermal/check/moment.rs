//! One period of a replay.

use super::outage::Leeway;
use super::phase::Phase;
use crate::reserve::Kind;
use crate::thermal::data::Thermal;
use crate::{Delivery, Reserve};

/// The unit in one period; with linear output, at its end.
pub(super) struct Step {
    pub(super) phase: Phase,
    pub(super) mw: f64,
    /// By product.
    pub(super) reserve: Vec<f64>,
}

/// A period of the replay, and the one before it.
#[derive(Clone, Copy)]
pub(super) struct Moment<'a> {
    pub(super) unit: &'a Thermal,
    pub(super) delivery: Delivery<'a>,
    pub(super) t: usize,
    pub(super) was: &'a Step,
    pub(super) now: &'a Step,
    pub(super) leeway: &'a Leeway,
}

impl Moment<'_> {
    pub(super) fn held(self, step: &Step, counts: impl Fn(&Reserve) -> bool) -> f64 {
        let products = self.delivery.reserves.iter().zip(&step.reserve);
        products.filter(|(product, _)| counts(product)).map(|(_, mw)| mw).sum()
    }

    pub(super) fn upward(self, step: &Step) -> f64 {
        self.held(step, Reserve::is_up)
    }

    pub(super) fn synchronised_upward(self, step: &Step) -> f64 {
        self.held(step, |product| product.is_up() && matches!(product.kind, Kind::Regulation | Kind::Spinning))
    }

    pub(super) fn downward(self) -> f64 {
        self.held(self.now, Reserve::is_down)
    }

    /// The upward reserve that counts against the start-up and shut-down limits.
    pub(super) fn ramp_limited(self, step: &Step) -> f64 {
        if self.unit.ramp_limits_total {
            self.upward(step)
        } else if self.unit.ramp_limits_reserve {
            self.synchronised_upward(step)
        } else {
            0.0
        }
    }
}
