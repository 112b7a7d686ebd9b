//! When the water on a route arrives. The checker works this out by itself.

use std::iter::Sum;

use offerstack_series::Horizon;

use super::data::{Delay, Route};

/// A route's delay in periods, which need not be an integer.
pub(super) fn delay_periods(route: &Route, horizon: &Horizon) -> f64 {
    match route.delay {
        Delay::Hours(hours) => horizon.periods_covering(hours) as f64,
        Delay::Minutes(minutes) => minutes / f64::from(horizon.period_minutes()),
    }
}

/// The one or two numbers of periods after which a period's water arrives, each with its share.
pub(super) fn lags(route: &Route, horizon: &Horizon) -> impl Iterator<Item = (usize, f64)> + use<> {
    let delay = delay_periods(route, horizon);
    let lags = [(delay as usize, 1.0 - delay.fract()), (delay as usize + 1, delay.fract())];
    lags.into_iter().filter(|&(_, share)| share > 0.0)
}

/// The mean flow at the end of a route in period `t`. `share_of(share, s)` is that share of the flow of period `s`.
pub(super) fn arrival<T: From<f64> + Sum>(
    route: &Route,
    horizon: &Horizon,
    t: usize,
    share_of: impl Fn(f64, usize) -> T,
) -> T {
    let part = |(lag, share): (usize, f64)| match t.checked_sub(lag) {
        Some(sent) => share_of(share, sent),
        None => T::from(share * flow_before(route, lag - t)),
    };
    lags(route, horizon).map(part).sum()
}

/// The flow `ago` periods before the horizon, from 1.
fn flow_before(route: &Route, ago: usize) -> f64 {
    route.in_transit_m3s.get(route.in_transit_m3s.len().saturating_sub(ago)).copied().unwrap_or(0.0)
}

/// What was sent before the horizon and has yet to arrive at its start, in m3/s times periods.
pub(super) fn under_way(route: &Route, horizon: &Horizon) -> f64 {
    let past = &route.in_transit_m3s;
    let sent_within = |lag: usize| {
        let unlisted = lag.saturating_sub(past.len()) as f64 * past.first().unwrap_or(&0.0);
        unlisted + past.iter().rev().take(lag).sum::<f64>()
    };
    lags(route, horizon).map(|(lag, share)| share * sent_within(lag)).sum()
}
