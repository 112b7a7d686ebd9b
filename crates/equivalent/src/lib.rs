//! Deterministic equivalents of stochastic programs: stages, non-anticipativity, monotone linking and
//! risk. Nothing here knows of electricity.
//!
//! A decision is made once per node of the [`Tree`], so non-anticipativity needs no rows.
//!
//! ```
//! use offerstack_equivalent::{Equivalent, Risk, Tree};
//! use offerstack_milp::Settings;
//!
//! // Papers cost 1 and sell for 3; demand is 10 or 20 at even odds.
//! let demand = [10.0, 20.0];
//! let tree = Tree::new(vec![0.5, 0.5]).branch(|_| "nothing known yet");
//! let mut equivalent = Equivalent::new(&tree);
//! let bought = equivalent.per_node(0, |model, _| model.continuous("bought", 0.0, 100.0))[0];
//! let profits = equivalent.per_scenario(|model, scenario| {
//!     let sold = model.continuous("sold", 0.0, demand[scenario]);
//!     model.add("stock", sold.leq(bought));
//!     3.0 * sold - bought
//! });
//! let model = equivalent.finish(profits, Risk::Neutral);
//! assert_eq!(model.solve(&Settings::default())?.value(bought), 20.0);
//! # Ok::<(), offerstack_milp::Error>(())
//! ```

mod builder;
mod link;
mod risk;
mod tree;

pub use builder::{Equivalent, node_of_scope, scenario_of_scope};
pub use link::{limit_levels, link_monotone};
pub use risk::{Risk, mean, tail_mean, variance};
pub use tree::{Node, Tree};
