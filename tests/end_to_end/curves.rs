//! `offerstack curves`, and cases whose curves are past days' bids.

use serde_json::{Value, json};

use crate::support::{Desk, assert_close, number, shared};

// With our 30 MW at 5, the 130 MW that buyers want at 40 are met there. Without them the price is 45, at which the
// second buyer gives up her 30 MW; as we sell 10 MW she is served in full, and after 50 MW the offer at 40 is out.
const BIDS: &str =
    "unit,side,price,mw\nours,sell,5,30\nx,sell,10,80\ny,sell,40,40\ny,sell,70,50\nz,buy,500,100\nz,buy,45,30\n";

fn steps(summary: &Value) -> &Value {
    &summary["curves"][0]["steps"]
}

#[test]
fn our_own_units_are_left_out_and_the_curve_is_thinned_from_below() {
    let desk = Desk::with(&[("bids.csv", BIDS)]);
    let run = |more: &[&str]| desk.json(&[&["curves", "bids.csv", "--own-units", "ours"], more].concat());
    let whole = run(&["--max-mw", "60"]);
    assert_eq!(
        (&whole["curves"][0]["price"], steps(&whole)),
        (&json!(40.0), &json!([[10.0, 45.0], [50.0, 40.0], [60.0, 10.0]]))
    );
    assert_eq!(steps(&run(&[])), &json!([[10.0, 45.0], [30.0, 40.0]]));

    let thinned = run(&["--max-mw", "60", "--steps", "2", "--out", "q.csv"]);
    assert_close(&thinned["thinning_error"], 10.0 * 5.0 / 60.0, 1e-9);
    assert_eq!(desk.read("q.csv"), "scenario,probability,period,up_to_mw,price\nbids,1,1,50,40\nbids,1,1,60,10\n");
    assert!(desk.error(2, &["curves", "bids.csv", "--own-units", "ouds"]).contains("`ouds` has no bid"));
}

// 100 MW are offered at 20, but at that price they earn none of their fixed income, so the order is
// withdrawn. The order's steps for period 25 belong to no hour of that day.
#[test]
fn an_omie_order_that_misses_its_income_is_withdrawn() {
    let header = |code: u32, unit: &str, side: char, fixed: f64| {
        format!("{code:>10}    0{unit:<7}{:<30}{side}O{fixed:>17.3}  100.0 120250601100000\r\n", "CENTRAL AÑIL")
    };
    let step = |code: u32, period: u32, price: f64, mw: f64| {
        format!("{code:>10}    0{period:>3} 0 1 0{price:>17.3}{mw:>7.1}    0.00.000\r\n")
    };
    let headers = [header(1, "GAS1", 'V', 500_000.0), header(2, "HYD1", 'V', 0.0), header(3, "SHOP", 'C', 0.0)];
    let steps = (1..=25).flat_map(|t| [step(1, t, 20.0, 100.0), step(2, t, 60.0, 200.0), step(3, t, 900.0, 80.0)]);
    let desk = Desk::with(&[("CAB_20250602.1", &headers.concat()), ("DET_20250602.1", &steps.collect::<String>())]);
    let summary = desk.json(&["curves", "CAB_20250602.1", "DET_20250602.1"]);
    assert_eq!(summary["curves"].as_array().unwrap().len(), 24);
    assert_eq!([&summary["curves"][0]["price_as_offered"], &summary["curves"][0]["price"]], [20.0, 60.0]);

    desk.write("DET_20250602.1", &step(9, 1, 20.0, 100.0));
    assert!(desk.error(2, &["curves", "CAB_20250602.1"]).contains("DET_20250602.1:1: order 9 is not in"));
}

#[test]
fn omie_curves_by_the_quarter_hour_need_a_zone_when_the_market_splits() {
    let text = "OMIE;;;\n\nPeriodo;Fecha;Pais;Unidad;Tipo Oferta;Potencia Compra/Venta;Precio Compra/Venta;Ofertada (O)/Casada (C);
        H1Q1;15/10/2025;ES;;C;1.200,0;1.500,00;O;\nH1Q1;15/10/2025;ES;;V;2.000,0;-0,50;O;\nH1Q1;15/10/2025;PT;;V;900,0;-9,00;O;\n;;;;\n";
    let desk = Desk::with(&[("curva_pbc_20251015.1", text)]);
    assert!(desk.error(2, &["curves", "curva_pbc_20251015.1"]).contains("--zone"));
    assert_eq!(steps(&desk.json(&["curves", "curva_pbc_20251015.1", "--zone", "es"])), &json!([[1000.0, -0.5]]));
}

// Each past day is a scenario: 10 MW at 50 or at 70, from a unit that costs 20. The delivery day's bids are unknown.
#[test]
fn past_days_are_scenarios_and_the_delivery_day_is_not() {
    let case = "version = 1\nhorizon = { timezone = \"UTC\", day = 2025-03-03 }
        thermal = [{ name = \"gas\", min_mw = 0, max_mw = 10, marginal_cost = 20 }]
        market = [{ name = \"m\", price_quota = { bids = \"bids.csv\", demand_mw = 100 } }]";
    let bids = "day,price,mw\n2025-03-01,50,500\n2025-03-02,70,500\n2025-03-03,900,500\n";
    let solved = Desk::with(&[("case.toml", case), ("bids.csv", bids)]).json(&["solve", "case.toml"]);
    assert_close(&solved["rp"], 24.0 * 400.0, 1e-6);
}

#[test]
fn omies_own_files_clear_near_the_published_prices() {
    let Some(data) = shared("data") else { return };
    let curve = Desk::new().json(&["curves", &format!("{data}/curves/omie_curve_20090102_h1.txt")]);
    assert_eq!((&curve["bids"], &curve["curves"][0]["published"]), (&json!(1100 + 141), &json!(53.69)));

    let [orders, published] =
        ["curves/omie_DET_20250621.1", "exports/omie_marginalpdbc_20250621.1"].map(|file| format!("{data}/{file}"));
    let day = Desk::new().json(&["curves", &orders, "--published", &published, "--column", "ES"]);
    assert_eq!(day["curves"][0]["published"], 128.89);
    assert!(number(&day["mae"]) < 0.7 * number(&day["mae_as_offered"]), "{}", day["mae"]);
}
