//! Energy: a three-part offer for a resource, or an energy-only offer and an energy bid at a settlement point.

use offerstack_input::Fault;

use super::bid_set::{bid_set, times};
use crate::files::day::{Day, Period};
use crate::files::draft::{Draft, digest};
use crate::files::xml::{Element, branch, leaf};
use crate::{Rules, Stack, curve};

/// The most characters of a `bidID`.
const BID_ID_LENGTH: usize = 12;

/// A period and its `(price, mw)` points, in the order of the file.
type Curve<'a> = (&'a Period, Vec<(f64, f64)>);

pub(in crate::files) fn write(draft: &mut Draft<'_>, day: &Day) -> Result<(), Fault> {
    let files_before = draft.file_count();
    match &draft.rules.details.settlement_point {
        Some(point) => at_settlement_point(draft, day, point)?,
        None => three_part(draft, day)?,
    }
    if draft.file_count() == files_before {
        draft.note(&format!("nothing is offered on {}, so there is no file to submit", day.date));
    }
    Ok(())
}

fn three_part(draft: &mut Draft<'_>, day: &Day) -> Result<(), Fault> {
    let (rules, details) = (draft.rules, &draft.rules.details);
    let is_storage = draft.stacks()?.iter().any(|stack| stack.steps().iter().any(|step| step.1 < 0.0));
    let curves = curves(draft, day, is_storage, |stack| curve::points(stack, rules))?;
    if curves.is_empty() {
        return Ok(());
    }
    let all_day = |name, own: Vec<Element>| branch(name, times(day.span(), day).into_iter().chain(own));
    let fuel = || {
        vec![
            leaf("fipPercent", details.fip_percent.unwrap_or(0.0)),
            leaf("fopPercent", details.fop_percent.unwrap_or(0.0)),
        ]
    };
    let mut fields = vec![leaf("resource", draft.detail("resource", draft.unit().or(details.resource.as_deref())))];
    match (is_storage, details.startup_cost.zip(details.minimum_energy_cost)) {
        (true, Some(_)) => {
            return Err(draft.fault(
                "the offer buys, and storage has no start-up or minimum energy",
                "remove `startup_cost` and `minimum_energy_cost`",
            ));
        }
        (true, None) => {}
        (false, Some(([hot, intermediate, cold], minimum_energy))) => {
            let starts = vec![leaf("hot", hot), leaf("intermediate", intermediate), leaf("cold", cold)];
            fields.extend([
                all_day("EocFipFop", fuel()),
                all_day("SuMeFipFop", fuel()),
                all_day("StartupCost", starts),
            ]);
            fields.push(all_day("MinimumEnergy", vec![leaf("cost", minimum_energy)]));
            draft.note("ERCOT commits the unit by its start-up and minimum-energy offers, while the profits here are those of the curve alone");
        }
        (false, None) => {
            fields.push(all_day("EocFipFop", fuel()));
            draft.note("a thermal unit with a curve alone is self-committed: ERCOT ignores its least output and running times; `startup_cost` and `minimum_energy_cost` in the `exchange` table add the other two parts");
        }
    }
    let element = |(period, points): &Curve<'_>| {
        let reasons = [leaf("incExcFlag", "INC"), leaf("reason", "OTHR"), leaf("reasonText", "Day-ahead offer")];
        let fields = times((period.start, period.end), day).into_iter().chain(curve_data(points, rules));
        branch("EnergyOfferCurve", fields.chain(reasons))
    };
    fields.extend(curves.iter().map(element));
    draft.add_file("ercot-bidset", day, "xml", bid_set("ThreePartOffer", day, fields).into_document());
    Ok(())
}

/// Sales and purchases are two kinds of offer, and a BidSet holds one kind.
fn at_settlement_point(draft: &mut Draft<'_>, day: &Day, point: &str) -> Result<(), Fault> {
    let rules = draft.rules;
    let sales = curves(draft, day, false, |stack| curve::points(&stack.clamped(0.0, f64::INFINITY), rules))?;
    let purchases = curves(draft, day, false, |stack| purchase_points(stack, rules))?;
    let owner = digest(&format!("{:?}", (&draft.offer.market, &draft.offer.unit)));
    let kinds =
        [("EnergyOnlyOffer", "EnergyOfferCurve", "xml", sales), ("EnergyBid", "PriceCurve", "buy.xml", purchases)];
    for ((kind, curve_name, extension, curves), id) in kinds.into_iter().zip([&owner[..], &owner[BID_ID_LENGTH..]]) {
        let element = |(period, points): &Curve<'_>| {
            let fields = times((period.start, period.end), day).into_iter().chain([leaf("curveStyle", "CURVE")]);
            branch(curve_name, fields.chain(curve_data(points, rules)))
        };
        let fields =
            [leaf("sp", point), leaf("bidID", &id[..BID_ID_LENGTH])].into_iter().chain(curves.iter().map(element));
        if !curves.is_empty() {
            draft.add_file("ercot-bidset", day, extension, bid_set(kind, day, fields).into_document());
        }
    }
    Ok(())
}

/// What a stack buys, from the highest price down, in positive MW.
fn purchase_points(stack: &Stack, rules: &Rules) -> Vec<(f64, f64)> {
    let mut points = curve::points(&stack.clamped(f64::NEG_INFINITY, 0.0), rules);
    if let Some(&(_, mw)) = points.last().filter(|last| last.1 < 0.0 && last.0 < rules.cap) {
        points.push((rules.cap, mw));
    }
    // A bid holds for every price below its own, so the point at the floor says nothing.
    let says_nothing = matches!(points[..], [first, second, ..] if first.1 == second.1);
    points.iter().skip(usize::from(says_nothing)).rev().map(|&(price, mw)| (price, 0.0 - mw)).collect()
}

/// The hours in which anything is offered. Only storage may stay below the least size.
fn curves<'a>(
    draft: &mut Draft<'_>,
    day: &'a Day,
    is_storage: bool,
    points: impl Fn(&Stack) -> Vec<(f64, f64)>,
) -> Result<Vec<Curve<'a>>, Fault> {
    let (stacks, least) = (draft.stacks()?, draft.rules.min_bid_mw.filter(|_| !is_storage).unwrap_or(0.0));
    let mut curves = Vec::new();
    for period in &day.periods {
        let points = points(&stacks[period.index]);
        match points.iter().map(|point| point.1.abs()).fold(0.0, f64::max) {
            0.0 => {}
            size if size < least => draft
                .note(&format!("hours with less than {least} MW are left out of the file, since ERCOT refuses them")),
            _ => curves.push((period, points)),
        }
    }
    Ok(curves)
}

fn curve_data(points: &[(f64, f64)], rules: &Rules) -> impl Iterator<Item = Element> {
    points
        .iter()
        .map(|&(price, mw)| branch("CurveData", [leaf("xvalue", rules.sign.apply(mw)), leaf("y1value", price)]))
}
