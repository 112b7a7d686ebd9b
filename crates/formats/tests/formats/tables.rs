//! Sheets with several tables or blocks, dates that stand outside the rows, and the causes that refusals name.

use crate::support::{Period, assert_notice, assert_reads, assert_refused, compare, periods, read, read_files, table};

const UTC: &str = "timezone = 'UTC'";

fn day() -> Vec<Period> {
    periods("UTC", "2025-06-14", 1, 60)
}

fn numbered(header: &str, value: fn(&Period) -> f64) -> String {
    table(header, &day(), |p| format!("{},{}", p.number, value(p)))
}

fn dated(header: &str, value: fn(&Period) -> f64) -> String {
    table(header, &day(), |p| format!("{},{}", p.local("%F %R"), value(p)))
}

fn price(period: &Period) -> f64 {
    period.price
}

fn other(_: &Period) -> f64 {
    900.5
}

#[test]
fn two_tables_that_both_fit_are_listed_and_chosen() {
    let text = format!("{}\n{}", dated("Time,North", other), dated("Time,South", price));
    assert_refused(read(&text, UTC), &["table 1", "`North`", "table 2", "`South`", "--filter table=1"]);
    assert_reads(&text, &format!("{UTC}\ncolumn = 'south'"), &day());
    assert_reads(&text, &format!("{UTC}\nfilter = {{ table = 2 }}"), &day());
    assert_refused(read(&text, &format!("{UTC}\nfilter = {{ table = 3 }}")), &["no table `3`"]);
}

#[test]
fn a_table_of_prices_is_taken_before_one_of_volumes_with_a_notice() {
    let text = format!("{}{}", dated("Time,Volume (MWh)", other), dated("Time,Price", price));
    assert_notice(&assert_reads(&text, UTC, &day()), "table of quantities");
    assert_eq!(read(&text, &format!("{UTC}\ncolumn = 'volume'")).unwrap().summary().mean, 900.5);
}

#[test]
fn sections_under_one_header_are_told_apart_by_their_headings() {
    for repeated_header in ["Hour,Value\n", ""] {
        let rows = |value| numbered("", value).split_off(1);
        let text = format!(
            "Results of 14 June 2025\nNorth\nHour,Value\n{}South\n{repeated_header}{}",
            rows(other),
            rows(price)
        );
        assert_refused(read(&text, UTC), &["`North`, `South`", "--column"]);
        assert_reads(&text, &format!("{UTC}\ncolumn = 'south'"), &day());
    }
}

#[test]
fn tables_side_by_side_keep_their_own_times() {
    let hours = periods("UTC", "2025-06-14", 2, 60);
    let row =
        |(a, b): (&Period, &Period)| format!("{},{},,{},{}\n", a.local("%F %R"), a.price, b.local("%F %R"), b.price);
    assert_reads(
        format!("Time,Price,,Time,Price\n{}", hours.iter().zip(&hours[24..]).map(row).collect::<String>()),
        UTC,
        &hours,
    );
    let note =
        |p: &Period| format!("{},{}{}", p.local("%F %R"), p.price, if p.number < 3 { ",,Mean,55.5" } else { "" });
    assert_reads(table("Time,Price", &hours[..24], note), UTC, &hours[..24]);
}

#[test]
fn a_note_between_rows_starts_no_table() {
    let text = dated("Time,Price", price).replace("2025-06-14 12:00", "Updated,see below\n2025-06-14 12:00");
    assert_reads(text, UTC, &day());
}

#[test]
fn blocks_are_named_beside_above_or_below_their_periods() {
    let cells = |cell: &dyn Fn(&Period) -> String| day().iter().map(cell).collect::<Vec<_>>().join(",");
    let pairs = format!("2025-06-14,{}", cells(&|p| format!("900.5,{}", p.price)));
    for header in [
        format!("Date,{}", cells(&|p| format!("Volume H{0},Price H{0}", p.number))),
        format!("Date,{}", cells(&|p| format!("volume_{0},price_{0}", p.number))),
        format!("Date,{}\n,{}", cells(&|p| format!("H{},", p.number)), cells(&|_| "MWh,EUR/MWh".into())),
        format!(",{}\nDate,{}", cells(&|_| "Volume,Price".into()), cells(&|p| format!("{0},{0}", p.number))),
    ] {
        assert_notice(&assert_reads(format!("{header}\n{pairs}"), UTC, &day()), "as the price");
    }
}

#[test]
fn a_mean_beside_the_hours_can_be_asked_for() {
    let cells = |cell: &dyn Fn(&Period) -> String| day().iter().map(cell).collect::<Vec<_>>().join(",");
    let text = format!(
        "Date,{},Baseload\n2025-06-14,{},55.5",
        cells(&|p| format!("H{}", p.number)),
        cells(&|p| p.price.to_string())
    );
    assert_reads(&text, UTC, &day());
    let history = read(&text, &format!("{UTC}\ncolumn = 'baseload'")).unwrap().history;
    assert_eq!((history.period_minutes(), history.values()), (1440, &[55.5][..]));
}

#[test]
fn numbered_columns_beside_times_are_no_hours() {
    for name in ["", "Node "] {
        let header = format!("Time,{}", (1..=24).map(|node| format!("{name}{node}")).collect::<Vec<_>>().join(","));
        let text = table(&header, &day(), |p| format!("{},{}{}", p.local("%F %R"), "1.5,".repeat(23), p.price));
        assert_reads(text, &format!("{UTC}\ncolumn = '{name}24'"), &day());
    }
}

#[test]
fn the_day_of_delivery_is_found_among_other_dates_or_asked_for() {
    let rows = numbered("Hour,Price", price);
    for title in [
        "Published 13.06.2025 12:45\nResults 14.06.2025",
        "Auction 2025-06-13, delivery 2025-06-14",
        "Day:,20250614",
        "2025年6月14日(土)",
    ] {
        assert_notice(&assert_reads(format!("{title}\n{rows}"), UTC, &day()), "from the title");
    }
    let two = format!("2025-06-13 and 2025-06-14\n{rows}");
    assert_refused(read(&two, UTC), &["`2025-06-13`, `2025-06-14`", "--date"]);
    assert_refused(read(&rows, UTC), &["which day", "--date"]);
    for text in [&two, &rows] {
        assert_reads(text, &format!("{UTC}\ndate = 2025-06-14"), &day());
    }
    let titled = format!("14.06.2025\n{rows}");
    let reading = read_files(&[("saved 2025-06-20.csv", titled.as_bytes())], UTC, None);
    assert_eq!(compare(&reading, &day()), Ok(()));
    assert_notice(&reading.unwrap(), "not the other one in the file's name");
}

#[test]
fn a_date_without_any_year_is_refused() {
    let text = table("Date,Hour,Price", &day(), |p| format!("14 Jun,{},{}", p.number, p.price));
    assert_refused(read(&text, UTC), &["`14 Jun`", "no year", "--date"]);
    assert_reads(&text, &format!("{UTC}\ndate = 2025-06-01"), &day());
}

#[test]
fn a_file_for_each_interval_shows_the_length_and_the_repeated_hour_together() {
    let quarters = &periods("America/Chicago", "2024-11-03", 1, 15)[..16];
    let flagged = |p: &Period| {
        let (hour, part, flag) =
            (p.start.hour() + 1, p.start.minute() / 15 + 1, if p.is_second_pass() { "Y" } else { "N" });
        format!(
            "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointPrice,DSTFlag\n11/03/2024,{hour},{part},{},{flag}",
            p.price
        )
    };
    let local = |p: &Period| format!("Time,Price\n{},{}", p.local("%F %R"), p.price);
    for write in [&flagged as &dyn Fn(&Period) -> String, &local] {
        let files: Vec<(String, String)> =
            quarters.iter().map(|p| (format!("{:02}.csv", p.number), write(p))).collect();
        let files: Vec<(&str, &[u8])> = files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect();
        assert_eq!(compare(&read_files(&files, "timezone = 'America/Chicago'", None), quarters), Ok(()));
    }
}

#[test]
fn a_trading_day_may_run_past_midnight() {
    let hours = periods("UTC", "2025-06-14", 4, 60);
    for (first, shift) in [(6, 0), (23, 1)] {
        let row = |p: &Period| {
            let day = (p.start.datetime() - jiff::SignedDuration::from_hours(first - 24 * shift)).date();
            format!("{day},{},{}", p.local("%R"), p.price)
        };
        let days = &hours[first as usize..][..48];
        assert_notice(&assert_reads(table("Date,Time,Price", days, row), UTC, days), "past midnight");
    }
}

#[test]
fn a_column_is_not_hidden_by_its_name() {
    for name in ["POS", "Index", "Group", "Version", "Hour-ahead", "Code", "Week"] {
        let text = table(&format!("Time,{name},NEG"), &day(), |p| format!("{},{},1.5", p.local("%F %R"), p.number));
        assert_eq!(read(text, &format!("{UTC}\ncolumn = '{name}'")).unwrap().summary().mean, 12.5, "{name}");
    }
    assert_reads(dated("Time,Index", price), UTC, &day());
    assert_reads(dated("Last updated,Price", price), UTC, &day());
    assert_refused(
        read(table("Time,POS,NEG", &day(), |p| format!("{},{},1.5", p.local("%F %R"), p.price)), UTC),
        &["`POS`, `NEG`"],
    );
}

#[test]
fn forecast_rows_are_no_history_unless_they_are_picked() {
    let text = table("Time,Price,Kind", &day(), |p| {
        format!("{},{},{}", p.local("%F %R"), p.price, if p.number > 9 { "Prognose" } else { "Ist" })
    });
    assert_notice(&assert_reads(&text, UTC, &day()[..9]), "no history");
    assert_reads(&text, &format!("{UTC}\nfilter = {{ kind = 'prognose' }}"), &day()[9..]);
    assert_notice(&read(text.replace("Prognose", "P"), UTC).unwrap(), "joined the rows whose `Kind` is `Ist`, `P`");
}

#[test]
fn two_values_for_one_period_are_traced_to_their_cause() {
    let twice = |header: &str, row: &dyn Fn(&Period, usize) -> String| {
        read(table(header, &day(), |p| format!("{}\n{}", row(p, 1), row(p, 2))), UTC)
    };
    let time = |p: &Period| p.local("%F %R");
    assert_refused(
        twice("Time,Round,Price", &|p, n| format!("{},{n},{n}.5", time(p))),
        &["`Round`", "--filter \"Round=1\""],
    );
    assert_refused(twice("Time,Price", &|p, n| format!("{},{n}.5", time(p))), &["several series", "23 others"]);
    assert_refused(
        read(table("Date,Price", &day(), |p| format!("{},{}", p.local("%F"), p.price)), UTC),
        &["no column gives a time of day", "--row-minutes"],
    );
    assert_refused(
        read(table("Time,Price", &day(), |p| format!("{},{}", p.local("%F %I:%M"), p.price)), UTC),
        &["12-hour clock"],
    );
    let (north, south) = (dated("Time,Price", price), dated("Time,Price", other));
    assert_refused(
        read_files(&[("north", north.as_bytes()), ("south", south.as_bytes())], UTC, None),
        &["different series", "pattern"],
    );
}

#[test]
fn a_file_without_a_table_says_what_it_lacks() {
    assert_refused(read("Name,Price\nNorth,5.5\nSouth,6.5", UTC), &["none of the columns `Name`, `Price` holds dates"]);
    assert_refused(read("Date,Price\nQ1 25,5.5\nQ2 25,6.5", UTC), &["`Q1 25`", "`Date`", "not a date"]);
    assert_refused(
        read("Time,Price\n2025-06-14 00:00,5 EUR\n2025-06-14 01:00,6 EUR", UTC),
        &["no row holds a number", "5 EUR"],
    );
}

#[test]
fn a_second_block_is_never_dropped_for_the_way_that_its_headers_were_renamed() {
    let cells = |cell: &dyn Fn(&Period) -> String| day().iter().map(cell).collect::<Vec<_>>().join(",");
    let row = format!("2025-06-14,{},{}", cells(&|_| "900.5".into()), cells(&|p| p.price.to_string()));
    for renamed in ["H#.1", "H#_2", "H# (2)", "H#_duplicated_0", "P#", "Prc #"] {
        let header = format!(
            "Date,{},{}",
            cells(&|p| format!("H{}", p.number)),
            cells(&|p| renamed.replace('#', &p.number.to_string()))
        );
        assert_refused(read(format!("{header}\n{row}"), UTC), &["--column"]);
        if renamed.starts_with('H') {
            assert_reads(format!(",Volume{}Price\n{header}\n{row}", ",".repeat(24)), UTC, &day());
        }
    }
}

#[test]
fn a_day_and_its_period_may_share_a_cell_in_either_order() {
    for form in
        ["20250614-#", "20250614 H#", "H# 2025-06-14", "14.06.2025 - #", "2025-06-14 (HE #)", "2025년 6월 14일 #시"]
    {
        let text =
            table("Delivery;Price", &day(), |p| format!("{};{}", form.replace('#', &p.number.to_string()), p.price));
        assert_reads(text, UTC, &day());
    }
}

#[test]
fn a_footer_may_give_the_day_the_zone_and_the_unit() {
    let text =
        numbered("Hour,Price", |p| p.price / 1000.0) + "Delivery day: 14.06.2025\nAll times in UTC\nPrices in EUR/kWh";
    assert_reads(text, "", &day());
}

#[test]
fn one_line_dates_a_summary_and_the_hours_below_it() {
    let hours = periods("UTC", "2025-06-14", 2, 60);
    let section = |day: &[Period]| {
        format!(
            "{}\nIndex,Price\nBase,55.5\nPeak,66.5\n\n{}",
            day[0].local("%F"),
            table("Hour,Price", day, |p| format!("{},{}", p.number, p.price))
        )
    };
    assert_reads(hours.chunks(24).map(section).collect::<String>(), UTC, &hours);
}

#[test]
fn a_table_of_means_with_their_hours_is_no_second_history() {
    for means in [
        "Date,Block,Hours,Price\n2025-06-14,Base,00-24,55.5\n2025-06-14,Peak,08-20,66.5",
        "Date,Hour of max,Price\n2025-06-14,19,99.5\n2025-06-15,20,98.5\n2025-06-16,20,97.5",
    ] {
        assert_notice(&assert_reads(format!("{}\n{means}", dated("Time,Price", price)), UTC, &day()), "daily figures");
    }
}
