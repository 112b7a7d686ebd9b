//! `offerstack prices`: what a history's files were understood to hold, so that a misread shows.

use std::path::{Path, PathBuf};

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use offerstack::{Error, write_file};
use offerstack_formats::{
    DateOrder, DecimalMark, Gap, HistorySource, Reading, Stamps, read_history, write_history_csv, write_history_parquet,
};
use offerstack_input::Fault;

use super::Answer;
use super::text::{notices, percent, plural};
use super::values::timezone;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files, folders or glob patterns
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A column, or a zone in a long table, by an unambiguous part of its name
    #[arg(long)]
    column: Option<String>,
    /// The zone of times that state none, as Europe/Madrid or UTC+10
    #[arg(long, value_name = "ZONE", value_parser = timezone, allow_hyphen_values = true)]
    timezone: Option<TimeZone>,
    /// Keep only the rows with this label; may be repeated, and sheet=NAME picks a sheet and table=2 a table in it
    #[arg(long, value_name = "COLUMN=LABEL", value_parser = filter)]
    filter: Vec<(String, String)>,
    /// Average or repeat the values to periods of this length [default: the shortest in the files]
    #[arg(long, value_name = "MINUTES")]
    period_minutes: Option<u32>,
    /// How to read 01/02/2025: day_first or month_first
    #[arg(long, value_name = "ORDER", value_parser = |word: &str| either(word, &DateOrder::WORDS))]
    date_order: Option<DateOrder>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK", value_parser = |word: &str| either(word, &DecimalMark::WORDS))]
    decimal: Option<DecimalMark>,
    /// Which end of its period a time marks: start or end
    #[arg(long, value_name = "END", value_parser = |word: &str| either(word, &Stamps::WORDS))]
    stamps: Option<Stamps>,
    /// The column of delivery times, where several could be
    #[arg(long, value_name = "COLUMN")]
    time_column: Option<String>,
    /// The period that one row covers, where the file does not show it
    #[arg(long, value_name = "MINUTES")]
    row_minutes: Option<u32>,
    /// A factor for every value, in place of any unit conversion
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    scale: Option<f64>,
    /// The day of a table that names none or several, as 2025-06-10
    #[arg(long, value_name = "DATE")]
    date: Option<Date>,
    /// Write what was read as a table of start, end and value, in a .csv or .parquet file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

fn filter(text: &str) -> Result<(String, String), &'static str> {
    let (column, label) = text.split_once('=').ok_or("give a column and a label, as PriceArea=DK2")?;
    Ok((column.trim().into(), label.trim().into()))
}

fn either<T: Copy>(word: &str, choices: &[(&str, T); 2]) -> Result<T, String> {
    let chosen = choices.iter().find(|choice| choice.0 == word.replace('-', "_"));
    chosen.map(|choice| choice.1).ok_or_else(|| format!("give {} or {}", choices[0].0, choices[1].0))
}

pub(super) fn run(args: &Args) -> Result<Answer, Error> {
    let mut source = HistorySource::new(&args.files);
    (source.column, source.filters) = (args.column.clone(), args.filter.clone());
    (source.timezone, source.time_column) = (args.timezone.clone(), args.time_column.clone());
    (source.period_minutes, source.row_minutes) = (args.period_minutes, args.row_minutes);
    (source.date_order, source.decimal) = (args.date_order, args.decimal);
    (source.stamps, source.scale, source.date) = (args.stamps, args.scale, args.date);
    let reading = read_history(&source)?;
    let mut text = describe(&reading);
    if let Some(file) = &args.out {
        write(&reading, file)?;
        text += &format!("Wrote {}\n", file.display());
    }
    Answer::new(text, &reading.summary())
}

fn write(reading: &Reading, file: &Path) -> Result<(), Error> {
    let mut bytes = Vec::new();
    let written = match file.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "csv" => write_history_csv(&reading.history, &mut bytes),
        "parquet" => write_history_parquet(&reading.history, &mut bytes),
        _ => {
            let fault = Fault::new("`--out` writes one CSV or Parquet file", "end its name in .csv or .parquet");
            return Err(fault.in_file(file).into());
        }
    };
    written.map_err(|source| Error::Output { path: file.into(), source })?;
    write_file(file, &bytes, &reading.files)
}

fn describe(reading: &Reading) -> String {
    let summary = reading.summary();
    let files = match &reading.files[..] {
        [only] => only.display().to_string(),
        files => plural(files.len(), "file"),
    };
    let first_values: Vec<String> =
        reading.history.values().iter().take(4).map(|value| format!("{value:.2}")).collect();
    let mut lines = vec![("Layout", reading.layout.clone()), ("Column", reading.column.clone())];
    lines.extend(reading.zone.clone().map(|zone| ("Zone", zone)));
    lines.extend([
        ("Unit", reading.unit.clone().unwrap_or_else(|| "not stated".into())),
        ("Time zone", reading.timezone.clone()),
        ("Periods", format!("{} of {} min", summary.periods, summary.period_minutes)),
        ("Range", format!("{} to {} UTC", minute(summary.first_start), minute(reading.history.end()))),
        ("Values", format!("mean {:.2}, from {:.2} to {:.2}", summary.mean, summary.min, summary.max)),
        ("First", first_values.join(", ").replace("NaN", "none")),
    ]);
    let share = summary.missing as f64 / reading.history.values().len() as f64;
    let missing =
        format!("{} ({}) in {}", plural(summary.missing, "period"), percent(share), plural(summary.gaps.len(), "gap"));
    lines.push(("Missing", if summary.missing == 0 { "none".into() } else { missing }));
    lines.extend(gap_lines(&summary.gaps).map(|gap| ("", gap)));
    let table: String = lines.iter().map(|(label, text)| format!("  {label:<11}{text}\n")).collect();
    format!("{files}\n{table}{}", notices(&reading.notices))
}

fn gap_lines(gaps: &[Gap]) -> impl Iterator<Item = String> {
    const SHOWN: usize = 12;
    let line =
        |gap: &Gap| format!("{} to {} UTC, {}", minute(gap.start), minute(gap.end), plural(gap.periods, "period"));
    let rest = (gaps.len() > SHOWN).then(|| format!("and {} more; --json lists them all", gaps.len() - SHOWN));
    gaps.iter().take(SHOWN).map(line).chain(rest)
}

fn minute(instant: Timestamp) -> String {
    instant.strftime("%F %R").to_string()
}
