//! The dual simplex method, with Devex pricing and a ratio test that flips bounds (Koberstein, 2005).

use super::matrix::Matrix;
use super::vertex::{SMALLEST_PIVOT, TOLERANCE, Vertex};
use crate::basis::{AT_LOWER, AT_UPPER, BASIC};

/// The share of a cost by which ties are broken, so that the method does not go round in circles.
const PERTURBATION: f64 = 5e-7;

/// A variable that could enter.
#[derive(Clone, Copy)]
struct Candidate {
    variable: usize,
    /// How fast a dual step uses up its reduced cost.
    rate: f64,
    /// The step that leaves none of it, and the step that takes it past the tolerance.
    step: f64,
    longest: f64,
}

impl Vertex {
    /// Makes the basis optimal for some costs: by moving a variable to its other bound, or else by changing its cost.
    pub(super) fn shift_costs(&mut self, matrix: &Matrix) {
        self.shifts.fill(0.0);
        self.price(matrix);
        for (variable, &(lower, upper)) in matrix.bounds.iter().enumerate() {
            if self.statuses[variable] == BASIC || lower == upper {
                continue;
            }
            let reduced = self.reduced_costs[variable];
            if self.attraction(matrix, variable) > TOLERANCE && (upper - lower).is_finite() {
                self.rest_at(matrix, variable, if reduced < 0.0 { AT_UPPER } else { AT_LOWER });
            }
            let spread = 1.0 + f64::from((variable as u32).wrapping_mul(0x9e37_79b9)) / f64::from(u32::MAX);
            let nudge = PERTURBATION * spread * (1.0 + matrix.costs[variable].abs());
            let wanted = match self.statuses[variable] {
                AT_LOWER => reduced.max(0.0) + nudge,
                AT_UPPER => reduced.min(0.0) - nudge,
                _ => 0.0,
            };
            (self.shifts[variable], self.reduced_costs[variable]) = (wanted - reduced, wanted);
        }
    }

    /// Pivots until every variable is within its bounds.
    pub(super) fn dual(&mut self, matrix: &Matrix, must_stop: &dyn Fn() -> bool) -> Option<()> {
        let (mut weights, mut candidates) = (vec![1.0; matrix.rows], Vec::new());
        loop {
            if self.before_pivot(matrix, must_stop)? {
                weights.fill(1.0);
            }
            let Some((row, excess)) = self.worst_row(matrix, &weights) else { return Some(()) };
            self.find_row(matrix, row);
            let entering = self.ratio_test(matrix, excess, &mut candidates)?;
            let (leaving, leaves_at) = (self.heads[row], if excess > 0.0 { AT_UPPER } else { AT_LOWER });
            let target = if excess > 0.0 { matrix.bounds[leaving].1 } else { matrix.bounds[leaving].0 };
            self.find_column(matrix, entering);
            let pivot = self.column[row];
            self.advance(entering, (self.values[leaving] - target) / pivot);
            let unit = weights[row] / (pivot * pivot);
            weights.iter_mut().zip(&self.column).for_each(|(weight, rate)| *weight = weight.max(unit * rate * rate));
            weights[row] = unit.max(1.0);
            self.exchange(matrix, row, entering, leaves_at)?;
        }
    }

    /// The row whose variable is furthest outside its bounds, and by how much it is over them.
    fn worst_row(&self, matrix: &Matrix, weights: &[f64]) -> Option<(usize, f64)> {
        let (mut worst, mut score) = (None, 0.0);
        for (row, (&variable, weight)) in self.heads.iter().zip(weights).enumerate() {
            let (value, (lower, upper)) = (self.values[variable], matrix.bounds[variable]);
            let distance = (lower - value).max(value - upper);
            if distance > TOLERANCE && distance * distance > score * weight {
                (worst, score) =
                    (Some((row, if value > upper { distance } else { -distance })), distance * distance / weight);
            }
        }
        worst
    }

    /// The variable that enters. Those whose reduced costs change sign before its own go to their other bounds.
    fn ratio_test(&mut self, matrix: &Matrix, excess: f64, candidates: &mut Vec<Candidate>) -> Option<usize> {
        let span = |variable: usize| matrix.bounds[variable].1 - matrix.bounds[variable].0;
        // No step passes a variable that could take up all of the excess by itself.
        let (direction, mut limit) = (excess.signum(), f64::INFINITY);
        candidates.clear();
        for (variable, &entry) in self.row.iter().enumerate().filter(|(_, entry)| entry.abs() > SMALLEST_PIVOT) {
            let (rate, way) = (entry.abs(), direction.copysign(direction * entry));
            let room = (self.reduced_costs[variable] * way).max(0.0);
            let is_blocked = || self.statuses[variable] == if way > 0.0 { AT_UPPER } else { AT_LOWER };
            if room <= limit * rate && !is_blocked() && self.statuses[variable] != BASIC && span(variable) > 0.0 {
                let (step, longest) = (room / rate, (room + 0.1 * TOLERANCE) / rate);
                candidates.push(Candidate { variable, rate, step, longest });
                if rate * span(variable) >= excess.abs() {
                    limit = limit.min(longest);
                }
            }
        }
        candidates.retain(|it| it.step <= limit);
        let (mut left, mut has_flipped) = (excess.abs(), false);
        let entering = loop {
            // Of those within the tolerance of being first, the largest pivot is the safest (Harris, 1973).
            let step = candidates.iter().map(|it| it.longest).reduce(f64::min)?;
            let is_first = |it: &Candidate| it.step <= step;
            let first = || candidates.iter().filter(|it| is_first(it));
            let largest = first().max_by(|a, b| a.rate.total_cmp(&b.rate))?.variable;
            left -= first().map(|it| it.rate * span(it.variable)).sum::<f64>();
            if left <= TOLERANCE {
                break largest;
            }
            if !std::mem::replace(&mut has_flipped, true) {
                self.work.fill(0.0);
            }
            for variable in first().map(|it| it.variable) {
                let before = self.values[variable];
                self.rest_at(matrix, variable, if self.statuses[variable] == AT_LOWER { AT_UPPER } else { AT_LOWER });
                let change = self.values[variable] - before;
                matrix.by_variable.get(variable).iter().for_each(|&(row, a)| self.work[row as usize] += a * change);
            }
            candidates.retain(|it| !is_first(it));
        };
        if has_flipped {
            self.inverse.solve(&mut self.work);
            self.heads.iter().zip(&self.work).for_each(|(&basic, change)| self.values[basic] -= change);
        }
        // A reduced cost that is a little on its wrong side would make the step go backwards.
        if self.attraction(matrix, entering) > 0.0 {
            self.shifts[entering] -= std::mem::take(&mut self.reduced_costs[entering]);
        }
        Some(entering)
    }
}
