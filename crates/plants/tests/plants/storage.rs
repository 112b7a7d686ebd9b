//! Stores by hand arithmetic, and stores that make no sense.

use jiff::civil::date;
use jiff::tz::TimeZone;
use offerstack_plants::Schedule;
use offerstack_series::Horizon;

use crate::price_taker::{PriceTaker, assert_close, faults};

/// 10 MW each way and 20 MWh; a fifth is lost each way. Energy is worth nothing.
fn store(product: &str, initial_mwh: f64) -> PriceTaker {
    let text = format!(
        "[[storage]]\nname = 'store'\ncharge_mw = 10\ndischarge_mw = 10\ncapacity_mwh = 20\ncharge_efficiency = 0.8
        discharge_efficiency = 0.8\ninitial_mwh = {initial_mwh}\nfinal_min_mwh = 0\nreserve_mw = {{ held = 15 }}
        [[reserve]]\nname = 'held'\nkind = 'spinning'\n{product}\nprice = [1]"
    );
    PriceTaker::new(&text, &[0.0])
}

#[test]
fn reserve_is_backed_by_energy_space_and_power() {
    // 4 MWh give 3.2 MW for an hour, or 12.8 MW for a quarter of one, by ceasing to charge at 2.8 MW.
    assert_close(store("", 4.0).profit(), 3.2);
    assert_close(store("duration_h = 0.25", 4.0).profit(), 12.8);
    // 4 MWh of space take in 5 MW for an hour.
    assert_close(store("direction = 'down'", 16.0).profit(), 5.0);
    // With energy to spare, a band in both directions is half of the 20 MW between the limits.
    assert_close(store("direction = 'both'\nduration_h = 0.25", 10.0).profit(), 10.0);
}

#[test]
fn reserve_that_is_not_backed_is_caught() {
    let cases = [
        ("reserve_up_mwh", "", 4.0, 3.3),
        ("reserve_down_mwh", "direction = 'down'", 16.0, 5.1),
        ("reserve_up_mw", "duration_h = 0", 4.0, 11.0),
        ("reserve_down_mw", "direction = 'down'\nduration_h = 0", 4.0, 11.0),
        ("reserve_mw", "", 4.0, -1.0),
    ];
    for (rule, product, stored_mwh, held) in cases {
        let mut idle = Schedule::new([0.0], 1).with("store", "stored_mwh", [stored_mwh]);
        idle.reserve[0][0] = held;
        assert_eq!(store(product, stored_mwh).broken_rules(&idle), [rule]);
    }
}

/// A lossless store of 10 MW and 20 MWh, with more keys.
fn lossless(keys: &str) -> String {
    format!(
        "[[storage]]\nname = 'store'\ncharge_mw = 10\ndischarge_mw = 10\ncapacity_mwh = 20
        charge_efficiency = 1\ndischarge_efficiency = 1\n{keys}\n"
    )
}

fn taker(keys: &str, prices: &[f64]) -> PriceTaker {
    PriceTaker::new(&lossless(keys), prices)
}

#[test]
fn each_slip_gives_one_fault() {
    for (keys, wanted) in [
        (
            "final_min_mwh = 21",
            "8: final_min_mwh 21 exceeds capacity_mwh 20; lower final_min_mwh or raise capacity_mwh",
        ),
        ("max_mwh = [20, 90]", "8: max_mwh 90 exceeds capacity_mwh 20;"),
        ("min_mwh = [1, 12]\nmax_mwh = 10", "8: min_mwh 12 exceeds max_mwh 10;"),
        ("self_discharge_per_h = 2", "8: `self_discharge_per_h` cannot be 2; give a share"),
        (
            "final_shortfall_cost = 9\nfinal_value = 5",
            "8: `final_shortfall_cost` has no effect without `final_min_mwh`",
        ),
    ] {
        let found = faults(&lossless(&format!("{keys}\ninitial_mwh = 0")));
        assert!(found.starts_with(&format!("case.toml:{wanted}")) && !found.contains('\n'), "{found}");
    }
    assert!(taker("initial_mwh = 0\nself_discharge_per_h = 0.1", &[0.0]).notices().contains("not per cent"));
}

#[test]
fn a_store_rests_where_a_cycle_earns_nothing() {
    taker("initial_mwh = 20\nfinal_min_mwh = 5", &[0.0, 0.0, 0.0, 120.0])
        .assert_both_give(&[0.0, 0.0, 0.0, 10.0], 1200.0);
    taker("initial_mwh = 10", &[30.0; 4]).assert_both_give(&[0.0; 4], 0.0);
}

#[test]
fn a_measured_content_outside_the_limits_gets_back_as_soon_as_it_can() {
    let above = taker("initial_mwh = 21\nmax_mwh = 5\nfinal_min_mwh = 0", &[-1.0; 3]);
    above.assert_both_give(&[10.0, 6.0, 0.0], -16.0);
    assert!(above.notices().contains("initial_mwh = 21, outside its limits of 0 to 5"), "{}", above.notices());
    taker("initial_mwh = 1\nmin_mwh = 15", &[9.0; 3]).assert_both_give(&[-10.0, -4.0, 0.0], -126.0);
    let late = Schedule::new([-9.0, -5.0, 0.0], 0).with("store", "stored_mwh", [10.0, 15.0, 15.0]);
    assert_eq!(taker("initial_mwh = 1\nmin_mwh = 15", &[9.0; 3]).broken_rules(&late), ["min_mwh"]);
}

#[test]
fn an_outage_overrules_the_target_for_the_end() {
    taker("initial_mwh = 0\nfinal_min_mwh = 20\navailable_mw = [0, 4]", &[9.0; 2])
        .assert_both_give(&[0.0, -4.0], -36.0);
}

// 19% an hour leaves 0.9 after two quarter-hours, so 2 of 20 MWh are bought back, in the last and cheapest one.
#[test]
fn self_discharge_compounds_within_the_hour() {
    let leaking =
        taker("initial_mwh = 20\nself_discharge_per_h = 0.19\ndischarge_cost = 5", &[9.0, 8.0]).with_minutes(15);
    leaking.assert_both_give(&[0.0, -8.0], -16.0);
}

// A MWh is worth 30 at the end, 50 more below the target of 5, and charging costs 4.
#[test]
fn the_end_has_a_value_and_a_soft_target() {
    let keys = "initial_mwh = 10\nfinal_value = 30\ncharge_cost = 4\nfinal_min_mwh = 5\nfinal_shortfall_cost = 50";
    taker(keys, &[25.0]).assert_both_give(&[-10.0], 10.0);
    taker(keys, &[27.0]).assert_both_give(&[0.0], 0.0);
    taker(keys, &[70.0]).assert_both_give(&[5.0], 200.0);
    taker(keys, &[90.0]).assert_both_give(&[10.0], 350.0);
}

// Each day may deliver 15 MWh. The first has 25 hours, so its last hour, the dearest, still counts for it.
#[test]
fn cycles_are_counted_by_local_day() {
    let mut prices = vec![0.0; 49];
    [(10, 50.0), (20, 40.0), (24, 90.0), (30, 10.0), (40, 20.0)].into_iter().for_each(|(t, price)| prices[t] = price);
    let horizon = Horizon::dated(TimeZone::get("Europe/Madrid").unwrap(), date(2025, 10, 26), 2, 60).unwrap();
    let days = PriceTaker { horizon, ..taker("initial_mwh = 0\ndaily_max_cycles = 0.75", &prices) };
    assert_close(days.revenue(&days.own_schedule()), (900.0 + 250.0) + (200.0 + 50.0));
    assert_eq!(days.broken_rules(&taker("initial_mwh = 0", &prices).schedule()), ["daily_max_cycles"; 2]);
    // Six hours that look ahead get a quarter of the 15 MWh.
    let ahead = PriceTaker { look_ahead: 6, ..taker("initial_mwh = 0\ndaily_max_cycles = 0.75", &prices[..30]) };
    assert_close(ahead.revenue(&ahead.own_schedule()), (500.0 + 200.0) + 3.75 * 90.0);
}

#[test]
fn reserve_counts_from_the_limits_of_its_own_period() {
    let holding = |keys: &str, product: &str| {
        let market = format!("[[reserve]]\nname = 'held'\nkind = 'spinning'\n{product}\nprice = [1, 1]");
        taker(
            &format!("{keys}\nfinal_min_mwh = 0\ncharge_cost = 9\ndischarge_cost = 9\nreserve_mw.held = 99\n{market}"),
            &[0.0; 2],
        )
        .profit()
    };
    assert_close(holding("initial_mwh = 10\nmin_mwh = [4, 7]", ""), 6.0 + 3.0);
    assert_close(holding("initial_mwh = 10\nmax_mwh = [16, 12]", "direction = 'down'"), 6.0 + 2.0);
    assert_close(holding("initial_mwh = 10\navailable_mw = [10, 2]", ""), 10.0 + 2.0);
    // It starts below the limit, which only rules out reserve in that period.
    assert_close(holding("initial_mwh = 3\nmin_mwh = [4, 0]", ""), -9.0 + 4.0);
}
