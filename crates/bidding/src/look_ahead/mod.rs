//! Looking past midnight, so that stores do not empty and units do not stop just because the day ends.
//!
//! The horizon gains some hours in which every series repeats its mean, and the price is moved by what persists of a
//! scenario's last deviation. The real markets are closed
//! in them, and a copy of the first energy market, open only then, buys whatever suits each scenario.

mod persistence;

use offerstack_markets::{Imbalance, Market, OfferForm, Pricing, Product};
use offerstack_plants::{Audit, Delivery, Schedule};
use offerstack_series::{Horizon, Scenarios, Series};

use crate::{Outcome, Portfolio, Problem};
use persistence::Persistence;

/// The hours after a horizon, as they are expected to be.
#[derive(Clone, Debug)]
pub struct Outlook {
    periods: usize,
    forecast: Scenarios,
    persistence: Option<Persistence>,
    markets: Vec<Market>,
}

impl Outlook {
    /// `periods` more periods after `day`, which follow the mean of `scenarios` from its start, and again if it is shorter.
    /// No market of `portfolio` may have cleared.
    pub fn new(day: &Horizon, periods: usize, scenarios: &Scenarios, portfolio: &Portfolio) -> Self {
        let forecast = scenarios.mean();
        let first_energy = portfolio.markets.iter().find(|market| market.product == Product::Energy);
        let copies =
            portfolio.markets.iter().filter(|market| Some(&market.name) == first_energy.map(|first| &first.name));
        let markets = copies
            .map(|market| market.after_the_horizon(forecast.get(0), day.periods(), periods, portfolio.stages()))
            .collect();
        let persistence = first_energy.filter(|_| periods > 0).and_then(|market| {
            let name = persisting_price(market, portfolio)?;
            Some(Persistence::of(name, scenarios, forecast.get(0).path(name)?, day.periods_covering(24.0), periods))
        });
        Self { periods, forecast, persistence, markets }
    }

    /// Scenarios with the forecast at their end.
    pub fn extend(&self, scenarios: &Scenarios) -> Scenarios {
        let mut extended = scenarios.followed_by(self.forecast.get(0), self.periods);
        if let Some(series) = &self.persistence {
            extended.adjust_paths(&series.name, |path| series.carry(path, scenarios.periods()));
        }
        extended
    }

    /// One of the copies, for a problem whose scenarios lack what its market showed when it cleared. The prices then go
    /// on from those that it paid, and any other series from the forecast.
    fn follower_in(&self, problem: &Problem, copy: &Market) -> Market {
        let followed = problem.portfolio.markets.iter().find(|market| copy.follows.as_ref() == Some(&market.name));
        // With a slope, what was paid includes our own effect.
        let paid = followed.filter(|_| matches!(copy.pricing, Pricing::Taker { .. })).map(Market::price);
        let mut follower = copy.clone();
        follower.fix_series(|series| {
            let Series::Random(name) = series else { return None };
            if problem.scenarios.names().contains(name) {
                return None;
            }
            let mut known = self.forecast.clone();
            if let Some(Series::ByPeriod(prices)) = paid.filter(|_| series == copy.price()) {
                known.adjust_paths(name, |path| path.iter_mut().zip(prices).for_each(|(value, price)| *value = *price));
            }
            Some(self.extend(&known).get(0).path(name)?.to_vec())
        });
        follower
    }
}

/// The market's random price, unless it must follow one forecast in all scenarios.
fn persisting_price<'a>(market: &'a Market, portfolio: &Portfolio) -> Option<&'a str> {
    // A block has one limit price, so what it leaves for tomorrow must be worth the same in every scenario.
    let has_blocks = matches!(market.offer, OfferForm::ExclusiveBlocks { .. });
    // Moved past a price for buying or for imbalance, it would pay for trading one against the other.
    let has_other_prices = matches!(market.pricing, Pricing::Taker { buy_price: Some(_), .. })
        || matches!(portfolio.imbalance, Some(Imbalance::Prices { .. }));
    match market.price() {
        Series::Random(name) if !has_blocks && !has_other_prices => Some(name),
        _ => None,
    }
}

pub(crate) fn looking_ahead(own: &Problem, outlook: &Outlook) -> Problem {
    if outlook.periods == 0 {
        return own.clone();
    }
    let mut problem = own.under(outlook.extend(&own.scenarios));
    problem.horizon = own.horizon.extended(outlook.periods);
    let followers: Vec<Market> = outlook.markets.iter().map(|copy| outlook.follower_in(own, copy)).collect();
    for market in &mut problem.portfolio.markets {
        let follower = followers.iter().find(|copy| copy.follows.as_ref() == Some(&market.name));
        let prices = follower.map(|follower| problem.scenarios.get(0).values(follower.price()));
        let ahead = prices.as_deref().map(|prices| &prices[own.horizon.periods()..]);
        market.close_after(own.scenarios.get(0), outlook.periods, ahead);
    }
    problem.portfolio.markets.extend(followers);
    problem
}

pub(crate) fn until_end_of(
    problem: &Problem,
    day: &Horizon,
    scenarios: &Scenarios,
    outcome: &Outcome,
) -> (Vec<Schedule>, f64) {
    let schedules: Vec<Schedule> =
        outcome.decisions.schedules.iter().map(|schedule| schedule.truncated(day.periods())).collect();
    // Only what is left, such as water, is wanted here: the targets for the end apply after the outlook.
    let mut audit = Audit::new(day.periods());
    for (plant, schedule) in problem.portfolio.plants.iter().zip(&schedules) {
        plant.check(Delivery::new(day, scenarios.get(0), &problem.portfolio.reserves), schedule, &mut audit);
    }
    (schedules, outcome.cash[..day.periods()].iter().sum::<f64>() + audit.end_value())
}
