//! Completes dates such as `Tue 16/07` with the year of a date that stands elsewhere.

use jiff::civil::Date;
use offerstack_input::Fault;

use super::surroundings::{days_of_delivery, names};
use crate::history::frame::Frame;
use crate::history::source::{DateOrder, HistorySource};
use crate::history::wall::WALL_DAY;
use crate::time::mention::{Yearless, days_in, months_in, parse_yearless, years_in};
use crate::time::parse::{is_date, slot};
use crate::time::stamp::{Day, Spelling};
use crate::words::quoted;

/// What is known of when the table is.
enum Near {
    /// The start of a day, in each way that it can be read.
    Day(Vec<i64>, i32),
    Year(i32),
}

pub(super) fn complete(mut frame: Frame, source: &HistorySource) -> Result<Frame, Fault> {
    let is_yearless = |cell: &str| parse_yearless(cell).is_some() && !is_date(cell) && slot(cell).is_none();
    let has_such_dates = |&column: &usize| {
        let cells = frame.sample(column).filter(|cell| !cell.is_empty()).take(5);
        2 * cells.clone().filter(|cell| is_yearless(cell)).count() > cells.count()
    };
    let Some(column) = (0..frame.names.len()).find(has_such_dates) else { return Ok(frame) };
    if (0..frame.names.len()).any(|other| frame.sample(other).take(3).any(is_date)) {
        return Ok(frame);
    }
    let mut dates: Vec<Yearless<'_>> =
        frame.rows.iter().filter_map(|&row| parse_yearless(frame.cell(row, column))).collect();
    dates.dedup_by_key(|date| date.day);
    let example = quoted(frame.sample(column).find(|cell| is_yearless(cell)).unwrap_or_default());
    let remedy = "give one of the table's days with `date` (`--date`)";
    let near = near(&frame, source).ok_or_else(|| {
        frame.fault(
            format!("dates such as {example} have no year, and the title and the file's name do not give one"),
            remedy,
        )
    })?;
    let days = with_years(&dates, &near, source.date_order).ok_or_else(|| {
        frame.fault(
            format!("dates such as {example} have no year, and do not fit the one that stands near them"),
            remedy,
        )
    })?;

    let (mut grid, mut run) = (frame.blank(), 0);
    for &row in &frame.rows {
        let whole = parse_yearless(frame.cell(row, column)).map(|date| {
            run += usize::from(date.day != dates[run].day);
            format!("{}{}", days[run], date.rest)
        });
        let cells = frame.whole_row(row)?.enumerate();
        grid.push(
            frame.grid.line(row),
            cells.map(|(at, cell)| whole.as_deref().filter(|_| at == column).unwrap_or(cell)),
        )?;
    }
    frame.notices.push("took the year of the dates from the title, the file's name or `date`".into());
    let names = frame.names.clone();
    Ok(frame.rewritten(grid, names))
}

fn near(frame: &Frame, source: &HistorySource) -> Option<Near> {
    let names = names(&frame.grid.origin).into_iter().map(|name| name.1);
    let texts: Vec<String> =
        source.date.map(|date| date.to_string()).into_iter().chain([frame.title.clone()]).chain(names).collect();
    let stated = |text: &String| {
        let day = days_of_delivery(text)
            .first()
            .map(|found| Near::Day(found.day.midnights().collect(), found.day.year.into()));
        let mut years = months_in(text).into_iter().map(|month| month.0).chain(years_in(text));
        day.or_else(|| years.next().filter(|_| days_in(text).is_empty()).map(Near::Year))
    };
    // The day of the download is near enough to tell the year.
    let downloaded =
        || days_in(&frame.title).first().map(|found| Near::Day(found.day.midnights().collect(), found.day.year.into()));
    texts.iter().find_map(stated).or_else(downloaded)
}

/// The dates with their years. Where day and month fit in both orders, they are left in doubt for others to settle.
fn with_years(dates: &[Yearless<'_>], near: &Near, given: Option<DateOrder>) -> Option<Vec<Day>> {
    let fit = |order: DateOrder| {
        let is_open = given.is_none_or(|given| given == order);
        let days = dates.iter().map(|date| if order == DateOrder::DayFirst { date.day } else { date.day.swapped() });
        best_years(days.collect(), dates, near).filter(|_| is_open)
    };
    let certain = |days: Vec<Day>| days.into_iter().map(|day| Day { spelling: Spelling::Certain, ..day }).collect();
    match (fit(DateOrder::DayFirst), fit(DateOrder::MonthFirst)) {
        (Some((own, days)), Some((other, _))) if own <= 7 && other > 7 => Some(certain(days)),
        (Some((other, _)), Some((own, days))) if own <= 7 && other > 7 => Some(certain(days)),
        (Some((_, days)), Some((_, swapped))) if days.iter().zip(&swapped).all(|(a, b)| a.year == b.year) => Some(days),
        (Some(_), Some(_)) => None,
        (one, other) => one.or(other).map(|fit| certain(fit.1)),
    }
}

/// The days in the years that fit their weekdays and lie nearest, and by how many days they miss.
fn best_years(mut days: Vec<Day>, dates: &[Yearless<'_>], near: &Near) -> Option<(i64, Vec<Day>)> {
    // Years are counted from the first date's, and turn where the months jump by over half a year.
    let (mut turns, mut month_before) = (0, days.first()?.month);
    for day in &mut days {
        turns += i16::from(month_before - day.month > 6) - i16::from(day.month - month_before > 6);
        (month_before, day.year) = (day.month, turns);
    }
    let (Near::Day(_, year) | Near::Year(year)) = *near;
    let fit = |first_year: i16| {
        let days: Vec<Day> = days.iter().map(|day| Day { year: first_year.saturating_add(day.year), ..*day }).collect();
        let has_weekday = |(day, date): (&Day, &Yearless<'_>)| {
            let weekday = Date::new(day.year, day.month, day.day).map(|day| day.weekday().to_monday_zero_offset());
            weekday.is_ok_and(|weekday| date.weekday.is_none_or(|written| written == weekday))
        };
        let midnights = days.iter().filter_map(|day| day.midnight());
        let miss = match near {
            Near::Day(readings, _) => {
                midnights.flat_map(|day| readings.iter().map(move |near| (day - near).abs() / WALL_DAY)).min()?
            }
            Near::Year(_) => 366 * days.iter().filter(|day| i32::from(day.year) != year).count() as i64,
        };
        days.iter().zip(dates).all(has_weekday).then_some((miss, days))
    };
    [0, -1, 1].into_iter().filter_map(|shift| fit(year as i16 + shift)).min_by_key(|fit| fit.0)
}
