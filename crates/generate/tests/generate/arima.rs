//! ARIMA against series simulated from known coefficients.

use offerstack_generate::{Arima, Generator, Order};

use crate::made_up::*;

const DAY: &str = "2025-06-10";

/// Passes a series through (1 + ma B) / (1 − ar₁B − ar₂B² − …), where B steps back one season.
fn filtered(input: &[f64], season: usize, ar: &[f64], ma: f64) -> Vec<f64> {
    let mut output = Vec::new();
    for t in 0..input.len() {
        let back = |series: &[f64], steps: usize| t.checked_sub(steps * season).map_or(0.0, |at| series[at]);
        let feedback: f64 = (1..).zip(ar).map(|(steps, coefficient)| coefficient * back(&output, steps)).sum();
        output.push(input[t] + ma * back(input, 1) + feedback);
    }
    output
}

#[test]
fn known_coefficients_of_two_seasons_and_a_regressor_are_recovered() {
    let load = noise(30_000, 0.9, 2);
    let short = filtered(&normals(30_000, 1), 1, &[0.9, -0.3], 0.4);
    // (1 − 0.3B)(1 − B) = 1 − 1.3B + 0.3B²
    let errors = filtered(&filtered(&short, 24, &[1.3, -0.3], -0.7), 168, &[0.6], -0.2);
    let values: Vec<f64> = errors.iter().zip(&load).map(|(error, load)| error + 2.5 * load).collect();
    let orders = [Order::new(1, [2, 0, 1]), Order::new(24, [1, 1, 1]), Order::new(168, [1, 0, 1])];
    let model = Arima::fit(&values, &[load], &orders).unwrap();
    let found = model.factors.iter().flat_map(|factor| factor.ar.iter().chain(&factor.ma));
    // The standard errors are about 0.01.
    for (found, known) in found.chain(&model.slopes).zip([0.9, -0.3, 0.4, 0.3, -0.7, 0.6, -0.2, 2.5]) {
        assert_near(*found, known, 0.04);
    }
    assert_near(model.variance, 1.0, 0.03);
}

#[test]
fn an_explosive_or_overdifferenced_series_still_gives_a_stable_model() {
    let explosive = filtered(&normals(300, 1), 1, &[1.02], 0.0);
    let ar = Arima::fit(&explosive, &[], &[Order::new(1, [2, 0, 0])]).unwrap().factors.remove(0).ar;
    assert!(ar[1].abs() < 1.0 && ar[0] + ar[1] < 1.0 && ar[1] - ar[0] < 1.0, "{ar:?} is outside the triangle");
    let ma = Arima::fit(&normals(2000, 2), &[], &[Order::new(1, [0, 1, 1])]).unwrap().factors[0].ma[0];
    assert!(-1.0 < ma && ma < -0.9, "{ma}");
}

// x[t] = x[t−2] + 0.5 (x[t−1] − x[t−3]): after 1, 5, 3 come 5 + 0.5 (3 − 1) = 6 and 3 + 0.5 (6 − 5) = 3.5.
#[test]
fn forecasts_follow_the_recursion() {
    let mut model = Arima::fit(&normals(50, 1), &[], &[Order::new(1, [1, 0, 0]), Order::new(2, [0, 1, 0])]).unwrap();
    model.factors[0].ar[0] = 0.5;
    assert_eq!(model.forecast(&[1.0, 5.0, 3.0], &[], 2), [6.0, 3.5]);
}

#[test]
fn open_orders_are_found_and_the_diagnostics_tell_a_wrong_model() {
    let values = filtered(&filtered(&normals(3000, 3), 1, &[0.7], 0.0), 24, &[0.5], 0.0);
    let history = changed(&prices(DAY, 100, 60, 1), |t, _| 50.0 + values[t]);
    let describe = |keys: &str| fit(keys, history.clone(), &horizon(DAY, 1, 60)).describe().remove(0);
    let right = describe("seasons = [24]\ntransform = \"none\"\nday_types = false");
    assert_eq!(right.model, "ARIMA (1,0,0)(1,0,0)[24], transform: none");
    let wrong = describe("order = [1, 0, 0]\nseasons = []");
    assert!(right.details["residuals"]["ljung_box_p_value"].as_f64().unwrap() > 0.01);
    assert!(wrong.details["residuals"]["ljung_box_p_value"].as_f64().unwrap() < 1e-6);
}

// Far from the last value, an AR(1) with coefficient 0.7 and unit shocks has the deviation 1 / sqrt(1 − 0.49) = 1.4.
#[test]
fn scenarios_have_the_spread_and_memory_of_the_process() {
    let values = filtered(&normals(3000, 4), 1, &[0.7], 0.0);
    let history = changed(&prices(DAY, 120, 60, 1), |t, _| values[t]);
    let paths = fit("order = [1, 0, 0]\nseasons = []", history, &horizon(DAY, 2, 60)).sample(2000, 1, 0);
    let at = |period: usize| column(&paths, "price", period);
    assert_near(deviation(&at(0)), 1.0, 0.25);
    assert_near(deviation(&at(40)), 1.4, 0.35);
    assert_near(correlation(&at(23), &at(24)), 0.7, 0.12);
}

#[test]
fn weekdays_only_never_sees_a_weekend() {
    // The history starts on Monday 7 April.
    let history = prices(DAY, 64, 60, 1);
    let wild = changed(&history, |t, price| if t / 24 % 7 >= 5 { 10.0 * price } else { price });
    let keys = "model = \"arima\"\nweekdays_only = true";
    let monday = horizon("2025-06-09", 1, 60);
    assert_eq!(fit(keys, wild, &monday).sample(5, 1, 0), fit(keys, history.clone(), &monday).sample(5, 1, 0));
    assert!(refusal(keys, history, &horizon("2025-06-06", 2, 60)).contains("both weekdays and weekend days"));
}

#[test]
fn orders_that_the_history_cannot_carry_are_refused() {
    let (history, day) = (prices(DAY, 20, 60, 1), horizon(DAY, 1, 60));
    assert!(refusal("seasons = [24, 168]", history.clone(), &day).contains("it has 20 whole days"));
    let odd = [input("price", "seasons = [1.5]", history)];
    assert!(Generator::fit(&odd, &day).unwrap_err().to_string().contains("not a whole number of periods"));
    assert!(Arima::fit(&[1.0; 30], &[], &[Order::new(24, [1, 1, 1])]).is_err());
}
