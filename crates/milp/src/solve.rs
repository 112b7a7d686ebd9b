//! Solving: one call to HiGHS for a linear model, rounds of tangent cuts for one with squares.

use crate::highs::{ABSOLUTE_GAP, Highs};
use crate::model::Row;
use crate::watch::run_on_time;
use crate::{Error, Model, Settings, Solution, Status, Var, relative_gap};

/// Far more rounds of cuts than convergence takes, so that rounding cannot loop for ever.
const MAX_ROUNDS: usize = 200;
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
        let mut solution =
            if self.squares.is_empty() { self.solve_linear(settings)? } else { self.solve_with_squares(settings)? };
        solution.bound = solution.bound.max(solution.objective);
        let earned = Status::of(solution.objective, solution.bound, settings);
        solution.status = if earned <= Status::GapReached { earned } else { earned.max(solution.status) };
        Ok(solution)
    }

    /// Fixes every whole-numbered variable at its value in `solution`, leaving a linear program.
    ///
    /// The solution may come from a model of which this one is an extension.
    pub fn fix_integers(&mut self, solution: &Solution) {
        for (column, value) in self.columns.iter_mut().zip(&solution.values).filter(|(column, _)| column.integer) {
            (column.lower, column.upper, column.integer) = (value.round(), value.round(), false);
        }
    }

    /// Lets every whole-numbered variable take any value within its bounds.
    pub fn relax_integers(&mut self) {
        self.columns.iter_mut().for_each(|column| column.integer = false);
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

    fn run(&self, start: &[(Var, f64)], settings: &Settings) -> Result<Solution, Error> {
        let found = self.run_loaded(Highs::load(self)?, start, settings)?;
        // Undoing its presolve, HiGHS 1.16 now and then returns values worth less than the objective that it reports.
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

    /// Outer approximation. Tangents underestimate each square, so each integer solve gives a bound;
    /// with its integers fixed, more tangents give a true solution and sharpen the next bound.
    fn solve_with_squares(&self, settings: &Settings) -> Result<Solution, Error> {
        let mut outer = self.clone();
        let mut relaxed = self.clone();
        relaxed.relax_integers();
        let mut bound = relaxed.cut_until_exact(&mut outer.rows, settings)?.bound;
        let mut best: Option<Solution> = None;
        for _ in 0..MAX_ROUNDS {
            let start: Vec<(Var, f64)> = best
                .as_ref()
                .map_or_else(|| self.start.clone(), |best| (0..).map(Var).zip(best.values.iter().copied()).collect());
            let candidate = match outer.run(&start, &settings.with_gap(settings.gap / 2.0)) {
                Err(Error::NoSolution(_)) if best.is_some() => break,
                found => found?,
            };
            bound = bound.min(candidate.bound);
            let mut fixed = outer.clone();
            fixed.fix_integers(&candidate);
            let rows_before = outer.rows.len();
            // Without a deadline: the integers in hand are worth nothing until their squares are exact.
            let exact = fixed.cut_until_exact(&mut outer.rows, &Settings::default().with_gap(settings.gap))?;
            let kept = best.take().filter(|best| best.objective >= exact.objective).unwrap_or(exact);
            let closed = relative_gap(kept.objective, bound - ABSOLUTE_GAP) <= settings.gap;
            best = Some(kept);
            if closed || outer.rows.len() == rows_before || candidate.status > Status::GapReached {
                break;
            }
        }
        best.map(|best| Solution { bound, ..best }).ok_or(Error::NoSolution(Status::cut_short(settings)))
    }

    /// Solves a model without integers, adding tangents here and to `cuts` until the squares hold.
    fn cut_until_exact(&self, cuts: &mut Vec<Row>, settings: &Settings) -> Result<Solution, Error> {
        let mut highs = Highs::load(self)?;
        let mut solution = highs.run(settings)?;
        for _ in 0..MAX_ROUNDS {
            let allowed = (0.1 * settings.gap * solution.objective.abs()).max(ABSOLUTE_GAP);
            let tangents = self.violated_tangents(&solution.values, allowed / self.squares.len() as f64);
            if tangents.is_empty() {
                break;
            }
            highs.add_rows(&tangents)?;
            cuts.extend(tangents);
            solution = highs.run(settings)?;
        }
        for (square, base) in &self.squares {
            solution.values[square.index()] = solution.values[square.index()].max(base.value(&solution.values).powi(2));
        }
        solution.objective = self.objective.value(&solution.values);
        Ok(solution)
    }

    /// `square >= 2 a base - a²` at the present value `a` of each base whose square falls short.
    fn violated_tangents(&self, values: &[f64], allowed: f64) -> Vec<Row> {
        // HiGHS regards a row that is broken by less as satisfied.
        const ROW_TOLERANCE: f64 = 2e-7;
        self.squares
            .iter()
            .filter_map(|(square, base)| {
                let at = base.value(values);
                let name = || self.columns[square.index()].name.clone();
                (at * at - values[square.index()] > allowed.max(ROW_TOLERANCE))
                    .then(|| Row::new(name(), square.geq(2.0 * at * base - at * at)))
            })
            .collect()
    }
}
