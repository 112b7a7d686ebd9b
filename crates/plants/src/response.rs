//! One plant's best schedule when what it does is paid by given functions.

use offerstack_milp::{Error, Expr, Model, Settings};
use offerstack_recursion::Piecewise;

use crate::{Audit, Delivery, Operation, Plant, Schedule};

/// What a plant is paid in each period, as functions of what it does. Their domains are what it may do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Payoff {
    /// For its power in MW.
    pub power: Vec<Piecewise>,
    /// For the MW held of each reserve product.
    pub reserve: Vec<Vec<Piecewise>>,
    /// For each of its [early decisions](Operation::early); if empty, they are free.
    pub early: Vec<Vec<Piecewise>>,
}

/// A plant's best schedule under a payoff.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Response {
    /// What it does.
    pub schedule: Schedule,
    /// The payoff less its costs.
    pub profit: f64,
    /// A profit that no schedule exceeds.
    pub bound: f64,
}

impl Payoff {
    /// A payoff that leaves early decisions free.
    pub fn new(power: Vec<Piecewise>, reserve: Vec<Vec<Piecewise>>) -> Self {
        Self { power, reserve, early: Vec::new() }
    }

    /// What a schedule of this plant is paid.
    pub fn of(&self, plant: &dyn Plant, schedule: &Schedule) -> f64 {
        // A solver may leave a value just outside its payment's domain.
        let nearby = |payment: &Piecewise, value: f64| payment.peak(value - Audit::TOLERANCE, value + Audit::TOLERANCE);
        let paid =
            |(payment, &value): (&Piecewise, &f64)| payment.peak(value, value).or_else(|| nearby(payment, value));
        self.terms(plant, schedule).map(|term| paid(term).map_or(f64::NEG_INFINITY, |(_, paid)| paid)).sum()
    }

    /// What is paid for holding none of each reserve product but `held`; minus infinity if that is not allowed.
    pub(crate) fn without_reserve(&self, held: Option<usize>) -> f64 {
        let others = self.reserve.iter().enumerate().filter(|(product, _)| Some(*product) != held);
        others.flat_map(|(_, payments)| payments).map(|payment| payment.at(0.0)).sum()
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

impl Response {
    /// A proven optimum. A profit of minus infinity means that there is no schedule.
    pub(crate) fn exact(schedule: Schedule, profit: f64) -> Result<Self, Error> {
        if profit.is_finite() { Ok(Self { schedule, profit, bound: profit }) } else { Err(Error::Infeasible) }
    }
}

/// A plant's best schedule: by its own exact method if it has one, or else from its rows.
pub fn respond(
    plant: &dyn Plant,
    delivery: Delivery<'_>,
    payoff: &Payoff,
    settings: &Settings,
) -> Result<Response, Error> {
    plant.self_schedule(delivery, payoff).unwrap_or_else(|| respond_by_rows(plant, delivery, payoff, settings))
}

/// A plant's best schedule, found by solving its rows.
pub fn respond_by_rows(
    plant: &dyn Plant,
    delivery: Delivery<'_>,
    payoff: &Payoff,
    settings: &Settings,
) -> Result<Response, Error> {
    let mut model = Model::default();
    let formulation = plant.formulate(delivery, &mut model);
    let reach = (plant.greatest_output() + plant.greatest_consumption()).max(1.0);
    let mut paid = Expr::default();
    for (index, (payment, quantity)) in payoff.terms(plant, &formulation.operation).enumerate() {
        paid += payment_rows(&mut model, index, &payment.within(-reach, reach), quantity);
    }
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
        model.add(("payoff_piece", index), chosen.equals(1.0));
    }
    model.add(("payoff", index), total.equals(quantity));
    paid
}
