//! What the writers of all layouts share: the offer, the notes on it and the files' names.

use offerstack_input::Fault;
use offerstack_series::Horizon;
use sha2::{Digest, Sha256};

use super::day::{Day, Period};
use super::xml::Element;
use crate::tick::Tick;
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
    pub(super) shared: Vec<Shared>,
}

/// A file that replaces any earlier one with its key, and so must hold every offer that has that key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Shared {
    pub(super) key: String,
    pub(super) file: String,
    pub(super) markets: Vec<String>,
    pub(super) document: Element,
    /// The most bids that a period may have.
    pub(super) most_bids: Option<usize>,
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

    /// A period's rises as `(price, mw)` bids of a size that the exchange takes. A reserve that goes both `ways` and is
    /// bid for each by itself asks half of its price for each.
    pub(super) fn reserve_bids(&mut self, period: &Period, ways: usize) -> Result<Vec<(f64, f64)>, Fault> {
        let (stack, rules) = (&self.stacks()?[period.index], self.rules);
        if let Some((_, total)) = stack.steps().iter().find(|step| step.1 < 0.0) {
            let cause = format!("period {} offers {total} MW, and a reserve bid only sells", period.index + 1);
            return Err(self.fault(&cause, "set the market's `min_mw` to 0 or more"));
        }
        if ways > 1 {
            self.note("up and down are bid apart, each at half the price, and may be accepted apart; a market for each `direction` models that");
        }
        let (price_tick, mut bids) = (Tick::of(rules.price_tick), Vec::new());
        for (price, mw) in stack.rises() {
            let price = if ways > 1 {
                0.0 - price_tick.times(price_tick.count_at_or_below(-price / ways as f64))
            } else {
                price
            };
            bids.extend(pieces(mw, rules).into_iter().map(|mw| (price, mw)));
        }
        Ok(bids)
    }

    pub(super) fn file_count(&self) -> usize {
        self.submission.files.len()
    }

    pub(super) fn add_shared_file(
        &mut self,
        kind: &str,
        day: &Day,
        extension: &str,
        document: Element,
        key: String,
        most_bids: Option<usize>,
    ) {
        self.add_file(kind, day, extension, document.clone().into_document());
        let (file, markets) = (self.submission.files[self.file_count() - 1].0.clone(), vec![self.offer.market.clone()]);
        self.submission.shared.push(Shared {
            key: format!("{kind} {} {key}", day.date),
            file,
            markets,
            document,
            most_bids,
        });
    }

    pub(super) fn add_file(&mut self, kind: &str, day: &Day, extension: &str, content: Vec<u8>) {
        let owner: Vec<String> =
            [&self.offer.market].into_iter().chain(&self.offer.unit).map(|name| slug(name)).collect();
        self.submission.files.push((format!("{kind}.{}.{}.{extension}", owner.join("."), day.date), content));
    }
}

/// The fewest bids that are not too large, as equal as the tick allows so that none is too small.
fn pieces(mw: f64, rules: &Rules) -> Vec<f64> {
    /// More than a whole document may hold: such a step is left whole, to be refused.
    const MOST: f64 = 2000.0;
    let tick = Tick::of(rules.volume_tick_mw);
    let Some(most) = rules.max_bid_mw.filter(|&most| mw > most && mw / most <= MOST && tick.holds(mw)) else {
        return vec![mw];
    };
    let ticks = tick.nearest_count(mw);
    let count = (ticks / tick.count_at_or_below(most).max(1.0)).ceil();
    let up_to = |piece: usize| (ticks * piece as f64 / count).ceil();
    (0..count as usize).map(|piece| tick.times(up_to(piece + 1) - up_to(piece))).collect()
}

/// A UUID that depends on the text alone, marked as version 4 since receivers expect that.
pub(super) fn uuid(text: &str) -> String {
    let hex = digest(text);
    format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[12..15], &hex[15..18], &hex[18..30])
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
