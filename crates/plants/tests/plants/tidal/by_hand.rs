//! Optima worked out by hand, and schedules that the checker must refuse.

use offerstack_milp::Error;

use super::barrage;
use crate::price_taker::{PriceTaker, assert_close};

const PUMP: &str = "pump = { max_m3s = 1000, efficiency = 0.5, heads_m = [0.5, 1] }";
const LOW_BASIN: &str = "low_basin = { points = [[-5, 0], [-1, 7.2], [5, 50.4]], initial_m = 0, sluice_m3s = 9000 }";

fn case(scheme: &str, sea_m: &[f64], keys: &str, prices: &[f64]) -> PriceTaker {
    PriceTaker::new(&barrage(scheme, &format!("sea_level_m = {sea_m:?}"), keys), prices)
}

// Flood generation lifts the basin to 1 m at a mean head of 3.5; ebb generation brings it back at 4.5.
#[test]
fn each_scheme_generates_in_its_own_directions() {
    let profit = |scheme| case(scheme, &[4.0, -4.0], "", &[1.0, 10.0]).profit();
    assert_close(profit("ebb"), 300.0);
    assert_close(profit("flood"), 30.0);
    assert_close(profit("double_effect"), 330.0);
}

#[test]
fn flood_generation_may_have_curves_of_its_own() {
    let keys = "flood_curves = [{ from_head_m = 1, points = [[0, 0], [1000, 7]] }]";
    assert_close(case("double_effect", &[4.0, -4.0], keys, &[1.0, 10.0]).profit(), 307.0);
}

// The head starts at 3.2 m. Its mean stays at 3 m for a fall of 0.4 m: 400 m3/s give 12 MW, and 1,000 only 10.
#[test]
fn the_head_halfway_through_a_period_picks_the_curve() {
    assert_close(case("ebb", &[-3.2], "cyclic = false", &[1.0]).profit(), 12.0);
}

// The basin fills to the sea's 0.3 m and no further, so 300 m3/s can go before it is back at 0.
#[test]
fn sluices_run_only_downhill() {
    let (profit, schedule) = case("ebb", &[0.3, -4.0], "", &[1.0, 1.0]).try_solve().unwrap();
    assert_close(profit, 9.0);
    assert_close(schedule.detail("bay basin", "level_m").unwrap()[0], 0.3);
}

// Pumping 1,000 m3/s at a mean lift of 0.5 m takes 1025 x 9.81 x 0.5 / 0.5 kW, and they give 30 MW later.
#[test]
fn pumping_pays_for_its_lift_and_its_losses() {
    assert_close(case("ebb", &[0.0, -4.0], PUMP, &[1.0, 1.0]).profit(), 30.0 - 10.05525);
    assert_close(case("flood", &[0.0, 4.0], PUMP, &[1.0, 1.0]).profit(), 30.0 - 10.05525);
    assert_close(case("ebb", &[-1.1, -4.0], PUMP, &[1.0, 1.0]).profit(), 0.0);
}

// A day that ends 1 m down hands that level on, and a low sea cannot restore it.
#[test]
fn a_cyclic_level_can_be_out_of_reach() {
    let first_day = case("ebb", &[-4.0], "cyclic = false", &[1.0]);
    let cyclic = case("ebb", &[-4.0], "", &[1.0]);
    let plant = cyclic.plant.after(cyclic.delivery(), &first_day.schedule(), 1);
    assert_eq!(PriceTaker { plant, ..cyclic }.try_solve().unwrap_err(), Error::Infeasible);
}

// The high basin fills to 2 m in the first hour, the low one drains to -2 m in the second, and in the third the sea
// is of no help. Below -1 m the low basin is half as large as the high one, so q m3/s cost a mean head of
// (1 + 2) q / 2000 of the 4 m: the better curve holds up to 667 m3/s, or 20 MW. With the low basin's sluices open to
// a sea at -2 m, all 1,000 m3/s keep a head of 3.5 m.
#[test]
fn two_basins_work_against_each_other() {
    let keys = format!("cyclic = false\n{LOW_BASIN}");
    assert_close(case("two_basin", &[2.0, -2.0, 0.0], &keys, &[0.0, 0.0, 1.0]).profit(), 20.0);
    assert_close(case("two_basin", &[2.0, -2.0, -2.0], &keys, &[0.0, 0.0, 1.0]).profit(), 30.0);
}

#[test]
fn a_schedule_fails_under_each_stricter_rule() {
    let loose = barrage("ebb", "sea_level_m = [0.5, 0.5, -4, -4]", PUMP);
    let prices = [99.0, 1.0, 9.0, 9.0];
    let schedule = PriceTaker::new(&loose, &prices).schedule();
    let stricter = [
        ("sluice_downhill", "[0.5, 0.5,", "[0.4, 0.5,"),
        ("sluice_m3s", "sluice_m3s = 2000", "sluice_m3s = 499"),
        ("curve", "[1000, 30]", "[1000, 29]"),
        ("curve", "from_head_m = 3", "from_head_m = 6"),
        ("curve", "'ebb'", "'flood'"),
        ("ebb_downhill", "-4, -4]", "1, 1]"),
        ("pump", "efficiency = 0.5", "efficiency = 0.49"),
        ("pump", "max_m3s = 1000", "max_m3s = 999"),
        ("pump", "[0.5, 0.5,", "[0.5, 0.4,"),
        ("water_balance", "initial_m = 0", "initial_m = -0.1"),
        ("level_m", "[5, 36]", "[0, 18], [5, 37]"),
        ("content_hm3", "[5, 36]", "[1, 21.6]"),
    ];
    for (rule, was, now) in stricter {
        let broken = PriceTaker::new(&loose.replace(was, now), &prices).broken_rules(&schedule);
        assert!(broken.contains(&rule), "{rule} is not among {broken:?}");
    }
    let emptied = case("ebb", &[-4.0], "cyclic = false", &[1.0]).schedule();
    assert_eq!(case("ebb", &[-4.0], "", &[1.0]).broken_rules(&emptied), ["cyclic"]);
}
