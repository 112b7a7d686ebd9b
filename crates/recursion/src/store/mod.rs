//! The best schedule of a store of energy.

mod concave;
mod data;
mod master;
mod passes;
mod quota;

pub use data::{Store, StorePeriod, StorePlan};
