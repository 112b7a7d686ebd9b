//! Looking past midnight, so that stores do not empty and units do not stop just because the day ends.
//!
//! The horizon gains some hours in which every series follows one forecast. The real markets are closed
//! in them, and a copy of the first energy market, open only then, buys whatever suits each scenario.

use offerstack_markets::{Market, Product};
use offerstack_plants::{Audit, Delivery, Schedule};
use offerstack_series::{Horizon, Scenarios};

use crate::{Outcome, Portfolio, Problem};

/// The hours after a horizon, as they are expected to be.
#[derive(Clone, Debug)]
pub struct Outlook {
    periods: usize,
    forecast: Scenarios,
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
        Self { periods, forecast, markets }
    }

    /// Scenarios with the forecast at their end.
    pub fn extend(&self, scenarios: &Scenarios) -> Scenarios {
        scenarios.followed_by(self.forecast.get(0), self.periods)
    }
}

impl Problem {
    /// This problem with an outlook after its horizon. Commitments that it has must cover the outlook too.
    pub fn looking_ahead(&self, outlook: &Outlook) -> Self {
        if outlook.periods == 0 {
            return self.clone();
        }
        let mut problem = self.under(outlook.extend(&self.scenarios));
        problem.horizon = self.horizon.extended(outlook.periods);
        for market in &mut problem.portfolio.markets {
            let follower = outlook.markets.iter().find(|copy| copy.follows.as_ref() == Some(&market.name));
            market.close_after(self.scenarios.get(0), outlook.periods, follower);
        }
        problem.portfolio.markets.extend(outlook.markets.iter().cloned());
        problem
    }

    /// The schedules of an outcome up to the end of `day`, this problem's first periods, and the profit until then.
    pub fn until_end_of(&self, day: &Horizon, scenarios: &Scenarios, outcome: &Outcome) -> (Vec<Schedule>, f64) {
        let schedules: Vec<Schedule> =
            outcome.decisions.schedules.iter().map(|schedule| schedule.truncated(day.periods())).collect();
        // Only what is left, such as water, is wanted here: the targets for the end apply after the outlook.
        let mut audit = Audit::new(day.periods());
        for (plant, schedule) in self.portfolio.plants.iter().zip(&schedules) {
            plant.check(Delivery::new(day, scenarios.get(0), &self.portfolio.reserves), schedule, &mut audit);
        }
        (schedules, outcome.cash[..day.periods()].iter().sum::<f64>() + audit.end_value())
    }
}
