//! Reads values off curves, for the checkers.

use super::Curve;
use crate::Audit;

/// The second coordinate at `x` on the line through points that rise in the first, if `x` is on it.
pub(crate) fn read_off(points: &[[f64; 2]], x: f64) -> Option<f64> {
    let (first, last) = (points.first()?, points.last()?);
    if !(first[0] - Audit::TOLERANCE..=last[0] + Audit::TOLERANCE).contains(&x) {
        return None;
    }
    let between = points.windows(2).find(|pair| x <= pair[1][0]).map(|pair| {
        let share = (x - pair[0][0]) / (pair[1][0] - pair[0][0]);
        (1.0 - share) * pair[0][1] + share * pair[1][1]
    });
    Some(between.unwrap_or(last[1]))
}

/// The power at a curve's first point, and its highest.
pub(crate) fn power_range(curve: &Curve) -> (f64, f64) {
    let first = curve.points[0][1];
    (first, curve.points.iter().fold(first, |highest, &[_, mw]| highest.max(mw)))
}

/// The curves that hold at this content or head and pass through `[m3s, mw]`: two at most, on a boundary.
pub(crate) fn through(curves: &[Curve], at: f64, [m3s, mw]: [f64; 2]) -> impl Iterator<Item = &Curve> {
    curves.iter().enumerate().filter_map(move |(k, curve)| {
        let until = curves.get(k + 1).map_or(f64::INFINITY, |next| next.from);
        let holds = curve.from - Audit::TOLERANCE <= at && at <= until + Audit::TOLERANCE;
        let passes = read_off(&curve.points, m3s).is_some_and(|power| (power - mw).abs() <= Audit::TOLERANCE);
        (holds && passes).then_some(curve)
    })
}

/// The flow up to which every curve stays within a power; 0 if one of them cannot run that low.
pub(crate) fn flow_allowed(curves: &[Curve], mw: f64) -> f64 {
    let on_one = |Curve { points, .. }: &Curve| match points.iter().position(|point| point[1] > mw) {
        None => points[points.len() - 1][0],
        Some(0) => 0.0,
        Some(above) => {
            let ([low_m3s, low_mw], [high_m3s, high_mw]) = (points[above - 1], points[above]);
            low_m3s + (high_m3s - low_m3s) * (mw - low_mw) / (high_mw - low_mw)
        }
    };
    if mw > 0.0 { curves.iter().map(on_one).fold(f64::INFINITY, f64::min) } else { 0.0 }
}
