//! Curves at prices that no scenario had, by hand.

use crate::support::{Desk, assert_close};

const LAKE: &str = "reservoir = [{ name = 'lake', max_hm3 = 100, initial_hm3 = 50, water_value = 10000 }]
    hydro = [{ name = 'station', from = 'lake', mw_per_m3s = 0.9, max_m3s = 100 }]";

/// Two equally likely scenarios of two periods, each at one price all day.
fn desk(plants: &str, market: &str, prices: [f64; 2]) -> Desk {
    let case = format!(
        "version = 1\nhorizon.periods = 2\nscenarios.file = 's.csv'\nimbalance.penalty = 30
        market = [{{ name = 'm', price = 'p', exchange = 'omie' {market} }}]\n{plants}"
    );
    let rows: String = (0..4).map(|row| format!("{},0.5,{},{}\n", row / 2, row % 2 + 1, prices[row / 2])).collect();
    Desk::with(&[("case.toml", &case), ("s.csv", &format!("scenario,probability,period,p\n{rows}"))])
}

/// The `(price, total_mw)` steps of the first period.
fn steps(desk: &Desk, flags: &[&str]) -> Vec<(f64, f64)> {
    desk.json(&[&["bid", "case.toml", "--out", "out"], flags].concat());
    let rows = desk.rows("out/offers.csv").into_iter().filter(|row| row[1] == "1");
    rows.map(|row| (row[4].parse().unwrap(), row[6].parse().unwrap())).collect()
}

// The water is worth 10,000 × 0.0036 / 0.9 = 40 a MWh, whether the scenarios lie above that, below it or around it.
#[test]
fn water_is_offered_at_its_value() {
    for prices in [[55.0, 90.0], [5.0, 20.0], [10.0, 45.0], [35.0, 90.0]] {
        assert_eq!(steps(&desk(LAKE, "", prices), &[]), [(-600.0, 0.0), (40.0, 90.0)], "{prices:?}");
    }
    assert_eq!(steps(&desk(LAKE, "", [10.0, 20.0]), &["--strategy", "marginal_cost"]), [(-600.0, 0.0), (40.0, 90.0)]);
}

#[test]
fn each_block_of_a_unit_is_offered_at_its_cost_and_the_sun_at_zero() {
    let plants = "renewable = [{ name = 'sun', max_mw = 9, available_mw = 5 }]
        thermal = [{ name = 'gas', min_mw = 0, max_mw = 20, marginal_cost = [{ up_to_mw = 10, cost = 50 }, { up_to_mw = 20, cost = 70 }] }]";
    for prices in [[80.0, 90.0], [10.0, 20.0], [-9.0, 99.0]] {
        assert_eq!(
            steps(&desk(plants, "", prices), &[]),
            [(-600.0, 0.0), (0.0, 5.0), (50.0, 15.0), (70.0, 25.0)],
            "{prices:?}"
        );
    }
}

// One hour at 10 MW must pay for the start: 50 + 400 / 10.
#[test]
fn a_unit_that_no_scenario_starts_is_offered_where_one_hour_pays_for_the_start() {
    let unit = "thermal = [{ name = 'gas', min_mw = 10, max_mw = 10, marginal_cost = 50, startup_cost = 400 }]";
    assert_eq!(steps(&desk(unit, "", [10.0, 20.0]), &[]), [(-600.0, 0.0), (90.0, 10.0)]);
}

#[test]
fn what_cannot_be_delivered_is_not_offered_at_any_price() {
    let unit = "thermal = [{ name = 'gas', min_mw = 5, max_mw = 10, marginal_cost = 50, min_down_h = 3, initial = { on = false, hours = 2 } }]";
    assert_eq!(steps(&desk(unit, "", [10.0, 20.0]), &[]), [(-600.0, 0.0)]);
}

#[test]
fn steps_at_cost_keep_to_the_price_levels() {
    let desk = desk(LAKE, ", price_levels = [0, 30, 50, 100]", [55.0, 90.0]);
    assert_eq!(steps(&desk, &[]), [(-600.0, 0.0), (50.0, 90.0)]);
    assert_close(&desk.json(&["bid", "case.toml"])["in_sample"]["profit"], 2.0 * 90.0 * 32.5, 1e-6);
}
