//! The plants' totals, and where the profit comes from.

use super::content::BidReport;
use crate::html::{Html, cells, section, table};
use crate::words::fixed;

impl BidReport {
    pub(super) fn totals_section(&self) -> Html {
        let rows = self.totals.iter().map(|(what, trace)| {
            let figures = self.spread(trace.values.iter().flatten().copied());
            let decimals = if figures[2].abs() < 10.0 { 2 } else { usize::from(figures[2].abs() < 1000.0) };
            let [mean, least, most] = figures.map(|value| fixed(value, decimals));
            let what = if trace.unit.is_empty() { what.clone() } else { format!("{what} ({})", trace.unit) };
            cells([format!("{}: {what}", trace.name), mean, least, most])
        });
        section(
            "Totals",
            "Over the offered periods, across the scenarios.",
            table(["Plant", "Mean", "Least", "Most"], rows),
        )
    }

    pub(super) fn sources_section(&self) -> Html {
        if self.sources.is_empty() {
            return Html::default();
        }
        let total = ("Profit".to_owned(), self.profits.clone());
        let rows = self.sources.iter().chain([&total]).map(|(source, by_scenario)| {
            let [mean, least, most] = self.spread(by_scenario.iter().copied()).map(|value| fixed(value, 0));
            cells([source.clone(), mean, least, most])
        });
        let header = ["Source".to_owned(), self.heading.titled("Mean", ""), "Least".into(), "Most".into()];
        section(
            "Profit by source",
            "In the scenarios that the offers were made for. Costs are negative.",
            table(header, rows),
        )
    }

    /// The mean, the least and the most of one value for each scenario.
    fn spread(&self, values: impl Iterator<Item = f64> + Clone) -> [f64; 3] {
        let probabilities = self.probabilities();
        let weighted: f64 = values.clone().zip(&probabilities).map(|(value, probability)| value * probability).sum();
        let [least, most] = [f64::min, f64::max].map(|pick| values.clone().fold(f64::NAN, pick));
        [weighted / probabilities.iter().sum::<f64>(), least, most]
    }
}
