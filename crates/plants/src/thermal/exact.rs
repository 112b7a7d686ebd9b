//! A thermal unit's best schedule by dynamic programming.

use offerstack_milp::Error;
use offerstack_recursion::{self as recursion, Piecewise, Room, Unit};

use super::data::{Agc, Block, Commitment, Initial, Phases, Thermal};
use super::fuel;
use super::outages::{Outages, most_starts};
use super::paths::Paths;
use crate::{Delivery, Payoff, Reserve, Response, Schedule};

pub(super) fn self_schedule(
    plant: &Thermal,
    delivery: Delivery<'_>,
    payoff: &Payoff,
) -> Option<Result<Response, Error>> {
    if !is_plain(plant) {
        return None;
    }
    let mut sold = (0..plant.reserve_mw.len()).filter(|&product| plant.reserve_mw[product] > 0.0);
    let (product, None) = (sold.next(), sold.next()) else { return None };
    let mut unit = in_periods(plant, delivery.horizon.period_hours());
    add_circumstances(plant, delivery, &mut unit)?;
    if let Some(product) = product {
        let reserve = &delivery.reserves[product];
        unit.reserve_mw = plant.reserve_mw[product];
        unit.room = room(reserve)?;
        unit.holds_output = plant.agc.holds_output && reserve.is_regulation();
    }
    let reserve_revenue = product.and_then(|product| payoff.reserve.get(product)).map_or(&[][..], Vec::as_slice);
    let on_revenue = payoff.early.first().map_or(&[][..], Vec::as_slice);
    Some(unit.schedule(&payoff.power, reserve_revenue, on_revenue).ok_or(Error::Infeasible).and_then(|plan| {
        let mut schedule = Schedule::new(plan.power, delivery.reserves.len()).with(&plant.name, "on", plan.on);
        if unit.holds_output {
            schedule.add(&plant.name, "regulating", plan.reserve.iter().map(|&mw| mw > 0.0));
        }
        add_choices(plant, &mut schedule);
        fuel::add_details(plant, delivery.horizon.period_hours(), &mut schedule);
        if let Some(product) = product {
            schedule.reserve[product] = plan.reserve;
        }
        Response::exact(schedule, plan.profit + payoff.without_reserve(product))
    }))
}

/// Adds the binaries that the rows have for falling costs and for zones, so that the schedule is a whole start.
fn add_choices(plant: &Thermal, schedule: &mut Schedule) {
    let mut add_above = |part: String, quantity, edge_mw: f64| {
        let above: Vec<bool> = schedule.power.iter().map(|&mw| mw > edge_mw).collect();
        schedule.add(&part, quantity, above);
    };
    for (k, [earlier, block]) in plant.marginal_cost.array_windows().enumerate() {
        if earlier.up_to_mw > plant.min_mw && block.may_undercut(*earlier) {
            add_above(plant.part("block", k + 2), "reached", earlier.up_to_mw);
        }
    }
    for (k, &[from, to]) in plant.prohibited_zones_mw.iter().enumerate() {
        add_above(plant.part("zone", k + 1), "above", from.midpoint(to));
    }
}

/// Whether the dynamic program can express all of the unit but its reserve products.
fn is_plain(plant: &Thermal) -> bool {
    // Every field is named, so that a new one must be declined here or handled below.
    let &Thermal {
        name: _,
        min_mw,
        max_mw,
        marginal_cost: _,
        no_load_cost: _,
        startup_cost: _,
        shutdown_cost: _,
        ramp_up_mw_per_h: _,
        ramp_down_mw_per_h: _,
        startup_limit_mw: _,
        shutdown_limit_mw: _,
        min_up_h: _,
        min_down_h: _,
        initial: Initial { on: _, hours: _, mw: _ },
        has_edge_limits: _,
        commitment: _,
        reserve_mw: _,
        agc: Agc { holds_output: _, min_mw: agc_min_mw, max_mw: agc_max_mw },
        available_mw: _,
        daily_max_starts: _,
        fuel: _,
        prohibited_zones_mw: _,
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
    (daily_min_mwh, daily_max_mwh) == (0.0, f64::INFINITY)
        && quadratic_cost == 0.0
        && cooling.is_none()
        && phases == Phases::default()
        && (agc_min_mw, agc_max_mw) == (min_mw, max_mw)
        && !(linear_output || ramp_limits_reserve || ramp_limits_total)
}

/// The unit in periods of `hours`, without reserve.
fn in_periods(plant: &Thermal, hours: f64) -> Unit {
    let outputs = allowed(plant.min_mw, &plant.prohibited_zones_mw, plant.max_mw);
    let mut unit =
        Unit::new(hourly(&plant.marginal_cost, -plant.no_load_cost, |block| -block.cost).plus(&outputs).scaled(hours));
    unit.ramp_up_mw = hours * plant.ramp_up_mw_per_h;
    unit.ramp_down_mw = hours * plant.ramp_down_mw_per_h;
    unit.startup_limit_mw = plant.startup_limit_mw;
    unit.shutdown_limit_mw = plant.shutdown_limit_mw;
    unit.min_up = plant.min_up_h / hours;
    unit.min_down = plant.min_down_h / hours;
    unit.startup_tiers = plant.startup_cost.iter().map(|tier| (tier.after_hours_off / hours, tier.cost)).collect();
    unit.shutdown_cost = plant.shutdown_cost;
    unit.initial = recursion::Initial::new(plant.initial.on.then_some(plant.initial.mw), plant.initial.hours / hours);
    if let Some(burner) = &plant.fuel {
        unit.fuel = hourly(&plant.marginal_cost, burner.no_load_fuel_mw, |block| block.heat_rate).scaled(hours);
        unit.startup_fuel = burner.startup_fuel_mwh;
    }
    unit
}

/// Adds what differs by day and by period. `None` if a series is missing, which the rows then report.
fn add_circumstances(plant: &Thermal, delivery: Delivery<'_>, unit: &mut Unit) -> Option<()> {
    if let Some(daily) = plant.daily_max_starts {
        unit.start_limits = delivery.days().into_iter().map(|(day, share)| (day, most_starts(daily, share))).collect();
    }
    if plant.available_mw.is_none() && plant.fuel.is_none() && plant.commitment != Commitment::MustRun {
        return Some(());
    }
    let outages = Outages::new(plant, &[plant.initial], &Paths::new(plant, delivery.horizon), delivery);
    unit.by_period.reserve(outages.capacity.len());
    for (t, (&capacity, fuel_price)) in outages.capacity.iter().zip(fuel::prices(plant, delivery)).enumerate() {
        if (capacity + fuel_price).is_nan() {
            return None;
        }
        let mut period = unit.usual_period();
        period.available_mw = if capacity == 0.0 { -1.0 } else { capacity };
        period.must_run = outages.must_run[t] > 0;
        period.ramp_down_mw = outages.fall_mw[t][0];
        period.shutdown_limit_mw = outages.trip_at(t).unwrap_or(period.shutdown_limit_mw);
        period.fuel_price = fuel_price;
        unit.by_period.push(period);
    }
    // An outage ends the time that the initial state owes, and the stops of a must-run unit are all outages.
    if plant.commitment == Commitment::MustRun {
        unit.min_up = 0.0;
    } else if plant.initial.on {
        unit.initial.periods = unit.initial.periods.max(unit.min_up - outages.first() as f64);
    }
    Some(())
}

/// By output: an amount for an hour online, plus one for each MWh of each block.
fn hourly(blocks: &[Block], online: f64, per_mwh: impl Fn(&Block) -> f64) -> Piecewise {
    let ends = blocks.iter().scan((0.0, online), |(from, value), block| {
        (*from, *value) = (block.up_to_mw, *value + per_mwh(block) * (block.up_to_mw - *from));
        Some((*from, *value))
    });
    Piecewise::through([(0.0, online)].into_iter().chain(ends))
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
