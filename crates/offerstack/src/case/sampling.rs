//! The `[scenarios]` table.

use std::path::PathBuf;

use offerstack_generate::Generator;
use offerstack_input::Table;
use offerstack_reduce::Options;
use offerstack_series::Scenarios;

use crate::case::limits::MAX_SCENARIOS;

/// How many scenarios to draw and keep. Empty lists and `None` leave it to the number of stages.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sampling {
    pub(crate) file: Option<PathBuf>,
    pub(crate) fresh_file: Option<PathBuf>,
    pub(crate) seed: u64,
    /// Whether the paths behind the tree are independent, and not antithetic pairs.
    independent: bool,
    pub(crate) paths: Vec<usize>,
    pub(crate) keep: Vec<usize>,
    pub(crate) fresh: Option<usize>,
    pub(crate) reduction: Options,
    pub(crate) forecast_errors: Option<ForecastErrors>,
    pub(crate) line: usize,
}

/// Scenarios that have the exponentially weighted covariance of past forecast errors.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ForecastErrors {
    pub(crate) days: usize,
    /// Each day's weight as a share of the next day's.
    pub(crate) smoothing: f64,
}

impl Sampling {
    pub(super) fn read(table: Option<Table<'_>>) -> Self {
        let Some(table) = table else { return Self { seed: 1, ..Self::default() } };
        let forecast_errors = table.table("forecast_errors").map(|errors| ForecastErrors {
            days: errors.count("days", 1..=1000).or(30),
            smoothing: errors
                .number_where("smoothing", "a share above 0, up to 1", |share| share > 0.0 && share <= 1.0)
                .or(0.98),
        });
        for key in ["paths", "sampling", "fresh", "forecast_errors"]
            .into_iter()
            .filter(|key| table.has(key) && table.has("file"))
        {
            table.fault(
                key,
                format!("`{key}` is for generated scenarios, and these come from `file`"),
                "remove one of the two",
            );
        }
        if table.has("fresh_file") && !table.has("file") {
            table.fault(
                "fresh_file",
                "generated scenarios are tested on generated ones",
                "remove `fresh_file`, or add `file`",
            );
        }
        Self {
            file: table.path("file").optional(),
            fresh_file: table.path("fresh_file").optional(),
            seed: table.count("seed", 0..=usize::MAX >> 1).or(1) as u64,
            independent: table.choice("sampling", &[("antithetic", false), ("independent", true)]).or(false),
            paths: table.counts("paths", 1..=MAX_SCENARIOS).or(Vec::new()),
            keep: table.counts("keep", 1..=MAX_SCENARIOS).or(Vec::new()),
            fresh: table.count("fresh", 0..=MAX_SCENARIOS).optional(),
            reduction: Options::read(table),
            forecast_errors,
            line: table.line("keep"),
        }
    }

    /// Paths behind a tree, given those of the series that are known.
    pub(crate) fn draw(&self, generator: &Generator, given: &[(&str, &[f64])], count: usize, stream: u64) -> Scenarios {
        let draw = if self.independent { Generator::sample_given } else { Generator::sample_antithetic };
        draw(generator, given, count, self.seed, stream)
    }

    /// The paths to draw under each node of a stage.
    pub(crate) fn paths_at(&self, stage: usize) -> usize {
        self.paths.get(stage).copied().unwrap_or(if stage == 0 { 1000 } else { 100 })
    }

    /// The children to keep under each node of a stage. The defaults hold a tree to about 50 leaves.
    pub(crate) fn keep_at(&self, stage: usize, stages: usize) -> usize {
        let default = match (stage, stages) {
            (0, _) if self.reduction.relative_distance.is_some() => MAX_SCENARIOS,
            (0, 1) => 25,
            (0, 2) => 15,
            (0, _) => 10,
            (_, 2) => 3,
            _ => 2,
        };
        self.keep.get(stage).copied().unwrap_or(default)
    }
}
