//! The 37 constituents that NOAA publishes, by its names.

use offerstack_input::{Fault, suggest};

use super::astronomy::Nodal::{self, J1, K1, K2, L2, M1, M2, Mf, Mm, O1, Oo1};
use super::astronomy::{ANGLES, Sky};

#[derive(Debug)]
pub(super) struct Constituent {
    pub(super) name: &'static str,
    /// The equilibrium argument: multiples of T, s, h, p and p1, and of a quarter turn.
    multiples: [i8; 6],
    /// The nodal corrections that apply, each with its multiple.
    nodal: &'static [(Nodal, f64)],
}

const fn constituent(name: &'static str, multiples: [i8; 6], nodal: &'static [(Nodal, f64)]) -> Constituent {
    Constituent { name, multiples, nodal }
}

static ALL: [Constituent; 37] = [
    constituent("SA", [0, 0, 1, 0, 0, 0], &[]),
    constituent("SSA", [0, 0, 2, 0, 0, 0], &[]),
    constituent("MM", [0, 1, 0, -1, 0, 0], &[(Mm, 1.0)]),
    constituent("MSF", [0, 2, -2, 0, 0, 0], &[(M2, -1.0)]),
    constituent("MF", [0, 2, 0, 0, 0, 0], &[(Mf, 1.0)]),
    constituent("2Q1", [1, -4, 1, 2, 0, 1], &[(O1, 1.0)]),
    constituent("Q1", [1, -3, 1, 1, 0, 1], &[(O1, 1.0)]),
    constituent("RHO", [1, -3, 3, -1, 0, 1], &[(O1, 1.0)]),
    constituent("O1", [1, -2, 1, 0, 0, 1], &[(O1, 1.0)]),
    constituent("M1", [1, -1, 1, 0, 0, -1], &[(M1, 1.0)]),
    constituent("P1", [1, 0, -1, 0, 0, 1], &[]),
    constituent("S1", [1, 0, 0, 0, 0, 0], &[]),
    constituent("K1", [1, 0, 1, 0, 0, -1], &[(K1, 1.0)]),
    constituent("J1", [1, 1, 1, -1, 0, -1], &[(J1, 1.0)]),
    constituent("OO1", [1, 2, 1, 0, 0, -1], &[(Oo1, 1.0)]),
    constituent("2N2", [2, -4, 2, 2, 0, 0], &[(M2, 1.0)]),
    constituent("MU2", [2, -4, 4, 0, 0, 0], &[(M2, 1.0)]),
    constituent("N2", [2, -3, 2, 1, 0, 0], &[(M2, 1.0)]),
    constituent("NU2", [2, -3, 4, -1, 0, 0], &[(M2, 1.0)]),
    constituent("M2", [2, -2, 2, 0, 0, 0], &[(M2, 1.0)]),
    constituent("LAM2", [2, -1, 0, 1, 0, 2], &[(M2, 1.0)]),
    constituent("L2", [2, -1, 2, -1, 0, 2], &[(L2, 1.0)]),
    constituent("T2", [2, 0, -1, 0, 1, 0], &[]),
    constituent("S2", [2, 0, 0, 0, 0, 0], &[]),
    constituent("R2", [2, 0, 1, 0, -1, 2], &[]),
    constituent("K2", [2, 0, 2, 0, 0, 0], &[(K2, 1.0)]),
    constituent("2SM2", [2, 2, -2, 0, 0, 0], &[(M2, -1.0)]),
    constituent("2MK3", [3, -4, 3, 0, 0, 1], &[(M2, 2.0), (K1, -1.0)]),
    constituent("M3", [3, -3, 3, 0, 0, 0], &[(M2, 1.5)]),
    constituent("MK3", [3, -2, 3, 0, 0, -1], &[(M2, 1.0), (K1, 1.0)]),
    constituent("MN4", [4, -5, 4, 1, 0, 0], &[(M2, 2.0)]),
    constituent("M4", [4, -4, 4, 0, 0, 0], &[(M2, 2.0)]),
    constituent("MS4", [4, -2, 2, 0, 0, 0], &[(M2, 1.0)]),
    constituent("S4", [4, 0, 0, 0, 0, 0], &[]),
    constituent("M6", [6, -6, 6, 0, 0, 0], &[(M2, 3.0)]),
    constituent("S6", [6, 0, 0, 0, 0, 0], &[]),
    constituent("M8", [8, -8, 8, 0, 0, 0], &[(M2, 4.0)]),
];

impl Constituent {
    pub(super) fn named(name: &str) -> Result<&'static Self, Fault> {
        ALL.iter().find(|known| known.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let remedy = suggest(name, ALL.iter().map(|known| known.name));
            Fault::new(format!("`{name}` is not one of NOAA's 37 constituents"), remedy)
        })
    }

    pub(super) fn degrees_per_hour(&self) -> f64 {
        self.multiples.iter().zip(ANGLES).map(|(&multiple, [_, rate])| f64::from(multiple) * rate).sum()
    }

    /// The node factor f, and the argument V + u of the equilibrium tide at Greenwich in degrees.
    pub(super) fn equilibrium(&self, sky: &Sky) -> (f64, f64) {
        let angles = sky.angles.into_iter().chain([90.0]);
        let argument = self.multiples.iter().zip(angles).map(|(&multiple, angle)| f64::from(multiple) * angle).sum();
        self.nodal.iter().fold((1.0, argument), |(factor, argument), &(nodal, multiple)| {
            let (f, u) = sky.correction(nodal);
            (factor * f.powf(multiple.abs()), argument + multiple * u.to_degrees())
        })
    }
}
