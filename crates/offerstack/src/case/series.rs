//! The `[series.NAME]` tables, and the histories that they name.

use offerstack_formats::{HistorySource, read_history};
use offerstack_generate::{ModelSpec, SeriesInput};
use offerstack_input::{Faults, Table};
use offerstack_series::Series;

use super::Case;

pub(super) struct SeriesSpec {
    pub(super) name: String,
    source: HistorySource,
    model: ModelSpec,
}

impl SeriesSpec {
    pub(super) fn read_all(case: Table<'_>) -> Vec<Self> {
        let Some(all) = case.table("series") else { return Vec::new() };
        let read = |name: &str| {
            let table = all.table(name)?;
            Some(Self { name: name.into(), source: HistorySource::read(table), model: ModelSpec::read(table) })
        };
        all.keys().filter_map(read).collect()
    }
}

impl Case {
    pub(super) fn load_histories(&mut self, series: &[SeriesSpec]) -> Result<Vec<SeriesInput>, Faults> {
        let (mut inputs, mut faults) = (Vec::new(), Vec::new());
        for spec in series {
            let mut source = spec.source.clone();
            source.default_timezone.clone_from(&self.horizon.timezone);
            source.period_minutes = Some(self.horizon.period_minutes);
            match read_history(&source) {
                Ok(reading) => {
                    self.notices
                        .extend(reading.notices.iter().map(|notice| format!("series `{}`: {notice}", spec.name)));
                    self.inputs.extend(reading.files);
                    let mut input = SeriesInput::new(&spec.name, spec.model.clone(), reading.history);
                    input.limits = self.limits_of(&spec.name);
                    inputs.push(input);
                }
                Err(found) => faults.extend(found),
            }
        }
        Faults::check(faults).map(|()| inputs)
    }

    /// A price stays within its exchange's floor and cap, and an amount such as wind above zero.
    fn limits_of(&self, name: &str) -> Option<(f64, f64)> {
        let series = Series::Random(name.into());
        let market = self.portfolio.markets.iter().find(|market| *market.price() == series);
        let non_negative = self.uses.iter().any(|used| used.non_negative && used.series == series);
        market.map(|market| (market.rules.floor, market.rules.cap)).or(non_negative.then_some((0.0, f64::INFINITY)))
    }
}
