//! Problems from TOML text.

use offerstack_bidding::{Portfolio, Problem};
use offerstack_input::Document;
use offerstack_milp::{Method, Settings};
use offerstack_series::{Horizon, Scenarios};

pub(crate) fn exactly() -> Settings {
    Settings::default().with_gap(1e-8)
}

pub(crate) fn by(method: Method, mut settings: Settings) -> Settings {
    settings.method = method;
    settings
}

pub(crate) fn problem(case: &str, period_minutes: u32, scenarios: Scenarios) -> Problem {
    let document = Document::parse("case.toml", case).unwrap();
    let portfolio = Portfolio::read(document.root());
    // The plants may look at the horizon, whose own reader lies outside this crate.
    document
        .root()
        .table("horizon")
        .map(|horizon| ["periods", "period_minutes"].map(|key| horizon.number(key).or(0.0)));
    document.finish().unwrap_or_else(|faults| panic!("{faults}\n{case}"));
    Problem::new(Horizon::undated(scenarios.periods(), period_minutes).unwrap(), scenarios, portfolio)
}
