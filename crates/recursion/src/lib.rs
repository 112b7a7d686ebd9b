//! Exact single-plant schedules by dynamic programming.
//!
//! The value of being at an output, or at a level of stored energy, is carried from period to period
//! as a piecewise-linear function, so there is no grid and the result is the optimum of the plant's
//! mixed-integer model. The functions need not be concave or continuous. Time is counted in periods
//! and money per period: the caller scales by the period's length.
//!
//! ```
//! use offerstack_recursion::{Piecewise, Store};
//!
//! // An empty, lossless store of 1 MWh buys at 10 and sells at 50.
//! let store = Store::new(1.0, 1.0, 1.0);
//! let plan = store.schedule(&[Piecewise::line(10.0), Piecewise::line(50.0)]).unwrap();
//! assert_eq!((plan.profit, plan.power), (40.0, vec![-1.0, 1.0]));
//! ```

mod algebra;
mod piece;
mod piecewise;
mod store;
mod unit;

pub use piecewise::Piecewise;
pub use store::{Store, StorePeriod, StorePlan};
pub use unit::{Initial, Room, Unit, UnitPeriod, UnitPlan};
