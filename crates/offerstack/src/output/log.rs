//! The engine's log, which goes through `tracing`, as plain lines.

use std::fmt::{Debug, Write};

use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::span::{Attributes, Id, Record};
use tracing::{Dispatch, Event, Level, Metadata, Subscriber};

/// A `tracing` dispatcher that hands each line of the engine's log, down to `level`, to `listener`.
///
/// `INFO` has the methods chosen and why, each better plan and bound, and where the time went. `DEBUG` adds every small
/// solve and HiGHS's own log. Any other subscriber gets the same events.
pub fn log_to(level: Level, listener: impl Fn(Level, &str) + Send + Sync + 'static) -> Dispatch {
    Dispatch::new(Lines { level, listener })
}

struct Lines<F> {
    level: Level,
    listener: F,
}

impl<F: Fn(Level, &str) + 'static> Subscriber for Lines<F> {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        !metadata.is_span() && *metadata.level() <= self.level
    }

    fn max_level_hint(&self) -> Option<LevelFilter> {
        Some(self.level.into())
    }

    fn event(&self, event: &Event<'_>) {
        let mut line = String::new();
        event.record(&mut |field: &Field, value: &dyn Debug| {
            let name = if field.name() == "message" { String::new() } else { format!(" {field}=") };
            write!(line, "{name}{value:?}").expect("a string takes any text");
        });
        (self.listener)(*event.metadata().level(), &line);
    }

    // The engine has no spans.
    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}
