//! The `offerstack` binary, used as a user would.

mod backtest;
mod bid;
mod cases;
mod check;
mod choice;
mod curves;
mod daily;
mod docs;
mod faults;
mod fuzz;
mod markets;
mod outputs;
mod price_maker;
mod price_models;
mod prices;
mod reduce;
mod reference;
mod schema;
mod smps;
mod support;
mod tails;
mod thermal;
mod time_limits;
