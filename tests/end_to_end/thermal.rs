//! The shipped thermal cases, and the seven-unit one against its paper.

use crate::support::{Desk, assert_close, number, project};

/// The seven-unit case on one of its price tables, solved into `out`, and its profit.
fn seven_units(prices: &str) -> (Desk, f64) {
    let read = |name: &str| std::fs::read_to_string(project(&format!("cases/phases_and_reserves/{name}"))).unwrap();
    let desk = Desk::with(&[("case.toml", &read("case.toml")), ("forecast.csv", &read(prices))]);
    let profit = number(&desk.json(&["solve", "case.toml", "--gap", "1e-9", "--out", "out"])["rp"]);
    (desk, profit)
}

/// The hours in which each unit gives power, as in the paper's Tables IV and V, which differ in hydro only.
fn assert_commitments(desk: &Desk, hydro: &str) {
    let (lignite, ccgt) = ("########################", "##......################");
    let wanted = [
        ("lignite_1", lignite),
        ("lignite_2", lignite),
        ("ccgt_3", ccgt),
        ("ccgt_4", ccgt),
        ("ocgt_5", "..........#######......."),
        ("hydro_6", hydro),
        ("hydro_7", hydro),
    ];
    let rows = desk.rows("out/schedule.csv");
    for (unit, hours) in wanted {
        let power = rows.iter().filter(|row| row[4] == unit && row[5] == "power_mw");
        assert_eq!(power.map(|row| if row[6] == "0" { '.' } else { '#' }).collect::<String>(), hours, "{unit}");
    }
}

// The paper does not print its cost blocks, which leaves a quarter of a percent open.
#[test]
fn seven_units_sell_energy_as_in_the_paper() {
    let (desk, profit) = seven_units("energy_only.csv");
    assert_commitments(&desk, "...........####.........");
    assert!((profit / 721_606.0 - 1.0).abs() < 0.0025, "{profit}");
}

#[test]
fn seven_units_sell_energy_and_reserves_as_in_the_paper() {
    let (desk, profit) = seven_units("forecast.csv");
    assert_commitments(&desk, "..........#####..####...");
    assert!((profit / 724_279.0 - 1.0).abs() < 0.0025, "{profit}");
}

// Energy earns nothing. Of the 15 MW that the system needs, the unit that is off sells its 10 for 3,
// and the one that runs the other 5 for 2.
#[test]
fn two_reserves_share_one_system_cap() {
    let case = "version = 1
        horizon = { periods = 1 }
        market = [
            { name = 'energy', price = 50 },
            { name = 'spin', product = 'reserve', kind = 'spinning', price = 2, max_mw = 15 },
            { name = 'standby', product = 'reserve', kind = 'non_spinning', price = 3, counts_towards = 'spin' },
        ]
        thermal = [
            { name = 'a', min_mw = 5, max_mw = 50, marginal_cost = 50, reserve_mw = { spin = 20 } },
            { name = 'b', min_mw = 5, max_mw = 50, marginal_cost = 90, reserve_mw = { standby = 10 } },
        ]";
    assert_close(&Desk::with(&[("case.toml", case)]).json(&["solve", "case.toml"])["rp"], 40.0, 1e-6);
}

#[test]
fn a_daily_limit_within_the_minimum_up_time_is_explained_by_its_keys() {
    let case = "version = 1
        horizon = { periods = 2 }
        market = [{ name = 'energy', price = 50 }]
        [[thermal]]
        name = 'coal'
        min_mw = 100
        max_mw = 300
        marginal_cost = 40
        min_up_h = 8
        daily_max_mwh = 150
        initial = { on = true, hours = 2, mw = 300 }";
    let message = Desk::with(&[("case.toml", case)]).error(3, &["solve", "case.toml"]);
    assert!(message.contains("min_up_h") && message.contains("daily_max_mwh"), "{message}");
}
