//! Limits by period, outages, measured contents, values of water, and ties.

use super::{lake, plain, pool, pump, turbine};
use crate::price_taker::{PriceTaker, assert_all_close, assert_close};

fn station(hours: f64, lake_keys: &str, keys: &str, prices: &[f64]) -> PriceTaker {
    PriceTaker::new(&(lake("top", hours, lake_keys) + &plain("top", keys)), prices)
}

#[test]
fn water_is_kept_where_releasing_it_earns_nothing() {
    let schedule = station(5.0, "inflow_m3s = 200", "", &[50.0, 0.0, 60.0]).schedule();
    assert_all_close(&schedule.power, &[100.0, 0.0, 100.0]);
    assert_all_close(schedule.detail("top", "spill_m3s").unwrap(), &[0.0; 3]);
    // With room for 150 m3/s for an hour, the rest is spilled once the lake is full, also by a model with binaries.
    for keys in ["", "min_m3s = 10\nstartup_cost = 1"] {
        let schedule = station(8.5, "inflow_m3s = 200", keys, &[50.0; 3]).schedule();
        assert_all_close(schedule.detail("top", "spill_m3s").unwrap(), &[0.0, 50.0, 100.0]);
    }
}

#[test]
fn a_lake_outside_its_limits_gets_back_as_soon_as_it_can() {
    let flooded = station(12.5, "max_spill_m3s = 0", "", &[-1.0; 4]);
    flooded.assert_solves_to(&[100.0, 100.0, 50.0, 0.0], -250.0);
    assert!(flooded.notices().contains("initial_hm3 = 4.5, outside its limits of 0 to 3.6"), "{}", flooded.notices());
    station(12.5, "max_release_m3s = 200", "", &[1.0; 2]).assert_solves_to(&[100.0; 2], 200.0);
    station(12.5, "max_spill_m3s = 0", "ramp_up_m3s_per_h = 50", &[-1.0; 3])
        .assert_solves_to(&[50.0, 100.0, 100.0], -250.0);
    // 100 m3/s flow in and 20 must leave, so it is back within the third hour, with 40 m3/s to spare.
    let dry = station(0.0, "min_hm3 = 0.72\ninflow_m3s = 100\nmin_release_m3s = 20", "", &[9.0, 9.0, 1.0]);
    dry.assert_solves_to(&[20.0, 20.0, 60.0], 420.0);
    let lax = station(0.0, "inflow_m3s = 100\nmin_release_m3s = 20", "", &[9.0, 9.0, 1.0]).schedule();
    assert_eq!(dry.broken_rules(&lax), ["min_hm3"; 3]);
}

#[test]
fn a_flooded_lake_still_takes_what_comes_from_above() {
    let above = pool("above", "inflow_m3s = 60\nspills_to = 'top'");
    let text = above + &lake("top", 11.0, "max_spill_m3s = 0") + &plain("top", "");
    PriceTaker::new(&text, &[-1.0; 3]).assert_solves_to(&[100.0, 100.0, 80.0], -280.0);
}

#[test]
fn an_outage_does_not_wait_for_the_ramp() {
    let keys = "ramp_down_m3s_per_h = 10\ninitial = { on = true, m3s = 100 }";
    station(9.0, "", &format!("{keys}\navailable_mw = [0, 40]"), &[1.0; 2]).assert_solves_to(&[0.0, 40.0], 40.0);
    station(9.0, "", &format!("{keys}\navailable_mw = [99, 40, 40]"), &[-1.0; 3])
        .assert_solves_to(&[90.0, 40.0, 30.0], -160.0);
    station(9.0, "", "min_m3s = 30\navailable_mw = [29, 31]", &[1.0; 2]).assert_solves_to(&[0.0, 31.0], 31.0);
}

#[test]
fn limits_by_period_hold() {
    station(5.0, "min_hm3 = [1.62, 0]", "", &[1.0; 2]).assert_solves_to(&[50.0, 100.0], 150.0);
    station(5.0, "max_release_m3s = [30, 70]\nmin_spill_m3s = 10", "", &[1.0; 2]).assert_solves_to(&[20.0, 60.0], 80.0);
    let pumped = lake("top", 0.0, "")
        + &lake("low", 5.0, "")
        + &pump("min_m3s = 30").replace("max_m3s = 100", "max_m3s = [80, 20]");
    let taker = PriceTaker::new(&pumped, &[-1.0; 2]);
    taker.assert_solves_to(&[-100.0, 0.0], 100.0);
    assert_eq!(taker.plant.greatest_consumption(), 100.0);
}

// A hm3 makes 1 / 0.0036 MWh, so the layers are worth 36 and 18 per MWh, and the soft target adds 9.
#[test]
fn water_is_worth_its_layer() {
    let layers = "water_value = [{ up_to_hm3 = 0.72, value = 10000 }, { up_to_hm3 = 3.6, value = 5000 }]";
    station(2.5, layers, "", &[30.0]).assert_solves_to(&[50.0], 50.0 * 12.0);
    station(2.5, layers, "", &[40.0]).assert_solves_to(&[100.0], 50.0 * 22.0 + 50.0 * 4.0);
    let soft = format!("{layers}\nfinal_min_hm3 = 0.81\nfinal_shortfall_cost = 2500");
    station(2.5, &soft, "", &[40.0]).assert_solves_to(&[50.0], 25.0 * 22.0 + 25.0 * 13.0);
    // The 150 m3/s on their way fill the lower layer but for 50, so of 100 more, half are worth 36 and half 18.
    let below = lake("top", 1.0, "") + &lake("low", 0.0, &format!("{layers}\nvalue_in_transit = true"));
    let sent = below + &plain("top", "to = 'low'\ndelay_minutes = 90\nin_transit_m3s = 100");
    PriceTaker::new(&sent, &[0.0]).assert_solves_to(&[100.0], 50.0 * 36.0 + 50.0 * 18.0);
}

// Spill costs 3.6 per m3/s and hour, which a curve that flattens must not dodge by passing water without its power.
#[test]
fn spill_has_its_cost() {
    let full = pool("top", "inflow_m3s = 100\nspill_cost = 1000");
    let text = full + &turbine("top", "curves = [{ from_hm3 = 0, points = [[0, 0], [50, 50], [100, 60]] }]");
    assert_close(PriceTaker::new(&text, &[-5.0]).profit(), -300.0);
    assert_close(PriceTaker::new(&text, &[-7.0]).profit(), -360.0);
}
