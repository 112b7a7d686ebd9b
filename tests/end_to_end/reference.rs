//! The cases whose indicators two separate implementations agree on.

use serde_json::Value;

use crate::support::{Desk, assert_close, number, project};

fn matches(name: &str) {
    let folder = project(&format!("tests/reference/{name}"));
    let expected: Value =
        serde_json::from_str(&std::fs::read_to_string(format!("{folder}/expected.json")).unwrap()).unwrap();
    let command = if expected.as_object().unwrap().len() > 1 { "vss" } else { "solve" };
    let found = Desk::new().json(&[command, &format!("{folder}/case.toml"), "--gap", "1e-7"]);
    for (key, wanted) in expected.as_object().unwrap() {
        // A difference carries the tolerance of the two figures that it is taken from.
        let scale = if key == "vss" || key == "evpi" { 2.0 * number(&expected["rp"]) } else { number(wanted) };
        println!("{key}");
        assert_close(&found[key], number(wanted), 1e-5 * scale.abs());
    }
}

#[test]
fn every_method_reaches_the_optimum() {
    for name in ["early_commitment", "tied_prices", "wind_and_contract"] {
        let case = project(&format!("tests/reference/{name}/case.toml"));
        let solve = |method| Desk::new().json(&["solve", &case, "--gap", "1e-7", "--method", method]);
        let (extensive, decomposed) = (solve("extensive"), solve("decomposition"));
        assert_eq!(extensive["found_by"], "extensive");
        assert_close(&decomposed["rp"], number(&extensive["rp"]), 1e-6 * number(&extensive["rp"]));
    }
}

macro_rules! reference_cases {
    ($($name:ident),* $(,)?) => {$(
        #[test]
        fn $name() {
            matches(stringify!($name));
        }
    )*};
}

reference_cases!(
    cvar,
    early_commitment,
    fuel_and_carbon,
    hydro_cascade,
    hydro_outage,
    mean_variance,
    price_levels,
    price_maker,
    pumped_hydro,
    quarter_hours,
    solar_with_battery,
    storage_negative_prices,
    storage_warranty,
    thermal_curves,
    thermal_no_imbalance,
    thermal_nonconvex,
    three_markets,
    tied_prices,
    wind_and_contract,
    wind_strike_price,
);
