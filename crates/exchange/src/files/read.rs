//! An exchange's file back to orders, whoever wrote it.

use std::path::Path;

use offerstack_input::{Fault, Faults};

use super::order::Order;
use super::{ercot, nordpool, reserve_bid};
use crate::{Layout, Rules};

/// The layout that a text seems to have, or `Layout::None`.
pub fn layout_of(text: &str) -> Layout {
    let has_key = |key: &str| text.contains(&format!("\"{key}\""));
    match text.trim_start_matches('\u{feff}').trim_start().chars().next() {
        Some('{' | '[') if has_key("contractId") || has_key("areaCode") && has_key("auctionId") => Layout::NordPool,
        Some('<') => {
            // A user's name may hold either word, but only after the root element.
            let roots = [("ReserveBid_MarketDocument", Layout::ReserveBid), ("BidSet", Layout::Ercot)];
            let found = roots.into_iter().filter_map(|(root, layout)| Some((text.find(root)?, layout)));
            found.min_by_key(|&(position, _)| position).map_or(Layout::None, |(_, layout)| layout)
        }
        _ => Layout::None,
    }
}

/// Reads Nord Pool's JSON, ERCOT's BidSet or a ReserveBid document.
///
/// A text in no such layout, a damaged one and one without an order are faults in `file`. Breaches of the rules are
/// not: see [`Order::violations`].
pub fn read_submission(file: &Path, text: &str, rules: &Rules) -> Result<Vec<Order>, Faults> {
    let layout = layout_of(text);
    // Signs and days are the layout's own, even when the file is checked against another exchange's limits.
    let usual = Rules::of_layout(layout);
    let own = if rules.layout == layout { rules } else { &usual };
    let orders = match layout {
        Layout::NordPool => nordpool::read(text, own),
        Layout::Ercot => ercot::read(text, own.timezone.as_ref().or(usual.timezone.as_ref()), own.sign),
        Layout::ReserveBid => reserve_bid::read(text, rules),
        Layout::None => Err(Fault::new(
            "this is in no exchange's layout",
            "give Nord Pool's JSON, a BidSet or a ReserveBid document",
        )),
    };
    let orders = orders.map_err(|fault| fault.in_file(file))?;
    if orders.is_empty() {
        let fault = Fault::new("the file holds no order", "give a file with curves, blocks or bids");
        return Err(fault.in_file(file).into());
    }
    Ok(orders)
}
