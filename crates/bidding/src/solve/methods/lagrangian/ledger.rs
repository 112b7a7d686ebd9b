//! What one scenario holds between rounds: its prices and quantities, and its plants' schedules.

use offerstack_plants::Schedule;

/// One scenario's prices and quantities, with an entry for each balance and period.
#[derive(Clone)]
pub(super) struct Ledger {
    pub(super) price: Vec<f64>,
    pub(super) supplied: Vec<f64>,
    pub(super) sold: Vec<f64>,
}

impl Ledger {
    /// What is sold and not supplied.
    pub(super) fn missing(&self, entry: usize) -> f64 {
        self.sold[entry] - self.supplied[entry]
    }
}

/// One schedule of one plant in one scenario.
pub(super) struct Column {
    pub(super) schedule: Schedule,
    /// What it supplies to each of its member's entries.
    pub(super) supply: Vec<f64>,
    pub(super) cost: f64,
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums side by side let the compiler use vector instructions.
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
