//! From a case to the study of one day.

use std::sync::Arc;
use std::time::Instant;

use offerstack_bidding::{Outlook, Portfolio, Problem};
use offerstack_evaluate::Progress;
use offerstack_input::Fault;
use offerstack_series::{Horizon, Scenarios, Series};

use super::cleared::{self, Known};
use super::drawn::Drawn;
use super::sampler::Sampler;
use super::{Fresh, Request, ScenarioSummary, Study, table};
use crate::case::limits::MAX_LOOK_AHEAD_H;
use crate::case::{Sampling, Source, state};
use crate::{Case, Error};

/// One day of a case, before its scenarios are drawn.
struct Setting {
    horizon: Horizon,
    /// The case's on that day, and the same with any cleared markets settled.
    uncleared: Portfolio,
    portfolio: Portfolio,
    sampling: Sampling,
    known: Known,
    look_ahead_h: f64,
}

impl Case {
    /// Fits the models, draws the scenarios and reduces them.
    pub fn study(&self, request: &Request, progress: &dyn Progress) -> Result<Study<'_>, Error> {
        let started = Instant::now();
        let mut notices = self.notices.clone();
        let setting = self.setting(request, &mut notices)?;
        let (drawn, fresh) = self.draw(&setting, &mut notices, progress)?;
        let Setting { horizon, uncleared, portfolio, known, look_ahead_h, .. } = setting;
        let ahead = horizon.periods_covering(look_ahead_h);
        if ahead > 0 {
            self.check_scenarios(drawn.kept.count(), horizon.periods() + ahead)?;
            self.check_draw(drawn.paths.count(), drawn.paths.names().len(), horizon.periods() + ahead)?;
        }
        // All of a day's markets, and its dispatch, look ahead to the same forecast: that before any market cleared.
        let first_paths = match (&fresh, &self.source) {
            _ if known.is_empty() || (ahead == 0 && !uncleared.hides_imbalance_prices()) || !self.curves.is_empty() => {
                None
            }
            (Fresh::Model(sampler), _) => Some(sampler.given(self, &uncleared, Known::new())?.first_paths()),
            (_, Source::Table { scenarios, .. }) => Some(scenarios.clone()),
            _ => None,
        };
        let sampler = if let Fresh::Model(sampler) = &fresh { Some(sampler) } else { None };
        let mut outlook = Outlook::new(&horizon, ahead, first_paths.as_ref().unwrap_or(&drawn.paths), &uncleared);
        if let Some(longer) = sampler.and_then(|sampler| sampler.longer_paths()) {
            outlook = outlook.as_in(&horizon, &longer);
        }

        notices.extend(portfolio.notices(&horizon, &drawn.kept));
        notices.extend(sampler.iter().flat_map(|sampler| sampler.generator.notices()));
        if look_ahead_h > 0.0 {
            notices.push(format!(
                "every profit includes the {look_ahead_h} hours of look-ahead, for which nothing is offered"
            ));
        }
        let summary = ScenarioSummary {
            case: self.name.clone(),
            currency: self.currency.clone(),
            day: horizon.first_day(),
            periods: horizon.periods(),
            period_minutes: horizon.period_minutes(),
            scenarios: drawn.kept.count(),
            seed: sampler.map(|sampler| sampler.sampling.seed),
            relative_distance: drawn.reductions.iter().map(|pass| pass.relative_distance).fold(0.0, f64::max),
            reductions: drawn.reductions,
            models: sampler.map(|sampler| sampler.generator.describe()).unwrap_or_default(),
            notices,
        };
        let paths = outlook.extend(&drawn.paths);
        let mut problem = Problem::new(horizon.clone(), drawn.kept.clone(), portfolio).looking_ahead(&outlook);
        problem.portfolio.balancing.expected_spreads =
            uncleared.expected_spreads(&first_paths.map_or_else(|| paths.clone(), |first| outlook.extend(&first)));
        Ok(Study {
            case: self,
            problem,
            day: horizon,
            portfolio: uncleared,
            kept: drawn.kept,
            summary,
            paths,
            outlook,
            inputs: self.inputs().iter().chain(&request.cleared).chain(&request.state).cloned().collect(),
            fresh,
            drawn_in: started.elapsed(),
        })
    }

    fn setting(&self, request: &Request, notices: &mut Vec<String>) -> Result<Setting, Error> {
        check(request)?;
        let horizon = self.horizon(request.day)?;
        let mut uncleared = self.portfolio_on(&horizon, notices)?;
        if let Some(file) = &request.state {
            state::start_from(file, &mut uncleared, &horizon)?;
        }
        let mut portfolio = uncleared.clone();
        let mut known = match &request.cleared {
            Some(file) => cleared::apply(file, &mut portfolio, &horizon)?,
            None => Known::new(),
        };
        self.infer_shifts(&portfolio, &horizon, &mut known)?;
        if matches!(self.source, Source::Table { .. }) {
            // A table has only scenarios near the cleared prices, and a park's support goes by the prices themselves.
            let cleared = |series: &Series| {
                let path = known.iter().find(|(name, _)| *series == Series::Random(name.clone()));
                path.map(|(_, path)| Series::ByPeriod(path.clone()))
            };
            portfolio.plants = portfolio.plants.iter().map(|plant| plant.with_series(&cleared)).collect();
        }
        let mut sampling = self.sampling.clone();
        sampling.seed = request.seed.unwrap_or(sampling.seed);
        if !request.keep.is_empty() {
            sampling.keep.clone_from(&request.keep);
        }
        let look_ahead_h = request.look_ahead_h.or(self.look_ahead_h).unwrap_or(0.0);
        Ok(Setting { horizon, uncleared, portfolio, sampling, known, look_ahead_h })
    }

    fn draw(
        &self,
        setting: &Setting,
        notices: &mut Vec<String>,
        progress: &dyn Progress,
    ) -> Result<(Drawn, Fresh), Error> {
        let Setting { horizon, portfolio, sampling, known, look_ahead_h, .. } = setting;
        let (mut drawn, fresh) = match &*self.source_with_curves(portfolio, horizon, notices)? {
            Source::Certain => (Drawn::whole(Scenarios::certain(horizon.periods())), Fresh::Nowhere),
            Source::Table { scenarios, fresh } => {
                let mut tables = [scenarios].into_iter().chain(fresh.as_deref());
                tables.try_for_each(|table| self.check_series(horizon, table))?;
                let fresh =
                    fresh.as_ref().map_or(Fresh::Nowhere, |fresh| Fresh::Table(table::branch_nearest(fresh, known)));
                (table::draw(self, portfolio, sampling, scenarios, known, notices)?, fresh)
            }
            Source::History(inputs) => {
                progress.begin("Fitting the price models", 0);
                // Price-quota curves are looked up by day, and the next day's are not drawn.
                let has_curves = portfolio.markets.iter().any(|market| market.quota().is_some());
                let days = (horizon, if has_curves { 0.0 } else { *look_ahead_h });
                let sampler = Sampler::fit(self, portfolio, sampling, inputs, days, known)?;
                let drawn = sampler.draw(self, inputs, horizon, progress)?;
                (drawn, if sampler.is_certain() { Fresh::Nowhere } else { Fresh::Model(Arc::new(sampler)) })
            }
        };
        if !matches!(self.source, Source::Table { .. }) {
            self.check_series(horizon, &drawn.paths)?;
        }
        self.check_scenarios(drawn.kept.count(), horizon.periods())?;
        if matches!(self.source, Source::History(_)) {
            drawn.kept = self.drawn_with_curves(portfolio, horizon, drawn.kept)?;
            drawn.paths = self.drawn_with_curves(&self.portfolio, horizon, drawn.paths)?;
        }
        Ok((drawn, fresh))
    }
}

fn check(request: &Request) -> Result<(), Fault> {
    if request.keep.contains(&0) {
        return Err(Fault::new("a stage cannot keep 0 scenarios", "give counts from 1 up"));
    }
    match request.look_ahead_h.filter(|hours| !(0.0..=MAX_LOOK_AHEAD_H).contains(hours)) {
        Some(hours) => Err(Fault::new(
            format!("the look-ahead cannot be {hours} hours"),
            format!("give hours from 0 to {MAX_LOOK_AHEAD_H}"),
        )),
        None => Ok(()),
    }
}
