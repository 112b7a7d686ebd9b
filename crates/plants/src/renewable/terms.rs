//! What a renewable plant can give in each period, and what that earns beside the markets.

use super::data::Renewable;
use crate::Delivery;

pub(super) struct Terms {
    pub(super) min_mw: f64,
    pub(super) max_mw: f64,
    /// Support less cost, for a MW over the period.
    pub(super) margin: f64,
}

pub(super) fn by_period(plant: &Renewable, delivery: Delivery<'_>) -> Vec<Terms> {
    // Every field is named, so that a new one must be handled here.
    let Renewable {
        name: _,
        max_mw,
        available_mw,
        curtailable,
        marginal_cost,
        premium,
        strike_price,
        support_min_price,
        price,
    } = plant;
    let [available, cost, premium, price] =
        [available_mw, marginal_cost, premium, price].map(|series| delivery.scenario.values(series));
    let terms = |t: usize| {
        let max_mw = available[t].clamp(0.0, *max_mw);
        let is_suspended = support_min_price.is_some_and(|least| price[t] < least);
        let support =
            if is_suspended { 0.0 } else { premium[t] + strike_price.map_or(0.0, |strike| strike - price[t]) };
        let margin = delivery.horizon.period_hours() * (support - cost[t]);
        Terms { min_mw: if *curtailable { 0.0 } else { max_mw }, max_mw, margin }
    };
    (0..available.len()).map(terms).collect()
}

/// The lowest price at which producing pays; `None` if a strike price below its costs leaves none.
pub(super) fn break_even_price(plant: &Renewable, delivery: Delivery<'_>, t: usize) -> Option<f64> {
    if !plant.curtailable {
        return Some(f64::NEG_INFINITY);
    }
    let [cost, premium] = [&plant.marginal_cost, &plant.premium].map(|series| delivery.scenario.values(series)[t]);
    let supported_from = plant.support_min_price.unwrap_or(f64::NEG_INFINITY).min(cost);
    match plant.strike_price {
        Some(strike) => (strike + premium >= cost).then_some(supported_from),
        None => Some((cost - premium).max(supported_from)),
    }
}
