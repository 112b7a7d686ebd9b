//! An offer in the layout that its exchange takes.

use offerstack_input::{Fault, Faults};
use offerstack_series::Horizon;

use super::day::Day;
use super::draft::{Draft, ExchangeFiles};
use super::product::Service;
use super::read::read_submission;
use super::{ercot, nordpool, reserve_bid};
use crate::{Layout, Offer, Rules};

/// Checks an offer against the rules and lays it out as the exchange takes it.
///
/// There is no file for an undated horizon, or for energy on an exchange without a known layout.
/// The faults are the breaches of the rules, or else what the layout or a saved auction cannot hold.
pub fn submission_files(
    offer: &Offer,
    rules: &Rules,
    horizon: &Horizon,
    product: Service,
    currency: &str,
) -> Result<ExchangeFiles, Faults> {
    Faults::check(offer.violations(rules, horizon).into_iter().map(Fault::from).collect())?;
    let mut draft = Draft::new(offer, rules, horizon, currency);
    let days = Day::all(horizon, rules);
    if rules.layout != Layout::None {
        if days.is_empty() {
            draft.note("no exchange file is written, because the horizon has no dates");
        } else if days.len() > horizon.days().unwrap_or(0) {
            draft.note("the horizon's days are not the exchange's, so its files cover parts of delivery days");
        }
    }
    for day in &days {
        match (product, rules.layout) {
            (Service::Energy, Layout::NordPool) => nordpool::write(&mut draft, day)?,
            (Service::Energy, Layout::Ercot) => ercot::write(&mut draft, day)?,
            (Service::Energy, Layout::None) if rules.name == "generic" => {}
            (Service::Energy, Layout::None) => {
                draft.note(&format!("no file layout is known for {}; enter the offers from the table", rules.name));
            }
            (Service::Energy, Layout::ReserveBid) => {
                return Err(draft
                    .fault("a ReserveBid document holds reserve, not energy", "name another exchange")
                    .into());
            }
            (Service::Reserve(..), Layout::Ercot) => draft.note("ERCOT's ancillary service offers are not written"),
            (Service::Reserve(process, direction), _) => reserve_bid::write(&mut draft, day, process, direction)?,
        }
    }
    let mut submission = draft.finish();
    if product != Service::Energy
        && rules.layout != Layout::ReserveBid
        && let Some(breach) = submission.files.iter().find_map(|(name, bytes)| breach_of_reserve_bid(name, bytes))
    {
        let note = format!(
            "no ReserveBid file is written for `{}`, because {breach}; set exchange = \"reserve_bid\" to get one",
            offer.market
        );
        (submission.files, submission.notes) = (Vec::new(), vec![note]);
    }
    Ok(submission)
}

/// Reserve that was offered under another exchange's rules need not keep those of the document that it is written in.
fn breach_of_reserve_bid(name: &str, bytes: &[u8]) -> Option<String> {
    let rules = Rules::of_layout(Layout::ReserveBid);
    match read_submission(name.as_ref(), &String::from_utf8_lossy(bytes), &rules) {
        Ok(orders) => orders.iter().flat_map(|order| order.violations(&rules)).next().map(|breach| breach.cause),
        Err(faults) => faults.into_iter().next().map(|fault| fault.cause),
    }
}
