//! Bringing costs into the range where the solver's absolute tolerances mean something.

/// Under this a cost is too near HiGHS's dual tolerance of 1e-7 for its differences from others to be seen.
pub(crate) const FAINT: f64 = 1e-2;
/// Over this, rounding in the duals nears that tolerance.
const LARGE: f64 = 1e6;
/// A cost that is a smaller share of the largest is what rounding left of a zero.
const NOISE: f64 = 1e-14;

/// The least and the greatest size among the costs that are not zero.
pub(crate) fn cost_range(costs: impl Iterator<Item = f64> + Clone) -> Option<(f64, f64)> {
    let sizes = costs.map(f64::abs).filter(|size| size.is_normal());
    let greatest = sizes.clone().reduce(f64::max)?;
    Some((sizes.filter(|&size| size > NOISE * greatest).fold(greatest, f64::min), greatest))
}

/// The factor that brings the least of these costs to 1, as far as the greatest allows; 1 if they suit the solver as
/// they are. It is a power of two, so scaling by it and back changes no digit.
pub fn cost_scale(costs: impl Iterator<Item = f64> + Clone) -> f64 {
    let factor = match cost_range(costs) {
        Some((least, greatest)) if least < FAINT => (1.0 / least).min(LARGE / greatest).max(1.0),
        Some((least, greatest)) if greatest > LARGE => (1.0 / least).max(LARGE / greatest).min(1.0),
        _ => 1.0,
    };
    factor.log2().trunc().exp2()
}
