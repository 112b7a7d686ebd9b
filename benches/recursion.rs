//! One plant's self-schedule by its recursion, beside HiGHS on the same plant's rows. The prices are made up.

use std::time::{Duration, Instant};

use offerstack_input::Document;
use offerstack_milp::Settings;
use offerstack_plants::{Delivery, Payoff, Response, read_plants, respond_by_rows};
use offerstack_recursion::Piecewise;
use offerstack_series::{Horizon, Scenarios};

const PLANTS: &str = "
[[thermal]]
name = 'gas'
min_mw = 160
max_mw = 400
marginal_cost = [{ up_to_mw = 280, cost = 72 }, { up_to_mw = 400, cost = 80 }]
no_load_cost = 2500
startup_cost = 16000
ramp_up_mw_per_h = 200
ramp_down_mw_per_h = 200
startup_limit_mw = 200
shutdown_limit_mw = 200
min_up_h = 4
min_down_h = 3

[[storage]]
name = 'battery'
charge_mw = 100
discharge_mw = 100
capacity_mwh = 400
charge_efficiency = 0.94
discharge_efficiency = 0.94
initial_mwh = 200
";

/// The mean seconds of a solve, and its profit.
fn timed(solve: impl Fn() -> Response) -> (f64, f64) {
    let (start, profit, mut runs) = (Instant::now(), solve().profit, 1);
    while start.elapsed() < Duration::from_millis(300) {
        std::hint::black_box(solve());
        runs += 1;
    }
    (start.elapsed().as_secs_f64() / f64::from(runs), profit)
}

fn main() {
    let document = Document::parse("plants.toml", PLANTS).expect("valid TOML");
    let plants = read_plants(document.root(), &[]);
    document.finish().expect("valid plants");
    println!("{:<10}{:>8}{:>16}{:>12}{:>8}", "plant", "periods", "recursion (µs)", "HiGHS (µs)", "ratio");
    for (periods, minutes) in [(24, 60), (96, 15), (168, 60)] {
        let (horizon, scenarios) =
            (Horizon::undated(periods, minutes).expect("a horizon"), Scenarios::certain(periods));
        let (delivery, hours) = (Delivery::new(&horizon, scenarios.get(0), &[]), horizon.period_hours());
        // Two peaks a day, and troughs that now and then fall below zero.
        let price = |t: f64| 75.0 + 65.0 * (0.52 * hours * t).sin() + 18.0 * (t * t).sin();
        let payoff = Payoff::new((0..periods).map(|t| Piecewise::line(hours * price(t as f64))).collect(), Vec::new());
        for plant in &plants {
            let (ours, exact) =
                timed(|| plant.self_schedule(delivery, &payoff).expect("a recursion").expect("feasible"));
            let (theirs, solved) =
                timed(|| respond_by_rows(&**plant, delivery, &payoff, &Settings::default()).expect("feasible"));
            assert!((exact - solved).abs() <= 2e-4 * exact.abs(), "{exact} is not {solved}");
            println!(
                "{:<10}{periods:>8}{:>16.1}{:>12.0}{:>8.0}",
                plant.name(),
                1e6 * ours,
                1e6 * theirs,
                theirs / ours
            );
        }
    }
}
