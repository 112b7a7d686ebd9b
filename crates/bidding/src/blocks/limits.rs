//! Limit prices under which each node takes the block that a plan gives it.

use offerstack_exchange::Rules;
use offerstack_milp::{Error, Expr, Model, Settings, Var};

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
pub(super) fn separating(
    costs: &[f64],
    choices: &[Choice],
    margin: f64,
    settings: &Settings,
) -> Result<Vec<f64>, Error> {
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
    let found = model.solve(settings)?;
    Ok(limits.iter().map(|limit| found.value(limit)).collect())
}

/// Raises all total limits alike, until no sale's is below the floor and no purchase's beyond the cap.
///
/// Such a block is in the money at any price, before and after, so only the differences between the limits decide.
/// Stopping its limit alone at the floor would change them.
pub(super) fn raise_to_the_floor<'a>(
    limits: &mut [f64],
    profiles: impl Iterator<Item = &'a [f64]>,
    hours: f64,
    rules: &Rules,
) {
    let lacking = |(mw, limit): (&[f64], &f64)| {
        let (sells, buys) = (mw.iter().any(|&mw| mw > 0.0), mw.iter().any(|&mw| mw < 0.0));
        let worst_price = if sells { rules.floor } else { rules.cap };
        if sells && buys { 0.0 } else { worst_price * hours * mw.iter().sum::<f64>() - limit }
    };
    let rise = profiles.zip(&*limits).map(lacking).fold(0.0, f64::max);
    limits.iter_mut().for_each(|limit| *limit += rise);
}
