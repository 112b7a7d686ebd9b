//! Plants behind a shared grid connection.

use offerstack_plants::by_member;

use crate::price_taker::{PriceTaker, assert_all_close, assert_close, faults};

/// A park of 10 MW that shines in the first hour, and a lossless store of 10 MW and 20 MWh.
fn site(store: &str, connection: &str) -> String {
    format!(
        "[[renewable]]\nname = 'park'\nmax_mw = 10\navailable_mw = [10, 0, 0]
        [[storage]]\nname = 'store'\ncharge_mw = 10\ndischarge_mw = 10\ncapacity_mwh = 20
        charge_efficiency = 1\ndischarge_efficiency = 1\n{store}
        [[connection]]\nname = 'site'\nplants = ['park', 'store']\n{connection}\n"
    )
}

#[test]
fn a_store_that_may_not_import_takes_what_the_connection_clips() {
    let taker = PriceTaker::new(&site("initial_mwh = 0", "export_mw = [6, 6, 4]\nimport_mw = 0"), &[50.0, -9.0, 80.0]);
    taker.assert_both_give(&[6.0, 0.0, 4.0], 620.0);
    let plants = [taker.plant.clone()];
    let own = by_member(&plants, &[taker.own_schedule()]);
    assert_eq!(own.iter().map(|(plant, _)| plant.name()).collect::<Vec<_>>(), ["store", "park"]);
    assert_all_close(&own[0].1.power, &[-4.0, 0.0, 4.0]);
    assert_eq!([0, 2].map(|t| taker.plant.position_range(t)), [(0.0, 6.0), (0.0, 4.0)]);

    let unlimited = PriceTaker::new(&site("initial_mwh = 0", ""), &taker.prices).schedule();
    assert_eq!(taker.broken_rules(&unlimited), ["export_mw", "import_mw", "export_mw"]);
}

// In the first hour the park sells 6 MW at 5, and leaves no room for reserve at 1; later the store holds 6 MW.
#[test]
fn reserve_must_fit_through_the_connection() {
    let holding = |direction: &str, limit: &str| {
        let market =
            format!("[[reserve]]\nname = 'held'\nkind = 'spinning'\ndirection = '{direction}'\nprice = [1, 1, 1]");
        let store = "initial_mwh = 10\ndischarge_cost = 99\ncharge_cost = 99\nreserve_mw.held = 10";
        PriceTaker::new(&(site(store, limit) + &market), &[5.0; 3]).profit()
    };
    assert_close(holding("up", "export_mw = 6"), 30.0 + 6.0 + 6.0);
    // Downward reserve is met by the park's 10 MW, and after dark by the 2 MW that may be drawn.
    assert_close(holding("down", "import_mw = 2"), 50.0 + 10.0 + 2.0 + 2.0);
}

#[test]
fn a_store_that_cannot_charge_at_night_may_leak_below_its_limit() {
    let store = "initial_mwh = 4\nmin_mwh = 4\nself_discharge_per_h = 0.5\nfinal_value = 0";
    let text = site(store, "import_mw = 0").replace("[10, 0, 0]", "[0, 0, 10]");
    PriceTaker::new(&text, &[1.0; 3]).assert_both_give(&[0.0, 0.0, 6.5], 6.5);
}

#[test]
fn a_connection_may_hold_a_river_or_some_of_its_machines() {
    let river = |plants: &str| {
        let text = format!(
            "reservoir = [{{ name = 'lake', max_hm3 = 9, initial_hm3 = 9 }}]
            hydro = [{{ name = 'a', from = 'lake', mw_per_m3s = 1, max_m3s = 30 }}, {{ name = 'b', from = 'lake', mw_per_m3s = 1, max_m3s = 20 }}]
            connection = [{{ name = 'line', plants = {plants}, export_mw = 25 }}]"
        );
        let taker = PriceTaker::new(&text, &[1.0]);
        (taker.profit().round(), taker.plant.greatest_output())
    };
    assert_eq!(
        ["['lake']", "['lake river']", "['a', 'b']", "['a']"].map(river),
        [25.0, 25.0, 25.0, 45.0].map(|mw| (mw, mw))
    );
}

#[test]
fn slips_are_named() {
    for (list, wanted) in [
        ("'prak', 'store'", "there is no plant `prak`; did you mean `park`?"),
        ("'park', 'park'", "listed twice"),
        ("", "no plants"),
    ] {
        let found = faults(&site("initial_mwh = 0", "").replace("'park', 'store'", list));
        assert!(found.contains(wanted) && found.lines().count() == 1, "{found}");
    }
}
