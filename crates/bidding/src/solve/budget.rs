//! What a solve may spend. Time is on the settings' one clock. Effort goes by size, in plant-periods (scenarios × plants ×
//! periods), and is counted in rounds and nodes, so that it is repeatable.

use offerstack_milp::{Method, Settings};

use crate::Problem;

/// Up to here HiGHS has the exact optimum in milliseconds, sooner than a decomposition comes near it.
pub(super) const TINY: usize = 24;
/// Up to here it usually closes the gap within seconds.
pub(super) const SMALL: usize = 400;
/// Beyond this even the extensive form's linear programs take several seconds.
const LARGE: usize = 10_000;
/// Beyond this it takes gigabytes, and minutes for its first relaxation.
pub(super) const HUGE: usize = 40_000;
/// Beyond this many integer variables, branching on several scenarios seldom closes a gap.
pub(super) const MANY_INTEGERS: usize = 2000;
/// A gap that shows no method to have gone astray.
pub(super) const ROUGH_GAP: f64 = 0.05;

pub(super) fn is_large(problem: &Problem) -> bool {
    problem.plant_periods() > LARGE
}

/// How hard a method tries.
#[derive(Clone, Copy)]
pub(super) enum Effort {
    Full,
    /// Until this gap, unless a wider one will do.
    Until(f64),
    /// This many branch-and-bound nodes, unless the gap must close.
    Nodes(u32),
}

pub(super) struct Budget {
    /// For the method's own solves.
    pub(super) settings: Settings,
    pub(super) size: usize,
}

impl Budget {
    pub(super) fn new(problem: &Problem, settings: &Settings) -> Self {
        let mut settings = settings.clone();
        settings.is_main = false;
        Self { settings, size: problem.plant_periods() }
    }

    /// One method's part: all the time that is left, or half of it if it `leaves_time` for another.
    pub(super) fn for_turn(&self, effort: Effort, leaves_time: bool) -> Self {
        let mut settings = if leaves_time { self.settings.leaving_time() } else { self.settings.clone() };
        match effort {
            Effort::Until(gap) if gap > settings.gap => (settings.gap, settings.gap_is_demanded) = (gap, false),
            Effort::Nodes(nodes) if !settings.must_close_gap() => settings.node_limit = Some(nodes),
            _ => {}
        }
        Self { settings, size: self.size }
    }

    pub(super) fn is_spent(&self) -> bool {
        self.settings.must_stop()
    }

    /// The many solves behind one figure count as one of their total size.
    pub(super) fn shared_size(&self) -> usize {
        self.size.saturating_mul(self.settings.shared_by).max(1)
    }

    /// How often a heuristic may start afresh.
    pub(super) fn restarts(&self) -> usize {
        match (self.settings.method, self.settings.must_close_gap()) {
            (Method::Extensive, _) => 1,
            (_, true) if self.size > SMALL => 6,
            (_, true) => 3,
            (_, false) => (2 * LARGE / self.shared_size()).clamp(1, 3),
        }
    }
}
