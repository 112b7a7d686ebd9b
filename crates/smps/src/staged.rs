//! The core problem stage by stage, as the decompositions take it.

use std::collections::HashMap;

use offerstack_benders::{Column, Data, Row, Stage, Stages};

use crate::matrix::{Matrix, Number};

pub(crate) struct Staged<'a> {
    matrix: &'a Matrix,
    pub(crate) stages: Stages,
    origins: Vec<Origin>,
}

/// The matrix's index of each of a stage's columns and rows.
struct Origin {
    columns: Vec<usize>,
    rows: Vec<usize>,
}

impl<'a> Staged<'a> {
    /// `typical` is any scenario. A `decided` first stage has met its own rows, which are left out.
    pub(crate) fn new(matrix: &'a Matrix, typical: &[f64], decided: Option<&[f64]>) -> Self {
        let last_uses = matrix.last_uses();
        let (mut list, mut origins, mut state) = (Vec::new(), Vec::new(), Vec::new());
        for index in 0..matrix.periods.len() {
            let own = (0..matrix.columns.len()).filter(|&column| matrix.columns[column].stage == index);
            let is_open = index > 0 || decided.is_none();
            let origin = Origin {
                columns: state.iter().copied().chain(own).collect(),
                rows: (0..matrix.rows.len()).filter(|&row| matrix.rows[row].stage == index && is_open).collect(),
            };
            let mut stage = origin.stage(matrix, state.len(), typical);
            for (column, &value) in stage.columns.iter_mut().zip(decided.filter(|_| index == 0).unwrap_or_default()) {
                (column.bounds, column.integer) = ((value, value), false);
            }
            stage.random.bounds.retain(|_| is_open);
            stage.outgoing = (0..origin.columns.len()).filter(|&at| last_uses[origin.columns[at]] > index).collect();
            state = stage.outgoing.iter().map(|&at| origin.columns[at]).collect();
            list.push(stage);
            origins.push(origin);
        }
        Self { matrix, stages: Stages::new(list, matrix.maximises), origins }
    }

    /// What a stage's random numbers are in a scenario.
    pub(crate) fn data(&self, stage: usize, scenario: &[f64]) -> Data {
        let (matrix, origin, random) = (self.matrix, &self.origins[stage], &self.stages.list()[stage].random);
        let (column, row) =
            (|at: usize| &matrix.columns[origin.columns[at]], |at: usize| &matrix.rows[origin.rows[at]]);
        let coefficient = |&(i, j): &(usize, usize)| row(i).terms[&origin.columns[j]].at(scenario);
        let is_last = stage + 1 == self.origins.len();
        Data {
            costs: random.costs.iter().map(|&at| matrix.sign() * column(at).cost.at(scenario)).collect(),
            bounds: random.bounds.iter().map(|&at| column(at).bounds(scenario)).collect(),
            limits: random.limits.iter().map(|&at| row(at).limits(scenario)).collect(),
            coefficients: random.coefficients.iter().map(coefficient).collect(),
            constant: if is_last { -matrix.sign() * matrix.objective_side.at(scenario) } else { 0.0 },
        }
    }
}

impl Origin {
    fn stage(&self, matrix: &Matrix, incoming: usize, typical: &[f64]) -> Stage {
        let is_random = |number: Number| number.slot.is_some();
        let mut stage = Stage { incoming, ..Stage::default() };
        for (at, column) in self.columns.iter().map(|&column| &matrix.columns[column]).enumerate() {
            let has_random_bounds = is_random(column.lower) || is_random(column.upper);
            stage.columns.push(if at < incoming {
                let bounds =
                    if has_random_bounds { (f64::NEG_INFINITY, f64::INFINITY) } else { column.bounds(typical) };
                Column { cost: 0.0, bounds, integer: false }
            } else {
                stage.random.costs.extend(is_random(column.cost).then_some(at));
                stage.random.bounds.extend(has_random_bounds.then_some(at));
                let cost = matrix.sign() * column.cost.at(typical);
                Column { cost, bounds: column.bounds(typical), integer: column.integer }
            });
        }
        let positions: HashMap<usize, usize> = self.columns.iter().copied().zip(0..).collect();
        for (at, row) in self.rows.iter().map(|&row| &matrix.rows[row]).enumerate() {
            stage.random.limits.extend((is_random(row.side) || row.range.is_some_and(is_random)).then_some(at));
            let random = row.terms.iter().filter(|term| is_random(*term.1));
            stage.random.coefficients.extend(random.map(|term| (at, positions[term.0])));
            let terms = row.terms.iter().map(|(column, number)| (positions[column], number.at(typical))).collect();
            stage.rows.push(Row { terms, limits: row.limits(typical) });
        }
        stage
    }
}
