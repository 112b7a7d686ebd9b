//! Price-quota curves in a study's scenarios.

use std::borrow::Cow;

use offerstack_bidding::Portfolio;
use offerstack_input::Fault;
use offerstack_markets::Market;
use offerstack_reduce::ReducedTree;
use offerstack_series::{Horizon, QuotaCurve, Scenario, Scenarios, Series};

use super::cleared::Known;
use super::drawn::nearest;
use crate::case::{CurveDay, MarketCurves, Source};
use crate::{Case, Error};

impl Case {
    /// The case's own scenarios with their curves, or the curves' scenarios if it has no others.
    /// Scenarios from history get theirs once they are drawn.
    pub(super) fn source_with_curves(
        &self,
        portfolio: &Portfolio,
        horizon: &Horizon,
        notices: &mut Vec<String>,
    ) -> Result<Cow<'_, Source>, Error> {
        if self.curves.is_empty() || matches!(self.source, Source::History(_)) {
            return Ok(Cow::Borrowed(&self.source));
        }
        let (own, own_fresh) = match &self.source {
            Source::Table { scenarios, fresh } => (Some(scenarios), fresh.as_deref()),
            _ => (None, None),
        };
        let tested = self.curves.iter().find(|curves| !curves.fresh.is_empty());
        if let Some(curves) = tested.filter(|_| own.is_some() && own_fresh.is_none()) {
            let cause = "the fresh curves need fresh scenarios of the other series";
            return Err(self.curve_fault(curves, cause, "add `fresh_file` under [scenarios]").into());
        }
        let mut join = |own, is_fresh| -> Result<Scenarios, Error> {
            let days = self.curves.iter().map(|curves| self.usable_days(curves, is_fresh, horizon, notices));
            let joined = self.join(own, &days.collect::<Result<Vec<_>, _>>()?, horizon)?;
            Ok(self.nearest_to_cleared(portfolio, joined))
        };
        let scenarios = join(own, false)?;
        let fresh = (tested.is_some() || own_fresh.is_some()).then(|| join(own_fresh, true)).transpose()?;
        Ok(Cow::Owned(Source::Table { scenarios, fresh: fresh.map(Box::new) }))
    }

    /// Scenarios drawn from history, each with the one curve of every open market moved by its series.
    pub(super) fn drawn_with_curves(
        &self,
        portfolio: &Portfolio,
        horizon: &Horizon,
        mut drawn: Scenarios,
    ) -> Result<Scenarios, Error> {
        for curves in self.curves.iter().filter(|curves| portfolio.markets[curves.market].quota().is_some()) {
            let mut days = self.usable_days(curves, false, horizon, &mut Vec::new())?;
            if days.iter().all(|day| day.date.is_some()) {
                days = days.into_iter().max_by_key(|day| day.date).into_iter().collect();
            }
            if days.len() > 1 || !curves.fresh.is_empty() {
                let cause = "scenarios from [series] histories cannot be matched with several scenarios of curves";
                return Err(self.curve_fault(curves, cause, "give one day of curves, or a [scenarios] file").into());
            }
            drawn = self.with_curves(drawn, curves.market, &days)?;
        }
        Ok(drawn)
    }

    /// Replaces what cleared price-quota markets have shown by the series that must have moved their curves.
    pub(super) fn infer_shifts(
        &self,
        portfolio: &Portfolio,
        horizon: &Horizon,
        known: &mut Known,
    ) -> Result<(), Error> {
        for curves in &self.curves {
            let (market, sold) = (&self.portfolio.markets[curves.market], &portfolio.markets[curves.market].accepted);
            let (Some((source, name)), Some(sold)) = (market.quota(), sold) else { continue };
            let Some(at) = known.iter().position(|(other, _)| other == name) else { continue };
            let (_, prices) = known.remove(at);
            let (Source::History(_), Some(Series::Random(shift))) = (&self.source, &source.shift_to) else { continue };
            if matches!(source.demand_mw, Some(Series::Random(_))) {
                continue;
            }
            let as_if = Scenarios::new(vec![shift.clone()], prices.len(), vec![1.0], prices.clone());
            let as_if = as_if.map_err(Error::internal)?;
            let mut alone = self.portfolio.clone();
            alone
                .markets
                .iter_mut()
                .filter(|other| other.name != market.name)
                .for_each(|other| other.settle(vec![], vec![]));
            let paid = prices_for(market, self.drawn_with_curves(&alone, horizon, as_if)?.get(0), sold);
            known.push((shift.clone(), prices.iter().zip(paid).map(|(price, paid)| 2.0 * price - paid).collect()));
        }
        Ok(())
    }

    fn curve_fault(&self, curves: &MarketCurves, cause: impl Into<String>, remedy: &str) -> Fault {
        let line = self.portfolio.markets[curves.market].quota().map_or(0, |(source, _)| source.line);
        self.fault(cause, remedy).at_line(line)
    }

    /// The days that have the horizon's periods and, unless they are for testing, lie before it.
    fn usable_days<'a>(
        &self,
        curves: &'a MarketCurves,
        is_fresh: bool,
        horizon: &Horizon,
        notices: &mut Vec<String>,
    ) -> Result<Vec<&'a CurveDay>, Fault> {
        let is_test = is_fresh && !curves.fresh.is_empty();
        let all = if is_test { &curves.fresh } else { &curves.days };
        let is_past =
            |day: &&CurveDay| is_test || day.date.zip(horizon.first_day()).is_none_or(|(day, first)| day < first);
        let past: Vec<&CurveDay> = all.iter().filter(is_past).collect();
        let fits = |day: &&CurveDay| day.periods.is_none_or(|periods| periods == horizon.periods());
        let usable: Vec<&CurveDay> = past.iter().copied().filter(fits).collect();
        let Some(first) = past.first() else {
            let cause = "all the bids are from the delivery day or later, and so not known at gate closure";
            return Err(self.curve_fault(curves, cause, "give earlier days, or `periods` in place of a dated horizon"));
        };
        if usable.is_empty() {
            let (theirs, ours) = (first.periods.unwrap_or(0), horizon.periods());
            let cause = format!("the price-quota curves have {theirs} periods and the horizon has {ours}");
            return Err(self.curve_fault(curves, cause, "make them agree"));
        }
        if usable.len() < all.len() && is_test == is_fresh {
            let (used, all) = (usable.len(), all.len());
            notices
                .push(format!("of {all} days of bids, {used} are used: the others are too late or of another length"));
        }
        Ok(usable)
    }

    /// `days` are by market.
    fn join(&self, own: Option<&Scenarios>, days: &[Vec<&CurveDay>], horizon: &Horizon) -> Result<Scenarios, Error> {
        let most = days.iter().rev().max_by_key(|days| days.len()).map_or(&[][..], Vec::as_slice);
        let mut scenarios = match own {
            Some(own) => own.clone(),
            None => Scenarios::new(vec![], horizon.periods(), most.iter().map(|day| day.weight).collect(), vec![])
                .and_then(|scenarios| scenarios.with_ids(most.iter().map(|day| day.id.clone()).collect()))
                .map_err(Error::internal)?,
        };
        self.check_series(horizon, &scenarios)?;
        for (curves, days) in self.curves.iter().zip(days) {
            scenarios = self.with_curves(scenarios, curves.market, days)?;
            // Days without probabilities of their own are all equally likely.
            let is_weighted = days.iter().any(|day| day.weight != days[0].weight);
            let agrees = |day: &&&CurveDay| {
                let mut same = scenarios.iter().filter(|scenario| scenario.id() == day.id);
                same.any(|scenario| !is_weighted || (scenario.probability() - day.weight).abs() < 1e-3)
            };
            if let Some(day) = days.iter().find(|day| days.len() > 1 && !agrees(day)) {
                let cause = format!(
                    "the curves' scenario `{}` is missing from the other table, or has another probability there",
                    day.id
                );
                return Err(self.curve_fault(curves, cause, "make the two tables agree").into());
            }
        }
        Ok(scenarios)
    }

    /// The scenarios whose curves come nearest to paying what cleared markets paid for what they accepted.
    fn nearest_to_cleared(&self, portfolio: &Portfolio, scenarios: Scenarios) -> Scenarios {
        let distance = |scenario: Scenario<'_>| -> f64 {
            let misses = self.portfolio.markets.iter().zip(&portfolio.markets).filter_map(|(market, cleared)| {
                let paid = prices_for(market, scenario, cleared.accepted.as_ref()?);
                Some(
                    paid.iter().zip(scenario.values(cleared.price()).iter()).map(|(a, b)| (a - b).powi(2)).sum::<f64>(),
                )
            });
            misses.sum()
        };
        nearest(&scenarios, distance)
    }
}

/// What a scenario's curves pay for these quantities; nothing if the market has none.
fn prices_for(market: &Market, scenario: Scenario<'_>, sold: &[f64]) -> Vec<f64> {
    let curves = market.curves(scenario).unwrap_or_default().iter().zip(sold);
    curves.filter_map(|(curve, mw)| curve.price_at(mw.min(curve.max_mw()))).collect()
}

/// Reduces scenarios with each open market's curves standing as a series: their mean price.
pub(super) fn reduced(
    portfolio: &Portfolio,
    fan: &Scenarios,
    reduce: impl FnOnce(&Scenarios) -> Result<ReducedTree, Error>,
) -> Result<ReducedTree, Error> {
    let curved: Vec<&str> = portfolio.markets.iter().filter_map(|market| Some(market.quota()?.1)).collect();
    if curved.is_empty() {
        return reduce(fan);
    }
    let means = |scenario: Scenario<'_>, name: &str| -> Vec<f64> {
        scenario.curves(name).into_iter().flatten().map(QuotaCurve::mean_price).collect()
    };
    let names = fan.names().iter().cloned().chain(curved.iter().map(|&name| name.into())).collect();
    let rows = fan
        .iter()
        .flat_map(|one| one.row().iter().copied().chain(curved.iter().flat_map(move |name| means(one, name))));
    let levels =
        Scenarios::new(names, fan.periods(), fan.probabilities().to_vec(), rows.collect()).map_err(Error::internal)?;

    let mut tree = reduce(&levels)?;
    let kept = &tree.scenarios;
    let rows = kept.iter().flat_map(|one| fan.names().iter().filter_map(move |name| one.path(name)).flatten().copied());
    let mut scenarios =
        Scenarios::new(fan.names().to_vec(), fan.periods(), kept.probabilities().to_vec(), rows.collect())
            .map_err(Error::internal)?;
    for name in curved {
        let origin = |one: Scenario<'_>| levels.iter().position(|other| other.path(name) == one.path(name));
        let curves = kept.iter().filter_map(|one| Some(fan.get(origin(one)?).curves(name)?.to_vec()));
        scenarios = scenarios.with_curves(name, curves.collect()).map_err(Error::internal)?;
    }
    tree.scenarios = scenarios;
    Ok(tree)
}
