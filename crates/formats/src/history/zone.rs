//! Time zones, as users and files name them.

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use super::stamp::parse_offset;
use crate::words::Words;

/// A zone by its IANA name, such as `Europe/Madrid`, or a fixed offset, such as `UTC+10` or `-05:00`.
pub fn parse_timezone(name: &str) -> Option<TimeZone> {
    let name = name.trim();
    let is_offset = name.contains(['+', '-']) && !name.contains('/');
    if is_offset { fixed(parse_offset(name)?) } else { TimeZone::get(name).ok().filter(|zone| !zone.is_unknown()) }
}

fn fixed(minutes: i32) -> Option<TimeZone> {
    Some(TimeZone::fixed(Offset::from_seconds(minutes * 60).ok()?))
}

/// The zone that a column's name or a title states. There, `CET` includes its summer time.
pub(super) fn zone_stated_in(text: &str) -> Option<TimeZone> {
    const ZONES: [(&str, &str); 10] = [
        ("cet cest mez mesz", "Europe/Brussels"),
        ("eet eest", "Europe/Athens"),
        ("wet", "Europe/Lisbon"),
        ("bst", "Europe/London"),
        ("ept edt eastern", "America/New_York"),
        ("cpt cdt", "America/Chicago"),
        ("mpt mdt", "America/Denver"),
        ("ppt pdt pacific", "America/Los_Angeles"),
        ("est", "-05:00"),
        ("aest", "+10:00"),
    ];
    let mut pieces = text.split([' ', '(', ')', '[', ']', ',', ':']);
    if let Some(zone) = pieces.find_map(|piece| piece.contains('/').then(|| TimeZone::get(piece).ok())?) {
        return Some(zone);
    }
    let words = Words::new(text);
    if let Some((_, name)) = ZONES.iter().find(|(abbreviations, _)| words.has_word(abbreviations)) {
        return parse_timezone(if words.has_part("easternstandard") { "-05:00" } else { name });
    }
    let lower = text.to_ascii_lowercase();
    let after = &lower[lower.find("utc").or_else(|| lower.find("gmt"))? + 3..];
    let offset: String = after.chars().take_while(|c| " +-:0123456789".contains(*c)).filter(|c| *c != ' ').collect();
    fixed(parse_offset(&offset).unwrap_or(0))
}

pub(super) fn zone_name(zone: &TimeZone) -> String {
    match (zone.iana_name(), zone.to_fixed_offset()) {
        (Some("Europe/Brussels"), _) => "CET/CEST".into(),
        (Some(name), _) => name.into(),
        (None, Ok(offset)) => format!("UTC{offset}"),
        (None, Err(_)) => "local time".into(),
    }
}

/// Whether two zones show the same time in the winter and summer of a recent year.
pub(super) fn same_clock(a: &TimeZone, b: &TimeZone) -> bool {
    let mid_january_and_july_2025 = [1_736_899_200, 1_752_537_600].map(|second| Timestamp::constant(second, 0));
    mid_january_and_july_2025.iter().all(|&instant| a.to_offset(instant) == b.to_offset(instant))
}
