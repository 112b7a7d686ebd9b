//! The members' operations as one, and the way back.
//!
//! Each member's details follow one that gives its `power_mw`.

use std::ops::AddAssign;
use std::sync::Arc;

use crate::{Detail, Operation, Plant, Reserve, Schedule};

/// A member's quantities that are decided before the offers, and the names that they have beside other members'.
pub(super) const EARLY: [(&str, &str); 2] = [("on", "on_before_offers"), ("starts", "starts_before_offers")];
const POWER: &str = "power_mw";
const RESERVE: &str = "held_mw";

pub(super) fn joined<T>(members: &[Arc<dyn Plant>], own: Vec<Operation<T>>, reserves: &[Reserve]) -> Operation<T>
where
    T: Clone + Default + AddAssign,
{
    let mut whole = Operation::new(vec![T::default(); own[0].power.len()], reserves.len());
    for (member, Operation { power, reserve, details }) in members.iter().zip(own) {
        let totals = whole.power.iter_mut().chain(whole.reserve.iter_mut().flatten());
        totals.zip(power.iter().chain(reserve.iter().flatten())).for_each(|(total, part)| *total += part.clone());
        whole.add(member.name(), POWER, power);
        for (product, held) in reserves.iter().zip(reserve) {
            whole.add(&format!("{} {}", member.name(), product.market()), RESERVE, held);
        }
        for detail in details.iter().filter(|detail| member.decided_before_offers().contains(&detail.quantity)) {
            let names = EARLY.iter().filter(|names| names.0 == detail.quantity);
            names.for_each(|names| whole.add(&detail.unit, names.1, detail.values.iter().cloned()));
        }
        whole.details.extend(details);
    }
    whole
}

/// The members' own operations; fewer than there are members if it lacks some.
pub(super) fn parted<T: Clone>(whole: &Operation<T>) -> Vec<Operation<T>> {
    let own = |details: &[Detail<T>]| {
        let (reserve, rest): (Vec<_>, Vec<_>) =
            details[1..].iter().cloned().partition(|detail| detail.quantity == RESERVE);
        Operation {
            power: details[0].values.clone(),
            reserve: reserve.into_iter().map(|held| held.values).collect(),
            details: rest.into_iter().filter(|detail| EARLY.iter().all(|names| names.1 != detail.quantity)).collect(),
        }
    };
    whole
        .details
        .chunk_by(|_, next| next.quantity != POWER)
        .filter(|details| details[0].quantity == POWER)
        .map(own)
        .collect()
}

/// Gives each member back the details that it has finished, within the operation that they were parted from.
pub(super) fn refilled(whole: &Schedule, own: Vec<Schedule>) -> Vec<Detail<f64>> {
    let is_ours = |detail: &&Detail<f64>| [POWER, RESERVE, EARLY[0].1, EARLY[1].1].contains(&detail.quantity);
    let members = whole.details.chunk_by(|_, next| next.quantity != POWER).zip(own);
    members.flat_map(|(details, own)| details.iter().filter(is_ours).cloned().chain(own.details)).collect()
}

/// The members' schedules. Where less reserve was sold than they hold, each holds its share of that.
pub(super) fn schedules(whole: &Schedule) -> Vec<Schedule> {
    let mut own = parted(whole);
    for (product, sold) in whole.reserve.iter().enumerate() {
        for (t, &sold) in sold.iter().enumerate() {
            let held: f64 = own.iter().filter_map(|one| one.reserve.get(product)?.get(t)).sum();
            if held > sold && held > 0.0 {
                let all = own.iter_mut().filter_map(|one| one.reserve.get_mut(product)?.get_mut(t));
                all.for_each(|mw| *mw *= sold / held);
            }
        }
    }
    own
}

/// Each plant with its schedule, and in place of plants behind a connection each of them with its own.
pub fn by_member<'a>(plants: &'a [Arc<dyn Plant>], all: &[Schedule]) -> Vec<(&'a dyn Plant, Schedule)> {
    let own = |(plant, schedule): (&'a Arc<dyn Plant>, &Schedule)| match plant.members() {
        [] => vec![(&**plant, schedule.clone())],
        members => members.iter().map(|member| &**member).zip(schedules(schedule)).collect(),
    };
    plants.iter().zip(all).flat_map(own).collect()
}
