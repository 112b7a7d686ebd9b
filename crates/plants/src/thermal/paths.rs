//! The fixed outputs of a start-up and of a desynchronisation, in periods.

use offerstack_series::Horizon;

use super::data::Thermal;

pub(super) struct Paths {
    /// Output in each period from a start until the unit is dispatchable.
    pub(super) ascent: Vec<f64>,
    /// Output 1, 2, ... periods before a stop, while the unit desynchronises.
    pub(super) descent: Vec<f64>,
    /// The period, below 0, of a start-up that is still under way.
    pub(super) started: Option<isize>,
    /// The period in which a desynchronisation that is under way ends in a stop.
    pub(super) stops: Option<usize>,
}

impl Paths {
    pub(super) fn new(&Thermal { min_mw, phases, initial, .. }: &Thermal, horizon: &Horizon) -> Self {
        let [synchronisation, soak, desynchronisation] =
            [phases.synchronisation_h, phases.soak_h, phases.desynchronisation_h].map(|h| horizon.periods_covering(h));
        let mut ascent = vec![0.0; synchronisation];
        ascent.extend((1..=soak).map(|k| phases.soak_mw.unwrap_or(min_mw * k as f64 / (soak + 1) as f64)));
        let descent: Vec<f64> = (1..desynchronisation).map(|k| min_mw * k as f64 / desynchronisation as f64).collect();
        let age = horizon.periods_covering(initial.hours).max(1);
        let started = (initial.on && age <= ascent.len()).then(|| -(age as isize));
        let descending = initial.on && started.is_none() && initial.mw < min_mw && !descent.is_empty();
        let stops = descending
            .then(|| ((initial.mw / min_mw * desynchronisation as f64).round() as usize).clamp(1, descent.len()) - 1);
        Self { ascent, descent, started, stops }
    }

    /// Whether the unit is in a phase with a fixed output when the horizon begins.
    pub(super) fn is_under_way(&self) -> bool {
        self.started.is_some() || self.stops.is_some()
    }

    /// The periods that a start-up and a desynchronisation take together.
    pub(super) fn periods(&self) -> usize {
        self.ascent.len() + self.descent.len()
    }
}
