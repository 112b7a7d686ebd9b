//! Checks a river's schedule.

mod leeway;
mod reserve;
mod water;

use super::data::River;
use crate::{Audit, Delivery, Schedule};
use water::Checker;

pub(super) fn check(river: &River, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
    let mut checker = Checker::new(river, delivery, schedule, audit);
    river.spillways.iter().for_each(|spillway| checker.spillway(spillway));
    river.turbines.iter().for_each(|turbine| checker.turbine(turbine, &river.reservoirs[turbine.route.from]));
    river.pumps.iter().for_each(|pump| checker.pump(pump));
    (0..river.reservoirs.len()).for_each(|r| checker.reservoir(river, r));

    checker.audit.about(&river.name);
    for (t, (&reported, &total)) in schedule.power.iter().zip(&checker.power).enumerate() {
        checker.audit.equal("power", t, reported, total);
    }
    checker.reserve(river);
}
