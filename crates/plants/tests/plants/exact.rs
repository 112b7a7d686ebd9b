//! Each plant's own exact method against its rows, on random plants and payoffs.

use std::collections::BTreeSet;

use offerstack_input::Document;
use offerstack_milp::{Error, Settings};
use offerstack_plants::{Audit, Delivery, Payoff, Reserve, Schedule, read_plants, respond_by_rows};
use offerstack_recursion::Piecewise;
use offerstack_series::{Horizon, Scenarios};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::price_taker::assert_close;

const PERIODS: usize = 8;

struct Draw(ChaCha8Rng);

impl Draw {
    fn number(&mut self, from: f64, to: f64) -> f64 {
        self.0.random_range(from..to)
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.random_range(0..options.len())]
    }

    /// A price, a position with imbalance prices in either order, or now and then a narrow range.
    fn payment(&mut self, price: f64, from: f64, to: f64) -> Piecewise {
        let (price, x) = (self.number(-0.3 * price, 2.0 * price), self.number(from, to));
        match self.0.random_range(0..20) {
            0..8 => Piecewise::line(price),
            8..19 => Piecewise::kinked(x, price + self.number(-10.0, 40.0), price - self.number(-10.0, 40.0)),
            _ => Piecewise::line(price).within(x, x + self.pick(&[0.0, 30.0])),
        }
    }

    fn thermal(&mut self) -> String {
        let (min, hours) = (self.number(10.0, 50.0), self.number(0.1, 4.0));
        let commitment = self.pick(&["recourse", "recourse", "before_offers", "must_run"]);
        let initial = if commitment == "must_run" || self.pick(&[true, false]) {
            format!("on = true, mw = {}", self.number(min, 100.0))
        } else {
            "on = false".into()
        };
        let [a, b, c, up, down] = [(); 5].map(|()| self.number(20.0, 70.0));
        let [start, stop] = [(); 2].map(|()| self.number(min, 100.0));
        let [min_up, min_down] = [(); 2].map(|()| self.number(0.0, 3.0));
        let zones = if initial == "on = false" && self.pick(&[true, false]) {
            "prohibited_zones_mw = [[55, 70], [80, 100]]"
        } else {
            ""
        };
        let (hot, holds) = (self.number(0.0, 500.0), self.pick(&[true, false]));
        format!(
            "[[thermal]]\nname = 'unit'\nmin_mw = {min}\nmax_mw = 100\nno_load_cost = 150\nshutdown_cost = 40
            marginal_cost = [{{ up_to_mw = 30, cost = {a} }}, {{ up_to_mw = 65, cost = {b} }}, {{ up_to_mw = 100, cost = {c} }}]
            startup_cost = [{{ after_hours_off = 0, cost = {hot} }}, {{ after_hours_off = 2, cost = 600 }}]
            ramp_up_mw_per_h = {up}\nramp_down_mw_per_h = {down}\nstartup_limit_mw = {start}\nshutdown_limit_mw = {stop}
            min_up_h = {min_up}\nmin_down_h = {min_down}\ninitial = {{ {initial}, hours = {hours} }}
            {zones}
            commitment = '{commitment}'\nreserve_mw = {{ held = 20 }}\nagc = {{ holds_output = {holds} }}"
        )
    }

    fn derated_thermal(&mut self) -> String {
        let available = [(); PERIODS].map(|()| self.number(0.0, 300.0));
        format!("{}\navailable_mw = {available:?}", self.thermal())
    }

    fn gas_unit(&mut self) -> String {
        let ([low, high], gas) =
            ([(); 2].map(|()| self.number(0.2, 1.0)), [(); PERIODS].map(|()| self.number(-5.0, 20.0)));
        let unit = self.thermal().replace("min_up_h", "min_up_h = 0 #").replace("min_down_h", "min_down_h = 0 #");
        format!(
            "{unit}\nfuel = 'gas'\nheat_rate = [{{ up_to_mw = 45, rate = {low} }}, {{ up_to_mw = 100, rate = {high} }}]
            no_load_fuel_mw = 4\nstartup_fuel_mwh = 9\ndaily_max_starts = {}\n[[fuel]]\nname = 'gas'\nprice = {gas:?}",
            self.pick(&[0, 1, 1, 2])
        )
    }

    fn store_with_every_key(&mut self) -> String {
        let [min, max, available] =
            [(0.0, 30.0), (70.0, 120.0), (0.0, 150.0)].map(|(from, to)| [(); PERIODS].map(|()| self.number(from, to)));
        let store = self.storage().replace("final_min_mwh", "final_min_mwh = 40 #");
        format!(
            "{store}\nmin_mwh = {min:?}\nmax_mwh = {max:?}\navailable_mw = {available:?}\ndaily_max_cycles = {}
            self_discharge_per_h = 0.01\ncharge_cost = 2\nfinal_value = 30\n{}",
            self.number(0.3, 1.5),
            self.pick(&["", "final_shortfall_cost = 25"])
        )
    }

    fn shared_connection(&mut self) -> String {
        let (name, plant) =
            self.pick(&[("store", Self::store_with_every_key as fn(&mut Self) -> String), ("unit", Self::thermal)]);
        let (plant, export) =
            (plant(self).replace("reserve_mw = { held = 20 }", ""), [(); PERIODS].map(|()| self.number(70.0, 160.0)));
        format!(
            "{plant}\n{}\npremium = 12\n{}\nmarginal_cost = 9
            [[connection]]\nname = 'site'\nplants = ['wind', '{name}', 'sun']\nexport_mw = {export:?}\nimport_mw = {}
            [[connection]]\nname = 'cable'\nplants = ['wind']\nexport_mw = 60",
            self.renewable(),
            self.renewable().replace("wind", "sun"),
            self.pick(&[0, 20])
        )
    }

    fn storage(&mut self) -> String {
        let [charge, discharge, initial, last] = [(); 4].map(|()| self.number(5.0, 100.0));
        let [gain, loss] = [(); 2].map(|()| self.number(0.6, 1.0));
        format!(
            "[[storage]]\nname = 'store'\ncharge_mw = {charge}\ndischarge_mw = {discharge}\ncapacity_mwh = 120
            charge_efficiency = {gain}\ndischarge_efficiency = {loss}\ninitial_mwh = {initial}\nfinal_min_mwh = {last}
            discharge_cost = 3"
        )
    }

    fn renewable(&mut self) -> String {
        let available = [(); PERIODS].map(|()| self.number(0.0, 130.0));
        format!("[[renewable]]\nname = 'wind'\nmax_mw = 100\navailable_mw = {available:?}")
    }
}

fn agrees_with_its_rows(seeds: u64, lowest_mw: f64, case: fn(&mut Draw) -> String) {
    let mut feasible = 0;
    for seed in 0..seeds {
        let mut draw = Draw(ChaCha8Rng::seed_from_u64(seed));
        let direction = draw.pick(&["both", "both", "up", "down"]);
        let text = format!("kind = 'regulation'\ndirection = '{direction}'\n{}", case(&mut draw));
        let document = Document::parse("case.toml", &text).unwrap();
        let reserves = [Reserve::read("held", document.root())];
        let plant = read_plants(document.root(), &reserves).remove(0);
        document.finish().unwrap_or_else(|faults| panic!("{faults}"));
        let (horizon, scenarios) =
            (Horizon::undated(PERIODS, draw.pick(&[30, 60])).unwrap(), Scenarios::certain(PERIODS));
        let delivery =
            Delivery::new(&horizon, scenarios.get(0), &reserves).looking_ahead_from(draw.pick(&[5, PERIODS]));

        let power = (0..PERIODS).map(|_| draw.payment(50.0, lowest_mw, 100.0)).collect();
        let reserve =
            (0..PERIODS).map(|_| Piecewise::line(draw.number(-5.0, 30.0)).within(0.0, draw.number(0.0, 40.0)));
        let mut payoff = Payoff::new(power, vec![reserve.collect()]);
        if !plant.decided_before_offers().is_empty() {
            let mut on = || Piecewise::line(draw.number(-500.0, 500.0)).within(draw.pick(&[0.0, 0.0, 0.0, 1.0]), 1.0);
            payoff.early = vec![(0..PERIODS).map(|_| on()).collect()];
        }

        // The search under a limit on cycles leaves a day that has no schedule, or that is hard, to the rows.
        let Some(exact) = plant.self_schedule(delivery, &payoff) else {
            assert!(text.contains("daily_max_cycles"), "{text}");
            continue;
        };
        match (exact, respond_by_rows(&*plant, delivery, &payoff, &Settings::default().with_gap(1e-9))) {
            (Err(Error::Infeasible), Err(Error::Infeasible)) => {}
            (Ok(exact), Ok(solved)) => {
                assert_close(exact.profit, solved.profit);
                let mut audit = Audit::new(PERIODS);
                plant.check(delivery, &exact.schedule, &mut audit);
                assert_eq!(audit.violations(), [], "{text}");
                assert_close(payoff.of(&*plant, &exact.schedule) + audit.profit(), exact.profit);
                let names = |schedule: &Schedule| {
                    schedule.details.iter().map(|one| (one.unit.clone(), one.quantity)).collect::<BTreeSet<_>>()
                };
                assert_eq!(names(&exact.schedule), names(&solved.schedule));
                feasible += 1;
            }
            both => panic!("{text}\n{both:?}"),
        }
    }
    assert!(feasible > seeds / 2, "only {feasible} of {seeds} cases were feasible");
}

#[test]
fn a_thermal_unit_agrees_with_its_rows() {
    agrees_with_its_rows(100, 0.0, Draw::thermal);
}

#[test]
fn a_derated_unit_agrees_with_its_rows() {
    agrees_with_its_rows(100, 0.0, Draw::derated_thermal);
}

#[test]
fn a_store_agrees_with_its_rows() {
    agrees_with_its_rows(50, -60.0, Draw::storage);
}

#[test]
fn a_renewable_plant_agrees_with_its_rows() {
    agrees_with_its_rows(20, 0.0, Draw::renewable);
}

#[test]
fn a_unit_with_fuel_and_a_limit_on_starts_agrees_with_its_rows() {
    agrees_with_its_rows(100, 0.0, Draw::gas_unit);
}

#[test]
fn a_store_with_every_key_agrees_with_its_rows() {
    agrees_with_its_rows(150, -60.0, Draw::store_with_every_key);
}

#[test]
fn plants_behind_a_connection_agree_with_their_rows() {
    agrees_with_its_rows(60, 0.0, Draw::shared_connection);
}
