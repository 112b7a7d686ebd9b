//! A meter reads slightly below zero while its plant stands idle and draws a little power. That is no output.

use offerstack_input::Fault;
use offerstack_series::{History, Series};

use super::Case;

/// The share of its highest output that a plant may draw. Inverters and turbines draw a percent or two.
const OWN_USE: f64 = 0.05;

impl Case {
    /// Whether a key that cannot be negative, such as `available_mw`, names the series.
    pub(super) fn is_amount(&self, name: &str) -> bool {
        self.uses.iter().any(|used| used.non_negative && matches!(&used.series, Series::Random(own) if own == name))
    }

    /// The history with 0 in place of its plant's own use. Values further below 0 stay, to be refused where they count.
    pub(super) fn without_own_use(&mut self, name: &str, history: History) -> Result<History, Fault> {
        let lowest = lowest_own_use(history.values());
        let drawn = || history.values().iter().copied().filter(|value| (lowest..0.0).contains(value));
        let Some(most) = drawn().reduce(f64::min) else { return Ok(history) };
        let count = drawn().count();
        self.notices.push(format!("series `{name}`: took {count} values slightly below 0, down to {most}, for 0"));
        history.map(|value| output(value, lowest)).map_err(|error| self.fault(error.to_string(), "correct the values"))
    }

    /// The same for one day's real values.
    pub(super) fn metered(&self, name: &str, path: &[f64]) -> Vec<f64> {
        let lowest = if self.is_amount(name) { lowest_own_use(path) } else { 0.0 };
        path.iter().map(|&value| output(value, lowest)).collect()
    }
}

fn lowest_own_use(values: &[f64]) -> f64 {
    -OWN_USE * values.iter().copied().fold(0.0, f64::max)
}

fn output(value: f64, lowest_own_use: f64) -> f64 {
    if (lowest_own_use..0.0).contains(&value) { 0.0 } else { value }
}
