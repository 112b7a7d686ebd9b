//! When a solve may stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{Clock, Defects};

const USUAL_GAP: f64 = 1e-4;

/// When a solve may stop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The relative distance between solution and bound that is close enough.
    pub gap: f64,
    /// When to return the best solution so far.
    pub deadline: Option<Instant>,
    /// The most branch-and-bound nodes: a limit on effort that, unlike time, is repeatable.
    pub node_limit: Option<u32>,
    /// A way to stop early from another thread.
    pub interrupt: Interrupt,
    /// How to solve a problem that has scenarios. A plain model ignores it.
    pub method: Method,
    /// Whether the user asked for this gap; see [`Self::must_close_gap`].
    pub gap_is_demanded: bool,
    /// How many like solves share the effort that one would get by default.
    pub shared_by: usize,
    /// The clock that the deadline is on.
    pub clock: Clock,
    /// Where wrong answers that were caught are reported.
    pub defects: Defects,
    /// Whether this is a command's main solve, which the log tells of at the first level, and not one of its many small ones.
    pub is_main: bool,
    /// Whether a solve that is cut short should still make a simple answer. One behind a figure need not.
    pub needs_fallback: bool,
}

/// A way to solve a problem that has scenarios.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Whichever suits the problem.
    #[default]
    Auto,
    /// One model of all scenarios, however large.
    Extensive,
    /// Small problems tied by prices, wherever that applies.
    Decomposition,
}

impl std::str::FromStr for Method {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "auto" => Ok(Self::Auto),
            "extensive" => Ok(Self::Extensive),
            "decomposition" => Ok(Self::Decomposition),
            _ => Err("give auto, extensive or decomposition".into()),
        }
    }
}

/// A flag that ends the solves that hold a clone of it, as their deadline would.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Asks the solves to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether a stop was asked for.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            gap: USUAL_GAP,
            deadline: None,
            node_limit: None,
            interrupt: Interrupt::default(),
            method: Method::Auto,
            gap_is_demanded: false,
            shared_by: 1,
            clock: Clock::default(),
            defects: Defects::default(),
            is_main: false,
            needs_fallback: true,
        }
    }
}

impl Settings {
    /// These settings with another gap.
    pub fn with_gap(&self, gap: f64) -> Self {
        Self { gap, ..self.clone() }
    }

    /// These settings with a deadline `limit` from now, unless theirs is sooner.
    pub fn with_time_limit(&self, limit: Duration) -> Self {
        let deadline = [self.deadline, self.clock.now().checked_add(limit)].into_iter().flatten().min();
        Self { deadline, ..self.clone() }
    }

    /// These settings with only a share of the time left, so that later steps get the rest.
    pub fn with_time_share(&self, share: f64) -> Self {
        self.time_left().map_or_else(|| self.clone(), |left| self.with_time_limit(left.mul_f64(share)))
    }

    /// These settings for a step that others must follow: it gets half of the time left. What it does not use goes to them.
    pub fn leaving_time(&self) -> Self {
        self.with_time_share(0.5)
    }

    /// These settings with a deadline that is sooner by `reserve`, for work that cannot be cut short.
    pub fn reserving(&self, reserve: Duration) -> Self {
        Self {
            deadline: self.deadline.map(|deadline| deadline.checked_sub(reserve).unwrap_or(deadline)),
            ..self.clone()
        }
    }

    /// These settings for work that must follow a solve, such as rounding its result: if time is short or a
    /// stop was asked for, it still gets a second.
    pub fn with_grace(&self) -> Self {
        const GRACE: Duration = Duration::from_secs(1);
        if !self.interrupt.is_raised() && self.time_left().is_none_or(|left| left >= GRACE) {
            return self.clone();
        }
        Self { deadline: None, interrupt: Interrupt::default(), ..self.clone() }.with_time_limit(GRACE)
    }

    /// These settings for each of many like solves.
    pub fn shared_among(&self, solves: usize) -> Self {
        Self { shared_by: self.shared_by.saturating_mul(solves.max(1)), ..self.clone() }
    }

    /// These settings for a solve whose answer is of no use if it is cut short.
    pub fn without_fallback(&self) -> Self {
        Self { needs_fallback: false, ..self.clone() }
    }

    /// These settings with a limit on branch-and-bound nodes.
    pub fn with_node_limit(&self, nodes: u32) -> Self {
        Self { node_limit: Some(nodes), ..self.clone() }
    }

    /// Whether to go on until the gap is closed or time is up: if it is demanded, or tighter than usual.
    ///
    /// Otherwise a large problem with scenarios ends as stalled once only branching, which may take hours,
    /// could narrow its gap.
    pub fn must_close_gap(&self) -> bool {
        self.gap_is_demanded || self.gap < USUAL_GAP
    }

    /// The earlier name of [`Self::must_close_gap`].
    pub fn is_patient(&self) -> bool {
        self.must_close_gap()
    }

    /// The time until the deadline, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(self.clock.now()))
    }

    /// Whether the deadline has passed or a stop was asked for.
    pub fn must_stop(&self) -> bool {
        self.interrupt.is_raised() || self.time_left() == Some(Duration::ZERO)
    }
}
