//! What real desks add to a random case: fuel, warranties, support, outages and shared connections.

use super::Dice;

impl Dice {
    pub(super) fn with_desk_keys(&mut self, mut case: String) -> String {
        let support = [
            "premium = 20",
            "premium = 'b'\nsupport_min_price = 0",
            "strike_price = 50",
            "strike_price = 50\nsupport_min_price = 0",
        ];
        let support = if case.contains("price_quota") { &support[..1] } else { &support[..] };
        let unit: &[&[&str]] = &[
            &[
                "fuel = 'gas'\nheat_rate = 1.5\nno_load_fuel_mw = 3\nstartup_fuel_mwh = 8",
                "fuel = 'gas'\nheat_rate = [{ up_to_mw = 17, rate = 1.7 }, { up_to_mw = 60, rate = 1.2 }]",
            ],
            if case.contains("available_mw = 29") || case.contains("'twin'") {
                &["daily_max_starts = 1"]
            } else {
                &["daily_max_starts = 1", "available_mw = 'wind'"]
            },
        ];
        let store: &[&[&str]] = &[
            &["charge_cost = 4", "self_discharge_per_h = 0.01"],
            &["min_mwh = 6", "max_mwh = 'wind'", "available_mw = 'wind'"],
            &["daily_max_cycles = 0.2", "daily_max_cycles = 0.6"],
            &["final_value = 50", "final_shortfall_cost = 40"],
        ];
        let by_name: [(&str, &[&[&str]]); 7] = [
            ("farm", &[&["marginal_cost = 3", "curtailable = false"], support]),
            ("one", unit),
            ("twin", unit),
            ("store", store),
            ("lake", &[&["spill_cost = 500", "max_release_m3s = 21"]]),
            ("pond", &[&["final_min_hm3 = 0.08\nfinal_shortfall_cost = 9000"]]),
            ("upper", &[&["available_mw = 'wind'", "available_mw = 0"]]),
        ];
        for (name, options) in by_name {
            let line = format!("name = '{name}'\n");
            case = case.replace(&line, &(line.clone() + &self.extras(options)));
        }
        let layers = "water_value = [{ up_to_hm3 = 0.15, value = 17000 }, { up_to_hm3 = 0.3, value = 6000 }] #";
        for (from, to) in
            [("water_value = ", layers), ("max_hm3 = 0.3", "max_hm3 = 0.2"), ("max_m3s = 14\n", "max_m3s = 'wind'\n")]
        {
            if self.has_extra() {
                case = case.replacen(from, to, 1);
            }
        }
        if case.contains("fuel = ") {
            let price = self.pick(&["9", "'wind'", "'b'"]);
            case += &format!("[[fuel]]\nname = 'gas'\nprice = {price}\nco2_t_per_mwh = 0.2\ncarbon_price = 20\n");
        }
        if self.has_extra() { self.with_connection(case) } else { case }
    }

    fn with_connection(&mut self, case: String) -> String {
        let names = ["farm", "one", "two", "store", "upper", "bay", "twin"].map(|name| format!("'{name}'"));
        let mut listed: Vec<String> =
            names.into_iter().filter(|name| case.contains(&format!("name = {name}"))).collect();
        listed.truncate(self.pick(&[2, 3]));
        // The sweep tells by this name that several plants beside the farm leave no dynamic program.
        let name = if listed.iter().filter(|&name| name != "'farm'").count() > 1 { "hub" } else { "site" };
        let (export, import) = (self.pick(&["19.5", "40", "'wind'"]), self.pick(&["0", "4", "'wind'"]));
        format!(
            "{case}[[connection]]\nname = '{name}'\nplants = [{}]\nexport_mw = {export}\nimport_mw = {import}\n",
            listed.join(", ")
        )
    }
}
