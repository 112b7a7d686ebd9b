//! Rising maps from values to the scale on which a model works.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Transform {
    None,
}

impl Transform {
    pub(crate) fn apply(self, value: f64) -> f64 {
        value
    }

    pub(crate) fn invert(self, value: f64) -> f64 {
        value
    }
}
