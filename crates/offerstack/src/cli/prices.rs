//! `offerstack prices`.

use std::path::PathBuf;

use offerstack::Error;
use offerstack_formats::{HistorySource, parse_timezone, read_history};

use super::Answer;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files, folders or patterns
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// A column, or a zone in a long table
    #[arg(long)]
    column: Option<String>,
    /// The time zone of stamps that name none
    #[arg(long, value_parser = |name: &str| parse_timezone(name).ok_or("give a time zone such as Europe/Madrid"))]
    timezone: Option<jiff::tz::TimeZone>,
}

pub(super) fn run(args: &Args) -> Result<Answer, Error> {
    let mut source = HistorySource::new(&args.files);
    (source.column, source.timezone) = (args.column.clone(), args.timezone.clone());
    let reading = read_history(&source)?;
    let summary = reading.summary();
    Answer::new(
        format!("{} periods from {}, mean {:.2}\n", summary.periods, summary.first_start, summary.mean),
        &summary,
    )
}
