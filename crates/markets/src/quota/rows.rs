//! One node's place on a price-quota curve, after de la Torre, Arroyo, Conejo and Contreras (2002).
//!
//! The steps fill in order, which gives the convex hull of the revenue with one binary for each edge.

use offerstack_milp::{Expr, Model, Var};
use offerstack_series::QuotaCurve;

use crate::Sale;

/// A quantity this near an edge is on it: the solver's own tolerance.
const ON_EDGE_MW: f64 = 1e-7;

/// One step of a curve in a model.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(super) price: f64,
    pub(super) from_mw: f64,
    pub(super) to_mw: f64,
    /// False if our own limits cut the step short.
    pub(super) ends_at_edge: bool,
    /// How much of the step is sold.
    pub(super) filled: Var,
    /// 1 if the sale is on this step or a later one.
    pub(super) entered: Expr,
    /// 1 if it is on a later one.
    pub(super) passed: Expr,
}

impl Step {
    /// `quota`: `accepted = from_mw + Σ filled`, with `width × passed <= filled <= width × entered`.
    pub(crate) fn formulate(
        model: &mut Model,
        t: usize,
        accepted: Var,
        curve: &QuotaCurve,
        range: (f64, f64),
    ) -> Vec<Self> {
        let pieces = pieces(curve, range);
        let mut steps: Vec<Self> = Vec::new();
        for (k, &(from_mw, to_mw, price)) in pieces.iter().enumerate() {
            let width = to_mw - from_mw;
            let filled = model.continuous(("step_mw", t, k), 0.0, width);
            let entered = steps.last().map_or(1.0.into(), |before| before.passed.clone());
            let passed = if k + 1 < pieces.len() { model.binary(("past_step", t, k)).into() } else { Expr::default() };
            if k > 0 {
                model.add(("step_open", t, k), filled.leq(width * &entered));
            }
            if k + 1 < pieces.len() {
                model.add(("step_full", t, k), filled.geq(width * &passed));
            }
            let ends_at_edge = curve.steps().iter().all(|step| step.1 < price || step.0 <= to_mw + ON_EDGE_MW);
            steps.push(Self { price, from_mw, to_mw, ends_at_edge, filled, entered, passed });
        }
        model.add(("quota", t), accepted.equals(pieces[0].0 + steps.iter().map(|step| step.filled).sum::<Expr>()));
        steps
    }

    /// 1 if the sale is on this step.
    fn taken(&self) -> Expr {
        &self.entered - &self.passed
    }
}

/// The `(from_mw, to_mw, price)` of each price that a quantity within the range can earn, at least one.
///
/// Only the first and the last can have no width.
fn pieces(curve: &QuotaCurve, (least, most): (f64, f64)) -> Vec<(f64, f64, f64)> {
    let mut pieces = Vec::new();
    let mut from_mw = least.min(curve.max_mw());
    for same_price in curve.steps().chunk_by(|a, b| a.1 == b.1) {
        let (edge, price) = same_price[same_price.len() - 1];
        if edge >= from_mw - ON_EDGE_MW {
            pieces.push((from_mw, edge.min(most).max(from_mw), price));
            from_mw = edge.min(most).max(from_mw);
        }
        if edge > most + ON_EDGE_MW && !pieces.is_empty() {
            break;
        }
    }
    pieces
}

/// The clearing price, and the revenue per hour: the whole quantity at that price.
pub(crate) fn revenue(steps: &[Step]) -> (Expr, Expr) {
    let price = steps.iter().map(|step| step.price * step.taken()).sum();
    let on_step = |step: &Step| step.from_mw * &step.entered + step.filled - step.to_mw * &step.passed;
    (price, steps.iter().map(|step| step.price * on_step(step)).sum())
}

impl Sale {
    /// `settled_at_step`: what settling `excess` MW at the clearing price adds per hour to settling it at
    /// `assumed`. The excess lies within `span_mw` either way. Nothing without a price-quota curve.
    pub fn resettle(&self, model: &mut Model, t: usize, excess: Expr, assumed: f64, span_mw: f64) -> Expr {
        let Some(steps) = self.steps.get(t) else { return Expr::default() };
        let (mut total, mut gain) = (Expr::default(), Expr::default());
        for (k, step) in steps.iter().enumerate() {
            let share = model.continuous(("excess_mw", t, k), -span_mw, span_mw);
            model.add(("surplus_at_step", t, k), share.leq(span_mw * step.taken()));
            model.add(("shortfall_at_step", t, k), share.geq(-span_mw * step.taken()));
            total += share;
            gain += (step.price - assumed) * share;
        }
        model.add(("settled_at_step", t), total.equals(excess));
        gain
    }
}
