//! The sea level: a series, or a prediction from harmonic constituents.

mod astronomy;
mod constituents;
mod station;

use std::f64::consts::PI;

use jiff::{SignedDuration, Timestamp};
use offerstack_input::{Fault, Table};
use offerstack_series::{Horizon, Series};

use crate::Delivery;
use astronomy::Sky;
use constituents::Constituent;

#[derive(Clone, Debug)]
pub(super) enum Sea {
    /// Each period's mean level.
    Given(Series),
    Predicted {
        mean_m: f64,
        waves: Vec<Wave>,
        /// When an undated study starts.
        start: Option<Timestamp>,
    },
}

/// One constituent at one place.
#[derive(Clone, Debug)]
pub(super) struct Wave {
    constituent: &'static Constituent,
    amplitude_m: f64,
    /// The lag behind the equilibrium tide at Greenwich.
    phase_deg: f64,
}

impl Sea {
    /// Reads a plant's `sea_level_m` or `tide`; `None` only after a fault.
    pub(super) fn read(plant: Table<'_>, case: Table<'_>) -> Option<Self> {
        let given = plant.series("sea_level_m").optional().map(Self::Given);
        let predicted = plant.table("tide").map(|tide| Self::read_tide(tide, case));
        if plant.has("sea_level_m") == plant.has("tide") {
            plant.fault(
                "tide",
                "the plant needs exactly one of `sea_level_m` and `tide`",
                "give the sea level in one way",
            );
        }
        given.or(predicted)
    }

    fn read_tide(tide: Table<'_>, case: Table<'_>) -> Self {
        let mut waves = Vec::new();
        for entry in tide.tables("constituents") {
            let amplitude_m = entry.non_negative("amplitude_m").required();
            let phase_deg = entry.number("phase_deg").required();
            let added = entry.text("name").needed().map(|name| add_wave(&mut waves, &name, amplitude_m, phase_deg));
            if let Some(Err(fault)) = added {
                entry.fault("name", fault.cause, fault.remedy);
            }
        }
        match tide.path("file").optional().map(|file| station::read(&file)) {
            Some(Ok(listed)) if !tide.has("constituents") => waves = listed,
            Some(Ok(_)) => tide.fault("file", "`file` and `constituents` are both given", "remove one of them"),
            Some(Err(fault)) => tide.note(fault),
            None if waves.is_empty() && tide.is_sound(&["file", "constituents"]) => {
                tide.fault("constituents", "the tide has no constituents", "add `file` or `constituents`");
            }
            None => {}
        }
        let start = tide.parsed("start", "a time with its offset, as 2025-06-10T00:00:00Z", |text| text.parse().ok());
        if let Some(undated) = case.table("horizon").map(|horizon| horizon.has("periods")) {
            if undated && !tide.has("start") {
                tide.fault(
                    "start",
                    "an undated study gives the tide no time",
                    "add start = 2025-06-10T00:00:00Z or the like",
                );
            } else if !undated && tide.has("start") {
                tide.fault("start", "the horizon has dates of its own", "remove `start`");
            }
        }
        Self::Predicted { mean_m: tide.number("mean_m").or(0.0), waves, start: start.optional() }
    }

    /// The mean level of each period. A prediction without a time gives NaN, which no model or check accepts.
    pub(super) fn levels_m(&self, delivery: Delivery<'_>) -> Vec<f64> {
        let (mean_m, waves, start) = match self {
            Self::Given(series) => return delivery.scenario.values(series).into_owned(),
            Self::Predicted { mean_m, waves, start } => (mean_m, waves, delivery.horizon.start(0).or(*start)),
        };
        let start_h = start.map_or(f64::NAN, |start| start.as_second() as f64 / 3600.0);
        let hours = delivery.horizon.period_hours();
        let level = |t: usize| {
            let sky = Sky::at(start_h + (t as f64 + 0.5) * hours);
            mean_m + waves.iter().map(|wave| wave.mean_m(&sky, hours)).sum::<f64>()
        };
        (0..delivery.horizon.periods()).map(level).collect()
    }

    /// The same sea, seen from `periods` later.
    pub(super) fn after(&self, horizon: &Horizon, periods: usize) -> Self {
        let mut later = self.clone();
        if let Self::Predicted { start, .. } = &mut later {
            let elapsed = SignedDuration::from_mins(periods as i64 * i64::from(horizon.period_minutes()));
            *start = start.and_then(|start| start.checked_add(elapsed).ok());
        }
        later
    }
}

fn add_wave(waves: &mut Vec<Wave>, name: &str, amplitude_m: f64, phase_deg: f64) -> Result<(), Fault> {
    let constituent = Constituent::named(name)?;
    if waves.iter().any(|wave| wave.constituent.name == constituent.name) {
        return Err(Fault::new(format!("the constituent `{name}` is given twice"), "remove one of them"));
    }
    waves.push(Wave { constituent, amplitude_m, phase_deg });
    Ok(())
}

impl Wave {
    /// The wave's mean over a period of `hours` whose middle has this sky.
    fn mean_m(&self, sky: &Sky, hours: f64) -> f64 {
        let (factor, argument_deg) = self.constituent.equilibrium(sky);
        let half_turn = self.constituent.degrees_per_hour() * hours * PI / 360.0;
        factor * self.amplitude_m * (argument_deg - self.phase_deg).to_radians().cos() * half_turn.sin() / half_turn
    }
}
