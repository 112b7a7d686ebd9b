//! Seeded random sets, made to be awkward.

use offerstack_reduce::{Heuristic, Norm, Options, reduce};
use offerstack_series::Scenarios;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::assert_close;
use crate::plain::Plain;

/// A set of up to `most` scenarios, and options for it.
fn draw(seed: u64, most: usize) -> (Scenarios, Options) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let count = rng.random_range(1..=most);
    let periods = [1, 2, 3, 7, 24, 50][rng.random_range(0..6)];
    let kind = rng.random_range(0..7);
    let mut values = Vec::new();
    for index in 0..count {
        let cluster = f64::from(rng.random_range(0..3));
        for _ in 0..periods {
            let noise: f64 = rng.random();
            values.push(match kind {
                // A coarse grid, full of ties.
                0 => (3.0 * noise).floor(),
                // Ties that only rounding breaks.
                1 => (5.0 * noise).floor() * 0.1,
                // Clusters whose insides `f32` cannot see.
                2 => 1e3 * cluster + 1e-6 * noise,
                3 => 1e9 + noise,
                // Spikes.
                4 => noise.powi(-4).min(1e12) - 50.0,
                _ => 100.0 * noise - 20.0 * cluster,
            });
        }
        if kind == 5 && rng.random_bool(0.6) {
            let original = rng.random_range(0..=index) * periods;
            values.copy_within(original..original + periods, index * periods);
        }
    }
    let choices: &[f64] = [&[1.0][..], &[1.0, 2.0, 3.7], &[0.0, 1e-19, 1.0]][rng.random_range(0..3)];
    let mut weights: Vec<f64> = (0..count).map(|_| choices[rng.random_range(0..choices.len())]).collect();
    weights[rng.random_range(0..count)] = 1.0;
    let mut options = Options::keep(rng.random_range(1..=count.min(40) + 2));
    options.norm = Norm::NAMES[rng.random_range(0..3)].1;
    (Scenarios::new(vec!["price".into()], periods, weights, values).unwrap(), options)
}

#[test]
fn forward_selection_makes_the_plain_choices() {
    for seed in 0..1500 {
        let (set, options) = draw(seed, if seed % 30 == 0 { 700 } else { 50 });
        let (found, plain) = (reduce(&set, &options), Plain::new(&set, options.norm));
        assert_eq!(found.kept, plain.forward(options.keep.unwrap()), "seed {seed}");
        assert_eq!(found.distance, plain.distance(&found.kept), "seed {seed}");
        assert_close(&found.probabilities, &plain.probabilities(&found.kept));
    }
}

#[test]
fn backward_reduction_makes_the_plain_choices() {
    for seed in 0..300 {
        let (set, mut options) = draw(seed, 45);
        options.method = Heuristic::Backward;
        let (mut found, plain) = (reduce(&set, &options), Plain::new(&set, options.norm));
        assert_eq!(found.distance, plain.distance(&found.kept), "seed {seed}");
        assert_close(&found.probabilities, &plain.probabilities(&found.kept));
        found.kept.sort_unstable();
        assert_eq!(found.kept, plain.backward(options.keep.unwrap()), "seed {seed}");
    }
}

#[test]
fn after_the_swap_pass_no_exchange_helps() {
    let mut improved = 0;
    for seed in 0..150 {
        let (set, mut options) = draw(seed, 70);
        options.keep = Some(1 + seed as usize % 6);
        let greedy = reduce(&set, &options);
        options.swap = true;
        let (found, plain) = (reduce(&set, &options), Plain::new(&set, options.norm));
        assert!(found.distance <= greedy.distance, "seed {seed}");
        assert_eq!(found.distance, plain.distance(&found.kept), "seed {seed}");
        improved += usize::from(found.distance < greedy.distance);
        for (place, newcomer) in (0..found.kept.len()).flat_map(|place| (0..set.count()).map(move |u| (place, u))) {
            let mut other = found.kept.clone();
            other[place] = newcomer;
            assert!(plain.distance(&other) >= found.distance * (1.0 - 2e-9), "seed {seed}");
        }
    }
    assert!(improved > 20, "only {improved} sets improved");
}

#[test]
fn threads_change_nothing() {
    let pools = [1, 2, 7].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for seed in 0..40 {
        let (set, mut options) = draw(seed, 600);
        options.method = Heuristic::NAMES[seed as usize % 2].1;
        options.swap = seed % 3 == 0;
        let [one, two, seven] = pools.each_ref().map(|pool| pool.install(|| reduce(&set, &options)));
        assert!(one == two && one == seven, "seed {seed}");
    }
}
