//! Calendars, histories and scenario sets.

use jiff::civil::date;
use jiff::tz::TimeZone;
use offerstack_series::{History, Horizon, QuotaCurve, Scenarios};

fn zone(name: &str) -> TimeZone {
    TimeZone::get(name).unwrap()
}

#[test]
fn a_day_has_as_many_periods_as_it_really_has() {
    for (name, day, minutes, periods) in [
        ("Europe/Madrid", date(2025, 3, 30), 60, 23),
        ("Europe/Madrid", date(2025, 10, 26), 60, 25),
        ("Europe/Madrid", date(2026, 3, 29), 15, 92),
        ("Europe/London", date(2025, 10, 26), 30, 50),
        ("America/Chicago", date(2025, 11, 2), 5, 300),
        ("Australia/Brisbane", date(2025, 10, 5), 5, 288),
        // The clocks go forward at midnight there, so the day starts at 01:00.
        ("America/Santiago", date(2025, 9, 7), 60, 23),
    ] {
        assert_eq!(Horizon::dated(zone(name), day, 1, minutes).unwrap().periods(), periods, "{name} {day}");
    }
}

#[test]
fn a_horizon_of_several_days_splits_at_local_midnight() {
    let horizon = Horizon::dated(zone("Europe/Madrid"), date(2025, 10, 25), 3, 60).unwrap();
    assert_eq!(horizon.periods_by_day(), [0..24, 24..49, 49..73]);
    assert_eq!(horizon.start(49).unwrap().to_string(), "2025-10-26T23:00:00Z");
}

#[test]
fn a_half_hour_clock_change_has_no_hourly_periods() {
    assert!(Horizon::dated(zone("Australia/Lord_Howe"), date(2025, 10, 5), 1, 60).is_err());
}

#[test]
fn durations_round_up_to_whole_periods() {
    let covering = |minutes, hours| Horizon::undated(1, minutes).unwrap().periods_covering(hours);
    assert_eq!([covering(60, 2.1), covering(15, 1.0), covering(5, 25.0 / 60.0), covering(60, -3.0)], [3, 4, 5, 0]);
}

#[test]
fn a_history_before_an_instant_holds_only_finished_periods() {
    let history = History::new("2025-01-01T00:00Z".parse().unwrap(), 60, vec![1.0, f64::NAN, 3.0]).unwrap();
    assert_eq!(history.before("2025-01-01T02:30Z".parse().unwrap()).values().len(), 2);
    assert_eq!(history.before("2024-01-01T00:00Z".parse().unwrap()).values().len(), 0);
    assert_eq!(history.at("2025-01-01T01:00Z".parse().unwrap()), None);
    assert_eq!(history.at("2025-01-01T02:59Z".parse().unwrap()), Some(3.0));
}

#[test]
fn the_mean_scenario_weighs_series_and_averages_curves_in_price() {
    let curve = |steps: &[(f64, f64)]| vec![QuotaCurve::new(steps.to_vec()).unwrap()];
    let curves = vec![curve(&[(10.0, 80.0), (30.0, 40.0)]), curve(&[(20.0, 60.0), (25.0, 20.0)])];
    let scenarios = Scenarios::new(vec!["wind".into()], 1, vec![1.0, 3.0], vec![8.0, 4.0]).unwrap();
    let mean = scenarios.with_curves("market", curves).unwrap().mean();
    assert_eq!(mean.values(), [5.0]);
    assert_eq!(mean.get(0).curves("market").unwrap()[0].steps(), [(10.0, 65.0), (20.0, 55.0), (25.0, 25.0)]);
}

#[test]
fn thinning_keeps_the_greatest_area_of_any_choice_of_steps() {
    let steps: Vec<(f64, f64)> =
        (1..=9).map(|k| (f64::from(k * k + k % 3 * 2), f64::from(100 - 7 * k - k * k % 5))).collect();
    let curve = QuotaCurve::new(steps.clone()).unwrap();
    for count in 1..=9 {
        // Every choice keeps the last step.
        let choices = (256..512_u32).filter(|kept| kept.count_ones() as usize == count);
        let of =
            |kept: u32| QuotaCurve::new((0..9).filter(|k| kept >> k & 1 == 1).map(|k| steps[k]).collect()).unwrap();
        let best = choices.map(|kept| of(kept).mean_price()).fold(0.0, f64::max);
        assert!((curve.thinned(count).mean_price() - best).abs() < 1e-9, "{count}");
    }
}
