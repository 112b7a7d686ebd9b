//! States as a file gives them.

use std::sync::Arc;

use offerstack_input::Document;
use offerstack_plants::Plant;

use crate::price_taker::{PriceTaker, assert_close};

fn in_state(taker: &PriceTaker, text: &str) -> Result<Arc<dyn Plant>, String> {
    let document = Document::parse("state.toml", text).unwrap();
    let plant = taker.plant.in_state(document.root().table("plant").unwrap(), &taker.reserves);
    document.finish().map(|()| plant).map_err(|faults| faults.to_string())
}

const UNIT: &str = "[[thermal]]\nname = 'the \"unit\"'\nmin_mw = 20\nmax_mw = 100\nmarginal_cost = 40\nmin_up_h = 3\nstartup_cost = 90\n";
const RIVER: &str = "
    reservoir = [
      { name = 'top', max_hm3 = 2, initial_hm3 = 1, inflow_m3s = 200, spills_to = 'low', spill_delay_h = 2, water_value = 9000 },
      { name = 'low', max_hm3 = 0.2, initial_hm3 = 0 },
    ]
    hydro = [
      { name = 'a', from = 'top', to = 'low', mw_per_m3s = 1, max_m3s = 90, delay_minutes = 100, ramp_up_m3s_per_h = 20 },
      { name = 'b', from = 'low', mw_per_m3s = 1, max_m3s = 150, min_m3s = 9, startup_cost = 50 },
    ]
    pump = [{ name = 'p', from = 'low', to = 'top', max_m3s = 9, mw_per_m3s = 2, startup_cost = 5 }]";
const BARRAGE: &str = "[[tidal]]\nname = 'bay'\nscheme = 'ebb'\ncyclic = false
    basin = { points = [[-3, 0], [3, 20]], initial_m = 1, sluice_m3s = 2000 }
    curves = [{ from_head_m = 0.5, points = [[0, 0], [900, 4]] }]
    tide = { start = 2025-06-12T00:00:00Z, constituents = [{ name = 'M2', amplitude_m = 2.8, phase_deg = 0 }] }";

#[test]
fn a_plant_read_from_its_state_goes_on_as_the_plant_itself_does() {
    let units =
        ["soak_h = 2.5", "count = 3", "linear_output = true\nramp_up_mw_per_h = 9"].map(|keys| format!("{UNIT}{keys}"));
    for text in units.iter().map(String::as_str).chain([RIVER, BARRAGE]) {
        let taker = PriceTaker::new(text, &[10.0, 20.0, 90.0, 30.0, 99.0, 99.0]);
        let (schedule, mut states) = (taker.schedule(), Vec::new());
        for cut in 1..=6 {
            let carried = taker.plant.after(taker.delivery(), &schedule, cut);
            states.push(carried.state(&[]));
            let read = in_state(&taker, &states[cut - 1]).unwrap();
            let [carried, read] = [carried, read].map(|plant| PriceTaker { plant, ..taker.clone() }.profit());
            assert_close(read, carried);
        }
        assert_ne!(states[0], states[5]);
    }
}

#[test]
fn a_state_that_does_not_fit_is_refused() {
    let taker = PriceTaker::new(RIVER, &[0.0]);
    let edited = |from, to| in_state(&taker, &taker.plant.state(&[]).replacen(from, to, 1)).unwrap_err();
    assert!(edited("[plant.top]", "[plant.tpo]").contains("the state of `top` is missing"));
    assert!(edited("initial_hm3 = 1", "initial_hm3 = -1").contains("state.toml:3: `initial_hm3` cannot be -1"));
    assert!(edited("spill_in_transit_m3s = []", "").contains("`spill_in_transit_m3s` is missing"));
}
