//! Changing a loaded model between solves.

use std::ffi::c_int;
use std::ptr::null_mut;

use highs_sys as sys;

use super::{Highs, checked, count};
use crate::{Error, Settings, Solution};

// The values of HiGHS's options for its simplex method.
const DEVEX: c_int = 1;
const DUAL: c_int = 1;
const PRIMAL: c_int = 4;

impl Highs {
    pub(crate) fn has_integers(&self) -> bool {
        self.has_integers
    }

    /// Leaves out what pays only on a large model that is solved once.
    pub(crate) fn tune_for_many_solves(&mut self) -> Result<(), Error> {
        self.is_mute = true;
        if self.has_integers {
            self.set_flag(c"mip_heuristic_run_feasibility_jump", false)?;
            return self.set_flag(c"mip_detect_symmetry", false);
        }
        self.turn_presolve_off()?;
        // Steepest-edge weights for a given basis cost more than the few pivots that follow.
        self.set_count(c"simplex_dual_edge_weight_strategy", DEVEX)
    }

    /// Runs without the last basis and by the primal simplex method, which settles what the dual one leaves open.
    pub(crate) fn run_afresh(&mut self, settings: &Settings) -> Result<Solution, Error> {
        // SAFETY: the handle is live.
        checked(unsafe { sys::Highs_clearSolver(self.handle) }, "drop its basis")?;
        self.set_count(c"simplex_strategy", PRIMAL)?;
        let mut found = self.run(settings);
        self.set_count(c"simplex_strategy", DUAL)?;
        if matches!(found, Err(Error::Solver(_))) {
            // SAFETY: the handle is live.
            checked(unsafe { sys::Highs_clearSolver(self.handle) }, "drop its basis")?;
            self.set_text(c"presolve", c"on")?;
            found = self.run(settings);
            self.turn_presolve_off()?;
        }
        found
    }

    pub(crate) fn set_costs(&mut self, first: usize, costs: &[f64]) -> Result<(), Error> {
        let (from, to) = (count(first)?, count(first + costs.len())? - 1);
        // SAFETY: `costs` has one entry for each column of the range, which HiGHS checks.
        checked(unsafe { sys::Highs_changeColsCostByRange(self.handle, from, to, costs.as_ptr()) }, "change a cost")
    }

    pub(crate) fn set_bounds(&mut self, bounds: impl IntoIterator<Item = (usize, (f64, f64))>) -> Result<(), Error> {
        let (set, (lower, upper)): (Vec<c_int>, (Vec<f64>, Vec<f64>)) =
            bounds.into_iter().map(|(column, ends)| (column as c_int, ends)).unzip();
        // SAFETY: the three arrays have the length passed, and HiGHS checks the indices.
        let status = unsafe {
            sys::Highs_changeColsBoundsBySet(
                self.handle,
                count(set.len())?,
                set.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
            )
        };
        checked(status, "change a bound")
    }

    pub(crate) fn remove_rows(&mut self, is_removed: impl Fn(usize) -> bool) -> Result<(), Error> {
        let mut mask: Vec<c_int> = (0..self.rows()).map(|row| is_removed(row).into()).collect();
        if !mask.contains(&1) {
            return Ok(());
        }
        // SAFETY: `mask` has one entry per row.
        checked(unsafe { sys::Highs_deleteRowsByMask(self.handle, mask.as_mut_ptr()) }, "remove rows")
    }

    /// The status of each column and of each row.
    pub(crate) fn basis(&self) -> (Box<[u8]>, Box<[u8]>) {
        let (mut columns, mut rows) = (vec![0; self.columns], vec![0; self.rows()]);
        // SAFETY: the arrays have one entry per column and per row, and HiGHS keeps its basis to those sizes.
        unsafe { sys::Highs_getBasis(self.handle, columns.as_mut_ptr(), rows.as_mut_ptr()) };
        let bytes = |statuses: Vec<c_int>| statuses.into_iter().map(|status| status as u8).collect();
        (bytes(columns), bytes(rows))
    }

    pub(crate) fn set_basis(&mut self, columns: &[u8], rows: &[u8]) -> Result<(), Error> {
        if (columns.len(), rows.len()) != (self.columns, self.rows()) {
            return Err(Error::Solver("a basis is of another size than its program".into()));
        }
        let [columns, rows] =
            [columns, rows].map(|bytes| bytes.iter().map(|&byte| byte.into()).collect::<Vec<c_int>>());
        // SAFETY: the arrays have one entry per column and per row.
        checked(unsafe { sys::Highs_setBasis(self.handle, columns.as_ptr(), rows.as_ptr()) }, "take a basis")
    }

    pub(crate) fn reduced_costs(&self) -> Vec<f64> {
        let mut duals = vec![0.0; self.columns];
        // SAFETY: `duals` has one entry per column, and HiGHS skips the arrays that are null.
        unsafe { sys::Highs_getSolution(self.handle, null_mut(), duals.as_mut_ptr(), null_mut(), null_mut()) };
        duals
    }
}
