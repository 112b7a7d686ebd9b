//! Days and products of several hours.

use crate::support::{assert_notice, assert_reads, assert_refused, compare, periods, read, read_files, table};

const BERLIN: &str = "timezone = 'Europe/Berlin'";

#[test]
fn a_daily_series_has_gaps_at_weekends_and_a_long_day_in_autumn() {
    let mut days = periods("Europe/Berlin", "2025-10-23", 7, 1440);
    let all = table("Date,Close", &days, |p| format!("{},{}", p.local("%F"), p.price));
    let history = assert_reads(&all, BERLIN, &days).history;
    assert_eq!(history.start_of(4).duration_since(history.start_of(3)).as_hours(), 25);
    let hourly = read_files(&[("gas", all.as_bytes())], BERLIN, Some(60)).unwrap().history;
    assert_eq!((hourly.values().len(), hourly.values()[3 * 24 + 24]), (7 * 24 + 1, days[3].price));

    days.drain(2..4);
    for time in ["%F", "%FT%T%:z"] {
        let reading = read(table("Date,Close", &days, |p| format!("{},{}", p.local(time), p.price)), BERLIN).unwrap();
        let gap = &reading.summary().gaps[0];
        assert_eq!((gap.start, gap.end, gap.periods), (days[1].end.timestamp(), days[2].start.timestamp(), 2));
        assert_eq!(reading.history.at(days[4].start.timestamp()), Some(days[4].price));
    }
}

#[test]
fn days_and_products_in_utc_follow_their_own_clock() {
    for (first_day, minutes) in [("2025-03-28", 240), ("2025-10-24", 240), ("2025-03-28", 1440), ("2025-10-24", 1440)] {
        let products = periods("Europe/Berlin", first_day, 5, minutes);
        assert_reads(table("time,price", &products, |p| format!("{},{}", p.utc("%FT%TZ"), p.price)), "", &products);
    }
}

#[test]
fn hours_are_averaged_into_the_days_and_products_of_the_clock() {
    let hours = periods("Europe/Berlin", "2025-03-29", 3, 60);
    let text = table("time,price", &hours[1..], |p| format!("{},{}", p.local("%F %R"), p.price));
    let at = |minutes| read_files(&[("prices", text.as_bytes())], BERLIN, Some(minutes)).unwrap().history;
    let mean = |from: usize, to: usize| hours[from..to].iter().map(|hour| hour.price).sum::<f64>() / (to - from) as f64;
    assert_eq!(at(1440).values(), [mean(24, 47), mean(47, 71)]);
    assert_eq!((at(240).start(), at(240).values()[5]), (hours[4].start.timestamp(), mean(24, 27)));
}

#[test]
fn daily_products_are_repeated_over_the_four_hour_ones_that_replace_them() {
    let text = "date,product,price\n2020-06-30,NEGPOS_00_24,5\n2020-07-01,NEGPOS_00_04,6\n2020-07-01,NEGPOS_04_08,7";
    assert_eq!(read(text, BERLIN).unwrap().history.values(), [5.0, 5.0, 5.0, 5.0, 5.0, 5.0, 6.0, 7.0]);
}

#[test]
fn six_numbered_blocks_are_no_hours() {
    let products = periods("Europe/Berlin", "2025-06-14", 3, 240);
    let text = |days: usize| {
        table("date,block,price", &products[..6 * days], |p| format!("{},{},{}", p.local("%F"), p.number, p.price))
    };
    assert_notice(&assert_reads(text(3), BERLIN, &products), "6 periods of each day");
    assert_refused(read(text(1), BERLIN), &["row_minutes"]);
    assert_eq!(compare(&read(text(1), &format!("{BERLIN}\nrow_minutes = 240")), &products[..6]), Ok(()));
    let efa = read(text(3).replace("block", "EFA"), "timezone = 'Europe/London'").unwrap();
    assert_eq!(efa.history.start().to_string(), "2025-06-13T22:00:00Z");
}

#[test]
fn first_days_of_months_do_not_pass_for_days_of_january() {
    assert_refused(read("date,price\n01/01/2025,1\n01/02/2025,2\n01/03/2025,3", BERLIN), &["date_order"]);
}

#[test]
fn products_may_be_named_by_their_first_and_last_hour_or_by_one_of_them() {
    let products = periods("Europe/Berlin", "2025-10-25", 3, 240);
    let labels: [fn(usize) -> String; 5] = [
        |hour| format!("{}-{}", hour + 1, hour + 4),
        |hour| format!("H{hour:02}-H{:02}", hour + 3),
        |hour| hour.to_string(),
        |hour| (hour + 1).to_string(),
        |hour| (hour + 4).to_string(),
    ];
    for label in labels {
        let row = |p: &crate::support::Period| format!("{},{},{}", p.local("%F"), label(p.number * 4 - 4), p.price);
        assert_reads(table("date,hour,price", &products, row), BERLIN, &products);
    }
}

#[test]
fn a_contract_or_a_count_of_hours_beside_a_day_is_no_period() {
    let days = periods("Europe/Berlin", "2025-06-16", 4, 1440);
    let text = table("date,contract,hours,price", &days, |p| {
        format!("{0},Dec-25,24,{1}\n{0},Dec-26,24,1.5", p.local("%F"), p.price)
    });
    assert_reads(text, &format!("{BERLIN}\nfilter = {{ contract = 'Dec-25' }}"), &days);
}
