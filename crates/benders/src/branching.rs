//! Finding the master's best whole-numbered first stage, again and again as cuts come in.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use offerstack_milp::{Error, Settings};

use crate::master::{Master, Proposal};
use crate::stage::WHOLE;

/// One tree that lasts through all rounds beats a new search in each, until the master is hard enough to need HiGHS's
/// cuts and heuristics. It is taken to be so once a round takes this many nodes.
const MOST_NODES: usize = 2000;

/// A best-first branch and bound. Cuts only raise bounds, so what it has ruled out stays so.
pub(crate) struct Branching {
    integers: Vec<usize>,
    open: BinaryHeap<Branch>,
    made: usize,
    is_given_up: bool,
}

struct Branch {
    bound: f64,
    number: usize,
    /// Of each integer column.
    ranges: Vec<(f64, f64)>,
}

impl Ord for Branch {
    /// The lowest bound is the greatest, and of equals the latest.
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Branch {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Branch {}

impl Branching {
    pub(crate) fn new(master: &Master<'_>) -> Self {
        let integers: Vec<usize> = (0..master.columns.len()).filter(|&column| master.columns[column].integer).collect();
        let ranges = integers.iter().map(|&column| master.columns[column].bounds).collect();
        let root = Branch { bound: f64::NEG_INFINITY, number: 0, ranges };
        Self { integers, open: BinaryHeap::from([root]), made: 1, is_given_up: false }
    }

    /// The first stage that the cuts make cheapest, with a bound on all; none if the cuts allow none.
    pub(crate) fn propose(&mut self, master: &mut Master<'_>, settings: &Settings) -> Result<Option<Proposal>, Error> {
        for _ in 0..if self.is_given_up { 0 } else { MOST_NODES } {
            let Some(Branch { mut ranges, .. }) = self.open.pop() else { return Ok(None) };
            let mut bounds = master.own_bounds();
            self.integers.iter().zip(&ranges).for_each(|(&column, &range)| bounds[column].1 = range);
            let mut found = match master.solve(bounds, settings) {
                Err(Error::Infeasible) => continue,
                found => found?,
            };
            if self.open.peek().is_some_and(|other| other.bound < found.bound - 1e-12 * found.bound.abs()) {
                self.push(found.bound, ranges);
            } else if let Some(at) = self.most_fractional(&found.values) {
                let (value, (lower, upper)) = (found.values[self.integers[at]], ranges[at]);
                for range in [(lower, value.floor()), (value.ceil(), upper)].into_iter().filter(|ends| ends.0 <= ends.1)
                {
                    ranges[at] = range;
                    self.push(found.bound, ranges.clone());
                }
            } else {
                self.push(found.bound, ranges);
                master.stage.round(&mut found.values);
                return Ok(Some(found));
            }
        }
        self.is_given_up = true;
        self.open.clear();
        match master.solve_whole(&settings.with_gap(settings.gap / 2.0)) {
            Err(Error::Infeasible) => Ok(None),
            found => found.map(|mut found| {
                master.stage.round(&mut found.values);
                Some(found)
            }),
        }
    }

    fn push(&mut self, bound: f64, ranges: Vec<(f64, f64)>) {
        self.open.push(Branch { bound, number: self.made, ranges });
        self.made += 1;
    }

    fn most_fractional(&self, values: &[f64]) -> Option<usize> {
        let distances = self.integers.iter().map(|&column| (values[column] - values[column].round()).abs()).enumerate();
        distances.filter(|distance| distance.1 > WHOLE).max_by(|a, b| a.1.total_cmp(&b.1)).map(|distance| distance.0)
    }
}
