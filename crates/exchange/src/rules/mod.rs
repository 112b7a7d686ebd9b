//! Exchanges' rules.

mod details;
mod limits;
mod read;
mod services;

pub(crate) use details::ANCILLARY_SERVICES;
pub(crate) use limits::{Blocks, Shape, Sign};
pub use limits::{Layout, Rules};
