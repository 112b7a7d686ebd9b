//! The one clock that deadlines are read from.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

/// The system's clock by default, or one that makes a time limit repeatable.
#[derive(Clone, Debug, Default)]
pub struct Clock(Option<Arc<Ticking>>);

#[derive(Debug)]
struct Ticking {
    start: Instant,
    tick: Duration,
    readings: AtomicU32,
}

impl Clock {
    /// A clock that moves on by `tick` each time that it is read, and at no other time. On one thread, a deadline then
    /// cuts in at the same point of the work on any machine.
    pub fn ticking(tick: Duration) -> Self {
        Self(Some(Arc::new(Ticking { start: Instant::now(), tick, readings: AtomicU32::new(0) })))
    }

    /// The present time.
    pub fn now(&self) -> Instant {
        self.0
            .as_ref()
            .map_or_else(Instant::now, |own| own.start + own.tick * own.readings.fetch_add(1, Ordering::Relaxed))
    }
}
