//! What the offers earn, and how far to trust that.

use super::content::BidReport;
use crate::Estimate;
use crate::chart::{Chart, Style};
use crate::estimate::interval_bars;
use crate::html::{Html, join, section, table};
use crate::page::figure;
use crate::statistics::Distribution;
use crate::words::{HALF_CENT, amount, counted, percent, signed};

impl BidReport {
    pub(super) fn headline(&self) -> String {
        let money = |value| self.heading.money(value);
        let first = format!("These offers are expected to earn {} {}.", money(self.profit().mean()), self.basis());
        let Some((gain, is_fresh)) = self.gain() else { return first };
        // In sample the VSS is the model's, and offers as written may be rounded or follow another strategy.
        if !is_fresh {
            let caution = if gain.value < HALF_CENT { "" } else { "; on other scenarios it is likely to be smaller" };
            return format!("{first} The value of the stochastic solution there is {}{caution}.", money(gain.value));
        }
        if gain.value.abs() < HALF_CENT {
            return format!("{first} A plan made for the mean forecast earns the same.");
        }
        format!("{first} {}", gain.as_gain(&money(gain.value.abs()), "a plan made for the mean forecast"))
    }

    pub(super) fn figures(&self) -> Html {
        let profit = self.profit();
        let expected = figure("Expected profit", self.heading.money(profit.mean()), &self.basis());
        if profit.pairs().len() < 2 {
            return expected;
        }
        let gain = self.gain().map(|(gain, is_fresh)| {
            let remark =
                if is_fresh { format!("95% interval {}", gain.range()) } else { "the model's, in sample".into() };
            figure("Gain on the mean-forecast plan", self.heading.signed_money(gain.value), &remark)
        });
        join([
            expected,
            gain.unwrap_or_default(),
            figure("A bad outcome", self.heading.money(profit.quantile(0.05)), "one in twenty earns this or less"),
            figure("Chance of a loss", percent(profit.chance(|profit| profit <= -HALF_CENT), 1), "profit below zero"),
        ])
    }

    pub(super) fn profit_section(&self) -> Html {
        let ours = self.profit();
        if ours.pairs().len() < 2 {
            return Html::default();
        }
        let plain = self.out_of_sample.iter().flat_map(|fresh| fresh.deterministic_profits.iter().copied());
        let plain = Distribution::new(plain);
        let edges = bin_edges([&ours, &plain]);
        let shares = |profit: &Distribution| -> Vec<f64> {
            let share = |bin: &[f64]| 100.0 * profit.chance(|profit| bin[0] <= profit && profit < bin[1]);
            edges.windows(2).map(share).chain([0.0]).collect()
        };
        let mut chart = Chart::new(&self.heading.titled("Profit", ""), "Probability (%)", edges.clone())
            .with("These offers", Style::Area, 0, shares(&ours))
            .with_mark(ours.mean(), &format!("mean {}", amount(ours.mean())));
        if !plain.pairs().is_empty() {
            chart = chart.with("Mean-forecast plan", Style::Steps, 1, shares(&plain));
        }
        section("Profit", &format!("How the profit is spread {}.", self.basis()), chart.html())
    }

    pub(super) fn value_section(&self) -> Html {
        let rows = [
            ("VSS in sample", self.vss, "solver's gap"),
            ("VSS out of sample", self.out_of_sample.as_ref().and_then(|fresh| fresh.vss), "95%"),
            ("EVPI in sample", self.evpi, "solver's gap"),
        ];
        let rows: Vec<_> = rows.into_iter().filter_map(|(name, value, kind)| Some((name, value?, kind))).collect();
        let bars = interval_bars(&rows.iter().map(|row| row.1).collect::<Vec<_>>());
        let row = |((name, estimate, kind), bar): ((&str, Estimate, &str), Html)| {
            let is_point = signed(estimate.low) == signed(estimate.high);
            let range = if is_point { String::new() } else { format!("{} ({kind})", estimate.range()) };
            vec![name.into(), signed(estimate.value).into(), range.into(), bar]
        };
        let explanation = "The value of the stochastic solution (VSS) is the gain on a plan made for the mean forecast. \
            In sample it flatters offers that were fitted to those scenarios; out of sample it is measured on others. \
            The expected value of perfect information (EVPI) is what knowing the prices would add.";
        let header = ["", &self.heading.titled("Value", ""), "Interval", ""];
        section(
            "What planning for uncertainty is worth",
            explanation,
            table(header, rows.into_iter().zip(bars).map(row)),
        )
    }

    pub(super) fn choice_section(&self) -> Html {
        let Some(chosen) = &self.chosen else { return Html::default() };
        let bars = interval_bars(&self.candidates.iter().map(|own| own.1).collect::<Vec<_>>());
        let row = |((name, estimate), bar): (&(String, Estimate), Html)| {
            let range = if estimate.low < estimate.high { estimate.range() } else { String::new() };
            vec![name.as_str().into(), signed(estimate.value).into(), range.into(), bar]
        };
        let explanation = format!(
            "Chosen: {chosen}. The others are shown by what they gain on it, on scenarios kept for choosing. A plain offer gives way only to one that is clearly ahead."
        );
        let header = ["", &self.heading.titled("Gain", ""), "95% interval", ""];
        section("How the offers were chosen", &explanation, table(header, self.candidates.iter().zip(bars).map(row)))
    }

    pub(super) fn reduction_section(&self) -> Html {
        let kept = self.reduction.iter().map(|point| point.0 as f64).collect();
        let chart = Chart::new("Scenarios kept", "Distance to the whole sample (% of that with one kept)", kept)
            .with("Distance", Style::Marked, 0, self.reduction.iter().map(|point| 100.0 * point.1))
            .with_mark(self.scenarios.len() as f64, &format!("{} kept", self.scenarios.len()));
        let explanation =
            "The kept scenarios stand for the whole sample. Where the curve is flat, more of them add little.";
        section("Scenario reduction", explanation, chart.html())
    }

    fn fresh_profits(&self) -> &[(f64, f64)] {
        self.out_of_sample.as_ref().map_or(&[], |fresh| &fresh.profits)
    }

    /// The distribution of profit: out of sample if it was measured there.
    fn profit(&self) -> Distribution {
        match self.fresh_profits() {
            [] => Distribution::new(self.profits.iter().copied().zip(self.probabilities())),
            fresh => Distribution::new(fresh.iter().copied()),
        }
    }

    fn basis(&self) -> String {
        match self.fresh_profits().len() {
            0 => format!("on the {} they were made for", counted(self.scenarios.len(), "scenario")),
            fresh => format!("on {}", counted(fresh, "fresh scenario")),
        }
    }

    /// The VSS that goes with `profit`, and whether it is out of sample.
    fn gain(&self) -> Option<(Estimate, bool)> {
        match &self.out_of_sample {
            Some(fresh) if !fresh.profits.is_empty() => fresh.vss.map(|vss| (vss, true)),
            _ => self.vss.map(|vss| (vss, false)),
        }
    }
}

/// Round edges for about forty bins at most that hold every value, with an empty bin at each end.
fn bin_edges(distributions: [&Distribution; 2]) -> Vec<f64> {
    let values = || distributions.iter().flat_map(|distribution| distribution.pairs()).map(|pair| pair.0);
    let (Some(low), Some(high)) = (values().reduce(f64::min), values().reduce(f64::max)) else { return Vec::new() };
    let rough = ((high - low) / 40.0).max(1e-3 * high.abs()).max(0.01);
    let decade = 10f64.powf(rough.log10().floor());
    let width = decade * [1.0, 2.0, 2.5, 5.0].into_iter().find(|step| step * decade >= rough).unwrap_or(10.0);
    ((low / width).floor() as i64 - 1..=(high / width).floor() as i64 + 2).map(|edge| edge as f64 * width).collect()
}
