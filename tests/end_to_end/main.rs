//! The `offerstack` binary, used as a user would.

mod backtest;
mod bid;
mod cases;
mod check;
mod curves;
mod faults;
mod markets;
mod price_maker;
mod price_models;
mod prices;
mod reduce;
mod reference;
mod smps;
mod support;
mod thermal;
