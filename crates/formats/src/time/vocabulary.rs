//! The words in dates and times.

use crate::words::{Words, is_among};

/// What may stand before a period's number.
pub(super) const PERIOD_WORDS: &[&str] = &[
    "h", "he", "hr", "hour", "ending", "end", "hora", "ora", "stunde", "heure", "uur", "godz", "hodina", "p", "period",
    "periodo", "sp", "q", "qh", "hh", "ph", "mtu", "isp", "interval", "slot", "block", "efa", "第", "時刻", "コマ",
];

/// The minutes by which a zone's abbreviation is ahead of UTC.
pub(super) fn abbreviation(name: &str) -> Option<i32> {
    const HOURS: [(&str, i32); 16] = [
        ("Z UTC GMT WET", 0),
        ("CET MEZ BST WEST", 1),
        ("CEST MESZ EET", 2),
        ("EEST MSK", 3),
        ("AWST SGT HKT", 8),
        ("JST KST", 9),
        ("AEST", 10),
        ("AEDT", 11),
        ("NZST", 12),
        ("NZDT", 13),
        ("ADT BRT", -3),
        ("EDT", -4),
        ("EST CDT", -5),
        ("CST MDT", -6),
        ("MST PDT", -7),
        ("PST", -8),
    ];
    let is_it = |names: &str| names.split(' ').any(|known| known.eq_ignore_ascii_case(name));
    HOURS.iter().find(|zone| is_it(zone.0)).map(|zone| zone.1 * 60)
}

/// A month by its name, or three or more letters of it, in English, German, Spanish, Portuguese, Italian, French,
/// Dutch or a Nordic language.
pub(super) fn month_named(word: &str) -> Option<i32> {
    const NAMES: [&str; 12] = [
        "january januari janner enero janeiro gennaio janvier",
        "february februari febrero fevereiro febbraio fevrier",
        "march marz maerz mrz marzo marco mars marts maart mrt",
        "april abril aprile avril",
        "may mai mayo maio maggio mei maj",
        "june juni junio junho giugno juin",
        "july juli julio julho luglio juillet",
        "august augusti augustus agosto aout",
        "september septiembre setiembre setembro settembre septembre",
        "october oktober octubre outubro ottobre octobre",
        "november noviembre novembro novembre",
        "december dezember desember diciembre dezembro dicembre decembre",
    ];
    if word.len() < 3 {
        return None;
    }
    let plain = if word.is_ascii() { word.to_ascii_lowercase() } else { Words::new(word).joined().into() };
    let is_it = |names: &str| plain.len() >= 3 && names.split(' ').any(|name| name.starts_with(&plain));
    (1..).zip(NAMES).find(|(_, names)| is_it(names)).map(|month| month.0)
}

/// Whether a word is a day of the week, and which, from 0 for Monday, if it is English.
pub(super) fn weekday_named(word: &str) -> Option<Option<i8>> {
    const ENGLISH: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
    const OTHERS: &str = "mo tu we th fr sa su di mi do so montag dienstag mittwoch donnerstag freitag samstag sonntag \
                          lun mar mié mie jue vie sáb sab dom lunes martes miércoles miercoles jueves viernes sábado \
                          sabado domingo mer jeu ven sam dim lundi mardi mercredi jeudi vendredi samedi dimanche \
                          月 火 水 木 金 土 日 월 화 수 목 금 토 일";
    if word.is_empty() {
        return None;
    }
    let word = word.to_lowercase();
    let english = (0..).zip(ENGLISH).find(|(_, name)| word.len() >= 3 && name.starts_with(&word)).map(|day| day.0);
    (english.is_some() || is_among(&word, OTHERS)).then_some(english)
}
