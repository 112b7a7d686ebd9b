//! `offerstack prices` on made-up files.

use crate::support::Desk;

const LONG: &str = "Time;Zone;Price (ct/kWh)\n01/02/2025 00:00;North;4,5\n01/02/2025 00:00;South;9\n\
                    01/02/2025 01:00;North;5,5\n01/02/2025 03:00;North;8\n";
const SETTLED: [&str; 8] =
    ["prices", "long.csv", "--filter", "zone=north", "--timezone", "Europe/Madrid", "--date-order", "day_first"];

#[test]
fn it_says_what_it_understood() {
    let desk = Desk::with(&[("long.csv", LONG)]);
    let answer = desk.json(&SETTLED);
    let fields = ["periods", "period_minutes", "first_start", "last_start", "mean", "missing"];
    assert_eq!(
        fields.map(|field| answer[field].to_string()).join(" "),
        r#"3 60 "2025-01-31T23:00:00Z" "2025-02-01T02:00:00Z" 60.0 1"#
    );
    let text = desk.run(&SETTLED).stdout;
    for part in ["North", "Europe/Madrid", "2025-02-01 01:00 to 2025-02-01 02:00 UTC, 1 period", "multiplied by 10"] {
        assert!(text.contains(part), "no `{part}` in {text}");
    }
}

#[test]
fn each_refusal_names_the_flag_that_settles_it() {
    let desk = Desk::with(&[("long.csv", LONG)]);
    for given in [2, 4, 6] {
        let run = desk.run(&SETTLED[..given]);
        assert_eq!(run.code, 2);
        assert!(run.stderr.contains(SETTLED[given]), "{}", run.stderr);
    }
}

#[test]
fn what_was_read_is_written_as_a_table_that_reads_the_same() {
    let desk = Desk::with(&[("long.csv", LONG)]);
    let figures =
        |answer: serde_json::Value| ["periods", "first_start", "mean", "missing"].map(|field| answer[field].clone());
    for file in ["tidy.csv", "tidy.parquet"] {
        let first = desk.json(&[&SETTLED[..], &["--out", file]].concat());
        assert_eq!(figures(desk.json(&["prices", file])), figures(first));
    }
    let tidy = std::fs::read_to_string(desk.path("tidy.csv")).unwrap();
    assert!(tidy.starts_with("start,end,value\n2025-01-31T23:00:00Z,2025-02-01T00:00:00Z,45\n"), "{tidy}");
    for (file, cause) in [("tidy.xlsx", ".csv or .parquet"), ("long.csv", "input")] {
        let run = desk.run(&[&SETTLED[..], &["--out", file]].concat());
        assert!(run.code != 0 && run.stderr.contains(cause), "{}", run.stderr);
    }
}

/// Three weeks at a price of 50, with 10 MW from 08:00 to 16:00 and `night` otherwise.
fn solar_park(night: f64) -> Desk {
    let row = |hour: usize| {
        let output = if (8..16).contains(&(hour % 24)) { 10.0 } else { night };
        format!("2024-06-{:02} {:02}:00,50,{output}\n", 1 + hour / 24, hour % 24)
    };
    let case = "version = 1\n[horizon]\ntimezone = 'UTC'\n[scenarios]\npaths = 10\nkeep = [2, 2]\nfresh = 0\n\
                [series.price]\nhistory = 'meter.csv'\ncolumn = 'price'\n\
                [series.output]\nhistory = 'meter.csv'\ncolumn = 'output'\n\
                [[market]]\nname = 'day_ahead'\nprice = 'price'\noffer = 'quantity'\n\
                [[renewable]]\nname = 'solar'\nmax_mw = 10\navailable_mw = 'output'\n[imbalance]\npenalty = 20\n";
    let meter = format!("time,price,output\n{}", (0..21 * 24).map(row).collect::<String>());
    Desk::with(&[("case.toml", case), ("meter.csv", &meter)])
}

#[test]
fn a_meter_slightly_below_zero_shows_no_output_and_one_far_below_is_refused() {
    let backtest =
        ["backtest", "case.toml", "--from", "2024-06-21", "--to", "2024-06-21", "--strategies", "stochastic"];
    let perfect = solar_park(-0.05).json(&backtest)["profit"]["perfect"].as_f64().unwrap();
    assert!((perfect - 50.0 * 10.0 * 8.0).abs() < 1e-6, "{perfect}");
    let run = solar_park(-4.0).run(&backtest);
    assert!(run.code == 2 && run.stderr.contains("too far below 0"), "{}", run.stderr);
}
