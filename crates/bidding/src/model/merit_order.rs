//! Rows that keep a price-maker's relaxation from averaging her costs.
//!
//! The relaxation may sell half the time at a far step of the curve and half at a near one, and produce only
//! the mean, with its cheapest plants. But whatever a sale exceeds those plants by must come from the others.

use offerstack_markets::{Deviation, Sale};
use offerstack_milp::{Expr, Model};
use offerstack_plants::{Operation, Plant};

use crate::Problem;
use crate::portfolio::Book;

/// `merit_order`: for each set of cheapest plants, the output of the others, counted from their greatest
/// consumption, covers what the one energy market's sale exceeds the cheap ones' size by.
pub(super) fn add_rows(
    model: &mut Model,
    (problem, book, scenario): (&Problem, &Book, usize),
    sale: &Sale,
    operations: &[Operation<Expr>],
    deviation: Option<&Deviation>,
) {
    let (plants, delivery) = (&problem.portfolio.plants, problem.delivery(scenario));
    for (t, contracted) in problem.contracted(book, scenario).into_iter().enumerate() {
        let Some(typical_price) = sale.middle_price(t) else { return };
        let mean_cost = |plant: &dyn Plant| {
            let blocks = plant.marginal_costs(delivery, t, typical_price);
            blocks.iter().map(|(cost, mw)| cost * mw).sum::<f64>() / blocks.iter().map(|block| block.1).sum::<f64>()
        };
        let mut dearest_first: Vec<(f64, usize)> =
            book.plants.iter().map(|&at| (mean_cost(&*plants[at]), at)).collect();
        dearest_first.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut covered = deviation.map_or_else(Expr::default, |deviation| deviation.shortfall[t].into());
        let mut cheap_mw = problem.portfolio.power_range(book).1 - contracted;
        for (count, pair) in dearest_first.windows(2).enumerate() {
            let plant = &plants[pair[0].1];
            covered += &operations[pair[0].1].power[t] + plant.greatest_consumption();
            cheap_mw -= plant.greatest_output() + plant.greatest_consumption();
            if let Some(beyond) = sale.beyond(t, cheap_mw).filter(|_| pair[0].0 != pair[1].0) {
                model.add(("merit_order", t, count), covered.clone().geq(beyond));
            }
        }
    }
}
