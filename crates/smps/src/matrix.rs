//! The core problem: one scenario's rows and columns, some of whose numbers are random.

use std::collections::BTreeMap;

use offerstack_milp::Size;

/// From this size on, a bound or a right-hand side means "no limit".
pub(crate) const INFINITE: f64 = 1e20;
/// How files write "no limit". Numbers stay finite until the model is built, so that they have means.
pub(crate) const NO_LIMIT: f64 = 1e30;
/// The most rows, columns and coefficients of a deterministic equivalent. HiGHS needs several gigabytes there.
pub(crate) const LARGEST_MODEL: f64 = 2e7;

#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    pub(crate) name: String,
    pub(crate) maximises: bool,
    /// The names of the stages.
    pub(crate) periods: Vec<String>,
    pub(crate) rows: Vec<Row>,
    pub(crate) columns: Vec<Column>,
    /// The objective row's right-hand side, which is minus its constant.
    pub(crate) objective_side: Number,
    /// The random numbers, in the order in which a scenario lists their values.
    pub(crate) random: Vec<Place>,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) name: String,
    pub(crate) stage: usize,
    pub(crate) sense: Sense,
    /// By column.
    pub(crate) terms: BTreeMap<usize, Number>,
    pub(crate) side: Number,
    pub(crate) range: Option<Number>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sense {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) stage: usize,
    pub(crate) integer: bool,
    pub(crate) cost: Number,
    pub(crate) lower: Number,
    pub(crate) upper: Number,
}

/// A number of the core file, and where a scenario holds its own value for it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Number {
    pub(crate) value: f64,
    pub(crate) slot: Option<usize>,
}

/// Where a number stands, by row and column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Place {
    Coefficient(usize, usize),
    Cost(usize),
    Lower(usize),
    Upper(usize),
    Side(usize),
    Range(usize),
    ObjectiveSide,
}

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        Self { value, slot: None }
    }
}

impl Number {
    pub(crate) fn at(self, scenario: &[f64]) -> f64 {
        self.slot.map_or(self.value, |slot| scenario[slot])
    }

    /// The number as a limit, which may be infinite.
    pub(crate) fn limit_at(self, scenario: &[f64]) -> f64 {
        let value = self.at(scenario);
        if value.abs() >= INFINITE { f64::INFINITY.copysign(value) } else { value }
    }

    pub(crate) fn is_zero(self) -> bool {
        self.slot.is_none() && self.value == 0.0
    }
}

impl Row {
    pub(crate) fn new(name: String, stage: usize, sense: Sense) -> Self {
        Self { name, stage, sense, terms: BTreeMap::new(), side: Number::default(), range: None }
    }

    /// A row whose sum lies between two limits.
    pub(crate) fn within(name: String, stage: usize, lower: f64, upper: f64) -> Self {
        let (sense, side, range) = match (lower > -INFINITE, upper < INFINITE) {
            _ if lower == upper => (Sense::Equal, lower, None),
            (false, _) => (Sense::AtMost, upper, None),
            (true, false) => (Sense::AtLeast, lower, None),
            (true, true) => (Sense::AtLeast, lower, Some(upper - lower)),
        };
        Self { side: side.into(), range: range.map(Number::from), ..Self::new(name, stage, sense) }
    }

    /// The least and the most that the row's sum may be.
    pub(crate) fn limits(&self, scenario: &[f64]) -> (f64, f64) {
        let side = self.side.limit_at(scenario);
        let range = self.range.map(|range| range.limit_at(scenario)).filter(|_| side.is_finite());
        match (self.sense, range) {
            (Sense::AtMost, _) => (range.map_or(f64::NEG_INFINITY, |range| side - range.abs()), side),
            (Sense::AtLeast, _) => (side, range.map_or(f64::INFINITY, |range| side + range.abs())),
            (Sense::Equal, Some(range)) => (side + range.min(0.0), side + range.max(0.0)),
            (Sense::Equal, None) => (side, side),
        }
    }
}

impl Column {
    pub(crate) fn new(name: String, stage: usize, integer: bool) -> Self {
        Self { name, stage, integer, cost: Number::default(), lower: Number::default(), upper: NO_LIMIT.into() }
    }

    pub(crate) fn bounds(&self, scenario: &[f64]) -> (f64, f64) {
        (self.lower.limit_at(scenario), self.upper.limit_at(scenario))
    }

    pub(crate) fn is_binary(&self) -> bool {
        let is_certain = self.lower.slot.or(self.upper.slot).is_none();
        self.integer && is_certain && self.lower.value > -1.0 && self.upper.value < 2.0
    }
}

impl Matrix {
    /// What turns the objective into a cost, and back.
    pub(crate) fn sign(&self) -> f64 {
        if self.maximises { -1.0 } else { 1.0 }
    }

    pub(crate) fn columns_of(&self, stage: usize) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(move |column| column.stage == stage)
    }

    /// Each column's stage, and its position among that stage's columns.
    pub(crate) fn positions(&self) -> Vec<(usize, usize)> {
        let mut counts = vec![0; self.periods.len()];
        let place = |column: &Column| {
            counts[column.stage] += 1;
            (column.stage, counts[column.stage] - 1)
        };
        self.columns.iter().map(place).collect()
    }

    /// For each column, the last stage with a row that holds it.
    pub(crate) fn last_uses(&self) -> Vec<usize> {
        let mut last = vec![0; self.columns.len()];
        for row in &self.rows {
            row.terms.keys().for_each(|&column| last[column] = row.stage.max(last[column]));
        }
        last
    }

    /// The size of the deterministic equivalent of a tree with so many nodes at each stage.
    pub(crate) fn size(&self, nodes: &[f64]) -> Size {
        let mut size = Size::default();
        for column in &self.columns {
            size.variables += nodes[column.stage] as usize;
            size.integers += if column.integer { nodes[column.stage] as usize } else { 0 };
        }
        size.rows = self.rows.iter().map(|row| nodes[row.stage] as usize).sum();
        size
    }

    /// Its rows, columns and coefficients together.
    pub(crate) fn numbers(&self, nodes: &[f64]) -> f64 {
        let columns: f64 = self.columns.iter().map(|column| nodes[column.stage]).sum();
        columns + self.rows.iter().map(|row| nodes[row.stage] * (1 + row.terms.len().max(1)) as f64).sum::<f64>()
    }

    /// The core file's value at a place.
    pub(crate) fn value(&self, place: Place) -> f64 {
        match place {
            Place::Coefficient(row, column) => self.rows[row].terms.get(&column).copied().unwrap_or_default(),
            Place::Cost(column) => self.columns[column].cost,
            Place::Lower(column) => self.columns[column].lower,
            Place::Upper(column) => self.columns[column].upper,
            Place::Side(row) => self.rows[row].side,
            Place::Range(row) => self.rows[row].range.unwrap_or_default(),
            Place::ObjectiveSide => self.objective_side,
        }
        .value
    }

    /// The number at a place, which starts as 0 if there was none.
    pub(crate) fn number(&mut self, place: Place) -> &mut Number {
        match place {
            Place::Coefficient(row, column) => self.rows[row].terms.entry(column).or_default(),
            Place::Cost(column) => &mut self.columns[column].cost,
            Place::Lower(column) => &mut self.columns[column].lower,
            Place::Upper(column) => &mut self.columns[column].upper,
            Place::Side(row) => &mut self.rows[row].side,
            Place::Range(row) => self.rows[row].range.get_or_insert_default(),
            Place::ObjectiveSide => &mut self.objective_side,
        }
    }

    /// The slot of a place's value in a scenario; from now on the place is random.
    pub(crate) fn slot(&mut self, place: Place) -> usize {
        let next = self.random.len();
        let slot = *self.number(place).slot.get_or_insert(next);
        if slot == next {
            self.random.push(place);
        }
        slot
    }

    /// The stage of the row or column that a place belongs to.
    pub(crate) fn stage(&self, place: Place) -> usize {
        match place {
            Place::Coefficient(row, _) | Place::Side(row) | Place::Range(row) => self.rows[row].stage,
            Place::Cost(column) | Place::Lower(column) | Place::Upper(column) => self.columns[column].stage,
            Place::ObjectiveSide => self.periods.len() - 1,
        }
    }

    /// The last stage at which a place's value may become known. A cost can be learnt after the decision.
    pub(crate) fn needed_by(&self, place: Place) -> usize {
        if matches!(place, Place::Cost(_)) { self.periods.len() - 1 } else { self.stage(place) }
    }

    /// A place in words.
    pub(crate) fn describe(&self, place: Place) -> String {
        let (row, column) = (|row: usize| &self.rows[row].name, |column: usize| &self.columns[column].name);
        match place {
            Place::Coefficient(i, j) => format!("the coefficient of `{}` in `{}`", column(j), row(i)),
            Place::Cost(j) => format!("the cost of `{}`", column(j)),
            Place::Lower(j) => format!("the lower bound of `{}`", column(j)),
            Place::Upper(j) => format!("the upper bound of `{}`", column(j)),
            Place::Side(i) => format!("the right-hand side of `{}`", row(i)),
            Place::Range(i) => format!("the range of `{}`", row(i)),
            Place::ObjectiveSide => "the objective's constant".into(),
        }
    }
}
