//! Looking past midnight, so that stores do not empty and units do not stop just because the day ends.
//!
//! The horizon gains some hours in which every series is its forecast, and the price is what each scenario's own day makes
//! likely. The real markets are closed in them, and a copy of the first energy market, open only then, buys whatever suits
//! each scenario.

mod carry;

use offerstack_markets::{Imbalance, Market, Pricing, Product};
use offerstack_plants::{Audit, Delivery, Schedule};
use offerstack_series::{Horizon, Scenarios, Series};

use crate::{Outcome, Portfolio, Problem};
use carry::Carry;

/// The hours after a horizon, as they are expected to be.
#[derive(Clone, Debug)]
pub struct Outlook {
    periods: usize,
    forecast: Scenarios,
    /// The forecast of the hours after the horizon.
    tail: Scenarios,
    carry: Option<Carry>,
    /// The prices for buying and for imbalance, which move with the carried one.
    companions: Vec<String>,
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
        let carried = first_energy.filter(|_| periods > 0).and_then(|market| carried_prices(market, portfolio));
        let carry = carried
            .as_ref()
            .and_then(|(name, _)| Carry::from_persistence(name, scenarios, day.periods_covering(24.0), periods));
        let companions = carried.map(|(_, companions)| companions).unwrap_or_default();
        Self { periods, tail: forecast.clone(), forecast, carry, companions, markets }
    }

    /// The outlook as it is in `longer`, paths of the same series that go on past `day` for at least its periods.
    #[must_use]
    pub fn as_in(mut self, day: &Horizon, longer: &Scenarios) -> Self {
        let (mean, periods) = (longer.mean(), day.periods());
        let later = mean.values().chunks(mean.periods()).flat_map(|path| &path[periods..periods + self.periods]);
        if let Ok(tail) = Scenarios::new(mean.names().to_vec(), self.periods, vec![1.0], later.copied().collect()) {
            self.tail = tail;
            self.carry = self.carry.and_then(|carry| {
                Carry::from_longer_paths(&carry.name, longer, periods, day.periods_covering(24.0), self.periods)
            });
        }
        self
    }

    /// Scenarios with the forecast at their end.
    pub fn extend(&self, scenarios: &Scenarios) -> Scenarios {
        let (mut extended, periods) = (scenarios.followed_by(self.tail.get(0), self.periods), scenarios.periods());
        let Some(carry) = &self.carry else { return extended };
        let shifts: Vec<Vec<f64>> =
            extended.iter().filter_map(|path| Some(carry.shifts(path.path(&carry.name)?, periods))).collect();
        for name in [&carry.name].into_iter().chain(&self.companions) {
            let mut shifts = shifts.iter();
            extended.adjust_paths(name, |path| {
                path[periods..]
                    .iter_mut()
                    .zip(shifts.next().into_iter().flatten())
                    .for_each(|(value, shift)| *value += shift);
            });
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

/// The market's random price, and those that must move with it. `None` if one of them cannot: moved past a price for
/// buying or for imbalance, it would pay for trading one against the other.
fn carried_prices(market: &Market, portfolio: &Portfolio) -> Option<(String, Vec<String>)> {
    let mut prices = vec![market.price()];
    if let Pricing::Taker { buy_price: Some(price), .. } = &market.pricing {
        prices.push(price);
    }
    if let Some(Imbalance::Prices { shortfall, surplus }) = &portfolio.imbalance {
        prices.extend([shortfall, surplus]);
    }
    let mut names: Vec<String> = Vec::new();
    for price in prices {
        let Series::Random(name) = price else { return None };
        names.extend((!names.contains(name)).then(|| name.clone()));
    }
    Some((names.remove(0), names))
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
