//! Judging a case's price model on past days.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use jiff::civil::Date;
use offerstack_evaluate::Progress;
use offerstack_generate::{Generator, Outcome, Score, SeriesInput};
use offerstack_input::{Fault, suggest};
use offerstack_series::{Horizon, Series};
use rayon::prelude::*;

use crate::case::{days_between, days_left_out, stream_of};
use crate::{Case, Error};

/// The days and the series to score.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScoreRequest {
    /// The first day.
    pub from: Date,
    /// The last day.
    pub to: Date,
    /// The step between the days taken.
    pub every: NonZeroUsize,
    /// The series; by default the first market's price.
    pub series: Option<String>,
    /// The seed of the scenarios; by default the case's.
    pub seed: Option<u64>,
}

impl ScoreRequest {
    /// Every day from `from` to `to`.
    pub fn new(from: Date, to: Date) -> Self {
        Self { from, to, every: NonZeroUsize::MIN, series: None, seed: None }
    }
}

/// How the scenarios of past days compare with what happened.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct ScoreSummary {
    /// The case's name.
    pub case: String,
    /// The series scored.
    pub series: String,
    /// The number of days scored.
    pub days: usize,
    /// The scores over all their periods.
    #[serde(flatten)]
    pub score: Score,
    /// The days left out because the history lacks some of their values.
    pub skipped_days: Vec<Date>,
    /// What the user should know.
    pub notices: Vec<String>,
    /// Each day's scores.
    #[serde(skip)]
    pub by_day: Vec<(Date, Score)>,
}

/// Fits the model afresh for each day, to what was known before it, and scores that day's unreduced paths.
pub fn score(case: &Case, request: &ScoreRequest, progress: &dyn Progress) -> Result<ScoreSummary, Error> {
    let mut case = case.one_day_at_a_time();
    case.sampling.seed = request.seed.unwrap_or(case.sampling.seed);
    let case = &case;
    let inputs = scored_inputs(case, request.series.as_deref())?;
    let ScoreRequest { from, to, .. } = *request;
    let (mut known, mut skipped_days) = (Vec::new(), Vec::new());
    for day in days_between(from, to, request.every)? {
        let horizon = case.horizon(Some(day))?;
        match Outcome::new(&inputs[0].history, &horizon)? {
            Some(outcome) => known.push((day, horizon, outcome)),
            None => skipped_days.push(day),
        }
    }
    if known.is_empty() {
        let history = &inputs[0].history;
        let cause = format!("the history of `{}` has no whole day to score from {from} to {to}", inputs[0].name);
        return Err(case.fault(cause, format!("choose days between {} and {}", history.start(), history.end())).into());
    }

    progress.begin("Scoring days", known.len());
    let score_day = |(day, horizon, outcome): &(Date, Horizon, Outcome)| -> Result<_, Error> {
        let generator = Generator::fit(&inputs, horizon)?;
        let paths = case.sampling.draw(&generator, &[], case.sampling.paths_at(0), stream_of(horizon));
        let paths: Vec<&[f64]> = paths.iter().map(|scenario| &scenario.row()[..horizon.periods()]).collect();
        progress.advance();
        Ok(((*day, outcome.score(&paths)), generator.notices()))
    };
    // The first day has the shortest history, so trying it alone finds most faults at once.
    let first = score_day(&known[0])?;
    let rest: Vec<_> = known[1..].par_iter().map(score_day).collect();
    let (by_day, fit_notices): (Vec<_>, Vec<_>) = [Ok(first)].into_iter().chain(rest).collect::<Result<_, _>>()?;
    Ok(ScoreSummary {
        case: case.name.clone(),
        series: inputs[0].name.clone(),
        days: by_day.len(),
        score: Score::pooled(&by_day.iter().map(|day: &(Date, Score)| day.1).collect::<Vec<_>>()),
        notices: notices(case, &skipped_days, &fit_notices),
        skipped_days,
        by_day,
    })
}

/// The series to score, followed by the one over which it is a spread.
fn scored_inputs(case: &Case, wanted: Option<&str>) -> Result<Vec<SeriesInput>, Fault> {
    let all = case.histories()?;
    let name = match (wanted, case.portfolio.markets.first().map(|market| market.price())) {
        (Some(name), _) => name,
        (None, Some(Series::Random(name))) => name,
        _ => return Err(case.fault("the first market's price is not a random series", "name one with --series")),
    };
    let Some(input) = all.iter().find(|input| input.name == name) else {
        return Err(
            case.fault(format!("there is no series `{name}`"), suggest(name, all.iter().map(|input| &input.name)))
        );
    };
    let base = all.iter().filter(|other| Some(other.name.as_str()) == input.spec.spread_over());
    Ok([input].into_iter().chain(base).cloned().collect())
}

/// The fits' notices differ from day to day by little, so only the last ones are shown.
fn notices(case: &Case, skipped_days: &[Date], fits: &[Vec<String>]) -> Vec<String> {
    let mut notices = case.notices.clone();
    notices.extend(days_left_out(skipped_days));
    let distinct: BTreeSet<&Vec<String>> = fits.iter().filter(|fit| !fit.is_empty()).collect();
    notices.extend(fits.iter().rfind(|fit| !fit.is_empty()).cloned().unwrap_or_default());
    if distinct.len() > 1 {
        notices.push("the fits of earlier days had notices too; `offerstack fit --day` shows a day's".into());
    }
    notices
}
