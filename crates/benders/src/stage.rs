//! The rows and columns of each stage, and which of their numbers are random.

use offerstack_milp::cost_scale;

/// A decision, or a copy of an earlier one.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// Per unit. A random one is given a typical value here, from which the scale of costs is taken.
    pub cost: f64,
    /// The least and the most that it may be.
    pub bounds: (f64, f64),
    /// Whether it must be whole.
    pub integer: bool,
}

/// A limit on a sum.
#[derive(Clone, Debug)]
pub struct Row {
    /// Columns of its stage, with their coefficients.
    pub terms: Vec<(usize, f64)>,
    /// The least and the most that the sum may be.
    pub limits: (f64, f64),
}

/// The program that is solved at each node of a stage.
#[derive(Clone, Debug, Default)]
pub struct Stage {
    /// How many of the first columns are copies of earlier decisions: the state. They cost nothing here.
    pub incoming: usize,
    /// The copies, then the stage's own decisions.
    pub columns: Vec<Column>,
    /// Its rows.
    pub rows: Vec<Row>,
    /// The columns, in rising order, that are the next stage's state.
    pub outgoing: Vec<usize>,
    /// What differs from node to node.
    pub random: Random,
}

/// Where a stage's random numbers stand. Each list rises.
#[derive(Clone, Debug, Default)]
pub struct Random {
    /// Columns with a random cost.
    pub costs: Vec<usize>,
    /// Columns with random bounds.
    pub bounds: Vec<usize>,
    /// Rows with random limits.
    pub limits: Vec<usize>,
    /// Rows and columns with a random coefficient, each of which is among its row's terms.
    pub coefficients: Vec<(usize, usize)>,
}

/// One node's numbers, in the order of its stage's [`Random`].
#[derive(Clone, Debug, Default, PartialEq)]
#[allow(missing_docs, reason = "named as in Random")]
pub struct Data {
    pub costs: Vec<f64>,
    pub bounds: Vec<(f64, f64)>,
    pub limits: Vec<(f64, f64)>,
    pub coefficients: Vec<f64>,
    /// A cost that no decision changes.
    pub constant: f64,
}

/// The stages of a program, in their order.
#[derive(Clone, Debug)]
pub struct Stages {
    pub(crate) list: Vec<Stage>,
    /// The solver sees costs times this. No cost is ever weighted by the probability of reaching its node.
    pub(crate) scale: f64,
    /// What turns a cost into a figure of the user's.
    pub(crate) sign: f64,
}

impl Stages {
    /// If the costs `are_negated_profits`, the log shows profits.
    pub fn new(list: Vec<Stage>, are_negated_profits: bool) -> Self {
        let scale = cost_scale(list.iter().flat_map(|stage| &stage.columns).map(|column| column.cost));
        Self { list, scale, sign: if are_negated_profits { -1.0 } else { 1.0 } }
    }

    /// The stages.
    pub fn list(&self) -> &[Stage] {
        &self.list
    }

    /// A difference between costs of this size that is only the solver's rounding.
    pub(crate) fn rounding(&self, cost: f64) -> f64 {
        5e-10 * cost.abs() + 1e-7 / self.scale
    }
}

impl Stage {
    /// Whether any of the stage's own decisions must be whole.
    pub fn has_integers(&self) -> bool {
        self.columns[self.incoming..].iter().any(|column| column.integer)
    }

    /// Whether all that the next stage sees of this one is 0 or 1.
    pub fn passes_on_binaries(&self) -> bool {
        let is_binary = |column: &Column| column.integer && column.bounds.0 > -1.0 && column.bounds.1 < 2.0;
        self.outgoing.iter().all(|&column| is_binary(&self.columns[column]) && !self.random.bounds.contains(&column))
    }

    /// The columns with a node's costs and bounds.
    pub(crate) fn columns_at(&self, data: &Data) -> Vec<Column> {
        let mut columns = self.columns.clone();
        self.random.costs.iter().zip(&data.costs).for_each(|(&column, &cost)| columns[column].cost = cost);
        self.random.bounds.iter().zip(&data.bounds).for_each(|(&column, &bounds)| columns[column].bounds = bounds);
        columns
    }

    /// The rows with a node's limits and coefficients.
    pub(crate) fn rows_at(&self, data: &Data) -> Vec<Row> {
        let mut rows = self.rows.clone();
        self.random.limits.iter().zip(&data.limits).for_each(|(&row, &limits)| rows[row].limits = limits);
        for (&(row, column), &value) in self.random.coefficients.iter().zip(&data.coefficients) {
            rows[row].terms.iter_mut().filter(|term| term.0 == column).for_each(|term| term.1 = value);
        }
        rows
    }

    /// What these values of the columns cost at a node.
    pub(crate) fn cost(&self, data: &Data, values: &[f64]) -> f64 {
        let mut random = self.random.costs.iter().zip(&data.costs).peekable();
        let mut price = |index: usize, usual: f64| random.next_if(|next| *next.0 == index).map_or(usual, |own| *own.1);
        let terms = self.columns.iter().zip(values).enumerate();
        data.constant + terms.map(|(index, (column, value))| price(index, column.cost) * value).sum::<f64>()
    }

    /// The next stage's state.
    pub(crate) fn state(&self, values: &[f64]) -> Vec<f64> {
        self.outgoing.iter().map(|&column| values[column]).collect()
    }

    /// Makes the integer columns exactly whole, and says whether they were so to the solver's tolerance.
    pub(crate) fn round(&self, values: &mut [f64]) -> bool {
        let integers = || (self.incoming..self.columns.len()).filter(|&column| self.columns[column].integer);
        let is_whole = integers().all(|column| (values[column] - values[column].round()).abs() <= WHOLE);
        if is_whole {
            integers().for_each(|column| values[column] = values[column].round());
        }
        is_whole
    }
}

/// How far from a whole number HiGHS lets an integer column be, with room for rounding.
pub(crate) const WHOLE: f64 = 1.1e-6;

impl Data {
    /// Every number, as a key.
    pub(crate) fn bits(&self) -> impl Iterator<Item = u64> {
        let ranges = self.bounds.iter().chain(&self.limits).flat_map(|range| [range.0, range.1]);
        self.costs.iter().chain(&self.coefficients).copied().chain(ranges).chain([self.constant]).map(f64::to_bits)
    }
}
