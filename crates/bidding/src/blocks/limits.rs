//! Limit prices under which each node takes the block that a plan gives it.

use offerstack_milp::{Expr, Model, Settings, Var};

/// What a node's prices pay for each block, and the block that it should take.
pub(super) struct Choice {
    pub(super) revenues: Vec<f64>,
    pub(super) takes: Option<usize>,
}

/// Total limits as near to `costs` as the choices allow.
///
/// Where only the price is random the costs themselves will do. Where wind or later prices differ between nodes, so does
/// a profile's cost, and a node could otherwise be sold a block that it cannot deliver. Each choice is first made to win
/// by up to `margin`, so that it survives the rounding of limit prices to their tick.
pub(super) fn separating(costs: &[f64], choices: &[Choice], margin: f64, settings: &Settings) -> Vec<f64> {
    // A unit of margin outweighs moving every limit by several units.
    let per_margin = 10.0 * (costs.len() * costs.len()) as f64;
    let mut model = Model::default();
    let mut objective = Expr::default();
    let mut limits: Vec<Var> = Vec::new();
    for (k, &cost) in costs.iter().enumerate() {
        let limit = model.continuous(("block_limit", k), f64::NEG_INFINITY, f64::INFINITY);
        let moved = model.continuous(("limit_moved", k), 0.0, f64::INFINITY);
        model.add(("limit_raised", k), moved.geq(limit - cost));
        model.add(("limit_lowered", k), moved.geq(cost - limit));
        objective -= moved;
        limits.push(limit);
    }
    let everywhere = model.continuous("least_margin", f64::NEG_INFINITY, margin);
    objective += per_margin * choices.len() as f64 * everywhere;
    for (node, choice) in choices.iter().enumerate() {
        let surplus = |block: Option<usize>| block.map_or_else(Expr::default, |k| choice.revenues[k] - limits[k]);
        let own = model.continuous(("margin", node), f64::NEG_INFINITY, margin);
        model.add(("least_margin", node), own.geq(everywhere));
        objective += per_margin * own;
        for other in (0..costs.len()).map(Some).chain([None]).filter(|&other| other != choice.takes) {
            model.add(("greatest_surplus", node), surplus(choice.takes).geq(surplus(other) + own));
        }
    }
    model.maximise(objective);
    model
        .solve(settings)
        .map_or_else(|_| costs.to_vec(), |found| limits.iter().map(|limit| found.value(limit)).collect())
}
