//! Keeping a deadline that HiGHS would overrun.
//!
//! On a large model HiGHS can go many seconds without looking at the clock. So it runs on a thread of its
//! own and reports each better solution. If it is late, the last report is the answer, and the thread is
//! left to end when it next looks.

use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::highs::Highs;
use crate::watch::Watch;
use crate::{Error, Settings, Solution, Status};

/// How long HiGHS gets to stop by itself, and how often the clock is read.
const GRACE: Duration = Duration::from_millis(100);
const TICK: Duration = Duration::from_millis(10);

/// Runs HiGHS, and returns soon after a stop is due whether or not it has.
pub(crate) fn run_on_time(mut highs: Highs, has_start: bool, settings: &Settings) -> Result<Solution, Error> {
    let watch = Arc::new(Watch::new(settings));
    let (shared, (sender, receiver)) = (watch.clone(), channel());
    // As deep a stack as a main thread has.
    let thread = std::thread::Builder::new().stack_size(8 << 20);
    let log = tracing::dispatcher::get_default(Clone::clone);
    let run = move || tracing::dispatcher::with_default(&log, || sender.send(highs.run_watched(&shared)));
    thread.spawn(run).map_err(|error| Error::Solver(error.to_string()))?;
    let mut due: Option<Instant> = None;
    while due.is_none_or(|due| due.elapsed() < GRACE) {
        match receiver.recv_timeout(TICK) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => due = due.or_else(|| settings.must_stop().then(Instant::now)),
            Err(RecvTimeoutError::Disconnected) => return Err(Error::Solver("HiGHS ended without an answer".into())),
        }
    }
    let (best, status) = (watch.take_best(), Status::cut_short(settings));
    // HiGHS completes a start by solving a narrower model, and reports that model's bound like any other.
    let proven = |bound| if has_start { f64::INFINITY } else { bound };
    best.map(|best| Solution { status, bound: proven(best.bound), ..best }).ok_or(Error::NoSolution(status))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Expr, Model};

    #[test]
    fn the_last_report_is_the_solution_with_a_true_bound() {
        let mut model = Model::default();
        let items: Vec<_> = (0..40).map(|item| model.binary(("taken", item))).collect();
        let total =
            |step: usize| items.iter().enumerate().map(|(n, item)| (50 + n * step % 47) as f64 * *item).sum::<Expr>();
        [13, 29, 31].into_iter().for_each(|step| model.add(("weight", step), total(step).leq(1000.5)));
        model.maximise(total(17) + 7.0);
        let watch = Watch::new(&Settings::default().with_gap(0.0));
        let solution = Highs::load(&model).unwrap().run_watched(&watch).unwrap();
        let reported = watch.take_best().unwrap();
        assert!((reported.objective - solution.objective).abs() < 1e-6);
        assert!((model.objective.value(&reported.values) - solution.objective).abs() < 1e-6);
        assert!(reported.bound >= solution.objective - 1e-6);
    }
}
