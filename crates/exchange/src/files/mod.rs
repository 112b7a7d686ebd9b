//! The files that exchanges take: writing them, and reading them back.

mod auction;
mod day;
mod ercot;
mod nordpool;
mod nordpool_read;
mod order;
mod reserve_bid;
mod xml;

use offerstack_input::{Fault, Faults};
use offerstack_series::Horizon;
use sha2::{Digest, Sha256};

use crate::{Form, Layout, Offer, Rules, Stack};
use day::Day;
pub(crate) use day::local_time;
pub use order::{Order, layout_of, read_submission};
pub use reserve_bid::{Direction, Process};

/// What a market trades.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Product {
    /// Energy.
    Energy,
    /// Reserve capacity.
    Reserve(Process, Direction),
}

/// An offer's files, one for each of the exchange's delivery days.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Submission {
    /// Each file's name and content. A name holds only letters, digits, `_`, `-` and single dots.
    pub files: Vec<(String, Vec<u8>)>,
    /// What the user should know before submitting, such as a placeholder that is still in a file.
    pub notes: Vec<String>,
}

/// Checks an offer against the rules and lays it out as the exchange takes it.
///
/// There is no file for an undated horizon, or for energy on an exchange without a known layout.
pub fn submission_files(
    offer: &Offer,
    rules: &Rules,
    horizon: &Horizon,
    product: Product,
    currency: &str,
) -> Result<Submission, Faults> {
    Faults::check(offer.violations(rules, horizon).into_iter().map(Fault::from).collect())?;
    let mut draft = Draft { offer, rules, horizon, currency, missing: Vec::new(), submission: Submission::default() };
    let days = Day::all(horizon, rules);
    draft.note_calendar(&days);
    for day in &days {
        match (product, rules.layout) {
            (Product::Energy, Layout::NordPool) => nordpool::write(&mut draft, day)?,
            (Product::Energy, Layout::Ercot) => ercot::write(&mut draft, day)?,
            (Product::Energy, Layout::None) if rules.name == "generic" => {}
            (Product::Energy, Layout::None) => {
                draft.note(&format!("no file layout is known for {}; enter the offers from the table", rules.name));
            }
            (Product::Energy, Layout::ReserveBid) => {
                return Err(draft
                    .fault("a ReserveBid document holds reserve, not energy", "name another exchange")
                    .into());
            }
            (Product::Reserve(..), Layout::Ercot) => draft.note("ERCOT's ancillary service offers are not written"),
            (Product::Reserve(process, direction), _) => reserve_bid::write(&mut draft, day, process, direction)?,
        }
    }
    if !draft.missing.is_empty() {
        let keys = draft.missing.join("`, `");
        draft.note(&format!("the file holds placeholders until the market's `exchange` table gives `{keys}`"));
    }
    Ok(draft.submission)
}

/// A submission being written.
struct Draft<'a> {
    offer: &'a Offer,
    rules: &'a Rules,
    horizon: &'a Horizon,
    currency: &'a str,
    /// The keys for which a placeholder was written.
    missing: Vec<&'static str>,
    submission: Submission,
}

impl<'a> Draft<'a> {
    fn note(&mut self, text: &str) {
        let note = format!("{}: {text}", self.offer.market);
        if !self.submission.notes.contains(&note) {
            self.submission.notes.push(note);
        }
    }

    fn fault(&self, cause: &str, remedy: &str) -> Fault {
        Fault::new(format!("{}: {cause}", self.offer.market), remedy)
    }

    fn note_calendar(&mut self, days: &[Day]) {
        if days.is_empty() && self.rules.layout != Layout::None {
            self.note("no exchange file is written, because the horizon has no dates");
        } else if days.len() > self.horizon.days().unwrap_or(0) && self.rules.layout != Layout::None {
            self.note("the horizon's days are not the exchange's, so its files cover parts of delivery days");
        }
    }

    /// The value of a key of the `exchange` table, or the key in capitals as a placeholder.
    fn detail(&mut self, key: &'static str, value: Option<&str>) -> String {
        if value.is_none() && !self.missing.contains(&key) {
            self.missing.push(key);
        }
        value.map_or_else(|| key.to_uppercase(), String::from)
    }

    /// The exchange's name for the unit that offers, if one does.
    fn unit(&self) -> Option<&'a str> {
        let unit = self.offer.unit.as_ref()?;
        Some(self.rules.details.units.get(unit).unwrap_or(unit))
    }

    fn stacks(&self) -> Result<&'a [Stack], Fault> {
        match &self.offer.form {
            Form::Stacks(stacks) => Ok(stacks),
            Form::Blocks(_) => {
                Err(self.fault("this exchange's file has no place for exclusive blocks", "offer curves"))
            }
        }
    }

    fn add_file(&mut self, kind: &str, day: &Day, extension: &str, content: Vec<u8>) {
        let owner: Vec<String> =
            [&self.offer.market].into_iter().chain(&self.offer.unit).map(|name| slug(name)).collect();
        self.submission.files.push((format!("{kind}.{}.{}.{extension}", owner.join("."), day.date), content));
    }
}

/// A user's name as part of a file name. A name that has to change gets a digest, so that no two share a file.
fn slug(name: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c.to_ascii_lowercase() } else { '_' };
    let slug: String = name.chars().map(plain).take(40).collect();
    if slug == name && !name.is_empty() { slug } else { format!("{slug}-{}", &digest(name)[..8]) }
}

/// SHA-256 in hexadecimal.
fn digest(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}
