//! Numbers with either decimal mark, thousands marks and the signs that spreadsheets add.

use offerstack_input::{Fault, LARGEST_NUMBER};

use crate::words::quoted;

/// What separates a number's whole part from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl DecimalMark {
    /// Each choice under the word that case files and flags use for it.
    pub const WORDS: [(&str, Self); 2] = [("point", Self::Point), ("comma", Self::Comma)];

    /// The mark that most of the cells can only be read with, if any cell tells.
    pub(crate) fn shown_by<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        const ENOUGH: usize = 500;
        let votes = cells.filter_map(|cell| match (Self::Point.parse(cell), Self::Comma.parse(cell)) {
            (Some(_), None) => Some(1),
            (None, Some(_)) => Some(-1),
            _ => None,
        });
        votes.take(ENOUGH).reduce(|a: i32, b| a + b).map(|lead| if lead >= 0 { Self::Point } else { Self::Comma })
    }

    pub(crate) fn parse(self, cell: &str) -> Option<f64> {
        let is_plain = self == Self::Point || !cell.contains('.');
        let value = match cell.parse::<f64>() {
            Ok(value) if is_plain => value,
            _ => self.parse_decorated(cell)?,
        };
        value.is_finite().then_some(value)
    }

    fn parse_decorated(self, cell: &str) -> Option<f64> {
        let (negative, digits) = split_sign(cell);
        let (decimal, thousands) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
        if !digits.starts_with(|c: char| c.is_ascii_digit() || c == decimal) || digits.len() == 1 && whole.is_empty() {
            return None;
        }
        if whole.bytes().any(|byte| matches!(byte, b'-' | b'/' | b':')) {
            return None;
        }
        let groups: Vec<&str> = whole.split([thousands, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
        // India groups by two above the thousands, as in 1,23,456.
        let is_grouped_by = |size: usize| match &groups[..] {
            [first, middle @ .., last] => {
                (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size) && last.len() == 3
            }
            _ => false,
        };
        let is_grouped = !groups[0].starts_with('0') && (is_grouped_by(3) || self == Self::Point && is_grouped_by(2));
        if groups.len() > 1 && !is_grouped {
            return None;
        }
        let value: f64 = format!("{}.{fraction}", groups.concat()).parse().ok()?;
        Some(if negative { -value } else { value })
    }
}

/// Takes off a currency symbol, and a minus sign or an accountant's brackets, triangle or closing minus.
fn split_sign(cell: &str) -> (bool, &str) {
    let is_currency = |c: char| matches!(c, '€' | '$' | '£' | '¥' | '₩' | '₹') || c.is_whitespace();
    let cell = cell.trim_matches(is_currency);
    let negative = cell.strip_prefix(['-', '−', '–', '▲']).or_else(|| cell.strip_prefix('(')?.strip_suffix(')'));
    let negative = negative.or_else(|| cell.strip_suffix('-'));
    (negative.is_some(), negative.or(cell.strip_prefix('+')).unwrap_or(cell).trim_matches(is_currency))
}

/// Whether a cell is a number with either mark.
pub(crate) fn is_number(cell: &str) -> bool {
    let (mut has_digit, mut is_plain) = (false, true);
    for (at, byte) in cell.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => has_digit = true,
            b':' | b'/' | b'_' => return false,
            b'-' if at == 0 => {}
            _ => is_plain = false,
        }
    }
    has_digit
        && (is_plain && cell.len() < 300
            || DecimalMark::Point.parse(cell).or_else(|| DecimalMark::Comma.parse(cell)).is_some())
}

/// Whether a cell says that there is no value.
pub(crate) fn is_missing(cell: &str) -> bool {
    const MARKERS: [&str; 21] = [
        "", "-", "---", ".", "－", "n.e.", "k.a.", "--", "–", "—", "n/e", "n/a", "#n/a", "#nv", "n.a.", "n/d", "n.d.",
        "na", "nan", "null", "none",
    ];
    !cell.as_bytes().last().is_some_and(u8::is_ascii_digit)
        && MARKERS.iter().any(|marker| marker.eq_ignore_ascii_case(cell))
}

/// A cell's number. Without a known mark, only a number that reads the same with both is taken.
pub(crate) fn read_number(cell: &str, column: &str, mark: Option<DecimalMark>) -> Result<f64, Fault> {
    let fault = |problem: &str, remedy: &str| {
        Err(Fault::new(format!("{} in column {} {problem}", quoted(cell), quoted(column)), remedy))
    };
    let value = match mark {
        Some(mark) => mark.parse(cell),
        None => match (DecimalMark::Point.parse(cell), DecimalMark::Comma.parse(cell)) {
            (Some(point), Some(comma)) if point != comma => {
                return fault(
                    &format!("may be {point} or {comma}, and no other number shows the decimal mark"),
                    "save the numbers without thousands marks and with 2 or 4 decimals or, for a history, \
                     set `decimal` (`--decimal`) to `point` or `comma`",
                );
            }
            (point, comma) => point.or(comma),
        },
    };
    match value {
        Some(value) if value.abs() <= LARGEST_NUMBER => Ok(value),
        Some(_) => fault("is larger than 1e12", "correct the cell"),
        None if is_number(cell) => fault("has another decimal mark than the rest", "use one decimal mark throughout"),
        None => fault("is not a number", "correct the cell"),
    }
}

/// The text of a number from a typed file, written so that its point cannot pass for a thousands mark.
pub(crate) fn unmistakable(number: impl ToString) -> String {
    let text = number.to_string();
    if text.rsplit_once('.').is_some_and(|(_, fraction)| fraction.len() == 3) { text + "0" } else { text }
}
