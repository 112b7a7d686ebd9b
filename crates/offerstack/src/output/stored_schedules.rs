//! Schedules for serde, as `(power, reserve, [(unit, quantity, values)])`.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use offerstack_plants::Schedule;
use serde::{Deserialize, Deserializer, Serializer};

type Stored = (Vec<f64>, Vec<Vec<f64>>, Vec<(String, String, Vec<f64>)>);

pub(crate) fn serialize<S: Serializer>(schedules: &[Schedule], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(schedules.iter().map(|schedule| {
        let details: Vec<_> =
            schedule.details.iter().map(|detail| (&detail.unit, detail.quantity, &detail.values)).collect();
        (&schedule.power, &schedule.reserve, details)
    }))
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Schedule>, D::Error> {
    let restore = |(power, reserve, details): Stored| {
        let mut schedule = Schedule::new(power, 0);
        schedule.reserve = reserve;
        details
            .into_iter()
            .fold(schedule, |schedule, (unit, quantity, values)| schedule.with(&unit, lasting(quantity), values))
    };
    Ok(Vec::<Stored>::deserialize(from)?.into_iter().map(restore).collect())
}

/// A detail's quantity is one of a few static names, so each is kept once for the life of the program.
fn lasting(name: String) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let kept = names.get(name.as_str()).copied().unwrap_or_else(|| name.leak());
    names.insert(kept);
    kept
}
