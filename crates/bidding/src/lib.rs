//! The bidding problem: plants, a sequence of markets, a scenario tree and a risk measure.
//!
//! A [`Problem`] solves to a [`Plan`], which exists only once the independent checker has passed it.
//! [`Problem::submit`] turns a plan into the offers that an exchange takes, and [`Problem::replay`]
//! finds what those earn on any scenarios.
//!
//! ```
//! use offerstack_bidding::{Portfolio, Problem};
//! use offerstack_input::Document;
//! use offerstack_milp::Settings;
//! use offerstack_series::{Horizon, Scenarios};
//!
//! let case = r#"
//!     market = [{ name = "day_ahead", price = "spot" }]
//!     thermal = [{ name = "gas", min_mw = 1, max_mw = 1, marginal_cost = 50 }]
//! "#;
//! let document = Document::parse("case.toml", case)?;
//! let portfolio = Portfolio::read(document.root());
//! document.finish()?;
//! let scenarios = Scenarios::new(vec!["spot".into()], 1, vec![0.5, 0.5], vec![20.0, 60.0])?;
//! let plan = Problem::new(Horizon::undated(1, 60)?, scenarios, portfolio).solve(&Settings::default())?;
//! assert_eq!(plan.expected_profit(), 5.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bid;
mod blocks;
mod check;
mod dispatch;
mod follow;
mod front;
mod look_ahead;
mod model;
mod offers;
mod plan;
mod portfolio;
mod price_taker;
mod problem;
mod solve;
mod stages;

pub use bid::Bid;
pub use look_ahead::Outlook;
pub use offers::{Candidate, Choice, Judged, Replay, Submission, for_proposal};
pub use plan::{Decisions, FoundBy, Outcome, Plan, Trade};
pub use portfolio::Portfolio;
pub use problem::Problem;
