//! What submitted offers earned at the real prices.

mod commitments;

use std::path::{Path, PathBuf};

use jiff::civil::Date;
use offerstack_bidding::{Outcome, Outlook, Problem};
use offerstack_exchange::{Offer, OfferTable};
use offerstack_formats::{HistorySource, read_history, read_scenario_table_for};
use offerstack_input::{Fault, suggest};
use offerstack_markets::Market;
use offerstack_milp::{Settings, Status};
use offerstack_series::{Horizon, Scenarios, Series};

use crate::case::state;
use crate::commands::offer_table::read_offers;
use crate::output::schedule;
use crate::study::real_day;
use crate::study::solving::{for_command, shortfall};
use crate::{Case, Error, Folder, Request, Silent};

/// Which offers to settle, and at what. Series that are not given come from the case's histories.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SettleRequest {
    /// Tables of offers, for one market or several. A market without an offer takes nothing.
    pub offers: Vec<PathBuf>,
    /// The delivery day; by default that of the offers.
    pub day: Option<Date>,
    /// A price file with the first market's real prices.
    pub prices: Option<HistorySource>,
    /// A scenario table whose one scenario holds real values.
    pub actual: Option<PathBuf>,
    /// The state file that the offers were made from.
    pub state: Option<PathBuf>,
    /// The seed that they were made with, which the forecast for the hours that look ahead depends on.
    pub seed: Option<u64>,
}

/// What offers earned.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Settlement {
    /// The case's name.
    pub case: String,
    /// The currency of all money.
    pub currency: String,
    /// The delivery day.
    pub day: Option<Date>,
    /// The day's profit with the best dispatch, without any hours that look ahead.
    pub profit: f64,
    /// The shortfall plus the surplus.
    pub imbalance_mwh: f64,
    /// What each market accepted.
    pub accepted: Vec<Accepted>,
    /// The plants' total output in each period.
    pub output_mw: Vec<f64>,
    /// How the solve for the dispatch ended.
    pub status: Status,
    /// What the user should know.
    pub notices: Vec<String>,
    #[serde(skip)]
    files: Vec<(String, Vec<u8>)>,
    #[serde(skip)]
    inputs: Vec<PathBuf>,
}

/// One market's result.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Accepted {
    /// The market.
    pub market: String,
    /// With offers per unit, the plant.
    pub unit: Option<String>,
    /// The quantity in each period.
    pub mw: Vec<f64>,
    /// The price in each period.
    pub price: Vec<f64>,
}

/// Clears offers at the real prices and finds the best dispatch for what was accepted.
pub fn settle(case: &Case, request: &SettleRequest, settings: &Settings) -> Result<Settlement, Error> {
    let (mut notices, mut inputs) = (case.notices.clone(), [case.inputs(), &request.offers].concat());
    let mut tables = Vec::new();
    for file in &request.offers {
        tables.extend(read_offers(file, &mut notices)?.map(|table| (file.as_path(), table)));
    }
    let offered_day = tables.first().and_then(|(_, table)| case.day_of(table.start?));
    let horizon = case.horizon(request.day.or(offered_day))?;
    let actual = real_values(case, request, &horizon, &mut inputs)?;
    case.check_series(&horizon, &actual)?;

    let mut portfolio = case.portfolio_on(&horizon, &mut notices)?;
    if let Some(file) = &request.state {
        state::start_from(file, &mut portfolio, &horizon)?;
        inputs.push(file.clone());
    }
    notices.extend(portfolio.notices(&horizon, &actual));
    let (looks_ahead, mut outlook) =
        (case.look_ahead_h.is_some_and(|hours| hours > 0.0), Outlook::new(&horizon, 0, &actual, &portfolio));
    if looks_ahead || portfolio.hides_imbalance_prices() {
        match case.study(&Request { day: horizon.first_day(), seed: request.seed, ..Request::default() }, &Silent) {
            Ok(study) => (outlook, portfolio.balancing) = (study.outlook, study.problem.portfolio.balancing),
            Err(error) if looks_ahead => return Err(error),
            Err(error) => notices
                .push(format!("the plants are run on the real imbalance prices, for want of a forecast: {error}")),
        }
    }

    let mut real = Problem::new(horizon, actual, portfolio);
    for (file, table) in &tables {
        clear(&mut real, file, table)?;
    }
    let offered = real.portfolio.markets.iter().filter(|market| market.accepted.is_some());
    let last_stage = offered.map(|market| market.stage).max().unwrap_or(0);
    for index in 0..real.portfolio.markets.len() {
        if real.portfolio.markets[index].accepted.is_none() {
            notices.push(format!("there is no offer in `{}`, which takes nothing", real.portfolio.markets[index].name));
            real_day::clear(&mut real, index, None);
        }
    }
    if real.portfolio.decides_before_offers() {
        match request.offers.first().map(|file| file.with_file_name("schedule.csv")).filter(|file| file.is_file()) {
            Some(file) => {
                real.committed = Some(commitments::read(&file, &real.looking_ahead(&outlook))?);
                notices.push(format!("units committed before the offers keep to the plan in {}", file.display()));
                inputs.push(file);
            }
            None => notices
                .push("units committed before the offers are dispatched as if they were free to start and stop".into()),
        }
    }

    let settings = for_command(settings);
    let dispatch = real_day::dispatch(case, &real, &outlook, &settings)?;
    notices.extend(dispatch.short_of_reserve.then(|| {
        "the plants cannot hold all the reserve that was accepted, and the rest is fined by `shortfall_factor`".into()
    }));
    notices.extend(shortfall(&dispatch.plan).into_iter().chain(settings.defects.notice()));
    let accepted = accepted(&real, dispatch.outcome());
    // The markets after the last one with an offer have yet to clear.
    let cleared = real.portfolio.markets.iter().take_while(|market| market.stage <= last_stage).count();
    let mut ended = real.portfolio.clone();
    ended.plants = real_day::plants_after(&real.portfolio, &real.horizon, &real.scenarios, &dispatch.schedules);
    Ok(Settlement {
        case: case.name.clone(),
        currency: case.currency.clone(),
        day: real.horizon.first_day(),
        profit: dispatch.profit,
        imbalance_mwh: dispatch.imbalance_mwh,
        output_mw: (0..real.horizon.periods())
            .map(|t| dispatch.schedules.iter().map(|schedule| schedule.power[t]).sum())
            .collect(),
        status: dispatch.plan.status(),
        notices,
        files: vec![
            ("cleared.csv".into(), cleared_table(&accepted[..cleared]).into_bytes()),
            schedule::file(&real, [(0, dispatch.outcome())].into_iter()),
            (state::FILE.into(), state::text(&ended, &real.horizon).into_bytes()),
        ],
        accepted,
        inputs,
    })
}

impl Settlement {
    /// Writes `cleared.csv`, `schedule.csv`, `state.toml` and the summary.
    pub fn write(&self, folder: &Folder) -> Result<(), Error> {
        folder.write(self, &self.files, &self.inputs)
    }
}

fn cleared_table(results: &[Accepted]) -> String {
    let mut text = String::from("market,unit,period,mw,price\n");
    for result in results {
        let [market, unit] =
            [&result.market, result.unit.as_deref().unwrap_or_default()].map(offerstack_input::csv_cell);
        for (t, (mw, price)) in result.mw.iter().zip(&result.price).enumerate() {
            text += &format!("{market},{unit},{},{mw},{price}\n", t + 1);
        }
    }
    text
}

fn real_values(
    case: &Case,
    request: &SettleRequest,
    horizon: &Horizon,
    inputs: &mut Vec<PathBuf>,
) -> Result<Scenarios, Error> {
    let mut given: Vec<(&str, Vec<f64>)> = Vec::new();
    if let Some(source) = &request.prices {
        let Some(Series::Random(name)) = case.portfolio.markets.first().map(Market::price) else {
            return Err(case.fault("the first market's price is given in the case", "leave --prices out").into());
        };
        let mut source = source.clone();
        (source.default_timezone, source.period_minutes) =
            (horizon.timezone().cloned(), Some(horizon.period_minutes()));
        let reading = read_history(&source)?;
        let remedy =
            if horizon.first_day().is_some() { "give a file of that day" } else { "an undated study takes --actual" };
        let lacking = || Fault::new("these prices do not cover the delivery day", remedy).in_file(&reading.files[0]);
        given.push((name, reading.history.over(horizon).ok_or_else(lacking)?));
        inputs.extend(reading.files);
    }
    if let Some(file) = &request.actual {
        let table = read_scenario_table_for(file, &case.random_series())?;
        if (table.count(), table.periods()) != (1, horizon.periods()) {
            let cause = format!("the table has {} scenarios of {} periods", table.count(), table.periods());
            return Err(Fault::new(cause, format!("give one scenario of {} periods", horizon.periods()))
                .in_file(file)
                .into());
        }
        given.extend(
            case.random_series().into_iter().filter_map(|name| Some((name, table.get(0).path(name)?.to_vec()))),
        );
        inputs.push(file.clone());
    }
    Ok(case.actual(horizon, &given)??)
}

fn clear(problem: &mut Problem, file: &Path, table: &OfferTable) -> Result<(), Fault> {
    let fault = |cause: String, remedy: String| Fault::new(cause, remedy).in_file(file);
    let horizon = &problem.horizon;
    let starts_elsewhere = table.start.zip(horizon.start(0)).is_some_and(|(theirs, ours)| theirs != ours);
    if table.horizon.periods() != horizon.periods() || starts_elsewhere {
        let from = |start: Option<jiff::Timestamp>| start.map(|start| format!(" from {start}")).unwrap_or_default();
        let cause = format!("the offers are for {} periods{}", table.horizon.periods(), from(table.start));
        return Err(fault(cause, format!("give offers for {} periods{}", horizon.periods(), from(horizon.start(0)))));
    }
    for offer @ Offer { market: name, unit, .. } in &table.offers {
        let markets = &problem.portfolio.markets;
        let Some(index) = markets
            .iter()
            .position(|market| market.name == *name && problem.portfolio.unit_of(market) == unit.as_deref())
        else {
            let whose = unit.as_ref().map(|unit| format!(" for `{unit}`")).unwrap_or_default();
            return Err(fault(
                format!("the case takes no offer in `{name}`{whose}"),
                suggest(name, markets.iter().map(|market| &market.name)),
            ));
        };
        if let Some(breach) = offer.violations(&markets[index].rules, &problem.horizon).first() {
            return Err(fault(
                format!("the exchange would have refused the offer in `{name}`: {}", breach.cause),
                breach.remedy.clone(),
            ));
        }
        if markets[index].accepted.is_some() {
            return Err(fault(format!("`{name}` has a second offer"), "give one for each market".into()));
        }
        real_day::clear(problem, index, Some(offer));
    }
    Ok(())
}

fn accepted(problem: &Problem, outcome: &Outcome) -> Vec<Accepted> {
    let result = |(market, trade): (&Market, &offerstack_bidding::Trade)| Accepted {
        market: market.name.clone(),
        unit: problem.portfolio.unit_of(market).map(String::from),
        mw: trade.mw[..problem.horizon.periods()].to_vec(),
        price: trade.price[..problem.horizon.periods()].to_vec(),
    };
    problem.portfolio.markets.iter().zip(&outcome.decisions.trades).map(result).collect()
}
