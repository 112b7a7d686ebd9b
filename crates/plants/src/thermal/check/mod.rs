//! Checks a thermal unit's schedule by replaying it period by period.

mod moment;
mod outage;
mod output;
mod phase;
mod reserve;

use super::data::{Block, Pool, Thermal};
use super::share::share;
use crate::{Audit, CostKind, Delivery, Schedule};
use moment::{Moment, Step};
use outage::Leeway;
use phase::Phase;

pub(super) fn check(unit: &Thermal, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
    let fuel_mwh = replay(unit, delivery, schedule, audit);
    check_fuel_details(unit, schedule, &fuel_mwh, audit);
}

/// Checks one unit and books its costs. Returns the fuel that it burns in each period, if it has one.
fn replay(unit: &Thermal, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) -> Vec<f64> {
    let on = audit.switch(schedule, &unit.name, "on");
    let leeway = outage::leeway(unit, delivery, &on);
    let trips: Vec<usize> = (0..on.len()).filter(|&t| leeway[t].trips_from_mw.is_some()).collect();
    let steps = steps(unit, delivery, schedule, phase::of_each_step(unit, delivery.horizon, &on, &trips), audit);
    let (hours, mut hours_unchanged) = (delivery.horizon.period_hours(), unit.initial.hours);
    let mut starts = vec![false; on.len()];
    for (t, [was, now]) in steps.array_windows().enumerate() {
        let moment = Moment { unit, delivery, t, was, now, leeway: &leeway[t] };
        moment.must_run(hours_unchanged, audit);
        moment.range(audit);
        moment.movement(audit);
        moment.reserves(audit);
        if (was.phase != Phase::Off) != on[t] {
            moment.switch(hours_unchanged, audit);
            (hours_unchanged, starts[t]) = (0.0, on[t]);
        }
        hours_unchanged += hours;
        let (mw, no_load) = (schedule.power[t], if on[t] { unit.no_load_cost } else { 0.0 });
        let per_hour = no_load + unit.quadratic_cost * mw * mw + over_blocks(unit, mw, |block| block.cost);
        audit.charge_for(CostKind::Running, t, hours * per_hour);
    }
    if unit.daily_min_mwh > 0.0 || unit.daily_max_mwh.is_finite() || unit.daily_max_starts.is_some() {
        check_days(unit, delivery, &schedule.power, &leeway, &starts, audit);
    }
    let Some(burner) = &unit.fuel else { return Vec::new() };
    let [price, carbon] =
        [&burner.fuel.price, &burner.fuel.carbon_price].map(|series| delivery.scenario.values(series));
    let burn = |t: usize| {
        let per_hour =
            f64::from(on[t]) * burner.no_load_fuel_mw + over_blocks(unit, schedule.power[t], |block| block.heat_rate);
        let mwh = hours * per_hour + f64::from(starts[t]) * burner.startup_fuel_mwh;
        audit.charge_for(CostKind::Fuel, t, mwh * price[t]);
        audit.charge_for(CostKind::Carbon, t, mwh * burner.fuel.co2_t_per_mwh * carbon[t]);
        mwh
    };
    (0..on.len()).map(burn).collect()
}

fn check_days(
    unit: &Thermal,
    delivery: Delivery<'_>,
    power: &[f64],
    leeway: &[Leeway],
    starts: &[bool],
    audit: &mut Audit,
) {
    let hours = delivery.horizon.period_hours();
    for (day, share) in delivery.days() {
        let (last, mwh) = (day.end - 1, power[day.clone()].iter().sum::<f64>() * hours);
        let in_service = leeway[day.clone()].iter().filter(|leeway| !leeway.is_out);
        let available_mwh = hours * in_service.map(|leeway| leeway.available_mw.min(unit.max_mw)).sum::<f64>();
        let mut owed_mwh = share * unit.daily_min_mwh;
        if available_mwh < owed_mwh {
            owed_mwh *= available_mwh / (hours * day.len() as f64 * unit.max_mw);
        }
        audit.at_least("daily_min_mwh", last, mwh, owed_mwh);
        audit.at_most("daily_max_mwh", last, mwh, share * unit.daily_max_mwh);
        if let Some(most) = unit.daily_max_starts {
            let count = starts[day].iter().filter(|&&starts| starts).count();
            audit.at_most("daily_max_starts", last, count as f64, (share * most as f64 - Audit::TOLERANCE).ceil());
        }
    }
}

/// A schedule need not give its fuel, but what it gives must be right.
fn check_fuel_details(unit: &Thermal, schedule: &Schedule, fuel_mwh: &[f64], audit: &mut Audit) {
    let Some(burner) = &unit.fuel else { return };
    for (quantity, per_mwh) in [("fuel_mwh", 1.0), ("co2_t", burner.fuel.co2_t_per_mwh)] {
        for (t, (&given, mwh)) in
            schedule.detail(&unit.name, quantity).unwrap_or_default().iter().zip(fuel_mwh).enumerate()
        {
            audit.equal(quantity, t, given, per_mwh * mwh);
        }
    }
}

/// Checks each unit's share of a pool's schedule, and that the shares account for the number that is on.
pub(super) fn check_pool(pool: &Pool, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
    let mut unexplained = audit.detail(schedule, &pool.unit.name, "on");
    let mut fuel_mwh = vec![0.0; unexplained.len()];
    for (unit, own) in share(pool, delivery, schedule) {
        fuel_mwh.iter_mut().zip(replay(&unit, delivery, &own, audit)).for_each(|(total, mwh)| *total += mwh);
        let on = own.detail(&unit.name, "on").unwrap_or_default();
        unexplained.iter_mut().zip(on).for_each(|(count, on)| *count -= on);
    }
    for (t, &count) in unexplained.iter().enumerate() {
        audit.equal("start_stop", t, count, 0.0);
    }
    check_fuel_details(&pool.unit, schedule, &fuel_mwh, audit);
    audit.no_reserve(schedule);
}

/// The initial state, then every period.
fn steps(
    unit: &Thermal,
    delivery: Delivery<'_>,
    schedule: &Schedule,
    phases: Vec<Phase>,
    audit: &mut Audit,
) -> Vec<Step> {
    let mut levels = |name: &str, initial: f64, means: &[f64]| {
        let mut levels = vec![initial];
        levels.extend(if unit.linear_output { audit.detail(schedule, name, "end_mw") } else { means.to_vec() });
        for (t, &mean) in means.iter().enumerate().filter(|_| unit.linear_output) {
            audit.equal("linear_output", t, mean, levels[t].midpoint(levels[t + 1]));
        }
        levels
    };
    let mw = levels(&unit.name, unit.initial.mw, &schedule.power);
    let products = delivery.reserves.iter().zip(&unit.initial_reserve_mw).zip(&schedule.reserve);
    let reserve: Vec<Vec<f64>> = products
        .map(|((product, &initial), means)| levels(&unit.part("reserve", product.market()), initial, means))
        .collect();
    phases
        .into_iter()
        .enumerate()
        .map(|(at, phase)| Step { phase, mw: mw[at], reserve: reserve.iter().map(|held| held[at]).collect() })
        .collect()
}

/// The sum of an amount per MWh over the blocks that an output fills.
fn over_blocks(unit: &Thermal, mw: f64, per_mwh: impl Fn(&Block) -> f64) -> f64 {
    let (mut total, mut from) = (0.0, 0.0);
    for block in &unit.marginal_cost {
        total += per_mwh(block) * (mw.min(block.up_to_mw) - from).max(0.0);
        from = block.up_to_mw;
    }
    total
}
