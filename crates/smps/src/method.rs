//! The ways to solve a stochastic program, by name.

use std::fmt;
use std::str::FromStr;

/// A way to solve a stochastic program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Whichever suits the problem.
    #[default]
    Auto,
    /// One model of all scenarios.
    Extensive,
    /// Whichever of the four below suits the problem, if any does.
    Decomposition,
    /// For two stages without integer columns.
    LShaped,
    /// For two stages with integer columns.
    IntegerLShaped,
    /// For any tree.
    NestedBenders,
    /// For stages that are independent of each other.
    Sddp,
    /// Independent samples, which give a confidence interval.
    Sampling,
}

const NAMES: [(&str, Method); 8] = [
    ("auto", Method::Auto),
    ("extensive", Method::Extensive),
    ("decomposition", Method::Decomposition),
    ("l-shaped", Method::LShaped),
    ("integer-l-shaped", Method::IntegerLShaped),
    ("nested-benders", Method::NestedBenders),
    ("sddp", Method::Sddp),
    ("sampling", Method::Sampling),
];

impl Method {
    /// Every name, for a message.
    pub const CHOICES: &str =
        "auto, extensive, decomposition, l-shaped, integer-l-shaped, nested-benders, sddp or sampling";

    /// Whether a bidding case can be solved so too.
    pub fn suits_cases(self) -> bool {
        matches!(self, Self::Auto | Self::Extensive | Self::Decomposition)
    }
}

impl FromStr for Method {
    type Err = String;

    /// Case, hyphens and underscores do not matter.
    fn from_str(name: &str) -> Result<Self, String> {
        let letters = |name: &str| name.to_ascii_lowercase().replace(['-', '_'], "");
        let found = NAMES.iter().find(|known| letters(known.0) == letters(name));
        found.map(|known| known.1).ok_or_else(|| format!("give {}", Self::CHOICES))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(NAMES.iter().find(|known| known.1 == *self).map_or("", |known| known.0))
    }
}

impl From<offerstack_milp::Method> for Method {
    fn from(method: offerstack_milp::Method) -> Self {
        match method {
            offerstack_milp::Method::Extensive => Self::Extensive,
            offerstack_milp::Method::Decomposition => Self::Decomposition,
            _ => Self::Auto,
        }
    }
}

/// The method for the smaller solves around the main one, such as those of single scenarios.
impl From<Method> for offerstack_milp::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::Extensive => Self::Extensive,
            Method::Decomposition => Self::Decomposition,
            _ => Self::Auto,
        }
    }
}
