//! Outages overrule limits, days share theirs, and ties go to the fewest starts. Units have 20 to 100 MW at a cost of 10.

use super::{OFF, schedule, unit};
use crate::price_taker::{PriceTaker, assert_all_close, assert_close};

const AT_FULL: &str = "initial = { on = true, hours = 30, mw = 100 }";

#[test]
fn a_derating_does_not_wait_for_the_ramp() {
    let keys = format!("ramp_down_mw_per_h = 10\nshutdown_limit_mw = 20\n{AT_FULL}");
    let at_once = unit(&format!("{keys}\navailable_mw = 60"), &[20.0; 3]);
    at_once.assert_both_give(&[60.0; 3], 1800.0);
    assert!(at_once.notices().contains("ramp_down_mw_per_h in period 1, which gives way"), "{}", at_once.notices());
    // The ramp gives way no further than it must, however low the price.
    unit(&format!("{keys}\navailable_mw = 60"), &[0.0; 3]).assert_both_give(&[60.0, 50.0, 40.0], -1500.0);
    unit(&format!("{keys}\navailable_mw = [100, 60, 60]"), &[20.0; 3]).assert_both_give(&[90.0, 60.0, 60.0], 2100.0);
    assert_eq!(at_once.broken_rules(&schedule(&[59.0; 3], &[])), ["ramp_down_mw_per_h"]);
}

#[test]
fn a_derating_that_leaves_time_to_ramp_excuses_nothing() {
    let taker = unit(
        &format!("ramp_down_mw_per_h = 20\navailable_mw = [100, 100, 60]\nshutdown_limit_mw = 20\n{AT_FULL}"),
        &[20.0; 3],
    );
    taker.assert_both_give(&[100.0, 80.0, 60.0], 2400.0);
    assert_eq!(taker.broken_rules(&schedule(&[100.0, 100.0, 60.0], &[])), ["ramp_down_mw_per_h"]);
    assert!(!taker.notices().contains("gives way"));
}

#[test]
fn a_trip_does_not_wait_for_the_shut_down_limit_or_the_minimum_up_time() {
    let keys =
        "shutdown_limit_mw = 30\nstartup_limit_mw = 40\nmin_up_h = 5\ninitial = { on = true, hours = 1, mw = 100 }";
    unit(&format!("{keys}\navailable_mw = [0, 100, 100]"), &[20.0; 3]).assert_both_give(&[0.0, 40.0, 100.0], 1400.0);
    // With an hour's warning it comes down to its limit, or as near as the ramp allows.
    unit(&format!("{keys}\navailable_mw = [100, 0, 0]"), &[20.0; 3]).assert_both_give(&[30.0, 0.0, 0.0], 300.0);
    let slow = format!("{keys}\navailable_mw = [100, 0, 0]\nramp_down_mw_per_h = 25");
    unit(&slow, &[20.0; 3]).assert_both_give(&[75.0, 0.0, 0.0], 750.0);
    let counted = unit(&format!("{keys}\navailable_mw = [0, 100, 100]\ncount = 2"), &[20.0; 3]);
    counted.assert_solves_to(&[0.0, 80.0, 200.0], 2800.0);
}

#[test]
fn a_unit_does_not_start_into_an_outage_that_would_cut_its_minimum_up_time() {
    let taker = unit("min_up_h = 3\navailable_mw = [100, 100, 0]", &[20.0; 3]);
    taker.assert_both_give(&[0.0; 3], 0.0);
    assert_eq!(taker.broken_rules(&schedule(&[50.0, 50.0, OFF], &[])), ["min_up_h"]);
}

#[test]
fn a_must_run_unit_comes_back_as_soon_as_it_may() {
    let keys = format!(
        "commitment = 'must_run'\nmin_down_h = 2\nmin_up_h = 4\navailable_mw = [100, 0, 100, 100, 0, 100, 100]\n{AT_FULL}"
    );
    let wanted = [20.0, 0.0, 0.0, 20.0, 0.0, 0.0, 20.0];
    unit(&keys, &[5.0; 7]).assert_both_give(&wanted, -300.0);
    unit(&format!("{keys}\ncount = 3"), &[5.0; 7]).assert_solves_to(&wanted.map(|mw| 3.0 * mw), -900.0);
    assert_eq!(
        unit(&keys, &[5.0; 7]).broken_rules(&schedule(&[20.0, OFF, OFF, 20.0, OFF, OFF, OFF], &[])),
        ["must_run"]
    );
    let resting = "commitment = 'must_run'\nmin_down_h = 2\ninitial = { on = false, hours = 1 }";
    unit(resting, &[5.0; 2]).assert_both_give(&[0.0, 20.0], -100.0);
}

#[test]
fn a_trip_cuts_a_start_up_or_a_desynchronisation_short() {
    let soaking = "soak_h = 3\ninitial = { on = true, hours = 1, mw = 5 }\navailable_mw = [100, 0, 100]";
    unit(soaking, &[20.0; 3]).assert_solves_to(&[10.0, 0.0, 5.0], 150.0);
    let falling = "desynchronisation_h = 4\ninitial = { on = true, mw = 15 }\navailable_mw = [100, 0, 100]";
    unit(falling, &[20.0; 3]).assert_solves_to(&[10.0, 0.0, 100.0], 1100.0);
    let running = format!("desynchronisation_h = 4\n{AT_FULL}\navailable_mw = [100, 0, 0]");
    unit(&running, &[20.0; 3]).assert_solves_to(&[20.0, 0.0, 0.0], 200.0);
}

// 100 of 400 MWh are available, so a quarter of the 300 MWh is owed.
#[test]
fn a_day_with_too_little_available_owes_its_share_of_the_daily_energy() {
    unit("daily_min_mwh = 300\navailable_mw = [0, 0, 0, 100]", &[0.0; 4])
        .assert_solves_to(&[0.0, 0.0, 0.0, 75.0], -750.0);
}

#[test]
fn hours_that_look_ahead_get_their_share_of_the_daily_limits() {
    let ahead = |keys, price| PriceTaker { look_ahead: 6, ..unit(keys, &[price; 30]) };
    assert_close(ahead("daily_max_mwh = 400", 20.0).profit(), 10.0 * (400.0 + 100.0));
    assert_close(ahead("daily_min_mwh = 1200", 0.0).profit(), -10.0 * (1200.0 + 300.0));
    // A quarter of two starts rounds up to one.
    let peaks: Vec<f64> = (0..30).map(|t| if t % 2 == 0 { 20.0 } else { -100.0 }).collect();
    let starts = PriceTaker { look_ahead: 6, ..unit("daily_max_starts = 2", &peaks) };
    assert_close(starts.own_schedule().power.iter().sum(), 300.0);
}

#[test]
fn a_unit_does_not_start_or_stop_for_nothing() {
    let idle = unit("min_mw = 0", &[5.0, 10.0, 5.0, 10.0]);
    let steady = unit("min_mw = 0", &[20.0, 5.0, 20.0, 20.0]);
    for (taker, on) in [(idle, [0.0; 4]), (steady, [1.0; 4])] {
        for schedule in [taker.schedule(), taker.own_schedule()] {
            assert_all_close(schedule.detail("unit", "on").unwrap(), &on);
        }
    }
}

#[test]
fn figures_that_look_wrong_get_a_notice() {
    assert_eq!(unit("ramp_up_mw_per_h = 10\nstartup_limit_mw = 100", &[0.0]).notices(), "");
    for (keys, wanted) in [
        ("max_mw = 400000", "is it in kW"),
        ("available_mw = 100000", "is it in kW"),
        ("ramp_up_mw_per_h = 10", "has no startup_limit_mw"),
        ("ramp_down_mw_per_h = 10", "has no shutdown_limit_mw"),
    ] {
        assert!(unit(keys, &[0.0]).notices().contains(wanted), "{keys}");
    }
}
