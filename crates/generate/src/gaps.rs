//! Filling the gaps of a history, for fitting only.

/// The longest gap that is bridged by a straight line, in hours.
const LONGEST_LINE_H: usize = 3;

/// Fills every NaN of `values`, which has `slots` to a day and `week` days to a week, and at least one number.
///
/// A short gap is a straight line. A longer one copies the same time a week earlier, or else on the nearest day that
/// has it, or else the nearest value.
pub(crate) fn fill(values: &mut [f64], slots: usize, week: usize) {
    bridge(values, LONGEST_LINE_H * slots / 24);
    for at in 0..values.len() {
        if values[at].is_nan() {
            let earlier = [week * slots, slots].into_iter().filter_map(|lag| at.checked_sub(lag));
            let later = (at..values.len()).step_by(slots);
            let nearest = at.checked_sub(1).into_iter().chain(at..values.len());
            let mut sources = earlier.chain(later).chain(nearest).map(|source| values[source]);
            values[at] = sources.find(|value| !value.is_nan()).unwrap_or(0.0);
        }
    }
}

fn bridge(values: &mut [f64], longest: usize) {
    let present: Vec<usize> = (0..values.len()).filter(|&at| !values[at].is_nan()).collect();
    for pair in present.windows(2).filter(|pair| pair[1] - pair[0] <= longest + 1) {
        let (from, to) = (pair[0], pair[1]);
        let slope = (values[to] - values[from]) / (to - from) as f64;
        for at in from + 1..to {
            values[at] = values[from] + slope * (at - from) as f64;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn short_gaps_are_lines_and_long_ones_copy_the_week_before() {
        let whole: Vec<f64> = (0..24 * 9).map(f64::from).collect();
        let mut values = whole.clone();
        for gap in [5..8, 10..14, 50..54, 200..204] {
            values[gap].fill(f64::NAN);
        }
        super::fill(&mut values, 24, 7);
        assert_eq!(values[5..8], whole[5..8]);
        assert_eq!(values[10..14], whole[34..38], "the first day has only later days to copy");
        assert_eq!(values[50..54], whole[26..30], "the first week copies the day before");
        assert_eq!(values[200..204], whole[32..36]);
    }
}
