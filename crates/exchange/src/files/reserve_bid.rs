//! The ReserveBid document of IEC 62325-451-7, version 7.4: one divisible bid for each step.

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp, tz::TimeZone};
use offerstack_input::Fault;
use roxmltree::Node;

use super::day::{Day, Period, midnight};
use super::order::{MOST_PERIODS, Order};
use super::xml::{self, Element, branch, leaf};
use super::{Draft, digest};
use crate::tick::difference;
use crate::{Form, Rules, Stack};

const NAMESPACE: &str = "urn:iec62325.351:tc57wg16:451-7:reservebiddocument:7:4";

/// The European reserve that a product is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Process {
    /// Frequency containment reserve (FCR).
    Containment,
    /// Automatic frequency restoration reserve (aFRR), also called regulation.
    Automatic,
    /// Manual frequency restoration reserve (mFRR).
    Manual,
}

/// Which way a reserve moves the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Up.
    Up,
    /// Down.
    Down,
    /// Up and down by the same amount.
    Both,
}

/// What all the bids of a document share.
struct Terms {
    process: Process,
    direction: Direction,
    sender: String,
    area: String,
}

pub(super) fn write(draft: &mut Draft<'_>, day: &Day, process: Process, direction: Direction) -> Result<(), Fault> {
    let (details, stacks) = (&draft.rules.details, draft.stacks()?);
    let sender = draft.detail("sender_eic", details.sender_eic.as_deref());
    let receiver = draft.detail("receiver_eic", details.receiver_eic.as_deref());
    let terms = Terms { process, direction, sender, area: draft.detail("area_eic", details.area_eic.as_deref()) };
    let names = [draft.unit().or(details.resource.as_deref()), details.product.as_deref()];
    if let Some(name) = names.into_iter().flatten().find(|name| name.chars().count() > 60) {
        return Err(draft.fault(&format!("{name:?} is longer than a ReserveBid's 60 characters"), "shorten it"));
    }
    let mut bids = Vec::new();
    for period in &day.periods {
        let mut before = 0.0;
        for &(price, total) in stacks[period.index].steps() {
            if total < 0.0 {
                let cause = format!("period {} offers {total} MW, and a reserve bid only sells", period.index + 1);
                return Err(draft.fault(&cause, "set the market's `min_mw` to 0 or more"));
            }
            if total > before {
                if price < 0.0 {
                    draft.note("some bids have a negative price; `exchange = \"reserve_bid\"` has a floor of 0");
                }
                bids.push(bid(draft, &terms, period, (price, difference(total, before))));
            }
            before = total;
        }
    }
    if bids.is_empty() {
        draft.note(&format!("no reserve is offered on {}, so the document holds no bid", day.date));
    }
    let fields = heading(draft, &terms, &receiver, day).into_iter().chain(bids);
    let document = branch("ReserveBid_MarketDocument", fields).with("xmlns", NAMESPACE);
    draft.add_file("reservebid", day, "xml", document.into_document());
    Ok(())
}

fn heading(draft: &Draft<'_>, terms: &Terms, receiver: &str, day: &Day) -> [Element; 13] {
    let details = &draft.rules.details;
    let (document_type, process_type) = match terms.process {
        Process::Containment => ("A24", "A52"),
        Process::Automatic => ("B40", "A51"),
        Process::Manual => ("B40", "A47"),
    };
    // The clock would make two runs differ, so the default is the start of the auction's day.
    let created = details.created.or(midnight(day.eve(), &day.zone)).unwrap_or(day.midnight);
    let content = serde_json::to_string(draft.offer).expect("an offer has only text keys");
    [
        leaf("mRID", uuid(&format!("{} {} {created} {content}", terms.sender, day.date))),
        leaf("revisionNumber", 1),
        leaf("type", details.document_type.as_deref().unwrap_or(document_type)),
        leaf("process.processType", details.process_type.as_deref().unwrap_or(process_type)),
        eic("sender_MarketParticipant.mRID", &terms.sender),
        leaf("sender_MarketParticipant.marketRole.type", "A46"),
        eic("receiver_MarketParticipant.mRID", receiver),
        leaf("receiver_MarketParticipant.marketRole.type", "A04"),
        leaf("createdDateTime", created.strftime("%Y-%m-%dT%H:%M:%SZ")),
        interval("reserveBid_Period.timeInterval", day.span()),
        eic("domain.mRID", &terms.area),
        eic("subject_MarketParticipant.mRID", &terms.sender),
        leaf("subject_MarketParticipant.marketRole.type", "A46"),
    ]
}

fn bid(draft: &Draft<'_>, terms: &Terms, period: &Period, (price, mw): (f64, f64)) -> Element {
    let details = &draft.rules.details;
    let containment = terms.process == Process::Containment;
    let business = match terms.direction {
        _ if !containment => "B74",
        Direction::Both => "C26",
        Direction::Up | Direction::Down => "C27",
    };
    let direction = match terms.direction {
        Direction::Up => "A01",
        Direction::Down => "A02",
        Direction::Both => "A03",
    };
    let id = uuid(&format!("{:?} {} {price}", (&terms.sender, &draft.offer.market, &draft.offer.unit), period.start));
    let currency = Some(draft.currency).filter(|code| code.len() == 3 && code.bytes().all(|b| b.is_ascii_uppercase()));
    let resource = draft.unit().or(details.resource.as_deref());
    let point = branch("Point", [leaf("position", 1), leaf("quantity.quantity", mw), leaf("price.amount", price)]);
    let resolution = leaf("resolution", format!("PT{}M", draft.horizon.period_minutes()));
    let fields = [
        Some(leaf("mRID", id)),
        details.product.as_deref().or(containment.then_some("FCR")).map(|name| leaf("auction.mRID", name)),
        Some(leaf("businessType", details.business_type.as_deref().unwrap_or(business))),
        Some(eic("acquiring_Domain.mRID", details.acquiring_eic.as_ref().unwrap_or(&terms.area))),
        Some(eic("connecting_Domain.mRID", &terms.area)),
        Some(leaf("quantity_Measurement_Unit.name", "MAW")),
        currency.map(|code| leaf("currency_Unit.name", code)),
        Some(leaf("price_Measurement_Unit.name", "MAW")),
        Some(leaf("divisible", "A01")),
        resource.map(|name| eic("registeredResource.mRID", name)),
        Some(leaf("flowDirection.direction", direction)),
        containment.then(|| leaf("marketAgreement.type", "A13")),
        Some(branch("Period", [interval("timeInterval", (period.start, period.end)), resolution, point])),
    ];
    branch("Bid_TimeSeries", fields.into_iter().flatten())
}

fn eic(name: &'static str, code: &str) -> Element {
    leaf(name, code).with("codingScheme", "A01")
}

fn interval(name: &'static str, (start, end): (Timestamp, Timestamp)) -> Element {
    let minute = |moment: Timestamp| TimeZone::UTC.to_datetime(moment).strftime("%Y-%m-%dT%H:%MZ").to_string();
    branch(name, [leaf("start", minute(start)), leaf("end", minute(end))])
}

/// A UUID that depends on the text alone, marked as version 4 since receivers expect that.
fn uuid(text: &str) -> String {
    let hex = digest(text);
    format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[12..15], &hex[15..18], &hex[18..30])
}

/// The `(period, price, mw)` of bids.
type Bids = Vec<(usize, f64, f64)>;

/// One order for each resource, direction and resolution, its bids summed into stacks.
pub(super) fn read(text: &str, rules: &Rules) -> Result<Vec<Order>, Fault> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    let span = read_interval(xml::child(root, "reserveBid_Period.timeInterval")?)?;
    let mut groups: BTreeMap<(String, i64), Bids> = BTreeMap::new();
    for series in xml::children(root, "Bid_TimeSeries") {
        let direction: String = xml::value(series, "flowDirection.direction", "a code")?;
        let owner = format!("{} {direction}", xml::text(series, "registeredResource.mRID").unwrap_or("reserve"));
        xml::child(series, "Period")?;
        for period in xml::children(series, "Period") {
            let (minutes, bids) = read_period(period, span)?;
            groups.entry((owner.clone(), minutes)).or_default().extend(bids);
        }
    }
    if groups.is_empty() {
        return Ok(vec![Order::of_curves("reserve", Vec::new(), false)]);
    }
    let order = |((owner, minutes), bids): ((String, i64), Bids)| {
        let stacks = stacks(bids, rules);
        let periods = stacks.len();
        Order::of_form(&owner, Form::Stacks(stacks), periods, u32::try_from(minutes).ok())
    };
    Ok(groups.into_iter().map(order).collect())
}

/// The start and end in minutes since 1970.
fn read_interval(interval: Node<'_, '_>) -> Result<(i64, i64), Fault> {
    let minute =
        |name| xml::value::<Timestamp>(interval, name, "a time such as 2026-03-08T23:00Z").map(|t| t.as_second() / 60);
    Ok((minute("start")?, minute("end")?))
}

fn read_period(period: Node<'_, '_>, span: (i64, i64)) -> Result<(i64, Bids), Fault> {
    let (start, end) = read_interval(xml::child(period, "timeInterval")?)?;
    let minutes = xml::value::<SignedDuration>(period, "resolution", "a length such as PT60M")?.as_secs() / 60;
    let bid = |point: Node<'_, '_>| {
        let position = i64::from(xml::value::<u16>(point, "position", "a whole number from 1")?);
        let offset = start - span.0 + (position - 1) * minutes.clamp(0, 1440);
        let inside = (1..=1440).contains(&minutes) && position >= 1 && offset >= 0 && offset % minutes == 0;
        if !inside || span.0 + offset + minutes > end.min(span.1) || offset / minutes >= MOST_PERIODS as i64 {
            return Err(xml::fault(point, "the bid is not for a period of the document's day", "correct its times"));
        }
        let price =
            if xml::text(point, "energy_Price.amount").is_some() { "energy_Price.amount" } else { "price.amount" };
        Ok(((offset / minutes) as usize, xml::number(point, price)?, xml::number(point, "quantity.quantity")?))
    };
    xml::child(period, "Point")?;
    Ok((minutes, xml::children(period, "Point").map(bid).collect::<Result<_, _>>()?))
}

fn stacks(mut bids: Bids, rules: &Rules) -> Vec<Stack> {
    bids.sort_by(|a, b| a.1.total_cmp(&b.1));
    let stack = |period: usize| {
        let mut steps: Vec<(f64, f64)> = Vec::new();
        for &(_, price, mw) in bids.iter().filter(|bid| bid.0 == period) {
            let total = difference(steps.last().map_or(0.0, |step| step.1), -mw);
            steps.pop_if(|step| step.0 == price);
            steps.push((price, total));
        }
        if steps.first().is_none_or(|step| step.0 > rules.floor || step.1 < 0.0) {
            steps.insert(0, (rules.floor, 0.0));
        }
        Stack::new(steps)
    };
    (0..=bids.iter().map(|bid| bid.0).max().unwrap_or(0)).map(stack).collect()
}
