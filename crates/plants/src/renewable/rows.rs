//! The variables of a renewable plant. It needs no rows.

use offerstack_milp::{Expr, Model};

use super::data::Renewable;
use super::terms;
use crate::{Delivery, Formulation, Operation};

/// `0 <= output_mw[t] <= min(max_mw, available_mw[t])`, with equality if it cannot be curtailed.
pub(super) fn formulate(plant: &Renewable, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
    let (mut outputs, mut curtailed, mut cost) = (Vec::new(), Vec::new(), Expr::default());
    for (t, terms) in terms::by_period(plant, delivery).into_iter().enumerate() {
        let output = model.continuous(("output_mw", t), terms.min_mw, terms.max_mw);
        cost -= terms.margin * output;
        outputs.push(output);
        curtailed.push(terms.max_mw - output);
    }
    model.avoid(curtailed.iter().sum::<Expr>());
    let operation = Operation::new(outputs, delivery.reserves.len()).with(&plant.name, "curtailed_mw", curtailed);
    Formulation { operation, cost }
}
