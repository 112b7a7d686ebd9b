//! What the report of a bid shows of the plants, and of where the profit comes from.

use offerstack_bidding::{Outcome, Problem};
use offerstack_markets::Pricing;
use offerstack_plants::{Audit, CostKind, Delivery, Plant, Schedule, by_member};
use offerstack_report::{BidReport, Trace};

/// The plants' details that are levels, with their units.
const LEVELS: [(&str, &str); 2] = [("stored_mwh", "MWh"), ("content_hm3", "hm³")];
/// The details that are flows: quantity, title, unit, the unit of their total, and for a rate what an hour of it adds.
const FLOWS: [(&str, &str, &str, &str, Option<f64>); 4] = [
    ("spill_m3s", "Spill", "m³/s", "hm³", Some(0.0036)),
    ("curtailed_mw", "Curtailment", "MW", "MWh", Some(1.0)),
    ("fuel_mwh", "Fuel", "MWh", "MWh", None),
    ("co2_t", "CO₂", "t", "t", None),
];
const COSTS: [(CostKind, &str); 7] = [
    (CostKind::Support, "Premiums and contracts for difference"),
    (CostKind::Fuel, "Fuel"),
    (CostKind::Carbon, "Carbon"),
    (CostKind::Running, "Running costs, wear and fees"),
    (CostKind::Starts, "Starts and stops"),
    (CostKind::Spill, "Spill"),
    (CostKind::EndTarget, "Missed targets for the end"),
];

/// Fills in a report's dispatch, levels, flows, totals and sources, from outcomes with their scenarios' indices.
pub(super) fn describe(report: &mut BidReport, problem: &Problem, outcomes: &[(usize, &Outcome)]) {
    let portfolio = &problem.portfolio;
    // What is sold is what is produced, plus the shortfall, less the surplus.
    let position = |(_, outcome): &(usize, &Outcome)| {
        let produced = |t: usize| outcome.decisions.schedules.iter().map(|schedule| schedule.power[t]).sum::<f64>();
        (0..problem.horizon.periods()).map(|t| produced(t) + outcome.shortfall_mw[t] - outcome.surplus_mw[t]).collect()
    };
    report.dispatch.push(Trace::new("Sold", "MW", outcomes.iter().map(position).collect()));
    let by_scenario: Vec<_> =
        outcomes.iter().map(|(_, outcome)| by_member(&portfolio.plants, &outcome.decisions.schedules)).collect();
    for (index, (plant, _)) in by_scenario.first().into_iter().flatten().enumerate() {
        describe_plant(report, *plant, &by_scenario.iter().map(|plants| &plants[index].1).collect::<Vec<_>>());
    }
    for (place, &(scenario, outcome)) in outcomes.iter().enumerate() {
        for (source, amount) in sources(problem, scenario, outcome) {
            let known = report.sources.iter().position(|(name, _)| *name == source).unwrap_or(report.sources.len());
            if known == report.sources.len() {
                report.sources.push((source, vec![0.0; outcomes.len()]));
            }
            report.sources[known].1[place] += amount;
        }
    }
    report.sources.retain(|(_, amounts)| amounts.iter().any(|amount| amount.abs() >= 0.5));
}

/// `schedules` are by scenario.
fn describe_plant(report: &mut BidReport, plant: &dyn Plant, schedules: &[&Schedule]) {
    let (periods, hours) = (report.periods.len(), report.period_hours);
    let total = |name: &str, unit: &str, values: &[Vec<f64>], amount: &dyn Fn(f64) -> f64| {
        Trace::new(
            name,
            unit,
            values.iter().map(|values| vec![values.iter().take(periods).copied().map(amount).sum()]).collect(),
        )
    };
    let power: Vec<Vec<f64>> = schedules.iter().map(|schedule| schedule.power.clone()).collect();
    report.totals.push(("Output".into(), total(plant.name(), "MWh", &power, &|mw| hours * mw.max(0.0))));
    if plant.greatest_consumption() > 0.0 {
        report.totals.push(("Drawn".into(), total(plant.name(), "MWh", &power, &|mw| -hours * mw.min(0.0))));
    }
    if let Some(capacity) = plant.capacity_mwh().filter(|&mwh| mwh > 0.0) {
        report.totals.push(("Cycles".into(), total(plant.name(), "", &power, &|mw| hours * mw.max(0.0) / capacity)));
    }
    report.dispatch.push(Trace::new(plant.name(), "MW", power));
    for detail in &schedules[0].details {
        let of = |schedule: &&Schedule| schedule.detail(&detail.unit, detail.quantity).unwrap_or_default().to_vec();
        let values = || schedules.iter().map(of).collect::<Vec<_>>();
        if let Some(&(_, unit)) = LEVELS.iter().find(|level| level.0 == detail.quantity) {
            report.levels.push(Trace::new(&detail.unit, unit, values()));
        } else if let Some(&(_, title, unit, summed, per_hour)) = FLOWS.iter().find(|flow| flow.0 == detail.quantity) {
            let (values, factor) = (values(), per_hour.map_or(1.0, |amount| hours * amount));
            report.totals.push((title.into(), total(&detail.unit, summed, &values, &|value| factor * value)));
            if values.iter().flat_map(|values| values.iter().take(periods)).any(|&value| value > Audit::TOLERANCE) {
                report.flows.push((title.into(), Trace::new(&detail.unit, unit, values)));
            }
        }
    }
}

/// One scenario's profit in parts that sum to it.
fn sources(problem: &Problem, index: usize, outcome: &Outcome) -> Vec<(String, f64)> {
    let (portfolio, scenario, hours) =
        (&problem.portfolio, problem.scenarios.get(index), problem.horizon.period_hours());
    let mut parts: Vec<(String, f64)> = Vec::new();
    for (market, trade) in portfolio.markets.iter().zip(&outcome.decisions.trades) {
        let buy_prices = match &market.pricing {
            Pricing::Taker { buy_price: Some(series), .. } => scenario.values(series),
            _ => trade.price.as_slice().into(),
        };
        let paid =
            trade.mw.iter().enumerate().map(|(t, &mw)| mw * if mw < 0.0 { buy_prices[t] } else { trade.price[t] });
        parts.push((market.name.clone(), market.weight * hours * paid.sum::<f64>()));
    }
    for contract in &portfolio.contracts {
        let [mw, price] = [&contract.mw, &contract.price].map(|series| scenario.values(series));
        parts.push((
            contract.name.clone(),
            hours * mw.iter().zip(price.iter()).map(|(mw, price)| mw * price).sum::<f64>(),
        ));
    }
    let mut audit = Audit::new(problem.horizon.periods());
    for (plant, schedule) in portfolio.plants.iter().zip(&outcome.decisions.schedules) {
        plant.check(Delivery::new(&problem.horizon, scenario, &portfolio.reserves), schedule, &mut audit);
    }
    // The rest is the imbalance, or else the little by which a sloping price's chords earn less than it does.
    let rest = outcome.profit - audit.profit() - parts.iter().map(|part| part.1).sum::<f64>();
    parts.push((if portfolio.imbalance.is_some() { "Imbalance" } else { "Rounding of sloping prices" }.into(), rest));
    parts.extend(COSTS.map(|(kind, name)| (name.into(), -audit.cost_of(kind))));
    parts.push(("Change in stored water and energy".into(), audit.end_value()));
    parts
}
