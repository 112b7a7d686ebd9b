//! Clock changes, resolutions, gaps, and what the fit may see.

use offerstack_generate::Generator;
use offerstack_series::Horizon;

use crate::made_up::*;

pub(crate) const MODELS: [&str; 4] = ["", "model = \"regression\"", "model = \"arima\"", "model = \"lognormal\""];

#[test]
fn the_evening_peak_keeps_its_clock_time_on_short_long_and_later_days() {
    for (day, days, minutes, periods) in
        [("2025-03-30", 1, 60, 23), ("2025-10-26", 1, 15, 100), ("2025-03-29", 3, 30, 142), ("2025-04-02", 1, 5, 288)]
    {
        let horizon = horizon(day, days, minutes);
        for keys in MODELS {
            let paths = fit(keys, prices(day, 60, minutes, 1), &horizon).sample(100, 1, 0).mean();
            assert_eq!(paths.periods(), periods);
            for (t, price) in paths.values().iter().enumerate() {
                // Half the step of 30 tells the peak from the rest.
                assert_near(*price, shape(zone().to_datetime(horizon.start(t).unwrap()).hour()), 15.0);
            }
        }
    }
}

#[test]
fn a_history_of_another_resolution_is_averaged_or_repeated() {
    for (history_minutes, minutes) in [(15, 60), (60, 15)] {
        let generator = fit("", prices("2025-06-10", 40, history_minutes, 2), &horizon("2025-06-10", 1, minutes));
        let paths = generator.sample(200, 1, 0);
        assert_near(mean(&column(&paths, "price", 19 * 60 / minutes as usize)), 90.0, 6.0);
    }
}

#[test]
fn nothing_from_the_delivery_day_on_reaches_the_fit() {
    let (history, horizon) = (prices("2025-06-20", 60, 60, 3), horizon("2025-06-10", 2, 60));
    for (keys, lag) in MODELS.into_iter().map(|keys| (keys, 0)).chain([("known_lag_h = 14", 14)]) {
        let first_unknown = 50 * 24 - lag;
        let sample = |from: usize, to: f64| {
            fit(keys, changed(&history, |t, value| if t >= from { to } else { value }), &horizon).sample(5, 1, 0)
        };
        assert_eq!(sample(first_unknown, -900.0), sample(usize::MAX, 0.0), "{keys}");
        assert_ne!(sample(first_unknown - 1, 20.0), sample(usize::MAX, 0.0), "the last known value counts: {keys}");
    }
}

#[test]
fn a_missing_last_day_is_simulated_and_called_out() {
    let generator = fit("", prices("2025-06-09", 60, 60, 4), &horizon("2025-06-10", 1, 60));
    assert!(generator.notices()[0].contains("ends at 2025-06-09 00:00; the missing 24 hours"));
    let whole = fit("", prices("2025-06-10", 61, 60, 4), &horizon("2025-06-10", 1, 60));
    assert_eq!(whole.notices(), [""; 0]);
    // An hour after the last value the noise has the deviation 5 sqrt(1 - 0.81) = 2.2; a day after it, 5.
    let first_hour = |generator: &Generator| deviation(&column(&generator.sample(500, 1, 0), "price", 0));
    assert!(first_hour(&generator) > 1.3 * first_hour(&whole));
}

#[test]
fn gaps_are_filled_up_to_the_stated_share() {
    let (history, horizon) = (prices("2025-06-10", 50, 60, 5), horizon("2025-06-10", 1, 60));
    let without =
        |hours: usize| changed(&history, |t, value| if (500..500 + hours).contains(&t) { f64::NAN } else { value });
    assert!(fit("", without(120), &horizon).notices()[0].contains("lacks 120 of the 1200 periods fitted (10.0%)"));
    assert!(refusal("", without(121), &horizon).contains("at most 10% are filled"));
    let paths = fit("max_gap_share = 0.3", without(300), &horizon).sample(200, 1, 0);
    assert_near(mean(&column(&paths, "price", 19)), 90.0, 6.0);
}

#[test]
fn a_history_that_cannot_serve_is_refused_with_what_is_needed() {
    let day = horizon("2025-06-10", 1, 60);
    assert_eq!(
        refusal("", prices("2025-06-10", 5, 60, 1), &day),
        "series `price`: the history is too short: it has 5 whole days before the delivery day; \
         the model needs 14: add 9 more, or choose a later day"
    );
    assert!(refusal("", prices("2025-09-10", 30, 60, 1), &day).contains("it has 0 whole days"));
    for end in ["2025-05-10", "2015-05-10"] {
        assert!(refusal("", prices(end, 60, 60, 1), &day).contains(&format!("ends at {end} 00:00, too long before")));
    }
    assert!(refusal("", prices("2025-06-10", 60, 60, 1), &Horizon::undated(24, 60).unwrap()).contains("without dates"));
}

#[test]
fn a_constant_history_gives_that_constant() {
    for (keys, constant) in MODELS.into_iter().flat_map(|keys| [(keys, 0.0), (keys, 0.02), (keys, -7.0)]) {
        let history = changed(&prices("2025-06-10", 40, 60, 1), |_, _| constant);
        for &value in fit(keys, history, &horizon("2025-06-10", 2, 60)).sample(20, 1, 0).values() {
            assert_near(value, constant, 1e-6);
        }
    }
}
