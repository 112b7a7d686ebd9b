//! The words of an LP file.

use offerstack_input::Fault;

use super::fields::{is_one_of, number};
use super::text::Text;
use crate::matrix::{NO_LIMIT, Sense};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Section(Section),
    Name(&'a str),
    /// Without its sign.
    Number(f64),
    Sign(f64),
    Sense(Sense),
    Colon,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Objective {
        maximises: bool,
    },
    Rows,
    Bounds,
    Integers,
    Binaries,
    /// A fault, unless it is empty.
    Unsupported(&'static str),
    End,
}

const HEADERS: [(&[&str], Section); 10] = [
    (&["minimize", "minimise", "minimum", "min"], Section::Objective { maximises: false }),
    (&["maximize", "maximise", "maximum", "max"], Section::Objective { maximises: true }),
    (&["subject to", "such that", "s.t.", "st.", "st"], Section::Rows),
    (&["bounds", "bound"], Section::Bounds),
    (&["general constraints"], Section::Unsupported("general constraints")),
    (&["generals", "general", "gen", "integers", "integer"], Section::Integers),
    (&["binaries", "binary", "bin"], Section::Binaries),
    (&["semi-continuous", "semis", "semi"], Section::Unsupported("semi-continuous columns")),
    (&["sos"], Section::Unsupported("special ordered sets")),
    (&["end"], Section::End),
];

/// Every token, with its line.
pub(super) fn tokens(text: &Text) -> Result<Vec<(usize, Token<'_>)>, Fault> {
    let mut tokens = Vec::new();
    for (number, line) in text.all_lines() {
        let mut rest = line.split('\\').next().unwrap_or_default().trim();
        if let Some((section, after)) = header(rest, line.starts_with(char::is_whitespace), tokens.is_empty()) {
            tokens.push((number, Token::Section(section)));
            rest = after.trim_start();
        }
        while !rest.is_empty() {
            let (token, length) = token(rest).map_err(|fault| fault.at_line(number))?;
            tokens.push((number, token));
            rest = rest[length..].trim_start();
        }
    }
    Ok(tokens)
}

/// The section that a line opens, and the rest of the line. A column may be called `bin` or `end`, so a short word
/// opens a section only from the first column, and a word with more after it only if a sum or a name can follow.
fn header(line: &str, is_indented: bool, is_first: bool) -> Option<(Section, &str)> {
    let opens = |word: &str, section: Section| {
        let rest = line.get(word.len()..).filter(|_| line[..word.len()].eq_ignore_ascii_case(word))?;
        let is_plain = match section {
            Section::Objective { .. } => is_first,
            _ if rest.is_empty() => {
                !is_indented || word.len() > 3 || !matches!(section, Section::Integers | Section::Binaries)
            }
            Section::End => false,
            _ => !is_indented && rest.trim_start().starts_with(|c: char| c.is_alphabetic() || c == '_'),
        };
        (is_plain && (rest.is_empty() || rest.starts_with(char::is_whitespace))).then_some((section, rest))
    };
    HEADERS.iter().find_map(|(words, section)| words.iter().find_map(|word| opens(word, *section)))
}

/// The first token of a text that starts with one, and its length.
fn token(text: &str) -> Result<(Token<'_>, usize), Fault> {
    let unsupported =
        |what: &str| Err(Fault::new(format!("{what} are not supported"), "restate them with linear rows"));
    Ok(match text.as_bytes() {
        [b'-', b'>', ..] => return unsupported("indicator rows"),
        [b'[' | b'^' | b'*', ..] => return unsupported("products of columns"),
        [b'+', ..] => (Token::Sign(1.0), 1),
        [b'-', ..] => (Token::Sign(-1.0), 1),
        [b':', ..] => (Token::Colon, 1),
        [b'<', b'=', ..] | [b'=', b'<', ..] => (Token::Sense(Sense::AtMost), 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => (Token::Sense(Sense::AtLeast), 2),
        [b'=', b'=', ..] => (Token::Sense(Sense::Equal), 2),
        [b'<', ..] => (Token::Sense(Sense::AtMost), 1),
        [b'>', ..] => (Token::Sense(Sense::AtLeast), 1),
        [b'=', ..] => (Token::Sense(Sense::Equal), 1),
        [b'0'..=b'9' | b'.', ..] => {
            let length = number_length(text);
            // A decimal comma would otherwise start a name.
            let length = if text[length..].starts_with(',') { name_length(text) } else { length };
            (Token::Number(number(&text[..length])?), length)
        }
        _ => match &text[..name_length(text)] {
            word if is_one_of(word, &["inf", "infinity"]) => (Token::Number(NO_LIMIT), word.len()),
            name => (Token::Name(name), name.len()),
        },
    })
}

/// A column may follow its coefficient without a space.
fn number_length(text: &str) -> usize {
    let digits =
        |from: usize| from + text[from..].bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.').count();
    let end = digits(0);
    match text.as_bytes()[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}

/// Between brackets a name may hold anything but a space.
fn name_length(text: &str) -> usize {
    let mut depth = 0;
    let is_past = |c: char| {
        depth += i32::from(matches!(c, '[' | '(')) - i32::from(matches!(c, ']' | ')'));
        c.is_whitespace() || (depth <= 0 && "+-<>=:*^".contains(c))
    };
    text.find(is_past).unwrap_or(text.len())
}
