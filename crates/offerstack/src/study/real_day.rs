//! A real day after its offers are made: clearing, dispatch, and the state that is left.
//!
//! `settle` and `backtest` both go this way, so that days chained by hand earn what a backtest earns.

use std::sync::Arc;

use offerstack_bidding::{Outcome, Outlook, Plan, Portfolio, Problem};
use offerstack_equivalent::Risk;
use offerstack_exchange::Offer;
use offerstack_milp::Settings;
use offerstack_plants::{Delivery, Plant, Schedule};
use offerstack_series::{Horizon, Scenarios};

use super::solving::explained;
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
    let ahead = real.looking_ahead(outlook);
    let plan = ahead.dispatch(settings).map_err(|error| explained(case, &ahead, error, settings))?;
    let outcome = &plan.outcomes()[0];
    let (schedules, profit) = real.until_end_of(&real.horizon, &real.scenarios, outcome);
    let deviations = outcome.shortfall_mw.iter().zip(&outcome.surplus_mw).take(real.horizon.periods());
    let imbalance_mwh = real.horizon.period_hours() * deviations.map(|(short, over)| short + over).sum::<f64>();
    let short_of_reserve = outcome.is_short_of_reserve();
    Ok(Dispatch { plan, schedules, profit, imbalance_mwh, short_of_reserve })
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
