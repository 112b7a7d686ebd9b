//! A market's published bids, and what they leave for us.

mod merit;
mod own_units;

pub(crate) use merit::{MeritOrder, matched_prices, no_curve, standing};
pub(crate) use own_units::{check_own_units, most_offered, others};
