//! Benders decompositions of stochastic linear programs. Nothing here knows of electricity or of files.
//!
//! A program is a [`Graph`]: the rows and columns of each [`Stage`], once, and the random [`Data`] of each node. It
//! always minimises. Subproblems run on rayon in runs of a fixed length, each on a model of its own, so the number of
//! threads changes nothing. Every bound is one that no solution undercuts.
//!
//! ```
//! use offerstack_benders::{Column, Data, GraphBuilder, Options, Row, Stage, Stages, l_shaped};
//! use offerstack_milp::Settings;
//!
//! // Papers cost 1 and sell for 3; demand is 10 or 20 at even odds.
//! let column = |cost| Column { cost, bounds: (0.0, f64::INFINITY), integer: false };
//! let buy = Stage { columns: vec![column(1.0)], outgoing: vec![0], ..Stage::default() };
//! let stock = Row { terms: vec![(0, -1.0), (1, 1.0)], limits: (f64::NEG_INFINITY, 0.0) };
//! let mut sell = Stage { incoming: 1, columns: vec![column(0.0), column(-3.0)], rows: vec![stock], ..Stage::default() };
//! sell.random.bounds.push(1);
//! let stages = Stages::new(vec![buy, sell], false);
//!
//! let mut builder = GraphBuilder::new(&stages);
//! let day = |demand| (builder.node(1, Data { bounds: vec![(0.0, demand)], ..Data::default() }, None), 0.5);
//! let days = [10.0, 20.0].map(day);
//! let future = builder.future(days.into());
//! let graph = builder.root(Data::default(), future);
//! let found = l_shaped(&graph, &Options::default(), &Settings::default())?;
//! assert_eq!((found.cost, found.first_stage), (-25.0, vec![20.0]));
//! # Ok::<(), offerstack_milp::Error>(())
//! ```

mod branching;
mod cut;
mod graph;
mod incumbent;
mod integer;
mod master;
mod nested;
mod policy;
mod pool;
mod stage;
mod subproblem;
mod trust_region;
mod two_stage;
mod workers;

pub use graph::{Graph, GraphBuilder};
pub use incumbent::{Found, Options, Step};
pub use integer::integer_l_shaped;
pub use nested::{nested_benders, sddp};
pub use policy::{Detail, Policy, Run};
pub use stage::{Column, Data, Random, Row, Stage, Stages};
pub use trust_region::l_shaped;
