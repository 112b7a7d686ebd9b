//! Expected profit against risk, as the weight on risk grows.

use std::sync::atomic::{AtomicUsize, Ordering};

use offerstack_bidding::{Plan, Problem};
use offerstack_equivalent::{Risk, tail_mean, variance};
use offerstack_evaluate::Progress;
use offerstack_input::Fault;
use offerstack_milp::{Settings, Status};
use offerstack_report::{FrontierReport, Heading};
use rayon::prelude::*;

use crate::commands::solve::tail_confidence;
use crate::study::solving::{for_command, solve_explained};
use crate::{Error, Folder, ScenarioSummary, Study};

/// A measure of risk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// The mean profit of the worst outcomes.
    Cvar,
    /// The variance of profit.
    Variance,
}

/// Which frontier to trace. What is left out comes from the case's `[risk]`, or is CVaR at 0.95.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FrontierRequest {
    /// The measure.
    pub measure: Option<Measure>,
    /// The confidence level of CVaR.
    pub confidence: Option<f64>,
    /// The weights on risk; if empty, nine that span the frontier.
    pub weights: Vec<f64>,
}

/// The efficient frontier of a study.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Frontier {
    /// The measure that was weighted.
    pub measure: Measure,
    /// The confidence level of each point's `cvar`.
    pub confidence: f64,
    /// The points, by rising weight.
    pub points: Vec<FrontierPoint>,
    /// The scenarios.
    #[serde(flatten)]
    pub study: ScenarioSummary,
}

/// The best plan at one weight on risk.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct FrontierPoint {
    /// The weight.
    pub weight: f64,
    /// The mean profit.
    pub expected_profit: f64,
    /// The standard deviation of profit.
    pub profit_sd: f64,
    /// The mean profit of the worst outcomes.
    pub cvar: f64,
    /// The weighted objective.
    pub objective: f64,
    /// Its open gap.
    pub gap: f64,
    /// Why the solve stopped.
    pub status: Status,
}

impl Frontier {
    /// Writes `frontier.csv`, the report and the summary; `study` is the one that was traced.
    pub fn write(&self, study: &Study<'_>, folder: &Folder) -> Result<(), Error> {
        let mut table = String::from("weight,expected_profit,profit_sd,cvar,objective,gap\n");
        for FrontierPoint { weight, expected_profit, profit_sd, cvar, objective, gap, .. } in &self.points {
            table += &format!("{weight},{expected_profit:.2},{profit_sd:.2},{cvar:.2},{objective:.2},{gap:.6}\n");
        }
        let mut heading = Heading::new(&self.study.case, &self.study.currency);
        heading.facts.extend(self.study.day.map(|day| day.to_string()));
        heading.facts.push(format!("{} scenarios", self.study.scenarios));
        heading.notes.clone_from(&self.study.notices);
        let drawn = |point: &FrontierPoint| {
            offerstack_report::FrontierPoint::new(point.weight, point.expected_profit, point.profit_sd, point.cvar)
        };
        let report = FrontierReport::new(heading, self.confidence, self.points.iter().map(drawn).collect()).html();
        folder.write(
            self,
            &[("frontier.csv".into(), table.into_bytes()), ("report.html".into(), report.into_bytes())],
            &study.inputs,
        )
    }
}

/// Solves a study at several weights on risk, in parallel.
pub fn frontier(
    study: &Study<'_>,
    request: &FrontierRequest,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Frontier, Error> {
    let (own, settings) = (study.problem.portfolio.risk, &for_command(settings));
    let own_measure = if matches!(own, Risk::Variance { .. }) { Measure::Variance } else { Measure::Cvar };
    let (measure, confidence) =
        (request.measure.unwrap_or(own_measure), request.confidence.unwrap_or(tail_confidence(own)));
    check(measure, confidence, &request.weights)?;
    let point_at = |mut problem: Problem, weight: f64, settings: &Settings| -> Result<(FrontierPoint, Plan), Error> {
        problem.portfolio.risk = match measure {
            Measure::Cvar => Risk::Cvar { confidence, weight },
            Measure::Variance => Risk::Variance { weight },
        };
        let plan = solve_explained(study.case, &problem, settings)?;
        let (probabilities, profits) = (problem.scenarios.probabilities(), plan.profits());
        progress.advance();
        let point = FrontierPoint {
            weight,
            expected_profit: plan.expected_profit(),
            profit_sd: variance(probabilities, &profits).sqrt(),
            cvar: tail_mean(probabilities, &profits, confidence),
            objective: plan.objective(),
            gap: plan.gap(),
            status: plan.status(),
        };
        Ok((point, plan))
    };
    let mut weights = request.weights.clone();
    weights.sort_by(f64::total_cmp);
    // The boldest plan is solved first: it sets the scale of the weights, and is a warm start for the others.
    progress.begin("Solving the boldest plan", 1);
    let share = 1.0 / if weights.is_empty() { 9.0 } else { weights.len() as f64 };
    let (boldest, plan) =
        point_at(study.problem.clone(), weights.first().copied().unwrap_or(0.0), &settings.with_time_share(share))?;
    let weights = if weights.is_empty() { spanning_weights(measure, &boldest) } else { weights.split_off(1) };
    let (mut points, warm) = (vec![boldest], study.problem.clone().starting_from(&plan));
    progress.begin("Tracing the frontier", weights.len());
    let waiting = AtomicUsize::new(weights.len());
    let solve = |&weight: &f64| {
        let rounds_left = waiting.fetch_sub(1, Ordering::Relaxed).div_ceil(rayon::current_num_threads());
        point_at(warm.clone(), weight, &settings.with_time_share(1.0 / rounds_left as f64))
    };
    for point in weights.par_iter().with_max_len(1).map(solve).collect::<Vec<_>>() {
        points.push(point?.0);
    }
    let mut study = study.summary.clone();
    let cut = points.iter().filter(|point| point.status >= Status::TimeLimit).count();
    study
        .notices
        .extend((cut > 0).then(|| format!("time ran out on {cut} of the points, which may lie below the frontier")));
    study.notices.extend(settings.defects.notice());
    Ok(Frontier { measure, confidence, points, study })
}

fn check(measure: Measure, confidence: f64, weights: &[f64]) -> Result<(), Fault> {
    if !(0.0..1.0).contains(&confidence) {
        return Err(Fault::new(format!("the confidence cannot be {confidence}"), "give a share from 0 to below 1"));
    }
    let (heaviest, range) = if measure == Measure::Cvar { (1.0, "from 0 to 1") } else { (f64::MAX, "from 0 up") };
    match weights.iter().find(|weight| !(0.0..=heaviest).contains(*weight)) {
        Some(weight) => Err(Fault::new(format!("a weight cannot be {weight}"), format!("give weights {range}"))),
        None => Ok(()),
    }
}

fn spanning_weights(measure: Measure, neutral: &FrontierPoint) -> Vec<f64> {
    match measure {
        // At exactly 1 the mean counts for nothing, and the plan found need not be efficient.
        Measure::Cvar => vec![0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 0.99],
        // Around the weight at which the neutral plan's variance costs all of its profit.
        Measure::Variance => {
            let balance = neutral.expected_profit.abs().max(1.0) / neutral.profit_sd.max(1.0).powi(2);
            let two_digits = |weight: f64| format!("{weight:.1e}").parse().unwrap_or(weight);
            (-5..=2).map(|power| two_digits(balance * 2_f64.powi(power))).collect()
        }
    }
}
