//! Holding the series that a case uses against the periods and scenarios that it has.

use offerstack_input::{Fault, Faults, SeriesUse, Table, suggest};
use offerstack_series::{Horizon, Scenarios, Series};

use super::series::SeriesSpec;
use super::{Case, Source};

impl Case {
    /// Notes what can be seen before a day is chosen, so that it is reported with the rest.
    pub(super) fn note_faults_across_tables(&self, root: Table<'_>, series: &[SeriesSpec]) {
        let names: Option<Vec<&str>> = match &self.source {
            Source::Table { scenarios, .. } => Some(scenarios.names().iter().map(String::as_str).collect()),
            _ => self.sampling.file.is_none().then(|| series.iter().map(|spec| spec.name.as_str()).collect()),
        };
        for used in &self.uses {
            if let Some(fault) = misfit(used, self.periods_for(&used.series), names.as_deref()) {
                root.note(fault.at_line(used.line));
            }
        }
        if let Some(saved) = series.iter().find(|spec| spec.fitted.is_some() && self.sampling.forecast_errors.is_some())
        {
            let cause =
                format!("`forecast_errors` refits past days, which the saved model of `{}` has seen", saved.name);
            root.note(Fault::new(cause, "remove it, or that series' `fitted`").at_line(self.sampling.line));
        }
        if self.sampling.file.is_none() && !series.is_empty() && self.horizon.periods.is_some() {
            root.fault("horizon", "scenarios from history need real days", "replace `periods` by `timezone`");
        }
    }

    /// The periods that a list must have, if that is sure before a day is chosen: a clock change moves a day's length by
    /// two hours at most, and a backtest takes one day at a time.
    fn periods_for(&self, series: &Series) -> Option<usize> {
        let (spec, Series::ByPeriod(values)) = (&self.horizon, series) else { return None };
        let per_hour = 60 / spec.period_minutes.max(1) as usize;
        let could_fit = |days: usize| values.len().abs_diff(24 * per_hour * days) <= 2 * per_hour;
        let is_dated = spec.timezone.is_some();
        spec.periods.or((is_dated && !could_fit(spec.days) && !could_fit(1)).then_some(24 * per_hour * spec.days))
    }

    /// Checks that every series has a sound value in every period of these scenarios.
    pub(crate) fn check_series(&self, horizon: &Horizon, scenarios: &Scenarios) -> Result<(), Faults> {
        if scenarios.periods() != horizon.periods() {
            let cause =
                format!("the scenarios have {} periods and the horizon has {}", scenarios.periods(), horizon.periods());
            return Err(self.fault(cause, "make them agree").at_line(self.sampling.line).into());
        }
        let names: Vec<&str> = scenarios.names().iter().map(String::as_str).collect();
        let remedy = match self.sampling.file {
            Some(_) => "correct the scenario table",
            None => "correct its history, which is too far below 0 for a plant's own use",
        };
        let fault = |used: &SeriesUse| {
            let fault =
                misfit(used, Some(horizon.periods()), Some(&names)).or_else(|| below_zero(used, scenarios, remedy))?;
            Some(fault.in_file(&self.file).at_line(used.line))
        };
        Faults::check(self.uses.iter().filter_map(fault).collect())
    }

    /// The random series that any key names.
    pub(crate) fn random_series(&self) -> Vec<&str> {
        self.uses
            .iter()
            .filter_map(|used| if let Series::Random(name) = &used.series { Some(name.as_str()) } else { None })
            .collect()
    }
}

fn misfit(used: &SeriesUse, periods: Option<usize>, names: Option<&[&str]>) -> Option<Fault> {
    match (&used.series, periods, names) {
        (Series::ByPeriod(values), Some(periods), _) if values.len() != periods => {
            let cause = format!("`{}` has {} values for {periods} periods", used.key, values.len());
            Some(Fault::new(cause, "give one for each period, or a single number"))
        }
        (Series::Random(name), _, Some(names)) if !names.contains(&name.as_str()) => {
            let remedy = if names.is_empty() {
                format!("add a [series.{name}] table or a [scenarios] file")
            } else {
                suggest(name, names)
            };
            Some(Fault::new(format!("`{}` names the unknown series `{name}`", used.key), remedy))
        }
        _ => None,
    }
}

fn below_zero(used: &SeriesUse, scenarios: &Scenarios, remedy: &str) -> Option<Fault> {
    let (Series::Random(name), true) = (&used.series, used.non_negative) else { return None };
    scenarios.iter().find_map(|scenario| {
        let period = scenario.path(name)?.iter().position(|&value| value < 0.0)?;
        let cause = format!(
            "`{}` cannot be negative, and `{name}` is in period {} of scenario {}",
            used.key,
            period + 1,
            scenario.id()
        );
        Some(Fault::new(cause, remedy))
    })
}
