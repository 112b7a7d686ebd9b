//! A simplex method for the few pivots that lead from one optimum to a neighbouring one.
//!
//! Whatever the pivots, a call of HiGHS copies, scales, checks and twice factorises its program, which on a small one
//! takes several times as long as they do. This method does none of that, and gives up at the first difficulty. It
//! claims an optimum only after checking the optimality conditions against the matrix itself.

mod dual;
mod inverse;
mod matrix;
mod primal;
mod vertex;

pub(crate) use matrix::Matrix;
pub(crate) use vertex::Vertex;

impl Vertex {
    /// Moves to an optimum, or says that it did not. An infeasible or unbounded program is among the failures.
    pub(crate) fn optimise(&mut self, matrix: &Matrix, must_stop: &dyn Fn() -> bool) -> bool {
        self.pivots_left = 200 + 4 * matrix.rows;
        self.place(matrix);
        self.shift_costs(matrix);
        self.solve_rows(matrix);
        if self.dual(matrix, must_stop).is_none() {
            return false;
        }
        self.shifts.fill(0.0);
        self.price(matrix);
        self.primal(matrix, must_stop).is_some() && self.is_optimal(matrix)
    }
}
