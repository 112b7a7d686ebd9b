//! The best schedule of a thermal unit.

mod data;
mod earnings;
mod forward;
mod trace;

use std::ops::Range;

use crate::Piecewise;

pub use data::{Initial, Room, Unit, UnitPeriod, UnitPlan};

impl Unit {
    /// The most profitable plan; `None` if no plan is feasible.
    ///
    /// In each period the output earns `revenue`, the reserve held earns `reserve_revenue`, and being
    /// offline or online earns `on_revenue` at 0 or 1. The last two may be empty. Of equally profitable plans it is
    /// one with the fewest starts and stops.
    pub fn schedule(
        &self,
        revenue: &[Piecewise],
        reserve_revenue: &[Piecewise],
        on_revenue: &[Piecewise],
    ) -> Option<UnitPlan> {
        let earnings = earnings::Earnings::new(self, revenue, reserve_revenue, on_revenue);
        let best_within = |start_limits| forward::Values::new(self, &earnings, start_limits).trace();
        // Counting the starts multiplies the states, and most plans keep the limits unasked.
        let free = best_within(&[])?;
        let is_within = |(periods, most): &(Range<usize>, usize)| {
            periods.clone().filter(|&t| free.on[t] && !self.was_on(&free, t)).count() <= *most
        };
        if self.start_limits.iter().all(is_within) { Some(free) } else { best_within(&self.start_limits) }
    }
}
