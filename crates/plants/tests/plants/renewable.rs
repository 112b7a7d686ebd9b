//! Wind and sun with costs and support.

use offerstack_plants::Schedule;

use crate::price_taker::{PriceTaker, faults};

const PRICES: [f64; 4] = [-30.0, -5.0, 0.0, 80.0];
const PARK: &str = "[[renewable]]\nname = 'park'\nmax_mw = 10\navailable_mw = 12";

fn park(keys: &str) -> PriceTaker {
    PriceTaker::new(&format!("market = [{{ price = {PRICES:?} }}]\n{PARK}\n{keys}"), &PRICES)
}

#[test]
fn support_moves_the_price_at_which_a_park_is_curtailed() {
    for (keys, power, profit, break_even) in [
        ("", [0.0, 0.0, 10.0, 10.0], 800.0, 0.0),
        ("marginal_cost = 2", [0.0, 0.0, 0.0, 10.0], 780.0, 2.0),
        ("premium = 20", [0.0, 10.0, 10.0, 10.0], 1350.0, -20.0),
        ("premium = 20\nsupport_min_price = 0", [0.0, 0.0, 10.0, 10.0], 1200.0, 0.0),
        ("strike_price = 50", [10.0; 4], 2000.0, f64::NEG_INFINITY),
        ("strike_price = 50\nsupport_min_price = -10", [0.0, 10.0, 10.0, 10.0], 1500.0, -10.0),
        ("curtailable = false", [10.0; 4], 450.0, f64::NEG_INFINITY),
    ] {
        let taker = park(keys);
        taker.assert_both_give(&power, profit);
        assert_eq!(taker.plant.marginal_costs(taker.delivery(), 0, 50.0), [(break_even, 10.0)], "{keys}");
    }
    assert_eq!(park("curtailable = false").broken_rules(&Schedule::new([10.0, 9.0, 10.0, 10.0], 0)), ["curtailable"]);
}

#[test]
fn support_that_cannot_apply_is_refused() {
    assert!(faults(&format!("{PARK}\nstrike_price = 50")).contains("5: `strike_price` needs a first energy market"));
    assert!(faults(&format!("{PARK}\nsupport_min_price = 0")).contains("has no effect without `premium`"));
}
