//! Columns and rows as the plain arrays that HiGHS takes.

use std::ffi::c_int;

/// Columns without names.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    pub(crate) costs: Vec<f64>,
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    pub(crate) integrality: Vec<c_int>,
}

impl Columns {
    /// Adds a column, whose bounds may be infinite.
    pub fn push(&mut self, cost: f64, (lower, upper): (f64, f64), integer: bool) {
        self.costs.push(cost);
        self.lower.push(lower);
        self.upper.push(upper);
        self.integrality.push(integer.into());
    }

    pub(crate) fn has_integers(&self) -> bool {
        self.integrality.contains(&1)
    }

    pub(crate) fn has_unbounded_integers(&self) -> bool {
        let spans = self.upper.iter().zip(&self.lower).map(|(upper, lower)| upper - lower);
        spans.zip(&self.integrality).any(|(span, &integer)| integer == 1 && span.is_infinite())
    }
}

/// Rows without names, in compressed form.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    pub(crate) starts: Vec<c_int>,
    pub(crate) indices: Vec<c_int>,
    pub(crate) values: Vec<f64>,
}

impl Rows {
    /// Adds `lower <= sum of coefficient × column <= upper`. No column may appear twice.
    pub fn push(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, (lower, upper): (f64, f64)) {
        self.lower.push(lower);
        self.upper.push(upper);
        // An index that does not fit comes with a length that does not, which is refused on loading.
        self.starts.push(self.indices.len() as c_int);
        for (column, coefficient) in terms {
            self.indices.push(column as c_int);
            self.values.push(coefficient);
        }
    }
}
