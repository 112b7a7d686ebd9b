//! Any linear or mixed-integer stochastic program.
//!
//! A [`Problem`] comes from [SMPS files](Problem::read) (Birge, Dempster, Gassmann, Gunn, King and Wallace, 1987),
//! from [a model file for each scenario](Problem::from_scenario_files) or from a [`Builder`]. [`Problem::list`] lists
//! its scenarios as a [`Program`], which is solved by the [`Method`] that suits it, and which the evaluator treats like
//! a bidding case. A problem that is too large for that is [estimated](Problem::estimate), with an interval.
//!
//! ```
//! use offerstack_evaluate::{Bracket, StochasticProgram};
//! use offerstack_milp::Settings;
//! use offerstack_smps::Problem;
//!
//! // Papers cost 1 and sell for 3; demand is 10 or 20 at even odds.
//! let core = "ROWS\n N cost\n L stock\n L demand\nCOLUMNS\n buy cost 1 stock -1\n \
//!             sell cost -3 stock 1\n sell demand 1\nENDATA";
//! let time = "PERIODS\n buy cost morning\n sell stock day\nENDATA";
//! let stoch = "INDEP DISCRETE\n RHS demand 10 day 0.5\n RHS demand 20 day 0.5\nENDATA";
//! let program = Problem::parse(core, time, stoch)?.expand()?;
//! let solution = program.solve(&Settings::default())?;
//! assert_eq!(program.in_own_sign(Bracket::of(&solution)).value, -25.0);
//! assert_eq!(program.first_stage(&solution), [("buy", 20.0)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod estimate;
mod factor;
mod matrix;
mod method;
mod naming;
mod problem;
mod program;
mod read;
mod sample;
mod solution;
mod solve;
mod split;
mod staged;
mod tables;
mod write;

pub use estimate::{Estimated, Estimates, Survey};
pub use method::Method;
pub use problem::Problem;
pub use program::Program;
pub use read::{Builder, ColumnId, Entry, Probabilities, RowId, is_smps};
pub use sample::Sampling;
pub use solution::Solution;
