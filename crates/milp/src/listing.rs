//! A linear model as plain data, for writers of other formats.

use crate::label::Name;
use crate::{Expr, Model};

/// A model's columns and rows. Terms are pairs of a column's index and its coefficient.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing<'a> {
    /// The variables, in the order of their making.
    pub columns: Vec<Listed<'a>>,
    /// The rows, in the order of their adding.
    pub rows: Vec<Listed<'a>>,
}

/// A column or a row.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listed<'a> {
    /// The name, such as `ramp_up(s3,ccgt,7)`. It need not be unique.
    pub name: String,
    /// The outermost scope, such as `s3`.
    pub scope: Option<&'a str>,
    /// The name without that scope, such as `ramp_up(ccgt,7)`.
    pub name_in_scope: String,
    /// The least value, which may be infinite.
    pub lower: f64,
    /// The greatest value, which may be infinite.
    pub upper: f64,
    /// Whether it is a column that must be whole.
    pub integer: bool,
    /// A row's terms.
    pub terms: Vec<(usize, f64)>,
}

impl Listing<'_> {
    /// An expression's terms and its constant.
    pub fn terms(expr: &Expr) -> (Vec<(usize, f64)>, f64) {
        let Expr { terms, constant } = expr.clone().merged();
        (terms.iter().map(|(var, value)| (var.index(), *value)).collect(), constant)
    }
}

impl Model {
    /// The objective.
    pub fn objective(&self) -> &Expr {
        &self.objective
    }

    /// The columns and rows; `None` if the model has squares, which they do not describe.
    pub fn listing(&self) -> Option<Listing<'_>> {
        let listed = |name: &Name, lower, upper| Listed {
            name: self.word(name, 0),
            scope: self.scopes[name.scope].first().map(String::as_str),
            name_in_scope: self.word(name, 1),
            lower,
            upper,
            integer: false,
            terms: Vec::new(),
        };
        let columns = self
            .columns
            .iter()
            .map(|column| Listed { integer: column.integer, ..listed(&column.name, column.lower, column.upper) });
        let rows = self.rows.iter().map(|row| Listed {
            terms: row.terms.iter().map(|(var, value)| (var.index(), *value)).collect(),
            ..listed(&row.name, row.lower, row.upper)
        });
        self.squares.is_empty().then(|| Listing { columns: columns.collect(), rows: rows.collect() })
    }
}
