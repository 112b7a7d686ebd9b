//! The primal simplex method, for when the costs are no longer those that a feasible basis was optimal for.

use super::matrix::Matrix;
use super::vertex::{SMALLEST_PIVOT, TOLERANCE, Vertex};
use crate::basis::{AT_LOWER, AT_UPPER, BASIC};

impl Vertex {
    /// Pivots until no variable has a reason to move, and leaves reduced costs that come straight from the matrix.
    pub(super) fn primal(&mut self, matrix: &Matrix, must_stop: &dyn Fn() -> bool) -> Option<()> {
        let mut is_fresh = true;
        loop {
            let (mut entering, mut most) = (None, TOLERANCE);
            for variable in (0..self.statuses.len()).filter(|&variable| self.statuses[variable] != BASIC) {
                let attraction = self.attraction(matrix, variable);
                if attraction > most {
                    (entering, most) = (Some(variable), attraction);
                }
            }
            match entering {
                None if is_fresh => return Some(()),
                None => self.price(matrix),
                Some(variable) => {
                    self.enter(matrix, variable)?;
                    self.before_pivot(matrix, must_stop)?;
                }
            }
            is_fresh = entering.is_none();
        }
    }

    /// Moves a variable until it or a basic one meets a bound.
    fn enter(&mut self, matrix: &Matrix, entering: usize) -> Option<()> {
        let direction = -self.reduced_costs[entering].signum();
        self.find_column(matrix, entering);
        // Each row with how far its variable can go, and how fast it falls.
        let blocking = || {
            let moving = self.column.iter().enumerate().filter(|(_, rate)| rate.abs() > SMALLEST_PIVOT);
            moving.map(|(row, rate)| {
                let (value, (lower, upper)) = (self.values[self.heads[row]], matrix.bounds[self.heads[row]]);
                (row, if direction * rate > 0.0 { value - lower } else { upper - value }.max(0.0), direction * rate)
            })
        };
        let step =
            blocking().map(|(_, room, rate)| (room + 0.1 * TOLERANCE) / rate.abs()).fold(f64::INFINITY, f64::min);
        let span = matrix.bounds[entering].1 - matrix.bounds[entering].0;
        if span <= step {
            span.is_finite().then_some(())?;
            self.advance(entering, direction * span);
            self.rest_at(matrix, entering, if direction > 0.0 { AT_UPPER } else { AT_LOWER });
            return Some(());
        }
        let first = blocking().filter(|(_, room, rate)| room / rate.abs() <= step);
        let (row, room, rate) = first.max_by(|a, b| a.2.abs().total_cmp(&b.2.abs()))?;
        self.advance(entering, direction * room / rate.abs());
        self.find_row(matrix, row);
        self.exchange(matrix, row, entering, if rate > 0.0 { AT_LOWER } else { AT_UPPER })
    }
}
