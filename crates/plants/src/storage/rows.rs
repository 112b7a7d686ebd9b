//! The rows of a store.

use offerstack_milp::{Expr, Model, Var};

use super::Storage;
use crate::{Delivery, Formulation, Operation};

pub(super) fn formulate(plant: &Storage, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
    let periods = delivery.horizon.periods();
    let hours = delivery.horizon.period_hours();
    let mut each_period =
        |family, upper| -> Vec<Var> { (0..periods).map(|t| model.continuous((family, t), 0.0, upper)).collect() };
    let charge = each_period("charge_mw", plant.charge_mw);
    let discharge = each_period("discharge_mw", plant.discharge_mw);
    let stored = each_period("stored_mwh", plant.capacity_mwh);
    let charging: Vec<Var> = (0..periods).map(|t| model.binary(("charging", t))).collect();

    for t in 0..periods {
        let before = if t == 0 { Expr::from(plant.initial_mwh) } else { stored[t - 1].into() };
        let gained = hours * plant.charge_efficiency * charge[t];
        let spent = hours / plant.discharge_efficiency * discharge[t];
        model.add(("energy_balance", t), stored[t].equals(before + gained - spent));
        // At a negative price it would pay to charge and discharge at once, burning the losses.
        model.add(("charge_only", t), charge[t].leq(plant.charge_mw * charging[t]));
        model.add(("discharge_only", t), discharge[t].leq(plant.discharge_mw * (1.0 - charging[t])));
    }
    model.add(("final_min_mwh", periods - 1), stored[periods - 1].geq(plant.final_min_mwh));

    let power = (0..periods).map(|t| discharge[t] - charge[t]);
    Formulation {
        operation: Operation::new(power, delivery.reserves.len()).with(&plant.name, "stored_mwh", stored).with(
            &plant.name,
            "charging",
            charging,
        ),
        cost: hours * plant.discharge_cost * discharge.iter().sum::<Expr>(),
    }
}
