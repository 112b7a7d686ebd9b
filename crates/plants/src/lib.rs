//! Power plants: their data, their rows and their separate checkers.
//!
//! Each kind of plant is a module with its `data` at the bottom. Above that stand its reader (`read`), its `rows`, a
//! checker (`check`) that recomputes limits and costs from a schedule alone, and any method of its own (`exact`).
//! Rows and checker share no code, so that a slip in one is caught by the other. The module's root implements
//! [`Plant`] from these parts. A new kind needs its module and one entry in `KINDS`.

mod audit;
mod connection;
mod curve;
mod delivery;
mod notice;
mod operation;
mod payoff;
mod physics;
mod plant;
mod renewable;
mod reserve;
mod response;
mod river;
mod rows;
mod site;
mod state;
mod storage;
mod thermal;
mod tidal;

use std::sync::Arc;

use offerstack_input::Table;

pub use audit::{Audit, CostKind, Violation};
pub use connection::by_member;
pub use delivery::Delivery;
pub use operation::{Detail, Operation, Schedule};
pub use payoff::{Payoff, Response};
pub use plant::{Formulation, Plant, Substitute};
pub use reserve::Reserve;
pub use response::{respond, respond_by_rows};
use site::Site;

/// Reads all plants of one kind from the top-level table of a case.
type Reader = fn(&mut Site<'_>) -> Vec<Arc<dyn Plant>>;

const KINDS: &[Reader] = &[thermal::plants, storage::plants, renewable::plants, river::plants, tidal::plants];

/// Reads every plant of a case, noting faults in its document.
///
/// `reserves` are the products of the case's reserve markets, in clearing order. Plants that share a
/// `[[connection]]` come as one, under its name. Until the document has finished
/// without faults, the plants may hold placeholders, and only their names mean anything.
pub fn read_plants(case: Table<'_>, reserves: &[Reserve]) -> Vec<Arc<dyn Plant>> {
    let mut site = Site::new(case, reserves);
    let plants = KINDS.iter().flat_map(|read| read(&mut site)).collect();
    connection::join(&mut site, plants)
}
