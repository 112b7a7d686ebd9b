//! Turbines that sell reserve, at 1 per MW in a single hour.

use super::{lake, plain, pump, turbine};
use crate::price_taker::{PriceTaker, assert_close, faults};

const LIMIT: &str = "reserve_mw.held = 500";
const UP: &str = "kind = 'spinning'";
const DOWN: &str = "kind = 'spinning'\ndirection = 'down'";
const OFFLINE: &str = "kind = 'non_spinning'";
/// From 40 to 70 MW; the last 10 MW take 2 m3/s each, and at full flow a MW takes 10/7.
const CURVE: &str = "reserve_mw.held = 500\ncurves = [{ from_hm3 = 0, points = [[50, 40], [80, 60], [100, 70]] }]";

fn case(river: &str, product: &str, price: f64) -> PriceTaker {
    PriceTaker::new(&format!("{river}[[reserve]]\nname = 'held'\n{product}\nprice = [1]"), &[price])
}

fn curved(hours: f64, keys: &str) -> String {
    lake("top", hours, keys) + &turbine("top", CURVE)
}

fn held(river: &str, product: &str, price: f64) -> f64 {
    case(river, product, price).schedule().reserve[0][0]
}

#[test]
fn reserve_stays_within_the_curve_and_its_limit() {
    let river = curved(5.0, "");
    assert_close(held(&river, UP, 0.0), 30.0);
    assert_close(held(&river, DOWN, 0.0), 30.0);
    assert_close(held(&river, "kind = 'regulation'", 0.0), 15.0);
    assert_close(held(&river, OFFLINE, 0.0), 70.0);
    assert_close(held(&river, "kind = 'operating'", 0.0), 70.0);
    assert_close(held(&river.replace("= 500", "= 9"), UP, 0.0), 9.0);
    assert_close(held(&river, UP, -1.0), 0.0);
}

// Of 70 m3/s-hours, running takes 50, and the other 20 back 10 MW at 2 m3/s each. Standing still, all 70 back 49 MW.
#[test]
fn upward_reserve_is_backed_by_water() {
    assert_close(held(&curved(0.7, ""), UP, 0.0), 10.0);
    assert_close(held(&curved(0.7, ""), &format!("{UP}\nduration_h = 2"), 0.0), 5.0);
    assert_close(held(&curved(0.7, ""), OFFLINE, 0.0), 49.0);
}

#[test]
fn two_turbines_cannot_count_the_same_water() {
    let river = lake("top", 1.5, "") + &plain("top", LIMIT) + &plain("top", LIMIT).replace("top_plant", "twin");
    assert_close(held(&river, UP, 0.0), 150.0);
    assert_eq!(case(&river, UP, 0.0).integers(), 0);
}

// Without a spillway, room for 20 m3/s-hours takes 10 MW, and so do the 20 m3/s above the minimum release.
#[test]
fn downward_reserve_needs_somewhere_for_the_water_to_go() {
    assert_close(held(&curved(9.8, "min_release_m3s = 80"), DOWN, 1.0), 30.0);
    assert_close(held(&curved(9.8, "max_spill_m3s = 0"), DOWN, 1.0), 10.0);
    assert_close(held(&curved(5.0, "max_spill_m3s = 0\nmin_release_m3s = 80"), DOWN, 1.0), 10.0);
}

fn pumped(keys: &str) -> String {
    curved(5.0, "") + &lake("low", 1.0, "") + &pump(keys)
}

#[test]
fn a_machine_that_pumps_holds_nothing() {
    assert_close(held(&pumped(""), OFFLINE, -10.0), 70.0);
    assert_close(held(&pumped("reverses = 'top_plant'"), OFFLINE, -10.0), 0.0);
}

#[test]
fn reserve_that_cannot_be_delivered_is_caught() {
    let river = curved(5.0, "");
    let weaker = river.replace("[100, 70]", "[90, 65]");
    let stricter = [
        ("reserve_mw", (&river, UP), (river.replace("= 500", "= 29"), UP)),
        ("reserve_mw", (&river, UP), (river.clone(), OFFLINE)),
        ("reserve_mw", (&river, OFFLINE), (river.clone(), UP)),
        ("reserve_up_mw", (&river, UP), (weaker.clone(), UP)),
        ("reserve_offline_mw", (&river, OFFLINE), (weaker, OFFLINE)),
        ("reserve_down_mw", (&river, UP), (river.clone(), DOWN)),
        ("reserve_up_hm3", (&river, UP), (curved(5.0, "min_hm3 = 1.5"), UP)),
        ("reserve_down_hm3", (&curved(9.8, ""), DOWN), (curved(9.8, "max_spill_m3s = 999"), DOWN)),
        ("reserve_down_m3s", (&river, DOWN), (curved(5.0, "max_spill_m3s = 999\nmin_release_m3s = 999"), DOWN)),
        ("reserve_mw", (&pumped(""), OFFLINE), (pumped("reverses = 'top_plant'"), OFFLINE)),
    ];
    for (rule, (loose, product), (strict, strict_product)) in stricter {
        let schedule = case(loose, product, -0.01).schedule();
        let broken = case(&strict, strict_product, 0.0).broken_rules(&schedule);
        assert!(broken.contains(&rule), "{rule} is not among {broken:?}");
    }
}

#[test]
fn a_curve_that_cannot_back_reserve_is_refused() {
    let with = |was, now| {
        faults(&format!("{}[[reserve]]\nname = 'held'\n{OFFLINE}\nprice = [1]", curved(5.0, "").replace(was, now)))
    };
    assert!(with("[100, 70]", "[100, 60]").starts_with("case.toml:9: a curve is flat or falls"));
    assert!(with("from_hm3 = 0", "from_hm3 = 1").starts_with("case.toml:9: the plant cannot start below 1 hm3"));
}
