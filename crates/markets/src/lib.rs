//! Markets: what they pay, which offers they take, and how those offers clear.
//!
//! Nothing here looks inside a plant. A market meets the plants only through the quantity accepted in
//! each period.

mod blocks;
mod contract;
mod imbalance;
mod link;
mod look_ahead;
mod market;
mod quota;
mod read;
mod revenue;
mod sale;
mod stack;

pub use contract::Contract;
pub use imbalance::{Balancing, Deviation, Imbalance};
pub use market::{Market, OfferForm, Pricing, Product};
pub use quota::{CurveSource, Rung};
pub use sale::Sale;
