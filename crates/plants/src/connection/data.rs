//! Plants behind shared grid connections.

use std::sync::Arc;

use offerstack_series::Series;

use crate::Plant;

/// The plants that one or more connections tie together, which are scheduled as one.
#[derive(Clone, Debug)]
pub(super) struct Connected {
    /// That of its last connection.
    pub(super) name: String,
    pub(super) members: Vec<Arc<dyn Plant>>,
    /// Those with the fewest feeders first.
    pub(super) connections: Vec<Connection>,
}

#[derive(Clone, Debug)]
pub(super) struct Connection {
    pub(super) name: String,
    pub(super) feeders: Vec<Feeder>,
    pub(super) export_mw: Option<Series>,
    pub(super) import_mw: Option<Series>,
    /// For import and for export, the widest limit of each period in any scenario; one value if all periods are alike.
    pub(super) widest_mw: [Vec<f64>; 2],
}

/// A member, or one turbine or pump of a member that is a river.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Feeder {
    pub(super) member: usize,
    pub(super) machine: Option<String>,
}

impl Feeder {
    /// Whether the other's power is part of this one's.
    pub(super) fn includes(&self, other: &Self) -> bool {
        self.member == other.member && (self.machine.is_none() || self.machine == other.machine)
    }
}
