//! The best schedule of one plant with a dynamic program beside any number of wind and solar parks.
//!
//! The parks' periods stand alone, so their best answer to each output of that plant is folded into what it is paid.

use offerstack_milp::Error;
use offerstack_recursion::Piecewise;

use super::data::Connected;
use super::{grid, operation};
use crate::{Delivery, Payoff, Response, Schedule};

/// What a park earns at full output so that on a tie it is not curtailed. Profits leave it out.
const TIE_BREAK: f64 = 1e-6;

pub(super) fn self_schedule(
    site: &Connected,
    delivery: Delivery<'_>,
    payoff: &Payoff,
) -> Option<Result<Response, Error>> {
    let mut profits: Vec<Option<Vec<Piecewise>>> =
        site.members.iter().map(|plant| plant.profit_by_period(delivery)).collect();
    // Among parks alone, any one can take the other plant's place.
    let leader = profits.iter().position(Option::is_none).unwrap_or(0);
    profits.remove(leader);
    let parks: Vec<usize> = (0..site.members.len()).filter(|&member| member != leader).collect();
    let mut profits: Vec<Vec<Piecewise>> = profits.into_iter().collect::<Option<_>>()?;
    let mut paid = payoff.power.clone();
    let mut leaders_range = vec![(f64::NEG_INFINITY, f64::INFINITY); paid.len()];
    for connection in &site.connections {
        let [import, export] =
            [&connection.import_mw, &connection.export_mw].map(|mw| delivery.values_or(mw.as_ref(), f64::INFINITY));
        if connection.feeders.iter().any(|feeder| feeder.machine.is_some())
            || import.iter().chain(&export).any(|mw| mw.is_nan())
        {
            return None;
        }
        let limit = |functions: &mut [Piecewise]| {
            (0..functions.len()).for_each(|t| functions[t] = functions[t].within(-import[t], export[t]))
        };
        match &connection.feeders[..] {
            all if all.len() == site.members.len() => limit(&mut paid),
            [only] => match parks.iter().position(|&park| park == only.member) {
                Some(park) => limit(&mut profits[park]),
                None => (0..paid.len()).for_each(|t| {
                    leaders_range[t] = (leaders_range[t].0.max(-import[t]), leaders_range[t].1.min(export[t]))
                }),
            },
            _ => return None,
        }
    }

    let reach_mw: f64 = site.members.iter().map(|plant| plant.greatest_output() + plant.greatest_consumption()).sum();
    let eagerness: Vec<f64> =
        parks.iter().map(|&park| TIE_BREAK / site.members[park].greatest_output().max(1e-3)).collect();
    // `stages[k]` pays for the power of all but the first k parks, given that those answer it as well as they can.
    let mut stages = vec![paid.iter().map(|paid| paid.within(-reach_mw, reach_mw)).collect::<Vec<_>>()];
    for (k, profits) in profits.iter_mut().enumerate() {
        profits.iter_mut().for_each(|profit| *profit = std::mem::take(profit).tilted(0.0, eagerness[k]));
        stages
            .push(stages[k].iter().zip(&*profits).map(|(paid, profit)| paid.shared_with(&profit.mirrored())).collect());
    }
    let folded = stages[parks.len()].iter().zip(leaders_range).map(|(paid, (least, most))| paid.within(least, most));
    let folded = Payoff { power: folded.collect(), reserve: payoff.reserve.clone(), early: payoff.early.clone() };
    let led = match grid::as_seen_by(site, leader, delivery, |delivery| {
        site.members[leader].self_schedule(delivery, &folded)
    })? {
        Ok(response) => response,
        Err(error) => return Some(Err(error)),
    };
    if !leaves_room(site, leader, delivery, &led.schedule) {
        return None;
    }

    let (mut total, mut profit, mut own) = (led.schedule.power.clone(), led.profit, Vec::new());
    for (k, &park) in parks.iter().enumerate().rev() {
        let best =
            |t: usize| Some(profits[k][t].plus(&stages[k][t].clone().shifted(-total[t])).peak(f64::MIN, f64::MAX)?.0);
        let power: Vec<f64> = (0..total.len()).map(best).collect::<Option<_>>()?;
        total.iter_mut().zip(&power).for_each(|(total, mw)| *total += mw);
        profit -= eagerness[k] * power.iter().sum::<f64>();
        let held_to = Payoff::new(power.into_iter().map(|mw| Piecewise::zero_on(mw, mw)).collect(), Vec::new());
        own.push(site.members[park].self_schedule(delivery, &held_to)?.ok()?.schedule);
    }
    own.reverse();
    own.insert(leader, led.schedule);
    Some(Response::exact(operation::joined(&site.members, own, delivery.reserves), profit))
}

/// Whether the leader's reserve fits through its connections whatever the parks do, since it was chosen without them.
fn leaves_room(site: &Connected, leader: usize, delivery: Delivery<'_>, schedule: &Schedule) -> bool {
    let held = || delivery.reserves.iter().zip(&schedule.reserve);
    if held().all(|(_, held)| held.iter().all(|&mw| mw == 0.0)) {
        return true;
    }
    site.connections.iter().filter(|one| one.feeders.iter().any(|feeder| feeder.member == leader)).all(|connection| {
        let parks = connection.feeders.iter().filter(|feeder| feeder.member != leader);
        let parks_mw: f64 = parks.map(|feeder| site.members[feeder.member].greatest_output()).sum();
        let [import, export] =
            [&connection.import_mw, &connection.export_mw].map(|mw| delivery.values_or(mw.as_ref(), f64::INFINITY));
        schedule.power.iter().enumerate().all(|(t, &power)| {
            let up: f64 = held().filter(|(product, _)| product.is_up()).map(|(_, held)| held[t]).sum();
            let down: f64 = held().filter(|(product, _)| product.is_down()).map(|(_, held)| held[t]).sum();
            (up == 0.0 || power + parks_mw + up <= export[t]) && (down == 0.0 || down - power <= import[t])
        })
    })
}
