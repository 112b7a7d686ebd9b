//! An order as read from an exchange's file, whoever wrote it.

use std::collections::{BTreeMap, BTreeSet};

use crate::rules::Blocks;
use crate::violations::{Audit, Rise};
use crate::{Form, Offer, Rules, Service, Violation, curve};

/// The most periods of one file: a 25-hour day of five minutes each.
pub(super) const MOST_PERIODS: usize = 300;

/// A period, counted from 0, and its `(price, total_mw)` points.
pub(super) type PeriodCurve = (usize, Vec<(f64, f64)>);

/// One portfolio's or resource's order. Its periods count from the start of the file's day.
#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    owner: String,
    body: Body,
    /// What is wrong with its codes and ids, which its prices and quantities do not show.
    breaches: Vec<Breach>,
    notices: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
enum Body {
    /// Curves may slope, so they cannot be held as stacks.
    Curves { curves: Vec<PeriodCurve>, rise: Rise, has_least_size: bool },
    /// `unsplit` names the blocks that both buy and sell as the file holds them.
    Blocks { offer: Offer, periods: usize, unsplit: Vec<String> },
    /// `service` is known if the file's codes are those of a product with limits of its own.
    Bids { bids: Vec<Bid>, minutes: u32, service: Option<Service> },
}

/// An amount of reserve that stands by itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Bid {
    pub(super) period: usize,
    pub(super) price: f64,
    pub(super) mw: f64,
}

#[derive(Clone, Debug, PartialEq)]
struct Breach {
    rule: &'static str,
    period: Option<usize>,
    cause: String,
    remedy: String,
}

impl Order {
    fn new(owner: &str, body: Body) -> Self {
        Self { owner: owner.into(), body, breaches: Vec::new(), notices: Vec::new() }
    }

    pub(super) fn of_curves(owner: &str, curves: Vec<PeriodCurve>, rise: Rise) -> Self {
        Self::new(owner, Body::Curves { curves, rise, has_least_size: false })
    }

    pub(super) fn of_blocks(owner: &str, form: Form, periods: usize, unsplit: Vec<String>) -> Self {
        Self::new(owner, Body::Blocks { offer: Offer::new(owner, None, form), periods, unsplit })
    }

    pub(super) fn of_bids(owner: &str, bids: Vec<Bid>, minutes: u32, service: Option<Service>) -> Self {
        Self::new(owner, Body::Bids { bids, minutes, service })
    }

    /// Each of its curves must reach `min_bid_mw`.
    pub(super) fn with_least_size(mut self) -> Self {
        if let Body::Curves { has_least_size, .. } = &mut self.body {
            *has_least_size = true;
        }
        self
    }

    /// Notes a breach once, in a period counted from 0 or in the whole order.
    pub(super) fn breach(
        &mut self,
        rule: &'static str,
        period: Option<usize>,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) {
        let breach = Breach { rule, period, cause: cause.into(), remedy: remedy.into() };
        if !self.breaches.contains(&breach) {
            self.breaches.push(breach);
        }
    }

    pub(super) fn notice(&mut self, notice: String) {
        self.notices.push(notice);
    }

    /// What breaks no rule but may not be meant.
    pub fn notices(&self) -> &[String] {
        &self.notices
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
            Body::Blocks { offer, .. } => {
                accepted.iter_mut().zip(offer.clear(rules, prices)).for_each(|(accepted, mw)| *accepted = mw);
            }
            Body::Bids { bids, .. } => {
                for bid in bids
                    .iter()
                    .filter(|bid| prices.get(bid.period).is_some_and(|price| price.max(rules.floor) >= bid.price))
                {
                    accepted[bid.period] += bid.mw;
                }
            }
        }
        accepted
    }

    /// Every breach of the rules.
    pub fn violations(&self, rules: &Rules) -> Vec<Violation> {
        let own =
            if let Body::Bids { service: Some(service), .. } = self.body { &rules.for_file_of(service) } else { rules };
        let mut audit = Audit::new(own, &self.owner, None);
        match &self.body {
            Body::Curves { curves, rise, has_least_size } => {
                let mut seen = BTreeSet::new();
                for (period, points) in curves {
                    audit.period = Some(period + 1);
                    if !seen.insert(period) {
                        audit.note("periods", "the period has a second curve", "remove one");
                    }
                    audit.curve(points, *rise);
                    if *has_least_size && !points.is_empty() {
                        audit.size(points.iter().map(|point| point.1.abs()).fold(0.0, f64::max));
                    }
                }
            }
            Body::Blocks { offer, periods, unsplit } => {
                audit.form(&offer.form, *periods);
                for name in unsplit.iter().filter(|_| rules.blocks == Blocks::Linked) {
                    audit.block = Some(name.clone());
                    audit.note("blocks", "one block both buys and sells", "write it as a parent and a linked child");
                }
            }
            Body::Bids { bids, minutes, .. } => {
                audit.period_length(*minutes);
                let mut by_period: BTreeMap<usize, Vec<(f64, f64)>> = BTreeMap::new();
                bids.iter().for_each(|bid| by_period.entry(bid.period).or_default().push((bid.price, bid.mw)));
                for (period, bids) in by_period {
                    audit.period = Some(period + 1);
                    audit.bids(&bids);
                }
            }
        }
        for Breach { rule, period, cause, remedy } in &self.breaches {
            (audit.block, audit.period) = (None, period.map(|period| period + 1));
            audit.note(rule, cause, remedy);
        }
        audit.found
    }
}
