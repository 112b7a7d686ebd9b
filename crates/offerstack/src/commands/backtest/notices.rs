//! What the reader of a backtest should know about its days.

use jiff::civil::Date;
use offerstack_milp::Status;

use super::day::Played;
use super::run::{Run, name_of};
use crate::Error;
use crate::case::days_left_out;

/// More days than this are counted, and not named.
const NAMED_DAYS: usize = 5;

/// `results` are by day and player, and `incomplete` are the days that the history lacks.
pub(super) fn notices(run: &Run<'_>, days: &[Date], incomplete: &[Date], results: &[Vec<Played>]) -> Vec<String> {
    let mut notices = run.case.notices.clone();
    notices.extend(days_left_out(incomplete));
    let failures: Vec<String> =
        days.iter().zip(results).filter_map(|(&day, played)| first_failure(run, day, played)).collect();
    notices.extend(failures.iter().map(|failure| format!("left out: {}", failure.replace('\n', " "))));
    if !run.request.reset_state && (run.request.every.get() > 1 || !incomplete.is_empty() || !failures.is_empty()) {
        notices.push("the state is carried over the days left out as if they had not been".into());
    }
    for (index, name) in run.players.iter().copied().map(name_of).enumerate() {
        let on_days = |holds: fn(&Played) -> bool| {
            days.iter()
                .zip(results)
                .filter(|(_, day)| holds(&day[index]))
                .map(|(day, _)| day.to_string())
                .collect::<Vec<_>>()
        };
        let (short, cut) = (on_days(|own| own.short_of_reserve), on_days(|own| own.is_cut_short));
        if !short.is_empty() {
            notices.push(format!(
                "days on which {name} could hold only part of its reserve, and was fined for the rest: {}",
                short.len()
            ));
        }
        if !cut.is_empty() {
            let named =
                cut[..cut.len().min(NAMED_DAYS)].join(", ") + if cut.len() > NAMED_DAYS { " and more" } else { "" };
            notices.push(format!(
                "time ran out for {name} on {} of {} days ({named}), so it may be worth more than it shows",
                cut.len(),
                days.len()
            ));
        }
    }
    let defect = |(day, played): (&Date, &Vec<Played>)| {
        Some(format!("on {day}, {}", played.iter().find_map(|own| own.defect.as_ref())?))
    };
    notices.extend(days.iter().zip(results).filter_map(defect));
    notices
}

fn first_failure(run: &Run<'_>, day: Date, played: &[Played]) -> Option<String> {
    let (player, cause) =
        run.players.iter().zip(played).find_map(|(&player, own)| Some((player, own.failure.as_ref()?)))?;
    Some(format!("on {day}, with {} offers, {}", name_of(player), cause.trim_start_matches("infeasible: ")))
}

/// The error of a backtest that has no day with a result, from its first.
pub(super) fn failure(run: &Run<'_>, day: Date, played: &[Played]) -> Error {
    let cause = first_failure(run, day, played).unwrap_or_default();
    match played.iter().find(|own| own.failure.is_some()) {
        Some(own) if own.is_cut_short => Error::NoSolution(Status::TimeLimit),
        Some(Played { failure: Some(own), .. }) if own.starts_with("infeasible: ") => Error::Infeasible(cause),
        _ => Error::Internal(cause),
    }
}
