//! Where the sun and moon stand, and how the 18.6-year turn of the moon's orbit modulates the tide.
//!
//! The quantities and their symbols are those of Schureman's harmonic method, which NOAA's constants assume.

/// Degrees at noon UTC on 1 January 2000, and degrees per hour, of T, s, h, p and p1: the mean sun's hour
/// angle at Greenwich and the mean longitudes of the moon, the sun, the lunar perigee and the solar perigee.
pub(super) const ANGLES: [[f64; 2]; 5] = [
    [0.0, 15.0],
    [218.3165, 481_267.881_2 / HOURS_PER_CENTURY],
    [280.4665, 36_000.769_8 / HOURS_PER_CENTURY],
    [83.3532, 4069.0137 / HOURS_PER_CENTURY],
    [282.9373, 1.7195 / HOURS_PER_CENTURY],
];
/// The same for N, the longitude of the moon's ascending node.
const NODE: [f64; 2] = [125.0445, -1934.1363 / HOURS_PER_CENTURY];
const HOURS_PER_CENTURY: f64 = 36_525.0 * 24.0;
const HOURS_FROM_1970_TO_NOON_2000: f64 = 10_957.5 * 24.0;

/// The constituents whose nodal corrections the others share or combine.
#[derive(Clone, Copy, Debug)]
pub(super) enum Nodal {
    M2,
    O1,
    K1,
    K2,
    J1,
    Oo1,
    L2,
    M1,
    Mm,
    Mf,
}

/// The sky at one moment.
pub(super) struct Sky {
    /// T, s, h, p and p1 in degrees.
    pub(super) angles: [f64; 5],
    /// I: the tilt of the moon's orbit to the equator, in radians like the next two.
    tilt: f64,
    /// ν: the right ascension at which that orbit crosses the equator.
    nu: f64,
    /// ξ: the longitude of the crossing, along the orbit.
    xi: f64,
}

impl Sky {
    pub(super) fn at(hours_since_1970: f64) -> Self {
        let angle = |[then, rate]: [f64; 2]| (then + rate * (hours_since_1970 - HOURS_FROM_1970_TO_NOON_2000)) % 360.0;
        let node = angle(NODE).to_radians();
        let tilt = (0.91370 - 0.03569 * node.cos()).acos();
        let nu = (0.08968 * node.sin() / tilt.sin()).asin();
        let xi = node - nu - 2.0 * (0.64412 * (node / 2.0).sin()).atan2((node / 2.0).cos());
        // Half-integer multiples of ξ appear, so it must be the small angle and not a turn more.
        Self { angles: ANGLES.map(angle), tilt, nu, xi: xi.sin().asin() }
    }

    /// The node factor f, and the phase correction u in radians.
    pub(super) fn correction(&self, nodal: Nodal) -> (f64, f64) {
        let Self { tilt, nu, xi, .. } = *self;
        let (sin, sin_twice, half) = (tilt.sin(), (2.0 * tilt).sin(), tilt / 2.0);
        let perigee = self.angles[3].to_radians() - xi;
        match nodal {
            Nodal::M2 => (half.cos().powi(4) / 0.9154, 2.0 * (xi - nu)),
            Nodal::O1 => (sin * half.cos().powi(2) / 0.3800, 2.0 * xi - nu),
            Nodal::J1 => (sin_twice / 0.7214, -nu),
            Nodal::Oo1 => (sin * half.sin().powi(2) / 0.0164, -2.0 * xi - nu),
            Nodal::Mm => ((2.0 / 3.0 - sin * sin) / 0.5021, 0.0),
            Nodal::Mf => (sin * sin / 0.1578, -2.0 * xi),
            Nodal::K1 => polar(sin_twice * nu.cos() + 0.3347, -sin_twice * nu.sin(), 0.8965_f64.sqrt()),
            Nodal::K2 => {
                polar(sin * sin * (2.0 * nu).cos() + 0.0727, -sin * sin * (2.0 * nu).sin(), 19.0444_f64.sqrt())
            }
            Nodal::L2 => {
                let ((f, u), side) = (self.correction(Nodal::M2), 6.0 * half.tan().powi(2));
                let (f, shift) = polar(1.0 - side * (2.0 * perigee).cos(), -side * (2.0 * perigee).sin(), f);
                (f, u + shift)
            }
            Nodal::M1 => {
                let f = self.correction(Nodal::O1).0 * (2.310 + 1.435 * (2.0 * perigee).cos()).sqrt();
                (f, xi - nu + (0.483 * perigee.sin()).atan2(perigee.cos()))
            }
        }
    }
}

/// The scaled length and the angle of a sum of two waves.
fn polar(x: f64, y: f64, scale: f64) -> (f64, f64) {
    (scale * x.hypot(y), y.atan2(x))
}
