//! The length of each period, from the spacing of times that do not state it.

/// The lengths of the periods that start at `starts`, which rise and are in minutes.
///
/// A spacing counts only where it repeats, so that missing rows stay gaps and do not pass for longer
/// periods. `Err` holds the smallest spacing if that is no period's length.
pub(super) fn lengths(starts: &[i64]) -> Result<Vec<i64>, i64> {
    const REPEATS: usize = 6;
    let steps: Vec<i64> = starts.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let smallest = steps.iter().copied().min().unwrap_or(60);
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
