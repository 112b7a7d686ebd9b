//! A problem stated in code, from its rows and columns.

use std::ops::{Bound, RangeBounds};

use offerstack_input::Fault;

use super::draft::{self, Case, Draft, Source, assemble};
use super::fields::usable;
use crate::matrix::{Column, Matrix, NO_LIMIT, Place, Row};
use crate::naming::make_unique;
use crate::problem::Problem;

/// States a problem of any number of stages, which count from 0.
///
/// ```
/// use offerstack_smps::{Builder, Entry};
///
/// // Papers cost 1 and sell for 3; demand is 10 or 20 at even odds.
/// let mut builder = Builder::minimising("newsvendor");
/// let buy = builder.column(0, "buy", 1.0, 0.0..);
/// let sell = builder.column(1, "sell", -3.0, 0.0..);
/// builder.row(1, "stock", [(sell, 1.0), (buy, -1.0)], ..=0.0);
/// builder.random(1, &[Entry::Upper(sell)], [(0.5, [10.0]), (0.5, [20.0])]);
/// assert_eq!(builder.finish()?.scenarios(), 2.0);
/// # Ok::<(), offerstack_input::Fault>(())
/// ```
pub struct Builder {
    matrix: Matrix,
    drafts: Vec<Draft>,
    /// The first slip, which [`Self::finish`] reports.
    fault: Option<Fault>,
}

/// A column of the [`Builder`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColumnId(usize);

/// A row of the [`Builder`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowId(usize);

/// A number that can be random.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// A column's coefficient in the objective.
    Cost(ColumnId),
    /// A column's lower bound.
    Lower(ColumnId),
    /// A column's upper bound.
    Upper(ColumnId),
    /// A row's limit. Of two, it is the lower, and the upper moves with it.
    Side(RowId),
    /// A column's coefficient in a row.
    Coefficient(RowId, ColumnId),
}

impl Builder {
    /// An empty problem whose objective is a cost.
    pub fn minimising(name: &str) -> Self {
        Self { matrix: Matrix { name: name.into(), ..Matrix::default() }, drafts: Vec::new(), fault: None }
    }

    /// An empty problem whose objective is a profit.
    pub fn maximising(name: &str) -> Self {
        let mut builder = Self::minimising(name);
        builder.matrix.maximises = true;
        builder
    }

    /// Adds a column with its coefficient in the objective and its bounds, such as `0.0..` or `0.0..=500.0`.
    pub fn column(&mut self, stage: usize, name: &str, cost: f64, bounds: impl RangeBounds<f64>) -> ColumnId {
        let (index, (lower, upper)) = (self.matrix.columns.len(), ends(&bounds));
        self.matrix.columns.push(Column::new(name.into(), stage, false));
        for (place, value) in [(Place::Cost(index), cost), (Place::Lower(index), lower), (Place::Upper(index), upper)] {
            self.matrix.number(place).value = self.checked(place, value);
        }
        ColumnId(index)
    }

    /// Adds a column that must be whole.
    pub fn integer(&mut self, stage: usize, name: &str, cost: f64, bounds: impl RangeBounds<f64>) -> ColumnId {
        let column = self.column(stage, name, cost, bounds);
        self.matrix.columns[column.0].integer = true;
        column
    }

    /// Adds a row over columns of its stage and earlier ones, with limits such as `..=500.0` or `3.0..=3.0`.
    pub fn row(
        &mut self,
        stage: usize,
        name: &str,
        terms: impl IntoIterator<Item = (ColumnId, f64)>,
        limits: impl RangeBounds<f64>,
    ) -> RowId {
        let (index, (lower, upper)) = (self.matrix.rows.len(), ends(&limits));
        self.matrix.rows.push(Row::within(name.into(), stage, lower, upper));
        if lower.partial_cmp(&upper).is_none_or(|order| order.is_gt()) {
            self.refuse(format!("`{name}` must lie between {lower} and {upper}"), "give the lower limit first");
        }
        for (column, value) in terms {
            if let Some(place) = self.place(Entry::Coefficient(RowId(index), column)) {
                self.matrix.number(place).value = self.checked(place, self.matrix.value(place) + value);
            }
        }
        RowId(index)
    }

    /// Makes some numbers random together, and independent of all others. Each outcome has a probability and a value
    /// for each entry, and becomes known before the decisions of `stage`.
    pub fn random<V: AsRef<[f64]>>(
        &mut self,
        stage: usize,
        entries: &[Entry],
        outcomes: impl IntoIterator<Item = (f64, V)>,
    ) {
        let places: Vec<Place> = entries.iter().filter_map(|&entry| self.place(entry)).collect();
        let mut cases = Vec::new();
        for (probability, values) in outcomes {
            let values = values.as_ref();
            if values.len() != entries.len() {
                self.refuse(
                    format!("an outcome has {} values for {} entries", values.len(), entries.len()),
                    "give one for each",
                );
            }
            let entry =
                |(&place, &value): (&Place, &f64)| draft::Entry { place, value: self.checked(place, value), line: 0 };
            let entries = places.iter().zip(values).map(entry).collect();
            cases.push(Case { stage: Some(stage), probability, entries, ..Case::default() });
        }
        if cases.is_empty() {
            return self.refuse("some random numbers have no outcomes".into(), "give at least one");
        }
        self.drafts.push(Draft { source: Source::Block((self.drafts.len() + 1).to_string()), cases, continuous: None });
    }

    /// The problem.
    ///
    /// # Errors
    /// With the first thing that is wrong with it.
    pub fn finish(mut self) -> Result<Problem, Fault> {
        let columns = self.matrix.columns.iter().map(|column| column.stage);
        let last = columns.chain(self.matrix.rows.iter().map(|row| row.stage)).max().unwrap_or(0);
        if self.matrix.columns.is_empty() || last > self.matrix.columns.len() + self.matrix.rows.len() {
            self.refuse(
                "there are no columns, or fewer than stages".into(),
                "add columns, and number the stages from 0",
            );
        }
        self.fault.map_or(Ok(()), Err)?;
        self.matrix.periods = (0..=last).map(|stage| format!("stage {stage}")).collect();
        make_unique(self.matrix.columns.iter_mut().map(|column| &mut column.name));
        make_unique(self.matrix.rows.iter_mut().map(|row| &mut row.name));
        assemble(self.matrix, Vec::new(), &self.drafts).map_err(|mut fault| {
            fault.line = None;
            fault
        })
    }

    fn place(&mut self, entry: Entry) -> Option<Place> {
        let (place, row, column) = match entry {
            Entry::Cost(ColumnId(j)) => (Place::Cost(j), None, Some(j)),
            Entry::Lower(ColumnId(j)) => (Place::Lower(j), None, Some(j)),
            Entry::Upper(ColumnId(j)) => (Place::Upper(j), None, Some(j)),
            Entry::Side(RowId(i)) => (Place::Side(i), Some(i), None),
            Entry::Coefficient(RowId(i), ColumnId(j)) => (Place::Coefficient(i, j), Some(i), Some(j)),
        };
        match (row.map(|i| self.matrix.rows.get(i)), column.map(|j| self.matrix.columns.get(j))) {
            (Some(None), _) | (_, Some(None)) => {
                self.refuse("a row or column is another builder's".into(), "use this one's")
            }
            (Some(Some(row)), Some(Some(column))) if column.stage > row.stage => {
                let cause = format!("row `{}` holds column `{}` of a later stage", row.name, column.name);
                self.refuse(cause, "put the row in that stage");
            }
            _ => return Some(place),
        }
        None
    }

    fn checked(&mut self, place: Place, value: f64) -> f64 {
        let value = value.clamp(-NO_LIMIT, NO_LIMIT);
        if value.is_nan() || usable(place, value).is_err() {
            self.refuse(format!("{} is {value:e}", self.matrix.describe(place)), "give a number of a usual size");
        }
        value
    }

    fn refuse(&mut self, cause: String, remedy: &str) {
        self.fault.get_or_insert(Fault::new(cause, remedy));
    }
}

/// A linear program cannot tell an open end from a closed one.
fn ends(range: &impl RangeBounds<f64>) -> (f64, f64) {
    let end = |bound: Bound<&f64>, open: f64| match bound {
        Bound::Included(&value) | Bound::Excluded(&value) => value.clamp(-NO_LIMIT, NO_LIMIT),
        Bound::Unbounded => open,
    };
    (end(range.start_bound(), -NO_LIMIT), end(range.end_bound(), NO_LIMIT))
}
