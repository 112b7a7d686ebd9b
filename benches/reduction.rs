//! Each way to reduce made-up price paths, as a ratio to fast-forward selection on a full matrix.
//!
//! `cargo bench --bench reduction -- PATHS KEEP` times fast-forward selection alone at another size.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../crates/reduce/tests/reduction/plain.rs"]
mod plain;

use std::time::Instant;

use offerstack_reduce::{Heuristic, Norm, Options, reduce};
use offerstack_series::Scenarios;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

/// Days of 24 prices whose errors carry over from hour to hour.
fn made_up_paths(count: usize) -> Scenarios {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut values = Vec::new();
    for _ in 0..count {
        let mut error = 20.0 * rng.sample::<f64, _>(StandardNormal);
        for hour in 0..24 {
            error = 0.9 * error + 9.0 * rng.sample::<f64, _>(StandardNormal);
            values.push(70.0 + 25.0 * (f64::from(hour) / 2.0).sin() + error);
        }
    }
    Scenarios::new(vec!["price".into()], 24, vec![1.0; count], values).expect("the values fill the set")
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn main() {
    let sizes: Vec<usize> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    if let [count, keep] = sizes[..] {
        let paths = made_up_paths(count);
        let (found, seconds) = timed(|| reduce(&paths, &Options::keep(keep)));
        return println!("{count} paths to {keep}: {seconds:.3} s, relative distance {:.4}", found.relative_distance);
    }
    let paths = made_up_paths(4000);
    println!("4,000 paths to 25\n{:<26}{:>9}{:>16}{:>19}", "", "seconds", "plain / ours", "relative distance");
    for &(norm_name, norm) in Norm::NAMES {
        let (expected, baseline) = timed(|| plain::Plain::new(&paths, norm).forward(25));
        for (name, method, swap) in [
            ("forward", Heuristic::Forward, false),
            ("forward + swap", Heuristic::Forward, true),
            ("backward", Heuristic::Backward, false),
        ] {
            let mut options = Options::keep(25);
            (options.norm, options.method, options.swap) = (norm, method, swap);
            let (found, seconds) = timed(|| reduce(&paths, &options));
            assert!(name != "forward" || found.kept == expected, "the selections differ");
            let (ratio, distance) = (baseline / seconds, found.relative_distance);
            println!("{norm_name:<10}{name:<16}{seconds:>9.3}{ratio:>16.1}{distance:>19.4}");
        }
    }
}
