//! `offerstack init`.

use std::path::PathBuf;

use offerstack::{Error, write_example};

use super::Answer;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The folder to write into [default: the current one]
    folder: Option<PathBuf>,
    /// The same, as a flag
    #[arg(long, value_name = "FOLDER", conflicts_with = "folder")]
    out: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<Answer, Error> {
    let case = write_example(&args.folder.clone().or(args.out.clone()).unwrap_or_default())?;
    let case = case.display().to_string();
    let text = format!("Wrote {case} and its made-up history. Next:\n  offerstack bid {case} --out out\n");
    Answer::new(text, &serde_json::json!({ "case": case }))
}
