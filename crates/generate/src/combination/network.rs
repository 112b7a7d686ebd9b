//! Quantile regression by a network with one hidden layer, trained on the pinball loss.

use multiversion::multiversion;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};

use crate::forecast::{Quantiles, SCORES};
use crate::stats::{normal_level, quantile, sorted};

const HIDDEN: usize = 32;
/// The quantiles, padded to whole vectors.
const OUTPUTS: usize = 16;
const BATCH: usize = 64;
const LEARNING_RATE: f32 = 0.004;
const WEIGHT_DECAY: f32 = 0.5;
/// The deviation of the noise added to standardised inputs in training. The slots of one day err together, so there
/// is far less to learn from than the rows suggest, and without noise the network learns the days by heart.
const INPUT_NOISE: f32 = 0.8;
const NOISE_TABLE: usize = 1 << 14;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Network {
    input_means: Vec<f32>,
    input_deviations: Vec<f32>,
    weights: Weights,
}

/// The last row of each layer is its bias.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Weights {
    hidden: Vec<[f32; HIDDEN]>,
    output: Vec<[f32; OUTPUTS]>,
}

impl Network {
    /// Trains on `rows`, one for each target, in `steps` batches whose rows `pick` chooses from a uniform number.
    pub(super) fn fit(mut rows: Vec<f32>, targets: &[f64], steps: usize, pick: impl Fn(f64) -> usize) -> Self {
        let width = rows.len() / targets.len();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut unit_noise = || (random.random::<f32>() - 0.5) * 12.0_f32.sqrt();
        let mut weights = Weights::zeros(width);
        weights.hidden[..width].as_flattened_mut().fill_with(|| unit_noise() / (width as f32).sqrt());
        let noise: Vec<f32> = (0..NOISE_TABLE + width).map(|_| INPUT_NOISE * unit_noise()).collect();
        let (all, mut levels) = (sorted(targets.iter().copied()), [0.0; OUTPUTS]);
        for (index, level) in SCORES.map(normal_level).into_iter().enumerate() {
            (levels[index], weights.output[HIDDEN][index]) = (level as f32, quantile(&all, level) as f32);
        }
        let (input_means, input_deviations) = moments(&rows, width);
        let mut network = Self { input_means, input_deviations, weights };
        rows.chunks_exact_mut(width).for_each(|row| network.standardise(row));

        let (mut adam, mut input) = (Adam::new(width), vec![0.0; width]);
        for step in 0..steps {
            let mut gradient = Weights::zeros(width);
            for _ in 0..BATCH {
                let row = pick(random.random());
                let noisy = rows[row * width..].iter().zip(&noise[random.random_range(0..NOISE_TABLE)..]);
                input.iter_mut().zip(noisy).for_each(|(input, (value, noise))| *input = value + noise);
                add_gradient(&network.weights, &input, targets[row] as f32, &levels, &mut gradient);
            }
            adam.step(&mut network.weights, &gradient, step, LEARNING_RATE * (1.0 - step as f32 / steps as f32));
        }
        network
    }

    /// The quantiles for one row of inputs, which is overwritten.
    pub(super) fn quantiles(&self, row: &mut [f32]) -> Quantiles {
        self.standardise(row);
        let outputs = predict(&self.weights, row);
        let mut quantiles: Quantiles = std::array::from_fn(|index| f64::from(outputs[index]));
        quantiles.sort_unstable_by(f64::total_cmp);
        quantiles
    }

    pub(super) fn is_sound(&self) -> bool {
        let width = self.input_means.len();
        self.input_deviations.len() == width
            && self.weights.hidden.len() == width + 1
            && self.weights.output.len() == HIDDEN + 1
    }

    fn standardise(&self, row: &mut [f32]) {
        for ((value, mean), deviation) in row.iter_mut().zip(&self.input_means).zip(&self.input_deviations) {
            *value = ((*value - mean) / deviation).clamp(-6.0, 6.0);
        }
    }
}

/// Each column's mean and deviation, the latter kept away from 0.
fn moments(rows: &[f32], width: usize) -> (Vec<f32>, Vec<f32>) {
    let (mut sums, count) = (vec![(0.0, 0.0); width], (rows.len() / width) as f64);
    for row in rows.chunks_exact(width) {
        for (sum, value) in sums.iter_mut().zip(row.iter().map(|&value| f64::from(value))) {
            *sum = (sum.0 + value, sum.1 + value * value);
        }
    }
    let deviation = |mean: f64, square: f64| (square - mean * mean).max(0.0).sqrt() as f32 + 0.05;
    sums.into_iter().map(|(sum, squares)| ((sum / count) as f32, deviation(sum / count, squares / count))).unzip()
}

impl Weights {
    fn zeros(width: usize) -> Self {
        Self { hidden: vec![[0.0; HIDDEN]; width + 1], output: vec![[0.0; OUTPUTS]; HIDDEN + 1] }
    }
}

#[inline(always)]
fn layer<const N: usize>(weights: &[[f32; N]], inputs: &[f32]) -> [f32; N] {
    let mut sums = weights[weights.len() - 1];
    for (row, input) in weights.iter().zip(inputs) {
        for unit in 0..N {
            sums[unit] += input * row[unit];
        }
    }
    sums
}

#[inline(always)]
fn add_outer_product<const N: usize>(gradient: &mut [[f32; N]], inputs: &[f32], slopes: &[f32; N]) {
    for (row, input) in gradient.iter_mut().zip(inputs.iter().chain(&[1.0])) {
        *row = std::array::from_fn(|unit| row[unit] + input * slopes[unit]);
    }
}

#[inline(always)]
fn hidden_layer(weights: &Weights, inputs: &[f32]) -> [f32; HIDDEN] {
    let sums = layer(&weights.hidden, inputs);
    std::array::from_fn(|unit| sums[unit].max(0.0))
}

#[multiversion(targets("x86_64+avx2"))]
fn predict(weights: &Weights, inputs: &[f32]) -> [f32; OUTPUTS] {
    layer(&weights.output, &hidden_layer(weights, inputs))
}

#[multiversion(targets("x86_64+avx2"))]
fn add_gradient(weights: &Weights, inputs: &[f32], target: f32, levels: &[f32; OUTPUTS], gradient: &mut Weights) {
    let hidden = hidden_layer(weights, inputs);
    let outputs = layer(&weights.output, &hidden);
    let mut slopes = [0.0; OUTPUTS];
    for index in 0..SCORES.len() {
        slopes[index] = f32::from(outputs[index] > target) - levels[index];
    }
    let mut hidden_slopes = [0.0; HIDDEN];
    for ((slope, row), &active) in hidden_slopes.iter_mut().zip(&weights.output).zip(&hidden) {
        let pairs: [f32; 8] = std::array::from_fn(|k| row[k] * slopes[k] + row[k + 8] * slopes[k + 8]);
        let fours: [f32; 4] = std::array::from_fn(|k| pairs[k] + pairs[k + 4]);
        *slope = f32::from(active > 0.0) * ((fours[0] + fours[2]) + (fours[1] + fours[3]));
    }
    add_outer_product(&mut gradient.output, &hidden, &slopes);
    add_outer_product(&mut gradient.hidden, inputs, &hidden_slopes);
}

/// The running means of the gradient and of its square (Kingma and Ba's method, with decoupled weight decay).
struct Adam {
    means: Weights,
    squares: Weights,
}

impl Adam {
    fn new(width: usize) -> Self {
        Self { means: Weights::zeros(width), squares: Weights::zeros(width) }
    }

    fn step(&mut self, weights: &mut Weights, gradient: &Weights, step: usize, rate: f32) {
        let filled = 1.0 - 0.99_f32.powi(step as i32 + 1);
        update(&mut weights.hidden, &gradient.hidden, &mut self.means.hidden, &mut self.squares.hidden, rate, filled);
        update(&mut weights.output, &gradient.output, &mut self.means.output, &mut self.squares.output, rate, filled);
    }
}

fn update<const N: usize>(
    weights: &mut [[f32; N]],
    gradient: &[[f32; N]],
    means: &mut [[f32; N]],
    squares: &mut [[f32; N]],
    rate: f32,
    filled: f32,
) {
    let bias = weights.len() - 1;
    for (index, ((row, slopes), (means, squares))) in
        weights.iter_mut().zip(gradient).zip(means.iter_mut().zip(squares)).enumerate()
    {
        let decay = if index == bias { 0.0 } else { WEIGHT_DECAY };
        for unit in 0..N {
            // The offsets keep the means of a dead unit from decaying into slow subnormal numbers.
            means[unit] += 0.1 * (slopes[unit] + 1e-20 - means[unit]);
            squares[unit] += 0.01 * (slopes[unit] * slopes[unit] + 1e-12 - squares[unit]);
            row[unit] -= rate * (means[unit] / (squares[unit] / filled).sqrt() + decay * row[unit]);
        }
    }
}
