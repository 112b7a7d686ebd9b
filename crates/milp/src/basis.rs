//! Where a solve of a linear program ended, for the next to start from.

// The like-named constants in highs_c_api.h.
pub(crate) const AT_LOWER: u8 = 0;
pub(crate) const BASIC: u8 = 1;
pub(crate) const AT_UPPER: u8 = 2;
pub(crate) const AT_ZERO: u8 = 3;

/// Which columns and rows a vertex has at their limits, in a byte each.
#[derive(Clone, Debug)]
pub struct Basis {
    pub(crate) columns: Box<[u8]>,
    pub(crate) rows: Box<[u8]>,
}

impl Basis {
    /// Whether a row is held at a limit.
    pub fn binds(&self, row: usize) -> bool {
        self.rows.get(row).is_some_and(|&status| status != BASIC)
    }

    /// This basis with the rows from `first` on replaced by others, each held at its lower limit or not.
    pub fn with_rows_from(&self, first: usize, binding: impl Iterator<Item = bool>) -> Self {
        let others = binding.map(|binds| if binds { AT_LOWER } else { BASIC });
        Self { columns: self.columns.clone(), rows: self.rows[..first].iter().copied().chain(others).collect() }
    }
}
