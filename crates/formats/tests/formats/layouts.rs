//! Every layout gives the true price for every period, however it was saved.

use crate::fixtures::{self, Fixture, a44};
use crate::support::{Period, assert_notice, assert_reads, assert_refused, compare, periods, read};

fn check_all(accept: impl Fn(&Fixture) -> bool, save: impl Fn(&str) -> Vec<u8>) {
    let check = |fixture: &Fixture| {
        let wrong = compare(&read(save(&fixture.text), fixture.keys), &fixture.periods).err()?;
        Some(format!("{} from {}: {wrong}", fixture.name, fixture.periods[0].start.date()))
    };
    let wrong: Vec<String> = fixtures::all().iter().filter(|fixture| accept(fixture)).filter_map(check).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn is_table(fixture: &Fixture) -> bool {
    !fixture.text.starts_with(['<', '[', '{'])
}

/// Rewrites each line's cells and joins them with tabs.
fn with_cells(text: &str, change: impl Fn(Vec<&str>) -> Vec<String>) -> Vec<u8> {
    let separator = if text.contains(';') { ';' } else { ',' };
    text.lines().map(|line| change(line.split(separator).collect()).join("\t") + "\n").collect::<String>().into()
}

#[test]
fn as_published() {
    check_all(|_| true, |text| text.into());
}

#[test]
fn in_other_encodings() {
    check_all(|_| true, |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into());
    check_all(|_| true, |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect());
    check_all(|_| true, |text| encoding_rs::WINDOWS_1252.encode(&text.replace('\n', "\r")).0.into());
}

#[test]
fn in_capitals() {
    check_all(is_table, |text| text.to_uppercase().into());
}

#[test]
fn with_a_title_blank_rows_and_a_footer() {
    check_all(is_table, |text| {
        format!("Exported prices, final\n\n{}\nSource: made up\n", text.replace('\n', "\n\n")).into()
    });
}

#[test]
fn with_tabs_padding_and_empty_columns() {
    check_all(is_table, |text| {
        with_cells(text, |cells| cells.iter().chain(&["", ""]).map(|c| format!(" {c} ")).collect())
    });
}

#[test]
fn with_the_columns_reversed() {
    let has_full_header = |fixture: &Fixture| !["no header", "OMIE daily", "ENTSO-E old"].contains(&fixture.name);
    let reverse = |text: &str| with_cells(text, |cells| cells.into_iter().rev().map(String::from).collect());
    check_all(|fixture| is_table(fixture) && has_full_header(fixture), reverse);
}

fn omie_report(day: &[Period], label: impl Fn(&Period) -> String) -> String {
    let row = |cell: &dyn Fn(&Period) -> String| day.iter().map(|period| cell(period) + ";").collect::<String>();
    format!(
        "OMIE - Mercado de electricidad;Fecha Emisión :01/01/2025 - 13:00;;{};Precio del mercado diario (EUR/MWh);\n\n\
         ;{}\nPrecio marginal en el sistema español (EUR/MWh);{}\nPrecio marginal en el sistema portugués (EUR/MWh);{}\n\
         Energía total de compra sistema español (MWh);{}\n;;;\n",
        day[0].local("%d/%m/%Y"),
        row(&label),
        row(&Period::comma_price),
        row(&|_| "1,5".into()),
        row(&|_| "20.000,5".into())
    )
}

#[test]
fn a_report_on_one_day_takes_its_date_from_the_title() {
    for day in ["2025-03-30", "2025-06-02", "2025-10-26"] {
        let hours = periods("Europe/Madrid", day, 1, 60);
        let reading = assert_reads(omie_report(&hours, |period| period.number.to_string()), "column = 'ES'", &hours);
        assert_eq!(reading.unit.as_deref(), Some("EUR/MWh"));
        let quarters = periods("Europe/Madrid", day, 1, 15);
        let label = |period: &Period| format!("H{}Q{}", period.number.div_ceil(4), (period.number - 1) % 4 + 1);
        assert_reads(omie_report(&quarters, label), "column = 'ES'", &quarters);
    }
}

#[test]
fn a_table_with_a_column_for_each_day_is_read_downwards() {
    let hours = periods("UTC", "2025-06-14", 2, 60);
    let row =
        |hour: usize| format!("{hour:02} - {:02};{};{}\n", (hour + 1) % 24, hours[hour].price, hours[24 + hour].price);
    let text = format!("Prices\nHour;14-06-2025;15-06-2025\n{}Min;1;2\n", (0..24).map(row).collect::<String>());
    assert_reads(text, "timezone = 'UTC'", &hours);
}

#[test]
fn only_a_curve_of_type_a03_carries_a_point_forward() {
    let points = "<Point><position>1</position><price.amount>5</price.amount></Point>\
                  <Point><position>3</position><price.amount>7.125</price.amount></Point>";
    let read = |curve| read(a44("2025-06-01T00:00Z", "2025-06-01T01:00Z", curve, points), "").unwrap();
    assert_eq!(read("A03").history.values(), [5.0, 5.0, 7.125, 7.125]);
    assert_eq!((read("A01").summary().periods, read("A01").summary().missing), (2, 1));
}

#[test]
fn a_failed_download_says_so() {
    let refusal =
        "<Acknowledgement_MarketDocument><Reason><text>No data</text></Reason></Acknowledgement_MarketDocument>";
    assert_refused(read(refusal, ""), &["sent no data", "No data"]);
    assert_refused(read("<!DOCTYPE html><html><p>Log in</p></html>", ""), &["web page without a table"]);
    assert_refused(read("", ""), &["empty"]);
    assert_refused(read("<a>".repeat(100_000), ""), &["never closed"]);
    assert_refused(read("time,price\n", ""), &["one line and no rows"]);
}

#[test]
fn totals_and_repeated_headers_are_left_out_with_a_notice() {
    let text = "time,price\n2025-06-01T00:00Z,1\ntime,price\n2025-06-01T01:00Z,2\nTotal,3\n";
    let reading = read(text, "").unwrap();
    assert_eq!(reading.history.values(), [1.0, 2.0]);
    assert_notice(&reading, "left out a row without a time: line 3");
}

#[test]
fn an_html_cell_that_spans_rows_does_not_shift_the_columns() {
    let text = "<table><tr><th>time<th>zone<th>buy<th>sell</tr>\
                <tr><td>2025-06-01T00:00Z<td rowspan=\"2\">North<td>1<td>7</tr>\
                <tr><td>2025-06-01T01:00Z<td>2<td>8</tr>\
                <tr><td>2025-06-01T02:00Z<td>North<td>3<td>9</tr></table>";
    assert_eq!(read(text, "column = 'buy'").unwrap().history.values(), [1.0, 2.0, 3.0]);
}
