//! `offerstack init`.

use std::path::PathBuf;

use offerstack::{Error, ExamplePlant, write_example};

use super::Answer;
use super::values::one_of;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The folder to write into [default: the current one]
    folder: Option<PathBuf>,
    /// The same, as a flag
    #[arg(long, value_name = "FOLDER", conflicts_with = "folder")]
    out: Option<PathBuf>,
    /// The kind of plant [default: the tutorial's gas unit, with fixed costs]
    #[arg(long, value_parser = one_of(ExamplePlant::NAMES))]
    plant: Option<ExamplePlant>,
}

pub(super) fn run(args: &Args) -> Result<Answer, Error> {
    let folder = args.folder.clone().or(args.out.clone()).unwrap_or_default();
    let case = args.plant.map_or_else(|| write_example(&folder), |plant| plant.write(&folder))?;
    let case = case.display().to_string();
    let text = format!("Wrote {case} and its made-up history. Next:\n  offerstack bid {case} --out out\n");
    Answer::new(text, &serde_json::json!({ "case": case }))
}
