//! Multiples of a decimal tick, each the float that prints as that decimal.

/// The most decimals that a tick may have.
const DECIMALS: i32 = 6;

/// A tick of `units / scale`. Both are whole, so one correctly rounded division gives any multiple.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tick {
    units: f64,
    scale: f64,
}

impl Tick {
    /// The tick of that size, to six decimals.
    pub(crate) fn of(size: f64) -> Self {
        let scale = 10f64.powi(DECIMALS);
        Self { units: (size * scale).round().max(1.0), scale }
    }

    /// Whether six decimals hold the size exactly.
    pub(crate) fn is_decimal(size: f64) -> bool {
        Self::of(size).times(1.0) == size
    }

    pub(crate) fn times(self, count: f64) -> f64 {
        // Adding zero turns -0 into 0.
        count * self.units / self.scale + 0.0
    }

    pub(crate) fn nearest_count(self, value: f64) -> f64 {
        (value * self.scale / self.units).round()
    }

    pub(crate) fn count_at_or_below(self, value: f64) -> f64 {
        let count = self.nearest_count(value);
        if self.times(count) > value { count - 1.0 } else { count }
    }

    pub(crate) fn nearest(self, value: f64) -> f64 {
        self.times(self.nearest_count(value))
    }

    /// Whether the value is a multiple, but for the last bits that a spreadsheet may have changed.
    pub(crate) fn holds(self, value: f64) -> bool {
        (self.nearest(value) - value).abs() <= 1e-9
    }
}

/// The difference of two decimals, without the noise that binary subtraction leaves.
pub(crate) fn difference(value: f64, less: f64) -> f64 {
    ((value - less) * 1e9).round() / 1e9 + 0.0
}
