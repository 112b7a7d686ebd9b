//! `schedule.csv`: what every plant and market does in every scenario and period.

use std::fmt::Write;
use std::time::Duration;

use offerstack_bidding::{Outcome, Problem};
use offerstack_input::csv_cell;
use offerstack_plants::{Plant, Schedule, by_member};

/// The time to hold back from a limit for this file and the report, which grow with the problem and cannot be cut short.
pub(crate) fn writing_time(problem: &Problem) -> Duration {
    let portfolio = &problem.portfolio;
    let columns = 3 + 2 * portfolio.markets.len() + (3 + portfolio.reserves.len()) * portfolio.plants.len();
    Duration::from_nanos(500 * (problem.scenarios.count() * problem.horizon.periods() * columns) as u64)
}

/// One row per scenario, period, part and quantity, so that any plant fits the same columns.
pub(crate) fn file<'a>(problem: &Problem, outcomes: impl Iterator<Item = (usize, &'a Outcome)>) -> (String, Vec<u8>) {
    let mut text = String::from("scenario,probability,period,start,name,quantity,value\n");
    let starts: Vec<String> = (0..problem.horizon.periods())
        .map(|t| problem.horizon.start(t).map(|start| start.to_string()).unwrap_or_default())
        .collect();
    for (index, outcome) in outcomes {
        let scenario = problem.scenarios.get(index);
        let (id, probability) = (csv_cell(scenario.id()), scenario.probability());
        let plants = by_member(&problem.portfolio.plants, &outcome.decisions.schedules);
        let columns = columns(problem, outcome, &plants);
        for (t, start) in starts.iter().enumerate() {
            let when = format!("{id},{probability},{},{start}", t + 1);
            for (name, quantity, values) in &columns {
                writeln!(text, "{when},{name},{quantity},{}", tidy(values[t])).expect("a string takes any text");
            }
        }
    }
    ("schedule.csv".into(), text.into_bytes())
}

fn columns<'a>(
    problem: &Problem,
    outcome: &'a Outcome,
    plants: &'a [(&dyn Plant, Schedule)],
) -> Vec<(String, String, &'a [f64])> {
    let portfolio = &problem.portfolio;
    let mut columns = Vec::new();
    let mut add =
        |name: &str, quantity: &str, values: &'a [f64]| columns.push((csv_cell(name), csv_cell(quantity), values));
    for (market, trade) in portfolio.markets.iter().zip(&outcome.decisions.trades) {
        let name = portfolio.full_name_of(market);
        add(&name, "price", &trade.price);
        add(&name, "accepted_mw", &trade.mw);
    }
    for (plant, schedule) in plants {
        add(plant.name(), "power_mw", &schedule.power);
        for (reserve, held) in portfolio.reserves.iter().zip(&schedule.reserve) {
            add(plant.name(), &format!("reserve_mw.{}", reserve.market()), held);
        }
        for detail in &schedule.details {
            add(&detail.unit, detail.quantity, &detail.values);
        }
    }
    for (site, schedule) in portfolio.plants.iter().zip(&outcome.decisions.schedules) {
        if !site.members().is_empty() {
            add(site.name(), "net_mw", &schedule.power);
        }
    }
    add("portfolio", "shortfall_mw", &outcome.shortfall_mw);
    add("portfolio", "surplus_mw", &outcome.surplus_mw);
    add("portfolio", "cash", &outcome.cash);
    columns
}

/// Drops the solver's noise in the seventh decimal, and the sign of zero.
fn tidy(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}
