//! Saying why a problem is infeasible: which plant, which limit, which period.

use std::time::Duration;

use offerstack_equivalent::scenario_of_scope;
use offerstack_evaluate::StochasticProgram;
use offerstack_milp::{Error, Limit, Settings};

use super::form::{Extensive, check_size};
use crate::Problem;

/// Finding a conflict takes many solves, and nobody should wait longer than this for an error message.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

pub(crate) fn explain_infeasibility(problem: &Problem, settings: &Settings) -> String {
    let settings = settings.with_time_limit(LONGEST_WAIT).with_gap(f64::MAX);
    let count = problem.scenarios.count();
    let alone = (0..count)
        .map(|index| (index, problem.scenario(index)))
        .find(|(_, alone)| matches!(alone.solve(&settings), Err(Error::Infeasible)));
    let (problem, heading) = match &alone {
        Some((_, alone)) if count == 1 => (alone, "no schedule can keep all of these limits".to_owned()),
        Some((index, alone)) => {
            (alone, format!("in scenario {} no schedule can keep all of these limits", problem.scenarios.ids()[*index]))
        }
        None => {
            (problem, "each scenario has a schedule, but no one offer suits them all under these limits".to_owned())
        }
    };
    if check_size(problem).is_err() {
        return "no schedule keeps every limit, and the case is too large to search for the conflict".into();
    }
    let Some(limits) = Extensive::with_step_limits(problem).model.conflict(&settings) else {
        return "no schedule keeps every limit, and time ran out before the conflict was found".into();
    };
    let mut lines = vec![format!("{heading}:")];
    lines.extend(describe(problem, &limits).into_iter().map(|line| format!("  {line}")));
    let unsettled = problem.portfolio.imbalance.is_none() && limits.iter().any(|limit| limit.family == "delivery");
    lines.push(format!(
        "Loosen one of them{}.",
        if unsettled { ", or allow deviations with an [imbalance] table" } else { "" }
    ));
    lines.join("\n")
}

/// One line for each subject and limit, with its periods gathered.
fn describe(problem: &Problem, limits: &[Limit]) -> Vec<String> {
    let mut lines: Vec<(String, Vec<usize>)> = Vec::new();
    for limit in limits {
        let text = format!("{}: {}", subject(problem, limit), in_words(limit));
        match lines.iter_mut().find(|(known, _)| *known == text) {
            Some((_, periods)) => periods.extend(limit.period),
            None => lines.push((text, limit.period.into_iter().collect())),
        }
    }
    lines.sort();
    lines.into_iter().map(|(text, periods)| text + &in_periods(periods)).collect()
}

fn subject(problem: &Problem, limit: &Limit) -> String {
    // A row with two or more scopes has its scenario or node first.
    let (place, names) = limit.scopes.split_at(usize::from(limit.scopes.len() > 1));
    let scenario = place.first().and_then(|scope| scenario_of_scope(scope));
    match scenario.filter(|_| problem.scenarios.count() > 1) {
        Some(index) => format!("{} in scenario {}", names.join(", "), problem.scenarios.ids()[index]),
        None => names.join(", "),
    }
}

fn in_words(limit: &Limit) -> String {
    match (limit.family.as_str(), limit.at_least, limit.at_most) {
        (family, Some(least), _) => format!("{family} at least {least}"),
        (family, _, Some(most)) => format!("{family} at most {most}"),
        ("delivery", ..) => "delivery (output equals what contracts and markets have sold)".into(),
        ("reserve_delivery", ..) => "reserve_delivery (the plants hold the reserve that is sold)".into(),
        ("position_range", ..) => "position_range (no more is sold or bought than the plants' size)".into(),
        ("monotone", ..) => "monotone (one offer answers every scenario)".into(),
        (family, ..) => family.into(),
    }
}

fn in_periods(mut periods: Vec<usize>) -> String {
    periods.sort_unstable();
    periods.dedup();
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    let runs: Vec<String> = periods.chunk_by(|a, b| a + 1 == *b).map(run).collect();
    match periods.len() {
        0 => String::new(),
        1 => format!(" in period {}", runs[0]),
        _ => format!(" in periods {}", runs.join(", ")),
    }
}
