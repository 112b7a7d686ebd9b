//! A known series, written in random combinations of layouts, is read back exactly. `LAYOUT_ROUNDS` lengthens the run.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::layout_writer::{Companion, Layout};
use crate::support::{compare, read_files};

/// Reads the files, and answers each refusal that names a doubt which the layout was given on purpose.
fn check(layout: &Layout) -> Result<usize, String> {
    let (periods, files) = (layout.periods(), layout.files());
    let files: Vec<(&str, &[u8])> = files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])).collect();
    let (mut keys, mut doubts) = (layout.keys(), layout.doubts());
    for refusals in 0.. {
        let reading = read_files(&files, &keys, None);
        let Err(faults) = &reading else {
            if layout.companion == Companion::UnnamedVolumes && !keys.contains("block") {
                return Err("one of two unnamed blocks was taken in silence".into());
            }
            return compare(&reading, &periods).map(|()| refusals);
        };
        let message = faults.to_string();
        let named = doubts.iter().position(|(flag, _)| message.contains(flag)).ok_or(message)?;
        keys = format!("{keys}\n{}", doubts.swap_remove(named).1);
    }
    unreachable!("each refusal uses up a doubt")
}

#[test]
fn every_combination_gives_the_series_or_names_its_doubt() {
    let rounds: u64 = std::env::var("LAYOUT_ROUNDS").map_or(1000, |rounds| rounds.parse().unwrap());
    let (mut wrong, mut refused) = (Vec::new(), 0);
    // Longer runs found these: two-hour products whose start the clocks skip, beside a column of zones.
    for seed in (0..rounds).chain([3069, 3397, 10_200, 13_349, 17_426, 18_408]) {
        let layout = Layout::random(&mut ChaCha8Rng::seed_from_u64(seed));
        match check(&layout) {
            Ok(refusals) => refused += u64::from(refusals > 0),
            Err(problem) => wrong.push((seed, problem, layout)),
        }
    }
    let describe = |(seed, problem, layout): &(u64, String, Layout)| {
        let start: String = String::from_utf8_lossy(&layout.files()[0].1)
            .lines()
            .take(5)
            .map(|line| format!("    {line:.150}\n"))
            .collect();
        format!("seed {seed}: {problem:.400}\n  {layout:?}\n{start}")
    };
    let shown: String = wrong.iter().take(25).map(describe).collect();
    assert!(wrong.is_empty(), "{} of {rounds} are wrong:\n{shown}", wrong.len());
    assert!(0 < refused && refused < rounds / 3, "{refused} of {rounds} were refused at first");
}

#[test]
fn a_written_history_reads_back_unchanged() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for _ in 0..60 {
        let minutes = [15, 60, 120, 240, 1440][rng.random_range(0..5)];
        let first_day = ["2025-03-27", "2025-10-23", "2025-06-01"][rng.random_range(0..3)];
        let mut periods = crate::support::periods("Europe/Berlin", first_day, 9, minutes);
        periods.remove(rng.random_range(1..periods.len() - 1));
        let text = crate::support::table("start,end,price", &periods, |p| {
            format!("{},{},{}", p.local("%FT%T%:z"), p.end.strftime("%FT%T%:z"), p.price)
        });
        let history = crate::support::read(text, "timezone = 'Europe/Berlin'").unwrap().history;
        let (mut csv, mut parquet) = (Vec::new(), Vec::new());
        offerstack_formats::write_history_csv(&history, &mut csv).unwrap();
        offerstack_formats::write_history_parquet(&history, &mut parquet).unwrap();
        let rows = |history: &offerstack_series::History| -> Vec<_> {
            (0..=history.values().len())
                .map(|period| (history.start_of(period), history.at(history.start_of(period))))
                .collect()
        };
        for bytes in [csv, parquet] {
            let again = crate::support::read(bytes, "").unwrap().history;
            assert_eq!((again.period_minutes(), rows(&again)), (minutes, rows(&history)), "from {first_day}");
        }
    }
}
