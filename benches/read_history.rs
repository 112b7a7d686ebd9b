//! Ten years of made-up quarter-hourly prices in three layouts, read against a baseline that only
//! splits the same files into cells with the `csv` crate. The target is 2 s for each.
//!
//! With `EARLIER` and `LATER` set to two builds of the command, each is also timed on the same files.

use std::error::Error;
use std::ffi::OsStr;
use std::fmt::Write;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use jiff::ZonedDateTime;
use jiff::civil::date;
use jiff::tz::TimeZone;
use offerstack_formats::{HistorySource, read_history};

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let zone = TimeZone::get("Europe/Madrid")?;
    let first = date(2016, 1, 1).to_zoned_datetime(zone.clone())?;
    let quarters =
        first.timestamp().series(jiff::Span::new().minutes(15)).map(|start| start.to_zoned_datetime(zone.clone()));
    let starts: Vec<ZonedDateTime> = quarters.take_while(|start| start.year() < 2026).collect();
    let folder = tempfile::tempdir()?;

    println!("{} quarter-hours\n{:<28}{:>9}{:>12}{:>8}", starts.len(), "layout", "read (s)", "split (s)", "ratio");
    for (layout, files, separator) in [
        ("ISO times", write_plain(folder.path(), &starts)?, b','),
        ("quoted local ranges", write_ranges(folder.path(), &starts)?, b','),
        ("a file for each day", write_days(folder.path(), &starts)?, b';'),
    ] {
        let mut source = HistorySource::new(&files);
        source.column = Some("ES".into());
        let read = fastest(|| {
            let reading = read_history(&source)?;
            assert!(reading.history.values().iter().copied().eq(starts.iter().map(price)), "{layout} was misread");
            Ok(())
        })?;
        let split = fastest(|| split(&files, separator))?;
        println!("{layout:<28}{read:>9.3}{split:>12.3}{:>8.1}", read / split);
        if let (Some(earlier), Some(later)) = (std::env::var_os("EARLIER"), std::env::var_os("LATER")) {
            let time = |build: &OsStr| fastest(|| run_command(build, &files));
            let (earlier, later) = (time(&earlier)?, time(&later)?);
            println!("  the command: {earlier:.3} s earlier, {later:.3} s later, ratio {:.2}", later / earlier);
        }
    }
    Ok(())
}

fn run_command(build: &OsStr, files: &[PathBuf]) -> Outcome<()> {
    let run = Command::new(build).args(["prices", "--column", "ES"]).args(files).output()?;
    if run.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&run.stderr).into()) }
}

fn price(start: &ZonedDateTime) -> f64 {
    (start.timestamp().as_second() / 900 * 7919 % 20_000 - 1000) as f64 / 100.0
}

fn write_plain(folder: &Path, starts: &[ZonedDateTime]) -> Outcome<Vec<PathBuf>> {
    let mut text = String::from("time,ES\n");
    for start in starts {
        writeln!(text, "{},{}", start.timestamp(), price(start))?;
    }
    Ok(vec![save(folder.join("plain.csv"), &text)?])
}

fn write_ranges(folder: &Path, starts: &[ZonedDateTime]) -> Outcome<Vec<PathBuf>> {
    let mut text = String::from("\"MTU (CET/CEST)\",\"Area\",\"Sequence\",\"Day-ahead Price (EUR/MWh)\"\n");
    for start in starts {
        let [from, to] = [0, 15].map(|minutes| start.datetime() + jiff::SignedDuration::from_mins(minutes));
        let [from, to] = [from, to].map(|time| time.strftime("%d/%m/%Y %T"));
        writeln!(text, "\"{from} - {to}\",\"BZN|ES\",\"Without Sequence\",\"{}\"", price(start))?;
    }
    Ok(vec![save(folder.join("ranges.csv"), &text)?])
}

fn write_days(folder: &Path, starts: &[ZonedDateTime]) -> Outcome<Vec<PathBuf>> {
    let write_day = |day: &[ZonedDateTime]| {
        let mut text = String::from("MARGINALPDBC;\r\n");
        for (number, start) in (1..).zip(day) {
            writeln!(text, "{};{number};{1};{1};\r", start.strftime("%Y;%m;%d"), price(start))?;
        }
        save(folder.join(day[0].strftime("marginalpdbc_%Y%m%d.1").to_string()), &(text + "*\r\n"))
    };
    starts.chunk_by(|a, b| a.date() == b.date()).map(write_day).collect()
}

fn save(path: PathBuf, text: &str) -> Outcome<PathBuf> {
    std::fs::write(&path, text)?;
    Ok(path)
}

fn split(files: &[PathBuf], separator: u8) -> Outcome<()> {
    let mut record = csv::StringRecord::new();
    for file in files {
        let mut reader = csv::ReaderBuilder::new().flexible(true).delimiter(separator).from_path(file)?;
        while reader.read_record(&mut record)? {
            black_box(&record);
        }
    }
    Ok(())
}

/// The shortest of three runs, in seconds.
fn fastest(run: impl Fn() -> Outcome<()>) -> Outcome<f64> {
    (0..3).try_fold(f64::INFINITY, |best, _| {
        let began = Instant::now();
        run()?;
        Ok(best.min(began.elapsed().as_secs_f64()))
    })
}
