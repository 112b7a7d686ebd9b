//! Choosing among equally good solutions by a second objective.

use crate::{Expr, Model, Settings, Solution};

/// What a unit of an avoided expression costs while ties are broken: a hundred times HiGHS's dual tolerance.
const WEIGHT: f64 = 1e-5;
/// Integers are reopened only in a model of up to this many variables, and for this many nodes.
const REOPENED_COLUMNS: usize = 2000;
const REOPENED_NODES: u32 = 10;
/// Smaller amounts, and smaller reduced costs, are rounding.
const ROUNDING: f64 = 1e-7;

impl Model {
    /// Among equally good solutions with the same integers, prefers one in which `waste`, never below 0, is least.
    ///
    /// This costs one more linear program, and neither lowers a solution's objective nor changes its bound.
    pub fn avoid(&mut self, waste: impl Into<Expr>) {
        self.waste += waste;
    }

    /// As [`Self::avoid`] for a count that only other integers can lower. A small model is searched for those.
    pub fn avoid_switching(&mut self, switches: impl Into<Expr>) {
        self.switches += switches;
    }

    /// Takes any of the equally good solutions, as suits a solve that is one step of many.
    pub fn ignore_ties(&mut self) {
        (self.waste, self.switches) = Default::default();
    }

    /// A solution as good as `found` with less of what is avoided, or else `found`.
    pub(crate) fn break_ties(&self, found: Solution, settings: &Settings) -> Solution {
        let reopens = self.columns.len() <= REOPENED_COLUMNS && self.switches.value(&found.values) > ROUNDING;
        if settings.must_stop() || !(reopens || self.waste.value(&found.values) > ROUNDING) {
            return found;
        }
        let mut second = self.clone();
        second.ignore_ties();
        second.hold_squares(&found);
        if self.squares.is_empty() && self.columns.iter().all(|column| !column.integer) {
            second.hold_priced_columns(&found);
        }
        second.start.clear();
        if reopens {
            second.start.extend((0..).map(crate::Var).zip(found.values.iter().copied()));
        } else {
            second.fix_integers(&found);
        }
        let avoided = &self.waste + 10.0 * &self.switches;
        second.maximise(&self.objective - WEIGHT * &avoided);
        // Whatever ends this solve without a solution, the one in hand still stands.
        let Ok(tidy) = second.solve(&settings.with_gap(0.0).with_node_limit(REOPENED_NODES)) else { return found };
        let objective = self.objective.value(&tidy.values);
        let is_tidier = avoided.value(&tidy.values) < avoided.value(&found.values) - WEIGHT;
        if !is_tidier || objective < found.objective - ROUNDING - 1e-11 * found.objective.abs() {
            return found;
        }
        Solution { values: tidy.values, objective, ..found }
    }

    /// Fixes the squares and all that they depend on, which leaves a linear model.
    fn hold_squares(&mut self, found: &Solution) {
        for (square, base) in std::mem::take(&mut self.squares) {
            for var in base.terms.iter().map(|term| term.0).chain([square]) {
                self.set_bounds(var, found.value(var), found.value(var));
            }
        }
    }

    /// Fixes the variables of a linear program that have a reduced cost, and so the same value in every optimum.
    fn hold_priced_columns(&mut self, found: &Solution) {
        let mut reduced_costs = vec![0.0; self.columns.len()];
        self.objective.terms.iter().for_each(|(var, cost)| reduced_costs[var.index()] = *cost);
        for (row, dual) in self.rows.iter().zip(&found.duals) {
            row.terms.iter().for_each(|(var, weight)| reduced_costs[var.index()] -= dual * weight);
        }
        for ((column, &value), reduced_cost) in self.columns.iter_mut().zip(&found.values).zip(reduced_costs) {
            if reduced_cost.abs() > WEIGHT {
                (column.lower, column.upper) = (value, value);
            }
        }
    }
}
