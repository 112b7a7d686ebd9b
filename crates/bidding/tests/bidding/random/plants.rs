//! Random plants.

use super::Dice;

const FARM: &str = "[[renewable]]\nname = 'farm'\nmax_mw = 15\navailable_mw = 'wind'\n";

impl Dice {
    pub(super) fn plants(&mut self) -> String {
        let farm = self.pick(&["", "", FARM]).to_owned();
        let kind =
            if self.has_extra() || self.has_extra() { self.pick(&[4, 4, 5, 6, 7]) } else { self.pick(&[0, 1, 2, 3]) };
        farm + &match kind {
            0 => self.thermal("one"),
            1 => self.storage(),
            2 => self.thermal("one") + &self.storage(),
            3 => self.thermal("one") + &self.thermal("two"),
            4 => self.river(),
            5 => self.river() + &self.thermal("one"),
            6 => self.tidal(),
            _ => self.identical_units(),
        }
    }

    fn reserve_limits(&mut self) -> String {
        let names = self.reserves.clone();
        let limit = |name| format!("reserve_mw.{name} = {}\n", self.pick(&[0.0, 4.5, 20.0]));
        names.into_iter().map(limit).collect()
    }

    fn thermal(&mut self, name: &str) -> String {
        let (least, most) = (self.amount(5.0, 20.0), self.amount(30.0, 60.0));
        let initial = format!("initial = {{ on = true, hours = 1, mw = {} }}", least.ceil());
        let (no_load, startup) = (self.amount(0.0, 150.0), self.amount(0.0, 500.0).to_string());
        let usual = format!(
            "[[thermal]]\nname = '{name}'\nmin_mw = {least}\nmax_mw = {most}\nno_load_cost = {no_load}\nstartup_cost = {}
marginal_cost = [{{ up_to_mw = 25, cost = {} }}, {{ up_to_mw = {most}, cost = {} }}]
ramp_up_mw_per_h = {}\nmin_up_h = {}\nmin_down_h = {}\ncommitment = '{}'\n{}\n",
            self.extra_tiers().unwrap_or(&startup),
            self.amount(20.0, 70.0),
            self.amount(20.0, 70.0),
            self.amount(10.0, 50.0),
            self.pick(&[0, 1, 2]),
            self.pick(&[0, 1, 2]),
            self.mostly(&["recourse", "recourse", "before_offers"], &["must_run", "before_offers"]),
            self.mostly(&["", &initial], &["initial = { on = false, hours = 0.5 }", "initial = { on = true, mw = 28 }"]),
        );
        let features = self.extras(&[
            &["ramp_down_mw_per_h = 12", "ramp_down_mw_per_h = 40"],
            &["startup_limit_mw = 21", "shutdown_limit_mw = 22", "startup_limit_mw = 24\nshutdown_limit_mw = 20"],
            &["shutdown_cost = 90", "cooling = { cost = 200, time_constant_h = 2 }"],
            &["quadratic_cost = 0.2", "quadratic_cost = 0.2\ncost_segments = 3"],
            &["prohibited_zones_mw = [[22, 27]]", "daily_max_mwh = 45", "daily_min_mwh = 6", "available_mw = 29"],
            &["synchronisation_h = 0.25", "soak_h = 0.5", "desynchronisation_h = 0.5", "linear_output = true"],
            &["ramp_limits_reserve = true", "ramp_limits_total = true"],
            &["agc.holds_output = true", "agc = { min_mw = 21, max_mw = 29 }"],
        ]);
        usual + &features + &self.reserve_limits()
    }

    fn extra_tiers<'a>(&mut self) -> Option<&'a str> {
        self.has_extra().then_some("[{ after_hours_off = 0, cost = 50 }, { after_hours_off = 2, cost = 400 }]")
    }

    fn identical_units(&mut self) -> String {
        let units = format!(
            "[[thermal]]\nname = 'twin'\ncount = 2\nmin_mw = {}\nmax_mw = 20\nmarginal_cost = {}\nstartup_cost = 120\n",
            self.amount(0.0, 15.0),
            self.amount(20.0, 70.0)
        );
        units
            + &self.extras(&[
                &["min_up_h = 2", "min_down_h = 2"],
                &["commitment = 'before_offers'", "available_mw = 'wind'"],
                &["startup_limit_mw = 16", "shutdown_limit_mw = 16", "ramp_up_mw_per_h = 4"],
                &["initial = { on = true, hours = 1, mw = 18 }"],
            ])
    }

    fn storage(&mut self) -> String {
        let store = format!(
            "[[storage]]\nname = 'store'\ncharge_mw = {}\ndischarge_mw = {}\ncapacity_mwh = {}\ninitial_mwh = 5
charge_efficiency = {}\ndischarge_efficiency = {}\n",
            self.amount(5.0, 20.0),
            self.amount(5.0, 20.0),
            self.amount(10.0, 30.0),
            self.amount(0.8, 1.0),
            self.amount(0.8, 1.0),
        );
        store
            + &self.extras(&[&["final_min_mwh = 0", "final_min_mwh = 6"], &["discharge_cost = 7"]])
            + &self.reserve_limits()
    }

    /// A lake above a pond. A full hour of the upper turbine takes 0.1 hm³, or about 25 MWh.
    fn river(&mut self) -> String {
        let mut river = format!(
            "[[reservoir]]\nname = 'lake'\nmax_hm3 = 0.3\ninitial_hm3 = {}\nwater_value = {}\n",
            self.amount(0.05, 0.3),
            self.amount(0.0, 16_000.0)
        );
        river += &self.extras(&[
            &["inflow_m3s = 'wind'", "inflow_m3s = 12"],
            &["final_min_hm3 = 0.05", "final_hm3 = 0.05", "min_hm3 = 0.04"],
            &["spills_to = 'pond'", "spills_to = 'pond'\nspill_delay_minutes = 40", "max_spill_m3s = 20"],
            &["min_release_m3s = 2", "min_spill_m3s = 1"],
        ]);
        river += "[[reservoir]]\nname = 'pond'\nmax_hm3 = 0.1\ninitial_hm3 = 0.05\n";
        river += &self.extra(&["water_value = 3000", "water_value = 3000\nvalue_in_transit = true"]);
        river += &self.upper_turbine();
        river += &self.extra(&["[[hydro]]\nname = 'lower'\nfrom = 'pond'\nmw_per_m3s = 0.31\nmax_m3s = 25"]);
        if self.has_extra() {
            river += "[[pump]]\nname = 'pump'\nfrom = 'pond'\nto = 'lake'\nmax_m3s = 14\nmw_per_m3s = 1.13\n";
            river += self.pick(&["", "reverses = 'upper'\n", "min_m3s = 14\nstartup_cost = 30\n"]);
        }
        river
    }

    fn upper_turbine(&mut self) -> String {
        let curves = self.pick(&[
            "mw_per_m3s = 0.87\nmax_m3s = 28",
            "mw_per_m3s = 0.87\nmax_m3s = 28\nmin_m3s = 10",
            "curves = [{ from_hm3 = 0, points = [[6, 4], [14, 9], [22, 19], [28, 22.55]] }]",
            "curves = [{ from_hm3 = 0, points = [[6, 4], [28, 20]] }, { from_hm3 = 0.15, points = [[6, 5], [20, 19], [28, 24]] }]",
        ]);
        let features = self.extras(&[
            &["delay_h = 1", "delay_minutes = 20\nin_transit_m3s = 10"],
            &["startup_cost = 80"],
            &["ramp_up_m3s_per_h = 12", "ramp_down_m3s_per_h = 12"],
            &["initial = { on = true, m3s = 12 }"],
        ]);
        format!("[[hydro]]\nname = 'upper'\nfrom = 'lake'\nto = 'pond'\n{curves}\n{features}{}", self.reserve_limits())
    }

    fn tidal(&mut self) -> String {
        let scheme = self.pick(&["ebb", "flood", "double_effect", "two_basin"]);
        let mut barrage = format!(
            "[[tidal]]\nname = 'bay'\nscheme = '{scheme}'\ncyclic = {}
basin = {{ points = [[-3, 0], [0, 8], [3, 20]], initial_m = {}, sluice_m3s = 2000 }}
curves = [{{ from_head_m = 0.5, points = [[0, 0], [900, 4]] }}, {{ from_head_m = 1.5, points = [[200, 2], [900, 12]] }}]
tide = {{ start = 2025-06-12T00:00:00Z, constituents = [{{ name = 'M2', amplitude_m = 2.8, phase_deg = {} }}] }}\n",
            self.pick(&[true, false, false]),
            self.amount(-1.0, 2.0),
            self.amount(0.0, 360.0),
        );
        if scheme == "two_basin" {
            barrage += "low_basin = { points = [[-3, 0], [0, 12]], initial_m = -2, sluice_m3s = 2000 }\n";
        }
        barrage + &self.extra(&["pump = { max_m3s = 400, efficiency = 0.8, heads_m = [1, 3] }"])
    }
}
