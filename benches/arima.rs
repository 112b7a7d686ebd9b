//! Times ARIMA fits.
//!
//! Alone, it fits made-up quarter-hours with a daily and a weekly season, to show that the cost grows with the length
//! and no faster. Given a file of hourly numbers, it fits (2,0,1)(1,1,1)[24] and prints JSON for `arima_peers.py`.

use std::error::Error;
use std::time::Instant;

use offerstack_generate::{Arima, Order};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

/// The model and the least seconds of several fits.
fn timed(values: &[f64], orders: &[Order], repeats: usize) -> Result<(Arima, f64), Box<dyn Error>> {
    let mut least = f64::INFINITY;
    for _ in 0..repeats {
        let start = Instant::now();
        Arima::fit(values, &[], orders)?;
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok((Arima::fit(values, &[], orders)?, least))
}

fn quarter_hours(days: usize) -> Vec<f64> {
    let (mut random, mut noise) = (ChaCha8Rng::seed_from_u64(1), 0.0);
    let price = |t: usize| {
        noise = 0.95 * noise + 3.0 * random.sample::<f64, _>(StandardNormal);
        60.0 + 25.0 * (std::f64::consts::TAU * t as f64 / 96.0).sin() - 15.0 * f64::from(t / 96 % 7 >= 5) + noise
    };
    (0..days * 96).map(price).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut orders = vec![Order::new(1, [2, 0, 1])];
    if let Some(file) = std::env::args().skip(1).find(|argument| !argument.starts_with("--")) {
        let values: Vec<f64> =
            std::fs::read_to_string(file)?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        orders.push(Order::new(24, [1, 1, 1]));
        let (model, seconds) = timed(&values, &orders, 10)?;
        println!(
            "{}",
            serde_json::json!({ "forecast": model.forecast(&values, &[], 24), "model": model, "seconds": seconds })
        );
        return Ok(());
    }
    orders.extend([Order::new(96, [1, 1, 1]), Order::new(672, [1, 0, 1])]);
    for days in [91, 365] {
        let seconds = timed(&quarter_hours(days), &orders, 2)?.1;
        println!("{days} days of quarter-hours: {seconds:.3} s, {:.2} ms a day", 1e3 * seconds / days as f64);
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("peak memory: {}", peak.map_or("not known on this system", str::trim));
    Ok(())
}
