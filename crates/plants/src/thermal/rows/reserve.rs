//! The reserve that a thermal unit holds, running or standing by.

use offerstack_milp::{Expr, Model, Var};

use super::unit::Unit;
use crate::reserve::Kind;
use crate::rows::binaries;
use crate::{Operation, Reserve};

/// Reserve by period.
pub(super) struct Held {
    /// All of each product, held online or offline.
    pub(super) by_product: Vec<Vec<Expr>>,
    /// The room that it takes above the output of a running unit, and below.
    pub(super) up: Vec<Expr>,
    pub(super) down: Vec<Expr>,
    /// The part of `up` that only a running unit can hold.
    pub(super) synchronised_up: Vec<Expr>,
    /// Whether the unit is under automatic generation control; empty if that changes nothing.
    pub(super) regulating: Vec<Var>,
}

/// Whether a product is held in one direction.
type Way = fn(&Reserve) -> bool;

/// The MW of each product that a unit holds in one state and period.
#[derive(Default)]
struct Shares<'a>(Vec<(&'a Reserve, Var)>);

impl Shares<'_> {
    fn sum(&self, counts: impl Fn(&Reserve) -> bool) -> Expr {
        self.0.iter().filter(|(product, _)| counts(product)).map(|(_, mw)| mw).sum()
    }
}

impl Unit<'_> {
    pub(super) fn reserves(&self, model: &mut Model, operation: &mut Operation<Expr>) -> Held {
        let data = self.data;
        let mut mode = |name, kind, matters: bool| {
            if !matters || self.products().all(|(_, product, _)| product.kind != kind) {
                return Vec::new();
            }
            let switches = binaries(model, name, self.dispatch.len());
            operation.add(&data.name, name, &switches);
            switches
        };
        let narrows = data.agc.min_mw > data.min_mw || data.agc.max_mw < data.max_mw;
        let regulating = mode("regulating", Kind::Regulation, narrows || data.agc.holds_output);
        let standing_by = mode("standing_by", Kind::NonSpinning, data.min_mw > 0.0);
        let by_product = vec![vec![Expr::default(); self.dispatch.len()]; data.reserve_mw.len()];
        let mut held = Held { by_product, up: vec![], down: vec![], synchronised_up: vec![], regulating };
        for t in self.periods() {
            let (online, offline) = self.hold(model, t, standing_by.get(t), &mut held);
            if let Some(&regulating) = held.regulating.get(t) {
                self.regulation(model, t, regulating, &online);
            }
            self.response(model, t, &online);
            self.standby(model, t, standing_by.get(t), &offline);
            held.up.push(online.sum(Reserve::is_up));
            held.down.push(online.sum(Reserve::is_down));
            held.synchronised_up.push(online.sum(|product| product.is_up() && !product.is_held_offline()));
        }
        held
    }

    /// Adds a period's reserve to `held`, and returns the shares that are held online and offline.
    fn hold(
        &self,
        model: &mut Model,
        t: usize,
        standing_by: Option<&Var>,
        held: &mut Held,
    ) -> (Shares<'_>, Shares<'_>) {
        let (mut online, mut offline) = (Shares::default(), Shares::default());
        for (k, product, limit) in self.products() {
            let mut share = |family, able: Expr| {
                let mw = model.continuous((family, t, k), 0.0, limit);
                model.add((family, t, k), mw.leq(limit * able));
                held.by_product[k][t] += mw;
                (product, mw)
            };
            if product.is_held_online() {
                let switch = held.regulating.get(t).filter(|_| product.kind == Kind::Regulation);
                online.0.push(share("reserve_mw", switch.map_or_else(|| self.status.ready(t), Expr::from)));
            }
            if product.is_held_offline() {
                let switch = standing_by.filter(|_| product.kind == Kind::NonSpinning);
                offline.0.push(share("offline_reserve_mw", switch.map_or(1.0 - self.status.on[t], Expr::from)));
            }
        }
        (online, offline)
    }

    /// The products that the unit sells, each with its index and its limit.
    fn products(&self) -> impl Iterator<Item = (usize, &Reserve, f64)> {
        let limits = self.data.reserve_mw.iter().enumerate().filter(|(_, limit)| **limit > 0.0);
        limits.map(|(k, &limit)| (k, &self.delivery.reserves[k], limit))
    }

    fn regulation(&self, model: &mut Model, t: usize, regulating: Var, online: &Shares<'_>) {
        let Self { data, status, .. } = self;
        let (output, ready) = (self.dispatch[t], status.ready(t));
        // A unit that keeps its output must have had one to keep.
        let able = if data.agc.holds_output { &ready - status.enter(t) } else { ready.clone() };
        model.add(("regulating", t), regulating.leq(able));
        let band = |way: Way| online.sum(|product| product.kind == Kind::Regulation && way(product));
        let low = data.min_mw * &ready + (data.agc.min_mw - data.min_mw) * regulating;
        let high = data.max_mw * &ready - (data.max_mw - data.agc.max_mw) * regulating;
        model.add(("agc_min_mw", t), (output - band(Reserve::is_down)).geq(low));
        model.add(("agc_max_mw", t), (output + band(Reserve::is_up)).leq(high));
    }

    /// All that is due within a product's response time must fit what the ramp gives in that time.
    fn response(&self, model: &mut Model, t: usize, online: &Shares<'_>) {
        let ways: [(_, Way, _); 2] = [
            ("response_up", Reserve::is_up, self.data.ramp_up_mw_per_h),
            ("response_down", Reserve::is_down, self.data.ramp_down_mw_per_h),
        ];
        for (rule, way, ramp) in ways.into_iter().filter(|(_, _, ramp)| ramp.is_finite()) {
            for (k, product, _) in self.products().filter(|(_, product, _)| way(product) && product.is_held_online()) {
                if let Some(minutes) = product.response_minutes {
                    let due =
                        online.sum(|other| way(other) && other.response_minutes.is_some_and(|own| own <= minutes));
                    model.add((rule, t, k), due.leq(ramp * minutes / 60.0 * self.status.ready(t)));
                }
            }
        }
    }

    /// A unit that is called to start cannot run below `min_mw`, so it offers that much or nothing.
    fn standby(&self, model: &mut Model, t: usize, standing_by: Option<&Var>, offline: &Shares<'_>) {
        let off = 1.0 - self.status.on[t];
        if !offline.0.is_empty() {
            model.add(("standby_max_mw", t), offline.sum(|_| true).leq(self.capacity(t) * &off));
        }
        if let Some(&standing_by) = standing_by {
            let promised = offline.sum(|product| product.kind == Kind::NonSpinning);
            model.add(("standing_by", t), standing_by.leq(off));
            model.add(("standby_min_mw", t), promised.geq(self.data.min_mw * standing_by));
        }
    }
}
