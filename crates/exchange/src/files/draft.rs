//! What the writers of all layouts share: the offer, the notes on it and the files' names.

use offerstack_input::Fault;
use offerstack_series::Horizon;
use sha2::{Digest, Sha256};

use super::day::Day;
use crate::{Form, Offer, Rules, Stack};

/// The most characters of a user's name that go into a file's name.
const LONGEST_SLUG: usize = 40;

/// An offer's files, one for each of the exchange's delivery days.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExchangeFiles {
    /// Each file's name and content. A name holds only letters, digits, `_`, `-` and single dots.
    pub files: Vec<(String, Vec<u8>)>,
    /// What the user should know before submitting, such as a placeholder that is still in a file.
    pub notes: Vec<String>,
}

/// A submission being written.
pub(super) struct Draft<'a> {
    pub(super) offer: &'a Offer,
    pub(super) rules: &'a Rules,
    pub(super) horizon: &'a Horizon,
    pub(super) currency: &'a str,
    /// The keys for which a placeholder was written.
    missing: Vec<&'static str>,
    submission: ExchangeFiles,
}

impl<'a> Draft<'a> {
    pub(super) fn new(offer: &'a Offer, rules: &'a Rules, horizon: &'a Horizon, currency: &'a str) -> Self {
        Self { offer, rules, horizon, currency, missing: Vec::new(), submission: ExchangeFiles::default() }
    }

    pub(super) fn finish(mut self) -> ExchangeFiles {
        if !self.missing.is_empty() {
            let keys = self.missing.join("`, `");
            self.note(&format!("the file holds placeholders until the market's `exchange` table gives `{keys}`"));
        }
        self.submission
    }

    pub(super) fn note(&mut self, text: &str) {
        let note = format!("{}: {text}", self.offer.market);
        if !self.submission.notes.contains(&note) {
            self.submission.notes.push(note);
        }
    }

    pub(super) fn fault(&self, cause: &str, remedy: &str) -> Fault {
        Fault::new(format!("{}: {cause}", self.offer.market), remedy)
    }

    /// The value of a key of the `exchange` table, or the key in capitals as a placeholder.
    pub(super) fn detail(&mut self, key: &'static str, value: Option<&str>) -> String {
        if value.is_none() && !self.missing.contains(&key) {
            self.missing.push(key);
        }
        value.map_or_else(|| key.to_uppercase(), String::from)
    }

    /// The exchange's name for the unit that offers, if one does.
    pub(super) fn unit(&self) -> Option<&'a str> {
        let unit = self.offer.unit.as_ref()?;
        Some(self.rules.details.units.get(unit).unwrap_or(unit))
    }

    pub(super) fn stacks(&self) -> Result<&'a [Stack], Fault> {
        match &self.offer.form {
            Form::Stacks(stacks) => Ok(stacks),
            Form::Blocks(_) => {
                Err(self.fault("this exchange's file has no place for exclusive blocks", "offer curves"))
            }
        }
    }

    pub(super) fn add_file(&mut self, kind: &str, day: &Day, extension: &str, content: Vec<u8>) {
        let owner: Vec<String> =
            [&self.offer.market].into_iter().chain(&self.offer.unit).map(|name| slug(name)).collect();
        self.submission.files.push((format!("{kind}.{}.{}.{extension}", owner.join("."), day.date), content));
    }
}

/// A user's name as part of a file name. A name that has to change gets a digest, so that no two share a file.
fn slug(name: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c.to_ascii_lowercase() } else { '_' };
    let slug: String = name.chars().map(plain).take(LONGEST_SLUG).collect();
    if slug == name && !name.is_empty() { slug } else { format!("{slug}-{}", &digest(name)[..8]) }
}

/// SHA-256 in hexadecimal.
pub(super) fn digest(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}
