//! Stacks as a ReserveBid document of version 7.4: one divisible bid for each step.

use jiff::{Timestamp, tz::TimeZone};
use offerstack_input::Fault;
use serde_json::{Value, json};

use super::codes::{
    self, AUTOMATIC, BOTH_WAYS, COMPLETE_SET, CONTAINMENT, DISTURBANCE, DOWN, DYNAMIC, MANUAL, NORMAL, UP, YES,
};
use crate::files::day::{Day, Period, midnight};
use crate::files::draft::{self, Draft};
use crate::files::xml::{Element, branch, leaf};
use crate::service::{Direction, Process};

const NAMESPACE: &str = "urn:iec62325.351:tc57wg16:451-7:reservebiddocument:7:4";
/// The most characters of a resource's or an auction's id.
const LONGEST_NAME: usize = 60;

// Codes from ENTSO-E's lists.
const EIC_SCHEME: &str = "A01";
const HOURLY_CONTRACT: &str = "A13";
const MEGAWATT: &str = "MAW";
const SERVICE_PROVIDER: &str = "A46";

/// What all the bids of a document share.
#[derive(serde::Serialize)]
struct Terms<'a> {
    codes: Codes<'a>,
    sender: String,
    receiver: String,
    area: String,
    resource: Option<&'a str>,
    currency: Option<&'a str>,
    // These are no part of a bid's id, which must stay what it was for a correction to replace it.
    #[serde(skip)]
    receiver_role: &'a str,
    #[serde(skip)]
    market_product: Option<&'a str>,
    /// The least that may be accepted of a bid, where the document must say so.
    #[serde(skip)]
    least_mw: Option<f64>,
}

/// A product's codes, from ENTSO-E's lists unless the case gives its own.
#[derive(serde::Serialize)]
struct Codes<'a> {
    document: &'a str,
    process: &'a str,
    business: &'a str,
    direction: &'a str,
    auction: Option<&'a str>,
    agreement: Option<&'a str>,
}

/// One step's rise, or a piece of it.
struct Bid<'a> {
    period: &'a Period,
    /// Its place among the period's bids, cheapest first.
    rank: usize,
    price: f64,
    mw: f64,
}

pub(in crate::files) fn write(
    draft: &mut Draft<'_>,
    day: &Day,
    process: Process,
    direction: Direction,
) -> Result<(), Fault> {
    // Restoration reserve is bought each way by itself.
    let is_split = direction == Direction::Both && process != Process::Containment;
    let directions: &[Direction] = if is_split { &[Direction::Up, Direction::Down] } else { &[direction] };
    let mut bids = Vec::new();
    for period in &day.periods {
        let own = draft.reserve_bids(period, directions.len())?.into_iter().enumerate();
        bids.extend(own.map(|(rank, (price, mw))| Bid { period, rank, price, mw }));
    }
    if bids.is_empty() {
        draft.note(&format!("no reserve is offered on {}, so the document holds no bid", day.date));
    }
    let terms = directions.iter().map(|&direction| terms(draft, process, direction)).collect::<Result<Vec<_>, _>>()?;
    let all_series = terms.iter().flat_map(|terms| bids.iter().map(|bid| series(draft, terms, bid)));
    let fields = heading(draft, &terms[0], day).into_iter().chain(all_series);
    let document = branch("ReserveBid_MarketDocument", fields).with("xmlns", NAMESPACE);
    match &terms[0] {
        Terms { codes: Codes { document: COMPLETE_SET, process, .. }, sender, area, .. } => {
            draft.add_shared_file("reservebid", day, "xml", document, format!("{process} {sender} {area}"), None);
        }
        _ => draft.add_file("reservebid", day, "xml", document.into_document()),
    }
    Ok(())
}

fn terms<'a>(draft: &mut Draft<'a>, process: Process, direction: Direction) -> Result<Terms<'a>, Fault> {
    let details = &draft.rules.details;
    let (codes, resource) = (codes(draft, process, direction), draft.unit().or(details.resource.as_deref()));
    if let Some(name) = resource.into_iter().chain(codes.auction).find(|name| name.chars().count() > LONGEST_NAME) {
        let cause = format!("{name:?} is longer than a ReserveBid's {LONGEST_NAME} characters");
        return Err(draft.fault(&cause, "shorten it"));
    }
    let currency = Some(draft.currency).filter(|code| code.len() == 3 && code.bytes().all(|b| b.is_ascii_uppercase()));
    if currency.is_none() {
        draft.note("the document names no currency, because the case's `currency` is not a code such as EUR");
    }
    let is_containment = process == Process::Containment;
    if codes.business == DISTURBANCE && details.market_product.is_none() {
        draft.note(
            "FCR-D is bid as dynamic; for static reserve, set `market_product = \"Z03\"` in the `exchange` table",
        );
    }
    Ok(Terms {
        receiver_role: codes::receiver_role(draft.rules, is_containment),
        market_product: details.market_product.as_deref().or((codes.business == DISTURBANCE).then_some(DYNAMIC)),
        least_mw: (!is_containment).then(|| draft.rules.min_bid_mw.unwrap_or(0.0)),
        codes,
        sender: draft.detail("sender_eic", details.sender_eic.as_deref()),
        receiver: draft.detail("receiver_eic", details.receiver_eic.as_deref()),
        area: draft.detail("area_eic", details.area_eic.as_deref()),
        resource,
        currency,
    })
}

fn codes<'a>(draft: &Draft<'a>, process: Process, direction: Direction) -> Codes<'a> {
    let details = &draft.rules.details;
    let (document_type, process_type, business_type) = match (process, direction) {
        (Process::Containment, Direction::Both) => ("A24", CONTAINMENT, NORMAL),
        (Process::Containment, Direction::Up | Direction::Down) => ("A24", CONTAINMENT, DISTURBANCE),
        (Process::Automatic, _) => (COMPLETE_SET, AUTOMATIC, "B74"),
        (Process::Manual, _) => (COMPLETE_SET, MANUAL, "B74"),
    };
    let is_containment = process == Process::Containment;
    Codes {
        document: details.document_type.as_deref().unwrap_or(document_type),
        process: details.process_type.as_deref().unwrap_or(process_type),
        business: details.business_type.as_deref().unwrap_or(business_type),
        direction: match direction {
            Direction::Up => UP,
            Direction::Down => DOWN,
            Direction::Both => BOTH_WAYS,
        },
        auction: details.product.as_deref().or(is_containment.then_some("FCR")),
        agreement: (is_containment && draft.horizon.period_minutes() == 60).then_some(HOURLY_CONTRACT),
    }
}

fn heading(draft: &Draft<'_>, terms: &Terms<'_>, day: &Day) -> [Element; 13] {
    // The clock would make two runs differ, so the default is the start of the auction's day.
    let created = draft.rules.details.created.or(midnight(day.eve(), &day.zone)).unwrap_or(day.midnight);
    [
        leaf("mRID", uuid(terms, json!([day.date, created, draft.offer]))),
        leaf("revisionNumber", 1),
        leaf("type", terms.codes.document),
        leaf("process.processType", terms.codes.process),
        eic("sender_MarketParticipant.mRID", &terms.sender),
        leaf("sender_MarketParticipant.marketRole.type", SERVICE_PROVIDER),
        eic("receiver_MarketParticipant.mRID", &terms.receiver),
        leaf("receiver_MarketParticipant.marketRole.type", terms.receiver_role),
        leaf("createdDateTime", created.strftime("%Y-%m-%dT%H:%M:%SZ")),
        interval("reserveBid_Period.timeInterval", day.span()),
        eic("domain.mRID", &terms.area),
        eic("subject_MarketParticipant.mRID", &terms.sender),
        leaf("subject_MarketParticipant.marketRole.type", SERVICE_PROVIDER),
    ]
}

fn series(draft: &Draft<'_>, terms: &Terms<'_>, &Bid { period, rank, price, mw }: &Bid<'_>) -> Element {
    // A bid with a known id replaces the earlier one and any other is added to it, so the id leaves out price and size.
    let id = uuid(terms, json!([draft.offer.market, draft.offer.unit, period.start, rank]));
    let least = terms.least_mw.map(|least| leaf("minimum_Quantity.quantity", least));
    let point = [leaf("position", 1), leaf("quantity.quantity", mw)].into_iter().chain(least);
    let point = branch("Point", point.chain([leaf("price.amount", price)]));
    let resolution = leaf("resolution", format!("PT{}M", draft.horizon.period_minutes()));
    let fields = [
        Some(leaf("mRID", id)),
        terms.codes.auction.map(|name| leaf("auction.mRID", name)),
        Some(leaf("businessType", terms.codes.business)),
        Some(eic("acquiring_Domain.mRID", draft.rules.details.acquiring_eic.as_ref().unwrap_or(&terms.area))),
        Some(eic("connecting_Domain.mRID", &terms.area)),
        Some(leaf("quantity_Measurement_Unit.name", MEGAWATT)),
        terms.currency.map(|code| leaf("currency_Unit.name", code)),
        Some(leaf("price_Measurement_Unit.name", MEGAWATT)),
        Some(leaf("divisible", YES)),
        terms.resource.map(|name| eic("registeredResource.mRID", name)),
        Some(leaf("flowDirection.direction", terms.codes.direction)),
        terms.codes.agreement.map(|code| leaf("marketAgreement.type", code)),
        terms.market_product.map(|code| leaf("standard_MarketProduct.marketProductType", code)),
        Some(branch("Period", [interval("timeInterval", (period.start, period.end)), resolution, point])),
    ];
    branch("Bid_TimeSeries", fields.into_iter().flatten())
}

fn eic(name: &'static str, code: &str) -> Element {
    leaf(name, code).with("codingScheme", EIC_SCHEME)
}

fn interval(name: &'static str, (start, end): (Timestamp, Timestamp)) -> Element {
    let minute = |moment: Timestamp| TimeZone::UTC.to_datetime(moment).strftime("%Y-%m-%dT%H:%MZ").to_string();
    branch(name, [leaf("start", minute(start)), leaf("end", minute(end))])
}

/// An id that depends on the terms and `subject` alone.
fn uuid(terms: &Terms<'_>, subject: Value) -> String {
    draft::uuid(&json!([terms, subject]).to_string())
}
