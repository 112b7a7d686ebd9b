//! The rows of a store.

use offerstack_milp::{Expr, Model, Var};
use offerstack_recursion::StorePeriod;

use super::data::Storage;
use super::limits::Limits;
use crate::rows::{Span, before, binaries, claim_at_most};
use crate::{Delivery, Formulation, Operation};

pub(super) fn formulate(plant: &Storage, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
    let (hours, limits) = (delivery.horizon.period_hours(), Limits::new(plant, delivery));
    let mut each_period = |family, bounds: fn(&StorePeriod) -> Span| -> Vec<Var> {
        let bounds = limits.by_period.iter().map(bounds).enumerate();
        bounds.map(|(t, [least, most])| model.continuous((family, t), least, most)).collect()
    };
    let charge = each_period("charge_mw", |period| [0.0, period.charge_mw]);
    let discharge = each_period("discharge_mw", |period| [0.0, period.discharge_mw]);
    let stored = each_period("stored_mwh", |period| [period.min_mwh, period.max_mwh]);
    let charging = binaries(model, "charging", stored.len());

    for (t, period) in limits.by_period.iter().enumerate() {
        let kept = limits.retention * before(&stored, t, plant.initial_mwh);
        let gained = hours * plant.charge_efficiency * charge[t];
        let spent = hours / plant.discharge_efficiency * discharge[t];
        model.add(("energy_balance", t), stored[t].equals(kept + gained - spent));
        // At a negative price it would pay to charge and discharge at once, burning the losses.
        model.add(("charge_only", t), charge[t].leq(period.charge_mw * charging[t]));
        model.add(("discharge_only", t), discharge[t].leq(period.discharge_mw * (1.0 - charging[t])));
    }
    if let Some(cycles) = plant.daily_max_cycles {
        for (day, share) in delivery.days() {
            let discharged = hours * discharge[day.clone()].iter().sum::<Expr>();
            model.add(("daily_max_cycles", day.end - 1), discharged.leq(share * cycles * plant.capacity_mwh));
        }
    }
    let [charged, discharged] = [&charge, &discharge].map(|mw| mw.iter().sum::<Expr>());
    model.avoid(&charged + &discharged);
    let cost = hours * (plant.charge_cost * charged + plant.discharge_cost * discharged)
        - end_value(plant, &limits, &stored, model);

    let power = discharge.iter().zip(&charge).map(|(&discharge, charge)| discharge - charge);
    let mut operation = Operation::new(power, delivery.reserves.len());
    if plant.reserve_mw.iter().any(|&limit| limit > 0.0) {
        hold_reserve(plant, delivery, &limits, &stored, &mut operation, model);
    }
    Formulation {
        operation: operation.with(&plant.name, "stored_mwh", stored).with(&plant.name, "charging", charging),
        cost,
    }
}

/// What the content gained is worth, less the cost of missing a soft target.
fn end_value(plant: &Storage, limits: &Limits, stored: &[Var], model: &mut Model) -> Expr {
    let last = stored.len() - 1;
    let (mut value, mut counted) = (plant.final_value * (stored[last] - plant.initial_mwh), Expr::from(stored[last]));
    if let Some(cost) = plant.final_shortfall_cost {
        let shortfall = model.continuous(("final_shortfall_mwh", last), 0.0, limits.final_min_mwh);
        counted += shortfall;
        value -= cost * shortfall;
    }
    model.add(("final_min_mwh", last), counted.geq(limits.final_min_mwh));
    value
}

/// Reserve needs room in power, and at both ends of the period the energy or the space to deliver it.
fn hold_reserve(
    plant: &Storage,
    delivery: Delivery<'_>,
    limits: &Limits,
    stored: &[Var],
    operation: &mut Operation<Expr>,
    model: &mut Model,
) {
    let mut reach_before = [plant.initial_mwh; 2];
    for (t, (power, period)) in operation.power.iter().zip(&limits.by_period).enumerate() {
        let [mut up, mut down, mut drawn, mut taken_in] = <[Expr; 4]>::default();
        for (k, product) in delivery.reserves.iter().enumerate().filter(|&(k, _)| plant.reserve_mw[k] > 0.0) {
            let held = model.continuous(("reserve_mw", t, k), 0.0, plant.reserve_mw[k]);
            operation.reserve[k][t] = held.into();
            if product.is_up() {
                up += held;
                drawn += product.duration_h / plant.discharge_efficiency * held;
            }
            if product.is_down() {
                down += held;
                taken_in += product.duration_h * plant.charge_efficiency * held;
            }
        }
        model.add(("reserve_up_mw", t), (power + up).leq(period.discharge_mw));
        model.add(("reserve_down_mw", t), (power - down).geq(-period.charge_mw));
        let ([least, most], reach) = (limits.stated_mwh[t], [period.min_mwh, period.max_mwh]);
        let start =
            (limits.retention * before(stored, t, plant.initial_mwh), reach_before.map(|mwh| limits.retention * mwh));
        for (end, (level, [low, high])) in [start, (stored[t].into(), reach)].into_iter().enumerate() {
            claim_at_most(model, ("reserve_up_mwh", t, end), &drawn, &level - least, [low - least, high - least]);
            claim_at_most(model, ("reserve_down_mwh", t, end), &taken_in, most - level, [most - high, most - low]);
        }
        reach_before = reach;
    }
}
