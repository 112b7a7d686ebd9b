//! Curves that make sense from floor to cap. A plan says nothing about prices that no scenario had, so there the stacks
//! follow what it would cost the plants to give more or less.

use offerstack_exchange::{Form, Offer, Stack};
use offerstack_markets::{Market, OfferForm, Pricing, Product};
use offerstack_milp::{Error, Settings};
use offerstack_plants::Audit;
use offerstack_series::Scenarios;
use rayon::prelude::*;

use super::supply::Situation;
use crate::bid::{book_of, offer_of, tradable};
use crate::portfolio::Book;
use crate::{Bid, Outcome, Problem};

/// `(price, total_mw)` by rising price.
type Steps = Vec<(f64, f64)>;

/// The bid with steps at cost wherever `seen`, the scenarios that it was fitted to, have no price. `outcomes` are what the
/// plants do under it in some of the problem's scenarios.
pub(super) fn complete(
    problem: &Problem,
    mut bid: Bid,
    outcomes: &[(usize, &Outcome)],
    seen: &Scenarios,
    settings: &Settings,
) -> Result<Bid, Error> {
    for (index, offer) in problem.portfolio.offered_markets().into_iter().zip(&mut bid.offers) {
        let market = &problem.portfolio.markets[index];
        let Form::Stacks(stacks) = &offer.form else { continue };
        if market.offer == OfferForm::Quantity || outcomes.is_empty() {
            continue;
        }
        let (ranges, book) = (tradable(problem, index), book_of(problem, index));
        let paths: Vec<_> = seen.iter().filter(|_| is_taken(market)).map(|path| path.values(market.price())).collect();
        let in_period = |(t, stack): (usize, &Stack)| {
            let mut outcomes = outcomes.to_vec();
            let price_of = |outcome: &Outcome| outcome.decisions.trades[index].price[t];
            outcomes.sort_by(|a, b| price_of(a.1).total_cmp(&price_of(b.1)));
            let mut seen: Vec<f64> =
                paths.iter().map(|path| path[t]).chain(outcomes.iter().map(|own| price_of(own.1))).collect();
            seen.sort_by(f64::total_cmp);
            let period = Period {
                problem,
                index,
                t,
                book: &book,
                outcomes,
                seen,
                range: ranges[t],
                is_exact: !settings.must_stop(),
            };
            if ranges[t].0 < ranges[t].1 { period.completed(stack) } else { Ok(stack.clone()) }
        };
        let stacks: Vec<Stack> = stacks.par_iter().enumerate().map(in_period).collect::<Result<_, Error>>()?;
        let completed = offer_of(problem, index, |t| stacks[t].clone());
        // A price-maker's new step can set the price, even if it is not taken.
        if clear_alike(problem, market, offer, &completed) {
            *offer = completed;
        } else {
            tracing::debug!("steps at cost would change how `{}` clears in its own scenarios", market.name);
        }
    }
    Ok(bid)
}

fn is_taken(market: &Market) -> bool {
    matches!(market.pricing, Pricing::Taker { .. })
}

fn clear_alike(problem: &Problem, market: &Market, one: &Offer, other: &Offer) -> bool {
    problem.scenarios.iter().all(|scenario| {
        let [one, other] = [one, other]
            .map(|offer| market.meet(offer, scenario).unwrap_or_else(|| (market.clear(offer, scenario), Vec::new())));
        one.1 == other.1 && one.0.iter().zip(other.0).all(|(a, b)| (a - b).abs() <= Audit::TOLERANCE)
    })
}

struct Period<'a> {
    problem: &'a Problem,
    /// The market's index.
    index: usize,
    t: usize,
    book: &'a Book,
    /// Each with its scenario, by rising price.
    outcomes: Vec<(usize, &'a Outcome)>,
    /// Rising prices.
    seen: Vec<f64>,
    range: (f64, f64),
    is_exact: bool,
}

impl Period<'_> {
    fn market(&self) -> &Market {
        &self.problem.portfolio.markets[self.index]
    }

    /// The exchange's spare steps go first to the prices below all those seen, then to those above, then to those between.
    fn completed(&self, stack: &Stack) -> Result<Stack, Error> {
        let (rules, own) = (&self.market().rules, stack.steps());
        let (lowest, highest) = (self.seen[0], self.seen[self.seen.len() - 1]);
        let mut spare = rules.max_steps().map_or(usize::MAX, |most| most.saturating_sub(own.len()));
        // Dropping the first steps only puts off quantity to a higher price.
        let mut thinned = |mut steps: Steps, replaced: usize| {
            steps.drain(..steps.len().saturating_sub(spare.saturating_add(replaced)));
            spare -= steps.len().saturating_sub(replaced);
            steps
        };
        let (at_floor, below) =
            self.below(own[0].1, lowest.min(own.get(1).map_or(f64::INFINITY, |step| step.0 - 2.0 * rules.price_tick)))?;
        let below = thinned(below, 0);
        let last = own[own.len() - 1];
        let above = thinned(
            self.rising(self.outcomes.len() - 1, highest.max(last.0), rules.cap, (last.1, self.range.1), None)?,
            0,
        );
        let mut steps = vec![(rules.floor, if below.is_empty() { own[0].1 } else { at_floor })];
        steps.extend(below);
        for pair in own.windows(2) {
            steps.extend(thinned(self.between(pair[0].1, pair[1])?, 1));
        }
        steps.extend(above);
        Ok(self.market().stack_of(steps))
    }

    /// The quantity at the floor, and the steps from there to `mw` at the price `from`.
    fn below(&self, mw: f64, from: f64) -> Result<(f64, Steps), Error> {
        let floor = self.market().rules.floor;
        if self.market().product != Product::Energy {
            // Holding reserve never pays for itself.
            let least = self.range.0.max(0.0).min(mw);
            return Ok((
                least,
                self.step(0.0_f64.min(from), mw, (floor, from)).filter(|_| least < mw).into_iter().collect(),
            ));
        }
        self.falling(0, from, floor, (self.range.0, mw), None)
    }

    /// A step lies midway between two prices. It moves as far as the plans on both sides agree that it should.
    fn between(&self, before: f64, (price, after): (f64, f64)) -> Result<Steps, Error> {
        let split = self.seen.partition_point(|&seen| seen < price);
        let upper = self.outcomes.partition_point(|own| own.1.decisions.trades[self.index].price[self.t] < price);
        // Among hundreds of paths the gaps are too narrow to matter.
        let is_gap = is_taken(self.market()) && self.seen.len() <= 100 && (1..self.seen.len()).contains(&split);
        if !is_gap || !(1..self.outcomes.len()).contains(&upper) || self.market().product != Product::Energy {
            return Ok(vec![(price, after)]);
        }
        let mut steps = self.rising(upper - 1, self.seen[split - 1], price, (before, after), Some(upper))?;
        let reached = steps.last().map_or(before, |step| step.1);
        let (level, later) = self.falling(upper, self.seen[split], price, (reached, after), Some(upper - 1))?;
        steps.extend((level > reached).then_some((price, level)));
        steps.extend(later);
        Ok(steps)
    }

    /// The steps by which the quantity rises within its limits as the price rises from that of an outcome.
    fn rising(
        &self,
        outcome: usize,
        from: f64,
        to: f64,
        (least, most): (f64, f64),
        other: Option<usize>,
    ) -> Result<Steps, Error> {
        let (mut steps, mut reached) = (Steps::new(), least);
        for (price, mw) in self.on_ticks(self.supply(outcome, from, to, other)?, f64::floor) {
            let mw = mw.min(most);
            if let Some(step) = self.step(price, mw, (from, to)).filter(|_| mw > reached) {
                steps.pop_if(|last| last.0 == step.0);
                steps.push(step);
                reached = mw;
            }
        }
        Ok(steps)
    }

    /// The quantity that is left as the price falls from that of an outcome, and the steps from there back up.
    fn falling(
        &self,
        outcome: usize,
        from: f64,
        to: f64,
        (least, most): (f64, f64),
        other: Option<usize>,
    ) -> Result<(f64, Steps), Error> {
        let mut supply = self.supply(outcome, from, to, other)?;
        // What is sold beyond the output, as wind may be, is not sold at a price below zero.
        if other.is_none() && supply.len() == 1 {
            supply.push((from.min(0.0), supply[0].1));
        }
        let (mut steps, mut reached) = (Steps::new(), most);
        for (price, mw) in self.on_ticks(supply, f64::ceil) {
            let mw = mw.max(least);
            if let Some(step) = self.step(price, reached, (to, from)).filter(|_| mw < reached) {
                steps.extend(Some(step).filter(|step| steps.last().is_none_or(|last| last.0 > step.0)));
                reached = mw;
            }
        }
        steps.reverse();
        Ok((reached, steps))
    }

    /// The changes of a supply on the volume ticks. The last is the end of what the plants can do, and is rounded `inward`.
    /// One on the way may be a unit's minimum, and is passed over unless it can be missed as imbalance.
    fn on_ticks(&self, supply: Steps, inward: fn(f64) -> f64) -> Steps {
        let (rules, last) = (&self.market().rules, supply.len() - 1);
        let on_tick = |(index, (price, mw)): (usize, (f64, f64))| match rules.nearest_volume(mw) {
            nearest if (nearest - mw).abs() <= Audit::TOLERANCE => Some((price, nearest)),
            _ if index == last => {
                Some((price, rules.nearest_volume(inward(mw / rules.volume_tick_mw) * rules.volume_tick_mw)))
            }
            nearest => self.problem.portfolio.imbalance.is_some().then_some((price, nearest)),
        };
        supply.into_iter().enumerate().skip(1).filter_map(on_tick).collect()
    }

    /// The output that is still to be sold in an outcome, and after each price on the way at which that changes. Beside an
    /// `other` outcome, only the plants move whose output differs between the two.
    fn supply(&self, outcome: usize, from: f64, to: f64, other: Option<usize>) -> Result<Steps, Error> {
        let (scenario, outcome) = self.outcomes[outcome];
        let output = |outcome: &Outcome, plant: usize| outcome.decisions.schedules[plant].power[self.t];
        let situation = Situation {
            problem: self.problem,
            scenario,
            outcome,
            market: self.index,
            period: self.t,
            is_exact: self.is_exact,
        };
        let differs = |plant: usize| {
            other.is_none_or(|other| {
                (output(self.outcomes[other].1, plant) - output(outcome, plant)).abs() > Audit::TOLERANCE
            })
        };
        let mut moves = Vec::new();
        for &plant in self
            .book
            .plants
            .iter()
            .filter(|&&plant| self.market().product == Product::Energy && from != to && differs(plant))
        {
            moves.extend(situation.moves(plant, from, to)?);
        }
        moves.sort_by(|a, b| (a.0 - from).abs().total_cmp(&(b.0 - from).abs()));
        let mut total = self.book.plants.iter().map(|&plant| output(outcome, plant)).sum::<f64>()
            - self.problem.sold_before(self.book, scenario)[self.t];
        let level = |(price, mw): (f64, f64)| {
            total += mw;
            (price, total)
        };
        Ok([(from, 0.0)].into_iter().chain(moves).map(level).collect())
    }

    /// A step at a price that the offer may name, above `low` and up to `high`, as near to `price` as there is one.
    fn step(&self, price: f64, mw: f64, (low, high): (f64, f64)) -> Option<(f64, f64)> {
        let rules = &self.market().rules;
        // On an exchange that interpolates, a step begins a tick early.
        let (first, last) = (
            rules.nearest_price(rules.price_at_or_below(low.max(rules.floor)) + 2.0 * rules.price_tick),
            rules.price_at_or_below(high.min(rules.cap)),
        );
        let named = match &self.market().offer {
            OfferForm::Curve { levels: Some(levels), .. } => {
                let allowed = || levels.iter().copied().filter(|level| (first..=last).contains(level));
                allowed().find(|&level| level >= price - 1e-9).or_else(|| allowed().next_back())?
            }
            _ => rules.nearest_price(price).max(first).min(last),
        };
        (first <= last && low < high).then_some((named, mw))
    }
}
