//! A real day after its offers are made: clearing, dispatch, and the state that is left.
//!
//! `settle` and `backtest` both go this way, so that days chained by hand earn what a backtest earns.

use std::sync::Arc;

use offerstack_bidding::{Outcome, Outlook, Plan, Portfolio, Problem};
use offerstack_equivalent::Risk;
use offerstack_exchange::Offer;
use offerstack_markets::{OfferForm, Product};
use offerstack_milp::Settings;
use offerstack_plants::{Delivery, Plant, Schedule};
use offerstack_series::{Horizon, Scenarios, Series};

use super::solving::solve_explained;
use crate::{Case, Error};

/// What the plants did with what the markets accepted. The figures leave out any hours that look ahead.
pub(crate) struct Dispatch {
    /// Over those hours too.
    pub(crate) plan: Plan,
    pub(crate) schedules: Vec<Schedule>,
    pub(crate) profit: f64,
    pub(crate) imbalance_mwh: f64,
    /// Whether the plants could hold only part of the reserve that was accepted.
    pub(crate) short_of_reserve: bool,
}

impl Dispatch {
    pub(crate) fn outcome(&self) -> &Outcome {
        &self.plan.outcomes()[0]
    }
}

/// Clears a market of a problem whose one scenario is what really happened. Without an offer it takes nothing.
pub(crate) fn clear(real: &mut Problem, market: usize, offer: Option<&Offer>) {
    let (market, actual, periods) =
        (&mut real.portfolio.markets[market], real.scenarios.get(0), real.horizon.periods());
    let accepted = offer.map_or_else(|| vec![0.0; periods], |offer| market.clear(&offer.truncated(periods), actual));
    market.settle_in(accepted, actual);
}

/// Runs the plants as well as they can be run on the real day, with an outlook after it.
pub(crate) fn dispatch(case: &Case, real: &Problem, outlook: &Outlook, settings: &Settings) -> Result<Dispatch, Error> {
    let mut real = real.clone();
    real.portfolio.risk = Risk::Neutral;
    let is_sold = |market: &offerstack_markets::Market| market.product != Product::Energy && market.accepted.is_some();
    let (plan, short_of_reserve) = if real.portfolio.markets.iter().any(is_sold) {
        match real.looking_ahead(outlook).solve(settings) {
            Err(offerstack_milp::Error::Infeasible) => {
                (solve_explained(case, &holding_what_it_can(&real).looking_ahead(outlook), settings)?, true)
            }
            solved => (solved?, false),
        }
    } else {
        (solve_explained(case, &real.looking_ahead(outlook), settings)?, false)
    };
    let outcome = &plan.outcomes()[0];
    let (schedules, profit) = real.until_end_of(&real.horizon, &real.scenarios, outcome);
    let deviations = outcome.shortfall_mw.iter().zip(&outcome.surplus_mw).take(real.horizon.periods());
    let imbalance_mwh = real.horizon.period_hours() * deviations.map(|(short, over)| short + over).sum::<f64>();
    Ok(Dispatch { plan, schedules, profit, imbalance_mwh, short_of_reserve })
}

/// The day on which only the reserve that is held is paid for. A case has no price for failing to hold it.
fn holding_what_it_can(real: &Problem) -> Problem {
    let mut real = real.clone();
    for market in real.portfolio.markets.iter_mut().filter(|market| market.product != Product::Energy) {
        if let Some(accepted) = market.accepted.take() {
            (market.min_mw, market.max_mw, market.offer) =
                (Some(Series::Constant(0.0)), Some(Series::ByPeriod(accepted)), OfferForm::Free);
        }
    }
    real
}

/// A portfolio's plants at the end of a day on which they ran these schedules.
pub(crate) fn plants_after(
    portfolio: &Portfolio,
    day: &Horizon,
    actual: &Scenarios,
    schedules: &[Schedule],
) -> Vec<Arc<dyn Plant>> {
    let delivery = Delivery::new(day, actual.get(0), &portfolio.reserves);
    portfolio
        .plants
        .iter()
        .zip(schedules)
        .map(|(plant, schedule)| plant.after(delivery, schedule, day.periods()))
        .collect()
}
