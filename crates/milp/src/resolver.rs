//! A program of a fixed shape that is solved very many times, each from a basis near its answer.

use crate::simplex::{Matrix, Vertex};
use crate::{Basis, Columns, Error, Point, Rows, Settings, Status, Warm};

/// With more rows, HiGHS's better pivots outweigh what it spends on each call.
const MOST_ROWS: usize = 3000;

/// A minimisation whose numbers change between solves, but not its shape. Its costs should be
/// [scaled](crate::cost_scale).
///
/// From a basis it pivots by itself. HiGHS solves the first time, a large or integer program, and whatever does not end
/// in a verified optimum. As with [`Warm`], which of several optima is found depends on the solves before.
#[derive(Clone, Debug)]
pub struct Resolver {
    matrix: Matrix,
    is_integer: Vec<bool>,
    vertex: Option<Vertex>,
}

fn misfit() -> Error {
    Error::Solver("a row, column or basis does not fit its program".into())
}

impl Resolver {
    /// Loads a program.
    pub fn new(columns: &Columns, rows: &Rows) -> Result<Self, Error> {
        let is_integer = columns.integrality.iter().map(|&kind| kind == 1).collect();
        Ok(Self { matrix: Matrix::new(columns, rows).ok_or_else(misfit)?, is_integer, vertex: None })
    }

    /// Replaces a column's cost.
    ///
    /// # Panics
    /// If there is no such column, as do the next two.
    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.matrix.costs[..self.matrix.columns][column] = cost;
    }

    /// Replaces a column's bounds.
    pub fn set_bounds(&mut self, column: usize, bounds: (f64, f64)) {
        self.matrix.bounds[..self.matrix.columns][column] = bounds;
    }

    /// Replaces a row's limits.
    pub fn set_limits(&mut self, row: usize, (lower, upper): (f64, f64)) {
        self.matrix.bounds[self.matrix.columns + row] = (-upper, -lower);
    }

    /// Replaces a coefficient that the row was given, even as 0.
    pub fn set_coefficient(&mut self, row: usize, column: usize, value: f64) -> Result<(), Error> {
        self.matrix.set(row, column, value).ok_or_else(misfit)?;
        self.vertex.iter_mut().for_each(|vertex| vertex.note_change(column));
        Ok(())
    }

    /// The basis of the last solve, unless there are integer columns.
    pub fn basis(&self) -> Option<Basis> {
        self.vertex.as_ref().map(Vertex::basis)
    }

    /// Starts the next solve from a basis of as many columns and rows. One that does not fit the matrix is mended.
    pub fn start_from(&mut self, basis: &Basis) -> Result<(), Error> {
        if (basis.columns.len(), basis.rows.len()) != (self.matrix.columns, self.matrix.rows) {
            return Err(misfit());
        }
        self.vertex = Some(Vertex::new(basis)).filter(|_| !self.is_integer.contains(&true));
        Ok(())
    }

    /// How the cost of the last solve rises with each column that is held at a bound; empty with integer columns.
    pub fn reduced_costs(&self) -> &[f64] {
        self.vertex.as_ref().map_or(&[], |vertex| &vertex.reduced_costs[..self.matrix.columns])
    }

    /// Solves the program as it now stands. Without integer columns, a solve that is cut short gives no point.
    pub fn solve(&mut self, settings: &Settings) -> Result<Point, Error> {
        if settings.must_stop() {
            return Err(Error::NoSolution(Status::cut_short(settings)));
        }
        let matrix = &self.matrix;
        if let Some(vertex) = self.vertex.as_mut().filter(|_| matrix.rows <= MOST_ROWS)
            && vertex.optimise(matrix, &|| settings.must_stop())
        {
            let values = vertex.values[..matrix.columns].to_vec();
            let cost = values.iter().zip(&matrix.costs).map(|(value, cost)| value * cost).sum();
            return Ok(Point { cost, bound: cost, values });
        }
        let (columns, rows) = matrix.listed(|column| self.is_integer[column]);
        let mut program = Warm::new(&columns, &rows)?;
        if let Some(basis) = self.basis() {
            // Pivots that failed may have left an inverse that is none.
            self.start_from(&basis)?;
            program.start_from(&basis)?;
        }
        let point = program.solve(settings)?;
        self.start_from(&program.basis())?;
        if let Some(vertex) = &mut self.vertex {
            vertex.reduced_costs[..columns.costs.len()].copy_from_slice(&program.reduced_costs());
        }
        Ok(point)
    }
}
