//! Progress bars on standard error, shown only on a terminal.

use std::io::Write;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use offerstack::Progress;

#[derive(Clone)]
pub(super) struct Bars(ProgressBar);

impl Default for Bars {
    fn default() -> Self {
        Self(ProgressBar::no_length())
    }
}

impl Bars {
    /// A line on standard error, with the bar out of the way. Nothing more can be done if that is closed.
    pub(super) fn tell(&self, line: &str) {
        self.0.suspend(|| drop(writeln!(std::io::stderr(), "{line}")));
    }

    pub(super) fn clear(&self) {
        self.0.finish_and_clear();
    }
}

impl Progress for Bars {
    fn begin(&self, step: &str, items: usize) {
        tracing::info!("{step}");
        let template =
            if items == 0 { "{spinner} {msg} ({elapsed})" } else { "{spinner} {msg} {bar:30} {pos}/{len} ({elapsed})" };
        if let Ok(style) = ProgressStyle::with_template(template) {
            self.0.set_style(style);
        }
        self.0.set_message(step.to_owned());
        self.0.set_length(items as u64);
        self.0.reset();
        if !self.0.is_hidden() {
            self.0.enable_steady_tick(Duration::from_millis(120));
        }
    }

    fn advance(&self) {
        self.0.inc(1);
    }
}
