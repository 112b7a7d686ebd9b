//! The rows of an exclusive group of blocks.

use offerstack_exchange::Rules;
use offerstack_milp::{Expr, Model, Var};

use crate::Sale;

/// Each sibling sells one of `count` profiles or nothing: the one with the greatest surplus at its prices.
///
/// `siblings` pairs each node's prices with its sale, and no quantity is further than `span` from 0.
/// With `ticks`, it wins by more than rounding two blocks' limits and quantities to them can undo.
pub(crate) fn choose_one(
    model: &mut Model,
    siblings: &[(Vec<f64>, &Sale)],
    count: usize,
    span: f64,
    ticks: Option<&Rules>,
) {
    let periods = siblings[0].0.len();
    let most_revenue = siblings
        .iter()
        .map(|(prices, _)| span * prices.iter().map(|price| price.abs()).sum::<f64>())
        .fold(1.0, f64::max);
    let margin = ticks.map_or(0.0, |rules| {
        2.0 * (rules.price_tick * span * periods as f64 + rules.volume_tick_mw * most_revenue / span.max(1e-9))
    });
    let most_revenue = most_revenue + margin;
    let blocks: Vec<(Vec<Var>, Var)> = (0..count.min(siblings.len()))
        .map(|k| {
            let profile = (0..periods).map(|t| model.continuous(("block_mw", t, k), -span, span)).collect();
            (profile, model.continuous(("block_limit", k), -most_revenue, most_revenue))
        })
        .collect();
    for (node, (prices, sale)) in siblings.iter().enumerate() {
        model.within(&format!("n{}", node + 1), |model| {
            let surplus = model.continuous("surplus", 0.0, 2.0 * most_revenue);
            let mut taken = Expr::default();
            for (k, (profile, limit)) in blocks.iter().enumerate() {
                // Blocks are numbered in the order of the first node to take them.
                let takes = model.integer(("takes_block", k), 0.0, f64::from(k <= node));
                let own = prices.iter().zip(profile).map(|(&price, &mw)| price * mw).sum::<Expr>() - limit;
                model.add(("greatest_surplus", k), surplus.geq(&own + margin * (1.0 - takes)));
                model.add(("own_surplus", k), surplus.leq(own + 4.0 * most_revenue * (1.0 - takes)));
                for (t, (&accepted, &mw)) in sale.mw.iter().zip(profile).enumerate() {
                    model.add(("block_below", t, k), (accepted - mw).leq(2.0 * span * (1.0 - takes)));
                    model.add(("block_above", t, k), (mw - accepted).leq(2.0 * span * (1.0 - takes)));
                }
                taken += takes;
            }
            for (t, &accepted) in sale.mw.iter().enumerate() {
                model.add(("no_block_below", t), accepted.leq(span * &taken));
                model.add(("no_block_above", t), accepted.geq(-span * &taken));
            }
            model.add("no_block_surplus", surplus.leq(2.0 * most_revenue * &taken));
            if ticks.is_some() {
                model.add("some_surplus", surplus.geq(margin * &taken));
            }
            model.add("one_block", taken.leq(1.0));
        });
    }
}
