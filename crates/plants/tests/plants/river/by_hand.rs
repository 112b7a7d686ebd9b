//! Optima worked out by hand.

use offerstack_milp::{Error, Model, Settings};
use offerstack_series::Scenarios;

use super::{lake, plain, pool, pump, turbine};
use crate::price_taker::{PriceTaker, assert_close, plants};

fn profit(parts: &[String], prices: &[f64]) -> f64 {
    PriceTaker::new(&parts.concat(), prices).profit()
}

// Water for an hour and a half: 100 MWh at 50 and 50 MWh at 30.
#[test]
fn a_plain_plant_needs_no_binaries() {
    let case = PriceTaker::new(&(lake("top", 1.5, "") + &plain("top", "")), &[10.0, 50.0, 30.0]);
    assert_eq!(case.integers(), 0);
    assert_close(case.profit(), 6500.0);
}

// 150 m3/s-hours cannot give two hours at 80, so one runs at 100. 160 with a minimum of 70 give 90 and 70.
#[test]
fn a_minimum_discharge_forbids_a_trickle() {
    assert_close(profit(&[lake("top", 1.5, ""), plain("top", "min_m3s = 80")], &[10.0, 50.0, 30.0]), 5000.0);
    assert_close(profit(&[lake("top", 1.6, ""), plain("top", "min_m3s = 70")], &[10.0, 50.0, 30.0]), 6600.0);
}

// Half the water gives 10 MW, not the 50 MW of the chord.
#[test]
fn a_nonconcave_curve_is_followed_exactly() {
    let curve = "curves = [{ from_hm3 = 0, points = [[0, 0], [50, 10], [100, 100]] }]";
    assert_close(profit(&[lake("top", 0.5, ""), turbine("top", curve)], &[1.0]), 10.0);
}

// 100 m3/s must pass the turbine at a price of -1, and gives 90 MW however unwelcome that is.
#[test]
fn a_concave_curve_cannot_waste_water() {
    let curve = "curves = [{ from_hm3 = 0, points = [[0, 0], [100, 90], [200, 100]] }]";
    assert_close(profit(&[pool("top", "inflow_m3s = 100\nmax_spill_m3s = 0"), turbine("top", curve)], &[-1.0]), -90.0);
}

// The lake must lose 150 m3/s but only 45 MW are wanted: 50 m3/s pass the turbine and the rest spills.
#[test]
fn a_concave_curve_beside_a_spillway_needs_no_binaries() {
    let curve = "curves = [{ from_hm3 = 0, points = [[0, 0], [100, 90], [200, 135]] }]";
    let case = PriceTaker::new(&(lake("top", 1.5, "final_hm3 = 0") + &turbine("top", curve)), &[1.0]);
    assert_eq!(case.integers(), 0);
    assert_close(case.profit(), 112.5);

    let mut model = Model::default();
    let operation = case.plant.formulate(case.delivery(), &mut model).operation;
    model.add("wanted", operation.power[0].clone().equals(45.0));
    model.maximise(&operation.detail("top_plant", "flow_m3s").unwrap()[0]);
    let schedule = case.plant.schedule(&operation, &model.solve(&Settings::default()).unwrap());
    assert_close(schedule.detail("top_plant", "flow_m3s").unwrap()[0], 50.0);
    assert!(case.broken_rules(&schedule).is_empty());
}

// The first hour ends on the boundary and takes the better curve; the second ends below it.
#[test]
fn the_content_at_the_end_of_a_period_picks_the_curve() {
    let curves = "curves = [{ from_hm3 = 0, points = [[100, 60]] }, { from_hm3 = 0.36, points = [[100, 100]] }]";
    assert_close(profit(&[lake("top", 2.0, ""), turbine("top", curves)], &[2.0, 1.0]), 260.0);
}

#[test]
fn below_its_first_curve_a_plant_stands_still() {
    let curves = "curves = [{ from_hm3 = 0.54, points = [[0, 0], [100, 100]] }]";
    assert_close(profit(&[lake("top", 2.0, ""), turbine("top", curves)], &[1.0]), 50.0);
}

// Running through the dip at 50 MW loses 50; a second start costs 300, and the first is saved by `initial`.
#[test]
fn start_up_costs_bridge_a_dip() {
    let keys = "min_m3s = 50\nstartup_cost = 300";
    let prices = [10.0, -1.0, 10.0];
    assert_close(profit(&[lake("top", 5.0, ""), plain("top", keys)], &prices), 1650.0);
    assert_close(profit(&[lake("top", 5.0, ""), plain("top", &format!("{keys}\ninitial.on = true"))], &prices), 1950.0);
}

// From 20 m3/s up by 30 an hour: 50, 80. To be at 0 in the dear hour after them, down by 60: 50, 60, 0.
#[test]
fn discharge_ramps_start_from_the_initial_flow() {
    let keys = "ramp_up_m3s_per_h = 30\nramp_down_m3s_per_h = 60\ninitial = { on = true, mw = 20 }";
    let river = [lake("top", 5.0, ""), plain("top", keys)];
    assert_close(profit(&river, &[1.0, 1.0]), 130.0);
    assert_close(profit(&river, &[1.0, 1.0, -9.0]), 110.0);
}

// 50 on starting, 60, and back to 50 in order to stop.
#[test]
fn a_slow_plant_may_still_start_and_stop() {
    let keys = "min_m3s = 50\nramp_up_m3s_per_h = 10\nramp_down_m3s_per_h = 10";
    assert_close(profit(&[lake("top", 5.0, ""), plain("top", keys)], &[1.0, 1.0, 1.0, -99.0]), 160.0);
}

fn two_stations(delay: &str) -> String {
    let upper = pool("top", "inflow_m3s = [100, 0, 0]") + &plain("top", &format!("to = 'low'\n{delay}"));
    upper + &pool("low", "") + &plain("low", "")
}

// The upper plant earns 100. After 75 minutes, 75 m3/s pass the lower plant at 10 and 25 at 100.
// 1.25 hours round up to two, so that all of it passes at 100.
#[test]
fn minutes_split_an_arrival_and_hours_round_up() {
    let prices = [1.0, 10.0, 100.0];
    assert_close(profit(&[two_stations("delay_minutes = 75")], &prices), 100.0 + 750.0 + 2500.0);
    assert_close(profit(&[two_stations("delay_h = 1.25")], &prices), 100.0 + 10_000.0);
    assert_close(profit(&[two_stations("delay_h = 3")], &prices), 100.0);
}

// After 90 minutes: (40 + 20) / 2 in the first hour, (20 + 100) / 2 in the second, 100 / 2 in the third.
#[test]
fn water_in_transit_arrives() {
    let case = two_stations("delay_minutes = 90\nin_transit_m3s = [7, 40, 20]");
    assert_close(profit(&[case], &[1.0, 10.0, 100.0]), 100.0 + 30.0 + 600.0 + 5000.0);
    assert_close(profit(&[two_stations("delay_h = 48\nin_transit_m3s = 10")], &[1.0, 10.0, 100.0]), 100.0 + 1110.0);
}

// Quarter-hours: 25 MWh at 4, and half an hour later 25 MWh at 8.
#[test]
fn short_periods_scale_water_and_delays() {
    let case = PriceTaker::new(&two_stations("delay_h = 0.5"), &[4.0, 1.0, 8.0]).with_minutes(15);
    assert_close(case.profit(), 300.0);
}

// Of 100 m3/s-hours, 20 must go in the cheap hour: through the turbine if it counts, past it if not.
#[test]
fn environmental_flows_take_their_share() {
    let with = |keys| profit(&[lake("top", 1.0, keys), plain("top", "")], &[1.0, 10.0]);
    assert_close(with("min_release_m3s = 20"), 20.0 + 800.0);
    assert_close(with("min_spill_m3s = [20, 0]"), 800.0);
}

// 100 MWh are 0.36 hm3, worth 3,600 in the lake: only the price of 40 beats that.
#[test]
fn end_targets_and_water_values_hold_water_back() {
    let with = |keys, prices: &[f64]| profit(&[lake("top", 2.0, keys), plain("top", "")], prices);
    assert_close(with("water_value = 10000", &[30.0, 40.0]), 400.0);
    assert_close(with("final_min_hm3 = 0.54", &[30.0, 40.0]), 2000.0);
    assert_close(with("final_hm3 = 0.36\nmax_spill_m3s = 0", &[-30.0, -40.0]), -3000.0);
}

// The hour's water is still on its way at the end: lost by default, else worth 360.
#[test]
fn water_in_transit_can_keep_its_value() {
    let with = |keys: &str| {
        let low = lake("low", 0.0, &format!("water_value = 1000\n{keys}"));
        profit(&[lake("top", 1.0, ""), plain("top", "to = 'low'\ndelay_h = 2"), low], &[1.0])
    };
    assert_close(with(""), 100.0);
    assert_close(with("value_in_transit = true"), 460.0);
}

// A canal of 30 m3/s feeds the only plant.
#[test]
fn a_reservoir_may_have_several_spillways() {
    let canal = "[[spillway]]\nname = 'canal'\nfrom = 'top'\nto = 'low'\nmax_m3s = 30\n".to_string();
    assert_close(profit(&[lake("top", 5.0, ""), canal, pool("low", ""), plain("low", "")], &[1.0, 2.0]), 90.0);
}

fn pumped(keys: &str) -> [String; 4] {
    [pool("top", "max_spill_m3s = 0"), lake("low", 5.0, ""), plain("top", "to = 'low'"), pump(keys)]
}

// At -10, two machines burn 25 MW between them. One machine cannot.
#[test]
fn a_reversible_machine_never_pumps_and_generates_at_once() {
    assert_close(profit(&pumped(""), &[-10.0]), 250.0);
    assert_close(profit(&pumped("reverses = 'top_plant'"), &[-10.0]), 0.0);
    assert_close(profit(&pumped("reverses = 'top_plant'\nmin_m3s = 10"), &[-10.0]), 0.0);
}

// Pumping costs 125 x 10 and a start of 50; the water sells for 100 x 40.
#[test]
fn a_fixed_speed_pump_pays_for_its_start() {
    let river =
        [lake("top", 0.0, ""), lake("low", 5.0, ""), plain("top", ""), pump("min_m3s = 100\nstartup_cost = 50")];
    assert_close(profit(&river, &[10.0, 40.0]), 2700.0);
}

#[test]
fn inflows_may_be_random() {
    let mut case = PriceTaker::new(&(pool("top", "inflow_m3s = 'rain'") + &plain("top", "")), &[1.0, 2.0]);
    case.scenarios = Scenarios::new(vec!["rain".into()], 2, vec![1.0], vec![30.0, 400.0]).unwrap();
    assert_close(case.profit(), 230.0);
}

#[test]
fn a_target_out_of_reach_is_infeasible() {
    let case = PriceTaker::new(&(lake("top", 1.0, "final_hm3 = 2") + &plain("top", "min_m3s = 5")), &[1.0]);
    assert_eq!(case.try_solve().unwrap_err(), Error::Infeasible);
}

#[test]
fn unconnected_rivers_are_separate_plants() {
    let lakes = [lake("a", 1.0, ""), lake("b", 1.0, ""), lake("c", 1.0, "spills_to = 'a'"), lake("d", 1.0, "")];
    let rivers = plants(&(lakes.concat() + &plain("d", "to = 'b'") + &plain("b", "") + &plain("c", "")));
    let found: Vec<_> = rivers.iter().map(|river| (river.name(), river.greatest_output())).collect();
    assert_eq!(found, [("a river", 100.0), ("b river", 200.0)]);
}

// The rest of an optimal schedule is optimal from the state that its first part leaves, wherever it is cut.
#[test]
fn the_next_day_carries_on_where_this_one_ends() {
    let keys = "to = 'low'\ndelay_minutes = 150\nin_transit_m3s = [10, 30]\nramp_up_m3s_per_h = 40";
    let top = lake("top", 4.0, "spills_to = 'low'\nspill_delay_h = 1\nmin_spill_m3s = 5") + &plain("top", keys);
    let case = top + &lake("low", 0.1, "") + &plain("low", "min_m3s = 20\nstartup_cost = 70");
    let prices = [9.0, 5.0, 7.0, 3.0, 8.0, 6.0];
    let whole = PriceTaker::new(&case, &prices);
    let (profit, schedule) = whole.try_solve().unwrap();
    let on = schedule.detail("low_plant", "on").unwrap();
    for cut in 1..prices.len() {
        let starts = (0..cut).filter(|&t| on[t] > 0.5 && (t == 0 || on[t - 1] < 0.5)).count();
        let earned: f64 = (0..cut).map(|t| prices[t] * schedule.power[t]).sum::<f64>() - 70.0 * starts as f64;
        let plant = whole.plant.after(whole.delivery(), &schedule, cut);
        assert_close(earned + PriceTaker { plant, ..PriceTaker::new(&case, &prices[cut..]) }.profit(), profit);
    }
}
