//! A BidSet back to orders.

use std::ops::Range;

use jiff::{Timestamp, civil::Date, tz::TimeZone};
use offerstack_input::Fault;
use roxmltree::Node;

use crate::files::day::midnight;
use crate::files::order::{Bid, Order, PeriodCurve};
use crate::files::xml;
use crate::rules::{ANCILLARY_SERVICES, Sign};
use crate::service::{Direction, Process, Service};
use crate::violations::Rise;

const KINDS: [&str; 4] = ["ThreePartOffer", "EnergyOnlyOffer", "EnergyBid", "ASOffer"];

/// From the start of the trading day to its end.
type Span = (Timestamp, Timestamp);

pub(in crate::files) fn read(text: &str, zone: Option<&TimeZone>, sign: Sign) -> Result<Vec<Order>, Fault> {
    let document = xml::parse(text)?;
    let Some(bid_set) = document.descendants().find(|node| node.tag_name().name() == "BidSet") else {
        return Err(Fault::new("this XML is neither a BidSet nor a ReserveBid document", "give one of those"));
    };
    let date: Date = xml::value(bid_set, "tradingDate", "a date such as 2026-03-08")?;
    let day = zone.and_then(|zone| midnight(date, zone).zip(midnight(date.tomorrow().ok()?, zone)));
    let day = day.ok_or_else(|| xml::fault(bid_set, format!("{date} is no trading day"), "correct <tradingDate>"))?;
    let offers: Vec<Node<'_, '_>> =
        bid_set.children().filter(|child| KINDS.contains(&child.tag_name().name())).collect();
    let order = |&offer: &Node<'_, '_>| {
        let owner = xml::text(offer, "resource").or(xml::text(offer, "sp"));
        let owner = owner.ok_or_else(|| xml::fault(offer, "the offer has no <resource> or <sp>", "add it"))?;
        let (kind, first_kind) = (offer.tag_name().name(), offers[0].tag_name().name());
        let mut order =
            if kind == "ASOffer" { ancillary(offer, owner, day)? } else { energy(offer, owner, day, sign)? };
        if kind != first_kind {
            order.breach(
                "layout",
                None,
                format!("one BidSet holds a {first_kind} and a {kind}"),
                "give each kind a file of its own",
            );
        }
        Ok(order)
    };
    offers.iter().map(order).collect()
}

fn energy(offer: Node<'_, '_>, owner: &str, day: Span, sign: Sign) -> Result<Order, Fault> {
    let kind = offer.tag_name().name();
    let point = |point| Ok((xml::number(point, "y1value")?, sign.apply(xml::number(point, "xvalue")?)));
    let mut curves: Vec<PeriodCurve> = Vec::new();
    for curve in xml::children(offer, if kind == "EnergyBid" { "PriceCurve" } else { "EnergyOfferCurve" }) {
        let points = xml::children(curve, "CurveData").map(point).collect::<Result<Vec<_>, Fault>>()?;
        curves.extend(hours(curve, day)?.map(|hour| (hour, points.clone())));
    }
    let negative: Vec<usize> =
        curves.iter().filter(|curve| curve.1.iter().any(|point| point.1 < 0.0)).map(|curve| curve.0).collect();
    if kind == "EnergyBid" {
        curves
            .iter_mut()
            .for_each(|curve| curve.1 = curve.1.iter().rev().map(|&(price, mw)| (price, 0.0 - mw)).collect());
    }
    let is_storage = kind == "ThreePartOffer" && !negative.is_empty();
    let mut order = Order::of_curves(owner, curves, Rise::Weak);
    if !is_storage {
        order = order.with_least_size();
        for hour in negative {
            order.breach(
                "sign",
                Some(hour),
                format!("an {kind} has negative MW"),
                "sell in an EnergyOnlyOffer and buy in an EnergyBid",
            );
        }
    }
    let parts = ["SuMeFipFop", "StartupCost", "MinimumEnergy"];
    match parts.iter().filter(|part| xml::children(offer, part).next().is_some()).count() {
        0 if kind == "ThreePartOffer" && !is_storage => {
            order.notice(format!(
                "{owner} has no start-up and minimum-energy offers, so a thermal unit is self-committed"
            ));
        }
        1.. if is_storage => {
            order.breach("three_parts", None, "storage has no start-up or minimum energy", "leave them out")
        }
        1 | 2 => order.breach(
            "three_parts",
            None,
            format!("the offer has only some of {}", parts.join(", ")),
            "give all or none",
        ),
        _ => {}
    }
    Ok(order)
}

/// An amount with prices for several services counts at its lowest.
fn ancillary(offer: Node<'_, '_>, owner: &str, day: Span) -> Result<Order, Fault> {
    let as_type: String = xml::value(offer, "asType", "a type of reserve")?;
    let mut bids = Vec::new();
    for curve in xml::children(offer, "ASPriceCurve") {
        let hours = hours(curve, day)?;
        for amount in ["OnLineReserves", "RegDown", "OffLineNonSpin"].iter().flat_map(|name| xml::children(curve, name))
        {
            let named = ANCILLARY_SERVICES.iter().filter(|service| xml::text(amount, service).is_some());
            let prices = named.map(|service| xml::number(amount, service)).collect::<Result<Vec<_>, _>>()?;
            let price = prices
                .into_iter()
                .reduce(f64::min)
                .ok_or_else(|| xml::fault(amount, "the amount has no price", "add one"))?;
            let mw = xml::number(amount, "xvalue")?;
            bids.extend(hours.clone().map(|period| Bid { period, price, mw }));
        }
    }
    let service =
        Service::Reserve(Process::Automatic, if as_type == "Reg-Down" { Direction::Down } else { Direction::Up });
    Ok(Order::of_bids(&format!("{owner} {as_type}"), bids, 60, Some(service)))
}

/// The hours of the day that an element covers.
fn hours(curve: Node<'_, '_>, day: Span) -> Result<Range<usize>, Fault> {
    let hour = |name: &str| {
        let moment: Timestamp = xml::value(curve, name, "a time with its offset")?;
        let seconds = moment.as_second() - day.0.as_second();
        let on_the_hour = (day.0..=day.1).contains(&moment) && seconds % 3600 == 0;
        let fault = || xml::fault(curve, format!("<{name}> is not a whole hour of the trading day"), "correct it");
        on_the_hour.then_some((seconds / 3600) as usize).ok_or_else(fault)
    };
    let hours = hour("startTime")?..hour("endTime")?;
    if hours.is_empty() {
        return Err(xml::fault(curve, "the curve does not end after it starts", "correct <endTime>"));
    }
    Ok(hours)
}
