//! Where an offer breaks an exchange's rules.

use std::collections::BTreeSet;
use std::fmt;

use offerstack_input::Fault;
use offerstack_series::Horizon;

use crate::rules::{Blocks, Shape};
use crate::tick::Tick;
use crate::{Block, Form, Offer, Rules, Stack, curve};

/// One breach of an exchange's rules.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The market, or the order in an exchange's file.
    pub market: String,
    /// The unit, unless the offer is the portfolio's.
    pub unit: Option<String>,
    /// The block at fault, if one is.
    pub block: Option<String>,
    /// The period at fault, counted from 1, if one is.
    pub period: Option<usize>,
    /// The rule's name, such as `price_tick`.
    pub rule: &'static str,
    /// What is wrong.
    pub cause: String,
    /// What the user can do about it.
    pub remedy: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Fault::from(self.clone()).fmt(f)
    }
}

impl From<Violation> for Fault {
    fn from(violation: Violation) -> Self {
        let place = [
            Some(violation.market),
            violation.unit.map(|unit| format!("unit {unit}")),
            violation.block.map(|block| format!("block {block}")),
            violation.period.map(|period| format!("period {period}")),
        ];
        let place: Vec<String> = place.into_iter().flatten().collect();
        Self::new(format!("{}: {}", place.join(", "), violation.cause), violation.remedy)
    }
}

impl Offer {
    /// Every breach of the rules; empty if the exchange would take the offer.
    pub fn violations(&self, rules: &Rules, horizon: &Horizon) -> Vec<Violation> {
        let mut audit = Audit::new(rules, &self.market, self.unit.as_deref());
        if self.by_the_hour(rules, horizon).is_none() {
            audit.period_length(horizon.period_minutes());
        }
        audit.form(&self.form, horizon.periods());
        audit.found
    }
}

impl Rules {
    /// The breach if curves in `currency` would span a floor and a cap that are meant in another.
    pub fn currency_violation(&self, market: &str, currency: &str) -> Option<Violation> {
        let theirs = self.currency.as_ref().filter(|theirs| !theirs.eq_ignore_ascii_case(currency))?;
        let is_code = currency.len() == 3 && currency.bytes().all(|letter| letter.is_ascii_alphabetic());
        // A saved auction is compared with the limits when the file is written.
        let is_settled =
            ["floor", "cap"].iter().all(|key| self.own_keys.contains(key)) || self.details.auction.is_some();
        let mut audit = Audit::new(self, market, None);
        let cause = format!(
            "{}'s floor {} and cap {} are in {theirs}, and the case is in {currency}",
            self.name, self.floor, self.cap
        );
        audit.note(
            "limits_currency",
            cause,
            format!("set `floor` and `cap` in the `exchange` table to the auction's limits in {currency}"),
        );
        audit.found.pop().filter(|_| is_code && !is_settled && self.spans_limits)
    }
}

/// How the prices of neighbouring points must compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rise {
    /// Each is above the one before.
    Strict,
    /// Two in a row may be equal, but no three points share a price or a quantity.
    Weak,
}

/// The breaches found so far, and the place being looked at.
pub(crate) struct Audit<'a> {
    rules: &'a Rules,
    market: &'a str,
    unit: Option<&'a str>,
    pub(crate) block: Option<String>,
    pub(crate) period: Option<usize>,
    pub(crate) found: Vec<Violation>,
}

impl<'a> Audit<'a> {
    pub(crate) fn new(rules: &'a Rules, market: &'a str, unit: Option<&'a str>) -> Self {
        Self { rules, market, unit, block: None, period: None, found: Vec::new() }
    }

    pub(crate) fn note(&mut self, rule: &'static str, cause: impl Into<String>, remedy: impl Into<String>) {
        self.found.push(Violation {
            market: self.market.into(),
            unit: self.unit.map(Into::into),
            block: self.block.clone(),
            period: self.period,
            rule,
            cause: cause.into(),
            remedy: remedy.into(),
        });
    }

    pub(crate) fn period_length(&mut self, minutes: u32) {
        let Rules { name, period_minutes, .. } = self.rules;
        if !period_minutes.is_empty() && !period_minutes.contains(&minutes) {
            let cause = format!("{name} does not trade periods of {minutes} minutes");
            let by_the_hour = if self.rules.is_for_reserve { ", or offer the same throughout each hour" } else { "" };
            self.note("period_minutes", cause, format!("use one of {period_minutes:?}{by_the_hour}"));
        }
    }

    pub(crate) fn form(&mut self, form: &Form, periods: usize) {
        match form {
            Form::Stacks(stacks) => {
                self.period_count(stacks.len(), periods);
                for (period, stack) in stacks.iter().enumerate() {
                    self.period = Some(period + 1);
                    self.stack(stack);
                }
            }
            Form::Blocks(blocks) => self.group(blocks, periods),
        }
        (self.block, self.period) = (None, None);
    }

    /// The points of an interpolated curve.
    pub(crate) fn curve(&mut self, points: &[(f64, f64)], rise: Rise) {
        let rules = self.rules;
        let Some((first, last)) = points.first().zip(points.last()) else {
            return self.note("periods", "the curve has no point", "add one, or leave the curve out");
        };
        if rules.spans_limits && (first.0 > rules.floor || last.0 < rules.cap) {
            let cause =
                format!("the curve runs from {} to {}, not from {} to {}", first.0, last.0, rules.floor, rules.cap);
            self.note("spans_limits", cause, "add points at the floor and the cap");
        }
        self.rising(points, rise);
        self.at_most("max_points", rules.max_points, points.len(), "curve points");
        let level = |run: &[(f64, f64)]| {
            let (price, mw) = run[0];
            run.iter().all(|point| point.0 == price) || run.iter().all(|point| point.1 == mw)
        };
        if rise == Rise::Weak && points.windows(3).any(level) {
            self.note("three_in_a_row", "three points in a row share a price or a quantity", "remove the middle one");
        }
    }

    /// A period's `(price, mw)` bids for reserve, each of which stands by itself. One of 0 MW cancels an earlier bid.
    pub(crate) fn bids(&mut self, bids: &[(f64, f64)]) {
        for &(price, mw) in bids {
            self.price(price);
            self.volume(mw);
            if mw < 0.0 {
                self.note("rising_quantity", format!("a bid is for {mw} MW"), "bid 0 MW or more");
            } else if mw > 0.0 {
                self.size(mw);
            }
        }
        self.at_most("max_steps", self.rules.step_limit, bids.len(), "bids");
    }

    /// The size of a bid, or the greatest of a curve.
    pub(crate) fn size(&mut self, mw: f64) {
        if let Some(least) = self.rules.min_bid_mw.filter(|&least| mw < least) {
            self.note(
                "min_bid_mw",
                format!("{mw} MW is less than the {least} MW that a bid must reach"),
                "leave it out or raise it",
            );
        } else if let Some(most) = self.rules.max_bid_mw.filter(|&most| mw > most) {
            self.note("max_bid_mw", format!("{mw} MW is more than the {most} MW that a bid may have"), "split it");
        }
    }

    fn price(&mut self, price: f64) {
        let Rules { floor, cap, price_tick, .. } = *self.rules;
        if price < floor {
            self.note("floor", format!("the price {price} is below the floor {floor}"), "raise it");
        } else if price > cap {
            self.note("cap", format!("the price {price} is above the cap {cap}"), "lower it");
        } else if !Tick::of(price_tick).holds(price) {
            self.note("price_tick", format!("the price {price} is not a multiple of {price_tick}"), "round it");
        }
    }

    fn volume(&mut self, mw: f64) {
        let tick = self.rules.volume_tick_mw;
        if !Tick::of(tick).holds(mw) {
            self.note("volume_tick_mw", format!("{mw} MW is not a multiple of {tick} MW"), "round it");
        }
    }

    /// Prices and quantities of `(price, total_mw)` pairs.
    fn rising(&mut self, pairs: &[(f64, f64)], rise: Rise) {
        for &(price, mw) in pairs {
            self.price(price);
            self.volume(mw);
        }
        for pair in pairs.windows(2) {
            let [(price, mw), (next_price, next_mw)] = [pair[0], pair[1]];
            if next_price < price || (rise == Rise::Strict && next_price == price) {
                let cause = format!("the price {next_price} follows {price}");
                self.note("rising_price", cause, "give each step a higher price than the one before");
            } else if next_mw < mw {
                let cause = format!("the quantity falls from {mw} to {next_mw} MW as the price rises to {next_price}");
                self.note("rising_quantity", cause, "never sell less at a higher price");
            }
        }
    }

    /// Notes a count of `what` above the limit that `rule` names.
    fn at_most(&mut self, rule: &'static str, limit: Option<usize>, count: usize, what: &str) {
        if let Some(limit) = limit.filter(|&limit| count > limit) {
            let cause = format!("there are {count} {what} and {} takes {limit}", self.rules.name);
            self.note(rule, cause, format!("use fewer {what}"));
        }
    }

    fn period_count(&mut self, offered: usize, periods: usize) {
        if offered != periods {
            let cause = format!("the offer has {offered} periods and the horizon {periods}");
            self.note("periods", cause, "offer in every period, with 0 MW if need be");
        }
    }

    fn stack(&mut self, stack: &Stack) {
        let rules = self.rules;
        match stack.steps().first() {
            None => self.note("periods", "there is no step", "add a step at the floor, with 0 MW if need be"),
            Some(&(price, _)) if price > rules.floor => {
                let cause = format!("the first step is at {price}, not at the floor {}", rules.floor);
                self.note("floor_step", cause, "start with a step at the floor, with 0 MW if need be");
            }
            Some(_) => {}
        }
        self.rising(stack.steps(), Rise::Strict);
        self.at_most("max_steps", rules.step_limit, stack.steps().len(), "steps");
        if rules.curve == Shape::Interpolated {
            self.at_most("max_points", rules.max_points, curve::points(stack, rules).len(), "curve points");
        }
    }

    fn group(&mut self, blocks: &[Block], periods: usize) {
        if self.rules.blocks == Blocks::None && !blocks.is_empty() {
            return self.note("blocks", format!("{} has no exclusive blocks", self.rules.name), "offer curves");
        }
        self.at_most("max_blocks", self.rules.max_blocks, blocks.len(), "blocks");
        let mut names = BTreeSet::new();
        for block in blocks {
            self.block = Some(block.name.clone());
            if block.name.trim().is_empty() || !names.insert(&block.name) {
                self.note("block_name", "the name is blank or another block has it", "give each block its own name");
            }
            self.period_count(block.mw.len(), periods);
            self.profile(block);
        }
    }

    fn profile(&mut self, block: &Block) {
        let rules = self.rules;
        if block.mw.iter().all(|&mw| mw == 0.0) {
            self.note("empty_block", "every quantity is 0", "leave the block out");
        }
        if rules.blocks == Blocks::OneWay && block.is_two_way() {
            let cause = format!("it both buys and sells, and {} has no exclusive order that does", rules.name);
            self.note("blocks", cause, "offer curves");
        }
        for price in std::iter::once(block.limit_price).chain(block.purchase_limit_price) {
            self.price(price);
        }
        for (period, &mw) in block.mw.iter().enumerate() {
            self.period = Some(period + 1);
            self.volume(mw);
            if let Some(most) = rules.max_block_mw.filter(|&most| mw.abs() > most) {
                let cause = format!("{} MW is more than the {most} MW that a block may have", mw.abs());
                self.note("max_block_mw", cause, "offer per unit, or raise `max_block_mw` if the exchange allows it");
            }
        }
        self.period = None;
    }
}
