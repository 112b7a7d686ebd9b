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
