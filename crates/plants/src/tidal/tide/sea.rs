//! The sea's level in each period.

use jiff::{SignedDuration, Timestamp};
use offerstack_series::{Horizon, Series};

use super::astronomy::Sky;
use super::wave::Wave;
use crate::Delivery;

#[derive(Clone, Debug)]
pub(crate) enum Sea {
    /// Each period's mean level.
    Given(Series),
    Predicted {
        mean_m: f64,
        waves: Vec<Wave>,
        /// When an undated study starts.
        start: Option<Timestamp>,
    },
}

impl Sea {
    /// The mean level of each period. A prediction without a time gives NaN, which no model or check accepts.
    pub(crate) fn levels_m(&self, delivery: Delivery<'_>) -> Vec<f64> {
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

    /// Its series, if it is given as one.
    pub(crate) fn series_mut(&mut self) -> Option<&mut Series> {
        if let Self::Given(series) = self { Some(series) } else { None }
    }

    /// When an undated study's prediction starts.
    pub(crate) fn start_mut(&mut self) -> Option<&mut Timestamp> {
        if let Self::Predicted { start, .. } = self { start.as_mut() } else { None }
    }

    /// The same sea, seen from `periods` later.
    pub(crate) fn after(&self, horizon: &Horizon, periods: usize) -> Self {
        let mut later = self.clone();
        if let Self::Predicted { start, .. } = &mut later {
            let elapsed = SignedDuration::from_mins(periods as i64 * i64::from(horizon.period_minutes()));
            *start = start.and_then(|start| start.checked_add(elapsed).ok());
        }
        later
    }
}
