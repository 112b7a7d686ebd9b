//! Time zones, as users and files name them.

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use super::parse::parse_offset;
use crate::words::Words;

/// The zone in which OMIE gives its days, for Portugal too.
pub(crate) const IBERIA: &str = "Europe/Madrid";

/// A zone by its IANA name, such as `Europe/Madrid`, or a fixed offset, such as `UTC+10` or `-05:00`.
pub fn parse_timezone(name: &str) -> Option<TimeZone> {
    let name = name.trim();
    let is_offset = name.contains(['+', '-']) && !name.contains('/');
    if is_offset { fixed(parse_offset(name)?) } else { TimeZone::get(name).ok().filter(|zone| !zone.is_unknown()) }
}

pub(crate) fn fixed(minutes: i32) -> Option<TimeZone> {
    Some(TimeZone::fixed(Offset::from_seconds(minutes * 60).ok()?))
}

/// Whether a name has `UTC` or `GMT` at an end of a word, as `HourUTC` does and `Dutch` does not.
pub(crate) fn names_utc(name: &Words) -> bool {
    name.words().iter().any(|word| ["utc", "gmt"].iter().any(|utc| word.starts_with(utc) || word.ends_with(utc)))
}

/// The zone that a column's name or a title states. There, `CET` includes its summer time.
pub(crate) fn zone_stated_in(text: &str) -> Option<TimeZone> {
    // These come first and in this order, since each holds a word that means another zone by itself.
    const PHRASES: [(&str, &str); 6] = [
        ("centraleurope", "Europe/Brussels"),
        ("easterneurope", "Europe/Athens"),
        ("australianeasternstandard", "+10:00"),
        ("australianeastern", "Australia/Sydney"),
        ("easternstandard", "-05:00"),
        ("pacificstandard", "-08:00"),
    ];
    const ZONES: [(&str, &str); 14] = [
        ("cet cest mez mesz", "Europe/Brussels"),
        ("eet eest", "Europe/Athens"),
        ("wet", "Europe/Lisbon"),
        ("bst", "Europe/London"),
        ("ept edt eastern", "America/New_York"),
        ("cpt cdt", "America/Chicago"),
        ("mpt mdt", "America/Denver"),
        ("ppt pdt pacific", "America/Los_Angeles"),
        ("est", "-05:00"),
        ("aedt", "Australia/Sydney"),
        ("aest", "+10:00"),
        ("jst", "Asia/Tokyo"),
        ("kst", "Asia/Seoul"),
        ("nzst nzdt", "Pacific/Auckland"),
    ];
    let mut pieces = text.split([' ', '(', ')', '[', ']', ',', ':']);
    if let Some(zone) = pieces.find_map(|piece| piece.contains('/').then(|| TimeZone::get(piece).ok())?) {
        return Some(zone);
    }
    let words = Words::new(text);
    let by_phrase = PHRASES.iter().find(|(phrase, _)| words.has_part(phrase));
    match by_phrase.or_else(|| ZONES.iter().find(|(abbreviations, _)| words.has_word(abbreviations))) {
        Some((_, name)) => parse_timezone(name),
        None if names_utc(&words) => fixed(offset_after_utc(text)?),
        None => None,
    }
}

/// The zone that a title or a file's name gives in passing. Only a sign that is no ordinary word counts, and not beside
/// a time of day, which is that of the download.
pub(crate) fn zone_mentioned_in(text: &str) -> Option<TimeZone> {
    let has_sign = Words::new(text).has_word("utc gmt cet cest mez mesz eet eest aest jst kst");
    let has_time =
        text.split([' ', 'T']).any(|word| word.starts_with(|c: char| c.is_ascii_digit()) && word.contains(':'));
    (has_sign && !has_time).then(|| zone_stated_in(text))?
}

/// The minutes in `UTC+1` or `GMT - 03:30`, and 0 if no signed number follows. `None` if that number is no offset.
fn offset_after_utc(text: &str) -> Option<i32> {
    let lower = text.to_ascii_lowercase();
    let signed = ["utc", "gmt"].iter().flat_map(|utc| lower.split(utc).skip(1)).find_map(|after| {
        let sign = after.trim_start().chars().next().filter(|sign| "+-−".contains(*sign))?;
        let number = after.trim_start()[sign.len_utf8()..].trim_start();
        let digits = number.split(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').next()?;
        let digits = digits.trim_end_matches([':', '.']);
        (!digits.is_empty()).then(|| format!("{sign}{digits}"))
    });
    signed.map_or(Some(0), |offset| parse_offset(&offset))
}

pub(crate) fn zone_name(zone: &TimeZone) -> String {
    match (zone.iana_name(), zone.to_fixed_offset()) {
        (Some("Europe/Brussels"), _) => "CET/CEST".into(),
        (Some(name), _) => name.into(),
        (None, Ok(offset)) => format!("UTC{offset}"),
        (None, Err(_)) => "local time".into(),
    }
}

/// Whether an abbreviation on every row means the local time of `zone`, and not the offset that it stands for elsewhere:
/// `CST` in China, or `CET` in summer.
pub(crate) fn is_local_name(label: &str, zone: &TimeZone, has_summer: bool) -> bool {
    let winter = zone.to_offset_info(Timestamp::constant(MID_JANUARY_AND_JULY_2025[0], 0));
    let is_other_offset = parse_offset(label).is_some_and(|minutes| minutes * 60 != winter.offset().seconds());
    let holds_all_year = ["CET", "EET", "WET"].contains(&winter.abbreviation());
    winter.abbreviation().eq_ignore_ascii_case(label) && (is_other_offset || has_summer && holds_all_year)
}

const MID_JANUARY_AND_JULY_2025: [i64; 2] = [1_736_899_200, 1_752_537_600];

/// Whether two zones show the same time in the winter and summer of a recent year.
pub(crate) fn same_clock(a: &TimeZone, b: &TimeZone) -> bool {
    let instants = MID_JANUARY_AND_JULY_2025.map(|second| Timestamp::constant(second, 0));
    instants.iter().all(|&instant| a.to_offset(instant) == b.to_offset(instant))
}
