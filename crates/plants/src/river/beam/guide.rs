//! What water and power are worth in a river's relaxation.

use offerstack_milp::{Expr, Model, Settings};
use offerstack_recursion::Piecewise;

use crate::Delivery;
use crate::river::data::River;
use crate::river::rows;

pub(super) struct Guide {
    /// Per hm3, by reservoir and period.
    pub(super) water: Vec<Vec<f64>>,
    /// Per MW, by period.
    pub(super) power: Vec<f64>,
}

impl Guide {
    /// `None` if even the relaxation has no schedule.
    pub(super) fn new(river: &River, delivery: Delivery<'_>, payments: &[Piecewise]) -> Option<Self> {
        let mut model = Model::default();
        let formulation = rows::formulate(river, delivery, &mut model);
        let mut profit = -1.0 * formulation.cost;
        for (t, (payment, power)) in payments.iter().zip(&formulation.operation.power).enumerate() {
            let (mut shares, mut sold) = (Expr::default(), Expr::default());
            for (k, (mw, paid)) in payment.pieces().flatten().enumerate() {
                let share = model.continuous(("corner_share", t, k), 0.0, 1.0);
                shares += share;
                sold += mw * share;
                profit += paid * share;
            }
            model.add(("corners", t), shares.equals(1.0));
            model.add(("sold", t), (sold - power).equals(0.0));
        }
        model.maximise(profit);
        model.relax_integers();
        let solution = match model.solve(&Settings::default()) {
            Ok(solution) => solution,
            Err(error) => {
                tracing::debug!(%error, "the beam search has no water values to guide it");
                return None;
            }
        };
        let balances = model.marginals(&solution, "water_balance");
        let water = balances.chunks(payments.len()).map(<[f64]>::to_vec).collect();
        Some(Self { water, power: model.marginals(&solution, "sold") })
    }
}
