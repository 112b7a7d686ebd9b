//! Offer stacks, exchange rules and submission files.
//!
//! An [`Offer`] is what a producer submits to one market. [`Rules`] say what an exchange takes and how it
//! clears. Selling is positive everywhere but in the files of an exchange that counts the other way.
//! Nothing here contacts an exchange or calls a solver.
//!
//! ```
//! use offerstack_exchange::{Rules, Stack};
//!
//! let omie = Rules::named("omie")?;
//! let stack = Stack::new(vec![(omie.floor, 0.0), (61.5, 160.0), (74.0, 400.0)]);
//! assert_eq!(omie.clear(&stack, 70.0), 160.0);
//! # Ok::<(), offerstack_input::Fault>(())
//! ```

mod block;
mod curve;
mod files;
mod offer;
mod rules;
mod service;
mod stack;
mod table;
mod tick;
mod violations;

pub use block::Block;
pub use files::{ExchangeFiles, Order, layout_of, read_submission, submission_files};
pub use offer::{Form, Offer};
pub use rules::{Layout, Rules};
pub use service::{Direction, Process, Service};
pub use stack::Stack;
pub use table::{OfferTable, read_offer_rows, write_offers_csv, write_offers_xlsx};
pub use violations::Violation;

/// The earlier name of [`ExchangeFiles`].
pub use files::ExchangeFiles as Submission;
/// The earlier name of [`Service`].
pub use service::Service as Product;
