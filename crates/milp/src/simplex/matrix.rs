//! A program as `A x + s = 0`, with bounds on the columns `x` and on a slack `s` for each row.

use crate::{Columns, Rows};

/// Sparse vectors, one after the other.
#[derive(Clone, Debug)]
pub(super) struct Lines {
    starts: Vec<usize>,
    entries: Vec<(u32, f64)>,
}

impl Lines {
    pub(super) fn get(&self, line: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[line]..self.starts[line + 1]]
    }

    fn set(&mut self, line: usize, index: usize, value: f64) -> Option<()> {
        let entries = &mut self.entries[*self.starts.get(line)?..*self.starts.get(line + 1)?];
        entries.iter_mut().find(|entry| entry.0 as usize == index).map(|entry| entry.1 = value)
    }

    fn transposed(&self, lines: usize) -> Self {
        let mut starts = vec![0; lines + 1];
        self.entries.iter().for_each(|entry| starts[entry.0 as usize + 1] += 1);
        (0..lines).for_each(|line| starts[line + 1] += starts[line]);
        let (mut next, mut entries) = (starts.clone(), vec![(0, 0.0); self.entries.len()]);
        for line in 0..self.starts.len() - 1 {
            for &(index, value) in self.get(line) {
                entries[next[index as usize]] = (line as u32, value);
                next[index as usize] += 1;
            }
        }
        Self { starts, entries }
    }
}

/// Its variables are the columns, then the slacks.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    pub(crate) columns: usize,
    pub(crate) rows: usize,
    pub(crate) costs: Vec<f64>,
    pub(crate) bounds: Vec<(f64, f64)>,
    pub(super) by_row: Lines,
    pub(super) by_variable: Lines,
}

impl Matrix {
    /// None if a row holds a column that there is not.
    pub(crate) fn new(columns: &Columns, rows: &Rows) -> Option<Self> {
        let (n, m) = (columns.costs.len(), rows.starts.len());
        rows.indices.iter().all(|&column| (column as usize) < n).then_some(())?;
        let mut by_row = Lines { starts: vec![0], entries: Vec::with_capacity(rows.values.len() + m) };
        for row in 0..m {
            let range =
                rows.starts[row] as usize..rows.starts.get(row + 1).map_or(rows.values.len(), |&end| end as usize);
            by_row
                .entries
                .extend(range.map(|at| (rows.indices[at] as u32, rows.values[at])).chain([((n + row) as u32, 1.0)]));
            by_row.starts.push(by_row.entries.len());
        }
        let slacks = rows.lower.iter().zip(&rows.upper).map(|(lower, upper)| (-upper, -lower));
        Some(Self {
            columns: n,
            rows: m,
            costs: columns.costs.iter().copied().chain(std::iter::repeat_n(0.0, m)).collect(),
            bounds: columns.lower.iter().copied().zip(columns.upper.iter().copied()).chain(slacks).collect(),
            by_variable: by_row.transposed(n + m),
            by_row,
        })
    }

    /// None unless the row holds the column.
    pub(crate) fn set(&mut self, row: usize, column: usize, value: f64) -> Option<()> {
        self.by_row.set(row, column, value).and(self.by_variable.set(column, row, value))
    }

    /// The program as HiGHS takes it.
    pub(crate) fn listed(&self, is_integer: impl Fn(usize) -> bool) -> (Columns, Rows) {
        let (mut columns, mut rows) = (Columns::default(), Rows::default());
        (0..self.columns).for_each(|column| columns.push(self.costs[column], self.bounds[column], is_integer(column)));
        for (row, &(lower, upper)) in self.bounds[self.columns..].iter().enumerate() {
            let terms = self.by_row.get(row).iter().map(|&(column, value)| (column as usize, value));
            rows.push(terms.filter(|term| term.0 < self.columns), (-upper, -lower));
        }
        (columns, rows)
    }
}
