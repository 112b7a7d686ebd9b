//! ENTSO-E's market documents.

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use offerstack_input::Fault;
use roxmltree::Node;

use super::records::Fields;
use crate::grid::Origin;
use crate::time::zone::parse_timezone;
use crate::words::quoted;

/// About 28 years of quarter-hours. A point can stand for many, so the file's size does not bound them.
const MOST_POINTS: usize = 1_000_000;

/// A record for each value of an ENTSO-E document, with its line.
pub(super) fn market_records(
    root: Node<'_, '_>,
    origin: &Origin,
    line_of: &mut impl FnMut(Node<'_, '_>) -> usize,
) -> Result<Vec<(usize, Fields)>, Fault> {
    let mut records = Vec::new();
    for series in named(root, "TimeSeries") {
        for period in named(series, "Period") {
            let line = line_of(period);
            let found = points(series, period).map_err(|fault| origin.blame_line(line, fault))?;
            records.extend(found.into_iter().map(|(point, fields)| (line_of(point), fields)));
            if records.len() > MOST_POINTS {
                return Err(origin.blame_line(line, too_many_points()));
            }
        }
    }
    Ok(records)
}

fn too_many_points() -> Fault {
    Fault::new(format!("the document holds more than {MOST_POINTS} values"), "download it in several parts")
}

pub(super) fn named<'a>(node: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.descendants().filter(move |inner| inner.tag_name().name() == name)
}

pub(super) fn text_of<'a>(node: Node<'a, 'a>, name: &'a str) -> &'a str {
    named(node, name).next().and_then(|inner| inner.text()).unwrap_or_default().trim()
}

/// The children of an element that hold only text.
pub(super) fn leaves(node: Node<'_, '_>) -> Fields {
    let plain = node.children().filter(|child| child.is_element() && child.first_element_child().is_none());
    plain.map(|leaf| (leaf.tag_name().name().into(), leaf.text().unwrap_or_default().trim().into())).collect()
}

/// What tells one time series of a document from another.
fn series_labels(series: Node<'_, '_>) -> Fields {
    let label = |(name, value): (String, String)| match name.as_str() {
        "mRID" | "curveType" => None,
        "in_Domain.mRID" => Some(("area".into(), value)),
        "currency_Unit.name" => Some(("currency".into(), value)),
        "price_Measure_Unit.name" | "quantity_Measure_Unit.name" => Some(("unit".into(), value.replace("MAW", "MW"))),
        _ if name.starts_with("classificationSequence") => Some(("sequence".into(), format!("Sequence {value}"))),
        _ => Some((name, value)),
    };
    let kind = named(series, "MktPSRType").flat_map(leaves);
    leaves(series).into_iter().chain(kind).filter_map(label).collect()
}

/// A record for each position of a period. In a curve of type A03, a point holds until the next one.
fn points<'a>(series: Node<'a, 'a>, period: Node<'a, 'a>) -> Result<Vec<(Node<'a, 'a>, Fields)>, Fault> {
    let bounds = bounds(period)?;
    let positions = bounds.len() as i32 - 1;
    let mut labels = series_labels(series);
    labels.push(("resolution".into(), text_of(period, "resolution").into()));
    let mut points = Vec::new();
    for point in named(period, "Point") {
        let text = text_of(point, "position");
        let position = text.parse().ok().filter(|position| (1..=positions).contains(position)).ok_or_else(|| {
            bad_period(format!("position {} is not among the {positions} of this period", quoted(text)))
        })?;
        points.push((position, point));
    }
    let mut taken: Vec<i32> = points.iter().map(|point| point.0).collect();
    taken.sort_unstable();
    let carries_forward = text_of(series, "curveType") == "A03";
    let mut records = Vec::new();
    for (position, point) in points {
        let next = taken.get(taken.partition_point(|&other| other <= position)).copied().unwrap_or(positions + 1);
        let mut fields = leaves(point);
        fields.retain(|field| field.0 != "position");
        for held in position..if carries_forward { next } else { position + 1 } {
            let times =
                [("start", held - 1), ("end", held)].map(|(name, k)| (name.into(), bounds[k as usize].to_string()));
            records.push((point, [&times[..], &labels, &fields].concat()));
        }
        // Points that repeat a position each hold for as long.
        if records.len() > MOST_POINTS {
            return Err(too_many_points());
        }
    }
    Ok(records)
}

/// Where each of a period's positions starts, and where the last one ends.
fn bounds(period: Node<'_, '_>) -> Result<Vec<Timestamp>, Fault> {
    const MOST_POSITIONS: i64 = 366 * 288;
    let instant = |name| {
        let text = text_of(period, name);
        text.parse::<Timestamp>().map_err(|_| bad_period(format!("the period's {name} {} is not a time", quoted(text))))
    };
    let (start, end) = (instant("start")?, instant("end")?);
    let resolution = text_of(period, "resolution");
    let step = resolution
        .replace("P1D", "PT24H")
        .parse::<SignedDuration>()
        .ok()
        .filter(|step| (1..=1440).contains(&step.as_mins()));
    let step =
        step.ok_or_else(|| bad_period(format!("resolution {} is not from a minute to a day", quoted(resolution))))?;
    // Longer products follow the clocks, which all of Europe changes at one instant.
    let clock = parse_timezone("Europe/Brussels").filter(|_| step.as_mins() > 60).unwrap_or(TimeZone::UTC);
    let first = clock.to_datetime(start);
    let bound = |position: i64| clock.to_timestamp(first.checked_add(step * position as i32).ok()?).ok();
    match clock.to_datetime(end).duration_since(first).as_secs() / step.as_secs() {
        positions @ 1..=MOST_POSITIONS => Ok((0..=positions).map_while(bound).collect()),
        _ => Err(bad_period(format!("the period from {start} to {end} is empty or longer than a year"))),
    }
}

fn bad_period(cause: String) -> Fault {
    Fault::new(cause, "download the document again, with daily or shorter periods")
}
