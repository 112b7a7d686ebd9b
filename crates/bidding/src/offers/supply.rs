//! What the plants would give in one period if its price moved, with their plans for the other periods sold already.

use offerstack_milp::Error;
use offerstack_plants::{Audit, Delivery, Payoff, Plant, Reserve, Schedule};
use offerstack_recursion::Piecewise;

use crate::follow::only;
use crate::plan::if_solved;
use crate::{Outcome, Problem};

/// How often a range of prices is split in looking for the prices at which a plant's output jumps.
const SPLITS: usize = 3;

/// One scenario's plan, seen from one period.
pub(super) struct Situation<'a> {
    pub(super) problem: &'a Problem,
    pub(super) scenario: usize,
    pub(super) outcome: &'a Outcome,
    /// The index of the energy market.
    pub(super) market: usize,
    pub(super) period: usize,
    /// Whether there is time for the plants' dynamic programs.
    pub(super) is_exact: bool,
}

/// A plant's best output at a price, and its profit.
#[derive(Clone, Copy)]
struct Point {
    price: f64,
    mw: f64,
    profit: f64,
}

impl Situation<'_> {
    fn delivery(&self) -> Delivery<'_> {
        self.problem.delivery(self.scenario)
    }

    fn prices(&self) -> &[f64] {
        &self.outcome.decisions.trades[self.market].price
    }

    /// Each `(price, mw)` by which a plant's output changes as the price goes from `from` to `to`: up if that is higher.
    pub(super) fn moves(&self, index: usize, from: f64, to: f64) -> Result<Vec<(f64, f64)>, Error> {
        let (plant, schedule) = (&*self.problem.portfolio.plants[index], &self.outcome.decisions.schedules[index]);
        let (planned, sign) = (schedule.power[self.period], (to - from).signum());
        let end = if sign > 0.0 { plant.greatest_output() } else { -plant.greatest_consumption() };
        if (end - planned).abs() <= Audit::TOLERANCE {
            return Ok(Vec::new());
        }
        let exact = if self.is_exact { self.by_dynamic_program(plant, schedule, from, to)? } else { None };
        let mut reached = planned;
        let onward = |(price, mw): (f64, f64)| {
            let change = mw - reached;
            (sign * change > Audit::TOLERANCE && sign * (to - price) >= 0.0).then(|| {
                reached = mw;
                (price, change)
            })
        };
        Ok(exact
            .unwrap_or_else(|| self.by_merit_order(plant, schedule, from, sign))
            .into_iter()
            .filter_map(onward)
            .collect())
    }

    /// The `(price, output)` at each jump, with starts, ramps and stored energy counted. `None` without a dynamic program.
    fn by_dynamic_program(
        &self,
        plant: &dyn Plant,
        schedule: &Schedule,
        from: f64,
        to: f64,
    ) -> Result<Option<Vec<(f64, f64)>>, Error> {
        let (hours, mut payoff) = (self.problem.horizon.period_hours(), self.payoff(plant, schedule));
        let mut at = |price: f64| {
            payoff.power[self.period] = Piecewise::line(hours * price);
            let best = plant.self_schedule(self.delivery(), &payoff).map(if_solved).transpose()?.flatten();
            Ok(best.map(|best| Point { price, mw: best.schedule.power[self.period], profit: best.profit / hours }))
        };
        let Some(far) = at(to)? else { return Ok(None) };
        if (far.mw - schedule.power[self.period]).abs() <= Audit::TOLERANCE {
            return Ok(Some(Vec::new()));
        }
        let Some(near) = at(from)? else { return Ok(None) };
        let mut jumps = vec![(from, near.mw)];
        find_jumps(near, far, SPLITS, &mut at, &mut jumps)?;
        Ok(Some(jumps))
    }

    /// Output that differs from the plan is imbalance, but in hours that look ahead, where nothing is sold yet.
    fn payoff(&self, plant: &dyn Plant, schedule: &Schedule) -> Payoff {
        let (hours, scenario) = (self.problem.horizon.period_hours(), self.problem.scenarios.get(self.scenario));
        let mut power = match &self.problem.portfolio.imbalance {
            Some(imbalance) => {
                let planned = imbalance.prices(scenario, self.prices()).into_iter().zip(&schedule.power);
                planned
                    .map(|((shortfall, surplus), &mw)| Piecewise::kinked(mw, hours * shortfall, hours * surplus))
                    .collect()
            }
            None => only(&schedule.power),
        };
        for (paid, price) in power.iter_mut().zip(self.prices()).skip(self.problem.scenarios.listed_periods()) {
            *paid = Piecewise::line(hours * price);
        }
        let mut payoff = Payoff::new(power, schedule.reserve.iter().map(|held| only(held)).collect());
        payoff.early = schedule.early(plant).map(only).collect();
        payoff
    }

    /// The same from marginal costs. Where a change in one period upsets others, it must also pay for as much imbalance.
    fn by_merit_order(&self, plant: &dyn Plant, schedule: &Schedule, from: f64, sign: f64) -> Vec<(f64, f64)> {
        let (t, delivery) = (self.period, self.delivery());
        let spread = match &self.problem.portfolio.imbalance {
            _ if !plant.ties_periods(delivery) => 0.0,
            Some(imbalance) => {
                let prices = imbalance.prices(delivery.scenario, self.prices());
                prices.iter().map(|(shortfall, surplus)| (shortfall - surplus).max(0.0) / 2.0).sum::<f64>()
                    / prices.len() as f64
            }
            None => return Vec::new(),
        };
        // Stored energy that is sold now is missed at the day's best price, and what is kept is worth its worst.
        let typical_price = self.prices().iter().map(|price| sign * price).fold(f64::NEG_INFINITY, f64::max) * sign;
        let mut blocks = plant.marginal_costs(delivery, t, typical_price);
        blocks.sort_by(|a, b| (sign * a.0).total_cmp(&(sign * b.0)));
        let (least, range) = (-plant.greatest_consumption(), blocks.iter().map(|block| block.1).sum::<f64>());
        let held = |way: fn(&Reserve) -> bool| {
            delivery
                .reserves
                .iter()
                .zip(&schedule.reserve)
                .filter(|(product, _)| way(product))
                .map(|(_, held)| held[t])
                .sum::<f64>()
        };
        let (up, down) = (held(Reserve::is_up), held(Reserve::is_down));
        // A unit that holds reserve must stay on, and keep the room for it.
        if sign < 0.0 && up + down > Audit::TOLERANCE && least == 0.0 {
            return Vec::new();
        }
        let mut output = if sign > 0.0 { least } else { least + range };
        let jump = |(cost, mw): (f64, f64)| {
            output += sign * mw;
            (sign * (sign * cost).max(sign * from) + sign * spread, output.max(least + down).min(least + range - up))
        };
        blocks.into_iter().map(jump).collect()
    }
}

/// Profit is convex in the price, and its slope is the output: a jump lies where two tangents cross, unless the plant
/// does better there with an output between theirs (Eisner and Severance).
fn find_jumps(
    near: Point,
    far: Point,
    splits: usize,
    at: &mut impl FnMut(f64) -> Result<Option<Point>, Error>,
    jumps: &mut Vec<(f64, f64)>,
) -> Result<(), Error> {
    if (far.mw - near.mw).abs() <= Audit::TOLERANCE {
        return Ok(());
    }
    let price = near.price + (near.profit - far.profit + far.mw * (far.price - near.price)) / (far.mw - near.mw);
    let on_tangent = near.profit + near.mw * (price - near.price);
    let between = if splits > 0 { at(price)? } else { None };
    match between.filter(|point| point.profit > on_tangent + 1e-3 * (far.mw - near.mw).abs()) {
        Some(between) => {
            find_jumps(near, between, splits - 1, at, jumps)?;
            find_jumps(between, far, splits - 1, at, jumps)
        }
        None => {
            jumps.push((price, far.mw));
            Ok(())
        }
    }
}
