//! Dynamic programming alone, for one scenario whose plants do not affect each other.

use offerstack_plants::Payoff;
use offerstack_recursion::Piecewise;

use crate::solve::budget::Budget;
use crate::solve::incumbent::Incumbent;
use crate::solve::interface::Declined;
use crate::solve::separable::{Balance, Decomposed, Found, Separable};
use crate::{FoundBy, Problem};

/// Revenues closer than this are equal.
const TIE: f64 = 1e-7;

pub(super) fn improve(problem: &Problem, incumbent: &mut Incumbent<'_>, _: &Budget) -> Result<(), Declined> {
    let decomposed =
        Decomposed::new(problem).ok_or(Declined::Unsuited("plants and markets do not meet in balances alone"))?;
    let found = decomposed.separable.solve_directly();
    let found = found
        .ok_or(Declined::Unsuited("a plant has no dynamic program or no schedule, or the plants share a position"))?;
    let optimum = found.value;
    incumbent.accept(decomposed.decisions(found), optimum, FoundBy::Recursion)?;
    incumbent.prove(optimum);
    Ok(())
}

impl Separable<'_> {
    /// The exact optimum, if there is one scenario, each plant has a method of its own, and each balance has
    /// a single plant or one price for all that its plants can deliver. `None` otherwise, or if infeasible.
    fn solve_directly(&self) -> Option<Found> {
        let &[delivery] = &self.deliveries[..] else { return None };
        let periods = 0..self.periods();
        let outlets: Vec<Vec<Outlet>> =
            self.balances.iter().map(|balance| periods.clone().map(|t| Outlet::new(balance, t)).collect()).collect();
        let mut value = self.fixed_revenue[0];
        let mut payments = Vec::new();
        for (index, (balance, outlets)) in self.balances.iter().zip(&outlets).enumerate() {
            let shared = self.members.iter().filter(|member| member.balances.contains(&index)).count() > 1;
            let payment = |(t, outlet): (usize, &Outlet)| {
                let revenue = outlet.total().clone().shifted(balance.owed[0][t]);
                if !shared {
                    return Some(revenue);
                }
                let (constant, price) = as_line(&revenue, balance.range)?;
                value += constant;
                Some(Piecewise::line(price))
            };
            payments.push(outlets.iter().enumerate().map(payment).collect::<Option<Vec<_>>>()?);
        }

        let mut delivered = vec![vec![0.0; periods.len()]; self.balances.len()];
        let mut schedules = Vec::new();
        for member in &self.members {
            let mut paid = member.balances.iter().map(|&balance| payments[balance].clone());
            let mut payoff = Payoff::new(paid.next()?, paid.collect());
            payoff.early = member.committed.map(|schedule| member.held_to(schedule)).unwrap_or_default();
            let Ok(response) = member.plant.self_schedule(delivery, &payoff)? else { return None };
            value += response.profit;
            let series = [&response.schedule.power].into_iter().chain(&response.schedule.reserve);
            for (&balance, values) in member.balances.iter().zip(series) {
                delivered[balance].iter_mut().zip(values).for_each(|(total, mw)| *total += mw);
            }
            schedules.push(response.schedule);
        }
        let sold = self.balances.iter().zip(&outlets).zip(&delivered).map(|((balance, outlets), delivered)| {
            periods.clone().map(|t| outlets[t].split(balance, t, delivered[t] - balance.owed[0][t])).collect()
        });
        Some(Found { schedules: vec![schedules], sold: sold.collect::<Option<_>>()?, value })
    }
}

/// One period's best revenue by the total sold, after each stage.
struct Outlet(Vec<Piecewise>);

impl Outlet {
    fn new(balance: &Balance, t: usize) -> Self {
        let mut totals: Vec<Piecewise> = Vec::with_capacity(balance.stages.len());
        for sale in balance.stages.iter().map(|stage| &stage.sales[t][0]) {
            let (least, most) = sale.position;
            totals.push(match totals.last() {
                Some(before) => before.shared_with(&sale.revenue).within(least, most),
                None => sale.revenue.within(least, most),
            });
        }
        Self(totals)
    }

    fn total(&self) -> &Piecewise {
        &self.0[self.0.len() - 1]
    }

    /// The best quantities, by stage and node, that sum to `total`.
    fn split(&self, balance: &Balance, t: usize, mut total: f64) -> Option<Vec<Vec<f64>>> {
        let mut sold = vec![Vec::new(); self.0.len()];
        for stage in (1..self.0.len()).rev() {
            let (earlier, revenue) = (&self.0[stage - 1], &balance.stages[stage].sales[t][0].revenue);
            let (best, worth) =
                (earlier.share_of(revenue, total)?, |before| earlier.at(before) + revenue.at(total - before));
            // On a tie the earlier stages sell it all, so that a plan never relies on a later market for nothing.
            let before = if worth(total) >= worth(best) - TIE { total } else { best };
            sold[stage].push(total - before);
            total = before;
        }
        sold[0].push(total);
        Some(sold)
    }
}

/// The constant and slope of a function, if it is one line over all of a range.
fn as_line(function: &Piecewise, (least, most): (f64, f64)) -> Option<(f64, f64)> {
    let (first, last) = (function.at(least), function.at(most));
    let slope = if most > least { (last - first) / (most - least) } else { 0.0 };
    let constant = first - slope * least;
    let within = function.within(least, most);
    let on_line = |(x, value): (f64, f64)| (value - constant - slope * x).abs() <= TIE;
    (constant.is_finite() && within.is_concave() && within.pieces().flatten().all(on_line)).then_some((constant, slope))
}
