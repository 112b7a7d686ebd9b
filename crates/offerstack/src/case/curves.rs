//! The price-quota curves of a case's markets: loading them, and giving each scenario its own.

use std::path::PathBuf;

use offerstack_formats::{read_bids, read_price_quota};
use offerstack_input::{Fault, Faults};
use offerstack_markets::{CurveSource, Market};
use offerstack_series::{QuotaCurve, Scenario, Scenarios};

use super::Case;
use super::curve_days::{CurveDay, MarketCurves, Shape};
use crate::case::bids::{check_own_units, no_curve, others, standing};

impl Case {
    pub(super) fn load_curves(&mut self) -> Result<(), Faults> {
        for (market, described) in self.portfolio.markets.clone().iter().enumerate() {
            let Some((source, name)) = described.quota() else { continue };
            let days = self.load_days(&source.files, source, name)?;
            let fresh = self.load_days(&source.fresh_files, source, name)?;
            self.curves.push(MarketCurves { market, days, fresh });
        }
        Ok(())
    }

    fn load_days(&mut self, files: &[PathBuf], source: &CurveSource, name: &str) -> Result<Vec<CurveDay>, Faults> {
        let Some(first) = files.first() else { return Ok(Vec::new()) };
        if !source.from_bids {
            self.inputs.push(first.clone());
            let day = |scenario: Scenario<'_>| {
                let shapes: Vec<Shape> =
                    scenario.curves(name).into_iter().flatten().cloned().map(Shape::Curve).collect();
                CurveDay {
                    id: scenario.id().into(),
                    weight: scenario.probability(),
                    date: None,
                    periods: Some(shapes.len()),
                    shapes,
                }
            };
            return Ok(read_price_quota(first, name)?.iter().map(day).collect());
        }
        let bids = read_bids(files, source.zone.as_deref())?;
        check_own_units(&bids, &source.own_units).map_err(|fault| fault.in_file(&self.file).at_line(source.line))?;
        self.inputs.extend(bids.files);
        self.notices.extend(bids.notices);
        let day = |day: &offerstack_formats::BidDay| {
            let shapes = others(day, &standing(day), &source.own_units).into_iter().map(Shape::Bids).collect();
            CurveDay { id: day.id.clone(), weight: 1.0, date: day.date(), periods: day.periods(), shapes }
        };
        Ok(bids.days.iter().map(day).collect())
    }

    /// Gives each scenario a market's curves: those of the day with its id, or of the only day.
    pub(crate) fn with_curves(
        &self,
        scenarios: Scenarios,
        market: usize,
        days: &[&CurveDay],
    ) -> Result<Scenarios, Fault> {
        let Some((source, name)) = self.portfolio.markets[market].quota() else { return Ok(scenarios) };
        let path = |scenario: Scenario<'_>| {
            let day = days.iter().find(|day| days.len() == 1 || day.id == scenario.id()).ok_or_else(|| {
                let cause = format!("`price_quota` has no curves for scenario `{}`", scenario.id());
                Fault::new(cause, "give the curves and the other series the same scenario ids")
            })?;
            self.path_of(&self.portfolio.markets[market], source, day, scenario, scenarios.periods())
        };
        let curves = scenarios.iter().map(path).collect::<Result<_, Fault>>();
        let joined = curves.and_then(|curves| {
            scenarios.with_curves(name, curves).map_err(|error| Fault::new(error.to_string(), "correct them"))
        });
        joined.map_err(|fault| fault.in_file(&self.file).at_line(source.line))
    }

    fn path_of(
        &self,
        market: &Market,
        source: &CurveSource,
        day: &CurveDay,
        scenario: Scenario<'_>,
        periods: usize,
    ) -> Result<Vec<QuotaCurve>, Fault> {
        let [demand, target] =
            [&source.demand_mw, &source.shift_to].map(|series| Some(scenario.values(series.as_ref()?)));
        let most_mw = self.portfolio.size_mw().max(source.shift_at_mw).max(market.rules.volume_tick_mw);
        let in_period = |t: usize| {
            let exact = match &day.shapes[if day.periods.is_some() { t } else { 0 }] {
                Shape::Curve(curve) => curve.clone(),
                Shape::Bids(order) => order
                    .curve(demand.as_ref().map_or(0.0, |mw| mw[t]), most_mw)
                    .map_err(|why| no_curve(&day.id, t, &why))?,
            };
            let curve = source.steps.map_or_else(|| exact.clone(), |steps| exact.thinned(steps));
            let Some(target) = &target else { return Ok(curve) };
            let anchor = curve.price_at(source.shift_at_mw).ok_or_else(|| {
                Fault::new(format!("the curve of period {} ends before `shift_at_mw`", t + 1), "lower that")
            })?;
            let moved =
                curve.steps().iter().map(|&(mw, price)| (mw, market.rules.nearest_price(price + target[t] - anchor)));
            QuotaCurve::new(moved.collect()).map_err(|error| Fault::new(error.to_string(), "check `shift_to`"))
        };
        (0..periods).map(in_period).collect()
    }
}
