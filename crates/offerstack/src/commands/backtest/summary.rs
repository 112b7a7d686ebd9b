//! What a backtest found, and its files.

use std::collections::BTreeMap;

use jiff::civil::Date;
use offerstack_evaluate::Estimate;
use offerstack_report::{BacktestReport, Difference, Heading};

use super::day::Played;
use super::notices::{failure, notices};
use super::run::{PERFECT, Run, name_of};
use crate::{Case, Error, Folder};

const WORST_DAYS: usize = 5;
/// Gains on neighbouring days are alike, so a long backtest takes its interval from runs of this many.
const DAYS_PER_DRAW: usize = 7;

/// What each strategy earned on real days. The maps go by strategy, with `perfect` for perfect foresight.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct BacktestSummary {
    /// The case's name.
    pub case: String,
    /// The currency of all money.
    pub currency: String,
    /// The number of days replayed.
    pub days: usize,
    /// The strategies in the order replayed; the first is compared with the others.
    pub strategies: Vec<&'static str>,
    /// The total profit.
    pub profit: BTreeMap<&'static str, f64>,
    /// The total as a share of perfect foresight's, if that is above zero.
    pub share_of_perfect: BTreeMap<&'static str, Option<f64>>,
    /// The total shortfall plus surplus.
    pub imbalance_mwh: BTreeMap<&'static str, f64>,
    /// How much more the first strategy earned than each other one.
    pub gain_over: BTreeMap<&'static str, Gain>,
    /// The days with the least profit, the worst first.
    pub worst_days: BTreeMap<&'static str, Vec<WorstDay>>,
    /// Whether every day started from the case's initial state.
    pub reset_state: bool,
    /// The hours past midnight that each day planned for.
    pub look_ahead_h: f64,
    /// The share of days on which the winning block was to be rejected.
    pub rejection_rate: f64,
    /// The seed of the scenarios and the rejections.
    pub seed: u64,
    /// The days left out because the history lacks some of their values, or a strategy had no result on them.
    pub skipped_days: Vec<Date>,
    /// The days on which the time limit cut in.
    pub time_limited_days: BTreeMap<&'static str, Vec<Date>>,
    /// What the user should know.
    pub notices: Vec<String>,
    /// Each day with its `(profit, imbalance_mwh)` in the order of `strategies`.
    #[serde(skip)]
    pub by_day: Vec<(Date, Vec<(f64, f64)>)>,
}

/// A difference in total profit.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Gain {
    /// The difference.
    pub total: f64,
    /// Its 95% confidence interval; `None` for a single day.
    pub interval_95: Option<[f64; 2]>,
}

/// A day and its profit.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct WorstDay {
    /// The day.
    pub day: Date,
    /// Its profit.
    pub profit: f64,
}

impl BacktestSummary {
    /// `results` are by day and player. A day on which any player failed is left out, and it is an error if all are.
    pub(super) fn new(
        run: &Run<'_>,
        days: Vec<Date>,
        mut skipped_days: Vec<Date>,
        results: Vec<Vec<Played>>,
    ) -> Result<Self, Error> {
        let notices = notices(run, &days, &skipped_days, &results);
        let was_cut_short = |player: usize| {
            days.iter().zip(&results).filter(|(_, day)| day[player].is_cut_short).map(|(&day, _)| day).collect()
        };
        let time_limited_days =
            run.players.iter().enumerate().map(|(index, &player)| (name_of(player), was_cut_short(index))).collect();
        let is_whole = |(_, played): &(Date, Vec<Played>)| played.iter().all(|own| own.failure.is_none());
        let (whole, failed): (Vec<_>, Vec<_>) = days.into_iter().zip(results).partition(is_whole);
        if let Some((day, played)) = failed.first().filter(|_| whole.is_empty()) {
            return Err(failure(run, *day, played));
        }
        skipped_days.extend(failed.iter().map(|(day, _)| day));
        skipped_days.sort();
        let (days, results): (Vec<Date>, Vec<Vec<Played>>) = whole.into_iter().unzip();
        let results = &results;
        let strategies: Vec<&'static str> = run.players.iter().copied().map(name_of).collect();
        let profits = |player: usize| results.iter().map(|day| day[player].profit).collect::<Vec<f64>>();
        let total = |player: usize| profits(player).iter().sum::<f64>();
        let perfect = total(strategies.len() - 1);
        let players = || strategies.iter().copied().zip(0..);
        Ok(Self {
            case: run.case.name.clone(),
            currency: run.case.currency.clone(),
            days: days.len(),
            profit: players().map(|(name, player)| (name, total(player))).collect(),
            share_of_perfect: players()
                .map(|(name, player)| (name, (perfect > 0.0).then(|| total(player) / perfect)))
                .collect(),
            imbalance_mwh: players()
                .map(|(name, player)| (name, results.iter().map(|day| day[player].imbalance_mwh).sum()))
                .collect(),
            gain_over: players()
                .skip(1)
                .map(|(name, player)| (name, Gain::between(&profits(0), &profits(player))))
                .collect(),
            worst_days: players().map(|(name, player)| (name, worst(&days, &profits(player)))).collect(),
            reset_state: run.request.reset_state,
            look_ahead_h: run.look_ahead_h,
            rejection_rate: run.request.rejection_rate,
            seed: run.seed,
            notices,
            time_limited_days,
            skipped_days,
            by_day: days
                .iter()
                .zip(results)
                .map(|(&day, played)| (day, played.iter().map(|own| (own.profit, own.imbalance_mwh)).collect()))
                .collect(),
            strategies,
        })
    }

    /// Writes `days.csv`, the report and the summary; `case` is the one that was replayed.
    pub fn write(&self, case: &Case, folder: &Folder) -> Result<(), Error> {
        let mut table = String::from("day,strategy,profit,imbalance_mwh\n");
        for (day, results) in &self.by_day {
            for (strategy, (profit, imbalance_mwh)) in self.strategies.iter().zip(results) {
                table += &format!("{day},{strategy},{profit:.2},{imbalance_mwh:.3}\n");
            }
        }
        let files =
            [("days.csv".to_owned(), table.into_bytes()), ("report.html".to_owned(), self.report().into_bytes())];
        folder.write(self, &files, case.inputs())
    }

    fn report(&self) -> String {
        let mut heading = Heading::new(&self.case, &self.currency);
        heading.facts.extend(
            self.by_day.first().zip(self.by_day.last()).map(|(first, last)| format!("{} to {}", first.0, last.0)),
        );
        heading.facts.push(
            if self.reset_state { "each day from the initial state" } else { "state carried from day to day" }.into(),
        );
        heading.notes.clone_from(&self.notices);
        let strategy = |(player, name): (usize, &&str)| {
            let (profit, imbalance_mwh) = self.by_day.iter().map(|(_, results)| results[player]).unzip();
            offerstack_report::Strategy::new(in_words(name), profit, imbalance_mwh)
        };
        let mut strategies: Vec<_> = self.strategies.iter().enumerate().map(strategy).collect();
        let perfect = strategies.pop();
        let mut report =
            BacktestReport::new(heading, self.by_day.iter().map(|(day, _)| day.to_string()).collect(), strategies);
        report.perfect = perfect;
        for name in self.strategies.iter().filter(|&&name| name != PERFECT) {
            if let Some(Gain { total, interval_95: Some([low, high]) }) = self.gain_over.get(name) {
                report
                    .differences
                    .push(Difference::new(in_words(name), offerstack_report::Estimate::new(*total, *low, *high)));
            }
        }
        report.html()
    }
}

impl Gain {
    fn between(ours: &[f64], theirs: &[f64]) -> Self {
        let gains: Vec<f64> = ours.iter().zip(theirs).map(|(ours, theirs)| ours - theirs).collect();
        let run = if gains.len() >= 8 * DAYS_PER_DRAW { DAYS_PER_DRAW } else { 1 };
        let draws: Vec<(f64, f64)> =
            gains.chunks(run).map(|days| (days.len() as f64, days.iter().sum::<f64>() / days.len() as f64)).collect();
        let daily = Estimate::of(&draws).and_then(|estimate| estimate.interval_95);
        Self { total: gains.iter().sum(), interval_95: daily.map(|ends| ends.map(|end| end * gains.len() as f64)) }
    }
}

fn worst(days: &[Date], profits: &[f64]) -> Vec<WorstDay> {
    let mut all: Vec<WorstDay> = days.iter().zip(profits).map(|(&day, &profit)| WorstDay { day, profit }).collect();
    all.sort_by(|a, b| a.profit.total_cmp(&b.profit));
    all.truncate(WORST_DAYS);
    all
}

fn in_words(strategy: &str) -> &'static str {
    match strategy {
        "stochastic" => "the stochastic offers",
        "deterministic" => "the deterministic plan",
        "classic" => "the plan without later markets",
        "confidence_bounds" => "the confidence-bound rule",
        "marginal_cost" => "marginal-cost offers",
        _ => "perfect foresight",
    }
}
