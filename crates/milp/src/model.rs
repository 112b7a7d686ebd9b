//! A model under construction.

use crate::label::Name;
use crate::{Constraint, Expr, Label, Var};

/// Variables, named rows and an objective to maximise.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Row>,
    pub(crate) objective: Expr,
    /// Each variable here stands for the square of its expression.
    pub(crate) squares: Vec<(Var, Expr)>,
    pub(crate) start: Vec<(Var, f64)>,
    /// What breaks ties: see [`Self::avoid`] and [`Self::avoid_switching`].
    pub(crate) waste: Expr,
    pub(crate) switches: Expr,
    pub(crate) scopes: Vec<Vec<String>>,
    scope: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(crate) name: Name,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) integer: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) name: Name,
    pub(crate) terms: Vec<(Var, f64)>,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

/// How large a model is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Size {
    /// All variables.
    pub variables: usize,
    /// Those that must be whole.
    pub integers: usize,
    /// Rows.
    pub rows: usize,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            columns: Vec::new(),
            rows: Vec::new(),
            objective: Expr::default(),
            squares: Vec::new(),
            start: Vec::new(),
            waste: Expr::default(),
            switches: Expr::default(),
            scopes: vec![Vec::new()],
            scope: 0,
        }
    }
}

impl Model {
    /// Adds `scope`, such as a scenario or a plant, to the names of all that `build` creates.
    pub fn within<T>(&mut self, scope: &str, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope;
        let mut path = self.scopes[outer].clone();
        path.push(scope.into());
        self.scope = self.scopes.len();
        self.scopes.push(path);
        let built = build(self);
        self.scope = outer;
        built
    }

    /// A variable between two bounds, which may be infinite.
    pub fn continuous(&mut self, label: impl Into<Label>, lower: f64, upper: f64) -> Var {
        let name = self.name(label);
        self.columns.push(Column { name, lower, upper, integer: false });
        Var(self.columns.len() as u32 - 1)
    }

    /// A whole-numbered variable between two bounds.
    pub fn integer(&mut self, label: impl Into<Label>, lower: f64, upper: f64) -> Var {
        let var = self.continuous(label, lower, upper);
        self.columns[var.index()].integer = true;
        var
    }

    /// A variable that is 0 or 1.
    pub fn binary(&mut self, label: impl Into<Label>) -> Var {
        self.integer(label, 0.0, 1.0)
    }

    /// A variable that is at least `base²`, for use as a cost. Solving enforces it with tangent cuts.
    ///
    /// Scale `base` so that the square is in the objective's unit: the cuts stop once the squares'
    /// total shortfall is small beside the gap. Rows of your own that bound it from below save rounds.
    pub fn square(&mut self, label: impl Into<Label>, base: Expr) -> Var {
        let var = self.continuous(label, 0.0, f64::INFINITY);
        self.squares.push((var, base.merged()));
        var
    }

    /// Adds a row.
    pub fn add(&mut self, label: impl Into<Label>, constraint: Constraint) {
        let row = Row::new(self.name(label), constraint);
        self.rows.push(row);
    }

    /// Sets the objective.
    pub fn maximise(&mut self, objective: impl Into<Expr>) {
        self.objective = objective.into().merged();
    }

    /// Replaces a variable's bounds.
    pub fn set_bounds(&mut self, var: Var, lower: f64, upper: f64) {
        let column = &mut self.columns[var.index()];
        (column.lower, column.upper) = (lower, upper);
    }

    /// Suggests a value to start from. HiGHS completes a partial start, and drops one that fails.
    pub fn suggest(&mut self, var: Var, value: f64) {
        self.start.push((var, value));
    }

    /// Whether a variable must be whole.
    pub fn is_integer(&self, var: Var) -> bool {
        self.columns[var.index()].integer
    }

    /// The period in a variable's label, if it has one.
    pub fn period_of(&self, var: Var) -> Option<usize> {
        self.columns[var.index()].name.label.period.map(|period| period as usize)
    }

    /// How large the model is.
    pub fn size(&self) -> Size {
        Size {
            variables: self.columns.len(),
            integers: self.columns.iter().filter(|column| column.integer).count(),
            rows: self.rows.len(),
        }
    }

    fn name(&self, label: impl Into<Label>) -> Name {
        Name { scope: self.scope, label: label.into() }
    }
}

impl Row {
    pub(crate) fn new(name: Name, constraint: Constraint) -> Self {
        let Expr { terms, constant } = constraint.expr.merged();
        Self { name, terms, lower: constraint.lower - constant, upper: constraint.upper - constant }
    }
}
