//! Lines of MPS fields, in free or fixed format.

use offerstack_input::{Fault, Faults, suggest};

use super::fields::{is_one_of, unsupported};
use super::text::Text;

/// The columns, from 0, of the six fields of a fixed-format record.
const FIXED_FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];
/// The column from which a fixed-format record may hold its card number.
const CARD_NUMBER: usize = 72;
/// One slip can fault every later line, so reading stops here.
const MOST_FAULTS: usize = 10;

/// One of the three files' readers.
pub(super) trait Reader {
    /// The words that open a section.
    const SECTIONS: &'static [&'static str];
    /// The words that open a section of the format that is not read.
    const UNSUPPORTED: &'static [&'static str];
    /// Whether a file without ENDATA is refused, because nothing else would show that it was cut short.
    const MUST_END: bool = false;

    /// Takes a section's first line: its word from [`Self::SECTIONS`] and the rest.
    fn open(&mut self, section: &'static str, rest: &[&str]) -> Result<(), Fault>;

    /// Takes a line within a section.
    fn record(&mut self, section: &'static str, fields: &[&str], line: usize) -> Result<(), Fault>;
}

#[derive(Clone, Copy)]
enum Format {
    Free,
    Fixed,
}

/// Feeds a new reader in free format; if that fails, in fixed format, where names may hold spaces.
///
/// The faults are those of the format that got further. Without any, it also gives a note on how the text ends.
pub(super) fn feed<R: Reader>(text: &Text, new: impl Fn() -> R) -> Result<(R, Option<String>), Faults> {
    let mut reader = new();
    let mut faults = feed_as(text, Format::Free, &mut reader);
    if !faults.is_empty() {
        reader = new();
        let fixed = feed_as(text, Format::Fixed, &mut reader);
        if fixed.first().is_none_or(|first| first.line > faults[0].line) {
            faults = fixed;
        }
    }
    Faults::check(faults.into_iter().map(|fault| fault.in_file(&text.file)).collect())
        .map(|()| (reader, note_on_end(text)))
}

fn is_end(line: &str) -> bool {
    is_one_of(line.trim(), &["ENDATA", "ENDDATA"])
}

fn note_on_end(text: &Text) -> Option<String> {
    let mut rest = text.lines().skip_while(|(_, line)| !is_end(line));
    match (rest.next(), rest.find(|(_, line)| !is_end(line))) {
        (None, _) if !text.is_followed => {
            Some(format!("`{}` ends without ENDATA; check that it is whole", text.name()))
        }
        (_, Some((line, _))) => {
            Some(format!("`{}` goes on after ENDATA, and is not read from line {line} on", text.name()))
        }
        _ => None,
    }
}

fn feed_as<R: Reader>(text: &Text, format: Format, reader: &mut R) -> Vec<Fault> {
    let (mut faults, mut section, mut last) = (Vec::new(), None, 1);
    for (number, line) in text.lines() {
        last = number;
        if is_end(line) {
            return faults;
        }
        match feed_line(reader, format, &mut section, number, line) {
            Ok(()) => {}
            Err(Refusal::OfRecord(fault)) if faults.len() + 1 < MOST_FAULTS => faults.push(fault.at_line(number)),
            Err(Refusal::OfRecord(fault) | Refusal::OfSection(fault)) => {
                faults.push(fault.at_line(number));
                return faults;
            }
        }
    }
    if (R::MUST_END || section.is_none()) && !text.is_followed {
        let unfinished = Fault::new("the file ends without ENDATA", "check that it is whole, and end it with ENDATA");
        faults.push(unfinished.at_line(last));
    }
    faults
}

/// Why a line was not read.
enum Refusal {
    OfRecord(Fault),
    /// After a fault in a section's first line, the lines below it cannot be understood.
    OfSection(Fault),
}

/// Reads a line that is not blank, and keeps `section` up to date.
fn feed_line<R: Reader>(
    reader: &mut R,
    format: Format,
    section: &mut Option<&'static str>,
    number: usize,
    line: &str,
) -> Result<(), Refusal> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let first = words[0];
    if header(line, &words, R::UNSUPPORTED, *section).is_some() {
        return Err(Refusal::OfSection(unsupported(first)));
    }
    if let Some(opened) = header(line, &words, R::SECTIONS, *section) {
        *section = Some(opened);
        return reader.open(opened, &words[1..]).map_err(Refusal::OfSection);
    }
    let unknown = || Refusal::OfSection(unknown_section(first, R::SECTIONS));
    let open = section.ok_or_else(unknown)?;
    let looks_like_header = !line.starts_with(char::is_whitespace) && words.len() <= 2 && first.len() > 1;
    let read = format.fields(line, words).and_then(|fields| reader.record(open, &fields, number));
    read.map_err(|fault| if looks_like_header { unknown() } else { Refusal::OfRecord(fault) })
}

/// The section that a line opens. Free format lets `RHS row 5` start in the first column too, and some files indent
/// their headers, which are then told from records by having no number and standing where no list of names can.
fn header(text: &str, words: &[&str], sections: &[&'static str], open: Option<&str>) -> Option<&'static str> {
    let section = *sections.iter().find(|section| section.eq_ignore_ascii_case(words[0]))?;
    let is_number = |word: &&str| word.parse::<f64>().is_ok();
    let is_header = match open {
        _ if !text.starts_with(char::is_whitespace) => section == "NAME" || !words.get(2).is_some_and(is_number),
        None => true,
        Some("PERIODS" | "ROWS" | "COLUMNS") => words.len() == 1,
        Some(_) => !words.iter().any(is_number),
    };
    is_header.then_some(section)
}

fn unknown_section(word: &str, sections: &[&str]) -> Fault {
    let shown: String = word.chars().take(40).flat_map(char::escape_debug).collect();
    Fault::new(format!("`{shown}` opens no section of this file"), suggest(word, sections))
}

impl Format {
    /// A record's fields that are not blank, without a trailing `$` comment.
    fn fields<'a>(self, text: &'a str, words: Vec<&'a str>) -> Result<Vec<&'a str>, Fault> {
        let mut fields = match self {
            Self::Free => words,
            Self::Fixed => fixed_fields(text)?,
        };
        if let Some(comment) = (2..fields.len()).find(|&at| fields[at].starts_with('$')) {
            fields.truncate(comment);
        }
        Ok(fields)
    }
}

fn fixed_fields(text: &str) -> Result<Vec<&str>, Fault> {
    let field = |&(from, to): &(usize, usize)| text.get(from.min(text.len())..to.min(text.len())).map(str::trim);
    let fields: Vec<&str> = FIXED_FIELDS.iter().filter_map(field).filter(|field| !field.is_empty()).collect();
    // Text between the fields would be lost.
    let words = text.get(..CARD_NUMBER).unwrap_or(text).split_whitespace();
    if fields.is_empty() || !fields.iter().flat_map(|field| field.split_whitespace()).eq(words) {
        let remedy = "align them, or take the spaces out of all names";
        return Err(Fault::new("the fields are not in their fixed columns", remedy));
    }
    Ok(fields)
}
