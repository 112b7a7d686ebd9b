//! Checks each connected plant, and what passes each connection when all reserve is called.

use super::data::{Connected, Connection};
use super::{grid, operation};
use crate::{Audit, Delivery, Schedule};

pub(super) fn check(site: &Connected, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
    let (own, periods) = (operation::schedules(schedule), schedule.power.len());
    let is_whole = |one: &Schedule| {
        one.reserve.len() == delivery.reserves.len()
            && one.reserve.iter().chain([&one.power]).all(|mw| mw.len() == periods)
    };
    let is_complete = own.len() == site.members.len() && own.iter().all(is_whole);
    audit.require("power_mw", 0, is_complete, || {
        "the schedule does not give it for every plant behind the connection".into()
    });
    if !is_complete {
        return;
    }
    for t in 0..periods {
        audit.equal("power", t, schedule.power[t], own.iter().map(|one| one.power[t]).sum());
        for (k, held) in schedule.reserve.iter().enumerate() {
            audit.equal("reserve_mw", t, held[t], own.iter().map(|one| one.reserve[k][t]).sum());
        }
    }
    for (member, (plant, own)) in site.members.iter().zip(&own).enumerate() {
        audit.about(plant.name());
        grid::as_seen_by(site, member, delivery, |delivery| plant.check(delivery, own, audit));
        for (quantity, early) in
            operation::EARLY.into_iter().filter(|names| plant.decided_before_offers().contains(&names.0))
        {
            let pairs =
                audit.detail(schedule, plant.name(), early).into_iter().zip(audit.detail(own, plant.name(), quantity));
            pairs.enumerate().for_each(|(t, (promised, taken))| audit.equal("before_offers", t, taken, promised));
        }
    }
    site.connections.iter().for_each(|connection| check_limits(connection, delivery, &own, audit));
}

fn check_limits(connection: &Connection, delivery: Delivery<'_>, own: &[Schedule], audit: &mut Audit) {
    audit.about(&connection.name);
    let mut highest = vec![0.0; delivery.horizon.periods()];
    let mut lowest = highest.clone();
    for feeder in &connection.feeders {
        let schedule = &own[feeder.member];
        let mut add = |values: &[f64], [up, down]: [f64; 2]| {
            highest.iter_mut().zip(values).for_each(|(total, mw)| *total += up * mw);
            lowest.iter_mut().zip(values).for_each(|(total, mw)| *total += down * mw);
        };
        add(
            feeder.machine.as_ref().map_or(&schedule.power, |name| schedule.detail(name, "mw").unwrap_or_default()),
            [1.0; 2],
        );
        for (product, held) in delivery.reserves.iter().zip(&schedule.reserve) {
            let of_machine =
                |name| schedule.detail(&format!("{name} {}", product.market()), "reserve_mw").unwrap_or_default();
            add(
                feeder.machine.as_ref().map_or(held, of_machine),
                [f64::from(product.is_up()), -f64::from(product.is_down())],
            );
        }
    }
    let [export, import] =
        [&connection.export_mw, &connection.import_mw].map(|mw| delivery.values_or(mw.as_ref(), f64::INFINITY));
    for t in 0..highest.len() {
        audit.at_most("export_mw", t, highest[t], export[t]);
        audit.at_most("import_mw", t, -lowest[t], import[t]);
    }
}
