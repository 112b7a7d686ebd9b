//! A period's offer as the points of an interpolated curve.

use crate::{Rules, Stack};

/// The `(price, total_mw)` points of a stack: each rise is two points a tick apart.
pub(crate) fn points(stack: &Stack, rules: &Rules) -> Vec<(f64, f64)> {
    let mut points: Vec<(f64, f64)> = Vec::new();
    for &(price, mw) in stack.steps() {
        match points.last() {
            Some(&(_, held)) if held == mw => continue,
            Some(&(since, held)) if rules.tick_below(price) > since => points.push((rules.tick_below(price), held)),
            _ => {}
        }
        points.push((price, mw));
    }
    if let Some(&(price, mw)) = points.last()
        && rules.spans_limits
        && price < rules.cap
    {
        points.push((rules.cap, mw));
    }
    points
}

/// The quantity on a curve at a price. Below the first point nothing is sold; past the last its quantity holds.
pub(crate) fn quantity(points: &[(f64, f64)], price: f64) -> f64 {
    let reached = points.partition_point(|point| point.0 <= price);
    match (reached.checked_sub(1).map(|last| points[last]), points.get(reached)) {
        (Some((low, mw)), Some(&(high, next_mw))) => mw + (next_mw - mw) * ((price - low) / (high - low)),
        (Some((_, mw)), None) => mw,
        (None, Some(&(_, mw))) => mw.min(0.0),
        (None, None) => 0.0,
    }
}
