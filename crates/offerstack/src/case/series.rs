//! The `[series.NAME]` tables, and the histories that they name.

use std::path::PathBuf;

use offerstack_formats::{HistorySource, read_history};
use offerstack_generate::{ModelSpec, SavedModel, SeriesInput};
use offerstack_input::{Fault, Faults, Table, read_text};
use offerstack_markets::Product;
use offerstack_series::{History, Series};

use super::Case;
use super::known::is_known;

/// The hours from 10:00, the earliest usual gate closure, to midnight.
const LAG_H: f64 = 14.0;

pub(super) struct SeriesSpec {
    pub(super) name: String,
    source: HistorySource,
    model: ModelSpec,
    exogenous: Vec<HistorySource>,
    forecast: Option<HistorySource>,
    quantiles: Vec<(f64, HistorySource)>,
    pub(super) fitted: Option<PathBuf>,
    has_own_lag: bool,
}

impl SeriesSpec {
    pub(super) fn read_all(case: Table<'_>) -> Vec<Self> {
        let Some(all) = case.table("series") else { return Vec::new() };
        let tables = all.keys().filter_map(|name| Some((name, all.table(name)?)));
        tables.filter(|&(_, table)| !is_known(table)).map(|(name, table)| Self::read(name, table)).collect()
    }

    fn read(name: &str, table: Table<'_>) -> Self {
        let source = HistorySource::read(table);
        // A price's scale says nothing about a load or a wind forecast beside it.
        let mut unscaled = source.clone();
        unscaled.scale = None;
        let exogenous = if table.holds_tables("exogenous") {
            table.tables("exogenous").into_iter().map(|column| companion(column, &unscaled)).collect()
        } else {
            table.texts("exogenous").or(Vec::new()).into_iter().map(|column| beside(&unscaled, column)).collect()
        };
        let forecast = if table.holds_tables("forecast") {
            table.table("forecast").map(|forecast| companion(forecast, &source))
        } else {
            table.text("forecast").optional().map(|column| beside(&source, column))
        };
        let quantile = |quantile: Table<'_>| {
            let level =
                quantile.number_where("level", "a share above 0 and below 1", |level| level > 0.0 && level < 1.0);
            (level.required(), companion(quantile, &source))
        };
        Self {
            name: name.into(),
            model: ModelSpec::read(table),
            quantiles: table.tables("quantiles").into_iter().map(quantile).collect(),
            has_own_lag: table.has("known_lag_h"),
            fitted: table.path("fitted").optional(),
            source,
            exogenous,
            forecast,
        }
    }
}

/// Another column of a history's own files.
fn beside(history: &HistorySource, column: String) -> HistorySource {
    let mut source = history.clone();
    (source.column, source.keeps_forecasts) = (Some(column), true);
    source
}

/// A table that names files of its own, or else a column beside the history.
fn companion(table: Table<'_>, history: &HistorySource) -> HistorySource {
    if !table.has("history") {
        return beside(history, table.text("column").required());
    }
    let mut source = HistorySource::read(table);
    source.keeps_forecasts = true;
    source
}

impl Case {
    pub(super) fn load_histories(&mut self, series: &[SeriesSpec]) -> Result<Vec<SeriesInput>, Faults> {
        let (mut inputs, mut faults) = (Vec::new(), Vec::new());
        for spec in series {
            match self.load_series(spec) {
                Ok(input) => inputs.push(input),
                Err(found) => faults.extend(found),
            }
        }
        Faults::check(faults).map(|()| inputs)
    }

    fn load_series(&mut self, spec: &SeriesSpec) -> Result<SeriesInput, Faults> {
        let (name, minutes) = (&spec.name, Some(self.horizon.period_minutes));
        let lags = !spec.has_own_lag && !self.is_known_a_day_ahead(name);
        let model = if lags { spec.model.clone().with_known_lag(LAG_H) } else { spec.model.clone() };
        let mut input = SeriesInput::new(name, model, self.load_column(name, &spec.source, minutes)?.1);
        input.limits = self.limits_of(name);
        if self.is_amount(name) {
            input.history = self.without_own_use(name, input.history)?;
        }
        for source in &spec.exogenous {
            let (column, history) = self.load_column(name, source, minutes)?;
            input.exogenous.push((column, self.unless_the_series(&input, "exogenous", history)?));
        }
        if let Some(source) = &spec.forecast {
            let history = self.load_column(name, source, minutes)?.1;
            input.forecast = Some(self.unless_the_series(&input, "forecast", history)?);
        }
        for (level, source) in &spec.quantiles {
            input.quantiles.push((*level, self.load_column(name, source, minutes)?.1));
        }
        if let Some(file) = &spec.fitted {
            input.saved = Some(SavedModel::parse(&read_text(file)?, name).map_err(|fault| fault.in_file(file))?);
            self.inputs.push(file.clone());
        }
        Ok(input)
    }

    /// The name of a source's column, and its values in periods of so many minutes, or else in the file's own.
    pub(super) fn load_column(
        &mut self,
        series: &str,
        source: &HistorySource,
        minutes: Option<u32>,
    ) -> Result<(String, History), Faults> {
        let mut source = source.clone();
        source.default_timezone.clone_from(&self.horizon.timezone);
        source.period_minutes = minutes;
        let reading = read_history(&source)?;
        add_new(&mut self.notices, reading.notices.iter().map(|notice| format!("series `{series}`: {notice}")));
        if let Some(theirs) = reading.unit.as_deref().and_then(|unit| other_currency(unit, &self.currency)) {
            let notice = format!(
                "series `{series}`: `{}` is in {theirs} and the case in {}; nothing is converted",
                reading.column, self.currency
            );
            add_new(&mut self.notices, [notice]);
        }
        add_new(&mut self.inputs, reading.files);
        let name = reading.zone.map_or(reading.column.clone(), |zone| format!("{} ({zone})", reading.column));
        Ok((name, reading.history))
    }

    /// Refuses a column that would show the model the very values that it is to forecast.
    fn unless_the_series(&self, input: &SeriesInput, key: &str, column: History) -> Result<History, Fault> {
        let bits = |history: &History| history.values().iter().map(|value| value.to_bits()).collect::<Vec<_>>();
        if column.start() == input.history.start() && bits(&column) == bits(&input.history) {
            let cause = format!("series `{}`: `{key}` names the series' own values", input.name);
            return Err(self.fault(cause, "name a column that is known before the market clears"));
        }
        Ok(column)
    }

    /// Today's day-ahead and reserve prices were published yesterday. Its balancing prices, imbalance prices and
    /// weather are still unfolding when offers are due, though a history of past days holds them all.
    fn is_known_a_day_ahead(&self, name: &str) -> bool {
        let markets = &self.portfolio.markets;
        let first_energy = markets.iter().find(|market| market.product == Product::Energy).map(|market| market.stage);
        let mut ahead =
            markets.iter().filter(|market| market.product != Product::Energy || Some(market.stage) == first_energy);
        !self.random_series().contains(&name)
            || ahead.any(|market| market.reveals().contains(&&Series::Random(name.into())))
    }

    /// A price stays within its exchange's floor and cap, and an amount such as wind above zero.
    fn limits_of(&self, name: &str) -> Option<(f64, f64)> {
        let series = Series::Random(name.into());
        let market = self.portfolio.markets.iter().find(|market| *market.price() == series);
        market
            .map(|market| (market.rules.floor, market.rules.cap))
            .or(self.is_amount(name).then_some((0.0, f64::INFINITY)))
    }
}

/// The currency of a price's unit, if it is surely not `ours`. A label that is no code, such as `€`, may mean any.
fn other_currency<'a>(unit: &'a str, ours: &str) -> Option<&'a str> {
    let (theirs, ours) = (unit.split_once('/')?.0, ours.to_uppercase());
    let is_code = |text: &str| text.len() == 3 && text.bytes().all(|letter| letter.is_ascii_uppercase());
    // The code of every dollar ends in D.
    let differs = if theirs == "$" { !ours.ends_with('D') } else { is_code(theirs) && theirs != ours };
    (is_code(&ours) && differs).then_some(theirs)
}

/// Several columns of one file bring the same name and notices.
fn add_new<T: PartialEq>(known: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    for item in items {
        if !known.contains(&item) {
            known.push(item);
        }
    }
}
