//! Power plants: their data, their rows and their separate checkers.
//!
//! Each kind of plant is a module in three parts: reading its table, its rows (`rows`), and a checker
//! (`check`) that recomputes limits and costs from a schedule alone. The two never share code, so
//! that a slip in one is caught by the other. A new kind needs its module and one line in `KINDS`.

mod audit;
mod curve;
mod operation;
mod plant;
mod renewable;
mod reserve;
mod response;
mod river;
mod storage;
mod thermal;
mod tidal;

use std::sync::Arc;

use offerstack_input::Table;

pub use audit::{Audit, Violation};
pub use operation::{Detail, Operation, Schedule};
pub use plant::{Delivery, Formulation, Plant};
pub use reserve::Reserve;
pub use response::{Payoff, Response, respond, respond_by_rows};

/// Reads all plants of one kind from the top-level table of a case.
type Reader = fn(&mut Site<'_>) -> Vec<Arc<dyn Plant>>;

const KINDS: &[Reader] = &[thermal::read, storage::read, renewable::read, river::read, tidal::read];

/// Reads every plant of a case, noting faults in its document.
///
/// `reserves` are the products of the case's reserve markets, in clearing order.
pub fn read_plants(case: Table<'_>, reserves: &[Reserve]) -> Vec<Arc<dyn Plant>> {
    let mut site = Site { case, reserves, names: Vec::new() };
    KINDS.iter().flat_map(|read| read(&mut site)).collect()
}

/// What a reader of plants works from.
struct Site<'a> {
    case: Table<'a>,
    reserves: &'a [Reserve],
    names: Vec<(String, usize)>,
}

impl Site<'_> {
    /// Reads a table's `name`, which nothing else in the portfolio may have.
    fn name(&mut self, table: Table<'_>) -> String {
        table.text("name").needed().map(|name| self.claim(table, name)).unwrap_or_default()
    }

    /// Takes a name for a plant of this table.
    fn claim(&mut self, table: Table<'_>, name: String) -> String {
        if let Some((_, line)) = self.names.iter().find(|(taken, _)| *taken == name) {
            table.fault("name", format!("the name `{name}` is also used on line {line}"), "rename one of them");
        }
        self.names.push((name.clone(), table.line("name")));
        name
    }
}
