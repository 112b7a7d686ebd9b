//! A thermal unit's best schedule by dynamic programming.

use offerstack_milp::Error;
use offerstack_recursion::{self as recursion, Piecewise, Room, Unit};

use super::{Agc, Block, Commitment, Initial, Phases, Thermal, Tier};
use crate::reserve::Kind;
use crate::{Delivery, Payoff, Reserve, Response, Schedule};

pub(super) fn self_schedule(
    plant: &Thermal,
    delivery: Delivery<'_>,
    payoff: &Payoff,
) -> Option<Result<Response, Error>> {
    let (unit, product) = as_unit(plant, delivery)?;
    let reserve_revenue = product.and_then(|product| payoff.reserve.get(product)).map_or(&[][..], Vec::as_slice);
    let on_revenue = payoff.early.first().map_or(&[][..], Vec::as_slice);
    let derated = plant.available_mw.as_ref().map(|series| {
        let available = delivery.scenario.values(series);
        payoff.power.iter().zip(available.iter()).map(|(paid, mw)| paid.within(0.0, mw.max(0.0))).collect::<Vec<_>>()
    });
    let revenue = derated.as_ref().unwrap_or(&payoff.power);
    Some(unit.schedule(revenue, reserve_revenue, on_revenue).ok_or(Error::Infeasible).and_then(|plan| {
        let mut schedule = Schedule::new(plan.power, delivery.reserves.len()).with(&plant.name, "on", plan.on);
        if unit.holds_output {
            let regulating = plan.reserve.iter().map(|&mw| mw > 0.0);
            schedule = schedule.with(&plant.name, "regulating", regulating);
        }
        for (k, [earlier, block]) in plant.marginal_cost.array_windows().enumerate() {
            if earlier.up_to_mw > plant.min_mw && block.cost < earlier.cost {
                let reached: Vec<bool> = schedule.power.iter().map(|&mw| mw > earlier.up_to_mw).collect();
                schedule = schedule.with(&plant.part("block", k + 2), "reached", reached);
            }
        }
        for (k, &[from, to]) in plant.prohibited_zones_mw.iter().enumerate() {
            let above: Vec<bool> = schedule.power.iter().map(|&mw| mw > from.midpoint(to)).collect();
            schedule = schedule.with(&plant.part("zone", k + 1), "above", above);
        }
        if let Some(product) = product {
            schedule.reserve[product] = plan.reserve;
        }
        Response::exact(schedule, plan.profit + payoff.without_reserve(product))
    }))
}

/// The unit in periods, with the reserve product that it sells; `None` if the recursion cannot express it.
fn as_unit(plant: &Thermal, delivery: Delivery<'_>) -> Option<(Unit, Option<usize>)> {
    // Every field is named, so that a new one must be handled here or declined.
    let &Thermal {
        name: _,
        min_mw,
        max_mw,
        ref marginal_cost,
        no_load_cost,
        ref startup_cost,
        shutdown_cost,
        ramp_up_mw_per_h,
        ramp_down_mw_per_h,
        startup_limit_mw,
        shutdown_limit_mw,
        min_up_h,
        min_down_h,
        initial: Initial { on, hours: initial_hours, mw },
        commitment,
        ref reserve_mw,
        agc: Agc { holds_output, min_mw: agc_min_mw, max_mw: agc_max_mw },
        ref available_mw,
        ref prohibited_zones_mw,
        daily_min_mwh,
        daily_max_mwh,
        quadratic_cost,
        cooling,
        phases,
        linear_output,
        initial_reserve_mw: _,
        ramp_limits_reserve,
        ramp_limits_total,
    } = plant;
    // A cap on the power is all of derating only where it also stops the unit, and no reserve needs room.
    let is_capped = min_mw > 0.0 && commitment != Commitment::MustRun && reserve_mw.iter().all(|&mw| mw == 0.0);
    let plain = (available_mw.is_none() || is_capped)
        && (daily_min_mwh, daily_max_mwh) == (0.0, f64::INFINITY)
        && quadratic_cost == 0.0
        && cooling.is_none()
        && phases == Phases::default()
        && (agc_min_mw, agc_max_mw) == (min_mw, max_mw)
        && !(linear_output || ramp_limits_reserve || ramp_limits_total);
    if !plain {
        return None;
    }
    let mut sold = (0..reserve_mw.len()).filter(|&product| reserve_mw[product] > 0.0);
    let (product, None) = (sold.next(), sold.next()) else { return None };
    let reserve = product.map(|product| &delivery.reserves[product]);
    let hours = delivery.horizon.period_hours();
    let unit = Unit {
        running: running(marginal_cost, no_load_cost).plus(&allowed(min_mw, prohibited_zones_mw, max_mw)).scaled(hours),
        ramp_up_mw: hours * ramp_up_mw_per_h,
        ramp_down_mw: hours * ramp_down_mw_per_h,
        startup_limit_mw,
        shutdown_limit_mw,
        min_up: min_up_h / hours,
        min_down: min_down_h / hours,
        startup_tiers: startup_cost
            .iter()
            .map(|&Tier { after_hours_off, cost }| (after_hours_off / hours, cost))
            .collect(),
        shutdown_cost,
        initial: recursion::Initial { mw: on.then_some(mw), periods: initial_hours / hours },
        must_run: match commitment {
            Commitment::MustRun => true,
            Commitment::Recourse | Commitment::BeforeOffers => false,
        },
        reserve_mw: product.map_or(0.0, |product| reserve_mw[product]),
        room: reserve.map_or(Some(Room::Both), room)?,
        holds_output: holds_output && reserve.is_some_and(|reserve| reserve.kind == Kind::Regulation),
    };
    Some((unit, product))
}

/// Minus the cost of an hour online, by output.
fn running(blocks: &[Block], no_load_cost: f64) -> Piecewise {
    let ends = blocks.iter().scan((0.0, -no_load_cost), |(from, value), &Block { up_to_mw, cost }| {
        (*from, *value) = (up_to_mw, *value - cost * (up_to_mw - *from));
        Some((*from, *value))
    });
    Piecewise::through([(0.0, -no_load_cost)].into_iter().chain(ends))
}

/// 0 on the outputs that lie in no prohibited zone.
fn allowed(min_mw: f64, zones: &[[f64; 2]], max_mw: f64) -> Piecewise {
    let bottoms = [min_mw].into_iter().chain(zones.iter().map(|zone| zone[1]));
    let tops = zones.iter().map(|zone| zone[0]).chain([max_mw]);
    bottoms.zip(tops).fold(Piecewise::default(), |below, (bottom, top)| below.or(&Piecewise::zero_on(bottom, top)))
}

/// The room that a product needs, if that is all that it asks of a unit.
fn room(product: &Reserve) -> Option<Room> {
    let room = match (product.is_up(), product.is_down()) {
        (true, true) => Room::Both,
        (true, false) => Room::Above,
        (false, _) => Room::Below,
    };
    (!product.is_held_offline() && product.response_minutes.is_none()).then_some(room)
}
