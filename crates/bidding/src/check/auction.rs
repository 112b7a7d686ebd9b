//! Checks that a price-maker's stacks clear as promised, by running the auction.

use offerstack_exchange::{Form, Stack};
use offerstack_milp::Error;
use offerstack_plants::Audit;
use offerstack_series::QuotaCurve;

use crate::{Bid, Outcome, Problem};

/// Runs the auction of each scenario with the submitted stacks, and requires the promised quantities
/// and prices to come out.
pub(crate) fn check_clearing(problem: &Problem, bid: &Bid, outcomes: &[Result<Outcome, Error>]) -> Result<(), Error> {
    let mut audit = Audit::new(problem.horizon.periods());
    for (index, offer) in problem.portfolio.offered_markets().into_iter().zip(&bid.offers) {
        let market = &problem.portfolio.markets[index];
        audit.about(&market.name);
        for (scenario, outcome) in problem.scenarios.iter().zip(outcomes) {
            let (Some(curves), Form::Stacks(stacks), Ok(outcome)) = (market.curves(scenario), &offer.form, outcome)
            else {
                continue;
            };
            let promised = &outcome.decisions.trades[index];
            for (t, (stack, curve)) in stacks.iter().zip(curves).enumerate() {
                let (mw, price) = auction(stack, curve);
                audit.equal("cleared_mw", t, mw, promised.mw[t]);
                audit.equal("cleared_price", t, price, promised.price[t]);
            }
        }
    }
    match audit.violations().first() {
        Some(violation) => Err(Error::Solver(format!("the checker refused the offers: {violation}"))),
        None => Ok(()),
    }
}

/// Our quantity and the price when the curve's steps are read as competitors' offers for a demand of
/// the curve's whole length, and all offers are taken in merit order.
fn auction(stack: &Stack, curve: &QuotaCurve) -> (f64, f64) {
    const NOISE: f64 = 1e-6;
    let blocks = |totals: Vec<(f64, f64)>, is_ours: bool| {
        totals
            .into_iter()
            .scan(0.0, move |before, (price, total)| Some((price, total - std::mem::replace(before, total), is_ours)))
    };
    let mut ours = blocks(stack.steps().to_vec(), true);
    let mut sold = ours.next().map_or(0.0, |floor| floor.1).min(curve.max_mw());
    let mut theirs: Vec<_> = blocks(curve.steps().iter().map(|&(mw, price)| (price, mw)).collect(), false).collect();
    // The dearest competitor stands ready for whatever we buy.
    theirs[0].1 = f64::INFINITY;
    let mut offers: Vec<(f64, f64, bool)> = ours.chain(theirs).collect();
    offers.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.2.cmp(&a.2)));

    let (mut wanted, mut dearest) = (curve.max_mw() - sold, None);
    let mut offers = offers.into_iter().peekable();
    while let Some((price, mw, is_ours)) = offers.next_if(|_| wanted > NOISE) {
        let taken = mw.min(wanted);
        sold += if is_ours { taken } else { 0.0 };
        (wanted, dearest) = (wanted - taken, Some(price));
        if mw > taken + NOISE {
            return (sold, price);
        }
    }
    // Demand ends exactly between two offers: the next competitor sets the price, unless we undercut her.
    let refused: Vec<(f64, f64, bool)> = offers.collect();
    let competitor = refused.iter().find(|offer| !offer.2).map_or(f64::INFINITY, |offer| offer.0);
    let is_undercut = refused.iter().any(|offer| offer.0 < competitor);
    (sold, dearest.filter(|_| is_undercut).unwrap_or(competitor))
}
