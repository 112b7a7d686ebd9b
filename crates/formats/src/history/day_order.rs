//! Settles whether dates such as 01/02/2025 have the day or the month first.

use std::collections::BTreeSet;

use offerstack_input::Fault;

use super::part::{Entry, Part};
use super::source::DateOrder::{self, DayFirst, MonthFirst};
use super::wall::WALL_DAY;
use crate::notices::Notices;
use crate::time::mention::days_in;
use crate::time::stamp::{Day, Spelling};

/// Puts every day and month in its place. A file that shows its own order keeps it; the rest are settled together.
pub(super) fn settle(parts: &mut [Part], given: Option<DateOrder>, notices: &mut Notices) -> Result<(), Fault> {
    if parts.iter().all(|part| open_days(part).next().is_none()) {
        return Ok(());
    }
    let mut shown = Vec::new();
    for part in parts.iter() {
        check_not_half_converted(part)?;
        shown.push(if given.is_some() { given } else { shown_order(part)? });
    }
    let open: Vec<&Part> = parts.iter().zip(&shown).filter(|pair| pair.1.is_none()).map(|pair| pair.0).collect();
    let mut shown_by_others = shown.iter().flatten();
    let common = match shown_by_others.next() {
        Some(&order) if shown_by_others.all(|&other| other == order) => order,
        _ => infer_order(&open, notices)?,
    };
    for (part, order) in parts.iter_mut().zip(shown) {
        for day in part.entries.iter_mut().filter_map(|entry| entry.time.day.as_mut()) {
            *day = ordered(*day, order.unwrap_or(common));
        }
    }
    Ok(())
}

fn ordered(day: Day, order: DateOrder) -> Day {
    if order == DayFirst { day } else { day.swapped() }
}

fn days(part: &Part) -> impl Iterator<Item = (Day, &Entry)> {
    part.entries.iter().filter_map(|entry| Some((entry.time.day?, entry)))
}

fn open_days(part: &Part) -> impl Iterator<Item = (Day, &Entry)> {
    days(part).filter(|(day, _)| day.spelling != Spelling::Certain)
}

/// The order that a number above 12 proves.
fn shown_order(part: &Part) -> Result<Option<DateOrder>, Fault> {
    match (open_days(part).find(|(day, _)| day.day > 12), open_days(part).find(|(day, _)| day.month > 12)) {
        (Some((_, day_first)), Some((_, month_first))) if !std::ptr::eq(day_first, month_first) => Err(part.fault(
            month_first,
            format!("this date has the month first, but that at {} has the day first", part.place(day_first)),
            "write all dates in one way",
        )),
        (Some(_), _) => Ok(Some(DayFirst)),
        (None, Some(_)) => Ok(Some(MonthFirst)),
        (None, None) => Ok(named_order(part)),
    }
}

/// The order in which the first or the last day is the date in the file's name, if only one is.
fn named_order(part: &Part) -> Option<DateOrder> {
    let (first, last) = (open_days(part).next()?.0, open_days(part).last()?.0);
    let named = days_in(&part.origins[0].inner_name());
    let named =
        || named.iter().filter(|found| found.day.spelling == Spelling::Certain).map(|found| found.day.midnight());
    let fits =
        |order| [first, last].into_iter().any(|day| named().any(|named| ordered(day, order).midnight() == named));
    (fits(DayFirst) != fits(MonthFirst)).then(|| if fits(DayFirst) { DayFirst } else { MonthFirst })
}

/// A spreadsheet set to the other order converts the dates that it can, wrongly, and leaves the rest as text.
fn check_not_half_converted(part: &Part) -> Result<(), Fault> {
    let converted = || days(part).filter(|(day, _)| day.spelling == Spelling::Certain);
    let left_as_text = open_days(part).next().is_some() && open_days(part).all(|(day, _)| day.day.max(day.month) > 12);
    match converted().find(|(day, _)| day.day != day.month) {
        Some((_, entry)) if left_as_text && converted().all(|(day, _)| day.day <= 12) => Err(part.fault(
            entry,
            "only the dates up to the 12th were converted by a spreadsheet, which may have swapped their day and month",
            "use the file as it was downloaded",
        )),
        _ => Ok(()),
    }
}

/// The order of dates that are all possible both ways: by the publisher's custom, or as consecutive days.
fn infer_order(parts: &[&Part], notices: &mut Notices) -> Result<DateOrder, Fault> {
    let in_doubt = |part| open_days(part).find(|(day, _)| day.day != day.month);
    let Some((part, (day, entry))) = parts.iter().find_map(|part| Some((part, in_doubt(part)?))) else {
        return Ok(DayFirst);
    };
    let all: BTreeSet<Day> = parts.iter().flat_map(|part| open_days(part)).map(|(day, _)| day).collect();
    let consecutive = [DayFirst, MonthFirst].map(|order| are_mostly_consecutive(&all, order));
    // The first days of January and the first days of several months look alike.
    let is_daily = !part.entries.iter().any(|entry| entry.time.is_within_day());
    let may_be_monthly = is_daily && (all.iter().all(|day| day.day == 1) || all.iter().all(|day| day.month == 1));
    let by_run = (consecutive[0] != consecutive[1] && !may_be_monthly).then_some(if consecutive[0] {
        DayFirst
    } else {
        MonthFirst
    });
    let by_custom = part.publisher.date_order.or((day.spelling == Spelling::Dotted).then_some(DayFirst));
    let (order, reason) = match (by_run, by_custom) {
        (Some(order), custom) if custom.is_none_or(|custom| custom == order) => (order, "makes the days consecutive"),
        (None, Some(order)) => (order, "is the custom for such files"),
        _ => {
            let [a, b] = [DayFirst, MonthFirst].map(|order| ordered(day, order));
            let [a, b] = [a, b].map(|day| format!("{}-{:02}-{:02}", day.year, day.month, day.day));
            let cause = format!(
                "the date is ambiguous: it may be {a} or {b}, and no other date shows the order of day and month"
            );
            return Err(part.fault(entry, cause, "set `date_order` (`--date-order`) to `day_first` or `month_first`"));
        }
    };
    let first = if order == DayFirst { "day" } else { "month" };
    notices.tell(format!("read the dates with the {first} first, which {reason}; `date_order` overrides this"));
    Ok(order)
}

fn are_mostly_consecutive(days: &BTreeSet<Day>, order: DateOrder) -> bool {
    let dates: BTreeSet<i64> = days.iter().filter_map(|&day| ordered(day, order).midnight()).collect();
    // Markets for fuel close at weekends. 2 January 1970 was a Friday.
    let has_next = |&&day: &&i64| {
        dates.contains(&(day + WALL_DAY)) || day / WALL_DAY % 7 == 1 && dates.contains(&(day + 3 * WALL_DAY))
    };
    let followed = dates.iter().filter(has_next).count();
    followed > 0 && 4 * followed >= 3 * (dates.len() - 1)
}
