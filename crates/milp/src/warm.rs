//! A program that stays in the solver while its numbers change, so that each solve starts near its answer.

use crate::highs::Highs;
use crate::{Basis, Columns, Error, Rows, Settings, Status};

/// A minimisation that gains and loses rows between solves. Its costs should be [scaled](crate::cost_scale).
///
/// Which of several optima a solve finds depends on all that was done to the program since it was made. For results
/// that repeat, make a new one for each fixed run of solves. Keep it on the thread that first solved it.
pub struct Warm {
    highs: Highs,
}

/// Where a solve of a minimisation ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The cost.
    pub cost: f64,
    /// What no solution undercuts: the cost itself, unless there are integer columns.
    pub bound: f64,
    /// By column.
    pub values: Vec<f64>,
}

impl Warm {
    /// Loads a program.
    pub fn new(columns: &Columns, rows: &Rows) -> Result<Self, Error> {
        // The handle maximises.
        let mut highs = Highs::of(columns, rows, 0.0, -1.0)?;
        highs.tune_for_many_solves()?;
        Ok(Self { highs })
    }

    /// Replaces the costs of the columns from `first` on.
    pub fn set_costs(&mut self, first: usize, costs: impl IntoIterator<Item = f64>) -> Result<(), Error> {
        self.highs.set_costs(first, &costs.into_iter().map(|cost| -cost).collect::<Vec<_>>())
    }

    /// Replaces the bounds of some columns, which are listed in rising order.
    pub fn set_bounds(&mut self, bounds: impl IntoIterator<Item = (usize, (f64, f64))>) -> Result<(), Error> {
        self.highs.set_bounds(bounds)
    }

    /// Adds rows after the last.
    pub fn add_rows(&mut self, rows: &Rows) -> Result<(), Error> {
        self.highs.add_sparse_rows(rows)
    }

    /// Removes some rows; the others keep their order.
    pub fn remove_rows(&mut self, is_removed: impl Fn(usize) -> bool) -> Result<(), Error> {
        self.highs.remove_rows(is_removed)
    }

    /// The basis of the last solve of a program without integer columns.
    pub fn basis(&self) -> Basis {
        let (columns, rows) = self.highs.basis();
        Basis { columns, rows }
    }

    /// Starts the next solve from a basis of as many columns and rows. HiGHS mends one that does not fit the matrix.
    pub fn start_from(&mut self, basis: &Basis) -> Result<(), Error> {
        self.highs.set_basis(&basis.columns, &basis.rows)
    }

    /// How the cost of the last solve rises with each column that is held at a bound.
    pub fn reduced_costs(&self) -> Vec<f64> {
        self.highs.reduced_costs().into_iter().map(|gain| -gain).collect()
    }

    /// Solves the program as it now stands. Without integer columns, a solve that is cut short gives no point.
    pub fn solve(&mut self, settings: &Settings) -> Result<Point, Error> {
        if settings.must_stop() {
            return Err(Error::NoSolution(Status::cut_short(settings)));
        }
        let found = match self.highs.run(settings) {
            // A start far from the answer can lose the simplex method its way.
            Err(Error::Solver(_)) => self.highs.run_afresh(settings)?,
            found => found?,
        };
        if found.bound.is_infinite() && !self.highs.has_integers() {
            return Err(Error::NoSolution(found.status));
        }
        Ok(Point { cost: -found.objective, bound: -found.bound, values: found.values })
    }
}
