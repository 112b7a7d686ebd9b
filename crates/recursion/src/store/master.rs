//! The master problem of a column generation: the best mixture of known plans that keeps within some quotas.
//!
//! It has a row for each quota and one that makes the shares sum to 1, so a dense simplex method is all it takes.

/// Smaller gains and pivots are rounding.
const ROUNDING: f64 = 1e-9;

pub(super) struct Master {
    /// Each quota's slack and its overdraft, then the plans.
    columns: Vec<Column>,
    /// The basic column of each row, its value, and that row of the basis's inverse.
    basis: Vec<usize>,
    values: Vec<f64>,
    inverse: Vec<Vec<f64>>,
}

struct Column {
    profit: f64,
    entries: Vec<f64>,
}

impl Master {
    /// Starts from one plan. A quota may be overdrawn at a `fine` per unit.
    pub(super) fn new(quotas: &[f64], fine: f64, profit: f64, usage: &[f64]) -> Self {
        let last = quotas.len();
        let unit = |row: usize, sign: f64| (0..=last).map(|at| if at == row { sign } else { 0.0 }).collect::<Vec<_>>();
        let mut master = Self { columns: Vec::new(), basis: Vec::new(), values: Vec::new(), inverse: Vec::new() };
        for (row, (quota, used)) in quotas.iter().zip(usage).enumerate() {
            master.columns.push(Column { profit: 0.0, entries: unit(row, 1.0) });
            master.columns.push(Column { profit: -fine, entries: unit(row, -1.0) });
            let sign = if used > quota { -1.0 } else { 1.0 };
            master.basis.push(2 * row + usize::from(used > quota));
            master.values.push(sign * (quota - used));
            master.inverse.push(unit(row, sign));
            master.inverse[row][last] = -sign * used;
        }
        master.basis.push(2 * last);
        master.values.push(1.0);
        master.inverse.push(unit(last, 1.0));
        master.add(profit, usage);
        master
    }

    /// Adds a plan, and finds the best mixture again.
    pub(super) fn add(&mut self, profit: f64, usage: &[f64]) {
        self.columns.push(Column { profit, entries: [usage, &[1.0]].concat() });
        // The limit ends any cycling. The mixture is feasible after every pivot.
        for _ in 0..4 * self.columns.len() {
            let duals = self.duals();
            let gains = self.columns.iter().map(|column| column.profit - dot(&duals, &column.entries)).enumerate();
            let best = gains.filter(|(column, _)| !self.basis.contains(column)).max_by(|a, b| a.1.total_cmp(&b.1));
            if !best.is_some_and(|(column, gain)| gain > ROUNDING && self.enter(column)) {
                break;
            }
        }
    }

    fn enter(&mut self, column: usize) -> bool {
        let direction: Vec<f64> = self.inverse.iter().map(|row| dot(row, &self.columns[column].entries)).collect();
        let ratio = |row: &usize| self.values[*row] / direction[*row];
        let blocking = (0..direction.len()).filter(|&row| direction[row] > ROUNDING);
        let Some(leaving) = blocking.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) else { return false };
        let step = ratio(&leaving);
        let pivot_row: Vec<f64> = self.inverse[leaving].iter().map(|entry| entry / direction[leaving]).collect();
        for ((value, row), rate) in self.values.iter_mut().zip(&mut self.inverse).zip(&direction) {
            *value = (*value - step * rate).max(0.0);
            row.iter_mut().zip(&pivot_row).for_each(|(entry, pivot)| *entry -= rate * pivot);
        }
        (self.basis[leaving], self.values[leaving], self.inverse[leaving]) = (column, step, pivot_row);
        true
    }

    /// What one more unit of each quota is worth, then the dual of the shares' sum.
    pub(super) fn duals(&self) -> Vec<f64> {
        let rows = || self.basis.iter().zip(&self.inverse);
        (0..self.basis.len())
            .map(|at| rows().map(|(&column, row)| self.columns[column].profit * row[at]).sum())
            .collect()
    }

    /// The mixture's profit, less any fines.
    pub(super) fn profit(&self) -> f64 {
        self.basis.iter().zip(&self.values).map(|(&column, value)| self.columns[column].profit * value).sum()
    }

    /// The plans in the mixture, numbered in the order of their adding, each with its share.
    pub(super) fn shares(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        let first_plan = 2 * (self.basis.len() - 1);
        let basic = self.basis.iter().zip(&self.values).filter(|&(_, &share)| share > 0.0);
        basic.filter_map(move |(column, &share)| Some((column.checked_sub(first_plan)?, share)))
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
