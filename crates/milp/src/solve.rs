//! Solving a model.

use crate::highs::Highs;
use crate::on_time::run_on_time;
use crate::{Error, Model, Settings, Solution, Status, Var};

/// On a model with fewer variables HiGHS keeps a deadline well enough by itself.
const PUNCTUAL_COLUMNS: usize = 2000;

impl Model {
    /// Finds the best values to within the gap, or the best by the deadline.
    pub fn solve(&self, settings: &Settings) -> Result<Solution, Error> {
        if self.columns.is_empty() {
            return self.solve_without_variables();
        }
        if settings.must_stop() {
            return Err(Error::NoSolution(Status::cut_short(settings)));
        }
        let found =
            if self.squares.is_empty() { self.solve_linear(settings)? } else { self.solve_with_squares(settings)? };
        let mut solution = self.break_ties(found, settings);
        solution.bound = solution.bound.max(solution.objective);
        let earned = Status::of(solution.objective, solution.bound, settings);
        solution.status = if earned <= Status::GapReached { earned } else { earned.max(solution.status) };
        Ok(solution)
    }

    /// Fixes every whole-numbered variable at its value in `solution`, leaving a linear program.
    ///
    /// The solution may come from a model of which this one is an extension.
    pub(crate) fn fix_integers(&mut self, solution: &Solution) {
        for (column, value) in self.columns.iter_mut().zip(&solution.values).filter(|(column, _)| column.integer) {
            (column.lower, column.upper, column.integer) = (value.round(), value.round(), false);
        }
    }

    /// Lets every whole-numbered variable take any value within its bounds.
    pub fn relax_integers(&mut self) {
        self.columns.iter_mut().for_each(|column| column.integer = false);
        self.ignore_ties();
    }

    /// For each row of a family, in the order of their adding: how much a linear program's optimum rises as
    /// the row's right side rises by 1.
    pub fn marginals(&self, solution: &Solution, family: &str) -> Vec<f64> {
        let rows = self.rows.iter().zip(&solution.duals);
        rows.filter(|(row, _)| row.name.label.family == family).map(|(_, &dual)| dual).collect()
    }

    fn solve_without_variables(&self) -> Result<Solution, Error> {
        if self.rows.iter().any(|row| row.lower > 1e-9 || row.upper < -1e-9) {
            return Err(Error::Infeasible);
        }
        let objective = self.objective.constant;
        Ok(Solution { values: Vec::new(), duals: Vec::new(), objective, bound: objective, status: Status::Optimal })
    }

    /// One solve of the linear rows.
    pub(crate) fn run(&self, start: &[(Var, f64)], settings: &Settings) -> Result<Solution, Error> {
        let found = self.run_loaded(Highs::load(self)?, start, settings)?;
        // A slip in undoing its presolve can leave HiGHS with values worth less than the objective that it reports.
        let worth = self.objective.value(&found.values);
        if found.objective - worth <= 1e-6 * worth.abs().max(1.0) {
            return Ok(found);
        }
        let mut plain = Highs::load(self)?;
        plain.turn_presolve_off()?;
        let again = self.run_loaded(plain, start, settings).ok().filter(|again| again.objective >= worth);
        Ok(again.unwrap_or(Solution { objective: worth, ..found }))
    }

    fn run_loaded(&self, mut highs: Highs, start: &[(Var, f64)], settings: &Settings) -> Result<Solution, Error> {
        highs.start_from(start)?;
        if self.columns.len() < PUNCTUAL_COLUMNS {
            highs.run(settings)
        } else {
            run_on_time(highs, !start.is_empty(), settings)
        }
    }

    fn solve_linear(&self, settings: &Settings) -> Result<Solution, Error> {
        let found = self.run(&self.start, settings)?;
        // HiGHS takes 1e-6 for 0, which lets a trickle through a row such as `output <= 400 on`.
        let inexact = self
            .columns
            .iter()
            .zip(&found.values)
            .any(|(column, value)| column.integer && (value - value.round()).abs() > 1e-9);
        if !inexact {
            return Ok(found);
        }
        let mut fixed = self.clone();
        fixed.fix_integers(&found);
        Ok(match fixed.run(&[], &Settings::default()) {
            Ok(exact) => Solution { values: exact.values, objective: exact.objective, ..found },
            Err(_) => found,
        })
    }
}
