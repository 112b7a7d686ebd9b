//! The shape of the scenarios: piles, volatility, explanations and the lognormal law.

use offerstack_generate::{Generator, ModelSpec};
use offerstack_input::Document;

use crate::made_up::*;

const DAY: &str = "2025-06-10";

// A normal price is below its mean half of the time, so half of the off-peak prices are exactly 0.
#[test]
fn prices_pile_up_at_zero_as_in_the_history() {
    let history = changed(&prices(DAY, 200, 60, 1), |_, price| (price - 60.0).max(0.0));
    let paths = fit("min = -500", history, &horizon(DAY, 1, 60)).sample(1000, 1, 0);
    let midday = column(&paths, "price", 14);
    assert_near(mean(&midday.iter().map(|&price| f64::from(price == 0.0)).collect::<Vec<_>>()), 0.5, 0.15);
}

#[test]
fn the_sun_does_not_shine_at_night() {
    let solar = changed(&prices(DAY, 60, 60, 1), |t, output| if (7..20).contains(&(t % 24)) { output } else { 0.0 });
    let paths = fit("", solar, &horizon(DAY, 2, 60)).sample(500, 1, 0);
    for night in [2, 22, 26] {
        assert!(column(&paths, "price", night).iter().all(|&output| output == 0.0));
    }
    assert_near(mean(&column(&paths, "price", 12)), 60.0, 6.0);
}

#[test]
fn a_restless_fortnight_widens_the_scenarios() {
    let (calm, shocks) = (prices(DAY, 100, 60, 1), noise(2400, 0.9, 2));
    let restless = changed(&calm, |t, price| if t > 86 * 24 { price + 15.0 * shocks[t] } else { price });
    let formerly = changed(&calm, |t, price| if (720..1056).contains(&t) { price + 15.0 * shocks[t] } else { price });
    for keys in ["", "model = \"arima\"\ntransform = \"none\""] {
        let spread =
            |history| deviation(&column(&fit(keys, history, &horizon(DAY, 1, 60)).sample(500, 1, 0), "price", 14));
        assert!(spread(restless.clone()) > 1.3 * spread(formerly.clone()), "{keys}");
    }
}

#[test]
fn an_exogenous_forecast_moves_the_delivery_day_and_must_cover_it() {
    let (history, gusts) = (prices("2025-06-11", 151, 60, 1), noise(151 * 24, 0.97, 2));
    let history = changed(&history, |t, price| price - 20.0 * gusts[t]);
    let day = horizon(DAY, 1, 60);
    let delivery = history.values().len() - 24;
    for keys in ["", "order = [1, 0, 0]\nseasons = [{ hours = 24, order = [0, 1, 1] }]"] {
        let with_wind = |wind: f64| {
            let mut input = input("price", keys, history.clone());
            input.exogenous.push(("wind".into(), changed(&history, |t, _| if t < delivery { gusts[t] } else { wind })));
            Generator::fit(&[input], &day).map(|generator| mean(generator.sample(200, 1, 0).values()))
        };
        assert_near(with_wind(-0.5).unwrap() - with_wind(0.5).unwrap(), 20.0, 5.0);
        assert!(with_wind(f64::NAN).unwrap_err().to_string().contains("`wind` does not cover the delivery day"));
    }
}

#[test]
fn a_holiday_is_priced_like_a_sunday() {
    // The history starts on Monday 7 April, and its Sundays are cheaper by 30.
    let history = changed(&prices(DAY, 64, 60, 1), |t, price| if t / 24 % 7 == 6 { price - 30.0 } else { price });
    for model in ["combination", "arima", "lognormal"] {
        let level = |holidays: &str| {
            let keys = format!("model = \"{model}\"\nholidays = [{holidays}]");
            mean(fit(&keys, history.clone(), &horizon(DAY, 1, 60)).sample(200, 1, 0).values())
        };
        assert_near(level("") - level("\"06-10\""), 30.0, 8.0);
    }
}

#[test]
fn the_lognormal_model_recovers_a_lognormal_law() {
    let logs = noise(400 * 24, 0.8, 1);
    let history = changed(&prices(DAY, 400, 60, 1), |t, _| (4.0 + 0.3 * logs[t]).exp());
    let paths = fit("model = \"lognormal\"\nhistory_days = 400", history, &horizon(DAY, 1, 60)).sample(4000, 1, 0);
    let log = |period: usize| column(&paths, "price", period).iter().map(|price| price.ln()).collect::<Vec<_>>();
    assert_near(mean(&log(12)), 4.0, 0.06);
    assert_near(deviation(&log(12)), 0.3, 0.04);
    assert_near(correlation(&log(12), &log(13)), 0.8, 0.06);
}

#[test]
fn negative_prices_are_shifted_before_a_logarithm() {
    let (history, day) = (changed(&prices(DAY, 56, 60, 1), |_, price| price - 62.0), horizon(DAY, 1, 60));
    let generator = fit("model = \"lognormal\"", history.clone(), &day);
    assert!(generator.notices()[0].contains("is added before taking logarithms"));
    assert_near(mean(&column(&generator.sample(1000, 1, 0), "price", 12)), -2.0, 2.5);
    assert!(refusal("model = \"lognormal\"\nshift = 0", history, &day).contains("has no logarithm"));
}

#[test]
fn antithetic_pairs_steady_the_mean() {
    let generator = fit("", prices(DAY, 60, 60, 1), &horizon(DAY, 1, 60));
    let scatter = |draw: &dyn Fn(u64) -> f64| deviation(&(0..30).map(draw).collect::<Vec<_>>());
    let paired = scatter(&|seed| mean(generator.sample_antithetic(&[], 100, seed, 0).values()));
    assert!(paired < 0.3 * scatter(&|seed| mean(generator.sample(100, seed, 0).values())));
}

#[test]
fn keys_that_cannot_work_are_refused_at_their_line() {
    for (keys, fault) in [
        ("model = \"lognormal\"\norder = [1, 0, 1]", "case.toml:2: `order` belongs to the ARIMA model"),
        ("order = [1, 0.5, 1]", "`order` is not [p, d, q]"),
        ("shift = 3", "none is taken"),
        ("holidays = [\"02-30\"]", "\"02-30\" is not a holiday"),
        ("min = 5\nmax = 1", "min 5 exceeds max 1"),
    ] {
        let document = Document::parse("case.toml", keys).unwrap();
        ModelSpec::read(document.root());
        assert!(document.finish().unwrap_err().to_string().contains(fault), "{keys}");
    }
}
