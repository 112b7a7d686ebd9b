//! The length of each period, from the spacing of times that do not state it.

use std::collections::BTreeMap;

use super::wall::{WALL_DAY, follows_the_clock};
use crate::time::stamp::is_period_length;

/// The lengths of the periods that start at `starts`, which rise and are in minutes.
///
/// A spacing counts only where it repeats, so that missing rows stay gaps and do not pass for longer
/// periods. `Err` holds the smallest spacing if that is no period's length.
pub(super) fn lengths(starts: &[i64]) -> Result<Vec<i64>, i64> {
    const REPEATS: usize = 6;
    let steps: Vec<i64> = starts.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let smallest = steps.iter().copied().min().unwrap_or(60);
    if let Some(length) = long_spacing(&steps) {
        return Ok(vec![length; starts.len()]);
    }
    let mut regular = Vec::with_capacity(starts.len());
    for run in steps.chunk_by(|a, b| a == b) {
        let counts = 60 % run[0] == 0 && run.len() >= if run[0] == smallest { REPEATS / 2 } else { REPEATS };
        regular.extend(run.iter().map(|&step| counts.then_some(step)));
    }
    regular.push(None);
    let first = regular.iter().flatten().next().copied();
    let mut current = first.or((60 % smallest == 0).then_some(smallest)).ok_or(smallest)?;
    let (mut coming, mut next_regular) = (None, regular.clone());
    for length in next_regular.iter_mut().rev() {
        coming = length.or(coming);
        *length = coming;
    }
    let length_at = |index: usize| {
        // After a gap, the shorter periods may begin before their spacing repeats.
        let is_too_long =
            steps.get(index).is_some_and(|&step| step < current) || (starts[index] - starts[0]) % current != 0;
        current =
            regular[index].or(next_regular[index].filter(|&next| is_too_long && next < current)).unwrap_or(current);
        current
    };
    Ok((0..starts.len()).map(length_at).collect())
}

/// The length of periods such as days or four-hour products. A clock change takes an hour off a step or adds one.
fn long_spacing(steps: &[i64]) -> Option<i64> {
    if steps.iter().filter(|&&step| step <= 60 && !follows_the_clock(step)).count()
        > (steps.len() / 20).max(usize::from(steps.len() > 10))
    {
        return None;
    }
    let smallest = steps.iter().copied().min()?;
    if steps.iter().all(|step| *step > 60 && matches!(step % WALL_DAY, 0 | 60 | 1380)) {
        return (smallest < 6 * WALL_DAY || steps.len() == 1).then_some(WALL_DAY);
    }
    let mut counts = BTreeMap::new();
    steps.iter().for_each(|&step| *counts.entry(step).or_insert(0) += 1);
    let (&usual, &count) = counts.iter().rev().max_by_key(|(_, count)| **count)?;
    let is_shortest = counts.range(..usual).all(|(&step, _)| step == usual - 60);
    (is_period_length(usual) && follows_the_clock(usual) && count >= 2 && is_shortest).then_some(usual)
}
