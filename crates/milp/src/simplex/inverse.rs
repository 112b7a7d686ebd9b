//! The inverse of a basis, as a product of matrices that each differ from the identity in one column.

use super::matrix::Matrix;

/// Smaller numbers are what rounding left of a zero.
pub(super) const ZERO: f64 = 1e-13;
const SMALLEST_PIVOT: f64 = 1e-9;
/// A pivot is at least this share of the largest that its column offers.
const STABLE: f64 = 0.1;
const NONE: usize = usize::MAX;

/// Divides the entry of `row` by a pivot, then subtracts multiples of it from others.
#[derive(Clone, Copy, Debug)]
struct Eta {
    row: usize,
    reciprocal: f64,
    start: usize,
    end: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Inverse {
    /// The lower factor's, the upper factor's from last to first, and one for each pivot since.
    etas: Vec<Eta>,
    entries: Vec<(u32, f64)>,
    pub(super) updates: usize,
}

impl Inverse {
    /// `B⁻¹ vector`, in place.
    pub(super) fn solve(&self, vector: &mut [f64]) {
        self.apply(&self.etas, vector, |_| {});
    }

    fn apply(&self, etas: &[Eta], vector: &mut [f64], mut touch: impl FnMut(usize)) {
        for eta in etas {
            if vector[eta.row] != 0.0 {
                let value = vector[eta.row] * eta.reciprocal;
                vector[eta.row] = value;
                for &(row, factor) in &self.entries[eta.start..eta.end] {
                    vector[row as usize] -= factor * value;
                    touch(row as usize);
                }
            }
        }
    }

    /// `vector B⁻¹`, in place.
    pub(super) fn solve_transposed(&self, vector: &mut [f64]) {
        for eta in self.etas.iter().rev() {
            let terms = self.entries[eta.start..eta.end].iter().map(|&(row, factor)| factor * vector[row as usize]);
            vector[eta.row] = (vector[eta.row] - terms.sum::<f64>()) * eta.reciprocal;
        }
    }

    fn eta(&mut self, row: usize, pivot: f64, others: impl Iterator<Item = (usize, f64)>) -> Option<Eta> {
        let start = self.entries.len();
        self.entries
            .extend(others.filter(|entry| entry.0 != row && entry.1.abs() > ZERO).map(|(at, it)| (at as u32, it)));
        (pivot != 1.0 || start < self.entries.len()).then_some(Eta {
            row,
            reciprocal: 1.0 / pivot,
            start,
            end: self.entries.len(),
        })
    }

    /// Replaces the basis's column at `row` by one whose solve is `column`.
    pub(super) fn update(&mut self, row: usize, column: &[f64]) {
        let eta = self.eta(row, column[row], column.iter().copied().enumerate());
        self.etas.extend(eta);
        self.updates += 1;
    }

    /// Factorises as many of some variables as are independent, with slacks for the rest. Returns each row's variable.
    pub(super) fn factorise(&mut self, matrix: &Matrix, variables: &[usize]) -> Vec<usize> {
        self.etas.clear();
        self.entries.clear();
        self.updates = 0;
        let mut active = Active::new(matrix, variables);
        let mut upper = Vec::new();
        for (variable, row, pivot) in active.singletons() {
            // No earlier elimination reaches such a column, and a later one sees only the rows still open.
            let entries = || matrix.by_variable.get(variable).iter().map(|&(at, value)| (at as usize, value));
            self.eliminate(row, pivot, entries, &active.heads, &mut upper);
            active.heads[row] = variable;
        }
        let (mut work, mut is_listed, mut listed) = (vec![0.0; matrix.rows], vec![false; matrix.rows], Vec::new());
        let first = self.etas.len();
        for variable in active.rest() {
            let mut list = |row: usize| {
                if !std::mem::replace(&mut is_listed[row], true) {
                    listed.push(row);
                }
            };
            for &(row, value) in matrix.by_variable.get(variable) {
                work[row as usize] = value;
                list(row as usize);
            }
            self.apply(&self.etas[first..], &mut work, list);
            let open = || listed.iter().copied().filter(|&row| active.heads[row] == NONE);
            let least = (STABLE * open().map(|row| work[row].abs()).fold(0.0, f64::max)).max(SMALLEST_PIVOT);
            if let Some(row) = open().filter(|&row| work[row].abs() >= least).min_by_key(|&row| active.row_counts[row])
            {
                self.eliminate(row, work[row], || listed.iter().map(|&at| (at, work[at])), &active.heads, &mut upper);
                active.heads[row] = variable;
            }
            matrix.by_variable.get(variable).iter().for_each(|entry| active.row_counts[entry.0 as usize] -= 1);
            listed.drain(..).for_each(|row| (work[row], is_listed[row]) = (0.0, false));
        }
        self.etas.extend(upper.into_iter().rev());
        active
            .heads
            .iter()
            .enumerate()
            .map(|(row, &head)| if head == NONE { matrix.columns + row } else { head })
            .collect()
    }

    /// Splits a column between the two factors, by whether a row already has its variable.
    fn eliminate<I: Iterator<Item = (usize, f64)>>(
        &mut self,
        row: usize,
        pivot: f64,
        column: impl Fn() -> I,
        heads: &[usize],
        upper: &mut Vec<Eta>,
    ) {
        let lower =
            self.eta(row, 1.0, column().filter(|entry| heads[entry.0] == NONE).map(|(at, it)| (at, it / pivot)));
        self.etas.extend(lower);
        upper.extend(self.eta(row, pivot, column().filter(|entry| heads[entry.0] != NONE)));
    }
}

/// The rows and variables that have no pivot yet.
struct Active<'a> {
    matrix: &'a Matrix,
    variables: &'a [usize],
    /// Each row's variable, once it is eliminated.
    heads: Vec<usize>,
    is_row_taken: Vec<bool>,
    /// By row: its open variables, and the sum of their numbers, which names the last one.
    row_counts: Vec<i32>,
    row_sums: Vec<usize>,
    is_open: Vec<bool>,
}

impl<'a> Active<'a> {
    fn new(matrix: &'a Matrix, variables: &'a [usize]) -> Self {
        let rows = matrix.rows;
        let (heads, is_row_taken, is_open) = (vec![NONE; rows], vec![false; rows], vec![false; matrix.costs.len()]);
        let mut active = Self {
            matrix,
            variables,
            heads,
            is_row_taken,
            row_counts: vec![0; rows],
            row_sums: vec![0; rows],
            is_open,
        };
        for &variable in variables {
            if let Some(row) = variable.checked_sub(matrix.columns) {
                (active.heads[row], active.is_row_taken[row]) = (variable, true);
                continue;
            }
            active.is_open[variable] = true;
            for &(row, _) in matrix.by_variable.get(variable) {
                active.row_counts[row as usize] += 1;
                active.row_sums[row as usize] += variable;
            }
        }
        active
    }

    fn open_entries(&self, variable: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = self.matrix.by_variable.get(variable).iter().map(|&(row, value)| (row as usize, value));
        entries.filter(|entry| !self.is_row_taken[entry.0])
    }

    /// The pivots that cause no fill, because each is alone in its column or row once those before it are gone.
    fn singletons(&mut self) -> Vec<(usize, usize, f64)> {
        let mut pivots = Vec::new();
        loop {
            let before = pivots.len();
            for &variable in self.variables {
                let mut entries = self.open_entries(variable).take(if self.is_open[variable] { 2 } else { 0 });
                let only = entries.next().filter(|only| only.1.abs() >= SMALLEST_PIVOT && entries.next().is_none());
                drop(entries);
                pivots.extend(only.map(|(row, pivot)| self.take(variable, row, pivot)));
            }
            for row in 0..self.matrix.rows {
                if self.row_counts[row] == 1 && !self.is_row_taken[row] {
                    let variable = self.row_sums[row];
                    let pivot = self.open_entries(variable).find(|entry| entry.0 == row).map_or(0.0, |entry| entry.1);
                    if pivot.abs() >= SMALLEST_PIVOT {
                        pivots.push(self.take(variable, row, pivot));
                    }
                }
            }
            if pivots.len() == before {
                return pivots;
            }
        }
    }

    fn take(&mut self, variable: usize, row: usize, pivot: f64) -> (usize, usize, f64) {
        (self.is_open[variable], self.is_row_taken[row]) = (false, true);
        for &(row, _) in self.matrix.by_variable.get(variable) {
            self.row_counts[row as usize] -= 1;
            self.row_sums[row as usize] -= variable;
        }
        (variable, row, pivot)
    }

    /// The open variables, the sparsest first.
    fn rest(&self) -> Vec<usize> {
        let open = self.variables.iter().filter(|&&variable| self.is_open[variable]);
        let mut rest: Vec<(usize, usize)> =
            open.map(|&variable| (self.open_entries(variable).count(), variable)).collect();
        rest.sort_unstable();
        rest.into_iter().map(|open| open.1).collect()
    }
}
