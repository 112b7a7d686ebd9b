//! What a file leaves open is refused with the way to settle it, never guessed.

use crate::support::{assert_notice, assert_reads, assert_refused, periods, read, table};

const UTC: &str = "timezone = 'UTC'";

/// A table of consecutive hours in UTC, with these cells after each time.
fn hourly(header: &str, cells: &[&str]) -> String {
    (0..)
        .zip(cells)
        .fold(format!("time;{header}\n"), |text, (hour, row)| format!("{text}2025-06-01T{hour:02}:00Z;{row}\n"))
}

fn values(text: &str, keys: &str) -> Vec<f64> {
    read(text, keys).unwrap().history.values().to_vec()
}

#[test]
fn day_and_month_are_settled_from_the_whole_file_or_refused() {
    for format in ["%d/%m/%Y %R", "%m/%d/%y %R"] {
        let text = |days| table("time,price", days, |p| format!("{},{}", p.local(format), p.price));
        let to_the_13th = periods("UTC", "2025-02-01", 13, 60);
        assert_reads(text(&to_the_13th), UTC, &to_the_13th);
        assert_notice(&assert_reads(text(&to_the_13th[..72]), UTC, &to_the_13th[..72]), "makes the days consecutive");

        let one_day = &to_the_13th[..24];
        assert_refused(read(text(one_day), UTC), &[":2:", "2025-02-01", "2025-01-02", "date_order"]);
        let order = if format.starts_with("%d") { "day_first" } else { "month_first" };
        assert_reads(text(one_day), &format!("{UTC}\ndate_order = '{order}'"), one_day);
    }
}

#[test]
fn a_publisher_that_writes_the_year_first_says_nothing_about_resaved_dates() {
    assert_refused(read("HourUTC;HourDK;PriceArea;EUR\n11/6/2024 22:00;11/6/2024 23:00;DK2;5", ""), &["ambiguous"]);
}

#[test]
fn dates_in_two_orders_or_half_converted_are_refused() {
    assert_refused(read("time,price\n13/01/2025 00:00,1\n01/14/2025 00:00,2", UTC), &[":3:", "line 2", "month first"]);
    assert_refused(read("time,price\n2025-12-01 23:00,1\n13/01/2025 00:00,2", UTC), &["swapped"]);
    assert_refused(read("time,price\n2025-02-30 00:00,1", UTC), &[":2:", "no day 30 in month 2"]);
}

#[test]
fn the_decimal_mark_is_settled_from_the_whole_file_or_refused() {
    assert_eq!(values(&hourly("price", &["1.234", "5,5", "-2.000,25"]), ""), [1234.0, 5.5, -2000.25]);
    assert_eq!(values(&hourly("price", &["1,234", "5.5", "(2 000.25)", "$3"]), ""), [1234.0, 5.5, -2000.25, 3.0]);
    assert_eq!(values(&hourly("load;price", &["1.234;5,5"]), "column = 'load'"), [1234.0]);
    assert_refused(read(hourly("price", &["1.234", "7"]), ""), &[":2:", "1.234 or 1234", "decimal"]);
    assert_eq!(values(&hourly("price", &["1.234", "7"]), "decimal = 'point'"), [1.234, 7.0]);
    assert_refused(read(hourly("price", &["1,5", "2,5", "3.5"]), ""), &[":4:", "another decimal mark"]);
}

#[test]
fn a_cell_that_is_no_number_or_time_is_refused_at_its_line() {
    for cell in ["abc", "inf", "#DIV/0!", "12..5", "1e99", "5 EUR", "--5"] {
        assert_refused(read(hourly("price", &["1", "", cell, "4", "5"]), ""), &[":4:", cell]);
    }
    for line in [2, 3, 4] {
        let mut lines: Vec<String> = hourly("price", &["1", "2", "3"]).lines().map(String::from).collect();
        lines[line - 1] = "2025-06-01T25:00Z;9".into();
        assert_refused(read(lines.join("\n"), ""), &[&format!(":{line}:"), "is not a time"]);
    }
}

#[test]
fn lines_are_counted_through_blank_lines_and_cells_with_line_breaks() {
    let text =
        "time,price,note\n\n2025-06-01T00:00Z,1,\"two\nlines\"\n\n\n2025-06-01T01:00Z,x,\n2025-06-01T02:00Z,3,\n";
    assert_refused(read(text, ""), &[":7:"]);
    assert_refused(read(text.replace("two\nlines", "one line"), ""), &[":6:"]);
    assert_refused(read(text.replace("lines\"", "lines"), ""), &[":3:", "quote"]);
}

#[test]
fn unquoted_decimal_commas_between_commas_are_refused() {
    assert_refused(read("time,price\n2025-06-01T00:00Z,12,5\n2025-06-01T01:00Z,13,5", ""), &[":2:", "3 cells"]);
}

#[test]
fn a_needed_or_ambiguous_column_lists_the_choices() {
    let wide = hourly("North 1;North 2;NO10", &["1;2;3"]);
    assert_refused(read(&wide, ""), &["`North 1`, `North 2`, `NO10`", "--column"]);
    assert_refused(read(&wide, "column = 'north'"), &["more than one", "`North 1`, `North 2`"]);
    assert_refused(read(&wide, "column = 'NO1'"), &["matches no", "`NO10`"]);
    assert_eq!(values(&wide, "column = 'north_2'"), [2.0]);
}

#[test]
fn a_long_table_needs_one_label_in_each_column_that_splits_it() {
    let rows = ["A;firm;1", "A;draft;2", "B;firm;3", "B;draft;4"].map(|row| format!("2025-06-01T00:00Z;{row}\n"));
    let long = format!("time;hub;status;price\n{}", rows.concat());
    assert_refused(read(&long, ""), &["`A`, `B`", "--column"]);
    assert_refused(read(&long, "column = 'B'"), &["`firm`, `draft`", "--filter \"status=firm\""]);
    assert_refused(read(&long, "filter = { status = 'final' }"), &["`firm`, `draft`"]);
    assert_eq!(values(&long, "column = 'B'\nfilter = { status = 'draft' }"), [4.0]);
    assert_refused(read(hourly("zone;price", &["A;1", "B;2"]), ""), &["several series"]);
    assert_refused(read(hourly("price;currency", &["1;PLN", "2;EUR"]), ""), &["`PLN`, `EUR`"]);
}

#[test]
fn another_number_does_not_stand_in_for_an_empty_price() {
    assert_refused(read(hourly("price;load", &["n/e;900", "-;950"]), ""), &["`price` holds no values"]);
}

#[test]
fn a_load_the_size_of_a_day_count_is_no_date() {
    assert_eq!(values(&hourly("Day-ahead load", &["45000", "45001"]), ""), [45_000.0, 45_001.0]);
}

#[test]
fn prices_per_kwh_are_converted_only_where_the_file_says_so() {
    for (header, per_mwh) in
        [("EUR/kWh", 250.0), ("SEK_per_kWh", 250.0), ("Preis (ct/kWh)", 2.5), ("pris øre/kWh", 2.5)]
    {
        let reading = read(hourly(header, &["0.25"]), "").unwrap();
        assert_eq!(reading.history.values(), [per_mwh], "{header}");
        assert_notice(&reading, "per kWh");
    }
    assert_eq!(values(&hourly("price;unit", &["0.25;EUR/kWh"]), ""), [250.0]);
    assert_eq!(values(&format!("Prices in ct/kWh\n{}", hourly("North", &["0.25"])), ""), [2.5]);
    assert_eq!(values(&hourly("price", &["0.25"]), ""), [0.25]);
    assert_eq!(values(&hourly("consumption (kWh)", &["0.25"]), ""), [0.25]);
    assert_refused(read(hourly("price per kWh", &["0.25"]), ""), &["scale"]);
    assert_eq!(values(&hourly("price per kWh", &["0.25"]), "scale = 10"), [2.5]);
}

#[test]
fn a_missing_time_zone_or_a_second_time_column_is_asked_about() {
    assert_refused(read("time,price\n2025-06-01 00:00,1", ""), &["time zone", "--timezone"]);
    let two = "a,b,price\n2025-06-01T01:00Z,2025-06-02T01:00Z,1\n2025-06-01T02:00Z,2025-06-02T02:00Z,2";
    assert_refused(read(two, ""), &["`a`, `b`", "time_column"]);
    assert_eq!(read(two, "time_column = 'b'").unwrap().history.start().to_string(), "2025-06-02T01:00:00Z");
}

#[test]
fn periods_that_are_too_long_or_off_the_grid_are_refused() {
    assert_refused(read("date,price\n2025-06-01,1\n2025-07-01,2\n2025-08-01,3", UTC), &["30 days apart"]);
    assert_refused(
        read("time,price\n2025-06-01 04:00,1\n2025-06-01 08:00,2", UTC),
        &["240 minutes apart", "row_minutes"],
    );
    assert_refused(read(hourly("price", &["1"; 9]) + "2025-06-01T09:07Z;2", ""), &[":11:", "does not start a period"]);
    let partial = table("date,period,price", &periods("UTC", "2025-06-01", 1, 15)[..40], |p| {
        format!("2025-06-01,{},{}", p.number, p.price)
    });
    assert_refused(read(&partial, UTC), &["row_minutes"]);
    assert_reads(&partial, &format!("{UTC}\nrow_minutes = 15"), &periods("UTC", "2025-06-01", 1, 15)[..40]);
}

#[test]
fn a_packed_time_with_an_impossible_minute_is_refused() {
    for (good, bad) in [("20250601T1300", "20250601T1360"), ("202506011300", "202506011360")] {
        assert_refused(read(format!("time,price\n{good},1\n{bad},2"), UTC), &[":3:", "is not a time"]);
    }
}

#[test]
fn json_lists_with_the_same_fields_are_joined_or_chosen() {
    let list = |hour, price| format!(r#"[{{"time":"2025-06-01T0{hour}:00Z","price":{price}}}]"#);
    let zones = format!(r#"{{"DK1":{},"DK2":{}}}"#, list(0, 5), list(0, 6));
    assert_refused(read(&zones, ""), &["`DK1`, `DK2`"]);
    assert_eq!(values(&zones, "column = 'DK1'"), [5.0]);
    assert_eq!(values(&format!(r#"{{"today":{},"tomorrow":{}}}"#, list(0, 5), list(1, 6)), ""), [5.0, 6.0]);
}

#[test]
fn a_row_wider_than_a_spreadsheet_is_refused() {
    assert_refused(read(hourly(&"a;".repeat(20_000), &["1"]), ""), &[":1:", "16384 cells"]);
}
