//! Public holidays, on which prices behave as on a Sunday.

use jiff::civil::{Date, Weekday};
use jiff::tz::TimeZone;
use offerstack_input::Table;

/// A rule that picks days.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Holiday {
    Once(Date),
    Yearly {
        month: i8,
        day: i8,
    },
    AfterEaster(i16),
    /// The `nth` such weekday of a month; -1 is the last.
    NthWeekday {
        month: i8,
        weekday: Weekday,
        nth: i8,
    },
}

/// The main national holidays by the start of a time zone's name, beside 1 January and 25 December. The first match
/// holds. Christmas Eve and the like are listed where most work stops.
const BY_ZONE: &[(&[&str], &str)] = &[
    (&["Europe/Madrid"], "01-06 easter-2 05-01 08-15 10-12 11-01 12-06 12-08"),
    (&["Europe/Lisbon"], "easter-2 04-25 05-01 easter+60 06-10 08-15 10-05 11-01 12-01 12-08"),
    (&["Europe/Berlin"], "easter-2 easter+1 05-01 easter+39 easter+50 10-03 12-24 12-26 12-31"),
    (&["Europe/Paris"], "easter+1 05-01 05-08 easter+39 easter+50 07-14 08-15 11-01 11-11"),
    (&["Europe/Rome"], "01-06 easter+1 04-25 05-01 06-02 08-15 11-01 12-08 12-26"),
    (&["Europe/Warsaw"], "01-06 easter+1 05-01 05-03 easter+60 08-15 11-01 11-11 12-26"),
    (&["Europe/London"], "easter-2 easter+1 05-mon-1 05-mon-last 08-mon-last 12-26"),
    (&["Europe/Oslo"], "easter-3 easter-2 easter+1 05-01 05-17 easter+39 easter+50 12-24 12-26"),
    (&["Europe/Copenhagen"], "easter-3 easter-2 easter+1 easter+39 easter+50 12-24 12-26"),
    (&["Europe/Stockholm"], "01-06 easter-2 easter+1 05-01 easter+39 06-06 12-24 12-26"),
    (&["Europe/Helsinki"], "01-06 easter-2 easter+1 05-01 easter+39 12-06 12-24 12-26"),
    (&["Europe/", "CET"], "easter+1 05-01 12-26"),
    (
        &["America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles", "US/"],
        "05-mon-last 07-04 09-mon-1 11-thu-4",
    ),
    (&["Australia/"], "01-26 easter-2 easter+1 04-25 12-26"),
];

impl Holiday {
    /// Reads `holidays`; `None` if the key is missing.
    pub(crate) fn read(table: Table<'_>) -> Option<Vec<Self>> {
        let parse = |text: &String| {
            Self::parse(text).or_else(|| {
                let remedy = "write a holiday as \"2025-03-19\", \"12-25\", \"easter+1\" or \"11-thu-4\"";
                table.fault("holidays", format!("\"{text}\" is not a holiday"), remedy);
                None
            })
        };
        Some(table.texts("holidays").optional()?.iter().filter_map(parse).collect())
    }

    /// The holidays assumed where the case lists none.
    pub(crate) fn usual(zone: &TimeZone) -> Vec<Self> {
        let name = zone.iana_name().unwrap_or_default();
        let national = BY_ZONE.iter().find(|(zones, _)| zones.iter().any(|start| name.starts_with(start)));
        let rules = national.map_or("", |entry| entry.1).split_whitespace();
        rules.chain(["01-01", "12-25"]).filter_map(Self::parse).collect()
    }

    fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        if let Some(offset) = text.strip_prefix("easter") {
            return Some(Self::AfterEaster(if offset.is_empty() { 0 } else { offset.parse().ok()? }));
        }
        if let Ok(date) = text.parse() {
            return Some(Self::Once(date));
        }
        let parts: Vec<&str> = text.split('-').collect();
        let month = parts[0].parse().ok().filter(|month| (1..=12).contains(month))?;
        match parts[1..] {
            [day] => Some(Self::Yearly { month, day: Date::new(2024, month, day.parse().ok()?).ok()?.day() }),
            [weekday, nth] => {
                let offset =
                    ["mon", "tue", "wed", "thu", "fri", "sat", "sun"].iter().position(|day| *day == weekday)?;
                let nth = if nth == "last" { -1 } else { nth.parse().ok().filter(|nth| (1..=5).contains(nth))? };
                Some(Self::NthWeekday { month, weekday: Weekday::from_monday_zero_offset(offset as i8).ok()?, nth })
            }
            _ => None,
        }
    }

    pub(crate) fn falls_on(self, date: Date) -> bool {
        match self {
            Self::Once(day) => date == day,
            Self::Yearly { month, day } => (date.month(), date.day()) == (month, day),
            Self::AfterEaster(days) => date.day_of_year() - easter_day_of_year(date) == days,
            Self::NthWeekday { month, weekday, nth } => {
                date.month() == month && date.nth_weekday_of_month(nth, weekday).is_ok_and(|day| day == date)
            }
        }
    }
}

/// Western Easter Sunday of the date's year, by the Gregorian computus.
fn easter_day_of_year(date: Date) -> i16 {
    let year = i32::from(date.year());
    let (golden, century, rest) = (year % 19, year / 100, year % 100);
    let moon = (19 * golden + century - century / 4 - (century - (century + 8) / 25 + 1) / 3 + 15) % 30;
    let to_sunday = (32 + 2 * (century % 4) + 2 * (rest / 4) - moon - rest % 4) % 7;
    let after_march_22 = moon + to_sunday - 7 * ((golden + 11 * moon + 22 * to_sunday) / 451);
    (81 + after_march_22) as i16 + i16::from(date.in_leap_year())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_pick_the_days_of_the_published_calendars() {
        for (rule, day) in [
            ("easter", "2024-03-31"),
            ("easter-2", "2025-04-18"),
            ("easter+39", "2038-06-03"),
            ("11-thu-4", "2025-11-27"),
            ("05-mon-last", "2021-05-31"),
            ("12-25", "2031-12-25"),
            ("2025-03-19", "2025-03-19"),
        ] {
            let (holiday, day): (_, Date) = (Holiday::parse(rule).unwrap(), day.parse().unwrap());
            assert!(holiday.falls_on(day) && !holiday.falls_on(day.tomorrow().unwrap()), "{rule}");
        }
    }

    #[test]
    fn every_built_in_rule_parses() {
        assert!(BY_ZONE.iter().flat_map(|entry| entry.1.split_whitespace()).all(|rule| Holiday::parse(rule).is_some()));
    }
}
