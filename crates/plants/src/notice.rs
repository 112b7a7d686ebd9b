//! The wording of notices that several kinds of plant give.

use crate::Audit;

/// Asks about a power beyond that of the largest real plants of its kind.
pub(crate) fn in_kilowatts(name: &str, key: &str, mw: f64, largest_mw: f64) -> Option<String> {
    (mw > largest_mw)
        .then(|| format!("`{name}` has {key} = {mw}, more than any such plant; is it in kW and not in MW?"))
}

/// Asks about available capacities that are far above a plant's size.
pub(crate) fn available_in_kilowatts(name: &str, key: &str, values: &[f64], size_mw: f64) -> Option<String> {
    let most = values.iter().copied().filter(|mw| mw.is_finite()).fold(0.0, f64::max);
    (size_mw > 0.0 && most >= 100.0 * size_mw)
        .then(|| format!("`{name}` has {key} of up to {most} and a size of {size_mw} MW; is it in kW and not in MW?"))
}

/// Says that an initial content lies outside the limits of the first period.
pub(crate) fn starts_outside(name: &str, key: &str, content: f64, [least, most]: [f64; 2]) -> Option<String> {
    (content < least - Audit::TOLERANCE || content > most + Audit::TOLERANCE).then(|| {
        format!(
            "`{name}` has {key} = {content}, outside its limits of {least} to {most}; \
             that is taken as measured, and the limits hold as soon as it can get back"
        )
    })
}
