//! Reserve that is sold can be held. Separate auctions clear at any mix of prices, so the plants must be able to hold the
//! top step of every reserve curve at once.

use offerstack_exchange::Form;
use offerstack_markets::{Imbalance, OfferForm, Product};
use offerstack_milp::{Error, Settings};
use offerstack_plants::Audit;
use offerstack_series::Series;

use crate::bid::offer_of;
use crate::plan::if_solved;
use crate::{Bid, Problem};

/// The bid with its reserve curves cut to what can be held together, giving up what is expected to earn least.
pub(super) fn holdable(problem: &Problem, mut bid: Bid) -> Result<Bid, Error> {
    // What a MW that is held counts for beside the plants' costs, whatever it earns.
    const PRIORITY: f64 = 1e3;
    let (offered, periods) = (problem.portfolio.offered_markets(), problem.horizon.periods());
    let is_reserve = |&(&index, _): &(&usize, _)| problem.portfolio.markets[index].product != Product::Energy;
    let mut worst = problem.under(problem.scenarios.mean()).with_commitments(&bid.committed);
    // Energy can deviate, and later markets need take nothing.
    (worst.portfolio.imbalance, worst.portfolio.balancing.max_expected_mw) = (Some(Imbalance::Penalty(0.0)), None);
    worst = worst.without_later_markets();
    let mut sells_reserve = false;
    for (&index, offer) in offered.iter().zip(&bid.offers).filter(is_reserve) {
        let (Form::Stacks(stacks), market) = (&offer.form, &problem.portfolio.markets[index]) else { continue };
        let tops: Vec<f64> = stacks.iter().map(|stack| stack.steps().last().map_or(0.0, |step| step.1)).collect();
        let mut earned = vec![0.0; periods];
        for scenario in problem.scenarios.iter() {
            for (t, (mw, price)) in
                market.clear(offer, scenario).iter().zip(&*scenario.values(market.price())).enumerate()
            {
                earned[t] += scenario.probability() * mw * price / tops[t].max(Audit::TOLERANCE);
            }
        }
        sells_reserve |= tops.iter().any(|&top| top > 0.0);
        let open = &mut worst.portfolio.markets[index];
        open.settle(Vec::new(), earned.iter().map(|earned| PRIORITY * (1.0 + earned.max(0.0))).collect());
        (open.accepted, open.offer) = (None, OfferForm::Quantity);
        (open.min_mw, open.max_mw) = (Some(Series::Constant(0.0)), Some(Series::ByPeriod(tops)));
    }
    // This must be done even when time is up, and is one small solve.
    let settings = Settings::default().with_gap(1e-6).with_node_limit(50);
    let Some(held) = sells_reserve.then(|| if_solved(worst.solve(&settings))).transpose()?.flatten() else {
        return Ok(bid);
    };
    for (&index, offer) in offered.iter().zip(&mut bid.offers) {
        let (Form::Stacks(stacks), market) = (&offer.form, &problem.portfolio.markets[index]) else { continue };
        let (tick, most) = (market.rules.volume_tick_mw, &held.outcomes[0].decisions.trades[index].mw);
        let cut = |t: usize| {
            market.stack_of(
                stacks[t]
                    .steps()
                    .iter()
                    .map(|&(price, mw)| (price, mw.min(((most[t] + Audit::TOLERANCE) / tick).floor() * tick))),
            )
        };
        if market.product != Product::Energy {
            *offer = offer_of(problem, index, cut);
        }
    }
    Ok(bid)
}
