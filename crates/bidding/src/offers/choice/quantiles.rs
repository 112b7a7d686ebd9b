//! Offers for wind and sun from all the paths. Their periods are separate, and in each the best quantity is a newsvendor's:
//! the quantile of output at which what a shortfall costs balances what a surplus loses. As a rising function of the price
//! that is an isotonic quantile regression.

use offerstack_exchange::Stack;
use offerstack_markets::{Market, OfferForm, Product};
use offerstack_milp::Error;
use offerstack_plants::{Payoff, Schedule};
use offerstack_recursion::Piecewise;

use crate::bid::{book_of, offer_of, tradable};
use crate::plan::if_solved;
use crate::{Bid, Problem};

/// The price's range is cut into this many parts of equal probability, so that each step rests on many paths.
const PARTS: usize = 4;

/// One path in one period.
#[derive(Clone, Copy)]
struct Point {
    price: f64,
    probability: f64,
    /// The output that is still to be sold.
    mw: f64,
    /// What a MW sold beyond it loses, and what one left unsold does, each times the probability.
    over: f64,
    under: f64,
}

/// Whether the plants depend on random series, and missing a sale is settled as imbalance.
pub(super) fn has_weather(problem: &Problem) -> bool {
    problem.portfolio.plants_are_random && problem.portfolio.imbalance.is_some()
}

/// One quantity a period, and a curve. Plants that tie periods keep to `planned`. Neither exists unless there is weather
/// and only energy is offered.
pub(super) fn quantiles(training: &Problem, planned: &[Schedule]) -> Result<[Option<Bid>; 2], Error> {
    let (offered, markets) = (training.portfolio.offered_markets(), &training.portfolio.markets);
    if !has_weather(training) || offered.iter().any(|&index| markets[index].product != Product::Energy) {
        return Ok([None, None]);
    }
    let points = offered.iter().map(|&index| points(training, index, planned)).collect::<Result<Vec<_>, _>>()?;
    let most_missed =
        training.expected_imbalance_limit().map_or(f64::INFINITY, |(most, _)| most / offered.len() as f64);
    let bid = |parts: usize| {
        let offers = offered.iter().zip(&points).map(|(&index, points)| {
            let ranges = tradable(training, index);
            offer_of(training, index, |t| stack(&markets[index], &points[t], parts, ranges[t], most_missed))
        });
        Bid::new(offers.collect(), planned.to_vec())
    };
    Ok([Some(bid(1)), Some(bid(PARTS))])
}

/// By period, the paths by rising price.
fn points(training: &Problem, index: usize, planned: &[Schedule]) -> Result<Vec<Vec<Point>>, Error> {
    let (portfolio, hours, book) = (&training.portfolio, training.horizon.period_hours(), book_of(training, index));
    let mut points = vec![Vec::new(); training.horizon.periods()];
    for (scenario, path) in training.scenarios.iter().enumerate() {
        let (prices, delivery) = (path.values(portfolio.markets[index].price()), training.delivery(scenario));
        let nothing = vec![Piecewise::zero_on(0.0, 0.0); prices.len()];
        let payoff = Payoff::new(
            prices.iter().map(|price| Piecewise::line(hours * price)).collect(),
            vec![nothing; portfolio.reserves.len()],
        );
        let mut unsold: Vec<f64> = training.sold_before(&book, scenario).iter().map(|mw| -mw).collect();
        for &plant in &book.plants {
            let own = &portfolio.plants[plant];
            let best = own
                .self_schedule(delivery, &payoff)
                .filter(|_| !own.ties_periods(delivery))
                .map(if_solved)
                .transpose()?
                .flatten();
            let power = best.as_ref().map_or(&planned[plant].power, |best| &best.schedule.power);
            unsold.iter_mut().zip(power).for_each(|(unsold, mw)| *unsold += mw);
        }
        let settled = portfolio.imbalance.iter().flat_map(|imbalance| imbalance.prices(path, &prices));
        for (t, (shortfall, surplus)) in settled.enumerate() {
            let (price, probability) = (prices[t], path.probability());
            points[t].push(Point {
                price,
                probability,
                mw: unsold[t],
                over: probability * (shortfall - price),
                under: probability * (price - surplus),
            });
        }
    }
    // A model's spreads differ from period to period mostly by chance, so each is drawn halfway to the day's.
    let today = training.scenarios.listed_periods();
    let mean = |points: &[Vec<Point>], of: fn(&Point) -> f64| {
        points.iter().flatten().map(of).sum::<f64>() / points.len() as f64
    };
    let (over, under) = (mean(&points[..today], |point| point.over), mean(&points[..today], |point| point.under));
    for period in &mut points {
        period.iter_mut().for_each(|own| {
            (own.over, own.under) =
                (own.over.midpoint(own.probability * over), own.under.midpoint(own.probability * under))
        });
        period.sort_by(|a, b| a.price.total_cmp(&b.price));
    }
    Ok(points)
}

/// Pools adjacent violators among the parts. Below a price of zero the plants mostly stop, so that is a part of its own.
fn stack(market: &Market, points: &[Point], parts: usize, range: (f64, f64), most_missed: f64) -> Stack {
    let best = |part: &[Point]| best_quantity(part, most_missed).max(range.0).min(range.1);
    let negative = points.partition_point(|point| point.price < 0.0);
    let mut ends: Vec<usize> = (0..=parts).map(|part| negative + part * (points.len() - negative) / parts).collect();
    ends.retain(|&end| {
        end > 0 && points.get(end).is_none_or(|next| market.rank(next.price) != market.rank(points[end - 1].price))
    });
    ends.dedup();
    let mut pools: Vec<(usize, usize, f64)> = Vec::new();
    for end in ends {
        let mut start = pools.last().map_or(0, |last| last.1);
        while let Some((earlier, ..)) = pools.pop_if(|last| last.2 >= best(&points[start..end])) {
            start = earlier;
        }
        pools.push((start, end, best(&points[start..end])));
    }
    let is_free = matches!(market.offer, OfferForm::Curve { levels: None, .. });
    let edges = pools.iter().flat_map(|&(start, end, mw)| [(points[start].price, mw), (points[end - 1].price, mw)]);
    let through = market.stack_through(&edges.collect::<Vec<_>>());
    // The step between the prices below zero and the others belongs at zero, not midway.
    let between = |price: f64| {
        is_free
            && (1..points.len()).contains(&negative)
            && points[negative - 1].price < price
            && price <= points[negative].price
    };
    market.stack_of(through.steps().iter().map(|&(price, mw)| (if between(price) { 0.0 } else { price }, mw)))
}

/// The quantity at which one more MW stops gaining, within `most_missed` of the mean output.
fn best_quantity(points: &[Point], most_missed: f64) -> f64 {
    let mut by_output = points.to_vec();
    by_output.sort_by(|a, b| a.mw.total_cmp(&b.mw));
    let total: f64 = points.iter().map(|point| point.probability).sum();
    let mean = points.iter().map(|point| point.probability * point.mw).sum::<f64>() / total.max(f64::MIN_POSITIVE);
    let mut gain: f64 = points.iter().map(|point| point.under).sum();
    // Under one imbalance price the gain never changes sign, and the best quantity is a bet. The mean is offered instead.
    let turns = gain > 0.0 && points.iter().map(|point| point.over).sum::<f64>() > 0.0;
    let last = by_output.iter().find(|point| {
        gain -= point.under + point.over;
        gain <= 0.0
    });
    last.filter(|_| turns).map_or(mean, |point| point.mw).clamp(mean - most_missed, mean + most_missed)
}
