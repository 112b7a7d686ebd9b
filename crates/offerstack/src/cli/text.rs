//! Figures as a trader reads them.

use offerstack::{ScenarioSummary, Status};

/// Whole units with thousands marks; cents too below 100.
pub(super) fn money(amount: f64) -> String {
    if !amount.is_finite() {
        return "unknown".into();
    }
    if amount.abs() < 100.0 {
        return format!("{:.2}", (amount * 100.0).round() / 100.0 + 0.0);
    }
    let digits: Vec<char> = format!("{:.0}", amount.abs()).chars().collect();
    let groups: Vec<String> = digits.rchunks(3).rev().map(String::from_iter).collect();
    format!("{}{}", if amount < 0.0 { "-" } else { "" }, groups.join(","))
}

pub(super) fn money_or_none(amount: Option<f64>) -> String {
    amount.map_or("none".into(), money)
}

pub(super) fn percent(share: f64) -> String {
    if share.is_finite() { format!("{:.2}%", 100.0 * share) } else { "unknown".into() }
}

pub(super) fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A label, a figure and a remark in aligned columns.
pub(super) fn row(label: &str, figure: &str, remark: &str) -> String {
    format!("  {label:<34}{figure:>12}  {remark}").trim_end().to_owned() + "\n"
}

pub(super) fn heading(study: &ScenarioSummary) -> String {
    let day = study.day.map(|day| format!(", {day}")).unwrap_or_default();
    let drawn = study
        .reductions
        .first()
        .map(|pass| format!(" kept from {} paths", money_count(pass.paths)))
        .unwrap_or_default();
    let scenarios = plural(study.scenarios, "scenario");
    format!(
        "{}{day}: {} of {} min, {scenarios}{drawn}\n",
        study.case,
        plural(study.periods, "period"),
        study.period_minutes
    )
}

fn money_count(count: usize) -> String {
    if count < 1000 { count.to_string() } else { money(count as f64) }
}

pub(super) fn ending(status: Status, gap: f64) -> String {
    let gap = percent(gap);
    match status {
        Status::Optimal => "optimal".into(),
        Status::GapReached => format!("within {gap} of the best"),
        Status::TimeLimit => format!("stopped at the time limit, gap {gap}"),
        Status::Interrupted => format!("interrupted, gap {gap}"),
        _ => format!("best found, gap {gap}"),
    }
}

pub(super) fn notices(notices: &[String]) -> String {
    notices.iter().map(|notice| format!("Note: {notice}\n")).collect()
}
