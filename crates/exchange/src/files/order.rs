//! An order as read from an exchange's file, whoever wrote it.

use std::path::Path;

use offerstack_input::{Fault, Faults};
use offerstack_series::Horizon;

use super::{ercot, nordpool_read, reserve_bid};
use crate::violations::Audit;
use crate::{Blocks, Form, Layout, Offer, Rules, Sign, Violation, curve};

/// The most periods of one file: a 25-hour day of five minutes each.
pub(super) const MOST_PERIODS: usize = 300;

/// A period, counted from 0, and its `(price, total_mw)` points.
pub(super) type PeriodCurve = (usize, Vec<(f64, f64)>);

/// One portfolio's or resource's order. Its periods count from the start of the file's day.
#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    body: Body,
}

#[derive(Clone, Debug, PartialEq)]
enum Body {
    /// Curves may slope, so they cannot be held as stacks. With `weak`, two points may share a price.
    Curves { owner: String, curves: Vec<PeriodCurve>, weak: bool },
    /// `unsplit` names the blocks that both buy and sell as the file holds them.
    Offer { offer: Offer, periods: usize, minutes: Option<u32>, unsplit: Vec<String> },
}

/// The layout that a text seems to have, or `Layout::None`.
pub fn layout_of(text: &str) -> Layout {
    match text.trim_start_matches('\u{feff}').trim_start().chars().next() {
        _ if text.contains("\"contractId\"") || text.contains("\"areaCode\"") && text.contains("\"auctionId\"") => {
            Layout::NordPool
        }
        Some('<') if text.contains("ReserveBid_MarketDocument") => Layout::ReserveBid,
        Some('<') if text.contains("BidSet") => Layout::Ercot,
        _ => Layout::None,
    }
}

/// Reads Nord Pool's JSON, ERCOT's BidSet or a ReserveBid document; `file` names it in faults.
pub fn read_submission(file: &Path, text: &str, rules: &Rules) -> Result<Vec<Order>, Faults> {
    let layout = layout_of(text);
    let sign = |usual: Sign| if rules.layout == layout { rules.sign } else { usual };
    let orders = match layout {
        Layout::NordPool => nordpool_read::read(file, text, sign(Sign::SellingNegative)),
        Layout::Ercot => ercot::read(text, rules, sign(Sign::SellingPositive)),
        Layout::ReserveBid => reserve_bid::read(text, rules),
        Layout::None => Err(Fault::new(
            "this is in no exchange's layout",
            "give Nord Pool's JSON, a BidSet or a ReserveBid document",
        )),
    };
    let orders = orders.map_err(|fault| fault.in_file(file))?;
    if orders.is_empty() {
        return Err(Fault::new("the file holds no order", "give a file with curves, blocks or bids")
            .in_file(file)
            .into());
    }
    Ok(orders)
}

impl Order {
    pub(super) fn of_curves(owner: &str, curves: Vec<PeriodCurve>, weak: bool) -> Self {
        Self { body: Body::Curves { owner: owner.into(), curves, weak } }
    }

    pub(super) fn of_form(owner: &str, form: Form, periods: usize, minutes: Option<u32>) -> Self {
        Self { body: Body::Offer { offer: Offer::new(owner, None, form), periods, minutes, unsplit: Vec::new() } }
    }

    pub(super) fn with_unsplit(mut self, names: Vec<String>) -> Self {
        if let Body::Offer { unsplit, .. } = &mut self.body {
            *unsplit = names;
        }
        self
    }

    /// The quantity accepted in each period at these prices; selling is positive.
    /// Links and exclusions other than those that this crate writes are ignored.
    pub fn clear(&self, rules: &Rules, prices: &[f64]) -> Vec<f64> {
        let mut accepted = vec![0.0; prices.len()];
        match &self.body {
            Body::Curves { curves, .. } => {
                for (period, points) in curves.iter().filter(|curve| curve.0 < prices.len()) {
                    accepted[*period] = curve::quantity(points, prices[*period].max(rules.floor));
                }
            }
            Body::Offer { offer, .. } => {
                accepted.iter_mut().zip(offer.clear(rules, prices)).for_each(|(accepted, mw)| *accepted = mw);
            }
        }
        accepted
    }

    /// Every breach of the rules.
    pub fn violations(&self, rules: &Rules) -> Vec<Violation> {
        match &self.body {
            Body::Curves { owner, curves, weak } => {
                let mut audit = Audit::new(rules, owner, None);
                for (position, (period, points)) in curves.iter().enumerate() {
                    audit.period = Some(period + 1);
                    if curves[..position].iter().any(|other| other.0 == *period) {
                        audit.note("periods", "the period has a second curve", "remove one");
                    }
                    audit.curve(points, *weak);
                }
                audit.found
            }
            Body::Offer { offer, periods, minutes, unsplit } => {
                let mut audit = Audit::new(rules, &offer.market, None);
                minutes.iter().for_each(|&minutes| audit.period_length(minutes));
                let horizon = Horizon::undated((*periods).max(1), 60).expect("a file has few periods");
                audit.form(&offer.form, &horizon);
                for name in unsplit.iter().filter(|_| rules.blocks == Blocks::Linked) {
                    audit.block = Some(name.clone());
                    audit.note("blocks", "one block both buys and sells", "write it as a parent and a linked child");
                }
                audit.found
            }
        }
    }
}
