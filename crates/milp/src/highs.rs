//! A safe handle on one HiGHS instance.

mod edit;

use std::ffi::{CStr, c_char, c_int, c_void};

use highs_sys as sys;

use crate::model::Row;
use crate::outcome::ABSOLUTE_GAP;
use crate::scale::{FAINT, cost_range, cost_scale};
use crate::watch::Watch;
use crate::{Columns, Error, Model, Rows, Settings, Solution, Status, Var};

// The values of the like-named constants in highs_c_api.h.
const CALL_FAILED: c_int = -1;
const ROW_WISE: c_int = 2;
const MAXIMISE: c_int = -1;
const FEASIBLE_SOLUTION: c_int = 2;
const LOG_LINE: c_int = 0;
const BETTER_SOLUTION: c_int = 4;
const MIP_INTERRUPT: c_int = 6;
const INTERRUPT_CALLBACKS: [c_int; 3] = [1, 2, MIP_INTERRUPT];
/// An error in presolve, in the solve or in postsolve, and the unknown status of a solution that misses its tolerances.
const NUMERICAL_FAILURES: [c_int; 4] = [3, 4, 5, 15];
const OPTIMAL: c_int = 7;
const INFEASIBLE: c_int = 8;
const UNBOUNDED_OR_INFEASIBLE: c_int = 9;
const UNBOUNDED: c_int = 10;
const TIME_LIMIT: c_int = 13;
const ITERATION_LIMIT: c_int = 14;
const SOLUTION_LIMIT: c_int = 16;
const INTERRUPT: c_int = 17;
const MEMORY_LIMIT: c_int = 18;
const OWN_INTERRUPT: c_int = 19;

/// The bit of a presolve rule with which HiGHS 1.16 now and then cuts off the optimum of a mixed-integer model, or all of
/// its solutions.
const AGGREGATOR: c_int = 1 << 12;

/// The feasibility jump spends a fixed effort, which is more than a smaller model takes to solve.
const JUMP_COLUMNS: usize = 500;

/// A model loaded into HiGHS. Once it has run it stays on its thread, as the solver's scheduler does.
pub(crate) struct Highs {
    handle: *mut c_void,
    columns: usize,
    has_integers: bool,
    has_unbounded_integers: bool,
    /// HiGHS sees the model's objective times this.
    scale: f64,
    /// Whether it is solved too often for its log to be of use.
    is_mute: bool,
}

// SAFETY: the handle is owned, and an instance is only ever sent before its first run, which is what ties it to a thread.
unsafe impl Send for Highs {}

/// What the callback of a run gets.
struct Listener<'a> {
    watch: &'a Watch,
    scale: f64,
}

fn sparse(rows: &[Row]) -> Result<Rows, Error> {
    let mut matrix = Rows::default();
    for row in rows {
        if row.lower.is_nan() || row.upper.is_nan() || row.terms.iter().any(|term| !term.1.is_finite()) {
            return Err(Error::Solver(format!("the row {} holds a value that is not a number", row.name.label.family)));
        }
        matrix.push(row.terms.iter().map(|&(var, coefficient)| (var.index(), coefficient)), (row.lower, row.upper));
    }
    Ok(matrix)
}

fn count(length: usize) -> Result<c_int, Error> {
    c_int::try_from(length).map_err(|_| Error::Solver("the model is too large for HiGHS".into()))
}

fn checked(status: c_int, action: &str) -> Result<(), Error> {
    if status == CALL_FAILED { Err(Error::Solver(format!("HiGHS could not {action}"))) } else { Ok(()) }
}

impl Highs {
    pub(crate) fn load(model: &Model) -> Result<Self, Error> {
        let mut columns = Columns::default();
        model.columns.iter().for_each(|column| columns.push(0.0, (column.lower, column.upper), column.integer));
        for (var, cost) in &model.objective.terms {
            columns.costs[var.index()] = *cost;
        }
        let scale = cost_scale(columns.costs.iter().copied());
        let mut highs = Self::of(&columns, &sparse(&model.rows)?, model.objective.constant * scale, scale)?;
        highs.scale = scale;
        highs.set_number(c"mip_abs_gap", ABSOLUTE_GAP * scale.min(1.0))?;
        // Costs that span more than any one factor can mend, as under probabilities of many sizes.
        if !highs.has_integers
            && cost_range(columns.costs.iter().copied()).is_some_and(|(least, _)| least * scale < FAINT)
        {
            highs.set_number(c"dual_feasibility_tolerance", 1e-9)?;
        }
        Ok(highs)
    }

    /// The maximisation of `constant` plus `factor` times the columns' costs.
    pub(crate) fn of(columns: &Columns, matrix: &Rows, constant: f64, factor: f64) -> Result<Self, Error> {
        let Columns { lower, upper, integrality, .. } = columns;
        let costs: Vec<f64> = columns.costs.iter().map(|cost| factor * cost).collect();
        if lower.iter().chain(upper).chain(&costs).chain([&constant]).any(|value| value.is_nan()) {
            return Err(Error::Solver("a bound or cost is not a number".into()));
        }
        // SAFETY: creating an instance has no precondition; `Drop` destroys it.
        let handle = unsafe { sys::Highs_create() };
        let (has_integers, has_unbounded_integers) = (columns.has_integers(), columns.has_unbounded_integers());
        let mut highs =
            Self { handle, columns: lower.len(), has_integers, has_unbounded_integers, scale: 1.0, is_mute: false };
        highs.set_flag(c"output_flag", false)?;
        // Parallel work is one model per rayon worker; HiGHS cannot change its count on a thread.
        highs.set_count(c"threads", 1)?;
        if highs.has_integers {
            highs.set_count(c"presolve_rule_off", AGGREGATOR)?;
        }
        highs.set_flag(c"mip_heuristic_run_feasibility_jump", lower.len() >= JUMP_COLUMNS)?;
        // SAFETY: each array has the length passed for it, and HiGHS copies them.
        let status = unsafe {
            sys::Highs_passMip(
                handle,
                count(lower.len())?,
                count(matrix.starts.len())?,
                count(matrix.values.len())?,
                ROW_WISE,
                MAXIMISE,
                constant,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                matrix.lower.as_ptr(),
                matrix.upper.as_ptr(),
                matrix.starts.as_ptr(),
                matrix.indices.as_ptr(),
                matrix.values.as_ptr(),
                integrality.as_ptr(),
            )
        };
        checked(status, "load the model; its numbers may be too large")?;
        Ok(highs)
    }

    pub(crate) fn add_rows(&mut self, rows: &[Row]) -> Result<(), Error> {
        self.add_sparse_rows(&sparse(rows)?)
    }

    pub(crate) fn add_sparse_rows(&mut self, matrix: &Rows) -> Result<(), Error> {
        // SAFETY: each array has the length passed for it, and HiGHS copies them.
        let status = unsafe {
            sys::Highs_addRows(
                self.handle,
                count(matrix.starts.len())?,
                matrix.lower.as_ptr(),
                matrix.upper.as_ptr(),
                count(matrix.values.len())?,
                matrix.starts.as_ptr(),
                matrix.indices.as_ptr(),
                matrix.values.as_ptr(),
            )
        };
        checked(status, "add rows")
    }

    pub(crate) fn start_from(&mut self, start: &[(Var, f64)]) -> Result<(), Error> {
        if start.is_empty() || !self.has_integers {
            return Ok(());
        }
        let (indices, values): (Vec<c_int>, Vec<f64>) =
            start.iter().map(|(var, value)| (var.0 as c_int, value)).unzip();
        // SAFETY: both arrays have the length passed. A start that HiGHS refuses is only a lost hint.
        unsafe { sys::Highs_setSparseSolution(self.handle, count(start.len())?, indices.as_ptr(), values.as_ptr()) };
        Ok(())
    }

    pub(crate) fn turn_presolve_off(&mut self) -> Result<(), Error> {
        self.set_text(c"presolve", c"off")
    }

    pub(crate) fn run(&mut self, settings: &Settings) -> Result<Solution, Error> {
        self.run_watched(&Watch::new(settings))
    }

    pub(crate) fn run_watched(&mut self, watch: &Watch) -> Result<Solution, Error> {
        let settings = &watch.settings;
        let mut status = self.run_once(watch)?;
        if status == UNBOUNDED_OR_INFEASIBLE || NUMERICAL_FAILURES.contains(&status) {
            // Presolve cannot tell the first two apart, and undoing it can leave a solution just outside its rows.
            self.turn_presolve_off()?;
            status = self.run_once(watch)?;
        }
        let stopped = if status == TIME_LIMIT { Status::TimeLimit } else { Status::cut_short(settings) };
        match status {
            INFEASIBLE => Err(Error::Infeasible),
            UNBOUNDED | UNBOUNDED_OR_INFEASIBLE => Err(Error::Unbounded),
            MEMORY_LIMIT => Err(Error::Solver("HiGHS ran out of memory".into())),
            OPTIMAL => Ok(self.solution(true, Status::GapReached)),
            TIME_LIMIT | ITERATION_LIMIT | SOLUTION_LIMIT | INTERRUPT | OWN_INTERRUPT if self.has_solution() => {
                Ok(self.solution(false, stopped))
            }
            TIME_LIMIT | ITERATION_LIMIT | SOLUTION_LIMIT | INTERRUPT | OWN_INTERRUPT => {
                Err(Error::NoSolution(stopped))
            }
            other => Err(Error::Solver(format!("HiGHS ended with model status {other}"))),
        }
    }

    fn run_once(&mut self, watch: &Watch) -> Result<c_int, Error> {
        let settings = &watch.settings;
        self.set_number(c"mip_rel_gap", settings.gap)?;
        self.set_count(
            c"mip_max_nodes",
            settings.node_limit.and_then(|nodes| nodes.try_into().ok()).unwrap_or(c_int::MAX),
        )?;
        // Strong branching can shave one unit at a time off such a number for ever, and counts no node for it.
        if self.has_unbounded_integers && settings.node_limit.is_some() {
            self.set_count(c"mip_pscost_minreliable", 0)?;
        }
        // The simplex's clock runs on from one solve of an instance to the next; that of branching starts afresh.
        // SAFETY: the handle is live.
        let spent = if self.has_integers { 0.0 } else { unsafe { sys::Highs_getRunTime(self.handle) } };
        self.set_number(c"time_limit", settings.time_left().map_or(f64::INFINITY, |left| spent + left.as_secs_f64()))?;
        self.set_flag(c"log_to_console", false)?;
        self.set_flag(c"output_flag", !self.is_mute && tracing::enabled!(tracing::Level::DEBUG))?;
        let listener = Listener { watch, scale: self.scale };
        // SAFETY: the callback only shares `listener`, which outlives the run, and each run sets it anew.
        unsafe {
            sys::Highs_setCallback(self.handle, Some(report), std::ptr::from_ref(&listener).cast_mut().cast());
            for callback in INTERRUPT_CALLBACKS.into_iter().chain([LOG_LINE, BETTER_SOLUTION]) {
                sys::Highs_startCallback(self.handle, callback);
            }
            sys::Highs_run(self.handle);
            Ok(sys::Highs_getModelStatus(self.handle))
        }
    }

    /// After an infeasible linear program: a weight for each row, under which their sum cannot hold.
    pub(crate) fn infeasible_sum(&self) -> Option<Vec<f64>> {
        let (mut weights, mut is_known) = (vec![0.0; self.rows()], 0);
        // SAFETY: `weights` has one entry per row, and `is_known` is a live integer.
        let status = unsafe { sys::Highs_getDualRay(self.handle, &mut is_known, weights.as_mut_ptr()) };
        (status != CALL_FAILED && is_known != 0).then_some(weights)
    }

    fn rows(&self) -> usize {
        // SAFETY: the handle is live.
        unsafe { sys::Highs_getNumRow(self.handle) as usize }
    }

    fn has_solution(&self) -> bool {
        let mut status = 0;
        // SAFETY: the name is a C string and `status` is a live integer.
        unsafe { sys::Highs_getIntInfoValue(self.handle, c"primal_solution_status".as_ptr(), &mut status) };
        status == FEASIBLE_SOLUTION
    }

    fn solution(&self, finished: bool, status: Status) -> Solution {
        let mut values = vec![0.0; self.columns];
        let mut duals = vec![0.0; self.rows()];
        let mut dual_bound = f64::INFINITY;
        let unwanted = std::ptr::null_mut();
        // SAFETY: `values` has one entry per column and `duals` one per row, and HiGHS skips the arrays that are null.
        let objective = unsafe {
            sys::Highs_getSolution(self.handle, values.as_mut_ptr(), unwanted, unwanted, duals.as_mut_ptr());
            sys::Highs_getDoubleInfoValue(self.handle, c"mip_dual_bound".as_ptr(), &mut dual_bound);
            sys::Highs_getObjectiveValue(self.handle)
        };
        let (objective, dual_bound) = (objective / self.scale, dual_bound / self.scale);
        duals.iter_mut().for_each(|dual| *dual /= self.scale);
        let bound = match (self.has_integers, finished) {
            (true, _) if dual_bound.is_finite() => dual_bound.max(objective),
            (false, true) => objective,
            _ => f64::INFINITY,
        };
        Solution { values, duals, objective, bound, status }
    }

    fn set_flag(&mut self, option: &CStr, value: bool) -> Result<(), Error> {
        // SAFETY: the handle is live and the name is a C string.
        checked(unsafe { sys::Highs_setBoolOptionValue(self.handle, option.as_ptr(), value.into()) }, "take an option")
    }

    fn set_count(&mut self, option: &CStr, value: c_int) -> Result<(), Error> {
        // SAFETY: the handle is live and the name is a C string.
        checked(unsafe { sys::Highs_setIntOptionValue(self.handle, option.as_ptr(), value) }, "take an option")
    }

    fn set_number(&mut self, option: &CStr, value: f64) -> Result<(), Error> {
        // SAFETY: the handle is live and the name is a C string.
        checked(unsafe { sys::Highs_setDoubleOptionValue(self.handle, option.as_ptr(), value) }, "take an option")
    }

    fn set_text(&mut self, option: &CStr, value: &CStr) -> Result<(), Error> {
        // SAFETY: the handle is live and both are C strings.
        checked(
            unsafe { sys::Highs_setStringOptionValue(self.handle, option.as_ptr(), value.as_ptr()) },
            "take an option",
        )
    }
}

impl Drop for Highs {
    fn drop(&mut self) {
        // SAFETY: the handle came from `Highs_create` and is not used again.
        unsafe { sys::Highs_destroy(self.handle) }
    }
}

/// Passes on progress, and stops HiGHS when that is due: it looks at its own clock too seldom, and knows
/// nothing of an interrupt.
unsafe extern "C" fn report(
    kind: c_int,
    message: *const c_char,
    progress: *const sys::HighsCallbackDataOut,
    reply: *mut sys::HighsCallbackDataIn,
    listener: *mut c_void,
) {
    // This may come between two runs, when `listener` is gone.
    if kind == LOG_LINE {
        // SAFETY: HiGHS passes its line as a C string.
        let text = unsafe { CStr::from_ptr(message) }.to_string_lossy();
        return text.lines().filter(|line| !line.trim().is_empty()).for_each(|line| tracing::debug!("HiGHS: {line}"));
    }
    // SAFETY: `listener` is the pointer that `run_once` registered, and HiGHS owns the others for this call.
    let (Some(Listener { watch, scale }), progress, reply) =
        (unsafe { (listener.cast::<Listener<'_>>().as_ref(), progress.as_ref(), reply.as_mut()) })
    else {
        return;
    };
    if let Some(progress) = progress.filter(|_| kind == BETTER_SOLUTION || kind == MIP_INTERRUPT) {
        if kind == BETTER_SOLUTION && !progress.mip_solution.is_null() {
            // SAFETY: HiGHS passes the solution with its length.
            let values =
                unsafe { std::slice::from_raw_parts(progress.mip_solution, progress.mip_solution_size as usize) };
            watch.note_solution(values, progress.objective_function_value / scale);
        }
        watch.note_bound(progress.mip_dual_bound / scale);
    }
    if let Some(reply) = reply.filter(|_| kind != BETTER_SOLUTION) {
        reply.user_interrupt = watch.settings.must_stop().into();
    }
}
