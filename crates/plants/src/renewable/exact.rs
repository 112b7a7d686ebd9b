//! A renewable plant's best schedule: each period stands alone.

use offerstack_milp::Error;
use offerstack_recursion::Piecewise;

use super::data::Renewable;
use super::terms::{self, Terms};
use crate::{Delivery, Payoff, Response, Schedule};

/// On a tie it curtails no more than it must.
pub(super) fn self_schedule(
    plant: &Renewable,
    delivery: Delivery<'_>,
    payoff: &Payoff,
) -> Option<Result<Response, Error>> {
    let terms = sound_terms(plant, delivery)?;
    let best = payoff.power.iter().zip(&terms).map(|(payment, &Terms { min_mw, max_mw, margin })| match margin {
        0.0 => payment.last_peak(min_mw, max_mw),
        _ => payment.clone().tilted(0.0, margin).last_peak(min_mw, max_mw),
    });
    let (power, earned): (Vec<f64>, Vec<f64>) = best.map(|best| best.unwrap_or((0.0, f64::NEG_INFINITY))).unzip();
    let curtailed: Vec<f64> = terms.iter().zip(&power).map(|(terms, mw)| (terms.max_mw - mw).max(0.0)).collect();
    let schedule = Schedule::new(power, delivery.reserves.len()).with(&plant.name, "curtailed_mw", curtailed);
    Some(Response::exact(schedule, earned.iter().sum::<f64>() + payoff.without_reserve(None)))
}

pub(super) fn profit_by_period(plant: &Renewable, delivery: Delivery<'_>) -> Option<Vec<Piecewise>> {
    let profit = |terms: Terms| Piecewise::zero_on(terms.min_mw, terms.max_mw).tilted(0.0, terms.margin);
    Some(sound_terms(plant, delivery)?.into_iter().map(profit).collect())
}

/// `None` if a series is missing, which the rows then report.
fn sound_terms(plant: &Renewable, delivery: Delivery<'_>) -> Option<Vec<Terms>> {
    Some(terms::by_period(plant, delivery))
        .filter(|all| all.iter().all(|terms| !(terms.max_mw + terms.margin).is_nan()))
}
