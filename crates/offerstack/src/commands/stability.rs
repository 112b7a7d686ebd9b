//! How the optimum moves with the size of the tree.

use offerstack_evaluate::Progress;
use offerstack_milp::Settings;

use crate::{Case, Error, Request, solve};

/// The optimum with one size of tree.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct StabilityPoint {
    /// The count asked for.
    pub keep: usize,
    /// The leaves of the tree.
    pub scenarios: usize,
    /// What the reduction left.
    pub relative_distance: f64,
    /// The optimum.
    pub rp: f64,
    /// Its open gap.
    pub gap: f64,
}

/// Solves a case with trees of several sizes, to show where the optimum settles.
///
/// Each count replaces `flat_keep` if the case has one, and the first stage's `keep` if not.
pub fn stability(
    case: &Case,
    request: &Request,
    counts: &[usize],
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Vec<StabilityPoint>, Error> {
    let point = |(index, &keep): (usize, &usize)| {
        let (mut case, mut request) = (case.clone(), request.clone());
        if let Some(flat_keep) = &mut case.sampling.reduction.flat_keep {
            *flat_keep = keep;
        } else {
            let own = if request.keep.is_empty() { &case.sampling.keep } else { &request.keep };
            request.keep = [keep].into_iter().chain(own.iter().copied().skip(1)).collect();
        }
        let settings = settings.with_time_share(1.0 / (counts.len() - index) as f64);
        let solved = solve(&case.study(&request, progress)?, &settings, progress)?.summary;
        Ok(StabilityPoint {
            keep,
            scenarios: solved.study.scenarios,
            relative_distance: solved.study.relative_distance,
            rp: solved.rp,
            gap: solved.gap,
        })
    };
    counts.iter().enumerate().map(point).collect()
}
