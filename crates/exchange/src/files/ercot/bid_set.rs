//! What every kind of offer in a BidSet has.

use jiff::{SignedDuration, Timestamp};

use crate::files::day::{Day, local_time};
use crate::files::xml::{Element, branch, leaf};

const NAMESPACE: &str = "http://www.ercot.com/schema/2007-06/nodal/ews";

/// A BidSet with one offer of a kind, whose own fields follow its times.
pub(super) fn bid_set(kind: &'static str, day: &Day, own: impl IntoIterator<Item = Element>) -> Element {
    // An offer must expire while the day's offers can still be adjusted, which is until an hour before delivery.
    let expiry = day.midnight.checked_sub(SignedDuration::from_hours(1)).unwrap_or(day.midnight);
    let fields = times(day.span(), day).into_iter().chain([leaf("expirationTime", local_time(expiry, &day.zone))]);
    branch("BidSet", [leaf("tradingDate", day.date), branch(kind, fields.chain(own))]).with("xmlns", NAMESPACE)
}

pub(super) fn times((start, end): (Timestamp, Timestamp), day: &Day) -> [Element; 2] {
    [leaf("startTime", local_time(start, &day.zone)), leaf("endTime", local_time(end, &day.zone))]
}
