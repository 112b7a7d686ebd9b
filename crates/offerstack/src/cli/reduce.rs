//! `offerstack reduce`.

use std::path::PathBuf;

use offerstack::Error;
use offerstack_formats::read_scenario_table;
use offerstack_reduce::{Options, reduce};

use super::Answer;
use super::flags::count;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A scenario table
    table: PathBuf,
    /// The number of scenarios to keep
    #[arg(long, value_parser = count)]
    keep: usize,
}

pub(super) fn run(args: &Args) -> Result<Answer, Error> {
    let reduction = reduce(&read_scenario_table(&args.table)?, &Options::keep(args.keep));
    let summary = serde_json::json!({ "kept": reduction.scenarios.ids(), "probabilities": reduction.probabilities, "distance": reduction.distance });
    Answer::new(
        format!("Kept {} scenarios at a distance of {:.4}\n", reduction.kept.len(), reduction.distance),
        &summary,
    )
}
