//! One model for each scenario, merged into a single one whose numbers are random where they differ.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use offerstack_input::{Fault, suggest};

use crate::factor::{Factor, Law, Outcome, check_room, total_probability};
use crate::matrix::{Column, Matrix, NO_LIMIT, Place, Row, Sense};
use crate::naming::{count, make_unique};
use crate::problem::Problem;

/// Holds one model at a time, and of the others only how they differ from the first.
pub(super) struct Merger<'a> {
    first_stage: &'a [String],
    /// The first scenario's model, with the columns and rows of the others added as if they were absent from it.
    matrix: Matrix,
    columns: HashMap<String, usize>,
    /// Rows are alike if their names, senses and having a range are, and by their order among such.
    rows: HashMap<((String, Sense, bool), usize), usize>,
    changes: Vec<BTreeMap<Place, f64>>,
    is_uneven: bool,
}

impl<'a> Merger<'a> {
    pub(super) fn new(first_stage: &'a [String]) -> Self {
        let matrix = Matrix { periods: vec!["first".into(), "second".into()], ..Matrix::default() };
        Self {
            first_stage,
            matrix,
            columns: HashMap::new(),
            rows: HashMap::new(),
            changes: Vec::new(),
            is_uneven: false,
        }
    }

    pub(super) fn add(&mut self, model: Matrix) -> Result<(), Fault> {
        let is_first = self.changes.is_empty();
        if is_first {
            (self.matrix.name, self.matrix.maximises) = (model.name.clone(), model.maximises);
        } else if model.maximises != self.matrix.maximises {
            return Err(Fault::new("one scenario minimises and another maximises", "give them all the same sense"));
        }
        let shape = (self.matrix.columns.len(), self.matrix.rows.len());
        let mut numbers = HashMap::from([(Place::ObjectiveSide, model.objective_side.value)]);
        let mut indices = Vec::new();
        for column in &model.columns {
            let index = self.column(column)?;
            numbers.insert(Place::Cost(index), column.cost.value);
            if self.matrix.columns[index].stage > 0 {
                numbers.extend([(Place::Lower(index), column.lower.value), (Place::Upper(index), column.upper.value)]);
            }
            indices.push(index);
        }
        let mut uses = HashMap::new();
        for row in &model.rows {
            let key = (row.name.clone(), row.sense, row.range.is_some());
            let index = *self.rows.entry((key.clone(), count(&mut uses, key))).or_insert(self.matrix.rows.len());
            if index == self.matrix.rows.len() {
                self.matrix
                    .rows
                    .push(Row { range: row.range.map(|_| 0.0.into()), ..Row::new(row.name.clone(), 0, row.sense) });
            }
            numbers.insert(Place::Side(index), row.side.value);
            numbers.extend(row.range.map(|range| (Place::Range(index), range.value)));
            numbers.extend(row.terms.iter().map(|(&column, a)| (Place::Coefficient(index, indices[column]), a.value)));
        }
        let shapes = [(model.columns.len(), model.rows.len()), (self.matrix.columns.len(), self.matrix.rows.len())];
        self.is_uneven |= !is_first && shapes != [shape; 2];
        numbers.retain(|_, value| *value != 0.0);
        if is_first {
            numbers.iter().for_each(|(&place, &value)| self.matrix.number(place).value = value);
        }
        // What a model lacks is 0 in it: a column is held at 0, and a row says 0 = 0.
        let gone = self.places().filter(|place| !numbers.contains_key(place)).map(|place| (place, 0.0));
        let all = gone.chain(numbers.iter().map(|(&place, &value)| (place, value)));
        let changes = all.filter(|&(place, value)| self.matrix.value(place) != value).collect();
        self.changes.push(changes);
        Ok(())
    }

    /// A first-stage column must keep every scenario's bounds.
    fn column(&mut self, column: &Column) -> Result<usize, Fault> {
        let index = *self.columns.entry(column.name.clone()).or_insert(self.matrix.columns.len());
        if index == self.matrix.columns.len() {
            let stage = usize::from(!self.first_stage.iter().any(|pattern| names(pattern, &column.name)));
            let (lower, upper) = if stage == 0 { (-NO_LIMIT, NO_LIMIT) } else { (0.0, 0.0) };
            let new = Column::new(column.name.clone(), stage, column.integer);
            self.matrix.columns.push(Column { lower: lower.into(), upper: upper.into(), ..new });
        }
        let own = &mut self.matrix.columns[index];
        if own.integer != column.integer {
            let cause = format!("`{}` is integer in one scenario and not in another", column.name);
            return Err(Fault::new(cause, "give it one type, or two names"));
        }
        if own.stage == 0 {
            (own.lower.value, own.upper.value) =
                (own.lower.value.max(column.lower.value), own.upper.value.min(column.upper.value));
        }
        Ok(index)
    }

    /// Every place that can differ from scenario to scenario.
    fn places(&self) -> impl Iterator<Item = Place> {
        let columns = self.matrix.columns.iter().enumerate().flat_map(|(j, column)| {
            [Place::Cost(j), Place::Lower(j), Place::Upper(j)].into_iter().take(if column.stage == 0 { 1 } else { 3 })
        });
        let rows = self.matrix.rows.iter().enumerate().flat_map(|(i, row)| {
            row.terms.keys().map(move |&j| Place::Coefficient(i, j)).chain([Place::Side(i), Place::Range(i)])
        });
        columns.chain(rows).chain([Place::ObjectiveSide])
    }

    pub(super) fn finish(
        self,
        scenarios: Vec<String>,
        weights: &[f64],
        mut notes: Vec<String>,
    ) -> Result<Problem, Fault> {
        let Self { mut matrix, changes, .. } = self;
        check_names(self.first_stage, &matrix)?;
        let total = total_probability(weights, "the scenarios", &mut notes)?;
        let places: BTreeSet<Place> = changes.iter().flat_map(BTreeMap::keys).copied().collect();
        check_room(changes.len(), places.len())?;
        let slots = places.iter().map(|&place| matrix.slot(place)).collect();
        let outcome = |((name, changes), weight): ((String, &BTreeMap<Place, f64>), &f64)| Outcome {
            name,
            probability: weight / total,
            values: places.iter().map(|place| changes.get(place).copied().unwrap_or(matrix.value(*place))).collect(),
        };
        let outcomes = scenarios.into_iter().zip(&changes).zip(weights).map(outcome).collect();

        let row_of = |place: &Place| match *place {
            Place::Coefficient(row, _) | Place::Side(row) | Place::Range(row) => Some(row),
            _ => None,
        };
        let random_rows: HashSet<usize> = places.iter().filter_map(row_of).collect();
        for (index, row) in matrix.rows.iter_mut().enumerate() {
            let holds_recourse = row.terms.keys().any(|&column| matrix.columns[column].stage > 0);
            row.stage = usize::from(holds_recourse || random_rows.contains(&index));
        }
        make_unique(matrix.rows.iter_mut().map(|row| &mut row.name));
        if self.is_uneven {
            notes.push(
                "the files differ in their columns or rows; those that a file lacks count as 0 in the mean scenario"
                    .into(),
            );
        }
        let factors = vec![Factor { slots, law: Law::Discrete { stage: 1, outcomes } }];
        Ok(Problem { matrix: Arc::new(matrix), factors, notes, inputs: Vec::new() })
    }
}

fn check_names(first_stage: &[String], matrix: &Matrix) -> Result<(), Fault> {
    const SHOWN: usize = 5;
    let columns = || matrix.columns.iter().map(|column| column.name.as_str());
    let Some(unknown) = first_stage.iter().find(|pattern| !columns().any(|name| names(pattern, name))) else {
        let nameless =
            || Fault::new("no first-stage column is named", "name those that are decided before the scenario is known");
        return if first_stage.is_empty() { Err(nameless()) } else { Ok(()) };
    };
    let listed =
        || format!("the files' columns begin with `{}`", columns().take(SHOWN).collect::<Vec<_>>().join("`, `"));
    let remedy = match columns().find(|name| name.starts_with(unknown.as_str())) {
        Some(longer) => format!("write `{unknown}*` for all such as `{longer}`"),
        None => Some(suggest(unknown, columns())).filter(|remedy| remedy.starts_with("did you")).unwrap_or_else(listed),
    };
    Err(Fault::new(format!("no scenario has a column `{unknown}`"), remedy))
}

/// Whether a pattern stands for a column. Writers turn square brackets into round ones, so the two are alike.
fn names(pattern: &str, column: &str) -> bool {
    let [pattern, column] = [pattern, column].map(|text| text.replace('[', "(").replace(']', ")"));
    let mut pieces = pattern.split('*');
    let Some(mut rest) = pieces.next().and_then(|start| column.strip_prefix(start)) else { return false };
    let Some(end) = pieces.next_back() else { return rest.is_empty() || rest.starts_with('(') };
    pieces.all(|piece| rest.split_once(piece).map(|(_, after)| rest = after).is_some()) && rest.ends_with(end)
}
