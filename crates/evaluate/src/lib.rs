//! What a stochastic solution is worth: RP, EV, EEV, WS, VSS and EVPI, and paired comparisons out of
//! sample. Nothing here knows of electricity.
//!
//! Implement [`StochasticProgram`], solve it, and pass the solution to [`indicators`]. The many small
//! solves run on rayon and are summed in a fixed order, so the number of threads changes nothing.
//!
//! ```
//! use offerstack_evaluate::Estimate;
//!
//! // One strategy's gain over another on four equally likely fresh scenarios.
//! let gain = Estimate::of(&[(0.25, 3.0), (0.25, 5.0), (0.25, 4.0), (0.25, 4.0)]).unwrap();
//! assert_eq!(gain.mean, 4.0);
//! assert!(gain.interval_95.unwrap()[0] > 0.0);
//! ```

mod estimate;
mod indicators;
mod program;
mod progress;

pub use estimate::Estimate;
pub use indicators::{Bracket, Indicators, fixed_first_stage, indicators, indicators_from};
pub use program::{Part, Solved, StochasticProgram, solve_parts, solve_some_parts};
pub use progress::{Progress, Silent};
