//! What really happened on a past day.

use offerstack_input::Fault;
use offerstack_series::{Horizon, Scenarios};

use super::{Case, Source};

impl Case {
    /// The real values of the series that the case uses, from `given` paths or else from their histories.
    ///
    /// The outer fault is that a series has no history, the inner one that its history lacks part of the horizon.
    pub(crate) fn actual(
        &self,
        horizon: &Horizon,
        given: &[(&str, Vec<f64>)],
    ) -> Result<Result<Scenarios, Fault>, Fault> {
        if !self.curves.is_empty() {
            let remedy = "test the offers on other days' curves with `fresh_file` or `fresh_bids`, or use `--cleared`";
            return Err(self.fault("the real price-quota curves of a past day are not known", remedy));
        }
        if let Err(lacking) = self.portfolio_on(horizon, &mut Vec::new()) {
            return Ok(Err(lacking));
        }
        let mut names = self.random_series();
        names.sort_unstable();
        names.dedup();
        let mut values = Vec::new();
        for &name in &names {
            if let Some((_, path)) = given.iter().find(|(known, _)| *known == name) {
                values.extend(self.metered(name, path));
                continue;
            }
            let inputs = if let Source::History(inputs) = &self.source { &inputs[..] } else { &[] };
            let Some(input) = inputs.iter().find(|input| input.name == name) else {
                return Err(self.fault(
                    format!("the real values of `{name}` are not known"),
                    format!("give the case a [series.{name}] history"),
                ));
            };
            let Some(path) = input.history.over(horizon) else {
                let day = horizon.first_day().map(|day| day.to_string()).unwrap_or_default();
                return Ok(Err(
                    self.fault(format!("the history of `{name}` does not cover {day}"), "add that day to it")
                ));
            };
            values.extend(path);
        }
        let names = names.into_iter().map(String::from).collect();
        Ok(Scenarios::new(names, horizon.periods(), vec![1.0], values)
            .map_err(|error| self.fault(error.to_string(), "correct the values")))
    }
}
