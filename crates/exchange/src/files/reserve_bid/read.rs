//! A ReserveBid document, of version 7.1 to 7.4, back to bids.

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp};
use offerstack_input::Fault;
use roxmltree::Node;

use super::codes::{
    self, AUTOMATIC, BOTH_WAYS, COMPLETE_SET, CONTAINMENT, DISTURBANCE, DOWN, DYNAMIC, MANUAL, NORMAL, STATIC, UP, YES,
};
use crate::files::order::{Bid, MOST_PERIODS, Order};
use crate::files::xml;
use crate::service::{Direction, Process, Service};
use crate::violations::Rise;
use crate::{Layout, Rules};

const MINUTES_IN_A_DAY: i64 = 1440;

/// A stretch of time, in minutes since 1970.
#[derive(Clone, Copy)]
struct Interval {
    start: i64,
    end: i64,
}

/// The bids of one resource, direction and product, and the series that they come from.
#[derive(Default)]
struct Group<'a, 'x> {
    bids: Vec<Bid>,
    series: Vec<Node<'a, 'x>>,
}

/// One order for each resource, direction, product and resolution.
pub(in crate::files) fn read(text: &str, rules: &Rules) -> Result<Vec<Order>, Fault> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    let whole = interval(xml::child(root, "reserveBid_Period.timeInterval")?)?;
    let mut groups: BTreeMap<(String, &str, i64), Group<'_, '_>> = BTreeMap::new();
    for series in xml::children(root, "Bid_TimeSeries") {
        let direction: String = xml::value(series, "flowDirection.direction", "a code")?;
        let owner = format!("{} {direction}", xml::text(series, "registeredResource.mRID").unwrap_or("reserve"));
        for period in xml::some_children(series, "Period")? {
            let minutes = xml::value::<SignedDuration>(period, "resolution", "a length such as PT60M")?.as_secs() / 60;
            let group = groups
                .entry((owner.clone(), xml::text(series, "businessType").unwrap_or_default(), minutes))
                .or_default();
            group.bids.extend(bids(period, minutes, whole)?);
            group.series.push(series);
        }
    }
    if groups.is_empty() {
        return Ok(vec![Order::of_curves("reserve", Vec::new(), Rise::Strict)]);
    }
    let is_one_way = [UP, DOWN].iter().any(|way| groups.keys().all(|key| key.0.ends_with(way)));
    let order = |((owner, _, minutes), group): ((String, &str, i64), Group<'_, '_>)| {
        let service = service(root, group.series[0]);
        let mut order = Order::of_bids(&owner, group.bids, minutes as u32, service);
        if let Some(service) = service.filter(|_| rules.layout == Layout::ReserveBid) {
            group.series.iter().for_each(|&series| check_codes(&mut order, root, series, service, rules));
        }
        order
    };
    let mut orders: Vec<Order> = groups.into_iter().map(order).collect();
    if is_one_way && xml::text(root, "type") == Some(COMPLETE_SET) {
        orders[0].notice("the document bids one way only, and withdraws any earlier bids the other way".into());
    }
    Ok(orders)
}

/// The capacity product that the codes name, if they name one that has known limits.
fn service(root: Node<'_, '_>, series: Node<'_, '_>) -> Option<Service> {
    let direction = match xml::text(series, "flowDirection.direction")? {
        UP => Direction::Up,
        DOWN => Direction::Down,
        _ => Direction::Both,
    };
    match (xml::text(root, "type")?, xml::text(root, "process.processType")?, xml::text(series, "businessType")?) {
        (_, CONTAINMENT, NORMAL) => Some(Service::Reserve(Process::Containment, Direction::Both)),
        (_, CONTAINMENT, DISTURBANCE) if direction != Direction::Both => {
            Some(Service::Reserve(Process::Containment, direction))
        }
        (COMPLETE_SET, AUTOMATIC, _) => Some(Service::Reserve(Process::Automatic, direction)),
        (COMPLETE_SET, MANUAL, _) => Some(Service::Reserve(Process::Manual, direction)),
        _ => None,
    }
}

fn check_codes(order: &mut Order, root: Node<'_, '_>, series: Node<'_, '_>, service: Service, rules: &Rules) {
    let is_containment = matches!(service, Service::Reserve(Process::Containment, _));
    let (role, wanted) = (
        xml::text(root, "receiver_MarketParticipant.marketRole.type").unwrap_or_default(),
        codes::receiver_role(rules, is_containment),
    );
    if role != wanted {
        let remedy = format!("write {wanted}, or set `receiver_role` in the case if your operator differs");
        order.breach("receiver_role", None, format!("the receiver's role is {role}"), remedy);
    }
    if is_containment {
        let product = xml::text(series, "standard_MarketProduct.marketProductType");
        let is_known = matches!(product, Some(DYNAMIC | STATIC))
            || product.is_some() && product == rules.details.market_product.as_deref();
        if xml::text(series, "businessType") == Some(DISTURBANCE) && !is_known {
            let remedy = format!("give standard_MarketProduct.marketProductType as {DYNAMIC} or {STATIC}");
            order.breach("market_product", None, "an FCR-D bid does not say whether it is dynamic or static", remedy);
        }
        return;
    }
    if xml::text(series, "flowDirection.direction") == Some(BOTH_WAYS) {
        order.breach("direction", None, "restoration reserve is bid both ways at once", "bid up and down apart");
    }
    let mut points = series.descendants().filter(|node| node.tag_name().name() == "Point");
    if xml::text(series, "divisible") == Some(YES)
        && points.any(|point| xml::text(point, "minimum_Quantity.quantity").is_none())
    {
        order.breach(
            "minimum_quantity",
            None,
            "a divisible bid has no least quantity",
            "add minimum_Quantity.quantity",
        );
    }
}

fn interval(node: Node<'_, '_>) -> Result<Interval, Fault> {
    let minute =
        |name| xml::value::<Timestamp>(node, name, "a time such as 2026-03-08T23:00Z").map(|t| t.as_second() / 60);
    Ok(Interval { start: minute("start")?, end: minute("end")? })
}

/// The points of a `Period` element, each `minutes` long, in a document that covers `whole`.
fn bids(period: Node<'_, '_>, minutes: i64, whole: Interval) -> Result<Vec<Bid>, Fault> {
    let own = interval(xml::child(period, "timeInterval")?)?;
    let period_at = |position: u16| {
        if !(1..=MINUTES_IN_A_DAY).contains(&minutes) {
            return None;
        }
        let start = own.start + i64::from(position.checked_sub(1)?) * minutes;
        let elapsed = start - whole.start;
        let fits = elapsed % minutes == 0 && start + minutes <= own.end.min(whole.end);
        usize::try_from(elapsed / minutes).ok().filter(|&period| fits && period < MOST_PERIODS)
    };
    let bid = |point: Node<'_, '_>| {
        let Some(period) = period_at(xml::value(point, "position", "a whole number from 1")?) else {
            return Err(xml::fault(point, "the bid is not for a period of the document's day", "correct its times"));
        };
        let price =
            if xml::text(point, "energy_Price.amount").is_some() { "energy_Price.amount" } else { "price.amount" };
        Ok(Bid { period, price: xml::number(point, price)?, mw: xml::number(point, "quantity.quantity")? })
    };
    xml::some_children(period, "Point")?.map(bid).collect()
}
