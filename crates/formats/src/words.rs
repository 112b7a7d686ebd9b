//! Names compared without regard to letter case, accents and punctuation.

use unicode_normalization::UnicodeNormalization;

/// A column name or label as lower-case words without accents.
#[derive(Clone, Debug, Default)]
pub(crate) struct Words {
    words: Vec<String>,
    /// The words run together, so that `SettlementDate`, `SETTLEMENTDATE` and `settlement_date` are equal.
    joined: String,
}

impl Words {
    pub(crate) fn new(text: &str) -> Self {
        let folded: String;
        let text = if text.is_ascii() {
            text
        } else {
            folded = text.nfkd().filter(|letter| !('\u{300}'..='\u{36f}').contains(letter)).nfc().collect();
            &folded
        };
        let (mut plain, mut before) = (String::with_capacity(text.len()), ' ');
        for letter in text.chars() {
            // The W of kWh starts no word.
            let starts_word = before.is_lowercase() && letter.is_uppercase() && (before, letter) != ('k', 'W');
            if starts_word || is_east_asian(before) != is_east_asian(letter) {
                plain.push(' ');
            }
            before = letter;
            match letter {
                '€' => plain.push_str(" eur "),
                '£' => plain.push_str(" gbp "),
                '$' => plain.push_str(" dollar "),
                '¢' => plain.push_str(" cent "),
                '¥' => plain.push_str(" yen "),
                '₩' => plain.push_str(" krw "),
                '₹' => plain.push_str(" inr "),
                '₺' => plain.push_str(" tl "),
                _ if letter.is_alphanumeric() => plain.extend(letter.to_lowercase().map(without_stroke)),
                _ => plain.push(' '),
            }
        }
        let words: Vec<String> = plain.split_whitespace().map(String::from).collect();
        Self { joined: words.concat(), words }
    }

    /// The words before any unit in brackets.
    pub(crate) fn without_unit(text: &str) -> Self {
        Self::new(text.split(['(', '[', '（']).next().unwrap_or(text))
    }

    pub(crate) fn words(&self) -> &[String] {
        &self.words
    }

    pub(crate) fn joined(&self) -> &str {
        &self.joined
    }

    /// Whether the whole name is one of a list, which like those below is separated by spaces.
    pub(crate) fn is(&self, list: &str) -> bool {
        is_among(&self.joined, list)
    }

    /// Whether one of the name's words is in the list.
    pub(crate) fn has_word(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_among(word, list))
    }

    /// Whether an item of the list occurs anywhere in the name.
    pub(crate) fn has_part(&self, list: &str) -> bool {
        items(list).any(|part| self.joined.as_bytes().windows(part.len()).any(|run| run[0] == part[0] && run == part))
    }
}

/// Whether a word is in a list that is separated by spaces.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    items(list).any(|known| known == word.as_bytes())
}

fn items(list: &str) -> impl Iterator<Item = &[u8]> {
    list.as_bytes().split(|&byte| byte == b' ').filter(|item| !item.is_empty())
}

/// These scripts set no space between a word of theirs and one in Latin letters.
fn is_east_asian(letter: char) -> bool {
    ('\u{3040}'..='\u{d7af}').contains(&letter)
}

/// The letters that Unicode does not take apart into a plain one and an accent.
fn without_stroke(letter: char) -> char {
    match letter {
        'đ' => 'd',
        'ı' => 'i',
        'ł' => 'l',
        'ø' => 'o',
        _ => letter,
    }
}

/// A cell as a message quotes it: on one line, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 70;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().count() > LONGEST { "…" } else { "" })
}

/// Names as a message lists them.
pub(crate) fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    const SHOWN: usize = 30;
    let names: Vec<S> = names.into_iter().collect();
    let list = names.iter().take(SHOWN).map(|name| quoted(name.as_ref())).collect::<Vec<_>>().join(", ");
    if names.len() > SHOWN { format!("{list} and {} more", names.len() - SHOWN) } else { list }
}

/// `1 row`, `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
