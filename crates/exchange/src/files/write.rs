//! An offer in the layout that its exchange takes.

use offerstack_input::{Fault, Faults};
use offerstack_series::Horizon;

use super::day::Day;
use super::draft::{Draft, ExchangeFiles, uuid};
use super::read::read_submission;
use super::{ercot, nordpool, omie, reserve_bid};
use crate::{Layout, Offer, Rules, Service};

/// Checks an offer against the rules and lays it out as the exchange takes it.
///
/// There is no file for an undated horizon, or for energy on an exchange without a known layout.
/// The faults are the breaches of the rules, or else what the layout or a saved auction cannot hold.
/// The files of several offers go together with [`ExchangeFiles::join`].
pub fn submission_files(
    offer: &Offer,
    rules: &Rules,
    horizon: &Horizon,
    product: Service,
    currency: &str,
) -> Result<ExchangeFiles, Faults> {
    let rules = &rules.for_file_of(product);
    let violations =
        rules.currency_violation(&offer.market, currency).into_iter().chain(offer.violations(rules, horizon));
    Faults::check(violations.map(Fault::from).collect())?;
    let is_guest = product != Service::Energy && !matches!(rules.layout, Layout::ReserveBid | Layout::Ercot);
    // Reserve that was offered under another exchange's rules need not keep those of the document that it is written in.
    let document_rules = if is_guest { &rules.in_layout(Layout::ReserveBid).for_file_of(product) } else { rules };
    let hourly = offer.by_the_hour(document_rules, horizon);
    let (offer, horizon) = hourly.as_ref().map_or((offer, horizon), |hourly| (&hourly.0, &hourly.1));

    let mut draft = Draft::new(offer, document_rules, horizon, currency);
    let days = Day::all(horizon, rules);
    if rules.layout != Layout::None {
        if days.is_empty() {
            draft.note("no exchange file is written, because the horizon has no dates");
        } else if days.len() > horizon.days().unwrap_or(0) {
            draft.note("the horizon's days are not the exchange's, so its files cover parts of delivery days");
        }
    }
    days.iter().try_for_each(|day| write_day(&mut draft, day, product))?;
    let mut submission = draft.finish();
    let breach = |file| first_breach(file, document_rules);
    match (product != Service::Energy).then(|| submission.files.iter().find_map(breach)).flatten() {
        Some(breach) if is_guest => {
            let note = format!(
                "no ReserveBid file is written for `{}`, because {}; set exchange = \"reserve_bid\" to get one",
                offer.market, breach.cause
            );
            submission = ExchangeFiles::default();
            submission.notes.push(note);
        }
        Some(breach) => return Err(Fault::new(format!("{}: {}", offer.market, breach.cause), breach.remedy).into()),
        None => {}
    }
    Ok(submission)
}

fn write_day(draft: &mut Draft<'_>, day: &Day, product: Service) -> Result<(), Fault> {
    let rules = draft.rules;
    match (product, rules.layout) {
        (Service::Energy, Layout::NordPool) => nordpool::write(draft, day),
        (Service::Energy, Layout::Ercot) => ercot::write_energy(draft, day),
        (Service::Energy, Layout::None) if rules.name == "generic" => Ok(()),
        (Service::Energy, Layout::None) => {
            draft.note(&format!("no file layout is known for {}; enter the offers from the table", rules.name));
            if rules.name == "omie" { omie::write(draft, day) } else { Ok(()) }
        }
        (Service::Energy, Layout::ReserveBid) => {
            Err(draft.fault("a ReserveBid document holds reserve, not energy", "name another exchange"))
        }
        (Service::Reserve(process, direction), Layout::Ercot) => ercot::write_reserve(draft, day, process, direction),
        (Service::Reserve(process, direction), _) => reserve_bid::write(draft, day, process, direction),
    }
}

/// The first thing that a check of the file finds. Bids have limits that the stacks they come from do not show.
fn first_breach((name, bytes): &(String, Vec<u8>), rules: &Rules) -> Option<Fault> {
    match read_submission(name.as_ref(), &String::from_utf8_lossy(bytes), rules) {
        Ok(orders) => {
            let breach = orders.iter().flat_map(|order| order.violations(rules)).next()?;
            Some(Fault::new(breach.cause, breach.remedy))
        }
        Err(faults) => faults.into_iter().next().map(|fault| Fault::new(fault.cause, fault.remedy)),
    }
}

impl ExchangeFiles {
    /// Adds the files of another offer. Where the exchange would let one file replace another, the two become one.
    /// If they are more together than a file may hold, a note stands in its place.
    pub fn join(&mut self, mut other: Self) {
        for shared in other.shared {
            let Some(known) = self.shared.iter_mut().find(|known| known.key == shared.key) else {
                self.shared.push(shared);
                continue;
            };
            other.files.retain(|file| file.0 != shared.file);
            if let Some((first, second)) = known.document.text_of("mRID").zip(shared.document.text_of("mRID")) {
                known.document.set_text("mRID", uuid(&format!("{first}{second}")));
            }
            known.document.absorb(shared.document);
            known.markets.extend(shared.markets);
            let (name, markets) = (&known.file, known.markets.join("`, `"));
            self.notes.retain(|note| !note.starts_with(name));
            if let Some(most) = known.most_bids.filter(|&most| known.document.most_siblings("xvalue") > most) {
                self.files.retain(|file| file.0 != *name);
                self.notes.push(format!("{name} is not written, because `{markets}` have more than {most} steps in an hour between them; share those out with `max_steps` in their `exchange` tables"));
            } else if let Some(file) = self.files.iter_mut().find(|file| file.0 == *name) {
                file.1 = known.document.clone().into_document();
                self.notes
                    .push(format!("{name} holds the offers of `{markets}`, since one file would replace another"));
            }
        }
        other.notes.retain(|note| !self.notes.contains(note));
        self.notes.extend(other.notes);
        self.files.extend(other.files);
    }
}
