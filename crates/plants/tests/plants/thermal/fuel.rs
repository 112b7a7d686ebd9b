//! Fuel and carbon. A MWh of gas costs its price plus 0.2 t at 50.

use offerstack_plants::CostKind;

use super::{unit, unit_text};
use crate::price_taker::{PriceTaker, assert_all_close, assert_close, faults};

fn burning(keys: &str, gas: &str) -> String {
    format!("fuel = 'gas'\n{keys}\n[[fuel]]\nname = 'gas'\nprice = {gas}\nco2_t_per_mwh = 0.2\ncarbon_price = 50")
}

// The hours burn 2 * 100 + 5 = 205 MWh, the first 40 more; they cost 30 and then 40 each, beside 10 per MWh of power.
#[test]
fn fuel_is_paid_in_the_period_in_which_it_is_burnt() {
    let keys = "heat_rate = 2\nno_load_fuel_mw = 5\nstartup_fuel_mwh = 40";
    let taker = unit(&burning(keys, "[20, 30]"), &[100.0; 2]);
    taker.assert_both_give(&[100.0; 2], 20_000.0 - 2000.0 - 245.0 * 30.0 - 205.0 * 40.0);
    for schedule in [taker.schedule(), taker.own_schedule()] {
        assert_all_close(schedule.detail("unit", "fuel_mwh").unwrap(), &[245.0, 205.0]);
        assert_all_close(schedule.detail("unit", "co2_t").unwrap(), &[49.0, 41.0]);
        assert_close(taker.audit(&schedule).cost_of(CostKind::Carbon), 90.0 * 50.0);
    }
    let counted = unit(&burning(&format!("{keys}\ncount = 3"), "[20, 30]"), &[200.0; 2]).with_minutes(30);
    assert_all_close(counted.schedule().detail("unit", "fuel_mwh").unwrap(), &[3.0 * 142.5, 3.0 * 102.5]);
}

// At 30 per MWh of fuel the blocks cost 100 and 40: all 100 MW cost 70 each, and the cheap block cannot run alone.
#[test]
fn heat_rates_fill_in_order_where_they_fall() {
    let keys = burning("heat_rate = [{ up_to_mw = 50, rate = 3 }, { up_to_mw = 100, rate = 1 }]", "20");
    unit(&keys, &[65.0, 75.0]).assert_both_give(&[0.0, 100.0], 500.0);
    // Paid 30 per MWh burnt, a unit whose rate rises has falling costs of -20 and -80.
    let paid = burning("heat_rate = [{ up_to_mw = 50, rate = 1 }, { up_to_mw = 100, rate = 3 }]", "-40");
    unit(&paid, &[-55.0, -45.0]).assert_both_give(&[0.0, 100.0], 500.0);
}

#[test]
fn starts_are_limited_day_by_day() {
    let mut prices = [-100.0; 48];
    [(3, 20.0), (9, 40.0), (20, 30.0), (30, 15.0), (40, 12.0)].into_iter().for_each(|(t, price)| prices[t] = price);
    let taker: PriceTaker = unit("daily_max_starts = 1", &prices);
    let wanted: Vec<f64> = (0..48).map(|t| if t == 9 || t == 30 { 100.0 } else { 0.0 }).collect();
    taker.assert_both_give(&wanted, 3500.0);
    assert_eq!(taker.broken_rules(&unit("", &prices).schedule()), ["daily_max_starts"; 2]);
}

#[test]
fn slips_are_named() {
    for (keys, wanted) in [
        (burning("", "20"), "`heat_rate` is missing"),
        ("heat_rate = 2".into(), "`heat_rate` has no effect without `fuel`"),
        (burning("heat_rate = 2", "20").replacen("gas", "gaz", 1), "there is no fuel `gaz`; did you mean `gas`?"),
        (burning("heat_rate = [{ up_to_mw = 90, rate = 2 }]", "20"), "the rate blocks end at 90 MW, below max_mw 100"),
    ] {
        let found = faults(&unit_text(&keys));
        assert!(found.contains(wanted) && found.lines().count() == 1, "{keys}\n{found}");
    }
    assert_eq!(unit(&burning("heat_rate = 2", "30"), &[80.0]).notices(), "");
    assert!(unit(&burning("heat_rate = 7.2", "30"), &[80.0]).notices().contains("MMBtu"));
    assert!(unit(&burning("heat_rate = 2", "85"), &[80.0]).notices().contains("pence per therm"));
}
