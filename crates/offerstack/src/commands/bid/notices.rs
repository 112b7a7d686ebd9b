//! What a trader should know about her offers before she submits them.

use offerstack_bidding::{Candidate, Outcome, Plan, Submission};

use super::BidSummary;
use super::report::delivered;
use super::trial::Trial;
use crate::{Strategy, Study};

pub(super) fn of(
    study: &Study<'_>,
    summary: &BidSummary,
    (plan, submission, is_hurried): (&Plan, &Submission, bool),
    trial: Option<&Trial>,
) -> Vec<String> {
    let own = [
        shortfall_as_written(plan, summary),
        planned_imbalance(study, submission),
        unheld_reserve(trial),
        no_tomorrow(study, submission),
    ];
    own.into_iter()
        .flatten()
        .chain(in_sample_notices(submission, is_hurried))
        .chain(out_of_sample_notice(study, trial))
        .collect()
}

/// The notice for offers whose position is, on average, far from what the plants deliver.
fn planned_imbalance(study: &Study<'_>, submission: &Submission) -> Option<String> {
    let (portfolio, probabilities) = (&study.problem.portfolio, study.problem.scenarios.probabilities());
    let mean = |t: usize| {
        let excess =
            |(scenario, own): (usize, &Outcome)| probabilities[scenario] * (own.surplus_mw[t] - own.shortfall_mw[t]);
        delivered(&submission.replay).map(excess).sum::<f64>().abs()
    };
    let size: f64 = portfolio.plants.iter().map(|plant| plant.greatest_output()).sum();
    let (t, mw) = (0..study.day.periods()).map(|t| (t, mean(t))).max_by(|a, b| a.1.total_cmp(&b.1))?;
    (portfolio.balancing.max_expected_mw.is_none() && mw > 0.2 * size).then(|| {
        format!("the offers plan an imbalance of {mw:.1} MW in period {}, which balancing agreements may forbid; bound it with `max_expected_mw` under [imbalance]", t + 1)
    })
}

fn unheld_reserve(trial: Option<&Trial>) -> Option<String> {
    let (replay, probabilities) = (trial?.replays()[0]?, trial?.problem.scenarios.probabilities());
    let share: f64 = delivered(replay).filter(|own| own.1.is_short_of_reserve()).map(|own| probabilities[own.0]).sum();
    (share > 0.0).then(|| {
        format!(
            "in {:.1}% of the fresh scenarios some accepted reserve cannot be held, and is fined by `shortfall_factor`",
            100.0 * share
        )
    })
}

fn no_tomorrow(study: &Study<'_>, submission: &Submission) -> Option<String> {
    let is_dated = study.day.first_day().is_some() && study.problem.horizon.periods() == study.day.periods();
    let schedules = delivered(&submission.replay).flat_map(|(_, outcome)| &outcome.decisions.schedules);
    let mut contents =
        schedules.flat_map(|schedule| &schedule.details).filter(|detail| detail.quantity == "stored_mwh");
    let cycles = contents.any(|content| content.values.windows(2).any(|pair| pair[1] > pair[0] + 1e-6));
    (is_dated && cycles && study.case.look_ahead_h.is_none()).then(|| {
        "a store is planned as if there were no tomorrow; set `look_ahead_h = 12` under [bid] to value what is left at midnight, or 0 to keep it so".into()
    })
}

/// The notice for offers that earn clearly less than the plan that they stand for.
fn shortfall_as_written(plan: &Plan, summary: &BidSummary) -> Option<String> {
    // Other candidates give up some profit on the tree on purpose.
    let is_the_trees = summary.choice.as_ref().is_none_or(|choice| choice.chosen == Candidate::Tree);
    let (planned, written) = (plan.expected_profit(), summary.in_sample.profit?);
    (summary.strategy == Strategy::Stochastic && is_the_trees && written < planned - 0.02 * planned.abs() - 1.0)
        .then(|| format!("as the exchange takes them, the offers earn {written:.0} of the plan's {planned:.0}"))
}

fn in_sample_notices(submission: &Submission, is_hurried: bool) -> impl Iterator<Item = String> {
    let notices = [
        (!submission.deliverable_on_ticks).then_some(
            "no quantities on the exchange's ticks were found that the plants can deliver exactly; the nearest are offered",
        ),
        is_hurried.then_some("time ran out while the offers were being made; with more they may earn more"),
        (!submission.replay.is_whole()).then_some("time ran out before the offers were cleared in every scenario, so `in_sample` has no figures"),
    ];
    notices.into_iter().flatten().map(String::from)
}

fn out_of_sample_notice(study: &Study<'_>, trial: Option<&Trial>) -> Option<String> {
    let notice = match trial {
        Some(trial) if trial.is_whole() => return None,
        Some(_) => {
            "time ran out during the out-of-sample test, which covers only the scenarios that all offers finished"
        }
        None if !study.has_fresh_scenarios() => {
            "there is no out-of-sample test; it needs [series] histories, or `fresh_file` under [scenarios]"
        }
        None if study.case.sampling.fresh == Some(0) => "there is no out-of-sample test, because `fresh` is 0",
        None => "time ran out before the out-of-sample test",
    };
    Some(notice.into())
}
