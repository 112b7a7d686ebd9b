//! What can be done with a case or its study: one module for each command.

pub(crate) mod backtest;
pub(crate) mod bid;
pub(crate) mod check;
pub(crate) mod curves;
pub(crate) mod example;
pub(crate) mod fit;
pub(crate) mod frontier;
mod offer_table;
pub(crate) mod reduction;
pub(crate) mod score;
pub(crate) mod settle;
pub mod smps;
pub(crate) mod solve;
pub(crate) mod stability;
pub(crate) mod value;
