//! Observations that cover the same time.

use super::clash::Clash;
use super::instants::Observation;
use super::part::Part;
use super::wall::{WALL_DAY, follows_the_clock};
use crate::notices::Notices;

/// The observations that have a value, in the order of time and each once, or else the first contradiction.
pub(super) fn distinct(
    mut observations: Vec<Observation>,
    parts: &[Part],
    notices: &mut Notices,
) -> Result<Vec<Observation>, Clash> {
    observations.sort_by_key(|observation| (observation.start, observation.length));
    meet_at_clock_changes(&mut observations);
    // The observation that reaches furthest is the only one that a later one can overlap with another value.
    let (mut furthest, mut clash): (Option<Observation>, Option<Clash>) = (None, None);
    observations.retain(|&later| {
        if later.value.is_nan() {
            return false;
        }
        if let Some(earlier) = furthest.filter(|earlier| earlier.end > later.start) {
            if (earlier.value - later.value).abs() > 1e-9 * earlier.value.abs().max(1.0) {
                clash.get_or_insert(Clash { earlier, later, count: 0 }).count += 1;
                return false;
            }
            if earlier.end >= later.end {
                let part = &parts[later.part];
                notices.tally("left out a row that repeats another", || part.place(&part.entries[later.index]));
                return false;
            }
        }
        furthest = Some(later);
        true
    });
    clash.map_or(Ok(observations), Err)
}

/// Days and products that are given in UTC follow a clock that is not known. Where that changes, they miss each other
/// by an hour.
fn meet_at_clock_changes(observations: &mut [Observation]) {
    let (mut next_start, mut next_change) = (None::<i64>, i64::MAX);
    for same_start in observations.chunk_by_mut(|a, b| a.start == b.start).rev() {
        let Observation { start, end, length, .. } = same_start[0];
        // Clocks do not change twice in a week.
        if let Some(next) =
            next_start.filter(|next| length >= 120 && next.abs_diff(end) == 60 && start + 7 * WALL_DAY < next_change)
        {
            same_start.iter_mut().filter(|same| same.end == end).for_each(|same| same.end = next);
            next_change = start;
        }
        next_start = follows_the_clock(length).then_some(start);
    }
}
