//! Mixed-integer models with named rows, solved by HiGHS.
//!
//! This is the only crate that touches the solver, and it knows nothing of electricity. A model
//! always maximises. A program that is solved many times over is kept [`Warm`], or in a [`Resolver`].
//!
//! ```
//! use offerstack_milp::{Model, Settings};
//!
//! let mut model = Model::default();
//! let x = model.continuous("x", 0.0, 10.0);
//! let z = model.integer("z", 0.0, 10.0);
//! model.add("cover", (x + z).geq(4.5));
//! model.maximise(-2.0 * x - 3.0 * z);
//! assert_eq!(model.solve(&Settings::default())?.objective(), -9.0);
//! # Ok::<(), offerstack_milp::Error>(())
//! ```

mod basis;
mod clock;
mod conflict;
mod defects;
mod expr;
#[allow(unsafe_code, reason = "HiGHS is a C library")]
mod highs;
mod label;
mod listing;
mod model;
mod mps;
mod on_time;
mod outcome;
mod resolver;
mod rounding;
mod scale;
mod settings;
mod simplex;
mod solve;
mod sparse;
mod squares;
mod ties;
mod warm;
mod watch;

pub use basis::Basis;
pub use clock::Clock;
pub use conflict::Limit;
pub use defects::Defects;
pub use expr::{Constraint, Expr, Var};
pub use label::Label;
pub use listing::{Listed, Listing};
pub use model::{Model, Size};
pub use outcome::{Error, Solution, Status, relative_gap};
pub use resolver::Resolver;
pub use scale::cost_scale;
pub use settings::{Interrupt, Method, Settings};
pub use sparse::{Columns, Rows};
pub use warm::{Point, Warm};
