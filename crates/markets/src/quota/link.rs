//! Rows that put the points of sibling nodes on one stack, although their prices are decisions too.
//!
//! Each step has a known price, so any two steps are ordered beforehand. That leaves no binary for a
//! pair of nodes and no big M: a row ties the two steps' own variables.

use offerstack_milp::{Expr, Model, Var};

use super::Step;
use crate::{Market, OfferForm, Sale};

/// A step with what it takes to compare it with other nodes' steps.
struct Ranked<'a> {
    step: &'a Step,
    rank: f64,
    /// 1 if the node may sell less than another whose price has the same rank.
    sated: Option<Expr>,
}

impl Market {
    /// `monotone`: of two nodes, the one with the higher price sells no less.
    pub(crate) fn link_steps(&self, model: &mut Model, sales: &[&Sale]) {
        for t in 0..sales.first().map_or(0, |sale| sale.steps.len()) {
            let nodes: Vec<Vec<Ranked<'_>>> =
                (0..sales.len()).map(|node| self.ranked_steps(model, t, sales, node)).collect();
            let mut rows = 0;
            for (node, lower) in nodes.iter().enumerate() {
                for (_, higher) in nodes.iter().enumerate().filter(|(other, _)| *other != node) {
                    for excess in excesses(lower, higher) {
                        model.add(("monotone", t, rows), excess.leq(0.0));
                        rows += 1;
                    }
                }
            }
        }
    }

    fn ranked_steps<'a>(&self, model: &mut Model, t: usize, sales: &[&'a Sale], node: usize) -> Vec<Ranked<'a>> {
        let rank = |step: &Step| self.rank(step.price).unwrap_or_default();
        let has_levels = matches!(self.offer, OfferForm::Curve { levels: Some(_) });
        let ranked = |step: &'a Step| {
            let others = sales.iter().enumerate().filter(|(other, _)| *other != node);
            let is_tied = others.flat_map(|(_, sale)| &sale.steps[t]).any(|other| rank(other) == rank(step));
            let can_name = step.price > self.rules.floor && self.on_ticks(step.price) == step.price;
            let sated = if !is_tied || !(has_levels || self.prices_on_ticks) {
                None
            } else if has_levels || !can_name || !step.ends_at_edge {
                Some(step.passed.clone())
            } else {
                Some(sated(model, t, step).into())
            };
            Ranked { step, rank: rank(step), sated }
        };
        sales[node].steps[t].iter().map(ranked).collect()
    }
}

/// `sated`: an offer at exactly the step's price is accepted until the step is full, so only then can
/// another node sell more at that price.
fn sated(model: &mut Model, t: usize, step: &Step) -> Var {
    let sated = model.binary(("sated", t));
    model.add(("sated_full", t), step.filled.geq((step.to_mw - step.from_mw) * sated));
    model.add(("sated_entered", t), sated.leq(&step.entered));
    model.add(("sated_passed", t), sated.geq(&step.passed));
    sated
}

/// Expressions that are at most 0 exactly when the first node does not outsell the second at a lower price.
fn excesses(lower: &[Ranked<'_>], higher: &[Ranked<'_>]) -> Vec<Expr> {
    let mut excesses = Vec::new();
    let mut implied = None;
    for low in lower {
        // Each step that outranks `low`, with what is 1 once its node no longer limits the other.
        let above = higher.iter().map_while(|high| match &high.sated {
            _ if high.rank > low.rank => Some((high.step, &high.step.passed)),
            Some(sated) if high.rank == low.rank => Some((high.step, sated)),
            _ => None,
        });
        let low = low.step;
        let (before, beside): (Vec<_>, Vec<_>) =
            above.take_while(|(high, _)| high.from_mw < low.to_mw).partition(|(high, _)| high.to_mw < low.from_mw);
        if let Some(&(_, left)) = before.last().filter(|(high, _)| implied != Some(high.filled)) {
            excesses.push(&low.entered - left);
            implied = before.last().filter(|(high, left)| std::ptr::eq(*left, &high.passed)).map(|last| last.0.filled);
        }
        excesses.extend(beside.into_iter().map(|(high, left)| {
            low.filled - high.filled + (low.from_mw - high.from_mw) * &low.entered - (low.to_mw - high.to_mw) * left
        }));
    }
    excesses
}

/// `step_limit`: quantities within `span_mw` of each other, in no known order, take at most `levels` values.
pub(crate) fn limit_values(model: &mut Model, t: usize, quantities: &[Var], levels: usize, span_mw: f64) {
    if quantities.len() <= levels {
        return;
    }
    let totals: Vec<Var> = (0..levels).map(|k| model.continuous(("total_mw", t, k), -span_mw, span_mw)).collect();
    for (k, pair) in totals.windows(2).enumerate() {
        model.add(("totals_rise", t, k), pair[1].geq(pair[0]));
    }
    for (node, &mw) in quantities.iter().enumerate() {
        let mut picked = Expr::default();
        for (k, &total) in totals.iter().enumerate() {
            let picks = model.binary(("picks_total", t, node * levels + k));
            model.add(("at_most_total", t, node * levels + k), (mw - total).leq(2.0 * span_mw * (1.0 - picks)));
            model.add(("at_least_total", t, node * levels + k), (total - mw).leq(2.0 * span_mw * (1.0 - picks)));
            picked += picks;
        }
        model.add(("step_limit", t, node), picked.equals(1.0));
    }
}
