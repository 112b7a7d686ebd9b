//! Any offers file against an exchange's rules.

use std::path::Path;

use jiff::{SignedDuration, civil};
use offerstack_exchange::{Form, Layout, Offer, OfferTable, Rules, Violation, layout_of, read_submission};
use offerstack_input::{Fault, read_text, suggest};
use offerstack_markets::{Market, Product};

use crate::commands::offer_table::read_offers;
use crate::{Case, Error};

/// Whose rules to check against. An exchange's own file needs neither `exchange` nor `case`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckRequest<'a> {
    /// A shipped exchange.
    pub exchange: Option<String>,
    /// A case, whose markets give their rules with any overrides. `exchange` goes before it.
    pub case: Option<&'a Case>,
    /// The one market to check in a table, or the case's market that an exchange's file is for.
    pub market: Option<String>,
}

/// What a check found.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct CheckSummary {
    /// The exchanges whose rules were applied.
    pub exchanges: Vec<String>,
    /// The number of offers checked.
    pub offers: usize,
    /// Every breach.
    pub violations: Vec<Violation>,
    /// What the user should know.
    pub notices: Vec<String>,
}

/// Checks an offers table, however it was saved, or a file in an exchange's layout.
pub fn check(file: &Path, request: &CheckRequest<'_>) -> Result<CheckSummary, Error> {
    let mut summary = CheckSummary::default();
    if let Some(text) = read_text(file).ok().filter(|text| layout_of(text) != Layout::None) {
        let rules = request.rules_for_layout(layout_of(&text))?;
        for order in read_submission(file, &text, &rules)? {
            summary.add(&rules, order.violations(&rules));
            summary.notices.extend_from_slice(order.notices());
        }
        summary.violations.extend(request.case.and_then(|case| rules.currency_violation(&rules.name, &case.currency)));
        return Ok(summary);
    }
    let Some(table) = read_offers(file, &mut summary.notices)? else { return Ok(summary) };
    for offer in table.offers.iter().filter(|offer| request.market.as_ref().is_none_or(|name| *name == offer.market)) {
        let rules = request.rules_for_market(&offer.market)?;
        summary.notices.extend(partial_day(&table, &rules).filter(|notice| !summary.notices.contains(notice)));
        summary.notices.extend(request.case.and_then(|case| beyond_the_plants(case, offer)));
        summary.add(&rules, offer.violations(&rules, &table.horizon));
        summary
            .violations
            .extend(request.case.and_then(|case| rules.currency_violation(&offer.market, &case.currency)));
    }
    if let Some(name) = request.market.as_ref().filter(|_| summary.offers == 0) {
        let remedy = suggest(name, table.offers.iter().map(|offer| &offer.market));
        return Err(Fault::new(format!("there is no offer in market `{name}`"), remedy).in_file(file).into());
    }
    Ok(summary)
}

impl CheckSummary {
    fn add(&mut self, rules: &Rules, violations: Vec<Violation>) {
        if !self.exchanges.contains(&rules.name) {
            self.exchanges.push(rules.name.clone());
        }
        self.offers += 1;
        self.violations.extend(violations);
    }
}

impl CheckRequest<'_> {
    fn rules_for_market(&self, name: &str) -> Result<Rules, Fault> {
        match (&self.exchange, self.case) {
            (Some(exchange), _) => Rules::named(exchange),
            (None, Some(case)) => {
                let markets = &case.portfolio.markets;
                let found = markets.iter().find(|market| market.name == name).map(|market| market.rules.clone());
                let remedy = || suggest(name, markets.iter().map(|market| &market.name));
                found.ok_or_else(|| case.fault(format!("there is no market `{name}`"), remedy()))
            }
            (None, None) => {
                let names = Rules::names().collect::<Vec<_>>().join(", ");
                Err(Fault::new(
                    "a table does not name its exchange",
                    format!("give --case, or --exchange with one of {names}"),
                ))
            }
        }
    }

    fn rules_for_layout(&self, layout: Layout) -> Result<Rules, Fault> {
        let writes_it = |market: &&Market| match layout {
            Layout::ReserveBid => market.product != Product::Energy,
            _ => market.rules.layout == layout,
        };
        match (&self.exchange, self.case, &self.market) {
            (Some(exchange), ..) => Rules::named(exchange),
            (None, Some(_), Some(market)) => self.rules_for_market(market),
            (None, Some(case), None) => {
                // A reserve's own limits follow from its exchange's, and not the other way round.
                let markets = case.portfolio.markets.iter().filter(writes_it);
                let found =
                    markets.min_by_key(|market| market.product != Product::Energy).map(|market| market.rules.clone());
                found.ok_or_else(|| case.fault("no market has files of this layout", "name one with --market"))
            }
            (None, None, _) => Ok(Rules::of_layout(layout)),
        }
    }
}

/// Leaving periods out breaks no rule, but it is also what a file that was cut short looks like.
fn partial_day(table: &OfferTable, rules: &Rules) -> Option<String> {
    let (start, zone) = (table.start?, rules.timezone.as_ref()?);
    let minutes = table.horizon.periods() as i64 * i64::from(table.horizon.period_minutes());
    let [from, to] =
        [start, start.checked_add(SignedDuration::from_mins(minutes)).ok()?].map(|end| zone.to_datetime(end));
    (from.time() != civil::Time::midnight() || to.time() != civil::Time::midnight()).then(|| {
        let [from, to] = [from, to].map(|end| end.strftime("%Y-%m-%d %H:%M").to_string());
        format!("the offers run from {from} to {to} on {}'s clock, which is not a whole number of its days", rules.name)
    })
}

/// An exchange would take more than the plants can deliver, but it is most likely a slip in editing.
fn beyond_the_plants(case: &Case, offer: &Offer) -> Option<String> {
    let quantities: Vec<(usize, f64)> = match &offer.form {
        Form::Stacks(stacks) => (1..)
            .zip(stacks)
            .flat_map(|(period, stack)| stack.steps().iter().map(move |step| (period, step.1)))
            .collect(),
        Form::Blocks(blocks) => blocks.iter().flat_map(|block| (1..).zip(block.mw.iter().copied())).collect(),
        _ => Vec::new(),
    };
    let (period, mw) = quantities.into_iter().find(|&(_, mw)| case.portfolio.is_beyond_the_plants(mw))?;
    let size = case.portfolio.size_mw();
    Some(format!("`{}` offers {mw} MW in period {period}, and the plants span {size} MW", offer.market))
}
