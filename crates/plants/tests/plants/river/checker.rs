//! The checker notices each broken rule.

use super::{lake, plain, pump};
use crate::price_taker::PriceTaker;

const PRICES: [f64; 3] = [1.0, 50.0, 2.0];

/// Pumps 100 m3/s in the first hour, generates in the second, and ends empty; each argument adds keys.
fn river(top: &str, turbine: &str, pumping: &str) -> String {
    lake("top", 0.0, top) + &lake("low", 1.0, "") + &plain("top", turbine) + &pump(pumping)
}

#[test]
fn a_schedule_fails_under_each_stricter_rule() {
    let loose = river("", "", "");
    let schedule = PriceTaker::new(&loose, &PRICES).schedule();
    let stricter = [
        ("final_hm3", river("final_hm3 = 0.1", "", "")),
        ("final_min_hm3", river("final_min_hm3 = 0.1", "", "")),
        ("min_release_m3s", river("min_release_m3s = 1", "", "")),
        ("min_spill_m3s", river("min_spill_m3s = 1", "", "")),
        ("water_balance", river("inflow_m3s = 1", "", "")),
        ("water_balance", river("", "to = 'low'\ndelay_minutes = 30", "")),
        ("ramp_up_m3s_per_h", river("", "ramp_up_m3s_per_h = 99", "")),
        ("ramp_down_m3s_per_h", river("", "ramp_down_m3s_per_h = 99", "")),
        ("max_hm3", loose.replacen("max_hm3 = 3.6", "max_hm3 = 0.3", 1)),
        ("min_hm3", loose.replace("initial_hm3 = 0.36", "initial_hm3 = 0.36\nmin_hm3 = 0.1")),
        ("curve", loose.replace("mw_per_m3s = 1\n", "mw_per_m3s = 1.01\n")),
        ("curve", loose.replace("1\nmax_m3s = 100", "1\nmax_m3s = 99")),
        ("max_m3s", loose.replace("'top'\nmax_m3s = 100", "'top'\nmax_m3s = 99")),
        ("min_m3s", loose.replace("'top'\nmax_m3s = 100", "'top'\nmax_m3s = 200\nmin_m3s = 101")),
        ("mw_per_m3s", loose.replace("1.25", "1.3")),
    ];
    for (rule, case) in stricter {
        let broken = PriceTaker::new(&case, &PRICES).broken_rules(&schedule);
        assert!(broken.contains(&rule), "{rule} is not among {broken:?}");
    }
}

#[test]
fn pumping_beside_its_own_turbine_is_noticed() {
    let both = PriceTaker::new(&river("max_spill_m3s = 0", "to = 'low'", "").replacen("3.6", "0", 1), &[-1.0]);
    let one_machine = PriceTaker::new(&river("", "to = 'low'", "reverses = 'top_plant'"), &[-1.0]);
    assert_eq!(one_machine.broken_rules(&both.schedule()), ["reverses"]);
}

#[test]
fn a_spill_beyond_its_limit_is_noticed() {
    let with = |keys| PriceTaker::new(&lake("top", 1.0, keys), &[1.0]);
    assert_eq!(with("max_spill_m3s = 99").broken_rules(&with("final_hm3 = 0").schedule()), ["max_spill_m3s"]);
}

#[test]
fn power_must_be_the_sum_of_the_machines() {
    let case = PriceTaker::new(&river("", "min_m3s = 1", ""), &PRICES);
    let mut schedule = case.schedule();
    schedule.power[1] += 1.0;
    schedule.details.iter_mut().find(|detail| detail.quantity == "on").unwrap().values[1] = 0.0;
    assert_eq!(case.broken_rules(&schedule), ["on", "on", "power"]);
}
