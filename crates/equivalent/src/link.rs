//! Rows that make sibling decisions one nondecreasing function of what each has seen.

use offerstack_milp::{Expr, Model, Var};

/// `monotone`: a decision never falls as its key rises, and equal keys get equal decisions.
///
/// Sorting first needs one row per neighbouring pair, not one for every pair.
pub fn link_monotone(model: &mut Model, period: usize, decisions: &[(f64, Var)]) {
    for (rank, pair) in by_key(decisions).windows(2).enumerate() {
        let ((low_key, low), (high_key, high)) = (pair[0], pair[1]);
        model.add(("monotone", period, rank), if low_key == high_key { high.equals(low) } else { high.geq(low) });
    }
}

/// `step_limit`: monotone decisions that lie within `span` of each other take at most `levels` values.
pub fn limit_levels(model: &mut Model, period: usize, decisions: &[(f64, Var)], levels: usize, span: f64) {
    let sorted = by_key(decisions);
    let rises: Vec<_> = sorted.windows(2).filter(|pair| pair[0].0 < pair[1].0).collect();
    if rises.len() < levels {
        return;
    }
    let mut steps = Expr::default();
    for (rank, pair) in rises.into_iter().enumerate() {
        let steps_up = model.binary(("steps_up", period, rank));
        model.add(("step", period, rank), (pair[1].1 - pair[0].1).leq(span * steps_up));
        steps += steps_up;
    }
    model.add(("step_limit", period), steps.leq(levels as f64 - 1.0));
}

fn by_key(decisions: &[(f64, Var)]) -> Vec<(f64, Var)> {
    let mut sorted = decisions.to_vec();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    sorted
}
