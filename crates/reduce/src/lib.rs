//! Scenario reduction and scenario tree construction.
//!
//! [`reduce`] keeps a few scenarios of many and moves the probability of each dropped one to the
//! nearest kept one (Heitsch and Römisch, 2003). [`grow_tree`] and [`tree_from_fan`] do so stage by
//! stage, so that a later market still faces several outcomes once an earlier one has cleared.
//!
//! Memory is linear in the number of scenarios, and the choices are those of the plain `f64`
//! algorithm on any processor and any number of threads.
//!
//! ```
//! use offerstack_reduce::{Options, reduce};
//! use offerstack_series::Scenarios;
//!
//! let prices = Scenarios::new(vec!["price".into()], 1, vec![1.0; 4], vec![40.0, 41.0, 43.0, 90.0])?;
//! let reduction = reduce(&prices, &Options::keep(2));
//! assert_eq!(reduction.kept, [1, 3]);
//! assert_eq!(reduction.probabilities, [0.75, 0.25]);
//! assert_eq!(reduction.distance, 0.75);
//! # Ok::<(), offerstack_series::Error>(())
//! ```

mod backward;
mod columns;
mod forward;
mod moments;
mod neighbours;
mod norm;
mod options;
mod points;
mod reduction;
mod screen;
mod selection;
mod swap;
mod tree;

pub use moments::Loss;
pub use norm::Norm;
pub use options::{Heuristic, Options, Scaling};
pub use reduction::{Reduction, reduce};
pub use tree::{Pass, ReducedTree, Stage, grow_tree, tree_from_fan};

/// The earlier name of [`Heuristic`].
pub use options::Heuristic as Method;
/// The earlier name of [`ReducedTree`].
pub use tree::ReducedTree as Tree;
