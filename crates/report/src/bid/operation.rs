//! Dispatch, storage levels and flows such as spill, on average and in each scenario.

use super::content::{BidReport, Trace};
use crate::chart::{Chart, Style};
use crate::html::{Html, columns, picker, section};
use crate::statistics::Distribution;
use crate::words::percent;

/// More lines than this cannot be told apart.
const MOST_TRACES: usize = 8;

/// The traces of one plot. There is one at least, and all have its unit.
struct Group<'a> {
    title: &'a str,
    style: Style,
    traces: Vec<&'a Trace>,
}

impl BidReport {
    pub(super) fn operation_section(&self) -> Html {
        let mut groups = self.groups();
        let crowded = groups.iter().any(|group| group.traces.len() > MOST_TRACES);
        groups.iter_mut().for_each(|group| keep_largest(&mut group.traces));
        if groups.is_empty() {
            return Html::default();
        }

        let view = |scenario| columns(groups.iter().map(|group| self.plot(group, scenario)));
        let named = |scenario: usize| {
            let (name, probability) = &self.scenarios[scenario];
            let profit = self.profits.get(scenario).map(|&profit| format!(", {}", self.heading.money(profit)));
            (format!("{name} ({}{})", percent(*probability, 1), profit.unwrap_or_default()), view(Some(scenario)))
        };
        let single = self.shown_scenarios().into_iter().filter(|_| self.scenarios.len() > 1).map(named);
        let views = [("Mean of all".to_owned(), view(None))].into_iter().chain(single);
        let mut explanation = String::from("What the plants do once the markets have cleared.");
        if crowded {
            explanation += &format!(" A plot shows its {MOST_TRACES} largest series; schedule.csv has them all.");
        }
        section("Dispatch", &explanation, picker("Scenario", 0, views))
    }

    /// The dispatch, then the levels of each unit of measure and size, then the flows.
    fn groups(&self) -> Vec<Group<'_>> {
        let mut groups: Vec<Group<'_>> = Vec::new();
        for level in &self.levels {
            match groups.iter_mut().find(|group| share_an_axis(group.traces[0], level)) {
                Some(group) => group.traces.push(level),
                None => {
                    groups.push(Group { title: "Stored at the period's end", style: Style::Line, traces: vec![level] })
                }
            }
        }
        for (title, flow) in &self.flows {
            match groups.iter_mut().find(|group| group.title == title) {
                Some(group) => group.traces.push(flow),
                None => groups.push(Group { title, style: Style::Steps, traces: vec![flow] }),
            }
        }
        if !self.dispatch.is_empty() {
            groups.insert(0, Group { title: "Dispatch", style: Style::Steps, traces: self.dispatch.iter().collect() });
        }
        groups
    }

    /// One scenario, or the mean of all.
    fn plot(&self, &Group { title, style, ref traces }: &Group<'_>, scenario: Option<usize>) -> Html {
        let probabilities = self.probabilities();
        let mut chart = Chart::along("Period", &format!("{title} ({})", traces[0].unit), &self.periods);
        for (colour, trace) in traces.iter().enumerate() {
            let values = match scenario {
                Some(scenario) => trace.values.get(scenario).cloned().unwrap_or_default(),
                None => {
                    (0..self.periods.len()).map(|t| Distribution::at(t, &trace.values, &probabilities).mean()).collect()
                }
            };
            // The first series is filled, so that it still shows under another that equals it.
            let style = if colour == 0 && style == Style::Steps { Style::Area } else { style };
            chart = chart.with(&trace.name, style, colour, values);
        }
        chart.html()
    }
}

/// On the axis of a lake, a pond below it would be a flat line, and so would the lake.
fn share_an_axis(one: &Trace, other: &Trace) -> bool {
    let [ours, theirs] = [one, other].map(|trace| trace.values.iter().flatten().copied().fold(0.0, f64::max));
    one.unit == other.unit && (ours.min(theirs) == 0.0 || ours.max(theirs) <= 10.0 * ours.min(theirs))
}

/// The first trace stays first, however small.
fn keep_largest(traces: &mut Vec<&Trace>) {
    if traces.len() > MOST_TRACES {
        let size = |trace: &Trace| trace.values.iter().flatten().map(|value| value.abs()).sum::<f64>();
        traces[1..].sort_by(|a, b| size(b).total_cmp(&size(a)));
        traces.truncate(MOST_TRACES);
    }
}
