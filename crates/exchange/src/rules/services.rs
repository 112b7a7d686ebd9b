//! What an exchange's rules become for one of the products that it trades.

use super::limits::{Layout, Rules, Shape};
use crate::service::{Direction, Process, Service};

/// The limits of a reserve product, where they are not those of its exchange.
#[derive(Clone, Copy)]
struct Product {
    floor: f64,
    curve: Shape,
    volume_tick_mw: f64,
    min_bid_mw: Option<f64>,
    max_bid_mw: Option<f64>,
    step_limit: Option<usize>,
}

const NORDIC: Product = Product {
    floor: 0.0,
    curve: Shape::Stepwise,
    volume_tick_mw: 0.1,
    min_bid_mw: None,
    max_bid_mw: None,
    step_limit: None,
};
/// Fingrid's FCR-N and FCR-D.
const NORMAL: Product = Product { min_bid_mw: Some(0.1), max_bid_mw: Some(5.0), ..NORDIC };
const DISTURBANCE: Product = Product { min_bid_mw: Some(1.0), max_bid_mw: Some(10.0), ..NORDIC };
/// aFRR and mFRR capacity.
const RESTORATION: Product = Product { volume_tick_mw: 1.0, min_bid_mw: Some(1.0), ..NORDIC };
const ANCILLARY: Product = Product { step_limit: Some(5), ..NORDIC };

impl Rules {
    /// The rules under which to make offers of a service. They are those of its file, but with steps so coarse that each
    /// is a bid of the least size. Keys that the case sets keep their values.
    pub fn for_offers_of(&self, service: Service) -> Self {
        let mut rules = self.for_file_of(service);
        if service != Service::Energy && !self.own_keys.contains("volume_tick_mw") {
            rules.volume_tick_mw = rules.volume_tick_mw.max(rules.min_bid_mw.unwrap_or(0.0));
        }
        rules
    }

    /// The rules that a file for a service must keep.
    pub(crate) fn for_file_of(&self, service: Service) -> Self {
        let product = match (self.layout, service) {
            (Layout::Ercot, Service::Reserve(..)) => ANCILLARY,
            (Layout::ReserveBid, Service::Reserve(Process::Containment, Direction::Both)) => NORMAL,
            (Layout::ReserveBid, Service::Reserve(Process::Containment, _)) => DISTURBANCE,
            (Layout::ReserveBid, Service::Reserve(..)) => RESTORATION,
            _ => return self.clone(),
        };
        fn unless_own<T>(rules: &Rules, key: &str, own: T, usual: T) -> T {
            if rules.own_keys.contains(key) { own } else { usual }
        }
        Self {
            floor: unless_own(self, "floor", self.floor, product.floor),
            curve: unless_own(self, "curve", self.curve, product.curve),
            volume_tick_mw: unless_own(self, "volume_tick_mw", self.volume_tick_mw, product.volume_tick_mw),
            min_bid_mw: unless_own(self, "min_bid_mw", self.min_bid_mw, product.min_bid_mw),
            max_bid_mw: unless_own(self, "max_bid_mw", self.max_bid_mw, product.max_bid_mw),
            step_limit: unless_own(self, "max_steps", self.step_limit, product.step_limit),
            period_minutes: unless_own(self, "period_minutes", self.period_minutes.clone(), vec![60]),
            is_for_reserve: true,
            ..self.clone()
        }
    }
}
