//! Reads `[[fuel]]`, and what a unit burns.

use offerstack_input::Table;
use offerstack_series::Series;

use crate::thermal::data::{Burner, Fuel};

pub(super) fn fuels(case: Table<'_>) -> Vec<Fuel> {
    let mut fuels: Vec<Fuel> = Vec::new();
    for table in case.tables("fuel") {
        let name = table.text("name").required();
        if !name.is_empty() && fuels.iter().any(|other| other.name == name) {
            table.fault("name", format!("another fuel is also named `{name}`"), "rename one of them");
        }
        fuels.push(Fuel {
            name,
            price: table.series("price").required(),
            co2_t_per_mwh: table.non_negative("co2_t_per_mwh").or(0.0),
            carbon_price: table.series("carbon_price").or(Series::default()),
        });
        table.only_with("carbon_price", "co2_t_per_mwh");
    }
    fuels
}

pub(super) fn burner(unit: Table<'_>, fuels: &[Fuel]) -> Option<Burner> {
    let no_load_fuel_mw = unit.non_negative("no_load_fuel_mw").or(0.0);
    let startup_fuel_mwh = unit.non_negative("startup_fuel_mwh").or(0.0);
    ["heat_rate", "no_load_fuel_mw", "startup_fuel_mwh"].into_iter().for_each(|key| unit.only_with(key, "fuel"));
    let names: Vec<&str> = fuels.iter().map(|fuel| fuel.name.as_str()).collect();
    let fuel = fuels[unit.reference("fuel", "fuel", &names).optional()?].clone();
    Some(Burner { fuel, no_load_fuel_mw, startup_fuel_mwh })
}
