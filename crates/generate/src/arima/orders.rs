//! The orders that a case asks for, and the search for those that it leaves open.

use std::collections::HashSet;

use offerstack_input::{Fault, Table};
use rayon::prelude::*;

use super::estimate::estimate;
use super::{Order, coefficient_count, given_values, values_needed};
use crate::SeriesInput;
use crate::days::Days;

/// The highest orders that a case may state.
const HIGHEST: [usize; 3] = [24, 2, 24];

/// The `order` and `seasons` keys. What they leave out is chosen from the history.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct WantedOrders {
    pub(crate) order: Option<[usize; 3]>,
    /// Each season's hours and orders.
    seasons: Option<Vec<(f64, Option<[usize; 3]>)>>,
}

/// Where a search starts, and the highest orders that it tries for each open factor.
pub(super) struct Search {
    pub(super) start: Vec<Order>,
    highest: Vec<Option<[usize; 3]>>,
}

impl WantedOrders {
    pub(crate) fn read(table: Table<'_>) -> Self {
        let seasons = if table.holds_tables("seasons") {
            let season = |season: Table<'_>| (season.positive("hours").required(), read_order(season));
            Some(table.tables("seasons").into_iter().map(season).collect())
        } else {
            table.numbers("seasons").optional().map(|hours| hours.into_iter().map(|hours| (hours, None)).collect())
        };
        Self { order: read_order(table), seasons }
    }

    pub(super) fn search(&self, input: &SeriesInput, days: &Days) -> Result<Search, Fault> {
        let week_hours = 24.0 * days.week as f64;
        let usual = [(24.0, None), (week_hours, None)];
        let usual = &usual[..if days.known() >= 5 * days.week { 2 } else { 1 }];
        let mut start = vec![Order::new(1, self.order.unwrap_or([2, 0, 1]))];
        let mut highest = vec![self.order.is_none().then_some([4, 1, 2])];
        for &(hours, order) in self.seasons.as_deref().unwrap_or(usual) {
            let periods = hours * days.slots as f64 / 24.0;
            if !(2.0..1e7).contains(&periods) || (periods - periods.round()).abs() > 1e-6 {
                let cause = format!("a season of {hours} hours is not a whole number of periods from 2 up");
                return Err(input.fault(cause, "correct `seasons`; a day is 24 and a week 168"));
            }
            let (first, most) = if hours <= 24.0 { ([1, 1, 1], [2, 1, 2]) } else { ([1, 0, 1], [1, 0, 1]) };
            start.push(Order::new(periods.round() as usize, order.unwrap_or(first)));
            highest.push(order.is_none().then_some(most));
        }
        Ok(Search { start, highest })
    }
}

fn read_order(table: Table<'_>) -> Option<[usize; 3]> {
    let numbers = table.numbers("order").optional()?;
    let fits = |(number, highest): (&f64, usize)| number.fract() == 0.0 && (0.0..=highest as f64).contains(number);
    if numbers.len() != 3 || !numbers.iter().zip(HIGHEST).all(fits) {
        let remedy = format!("give three whole numbers, such as [2, 0, 1], up to {HIGHEST:?}");
        table.fault("order", "`order` is not [p, d, q]", remedy);
        return None;
    }
    Some([0, 1, 2].map(|index| numbers[index] as usize))
}

impl Search {
    /// The highest orders that may be tried.
    pub(super) fn largest(&self) -> Vec<Order> {
        let largest = |(start, highest): (&Order, &Option<[usize; 3]>)| {
            highest.map_or(*start, |most| Order::new(start.season, most))
        };
        self.start.iter().zip(&self.highest).map(largest).collect()
    }

    /// Moves one order at a time for as long as that lowers the Bayesian information criterion.
    ///
    /// All candidates take the same first values as given, so that their likelihoods compare.
    pub(super) fn run(&self, values: &[f64], regressors: &[Vec<f64>]) -> Vec<Order> {
        if self.highest.iter().all(Option::is_none) || values.len() < values_needed(&self.largest()) {
            return self.start.clone();
        }
        let first = given_values(&self.largest());
        let count = (values.len() - first) as f64;
        let judge = |orders: Vec<Order>| {
            let variance = estimate(values, regressors, &orders, first).variance;
            let size = coefficient_count(&orders) + usize::from(orders.iter().all(|order| order.differences == 0));
            (count * variance.max(1e-200).ln() + size as f64 * count.ln(), orders)
        };
        let (mut best, mut seen) = (judge(self.start.clone()), HashSet::from([self.start.clone()]));
        loop {
            let fresh: Vec<_> =
                self.neighbours(&best.1).into_iter().filter(|orders| seen.insert(orders.clone())).collect();
            let judged: Vec<_> = fresh.into_par_iter().map(judge).collect();
            match judged.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some(next) if next.0 < best.0 => best = next,
                _ => return best.1,
            }
        }
    }

    fn neighbours(&self, orders: &[Order]) -> Vec<Vec<Order>> {
        const MOVES: [[isize; 3]; 8] =
            [[1, 0, 0], [-1, 0, 0], [0, 0, 1], [0, 0, -1], [-1, 0, -1], [1, 0, 1], [-1, 1, 0], [1, -1, 0]];
        let mut neighbours = Vec::new();
        for (index, highest) in self.highest.iter().enumerate().filter_map(|(index, most)| Some((index, (*most)?))) {
            let Order { season, ar, differences, ma } = orders[index];
            for step in MOVES {
                let moved = [0, 1, 2].map(|part| [ar, differences, ma][part].wrapping_add_signed(step[part]));
                if moved.iter().zip(highest).all(|(&order, most)| order <= most) {
                    neighbours.push([&orders[..index], &[Order::new(season, moved)], &orders[index + 1..]].concat());
                }
            }
        }
        neighbours
    }
}
