//! One plant's best schedule when what it does is paid by given functions.

use offerstack_milp::{Error, Expr, Model, Settings};
use offerstack_recursion::Piecewise;

use crate::plant::MAX_COUNT;
use crate::{Audit, Delivery, Operation, Payoff, Plant, Response, Schedule};

impl Payoff {
    /// What a schedule of this plant is paid; minus infinity if it leaves a payment's domain.
    pub fn of(&self, plant: &dyn Plant, schedule: &Schedule) -> f64 {
        // A solver may leave a value just outside its payment's domain.
        let nearby = |payment: &Piecewise, value: f64| payment.peak(value - Audit::TOLERANCE, value + Audit::TOLERANCE);
        let paid =
            |(payment, &value): (&Piecewise, &f64)| payment.peak(value, value).or_else(|| nearby(payment, value));
        self.terms(plant, schedule).map(|term| paid(term).map_or(f64::NEG_INFINITY, |(_, paid)| paid)).sum()
    }

    /// The payoff on finite domains, which rows need, for a plant whose power and reserve stay within `reach_mw`.
    fn bounded(&self, reach_mw: f64) -> Self {
        let within = |payments: &[Piecewise], from, to| payments.iter().map(|paid| paid.within(from, to)).collect();
        Self {
            power: within(&self.power, -reach_mw, reach_mw),
            reserve: self.reserve.iter().map(|payments| within(payments, -reach_mw, reach_mw)).collect(),
            early: self.early.iter().map(|payments| within(payments, 0.0, MAX_COUNT as f64)).collect(),
        }
    }

    fn terms<'a, T>(
        &'a self,
        plant: &'a dyn Plant,
        operation: &'a Operation<T>,
    ) -> impl Iterator<Item = (&'a Piecewise, &'a T)> {
        let reserve = self.reserve.iter().flatten().zip(operation.reserve.iter().flatten());
        let early = self.early.iter().flatten().zip(operation.early(plant).flatten());
        self.power.iter().zip(&operation.power).chain(reserve).chain(early)
    }
}

impl<T> Operation<T> {
    /// The details that `plant` decides before the offers, each by period.
    pub fn early<'a>(&'a self, plant: &'a dyn Plant) -> impl Iterator<Item = &'a [T]> {
        let early = self.details.iter().filter(|detail| plant.decided_before_offers().contains(&detail.quantity));
        early.map(|detail| &detail.values[..])
    }
}

/// A plant's best schedule: by its own exact method if it has one, or else from its rows.
///
/// # Errors
/// [`Error::Infeasible`] if the payoff allows no schedule, and any other way in which a solve can fail.
pub fn respond(
    plant: &dyn Plant,
    delivery: Delivery<'_>,
    payoff: &Payoff,
    settings: &Settings,
) -> Result<Response, Error> {
    plant.self_schedule(delivery, payoff).unwrap_or_else(|| respond_by_rows(plant, delivery, payoff, settings))
}

/// A plant's best schedule, found by solving its rows: the yardstick of [`Plant::self_schedule`].
///
/// # Errors
/// As for [`respond`].
pub fn respond_by_rows(
    plant: &dyn Plant,
    delivery: Delivery<'_>,
    payoff: &Payoff,
    settings: &Settings,
) -> Result<Response, Error> {
    let mut model = Model::default();
    let formulation = plant.formulate(delivery, &mut model);
    let payoff = payoff.bounded((plant.greatest_output() + plant.greatest_consumption()).max(1.0));
    let mut paid = Expr::default();
    for (index, (payment, quantity)) in payoff.terms(plant, &formulation.operation).enumerate() {
        paid += payment_rows(&mut model, index, payment, quantity);
    }
    model.ignore_ties();
    model.maximise(paid - formulation.cost);
    let solution = model.solve(settings)?;
    let schedule = plant.schedule(&formulation.operation, &solution);
    Ok(Response { schedule, profit: solution.objective(), bound: solution.bound() })
}

/// `payoff`: the quantity lies on one piece of its payment, which only needs choosing if that is not concave.
fn payment_rows(model: &mut Model, index: usize, payment: &Piecewise, quantity: &Expr) -> Expr {
    let concave = payment.is_concave() && payment.pieces().len() > 0;
    let (mut total, mut paid, mut chosen) = (Expr::default(), Expr::default(), Expr::default());
    for (k, [(from, first), (to, last)]) in payment.pieces().enumerate() {
        let along = model.continuous(("payoff_mw", index, k), 0.0, to - from);
        let on = if concave { Expr::from(f64::from(k == 0)) } else { model.binary(("payoff_piece", index, k)).into() };
        if !concave {
            model.add(("payoff_piece", index, k), along.leq((to - from) * &on));
        }
        total += from * &on + along;
        paid += first * &on + if to > from { (last - first) / (to - from) } else { 0.0 } * along;
        chosen += on;
    }
    if !concave {
        model.add(("one_piece", index), chosen.equals(1.0));
    }
    model.add(("payoff", index), total.equals(quantity));
    paid
}
