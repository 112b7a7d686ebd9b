//! Markets on a horizon that has been extended to look ahead.

use offerstack_series::{Scenario, Series};

use crate::{Market, OfferForm, Pricing};

impl Market {
    /// A copy that trades freely at `forecast`'s prices in `extra` periods after the first `periods`, and not before.
    pub fn after_the_horizon(&self, forecast: Scenario<'_>, periods: usize, extra: usize, stage: usize) -> Self {
        let ahead = |series: &Series| {
            let values = forecast.values(series);
            Series::ByPeriod(
                values.iter().cycle().take(periods).chain(values.iter().cycle().take(extra)).copied().collect(),
            )
        };
        let only_ahead = |limit: &Option<Series>, none: f64| {
            let values = limit_values(limit, forecast, none);
            Some(Series::ByPeriod(
                std::iter::repeat_n(0.0, periods).chain(values.into_iter().cycle().take(extra)).collect(),
            ))
        };
        let pricing = match &self.pricing {
            Pricing::Taker { price, buy_price } => {
                Pricing::Taker { price: ahead(price), buy_price: buy_price.as_ref().map(ahead) }
            }
            Pricing::Slope { price, slope, segments } => {
                Pricing::Slope { price: ahead(price), slope: ahead(slope), segments: *segments }
            }
            Pricing::Quota { .. } => {
                let means = self.curves(forecast).unwrap_or_default().iter().map(|curve| curve.mean_price());
                Pricing::Taker { price: ahead(&Series::ByPeriod(means.collect())), buy_price: None }
            }
        };
        Self {
            name: format!("{} (look-ahead)", self.name),
            follows: Some(self.name.clone()),
            stage,
            pricing,
            offer: OfferForm::Free,
            min_mw: only_ahead(&self.min_mw, f64::NEG_INFINITY),
            max_mw: only_ahead(&self.max_mw, f64::INFINITY),
            ..self.clone()
        }
    }

    /// Takes nothing in `extra` periods after those of `scenario`; `follower` is the copy that trades in them.
    pub fn close_after(&mut self, scenario: Scenario<'_>, extra: usize, follower: Option<&Market>) {
        let closed = |values: Vec<f64>| values.into_iter().chain(std::iter::repeat_n(0.0, extra)).collect::<Vec<f64>>();
        self.min_mw = Some(Series::ByPeriod(closed(limit_values(&self.min_mw, scenario, f64::NEG_INFINITY))));
        self.max_mw = Some(Series::ByPeriod(closed(limit_values(&self.max_mw, scenario, f64::INFINITY))));
        self.accepted = self.accepted.take().map(closed);
        // Imbalance is settled around this price, which must not differ from the follower's where that trades.
        if let (Pricing::Taker { price: Series::ByPeriod(own), .. }, Some(Series::ByPeriod(ahead))) =
            (&mut self.pricing, follower.map(Market::price))
        {
            own.extend_from_slice(&ahead[ahead.len() - extra..]);
        }
    }
}

fn limit_values(limit: &Option<Series>, scenario: Scenario<'_>, none: f64) -> Vec<f64> {
    scenario.values(limit.as_ref().unwrap_or(&Series::Constant(none))).into_owned()
}
